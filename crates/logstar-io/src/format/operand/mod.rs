//! The matrices of a product: `.npy`, Matrix Market, and tables of numbers.

mod digits;
mod market;
mod npy;
mod numbers;
mod shape;
mod stored;
mod table;

pub(crate) use self::digits::Digits;
use self::npy::Npy;
pub(crate) use self::shape::Vector;
pub(crate) use self::stored::Stored;
use super::{columnar, numbered};
use crate::layout::{self, Foreign};
use crate::message::{Error, Observer, Report, Result};
use crate::options::{Format, ReadOptions};
use crate::source::{CHUNK_SIZE, Input, Opened, Text};

pub(crate) fn read_matrix<'a>(
    input: Input<'a>,
    options: &ReadOptions,
    observer: &'a dyn Observer,
    report: &mut Report,
) -> Result<Stored> {
    let opened = input.open(observer)?;
    let integrity = opened.integrity.clone();
    integrity.confirm(read_opened(opened, options, report))
}

fn read_opened(opened: Opened<'_>, options: &ReadOptions, report: &mut Report) -> Result<Stored> {
    let refuse = |kind: &str| {
        Error::invalid(format_args!(
            "this is {kind}; a matrix is a .npy file, Matrix Market or a table of numbers"
        ))
    };

    if opened.start.starts_with(npy::MAGIC) {
        return Npy::read(opened, report).map(Stored::Npy);
    } else if columnar::is_parquet(&opened.start) || options.format == Some(Format::Parquet) {
        return Err(refuse("Parquet"));
    } else if options.format == Some(Format::Dimacs) {
        return Err(refuse("DIMACS"));
    }
    let foreign = |Foreign { kind, .. }| refuse(kind);
    layout::refuse_binary(&opened.start).map_err(foreign)?;
    let check = |top: &[u8]| match options.format {
        None => layout::refuse_text(top).map_err(foreign),
        Some(_) => Ok(()),
    };
    let mut text = Text::open(opened, options, CHUNK_SIZE, check)?;
    text.require_short_rows()?;
    let is_market = options
        .format
        .map_or(numbered::has_banner(text.head()), |format| format == Format::MatrixMarket);
    let stored = if is_market {
        market::read(&mut text, report)
    } else {
        table::read(&mut text, options, report)
    };
    text.report_encoding(report);
    stored
}
