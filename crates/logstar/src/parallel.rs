//! The little that the algorithms ask of threads, with a twin for builds
//! without the `rayon` feature. Results come in order, so none depends on which
//! is used.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Applies `work` to each item.
pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    #[cfg(feature = "rayon")]
    if items.len() > 1 {
        use rayon::prelude::*;
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    items.into_iter().map(work).collect()
}

/// Like [`map`], but each thread starts its items in their order, so that short ones at the end
/// fill gaps.
pub(crate) fn each<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    each_at_home(items.into_iter().enumerate().collect(), work)
}

/// Like `each`, for items that come with the number of a thread whose cache may hold their
/// memory. A thread takes others' items only once it has none of its own.
pub(crate) fn each_at_home<T: Send, R: Send>(
    items: Vec<(usize, T)>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let len = items.len();
    let threads = if len > 1 { threads() } else { 1 };
    let mut queues: Vec<VecDeque<_>> = (0..threads).map(|_| VecDeque::new()).collect();
    for (place, (home, item)) in items.into_iter().enumerate() {
        queues[home % threads].push_back((place, item));
    }
    let queues: Vec<_> = queues.into_iter().map(Mutex::new).collect();
    let drain = |()| {
        let (own, mut results) = (thread(), Vec::new());
        for queue in queues.iter().cycle().skip(own % threads).take(threads) {
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop_front();
            results.extend(std::iter::from_fn(next).map(|(place, item)| (place, work(item))));
        }
        results
    };
    let mut results: Vec<_> =
        map(vec![(); threads.min(len)], drain).into_iter().flatten().collect();
    results.sort_unstable_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

/// The number of this thread in its pool, or 0.
pub(crate) fn thread() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_thread_index().unwrap_or(0);
    #[cfg(not(feature = "rayon"))]
    0
}

/// Does both, at once if that `is_worth` it.
pub(crate) fn join<A: Send, B: Send>(
    is_worth: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    match is_worth {
        #[cfg(feature = "rayon")]
        true => rayon::join(a, b),
        _ => (a(), b()),
    }
}

/// Sorts, in O(n lg n) at worst.
pub(crate) fn sort<T: Ord + Send>(items: &mut [T]) {
    #[cfg(feature = "rayon")]
    if items.len() >= 1 << 16 && threads() > 1 {
        return rayon::slice::ParallelSliceMut::par_sort_unstable(items);
    }
    items.sort_unstable();
}

/// Likewise by a key. Items whose keys tie may come in any order.
pub(crate) fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    #[cfg(feature = "rayon")]
    if items.len() >= 1 << 16 && threads() > 1 {
        return rayon::slice::ParallelSliceMut::par_sort_unstable_by_key(items, key);
    }
    items.sort_unstable_by_key(key);
}

/// The value at each place.
pub(crate) fn gather(values: &[u32], places: &[u32]) -> Vec<u32> {
    const BLOCK: usize = 1 << 16;
    let mut gathered = vec![0; places.len()];
    each(gathered.chunks_mut(BLOCK).zip(places.chunks(BLOCK)).collect(), |(room, places)| {
        room.iter_mut().zip(places).for_each(|(room, &place)| *room = values[place as usize]);
    });
    gathered
}

/// `0..len` in a part for each thread, or in one if it is too short to share.
pub(crate) fn parts(len: usize) -> Vec<Range<usize>> {
    const WORTH_A_THREAD: usize = if cfg!(test) { 100 } else { 1 << 15 };
    let count = match len / WORTH_A_THREAD {
        0 | 1 => 1,
        most => threads().min(most),
    };
    let size = len.div_ceil(count);
    (0..count).map(|part| len.min(part * size)..len.min((part + 1) * size)).collect()
}

pub(crate) fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}
