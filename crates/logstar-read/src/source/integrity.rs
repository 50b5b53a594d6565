//! [`Integrity`]: whether what was read is the whole of an input. That is known only afterwards.

use std::fs::{File, Metadata};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::message::{Error, Result};

#[derive(Clone, Default)]
pub struct Integrity {
    /// A regular file, and how it was when it was opened.
    file: Option<Arc<(File, Metadata)>>,
    /// The data ended with a whole line, but without its format's mark.
    lacks_end: Arc<AtomicBool>,
}

impl Integrity {
    pub(super) fn of(file: &File) -> Self {
        let before = file.metadata().ok().filter(Metadata::is_file);
        let file = before.and_then(|before| Some(Arc::new((file.try_clone().ok()?, before))));
        Self { file, ..Self::default() }
    }

    /// That of a file which the shell has opened for us.
    pub(super) fn of_stdin() -> Self {
        #[cfg(unix)]
        if let Ok(copy) = std::os::fd::AsFd::as_fd(&std::io::stdin()).try_clone_to_owned() {
            return Self::of(&copy.into());
        }
        Self::default()
    }

    pub(super) fn note_lack_of_end(&self) {
        self.lacks_end.store(true, Ordering::Relaxed);
    }

    /// Passes on the `result` of a reading, unless the input changed, which explains any fault too.
    pub fn confirm<T>(&self, result: Result<T>) -> Result<T> {
        if let Some((file, before)) = self.file.as_deref()
            && let Ok(now) = file.metadata()
            && (now.len(), now.modified().ok()) != (before.len(), before.modified().ok())
        {
            let (before, now) = (before.len(), now.len());
            let fact = format!("the file changed while it was read, from {before} to {now} bytes");
            return Err(Error::invalid(fact).advise("read it again once it is complete"));
        } else if self.lacks_end.load(Ordering::Relaxed) && result.is_ok() {
            let fault = Error::invalid("the BGZF data has no end marker, so it may be cut off");
            return Err(fault.advise("if it is whole, pipe it in through gzip -dc"));
        }
        result
    }
}
