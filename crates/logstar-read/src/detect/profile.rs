//! [`Profile`]: what the name and the first cells of a column show that it holds.

use std::collections::BTreeSet;

use super::column::Column;
use super::names::Name;
use super::vocabulary::Meaning;
use crate::text::{is_date, is_missing, is_number, is_truth};

/// With fewer rows, that a column has few values says nothing.
const ENOUGH_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CellType {
    Empty,
    /// Numbers with fractions, or under a name like `count`.
    Score,
    Flag,
    Date,
    /// Under a name like `note`.
    Remark,
    /// Of another type that no ID has.
    Opaque,
    Integer,
    Text,
}

pub(super) struct Profile<'a> {
    pub(super) cell_type: CellType,
    pub(super) name: Name,
    /// The cells that are not missing, in order.
    cells: Vec<&'a str>,
    values: BTreeSet<&'a str>,
    /// Theirs, if all are numbers.
    numbers: Vec<f64>,
}

/// The sorts of character in a cell: a bit for digits, small letters, capitals, and each sign.
pub(super) fn makeup(cell: &str) -> u128 {
    let sort = |c: char| match c {
        '0'..='9' => b'0',
        _ if c.is_uppercase() => b'A',
        _ if c.is_alphabetic() || !c.is_ascii() => b'a',
        _ => c as u8,
    };
    cell.chars().take(200).fold(0, |sorts, c| sorts | 1 << sort(c))
}

impl<'a> Profile<'a> {
    pub(super) fn of(column: &'a Column) -> Self {
        let cells = column.cells.iter().map(String::as_str);
        let cells = Vec::from_iter(cells.filter(|cell| !is_missing(cell.as_bytes())));
        let number = |cell: &&str| {
            is_number(cell.as_bytes())
                .then(|| column.notation.weight(cell.as_bytes()).unwrap_or(0.5))
        };
        let numbers = cells.iter().map(number).collect::<Option<_>>().unwrap_or_default();
        let (name, values) = (Name::new(column.title()), cells.iter().copied().collect());
        let profile = Self { cell_type: CellType::Opaque, name, cells, values, numbers };
        if column.is_opaque { profile } else { Self { cell_type: profile.judge(), ..profile } }
    }

    fn judge(&self) -> CellType {
        let all = |test: fn(&[u8]) -> bool| self.values.iter().all(|value| test(value.as_bytes()));
        let is_answer = |cell: &[u8]| {
            is_truth(cell)
                || [&b"yes"[..], b"no"].iter().any(|word| cell.eq_ignore_ascii_case(word))
        };
        let is_named = |meaning| self.name.is(meaning) && !self.name.is_id();
        if self.cells.is_empty() {
            CellType::Empty
        } else if all(is_answer) || self.name.is_verdict() && self.is_zero_or_one() {
            CellType::Flag
        } else if all(is_date) || is_named(Meaning::Time) {
            CellType::Date
        } else if self.numbers.is_empty() {
            if is_named(Meaning::Remark) { CellType::Remark } else { CellType::Text }
        } else if self.has_fractions() || self.name.is_quantity() {
            CellType::Score
        } else {
            CellType::Integer
        }
    }

    pub(super) fn may_be_ids(&self) -> bool {
        matches!(self.cell_type, CellType::Integer | CellType::Text)
    }

    /// Whether it could hold IDs, but is more likely a constant, bits, row numbers or times.
    pub(super) fn is_unlikely(&self) -> bool {
        let counts =
            self.numbers.len() > 2 && self.numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        let is_named = (self.name.is_id() || self.name.is_heading()) && !self.name.counts_rows();
        self.is_constant() || !is_named && (counts || self.is_zero_or_one() || self.may_be_times())
    }

    pub(super) fn has_fractions(&self) -> bool {
        self.numbers.iter().any(|n| n.fract().abs() > 0.0)
    }

    /// The least and the greatest, if all are numbers.
    pub(super) fn range(&self) -> Option<[f64; 2]> {
        let ranges = self.numbers.iter().map(|&n| [n, n]);
        ranges.reduce(|[least, most], [n, _]| [least.min(n), most.max(n)])
    }

    pub(super) fn is_zero_or_one(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.iter().all(|&n| n == 0.0 || n == 1.0)
    }

    /// How many values it has.
    pub(super) fn variety(&self) -> usize {
        self.values.len()
    }

    pub(super) fn is_unique(&self) -> bool {
        self.values.len() == self.cells.len()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.values.len() == 1 && self.cells.len() > 1
    }

    /// Whether it has a few values, over and over.
    pub(super) fn is_category(&self) -> bool {
        self.is_constant()
            || self.cells.len() >= ENOUGH_ROWS
                && self.values.len() <= (self.cells.len() / 4).min(12)
    }

    /// Whether its integers could all be years, days like 20260131, or Unix times.
    pub(super) fn may_be_times(&self) -> bool {
        let spans = [1900.0..2100.0, 19e6..21e6, 6e8..22e8, 6e11..22e11, 6e14..22e14, 6e17..22e17];
        let spans = &spans[if self.cells.len() < ENOUGH_ROWS { 2 } else { 0 }..];
        self.cell_type == CellType::Integer
            && spans.iter().any(|span| self.numbers.iter().all(|n| span.contains(n)))
    }

    /// How many values are in both.
    pub(super) fn common(&self, other: &Self) -> usize {
        self.values.intersection(&other.values).count()
    }

    /// Whether two columns could be samples of the same IDs: integers over one range, or text with
    /// the same sorts of character.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self.range(), other.range()) {
            (Some([least, most]), Some([lowest, highest])) => {
                let leeway = most.max(highest) * (0.05 + 8.0 / self.cells.len() as f64);
                // The top of a sorted list has only its smallest IDs at one end.
                let is_top = self.numbers.is_sorted() || other.numbers.is_sorted();
                (least - lowest).abs() <= leeway && ((most - highest).abs() <= leeway || is_top)
            }
            (None, None) => {
                let makeups = BTreeSet::from_iter(self.cells.iter().map(|cell| makeup(cell)));
                let alike = other.cells.iter().filter(|cell| makeups.contains(&makeup(cell)));
                2 * alike.count() >= other.cells.len()
            }
            _ => false,
        }
    }

    /// A few words on what it holds.
    pub(super) fn describe(&self) -> &'static str {
        match self.cell_type {
            CellType::Empty => "nothing, in the first rows",
            CellType::Score => "scores",
            CellType::Flag => "yes or no",
            CellType::Date => "dates",
            CellType::Remark => "remarks",
            CellType::Opaque => "a type that no ID has",
            _ if self.is_constant() => "one value",
            _ if self.is_category() => "a few values",
            CellType::Integer => "whole numbers",
            CellType::Text => "text",
        }
    }
}
