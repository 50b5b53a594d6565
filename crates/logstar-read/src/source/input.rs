//! Where bytes come from: a path, standard input or any reader, decompressed
//! if their content says so.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::arrow::ArrowStream;
use super::blocks::Stream;
use super::compression::{Compression, read_error};
use super::device::{Device, is_device};
use super::head_start::HeadStart;
use super::integrity::Integrity;
use super::spool::{self, Again};
use super::stretch::Plain;
use crate::message::{Error, Observer, Result, path_name};
use crate::pool::Pool;

/// One thing to read. Nothing is opened until a job runs, and no pipe until its turn comes.
pub struct Input<'a> {
    name: String,
    origin: Origin<'a>,
    /// It is in a folder, whose opening the observer has been told of.
    is_part: bool,
}

enum Origin<'a> {
    Path(PathBuf, Option<HeadStart>),
    Stdin,
    Stream(Stream<'a>),
    Arrow(ArrowStream),
}

impl<'a> Input<'a> {
    /// A file, a named pipe, or a folder of parts.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        if is_device(&path) {
            return Self::reader(path_name(&path), Device::Closed(path));
        }
        Self { name: path_name(&path), origin: Origin::Path(path, None), is_part: false }
    }

    pub fn part(path: PathBuf) -> Self {
        Self { is_part: true, ..Self::path(path) }
    }

    /// The process's standard input.
    pub fn stdin() -> Self {
        Self { name: "standard input".into(), origin: Origin::Stdin, is_part: false }
    }

    /// Any reader, with the name that messages will call it. It needs no buffer.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), origin: Origin::Stream(Box::new(reader)), is_part: false }
    }

    /// A table in memory, read by the rules for Parquet. Its IDs may be any bytes.
    pub fn arrow(name: impl Into<String>, table: ArrowStream) -> Self {
        Self { name: name.into(), origin: Origin::Arrow(table), is_part: false }
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Two that give the same, if they are read in turn. A pipe is copied to a file now, and an Arrow
    /// stream is held.
    pub fn twice(self) -> Result<[Self; 2]> {
        let Self { name, origin, .. } = self;
        let copied = |stream: &mut dyn Read| {
            let file = spool::copy(stream)?;
            Ok([Box::new(Again::new(&file)?) as Stream<'a>, Box::new(Again::new(&file)?)]
                .map(Origin::Stream))
        };
        let origins = match origin {
            Origin::Path(path, _) if path.is_file() || path.is_dir() => {
                Ok([path.clone(), path].map(|path| Origin::Path(path, None)))
            }
            Origin::Path(path, _) => {
                File::open(path).map_err(Error::from).and_then(|mut pipe| copied(&mut pipe))
            }
            Origin::Stdin => copied(&mut io::stdin()),
            Origin::Stream(mut stream) => copied(&mut stream),
            Origin::Arrow(table) => table.twice().map(|tables| tables.map(Origin::Arrow)),
        };
        Ok(origins.map_err(|error| error.in_file(&name))?.map(|origin| Self {
            name: name.clone(),
            origin,
            is_part: false,
        }))
    }

    pub fn as_path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path, _) => Some(path),
            Origin::Stdin | Origin::Stream(_) | Origin::Arrow(_) => None,
        }
    }

    /// A misspelt name should not wait for the files before it to be read.
    pub fn require_present(&self) -> Result<()> {
        let found = self.as_path().map(std::fs::metadata).transpose();
        found.map(drop).map_err(|error| Error::from(error).in_file(&self.name))
    }

    pub(crate) fn into_arrow(self) -> Result<ArrowStream, Self> {
        match self.origin {
            Origin::Arrow(table) => Ok(table),
            _ => Err(self),
        }
    }

    pub fn open(self, observer: &'a dyn Observer) -> Result<Opened<'a>> {
        let path = self.as_path().filter(|path| path.is_file()).map(Path::to_owned);
        let opened = |len| (!self.is_part).then(|| observer.opened(&self.name, len));
        let (stream, plain, integrity): (Stream<'a>, _, _) = match self.origin {
            Origin::Stdin => (Box::new(io::stdin()), None, Integrity::of_stdin()),
            Origin::Stream(stream) => (stream, None, Integrity::default()),
            Origin::Arrow(_) => return Err(Error::invalid("an Arrow table is not read here")),
            Origin::Path(_, Some(started)) => {
                opened(Some(started.len));
                let (compression, integrity) =
                    (Some(started.compression), started.integrity.clone());
                let (start, stream) = peek(started.observed(observer))?;
                return Ok(Opened { stream, start, compression, path, plain: None, integrity });
            }
            Origin::Path(path, None) => {
                let file = File::open(path)?;
                let (metadata, integrity) = (file.metadata()?, Integrity::of(&file));
                let plain = Plain { file: file.try_clone()?, len: metadata.len(), observer };
                (Box::new(file), metadata.is_file().then_some(plain), integrity)
            }
        };
        opened(plain.as_ref().map(|plain| plain.len));
        let (mut start, mut stream) = peek(Box::new(Observed { stream, observer }))?;
        let compression = Compression::of(&start);
        if let Some(compression) = compression {
            (start, stream) = peek(compression.decoder(stream, 0, integrity.clone()))?;
        }
        Ok(Opened {
            stream,
            start,
            compression,
            path,
            plain: plain.filter(|_| compression.is_none()),
            integrity,
        })
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

/// The same inputs, of which the compressed files get a head start from the workers of any `pool`.
pub fn in_turn<'a>(
    inputs: impl IntoIterator<Item = Input<'a>>,
    pool: Option<&Pool>,
) -> impl Iterator<Item = Input<'a>> {
    // One decoder keeps a second worker busy.
    let pool = pool.filter(|pool| pool.workers() > 2);
    let mut inputs = inputs.into_iter();
    let next = move || {
        let mut some: Vec<_> = inputs.by_ref().take(pool.map_or(1, Pool::workers)).collect();
        if let Some(pool) = pool.filter(|_| some.len() > 1) {
            let start = |input: &mut Input<'_>| {
                if let Origin::Path(path, started) = &mut input.origin {
                    *started = HeadStart::take(path);
                }
            };
            pool.install(|| some.par_iter_mut().with_max_len(1).for_each(start));
        }
        (!some.is_empty()).then_some(some)
    };
    std::iter::from_fn(next).flatten()
}

pub struct Opened<'a> {
    /// All the content, decompressed.
    pub stream: Stream<'a>,
    /// A copy of its first bytes.
    pub start: Vec<u8>,
    pub compression: Option<Compression>,
    /// If it is a regular file, which can be opened again.
    pub path: Option<PathBuf>,
    pub(super) plain: Option<Plain<'a>>,
    pub integrity: Integrity,
}

impl Opened<'_> {
    /// For a format that is read from its end. A stream goes to a file with no name.
    pub(crate) fn into_file(self) -> Result<File> {
        if let Some(Plain { mut file, .. }) = self.plain {
            file.rewind()?;
            return Ok(file);
        }
        spool::copy(self.stream)
    }
}

fn peek(mut stream: Stream<'_>) -> Result<(Vec<u8>, Stream<'_>)> {
    let mut start = Vec::new();
    stream.by_ref().take(512).read_to_end(&mut start).map_err(read_error)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

struct Observed<'a> {
    stream: Stream<'a>,
    observer: &'a dyn Observer,
}

impl Read for Observed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).inspect(|&len| self.observer.advanced(len as u64))
    }
}
