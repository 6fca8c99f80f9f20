//! The memory limit that Linux's control groups put on a process, in either version of them.
//!
//! No small library reads it: `sysinfo` misses `memory.high`, and `cgroups-rs` brings a D-Bus client.

use std::fs::read_to_string;
use std::path::Path;

use procfs::ProcessCGroup;

/// The tightest limit on the `groups`, or on a group around one. Past `memory.high` a process is not killed, but is slowed
/// almost to a halt.
pub(super) fn memory_limit(groups: &[ProcessCGroup], mounts: &Path) -> Option<u64> {
    let limit = |group: &ProcessCGroup| match group.hierarchy {
        0 => ["memory.max", "memory.high"].iter().filter_map(|file| tightest(mounts, &group.pathname, file)).min(),
        _ if group.controllers.iter().any(|name| name == "memory") => {
            tightest(&mounts.join("memory"), &group.pathname, "memory.limit_in_bytes")
        }
        _ => None,
    };
    groups.iter().filter_map(limit).min()
}

fn tightest(mount: &Path, group: &str, file: &str) -> Option<u64> {
    // A container mounts its own group as the root, while the path may still start at the machine's.
    let names = group.split('/').filter(|name| !["", ".."].contains(name));
    let inner = names.skip_while(|name| !mount.join(name).is_dir());
    let group = inner.fold(mount.to_path_buf(), |outer, name| outer.join(name));
    let around = group.ancestors().take_while(|group| group.starts_with(mount));
    around.filter_map(|group| read_to_string(group.join(file)).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use procfs::{FromRead, ProcessCGroups};

    use super::*;

    #[test]
    fn the_tightest_group_around_the_process_counts() {
        let (mounts, unlimited) = (tempfile::tempdir().unwrap(), 9_223_372_036_854_771_712);
        for (file, limit) in [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/uid_7/memory.limit_in_bytes", "9000"),
            ("memory/slurm/uid_7/job_1/memory.limit_in_bytes", "4000"),
            ("memory/slurm/uid_7/job_1/step_0/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/uid_7/job_2/memory.limit_in_bytes", "1000"),
            ("user/memory.max", "5000"),
            ("user/a:b/memory.max", "3000"),
            ("user/shell/memory.max", "max"),
            ("user/slowed/memory.high", "2000"),
        ] {
            let file = mounts.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, format!("{limit}\n")).unwrap();
        }
        for (groups, limit) in [
            ("5:cpu:/slurm/uid_7/job_2\n4:memory:/slurm/uid_7/job_1/step_0\n0::/\n", Some(4000)),
            ("4:hugetlb,memory:/slurm/uid_7\n", Some(9000)),
            ("4:memory:/container/17/slurm/uid_7/job_2\n", Some(1000)),
            ("4:memory:/container/17\n", Some(unlimited)),
            ("0::/user/shell\n", Some(5000)),
            ("0::/user/a:b\n", Some(3000)),
            ("0::/user/slowed\n", Some(2000)),
            ("1:name=memory:/user\n0::/\n", None),
            ("", None),
        ] {
            let parsed = ProcessCGroups::from_read(groups.as_bytes()).unwrap();
            assert_eq!(memory_limit(&parsed.0, mounts.path()), limit, "{groups}");
        }
    }
}
