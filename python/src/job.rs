//! Long calls, which leave the interpreter free and stop on Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{io, panic, thread};

use logstar_read::message::{Error, ErrorKind, Wording};
use logstar_read::source::ArrowStream;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

const POLL: Duration = Duration::from_millis(20);

/// Work that was left to end by itself, and may yet call the interpreter.
static LEFT: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Something for the caller's thread to do. `None` says that the work has ended.
type Errand = Option<Box<dyn FnOnce() + Send>>;

/// The thread that a job was called on. Some objects, such as sqlite's cursors, work on no other.
pub(crate) struct Caller(Sender<Errand>, Receiver<Errand>);

impl Caller {
    pub(crate) fn new() -> Self {
        let (sender, receiver) = channel();
        Self(sender, receiver)
    }

    /// Has it read `stream`. Once it has left, that is an error.
    pub(crate) fn reads(&self, stream: ArrowStream) -> ArrowStream {
        let sender = self.0.clone();
        stream.read_by(move |read| drop(sender.send(Some(read))))
    }

    /// Does `work` on another thread, since only the main one can run signal handlers.
    ///
    /// If a handler raises, the flag is set and the work has a moment to give up. Work that is
    /// stuck on a pipe, or in a last linear pass, is then left to end by itself.
    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        holds_objects: bool,
        work: impl FnOnce(&AtomicBool) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        const GRACE: Duration = Duration::from_millis(300);
        let (Self(ended, errands), cancel) = (self, Arc::new(AtomicBool::new(false)));
        let (flag, (sender, result)) = (Arc::clone(&cancel), channel());
        let worker = thread::Builder::new().spawn(move || {
            _ = sender.send(panic::catch_unwind(panic::AssertUnwindSafe(|| work(&flag))));
            _ = ended.send(None);
        })?;
        py.detach(move || {
            let mut next_look = Instant::now() + POLL;
            loop {
                match errands.recv_timeout(POLL) {
                    Ok(Some(errand)) => errand(),
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => {
                        let result = result.recv().expect("it was sent first");
                        return result.unwrap_or_else(|cause| panic::resume_unwind(cause));
                    }
                }
                if Instant::now() < next_look {
                    continue;
                } else if let Err(raised) = Python::attach(|py| py.check_signals()) {
                    cancel.store(true, Ordering::Relaxed);
                    drop(errands);
                    if result.recv_timeout(GRACE).is_err() && holds_objects {
                        LEFT.lock().unwrap_or_else(PoisonError::into_inner).push(worker);
                    }
                    return Err(raised);
                }
                next_look = Instant::now() + POLL;
            }
        })
    }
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

/// The usual exception for the error's kind, with options spelt as keywords. For Spark, which reads
/// runs of rows, it also has the `_input` at fault and the `_cause` without its row.
pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.worded(Wording::Keywords);
    let raised = match error.kind() {
        ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
        ErrorKind::TooLarge => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    };
    Python::try_attach(|py| {
        _ = raised.value(py).setattr("_input", error.file());
        _ = raised.value(py).setattr("_cause", error.cause(Wording::Keywords));
    });
    raised
}
