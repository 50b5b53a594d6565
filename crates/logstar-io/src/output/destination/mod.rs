//! Getting bytes to a stream, or into a file all at once.

mod aside;
mod draft;
mod heritage;
mod identity;
mod litter;
mod pipe;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use self::draft::Draft;
use self::identity::{Target, folder};
use self::pipe::Pipe;
use crate::message::Result;
use crate::source::{self, Compression};

type Out<'a> = dyn Write + Send + 'a;

pub(super) enum Destination<'a> {
    Stream(Box<Out<'a>>),
    /// A device or a pipe, which cannot be replaced.
    Special(PathBuf),
    /// A regular file, which need not exist.
    File(PathBuf),
}

impl Destination<'_> {
    pub(super) fn path(path: PathBuf) -> io::Result<Self> {
        if source::is_device(&path) {
            return Ok(Self::Special(path));
        }
        // This also rules out a loop of links.
        let found = match fs::metadata(&path) {
            Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            found => found.ok(),
        };
        // Replace what a link leads to, and not the link.
        let path = match Target::of(path)? {
            Target::Descriptor(file) => return Ok(Self::Stream(Box::new(file))),
            Target::Foreign(path) => return Ok(Self::Special(path)),
            Target::Path(path) => path,
        };
        match found {
            Some(found) if !found.is_file() => return Ok(Self::Special(path)),
            // Renaming would get round a file's lack of write permission.
            Some(_) => drop(File::options().append(true).open(&path)?),
            None => {}
        }
        // Only to know before the work that one can be made.
        Draft::new(folder(&path), true)?;
        Ok(Self::File(path))
    }

    /// Whether writing takes away the file at `other`, or a part of that folder.
    pub(super) fn replaces(&self, other: &Path) -> bool {
        let Self::File(path) = self else { return false };
        let parts = || source::folder::find(other).unwrap_or_default();
        identity::replaces(path, other)
            || other.is_dir()
                && path.exists()
                && parts().iter().any(|part| identity::replaces(path, part))
    }

    /// Returns what a file that was replaced could not pass on.
    pub(super) fn write(
        self,
        compression: Option<Compression>,
        write: impl FnOnce(&mut Out<'_>) -> Result<()>,
    ) -> Result<Vec<&'static str>> {
        let stream = match self {
            Self::Stream(stream) => stream,
            // Windows lets nothing append to a pipe.
            Self::Special(path) => {
                Box::new(File::options().write(true).append(!cfg!(windows)).open(path)?)
            }
            Self::File(path) => return replace(&path, |file| compress(file, compression, write)),
        };
        compress(&mut Pipe(stream), compression, write).map(|()| Vec::new())
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut File) -> Result<()>) -> Result<Vec<&'static str>> {
    let old = fs::metadata(path).ok();
    let mut draft = Draft::new(folder(path), old.is_some())?;
    let lost =
        old.as_ref().map_or(Ok(Vec::new()), |old| heritage::inherit(&draft.file, path, old))?;
    write(&mut draft.file)?;
    if old.is_some() {
        // There is something to lose: a crash must leave one file or the other.
        draft.sync()?;
    }
    draft.finish(folder(path), path)?;
    Ok(lost)
}

fn compress(
    out: &mut Out<'_>,
    compression: Option<Compression>,
    write: impl FnOnce(&mut Out<'_>) -> Result<()>,
) -> Result<()> {
    match compression {
        None => write(out)?,
        Some(Compression::Gzip) => {
            let mut encoder = flate2::write::GzEncoder::new(&mut *out, flate2::Compression::new(3));
            write(&mut encoder)?;
            encoder.finish()?;
        }
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(&mut *out, 0)?;
            encoder.include_checksum(true)?;
            write(&mut encoder)?;
            encoder.finish()?;
        }
    }
    Ok(out.flush()?)
}
