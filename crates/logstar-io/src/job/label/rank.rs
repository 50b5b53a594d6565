//! The order of a column's cells: as numbers, as times, or else by their bytes.

use std::cmp::Ordering;

use arrow_cast::parse::string_to_datetime;

use crate::format::Cells;
use crate::layout::Column;
use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::ReadOptions;
use crate::text::{self, Notation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Numbers,
    Times,
    Text,
}

/// A cell that has a value. Those of one column are of one variant.
#[derive(PartialEq, PartialOrd)]
pub(super) enum Rank<T> {
    /// The nearest float, and for an integer what that is short of it.
    Number(f64, i64),
    Text(T),
}

impl Rank<&[u8]> {
    pub(super) fn kept(&self) -> Rank<Box<[u8]>> {
        match *self {
            Self::Number(near, rest) => Rank::Number(near, rest),
            Self::Text(text) => Rank::Text(text.into()),
        }
    }

    pub(super) fn against(&self, kept: &Rank<Box<[u8]>>) -> Option<Ordering> {
        self.partial_cmp(&match kept {
            &Rank::Number(near, rest) => Self::Number(near, rest),
            Rank::Text(text) => Rank::Text(&text[..]),
        })
    }
}

/// Ranks the cells of one column. Its first rows say what they are, or else its first value.
pub(super) struct Ranker {
    kind: Option<Kind>,
    notation: Notation,
}

impl Ranker {
    /// Fails if bytes may be the wrong order.
    pub(super) fn new(column: &Column, reading: &Cells, options: &ReadOptions) -> Result<Self> {
        let is_missing =
            |cell: &[u8]| reading.id(cell, false, |_, _| {}).is_ok_and(|it| it.is_empty());
        let present = column.cells.iter().map(String::as_bytes).filter(|cell| !is_missing(cell));
        let cells = present.clone().filter(|cell| !text::is_missing(cell));
        let all = |kind| cells.clone().all(|cell| Self::kind_of(cell) == kind);
        let kind =
            [Kind::Numbers, Kind::Times].into_iter().find(|&kind| all(kind)).unwrap_or(Kind::Text);
        let first = cells.clone().next().filter(|_| kind == Kind::Text);
        let is_odd = |cell: &&[u8]| {
            first.is_some_and(|first| text::is_missing(cell) || !is_in_order_beside(cell, first))
        };
        if let Some(cell) = present.clone().find(is_odd).filter(|_| !options.verbatim) {
            let fact = format!("cells like {} would be compared as text", excerpt(cell));
            let advice = phrase![
                "write numbers bare and dates as 2026-12-24, and name what is no value with ",
                Flag::NULL
            ];
            return Err(Message::new(phrase![Flag::KEEP, ": ", fact])
                .advise(advice)
                .or_verbatim()
                .into());
        }
        Ok(Self {
            kind: cells.clone().next().map(|_| kind),
            notation: column.notation.under(options),
        })
    }

    fn kind_of(cell: &[u8]) -> Kind {
        match time(cell) {
            Some(_) => Kind::Times,
            None if text::is_number(cell) || text::is_truth(cell) => Kind::Numbers,
            None => Kind::Text,
        }
    }

    /// `cell` is not empty. Among numbers or times, a word like `NA` has no rank.
    pub(super) fn rank<'a>(&mut self, cell: &'a [u8]) -> Result<Option<Rank<&'a [u8]>>> {
        if self.kind != Some(Kind::Text) && text::is_missing(cell) {
            return Ok(None);
        }
        let (rank, what) = match *self.kind.get_or_insert_with(|| Self::kind_of(cell)) {
            Kind::Text => return Ok(Some(Rank::Text(cell))),
            Kind::Times => (time(cell), "time"),
            Kind::Numbers => (self.number(cell), "number"),
        };
        rank.map(Some).ok_or_else(|| {
            if let Err(unclear) = self.notation.weight(cell)
                && what == "number"
                && text::is_number(cell)
            {
                return unclear;
            }
            let fact = format!("{} is no {what}, as the first cells are", excerpt(cell));
            Error::from(Message::new(phrase![Flag::KEEP, ": ", fact])).advise(phrase![
                "if it means none pass ",
                Flag::NULL.text(String::from_utf8_lossy(cell))
            ])
        })
    }

    fn number(&self, cell: &[u8]) -> Option<Rank<&'static [u8]>> {
        let near = self.notation.weight(cell).ok()?;
        let exact = || str::from_utf8(cell).ok()?.parse::<i128>().ok();
        let rest = if near.abs() < 2f64.powi(53) { None } else { exact() };
        Some(Rank::Number(
            near,
            rest.map_or(0, |exact| {
                (exact - near as i128).clamp(i64::MIN.into(), i64::MAX.into()) as i64
            }),
        ))
    }
}

/// Whether bytes give two cells the order that a reader would: they have no digits, or are codes
/// like `A07` and `A12`.
fn is_in_order_beside(cell: &[u8], other: &[u8]) -> bool {
    let stem = |cell: &[u8]| cell.iter().position(u8::is_ascii_digit);
    stem(cell).is_none_or(|end| {
        let is_code = end > 0 && cell[end..].iter().all(u8::is_ascii_digit);
        is_code
            && cell.len() == other.len()
            && stem(other) == Some(end)
            && cell[..end] == other[..end]
    })
}

/// A date, or a date and a time, as in ISO 8601. Without an offset it is in UTC.
fn time(cell: &[u8]) -> Option<Rank<&'static [u8]>> {
    let text = str::from_utf8(cell).ok().filter(|_| cell.get(4) == Some(&b'-'))?;
    let utc: arrow_array::timezone::Tz = "+00:00".parse().ok()?;
    let time = string_to_datetime(&utc, text).ok()?;
    Some(Rank::Number(time.timestamp() as f64, time.timestamp_subsec_nanos().into()))
}
