//! Long calls, which leave the interpreter free and stop on Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;
use std::{io, panic, thread};

use logstar_io::{Error, ErrorKind, Wording};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

const POLL: Duration = Duration::from_millis(20);

/// Work that was left to end by itself, and may yet call the interpreter.
static LEFT: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Does `work` on another thread, since only the main one can run signal handlers.
///
/// If a handler raises, the flag is set and the work has a moment to give up. Work that is
/// stuck on a pipe, or in a last linear pass, is then left to end by itself.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    holds_objects: bool,
    work: impl FnOnce(&AtomicBool) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    const GRACE: Duration = Duration::from_millis(300);
    let (cancel, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = Arc::clone(&cancel);
    let worker = thread::Builder::new().spawn(move || drop(sender.send(work(&flag))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("it sent no result"))
                }
            }
            if let Err(raised) = Python::attach(|py| py.check_signals()) {
                cancel.store(true, Ordering::Relaxed);
                if receiver.recv_timeout(GRACE).is_err() && holds_objects {
                    LEFT.lock().unwrap_or_else(PoisonError::into_inner).push(worker);
                }
                return Err(raised);
            }
        }
    })
}

/// For `atexit`: a call to an interpreter that is shutting down would abort the process.
#[pyfunction]
pub(crate) fn wait_for_work(py: Python<'_>) -> PyResult<()> {
    let left = std::mem::take(&mut *LEFT.lock().unwrap_or_else(PoisonError::into_inner));
    while !left.iter().all(JoinHandle::is_finished) {
        py.detach(|| thread::sleep(POLL));
        py.check_signals()?;
    }
    Ok(())
}

/// The usual exception for the error's kind, with options spelt as keywords.
pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.worded(Wording::Keywords);
    match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
        ErrorKind::TooLarge => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
