//! A closure that runs under a map's locks must not call that map. It would deadlock, and with read
//! locks only now and then, so it is made to panic every time.

use std::cell::Cell;

thread_local! {
    /// The address of the map whose closure this thread began last and is still running, or 0.
    static LENDER: Cell<usize> = const { Cell::new(0) };
}

#[inline]
pub(super) fn lend<M, R>(map: &M, closure: impl FnOnce() -> R) -> R {
    struct Restore(usize);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            LENDER.set(self.0);
        }
    }

    let _outer = Restore(LENDER.replace(std::ptr::from_ref(map).addr()));
    closure()
}

#[inline]
#[track_caller]
pub(super) fn check<M>(map: &M) {
    let is_lending = LENDER.get() == std::ptr::from_ref(map).addr();
    assert!(!is_lending, "a ConcurrentSkipMap was called from a closure that holds its locks");
}
