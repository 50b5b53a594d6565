//! Whether a declared size could be held, asked before any of it is.

use std::hint::black_box;

use crate::message::{Error, Result};

/// Whether this many more bytes may be had. Linux grants address space that it
/// cannot back, and kills the process later, so its accounts are asked too.
pub(crate) fn can_hold(bytes: u64) -> bool {
    bytes <= limit().unwrap_or(u64::MAX) && usize::try_from(bytes).is_ok_and(is_granted)
}

/// About the most for which that is so.
pub fn room() -> usize {
    /// Where the system keeps no accounts that we read.
    const MODEST: u64 = 6 << 30;
    let limit = usize::try_from(limit().unwrap_or(MODEST)).unwrap_or(usize::MAX / 2);
    let mut sizes = std::iter::successors(Some(limit), |&bytes| Some(bytes / 4 * 3));
    sizes.find(|&bytes| is_granted(bytes)).unwrap_or(0)
}

fn is_granted(bytes: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

/// Refuses `what` unless its `bytes` may be had.
pub fn require_room(what: &str, bytes: u64) -> Result<()> {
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

/// The least of what the machine has free, and what the process's control groups allow.
#[cfg(target_os = "linux")]
fn limit() -> Option<u64> {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(&[own]),
        false,
        ProcessRefreshKind::nothing(),
    );
    let allowed = system.process(own)?.cgroup_limits().map_or(u64::MAX, |it| it.total_memory);
    Some(allowed.min(system.available_memory() + system.free_swap()))
}

#[cfg(not(target_os = "linux"))]
fn limit() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(target_os = "linux")]
    fn the_system_gives_a_limit() {
        assert!((1 << 20..1 << 50).contains(&super::limit().unwrap()));
    }
}
