//! The devices and named pipes of Windows. They are known by their paths, since their metadata is
//! missing or passes them off as regular files, and asking for it takes up a pipe's connection.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf, Prefix};

/// Whether `path` names one, as `NUL` and `\\.\pipe\links` do. Elsewhere no path does.
pub fn is_device(path: &Path) -> bool {
    let Ok(full) = std::path::absolute(path) else { return false };
    let mut parts = full.components().filter(|part| *part != Component::RootDir);
    let Some(Component::Prefix(prefix)) = parts.next() else { return false };
    let Prefix::DeviceNS(name) = prefix.kind() else { return false };
    // `\\.\C:\links.csv` is a regular file.
    name.eq_ignore_ascii_case("pipe") || parts.next().is_none()
}

/// Opened by the first read.
pub(super) enum Device {
    Closed(PathBuf),
    Open(File),
}

impl Read for Device {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self {
                Self::Closed(path) => *self = Self::Open(File::open(path)?),
                Self::Open(file) => return file.read(buffer),
            }
        }
    }
}
