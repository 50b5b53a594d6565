//! What a path really names: an open descriptor, or the same file as another.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// The path that stands for standard input, on every system.
pub const STDIN: &str = "/dev/stdin";

/// That of a regular file only, since opening a pipe would wait for its writer.
pub(super) fn file_at(path: &Path) -> Option<Handle> {
    if path == STDIN {
        let is_file = |it: &Handle| it.as_file().metadata().is_ok_and(|it| it.is_file());
        return Handle::stdin().ok().filter(is_file);
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of symbolic links ends. It must not be a loop.
pub(super) enum Target {
    /// A copy of one of our own, which shares its place in the file and its way of writing.
    Descriptor(File),
    /// One of another process.
    Foreign(PathBuf),
    Path(PathBuf),
}

impl Target {
    pub(super) fn of(mut path: PathBuf) -> io::Result<Self> {
        loop {
            let real = folder(&path).canonicalize().unwrap_or_default();
            if real == Path::new("/dev/fd") || real.starts_with("/proc") && real.ends_with("fd") {
                let is_ours = real.starts_with("/dev")
                    || fs::canonicalize("/proc/self").is_ok_and(|ours| real.starts_with(ours));
                // So it is open.
                fs::symlink_metadata(&path)?;
                let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
                return match number.filter(|_| is_ours) {
                    Some(number) => duplicate(number).map(Self::Descriptor),
                    None => Ok(Self::Foreign(path)),
                };
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder(&path).join(target),
                Err(_) => return Ok(Self::Path(path)),
            }
        }
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn duplicate(descriptor: i32) -> io::Result<File> {
    use std::os::fd::FromRawFd;
    // SAFETY: the call fails if the descriptor is not open, and otherwise gives a new one that
    // nothing else owns.
    unsafe {
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) {
            ..0 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Whether replacing `target`, which is no link, takes away what `path` leads to.
pub(super) fn replaces(target: &Path, path: &Path) -> bool {
    let real_target = || Some(folder(target).canonicalize().ok()?.join(target.file_name()?));
    let real = path
        .canonicalize()
        .ok()
        .or_else(|| Some(folder(path).canonicalize().ok()?.join(path.file_name()?)));
    real.is_some() && real == real_target() || is_only_name(target, path)
}

/// One file may go by two paths with no link between, as where the case of letters is ignored.
#[cfg(unix)]
fn is_only_name(target: &Path, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let (Ok(target), Ok(other)) = (target.metadata(), path.metadata()) else { return false };
    (target.dev(), target.ino(), 1) == (other.dev(), other.ino(), other.nlink())
}

#[cfg(not(unix))]
fn is_only_name(target: &Path, path: &Path) -> bool {
    if path == STDIN {
        return file_at(path).is_some_and(|input| Some(input) == file_at(target));
    }
    target.canonicalize().is_ok_and(|real| path.canonicalize().is_ok_and(|other| other == real))
}
