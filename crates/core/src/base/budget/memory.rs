//! How much memory there is and how much is in use, as the system tells.

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::{installed, mapped, mapping_limits, resident};
#[cfg(target_os = "linux")]
pub(super) use linux::{installed, mapped, mapping_limits, resident};

/// Assumed where the system does not tell.
const FALLBACK_BYTES: u64 = 8 << 30;

pub(super) fn saturated(bytes: u64) -> usize {
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::Path;

    use procfs::process::{LimitValue, Process};
    use procfs::{Current, Meminfo};

    use super::super::control_group;
    use super::{FALLBACK_BYTES, saturated};

    /// The memory of the machine, or of the tightest control group around this process.
    pub(crate) fn installed() -> usize {
        let machine = Meminfo::current().map_or(FALLBACK_BYTES, |memory| memory.mem_total);
        let groups = Process::myself().and_then(|process| process.cgroups()).map_or(Vec::new(), |groups| groups.0);
        let group = control_group::memory_limit(&groups, Path::new("/sys/fs/cgroup"));
        saturated(group.map_or(machine, |group| group.min(machine)))
    }

    /// This process's resident size; zero where unknown.
    pub(crate) fn resident() -> usize {
        let pages = Process::myself().and_then(|process| process.statm()).map_or(0, |pages| pages.resident);
        saturated(pages * procfs::page_size())
    }

    /// Those of `ulimit -v` and `ulimit -d`.
    pub(crate) fn mapping_limits() -> [Option<u64>; 2] {
        let Ok(limits) = Process::myself().and_then(|process| process.limits()) else { return [None; 2] };
        [limits.max_address_space, limits.max_data_size].map(|limit| match limit.soft_limit {
            LimitValue::Value(bytes) => Some(bytes),
            LimitValue::Unlimited => None,
        })
    }

    /// The sizes that those limit.
    pub(crate) fn mapped() -> Option<[u64; 2]> {
        let pages = Process::myself().and_then(|process| process.statm()).ok()?;
        Some([pages.size, pages.data].map(|pages| pages * procfs::page_size()))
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

    /// Only Linux is known to enforce them.
    pub(crate) fn mapping_limits() -> [Option<u64>; 2] {
        [None; 2]
    }

    pub(crate) fn mapped() -> Option<[u64; 2]> {
        None
    }
}
