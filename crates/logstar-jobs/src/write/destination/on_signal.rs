//! [`RemovedOnSignal`]: a file to remove if a signal ends the process.
//!
//! Only a signal that would end it anyway is caught, only while there is such a file, and it then
//! ends the process as it would have. So a caller's own handlers, and `nohup`, are left alone.

#![allow(unsafe_code)]

#[cfg(unix)]
pub(super) use self::unix::RemovedOnSignal;

#[cfg(not(unix))]
pub(super) struct RemovedOnSignal;

#[cfg(not(unix))]
impl RemovedOnSignal {
    pub(super) fn new(_: &std::path::Path) -> Self {
        Self
    }
}

#[cfg(unix)]
mod unix {
    use std::ffi::{CString, c_char, c_int};
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicPtr, AtomicU32};
    use std::sync::{Mutex, PoisonError};
    use std::{mem, ptr};

    const SIGNALS: [c_int; 7] = [
        libc::SIGHUP,
        libc::SIGINT,
        libc::SIGQUIT,
        libc::SIGABRT,
        libc::SIGTERM,
        libc::SIGXCPU,
        libc::SIGXFSZ,
    ];

    /// Each is null, or a `CString` that belongs to whoever swaps it out. Files beyond so many at
    /// once are not watched.
    static PATHS: [AtomicPtr<c_char>; 64] = [const { AtomicPtr::new(ptr::null_mut()) }; 64];
    /// The process that the files belong to. A child of a fork leaves them.
    static OWNER: AtomicU32 = AtomicU32::new(0);
    /// Held while a path is added or taken back, with the change of handlers.
    static CHANGING: Mutex<()> = Mutex::new(());

    /// Its slot of `PATHS`.
    pub(in super::super) struct RemovedOnSignal(Option<&'static AtomicPtr<c_char>>);

    impl RemovedOnSignal {
        pub(in super::super) fn new(path: &Path) -> Self {
            let _lock = CHANGING.lock().unwrap_or_else(PoisonError::into_inner);
            let free = PATHS.iter().find(|slot| slot.load(SeqCst).is_null());
            let (Some(slot), Ok(path)) = (free, CString::new(path.as_os_str().as_bytes())) else {
                return Self(None);
            };
            OWNER.store(std::process::id(), SeqCst);
            slot.store(path.into_raw(), SeqCst);
            replace_handlers(libc::SIG_DFL, ours());
            Self(Some(slot))
        }
    }

    impl Drop for RemovedOnSignal {
        fn drop(&mut self) {
            let _lock = CHANGING.lock().unwrap_or_else(PoisonError::into_inner);
            let path = self.0.map_or(ptr::null_mut(), |slot| slot.swap(ptr::null_mut(), SeqCst));
            if !path.is_null() {
                // SAFETY: it came from `into_raw`, and the swap has made it ours alone.
                drop(unsafe { CString::from_raw(path) });
            }
            if PATHS.iter().all(|slot| slot.load(SeqCst).is_null()) {
                replace_handlers(ours(), libc::SIG_DFL);
            }
        }
    }

    fn ours() -> libc::sighandler_t {
        remove_and_end as extern "C" fn(c_int) as _
    }

    fn replace_handlers(old: libc::sighandler_t, new: libc::sighandler_t) {
        for signal in SIGNALS {
            // SAFETY: zeros are a valid `sigaction`, and `new` is the default or our handler.
            unsafe {
                let mut action: libc::sigaction = mem::zeroed();
                if libc::sigaction(signal, ptr::null(), &mut action) == 0
                    && action.sa_sigaction == old
                {
                    libc::signal(signal, new);
                }
            }
        }
    }

    extern "C" fn remove_and_end(signal: c_int) {
        // SAFETY: these four calls are safe in a handler. The swap makes each string ours, and it
        // is never freed.
        unsafe {
            for path in PATHS.iter().map(|slot| slot.swap(ptr::null_mut(), SeqCst)) {
                if !path.is_null() && libc::getpid() as u32 == OWNER.load(SeqCst) {
                    libc::unlink(path);
                }
            }
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
