//! [`Together`]: files that are all complete before any is put in place.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use logstar_read::message::{Error, Observer, Result};

use super::draft::Draft;
use super::identity::folder;

/// The files of one run. Those of its outputs take their names at
/// [`finish`](Self::finish), and if it is dropped before that, none does.
#[derive(Default)]
pub struct Together(Mutex<Vec<(String, Complete)>>);

/// A file that lacks only its name.
pub(in crate::write) struct Complete {
    pub(super) draft: Draft,
    pub(super) path: PathBuf,
    /// What the file that it replaces could not pass on.
    pub(super) lost: Vec<&'static str>,
}

impl Together {
    pub(in crate::write) fn add(&self, name: String, file: Complete) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((name, file));
    }

    /// Puts the files in place, and warns `observer` of any owner or permission that was lost.
    pub fn finish(&self, observer: &dyn Observer) -> Result<(), Error> {
        let mut files = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let has_several = files.len() > 1;
        // A full disk may refuse a new name, but then still lets that replace another.
        for (name, Complete { draft, path, .. }) in files.iter_mut().filter(|_| has_several) {
            draft.hide(folder(path)).map_err(|error| Error::from(error).in_file(name))?;
        }
        for (name, Complete { draft, path, lost }) in files {
            draft
                .finish(folder(&path), &path)
                .map_err(|error| Error::from(error).in_file(&name))?;
            if !lost.is_empty() {
                let lost = lost.join(" or ");
                observer
                    .warn(&name, &format!("the file was replaced, and could not keep its {lost}"));
            }
        }
        Ok(())
    }
}
