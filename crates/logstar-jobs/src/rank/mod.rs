//! The order of a column's cells: as numbers, as times, or else by their bytes.

mod calendar;

use std::cmp::Ordering;

use arrow_cast::parse::string_to_datetime;
use logstar::graph::Ids;
use logstar_read::detect::Column;
use logstar_read::message::{Error, Flag, Message, Result, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::text::{self, Notation};

use self::calendar::Calendar;
use crate::engine::cell_rules::CellRules;

#[derive(Clone, Copy, PartialEq, Eq)]
enum RankKind {
    Numbers,
    /// Numbers with this sign of a currency.
    Money(char),
    /// In ISO 8601.
    Times,
    Days(Calendar),
    Text,
}

impl RankKind {
    /// But for text.
    fn all() -> impl Iterator<Item = Self> {
        let money = ['$', '£', '¥', '₹', '€'].map(Self::Money);
        [Self::Numbers, Self::Times].into_iter().chain(money).chain(Calendar::all().map(Self::Days))
    }

    /// That which one cell shows by itself. A date that fits two calendars shows neither.
    fn of(cell: &[u8]) -> Self {
        let mut fitting = Self::all().filter(|kind| kind.fits(cell));
        match (fitting.next(), fitting.next()) {
            (None, _) | (Some(Self::Days(_)), Some(Self::Days(_))) => Self::Text,
            (Some(kind), _) => kind,
        }
    }

    fn fits(self, cell: &[u8]) -> bool {
        match self {
            Self::Numbers => text::is_number(cell) || text::is_truth(cell),
            Self::Money(sign) => amount(cell, sign).is_some_and(|it| text::is_number(&it)),
            Self::Times => time(cell).is_some(),
            Self::Days(calendar) => calendar.read(cell).is_some(),
            Self::Text => true,
        }
    }
}

/// The number in `-$1,200` or `1.200,50 €`. Only the euro is written with a decimal comma.
fn amount(cell: &[u8], sign: char) -> Option<Vec<u8>> {
    let (before, after) = str::from_utf8(cell).ok()?.split_once(sign)?;
    let is_at_an_end = ["", "-"].contains(&before) || after.is_empty();
    let number = [before.trim(), after.trim()].concat();
    is_at_an_end.then(|| {
        if sign == '€' || after.is_empty() { number } else { number.replace(',', "") }.into()
    })
}

/// A cell that has a value. Those of one column are of one variant.
#[derive(PartialEq, PartialOrd)]
pub(crate) enum Rank<T> {
    /// The nearest float, and for an integer what that is short of it.
    Number(f64, i64),
    Text(T),
}

impl Rank<&[u8]> {
    pub(crate) fn kept(&self) -> Rank<Box<[u8]>> {
        match *self {
            Self::Number(near, rest) => Rank::Number(near, rest),
            Self::Text(text) => Rank::Text(text.into()),
        }
    }

    /// Bytes that sort as the ranks do.
    pub(crate) fn sort_key(&self) -> Vec<u8> {
        match *self {
            Self::Number(near, rest) => {
                // Adding zero leaves one zero. Then a float's bits are in order, but for the negative.
                let bits = (near + 0.0).to_bits() as i64;
                let near = if bits < 0 { !bits } else { bits ^ i64::MIN };
                [near.to_be_bytes(), (rest ^ i64::MIN).to_be_bytes()].concat()
            }
            Self::Text(text) => text.into(),
        }
    }

    pub(crate) fn against(&self, kept: &Rank<Box<[u8]>>) -> Option<Ordering> {
        self.partial_cmp(&match kept {
            &Rank::Number(near, rest) => Self::Number(near, rest),
            Rank::Text(text) => Rank::Text(&text[..]),
        })
    }
}

/// Ranks the cells of one column. Its first rows say what they are, or else its first value.
pub(crate) struct Ranker {
    /// That which names the column.
    flag: Flag,
    kind: Option<RankKind>,
    /// Text must sort beside this cell as a reader would have it. It is the first value, or empty until then.
    /// None if any order of bytes will do.
    model: Option<Box<[u8]>>,
    notation: Notation,
    /// A flag names the decimal mark.
    knows_mark: bool,
}

impl Ranker {
    /// Fails if bytes may be the wrong order.
    pub(crate) fn new(
        flag: Flag,
        column: &Column,
        reading: &CellRules,
        options: &Options,
    ) -> Result<Self> {
        let is_missing =
            |cell: &[u8]| reading.id(cell, false, |_, _| {}).is_ok_and(|it| it.is_empty());
        let present = column.cells.iter().map(String::as_bytes).filter(|cell| !is_missing(cell));
        let cells = present.clone().filter(|cell| !text::is_missing(cell));
        // The kind of most, so that it is an odd cell that is blamed.
        let fitting = |kind: RankKind| cells.clone().filter(|cell| kind.fits(cell)).count();
        let counts = Vec::from_iter(RankKind::all().map(|kind| (fitting(kind), kind)));
        let most =
            counts.iter().map(|it| it.0).max().filter(|most| 2 * most >= cells.clone().count());
        let mut best = counts.iter().filter(|it| Some(it.0) == most).map(|it| it.1);
        let is_sure = most == Some(cells.clone().count());
        let kind = best.next().filter(|_| is_sure || !options.verbatim).unwrap_or(RankKind::Text);
        if let (RankKind::Days(_), Some(RankKind::Days(_)), Some(cell)) =
            (kind, best.next(), cells.clone().next())
        {
            let fact =
                format!(": dates like {} could have the day or the month first", excerpt(cell));
            return Err(Message::new(phrase![flag, fact])
                .advise("write them as 2026-12-24")
                .into());
        }
        let first = cells.clone().next();
        let mut ranker = Self {
            flag,
            kind: first.map(|_| kind),
            model: (!options.verbatim).then(|| first.unwrap_or_default().into()),
            knows_mark: options.decimal.is_some(),
            notation: column.notation.under(options),
        };
        if ranker.kind == Some(RankKind::Text) {
            present.into_iter().try_for_each(|cell| ranker.rank(cell).map(drop))?;
        }
        Ok(ranker)
    }

    /// Tells apart the kinds, and the lengths of codes, that a first value can set.
    pub(crate) fn kind_number(&self) -> usize {
        let is_code = |model: &&[u8]| model.iter().any(u8::is_ascii_digit);
        let code =
            self.model.as_deref().filter(is_code).filter(|_| self.kind == Some(RankKind::Text));
        RankKind::all().take_while(|&it| Some(it) != self.kind).count()
            + 256 * code.map_or(0, <[u8]>::len).min(1 << 16)
    }

    /// `cell` is not empty. Among numbers or times, a word like `NA` has no rank.
    pub(crate) fn rank<'a>(&mut self, cell: &'a [u8]) -> Result<Option<Rank<&'a [u8]>>> {
        if self.kind != Some(RankKind::Text) && text::is_missing(cell) {
            return Ok(None);
        }
        let (rank, what) = match *self.kind.get_or_insert_with(|| RankKind::of(cell)) {
            RankKind::Text => return self.text(cell).map(Some),
            RankKind::Times => (time(cell), "time"),
            RankKind::Days(calendar) => {
                (calendar.read(cell).map(|it| instant(it.and_utc())), "date")
            }
            RankKind::Money(sign) => match amount(cell, sign) {
                Some(number)
                    if sign == '€'
                        && !self.knows_mark
                        && number.iter().nth_back(3) == Some(&b'.') =>
                {
                    let fact = format!(": the point in {} may group thousands", excerpt(cell));
                    let advice = phrase![
                        "pass ",
                        Flag::DECIMAL.text("comma"),
                        " if it does, or else ",
                        Flag::DECIMAL.text("point")
                    ];
                    return Err(Message::new(phrase![self.flag, fact]).advise(advice).into());
                }
                Some(number) if text::is_number(&number) => {
                    (Some(Rank::Number(self.notation.weight(&number)?, 0)), "")
                }
                _ => (None, "such amount"),
            },
            RankKind::Numbers => (self.number(cell), "number"),
        };
        rank.map(Some).ok_or_else(|| {
            if let Err(unclear) = self.notation.weight(cell)
                && what == "number"
                && text::is_number(cell)
            {
                return unclear;
            }
            let fact = format!("{} is no {what}, as most of the first cells are", excerpt(cell));
            Error::from(Message::new(phrase![self.flag, ": ", fact])).advise(phrase![
                "if it means none pass ",
                Flag::NULL.text(String::from_utf8_lossy(cell))
            ])
        })
    }

    /// For each of `values`, its place among the distinct ranks, best first, or `u32::MAX` if it has no rank.
    pub(crate) fn priorities(mut self, values: &Ids, better: Ordering) -> Result<Vec<u32>> {
        let mut ranked = Vec::new();
        for (value, number) in values.iter().zip(0usize..) {
            let rank = if value.is_empty() { None } else { self.rank(value)? };
            ranked.extend(rank.map(|rank| (rank, number)));
        }
        ranked.sort_unstable_by(|a, b| {
            let order = a.0.partial_cmp(&b.0).expect("no rank is NaN");
            if better == Ordering::Less { order } else { order.reverse() }
        });
        let mut priorities = vec![u32::MAX; values.len()];
        for (ties, priority) in ranked.chunk_by(|a, b| a.0 == b.0).zip(0..) {
            ties.iter().for_each(|&(_, number)| priorities[number] = priority);
        }
        Ok(priorities)
    }

    fn text<'a>(&mut self, cell: &'a [u8]) -> Result<Rank<&'a [u8]>> {
        if let Some(model) = self.model.as_mut().filter(|model| model.is_empty()) {
            *model = cell.into();
        }
        let is_odd = |model| text::is_missing(cell) || !is_in_order_beside(cell, model);
        if !self.model.as_deref().is_some_and(is_odd) {
            return Ok(Rank::Text(cell));
        }
        let fact = format!(": cells like {} would be compared as text", excerpt(cell));
        let advice = phrase![
            "write numbers bare and dates as 2026-12-24, and name what is no value with ",
            Flag::NULL
        ];
        Err(Message::new(phrase![self.flag, fact]).advise(advice).or_verbatim().into())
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
    string_to_datetime(&chrono::Utc, text.strip_suffix(" UTC").unwrap_or(text)).ok().map(instant)
}

fn instant(time: chrono::DateTime<chrono::Utc>) -> Rank<&'static [u8]> {
    Rank::Number(time.timestamp() as f64, time.timestamp_subsec_nanos().into())
}
