//! A pipeline without queues.
//!
//! Every worker takes a numbered piece of the job and carries it through all
//! the stages itself, so the piece stays in that core's cache. A stage that
//! needs the pieces in order is a [`Turns`]: workers enter it one at a time, by
//! number. Different stages run at once, and results, errors included, are
//! those of one thread.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::message::Error;

/// Each worker holds buffers, and the interner has no more shards than this.
const MAX_WORKERS: usize = 64;

/// The number of workers for a request of `threads`, or of all cores.
pub(crate) fn workers(threads: Option<NonZero<usize>>) -> usize {
    threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from).min(MAX_WORKERS)
}

/// Why a worker gave up.
pub(crate) enum Halt {
    /// The piece with this number failed.
    Failed(u64, Error),
    /// An earlier piece did.
    Stopped,
}

/// A value that is used once by each number from 0, in order.
pub(crate) struct Turns<T> {
    value: Mutex<T>,
    /// Whose turn it is. This and `end` change only under `sleepers`.
    current: AtomicU64,
    /// The first number that gets no turn.
    end: AtomicU64,
    sleepers: Mutex<usize>,
    wake: Condvar,
}

impl<T> Turns<T> {
    pub(crate) fn new(value: T) -> Self {
        let (current, sleepers, wake) = Default::default();
        Self { value: Mutex::new(value), current, end: u64::MAX.into(), sleepers, wake }
    }

    /// Waits for the turn of `number`. No later turn comes unless it is passed on.
    pub(crate) fn enter(&self, number: u64) -> Result<Turn<'_, T>, Halt> {
        self.wait(number)?;
        Ok(Turn { value: self.value.lock().map_err(|_| Halt::Stopped)?, turns: self, number })
    }

    /// Does `work` in the turn of `number`, and passes it on unless that fails.
    pub(crate) fn take(
        &self,
        number: u64,
        work: impl FnOnce(&mut T) -> Result<(), Error>,
    ) -> Result<(), Halt> {
        let mut turn = self.enter(number)?;
        work(&mut turn.value).map_err(|error| Halt::Failed(number, error))?;
        turn.pass();
        Ok(())
    }

    fn wait(&self, number: u64) -> Result<(), Halt> {
        // Waking a sleeping core can take longer than a turn does, and on a busy virtual
        // machine far longer. So the next in line stays awake, and only the others sleep.
        const PATIENCE: Duration = Duration::from_millis(20);
        let stopped = || self.end.load(Ordering::Acquire) <= number;
        let behind_by =
            |turns| self.current.load(Ordering::Acquire) + turns <= number && !stopped();
        self.sleep_while(|| behind_by(2));
        let start = Instant::now();
        while behind_by(1) && start.elapsed() < PATIENCE {
            thread::yield_now();
        }
        self.sleep_while(|| behind_by(1));
        if stopped() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn sleep_while(&self, waiting: impl Fn() -> bool) {
        if waiting() {
            let mut sleepers = self.sleepers.lock().unwrap_or_else(PoisonError::into_inner);
            *sleepers += 1;
            let woken = self.wake.wait_while(sleepers, |_| waiting());
            *woken.unwrap_or_else(PoisonError::into_inner) -= 1;
        }
    }

    fn announce(&self, change: impl FnOnce()) {
        let sleepers = self.sleepers.lock().unwrap_or_else(PoisonError::into_inner);
        change();
        if *sleepers > 0 {
            self.wake.notify_all();
        }
    }

    /// Sends away `number` and all after it. Earlier ones still have their turns.
    pub(crate) fn stop(&self, number: u64) {
        self.announce(|| _ = self.end.fetch_min(number, Ordering::Release));
    }

    #[cfg(test)]
    fn into_inner(self) -> T {
        self.value.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Turn<'a, T> {
    pub(crate) value: MutexGuard<'a, T>,
    turns: &'a Turns<T>,
    number: u64,
}

impl<T> Turn<'_, T> {
    pub(crate) fn pass(self) {
        drop(self.value);
        self.turns.announce(|| self.turns.current.store(self.number + 1, Ordering::Release));
    }
}

/// Runs `work` on this thread and up to `workers - 1` others, and returns the
/// error of the earliest piece. `stop` must stop every [`Turns`] that they share.
///
/// It returns once all workers have, so one that is blocked on a stalled pipe
/// holds back another's error until the pipe moves.
pub(crate) fn run(
    workers: usize,
    stop: impl Fn(u64) + Sync,
    work: impl Fn() -> Result<(), Halt> + Sync,
) -> Result<(), Error> {
    let worker = || match catch_unwind(AssertUnwindSafe(&work)) {
        Ok(Ok(()) | Err(Halt::Stopped)) => None,
        Ok(Err(Halt::Failed(number, error))) => {
            stop(number);
            Some((number, error))
        }
        Err(panic) => {
            stop(0);
            resume_unwind(panic)
        }
    };
    thread::scope(|scope| {
        // If the system has no thread to give, fewer do the same work.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..workers).map_while(spawn).collect();
        let own = worker();
        let theirs =
            others.into_iter().map(|other| other.join().unwrap_or_else(|p| resume_unwind(p)));
        let earliest = theirs.chain([own]).flatten().min_by_key(|(number, _)| *number);
        earliest.map_or(Ok(()), |(_, error)| Err(error))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight workers record the numbers below 500, unless `check` objects.
    fn record(check: impl Fn(u64) -> Result<(), Error> + Sync) -> (Vec<u64>, Result<(), Error>) {
        let (turns, next) = (Turns::new(Vec::new()), AtomicU64::new(0));
        let work = || {
            while let number @ ..500 = next.fetch_add(1, Ordering::Relaxed) {
                if number % 100 == 0 {
                    thread::sleep(Duration::from_millis(2));
                }
                turns.take(number, |seen| check(number).map(|()| seen.push(number)))?;
            }
            Ok(())
        };
        let result = run(8, |number| turns.stop(number), work);
        (turns.into_inner(), result)
    }

    #[test]
    fn turns_come_in_order() {
        assert!(record(|_| Ok(())).0.into_iter().eq(0..500));
    }

    #[test]
    fn the_first_error_wins_and_ends_the_run() {
        let (seen, result) = record(|n| if n < 200 { Ok(()) } else { Err(Error::invalid(n)) });
        assert!(seen.into_iter().eq(0..200));
        assert_eq!(result.unwrap_err().to_string(), "200");
    }

    #[test]
    fn an_earlier_piece_in_a_later_stage_still_has_the_first_error() {
        let (first, second, next) = (Turns::new(()), Turns::new(()), AtomicU64::new(0));
        let work = || {
            let number = next.fetch_add(1, Ordering::Relaxed);
            first.take(
                number,
                |()| if number == 0 { Ok(()) } else { Err(Error::invalid("late")) },
            )?;
            thread::sleep(Duration::from_millis(20));
            second.take(number, |()| Err(Error::invalid("early")))
        };
        let stop = |number| [&first, &second].into_iter().for_each(|turns| turns.stop(number));
        assert_eq!(run(2, stop, work).unwrap_err().to_string(), "early");
    }

    #[test]
    #[should_panic = "at 200"]
    fn a_panic_leaves_nobody_waiting() {
        _ = record(|n| if n == 200 { panic!("at 200") } else { Ok(()) });
    }
}
