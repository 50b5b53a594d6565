//! The matrices of a product: `.npy`, Matrix Market, and tables of numbers.

mod digits;
mod market;
mod npy;
mod numbers;
mod shape;
mod stored;
mod table;

pub use self::digits::Digits;
use self::npy::Npy;
pub use self::shape::Vector;
pub use self::stored::StoredMatrix;
use super::columnar;
use super::market::Banner;
use crate::detect::{self, Foreign};
use crate::message::{Error, Observer, Report, Result};
use crate::options::{Format, Options};
use crate::source::{Input, Opened, Text};

pub fn read_matrix<'a>(
    input: Input<'a>,
    options: &Options,
    observer: &'a dyn Observer,
    report: &mut Report,
) -> Result<StoredMatrix> {
    let opened = input.open(observer)?;
    let integrity = opened.integrity.clone();
    integrity.confirm(read_opened(opened, options, report))
}

fn read_opened(opened: Opened<'_>, options: &Options, report: &mut Report) -> Result<StoredMatrix> {
    let refuse = |kind: &str| {
        Error::invalid(format_args!(
            "this is {kind}; a matrix is a .npy file, Matrix Market or a table of numbers"
        ))
    };

    if opened.start.starts_with(npy::MAGIC) {
        return Npy::read(opened, report).map(StoredMatrix::Npy);
    } else if columnar::is_parquet(&opened.start) || options.format == Some(Format::Parquet) {
        return Err(refuse("Parquet"));
    } else if options.format == Some(Format::Dimacs) {
        return Err(refuse("DIMACS"));
    }
    let foreign = |Foreign { kind, .. }| refuse(kind);
    detect::refuse_binary(&opened.start).map_err(foreign)?;
    let check = |top: &[u8]| match options.format {
        None => detect::refuse_text(top).map_err(foreign),
        Some(_) => Ok(()),
    };
    let mut text = Text::open(opened, options, options.chunk_size(), check)?;
    text.require_short_rows()?;
    let is_market = options
        .format
        .map_or(Banner::find(text.head()).is_some(), |format| format == Format::MatrixMarket);
    let stored = if is_market {
        market::read(&mut text, report)
    } else {
        table::read(&mut text, options, report)
    };
    report.qualify_kind(text.encoding());
    stored
}
