//! [`Integrity`]: whether what was read is the whole of an input. That is known only afterwards.

use std::fs::{File, Metadata};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::message::{Error, Message, Report, Result};

#[derive(Clone, Default)]
pub(crate) struct Integrity {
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

    /// Passes on the `result` of a reading, unless the input shrank, which explains any fault too.
    pub(crate) fn confirm<T>(&self, result: Result<T>, report: &mut Report) -> Result<T> {
        if let Some((file, before)) = self.file.as_deref()
            && let Ok(now) = file.metadata()
        {
            if now.len() < before.len() {
                return Err(Error::invalid(format_args!(
                    "the file shrank from {} to {} bytes while it was read",
                    before.len(),
                    now.len()
                )));
            } else if (now.len(), now.modified().ok()) != (before.len(), before.modified().ok()) {
                let doubt = Message::new("the file changed while it was read");
                report.warnings.push(doubt.advise("read it again once it is complete"));
            }
        }
        if self.lacks_end.load(Ordering::Relaxed) {
            let doubt = Message::new("the BGZF data has no end marker, so it may be cut off");
            report.warnings.push(doubt.advise("if it is whole, compress it again"));
        }
        result
    }
}
