//! Calls another crate's decoder, which on some damage panics.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::message::{Error, Result};

/// Turns an error or a panic in `decode` into what `damaged` makes of its cause.
///
/// The panic hook runs before a panic can be caught, so the first call wraps it in
/// one that keeps quiet about these panics, and passes on all others.
pub(super) fn guarded<T, E: Display>(
    damaged: fn(String) -> Error,
    decode: impl FnOnce() -> Result<T, E>,
) -> Result<T> {
    thread_local!(static DECODING: Cell<bool> = const { Cell::new(false) });
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !DECODING.get() {
                hook(info);
            }
        }));
    });
    DECODING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(false);
    result
        .map_err(|_| damaged("the decoder gave up".into()))?
        .map_err(|cause| damaged(cause.to_string()))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_is_an_error() {
        let result = super::guarded(super::Error::invalid, || -> Result<(), &str> {
            panic!("out of bounds")
        });
        assert!(result.unwrap_err().to_string().contains("gave up"));
    }
}
