//! A closure that runs under a map's locks must not call that map. If either of the two writes, that would
//! deadlock now and then, so it is made to panic every time. Two reads deadlock only if a writer comes
//! between them, and a pool that steals work may nest them unasked, so they are let through.

use std::cell::{Cell, RefCell};

thread_local! {
    /// The [`mark`] of the closure that this thread began last and is still running, or 0.
    static INNERMOST: Cell<usize> = const { Cell::new(0) };
    /// Those of the closures around that one. They go unchecked once the thread is ending.
    static OUTER: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// The address of a map, which is even, and the access.
#[inline]
fn mark<M>(map: &M, access: Access) -> usize {
    std::ptr::from_ref(map).addr() | access as usize
}

#[inline]
pub(super) fn lend<M, R>(map: &M, access: Access, closure: impl FnOnce() -> R) -> R {
    struct Restore(usize);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            INNERMOST.set(self.0);
            if self.0 != 0 {
                _ = OUTER.try_with(|outer| outer.borrow_mut().pop());
            }
        }
    }

    let before = Restore(INNERMOST.replace(mark(map, access)));
    if before.0 != 0 {
        _ = OUTER.try_with(|outer| outer.borrow_mut().push(before.0));
    }
    closure()
}

#[inline]
#[track_caller]
pub(super) fn check<M>(map: &M, access: Access) {
    let innermost = INNERMOST.get();
    if innermost != 0 {
        let clashes = |&held: &usize| {
            held == mark(map, Access::Write)
                || access == Access::Write && held == mark(map, Access::Read)
        };
        let is_outer = OUTER.try_with(|outer| outer.borrow().iter().any(clashes)) == Ok(true);
        assert!(
            !clashes(&innermost) && !is_outer,
            "a ConcurrentSkipMap was called from a closure that holds its locks"
        );
    }
}
