//! Threads for the library to use, which do not outlive their job.

use std::num::NonZero;
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::message::Error;

/// Each worker holds buffers, and the interner has no more shards than this.
const MAX_WORKERS: usize = 64;

/// Dropping a rayon pool only tells its threads to end. Dropping this waits for them.
#[derive(Debug)]
pub struct Pool {
    // Fields are dropped in order.
    pool: ThreadPool,
    _threads: Joined,
}

#[derive(Debug)]
struct Joined(Vec<JoinHandle<()>>);

impl Pool {
    /// With so many threads, or one for each core.
    pub fn new(threads: Option<NonZero<usize>>) -> Result<Self, Error> {
        let mut joined = Joined(Vec::new());
        let threads =
            threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
        let builder = ThreadPoolBuilder::new().num_threads(threads.min(MAX_WORKERS));
        let builder = builder.spawn_handler(|worker| {
            thread::Builder::new().spawn(|| worker.run()).map(|thread| joined.0.push(thread))
        });
        let no_thread = |cause| {
            std::io::Error::other(format!(
                "out of memory or of processes, in starting a thread: {cause}"
            ))
        };
        Ok(Self { pool: builder.build().map_err(no_thread)?, _threads: joined })
    }

    /// More threads than cores would only wait for each other.
    pub fn within_cores(asked: NonZero<usize>) -> NonZero<usize> {
        thread::available_parallelism().map_or(asked, |cores| cores.min(asked))
    }

    pub fn workers(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Does `work`, lending it the threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }
}

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| _ = thread.join());
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Arc;

    use super::*;

    #[test]
    fn an_absurd_request_gets_few_threads() {
        assert_eq!(Pool::new(NonZero::new(5000)).unwrap().install(rayon::current_num_threads), 64);
    }

    #[test]
    fn threads_have_ended_once_it_is_dropped() {
        thread_local!(static HELD: Cell<Option<Arc<()>>> = const { Cell::new(None) });
        let (pool, token) = (Pool::new(NonZero::new(8)).unwrap(), Arc::new(()));
        pool.install(|| rayon::broadcast(|_| HELD.set(Some(token.clone()))));
        assert_eq!(Arc::strong_count(&token), 9);
        drop(pool);
        assert_eq!(Arc::strong_count(&token), 1);
    }
}
