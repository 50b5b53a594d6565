//! Whether a declared size could be held, asked before any of it is.

use std::fs;
use std::hint::black_box;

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

/// The tightest limit on this process's control group and those above it.
fn container() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let group = std::path::Path::new(groups.lines().find_map(|line| line.strip_prefix("0::"))?);
    let limit = |group: &std::path::Path| {
        let text = fs::read_to_string(format!("/sys/fs/cgroup{}/memory.max", group.display()));
        text.ok()?.trim().parse().ok()
    };
    group.ancestors().filter_map(limit).min()
}
