//! Whether a declared size could be held, asked before any of it is.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use crate::message::{Error, Result};

/// Whether this many more bytes may be had. Linux grants address space that it
/// cannot back, and kills the process later, so its accounts are asked too.
pub(crate) fn can_hold(bytes: u64) -> bool {
    let is_granted = |bytes| black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    [machine(), container()].into_iter().flatten().all(|limit| bytes <= limit)
        && usize::try_from(bytes).is_ok_and(is_granted)
}

/// Refuses `what` unless its `bytes` may be had.
pub(crate) fn require_room(what: &str, bytes: u64) -> Result<()> {
    /// Less than this is not worth asking the system about.
    const LITTLE: u64 = 8 << 20;
    if bytes <= LITTLE || can_hold(bytes) {
        return Ok(());
    }
    Err(Error::too_large(format_args!(
        "{what} needs {} MiB of memory, more than there is",
        bytes >> 20
    )))
}

fn machine() -> Option<u64> {
    let accounts = fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes = |name: &str| -> Option<u64> {
        let line = accounts.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse().ok()
    };
    Some((kibibytes("MemAvailable:")? + kibibytes("SwapFree:")?) * 1024)
}

/// The tightest limit on this process's control groups and those above them.
fn container() -> Option<u64> {
    tightest(&fs::read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// A container may have its own group at the `root`, which the walk upwards reaches.
fn tightest(groups: &str, root: &Path) -> Option<u64> {
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit =
            |group| fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(limit).min()
    });
    limits.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_versions_of_control_groups_give_their_tightest_limit() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/memory.max", "700\n"),
            ("a/b/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "900\n"),
            ("memory/job/memory.limit_in_bytes", "500\n"),
            ("memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |groups| tightest(groups, root.path());
        assert_eq!(limit("0::/a/b\n"), Some(700));
        assert_eq!(limit("5:cpu,cpuacct:/a\n4:memory:/job/step\n0::/\n"), Some(500));
        assert_eq!(limit("4:hugetlb,memory:/docker/4f2a\n"), Some(900));
        assert_eq!(limit("5:cpu:/job\n0::/\n"), None);
    }
}
