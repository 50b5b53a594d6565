//! Getting bytes to a stream, or into a file all at once.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::message::Result;
use crate::source::Compression;

type Out<'a> = dyn Write + Send + 'a;

pub(super) enum Destination<'a> {
    Stream(Box<Out<'a>>),
    /// A device or a pipe, which cannot be replaced.
    Special(PathBuf),
    /// A regular file, which need not exist.
    File(PathBuf),
}

impl Destination<'_> {
    pub(super) fn path(mut path: PathBuf) -> io::Result<Self> {
        match fs::metadata(&path) {
            Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            // `/dev/stdout` may lead to a file, but one that the shell holds open.
            Ok(found) if !found.is_file() || names_a_descriptor(&path) => {
                return Ok(Self::Special(path));
            }
            // Renaming would get round a file's lack of write permission.
            Ok(_) => drop(File::options().append(true).open(&path)?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        // Replace what a link leads to, and not the link. `metadata` has ruled out a loop.
        while let Ok(target) = fs::read_link(&path) {
            path = folder(&path).join(target);
        }
        // Made again when there is something to write, so an interrupted run leaves no litter.
        temporary_beside(&path)?;
        Ok(Self::File(path))
    }

    pub(super) fn write(
        self,
        compression: Option<Compression>,
        write: impl FnOnce(&mut Out<'_>) -> Result<()>,
    ) -> Result<()> {
        let path = match self {
            Self::Stream(mut stream) => return compress(&mut stream, compression, write),
            Self::Special(path) => {
                return compress(&mut File::options().append(true).open(path)?, compression, write);
            }
            Self::File(path) => path,
        };
        let mut file = temporary_beside(&path)?;
        let old = fs::metadata(&path).ok();
        if let Some(old) = &old {
            file.as_file().set_permissions(old.permissions())?;
        }
        compress(file.as_file_mut(), compression, write)?;
        if old.is_some() {
            // There is something to lose: a crash must leave one file or the other.
            file.as_file().sync_data()?;
        }
        file.persist(path).map_err(|failed| failed.error)?;
        Ok(())
    }
}

fn names_a_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|place| path.starts_with(place))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Opened by hand, it has the permissions of any new file, and errors do not name it.
    let create = |path: &Path| File::create_new(path);
    tempfile::Builder::new().prefix(".logstar-").suffix(".part").make_in(folder(path), create)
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
