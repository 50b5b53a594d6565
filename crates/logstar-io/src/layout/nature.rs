//! What the first cells of a column look like, and whether two columns look like the ends of links.

use std::collections::{BTreeMap, BTreeSet};

use super::column::Column;
use super::names;
use crate::text::{is_date, is_missing, is_number, is_truth};

/// With fewer rows, that a column has few values or many says nothing.
const ENOUGH_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nature {
    Empty,
    /// Numbers with fractions, or under a name like `score`.
    Score,
    Flag,
    Date,
    /// Of another type that no ID has.
    Opaque,
    Integer,
    Text,
}

/// How much two columns look like the two ends of links, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// One of them is a measure, such as a score or a date.
    Unfit,
    Unlike,
    /// They are alike as two categories or two times are.
    Faint,
    /// Made of the same sorts of character, or numbers of one size.
    Alike,
    /// With one prefix, or of one length, as made-up IDs are.
    Twins,
    /// Some IDs are in both.
    Sharing,
}

pub(super) struct Profile<'a> {
    pub(super) nature: Nature,
    pub(super) name: &'a str,
    /// The cells that are not missing, in order.
    cells: Vec<&'a str>,
    values: BTreeSet<&'a str>,
    /// Theirs, if all are numbers.
    numbers: Vec<f64>,
    largest: f64,
    /// How many cells have each set of sorts of character.
    makeups: BTreeMap<u128, usize>,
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
        let is_present = |cell: &&str| !is_missing(cell.as_bytes()) && *cell != "*";
        let cells: Vec<_> = column.cells.iter().map(String::as_str).filter(is_present).collect();
        let number = |cell: &&str| {
            is_number(cell.as_bytes())
                .then(|| column.notation.weight(cell.as_bytes()).unwrap_or(0.5))
        };
        let numbers: Vec<_> = cells.iter().map(number).collect::<Option<_>>().unwrap_or_default();
        let largest = numbers.iter().fold(0.0, |largest, n| n.abs().max(largest));
        let mut makeups = BTreeMap::new();
        cells.iter().for_each(|cell| *makeups.entry(makeup(cell)).or_default() += 1);
        let (name, values) = (column.title(), cells.iter().copied().collect());
        let profile =
            Self { nature: Nature::Opaque, name, cells, values, numbers, largest, makeups };
        if column.is_opaque { profile } else { Self { nature: profile.judge(), ..profile } }
    }

    fn judge(&self) -> Nature {
        let all = |test: fn(&[u8]) -> bool| self.values.iter().all(|value| test(value.as_bytes()));
        let is_answer = |cell: &[u8]| {
            is_truth(cell)
                || [&b"yes"[..], b"no"].iter().any(|word| cell.eq_ignore_ascii_case(word))
        };
        // The first two vertices of a sorted list are 0 and 1 too, and a letter can be an ID.
        let is_two_valued =
            self.values.len() == 2 && self.cells.len() >= 8 && !self.cells.is_sorted();
        let is_letter = |cell: &[u8]| matches!(cell, [letter] if b"tfynTFYN".contains(letter));
        if self.cells.is_empty() {
            Nature::Empty
        } else if all(is_answer) || is_two_valued && (all(is_letter) || self.is_zero_or_one()) {
            Nature::Flag
        } else if all(is_date) {
            Nature::Date
        } else if self.numbers.is_empty()
            && all(|cell| is_number(cell.strip_suffix(b"%").unwrap_or(cell)))
        {
            Nature::Score
        } else if self.numbers.is_empty() {
            Nature::Text
        } else if self.numbers.iter().any(|n| n.fract().abs() > 0.0) || names::is_measure(self.name)
        {
            Nature::Score
        } else {
            Nature::Integer
        }
    }

    pub(super) fn may_weigh(&self) -> bool {
        !self.numbers.is_empty()
            || !self.cells.is_empty() && self.cells.iter().all(|cell| is_truth(cell.as_bytes()))
    }

    /// Whether it is of a nature that IDs are not.
    pub(super) fn is_measure(&self) -> bool {
        !matches!(self.nature, Nature::Empty | Nature::Integer | Nature::Text)
    }

    /// Whether all are numbers from -1 to 1.
    pub(super) fn is_fraction(&self) -> bool {
        !self.numbers.is_empty() && self.largest <= 1.0
    }

    pub(super) fn is_zero_or_one(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.iter().all(|&n| n == 0.0 || n == 1.0)
    }

    pub(super) fn is_unique(&self) -> bool {
        self.values.len() == self.cells.len()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.values.len() == 1 && self.cells.len() > 1
    }

    /// Whether it is constant in more rows than a small star of links has.
    pub(super) fn is_fixed(&self) -> bool {
        self.is_constant() && self.cells.len() >= 8
    }

    pub(super) fn has_enough_rows(&self) -> bool {
        self.cells.len() >= ENOUGH_ROWS
    }

    /// Whether it has a few values, over and over.
    pub(super) fn is_category(&self) -> bool {
        self.is_constant()
            || self.has_enough_rows() && self.values.len() <= (self.cells.len() / 4).min(12)
    }

    /// Whether it may only tell the rows apart: it counts up by one, or is named like `row_id`.
    pub(super) fn is_row_label(&self) -> bool {
        let counts =
            self.numbers.len() > 2 && self.numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        counts || self.is_unique() && self.cells.len() > 1 && names::labels_rows(self.name)
    }

    /// Whether its integers could all be years, days like 20260131, or Unix times.
    pub(super) fn may_be_times(&self) -> bool {
        let spans = [1900.0..2100.0, 19e6..21e6, 6e8..22e8, 6e11..22e11, 6e14..22e14, 6e17..22e17];
        self.nature == Nature::Integer
            && spans.iter().any(|span| self.numbers.iter().all(|n| span.contains(n)))
    }

    fn is_prose(&self) -> bool {
        2 * self.cells.iter().filter(|cell| cell.split(' ').count() > 3).count() > self.cells.len()
    }

    pub(super) fn is_named_id(&self) -> bool {
        names::is_id_name(self.name)
    }

    /// Whether two columns of integers lie over one range, as two samples of the same IDs do.
    pub(super) fn spans_as(&self, other: &Self) -> bool {
        let least = |it: &Self| it.numbers.iter().copied().fold(f64::INFINITY, f64::min);
        let leeway = self.largest.max(other.largest) * (0.05 + 8.0 / self.cells.len() as f64);
        (least(self) - least(other)).abs() <= leeway
            && ((self.largest - other.largest).abs() <= leeway || self.numbers.is_sorted())
    }

    /// Whether it would be taken for IDs on its own.
    pub(super) fn looks_like_ids(&self) -> bool {
        let is_varied = !self.is_category() && !self.is_row_label();
        let is_long =
            self.largest >= 1e5 && !self.may_be_times() && !names::suggests_weight(self.name);
        match self.nature {
            Nature::Text => is_varied && !self.is_prose(),
            Nature::Integer => {
                is_varied && (is_long && !self.name.is_empty() || self.is_named_id())
            }
            _ => false,
        }
    }

    /// A few words on what it holds.
    pub(super) fn describe(&self) -> &'static str {
        match self.nature {
            Nature::Empty => "nothing, in the first rows",
            Nature::Score => "scores",
            Nature::Flag => "yes or no",
            Nature::Date => "dates",
            Nature::Opaque => "a type that no ID has",
            _ if self.is_constant() => "one value",
            Nature::Integer if self.is_row_label() => "row numbers",
            _ if self.is_category() => "a few values",
            Nature::Integer => "whole numbers",
            Nature::Text => "text",
        }
    }

    pub(super) fn shares_ids_with(&self, other: &Self) -> bool {
        let shared = self.values.intersection(&other.values).count();
        shared > 0 && 100 * shared >= self.values.len().min(other.values.len())
    }

    pub(super) fn likeness(&self, other: &Self) -> Likeness {
        let (either, both) = (
            |test: fn(&Self) -> bool| test(self) || test(other),
            |test: fn(&Self) -> bool| test(self) && test(other),
        );
        let shares = self.shares_ids_with(other);
        if both(|it| {
            it.nature == Nature::Score && it.largest > 100.0 && !names::is_measure(it.name)
        }) && shares
        {
            // IDs such as arXiv's have a point in them.
            return Likeness::Faint;
        } else if either(Self::is_measure) {
            return Likeness::Unfit;
        }
        let likeness = match (self.nature, other.nature) {
            (Nature::Empty, _) | (_, Nature::Empty) => Likeness::Unlike,
            _ if both(Self::is_row_label) && self.cells == other.cells => Likeness::Unlike,
            // Small numbers meet by chance, so only those of one size can be said to share.
            (Nature::Integer, Nature::Integer) if !self.is_as_large(other) => Likeness::Unlike,
            _ if shares => Likeness::Sharing,
            _ if !self.is_made_like(other) => Likeness::Unlike,
            _ if self.is_twin_of(other) => Likeness::Twins,
            _ if either(Self::is_category) => Likeness::Faint,
            _ => Likeness::Alike,
        };
        let is_hub = shares && both(|it| it.nature == Nature::Text);
        let is_faint = both(Self::is_category)
            || both(Self::may_be_times)
            || either(Self::is_prose) && !shares
            || either(Self::is_constant) && !is_hub;
        likeness.min(match either(Self::is_row_label) {
            _ if is_faint => Likeness::Faint,
            true if shares => Likeness::Alike,
            true => Likeness::Faint,
            false => Likeness::Sharing,
        })
    }

    /// The top of a sorted list has only its smallest IDs at one end, and few of them.
    fn is_as_large(&self, other: &Self) -> bool {
        let covers = |a: &Self, b: &Self| {
            let is_as_varied = !a.has_enough_rows() || 5 * a.values.len() >= 2 * b.values.len();
            a.has_enough_rows() && a.numbers.is_sorted()
                || 4.0 * a.largest.max(4.0) >= b.largest && is_as_varied
        };
        covers(self, other) && covers(other, self)
    }

    fn is_made_like(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|it| it.cells.len());
        let common = self.makeups.iter().map(|(makeup, count)| {
            (count * theirs).min(other.makeups.get(makeup).map_or(0, |count| count * own))
        });
        self.nature == Nature::Integer && other.nature == Nature::Integer
            || 2 * common.sum::<usize>() >= own * theirs
    }

    fn is_twin_of(&self, other: &Self) -> bool {
        let stem = |cell: &'a str| &cell[..cell.find(|c: char| c.is_ascii_digit()).unwrap_or(0)];
        let (first, mut all) = (self.cells[0], self.values.iter().chain(&other.values));
        let has_one_stem =
            !stem(first).is_empty() && all.clone().all(|cell| stem(cell) == stem(first));
        let is_long = first.len() >= 8 && self.nature == Nature::Text && self.cells.len() > 2;
        has_one_stem || is_long && all.all(|cell| cell.len() == first.len())
    }
}
