//! How much memory there is and how much is in use, where the system tells.

use std::fs::read_to_string;
use std::path::Path;

/// Assumed where the system does not tell.
const FALLBACK_BYTES: u64 = 8 << 30;

/// The memory of the machine, or of the tightest control group around this process.
pub(super) fn installed() -> usize {
    let machine = kilobyte_field("/proc/meminfo", "MemTotal:").unwrap_or(FALLBACK_BYTES);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let unified = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or("");
    let root = Path::new("/sys/fs/cgroup");
    let least = Path::new(unified)
        .ancestors()
        .map(|group| root.join(group).join("memory.max"))
        .chain([root.join("memory/memory.limit_in_bytes")])
        .filter_map(|file| read_to_string(file).ok()?.trim().parse().ok())
        .fold(machine, u64::min);
    usize::try_from(least).unwrap_or(usize::MAX)
}

/// This process's resident size; zero where unknown.
pub(super) fn resident() -> usize {
    kilobyte_field("/proc/self/status", "VmRSS:").unwrap_or(0) as usize
}

fn kilobyte_field(file: &str, label: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
