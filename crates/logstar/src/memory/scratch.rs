//! Lists that are filled again and again, and need less room as a job goes on.

use crate::CapacityError;

/// Empties `items`, and gives its memory back if that is far more than `len` items need.
pub(crate) fn empty<T>(items: &mut Vec<T>, len: usize) {
    items.clear();
    if items.capacity() > 3 * len.max(1024) {
        release(items);
        items.shrink_to(len + len / 4);
    }
}

/// The allocator would keep the pages of the spare room, and they would count towards the peak.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn release<T>(items: &mut Vec<T>) {
    /// A multiple of the size of a small page on any system.
    const PAGE: usize = 64 << 10;
    let spare = items.spare_capacity_mut();
    let (len, start) = (size_of_val(spare), spare.as_mut_ptr().cast::<u8>());
    let skipped = start.addr().wrapping_neg() % PAGE;
    // SAFETY: the range is whole pages, or none, within room that is ours and may hold anything.
    unsafe {
        libc::madvise(
            start.wrapping_add(skipped).cast(),
            len.saturating_sub(skipped) / PAGE * PAGE,
            libc::MADV_DONTNEED,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn release<T>(_: &mut Vec<T>) {}

/// `items` with none in it, and room for `len`.
pub(crate) fn emptied<T>(items: &mut Vec<T>, len: usize) -> Result<&mut Vec<T>, CapacityError> {
    empty(items, len);
    items.try_reserve(len).map_err(|_| CapacityError::OutOfMemory)?;
    Ok(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_spare_room_is_released() {
        for len in (1..40).map(|n| n * 10_001) {
            let mut lists = [(); 3].map(|()| vec![7u8; len]);
            lists[1].truncate(len / 3);
            release(&mut lists[1]);
            assert!(lists.iter().flatten().all(|&byte| byte == 7));
        }
    }
}
