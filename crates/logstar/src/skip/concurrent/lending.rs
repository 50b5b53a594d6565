//! A closure that runs under a map's locks must not call that map. It would deadlock, and with read
//! locks only now and then, so it is made to panic every time.

use std::cell::{Cell, RefCell};

thread_local! {
    /// The address of the map whose closure this thread began last and is still running, or 0.
    static INNERMOST: Cell<usize> = const { Cell::new(0) };
    /// Those of the closures around that one. They go unchecked once the thread is ending.
    static OUTER: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

#[inline]
pub(super) fn lend<M, R>(map: &M, closure: impl FnOnce() -> R) -> R {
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

    let before = Restore(INNERMOST.replace(std::ptr::from_ref(map).addr()));
    if before.0 != 0 {
        _ = OUTER.try_with(|outer| outer.borrow_mut().push(before.0));
    }
    closure()
}

#[inline]
#[track_caller]
pub(super) fn check<M>(map: &M) {
    let (own, innermost) = (std::ptr::from_ref(map).addr(), INNERMOST.get());
    if innermost != 0 {
        let is_outer = OUTER.try_with(|outer| outer.borrow().contains(&own)) == Ok(true);
        assert!(
            own != innermost && !is_outer,
            "a ConcurrentSkipMap was called from a closure that holds its locks"
        );
    }
}
