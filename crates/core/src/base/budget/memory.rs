//! How much memory there is and how much is in use, as the system tells.

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::{installed, resident};
#[cfg(target_os = "linux")]
pub(super) use linux::{installed, resident};

/// Assumed where the system does not tell.
const FALLBACK_BYTES: u64 = 8 << 30;

/// The size after `label` in a file of `/proc`.
pub(super) fn kilobyte_field(text: &str, label: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

pub(super) fn saturated(bytes: u64) -> usize {
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::read_to_string;
    use std::path::Path;

    use super::super::control_group;
    use super::{FALLBACK_BYTES, kilobyte_field, saturated};

    /// The memory of the machine, or of the tightest control group around this process.
    pub(crate) fn installed() -> usize {
        let machine = kilobyte_field(&read("/proc/meminfo"), "MemTotal:").unwrap_or(FALLBACK_BYTES);
        let group = control_group::memory_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
        saturated(group.map_or(machine, |group| group.min(machine)))
    }

    /// This process's resident size; zero where unknown.
    pub(crate) fn resident() -> usize {
        kilobyte_field(&read("/proc/self/status"), "VmRSS:").map_or(0, saturated)
    }

    fn read(file: &str) -> String {
        read_to_string(file).unwrap_or_default()
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

    use super::{FALLBACK_BYTES, saturated};

    /// The memory of the machine.
    pub(crate) fn installed() -> usize {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        saturated(Some(system.total_memory()).filter(|&bytes| bytes > 0).unwrap_or(FALLBACK_BYTES))
    }

    /// This process's resident size; zero where unknown.
    pub(crate) fn resident() -> usize {
        let Ok(id) = sysinfo::get_current_pid() else { return 0 };
        let (mut system, memory) = (System::new(), ProcessRefreshKind::nothing().with_memory());
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
        system.process(id).map_or(0, |process| saturated(process.memory()))
    }
}
