//! A matrix in Matrix Market: a banner, comments, a line of sizes, and the entries.
//!
//! An array lists its columns in turn. Under a symmetry it has only their lower parts,
//! and each entry off the diagonal, in either format, stands for its mirror image too.

use super::digits::Digits;
use super::numbers::{MatrixEntries, MatrixEntry, oversized};
use super::shape::check_room;
use super::stored::StoredMatrix;
use crate::format::market::{Banner, EntryType, Symmetry};
use crate::message::{Error, Report, Result, count, excerpt};
use crate::source::Text;
use crate::text::{self, Notation, whole_number};

/// The entry that these words spell.
fn entry(field: EntryType, words: &[&[u8]]) -> Result<MatrixEntry> {
    let cell = |word| MatrixEntry::parse(word, Notation::POINT);
    let real = |word| match cell(word)? {
        MatrixEntry::Complex(_) => {
            Err(Error::invalid(format_args!("{} is not a real number", excerpt(word))))
        }
        cell => Ok(cell.parts()[0]),
    };
    match field {
        EntryType::Pattern => Ok(MatrixEntry::Integer(1)),
        EntryType::Real => real(words[0]).map(MatrixEntry::Real),
        EntryType::Complex => Ok(MatrixEntry::Complex([real(words[0])?, real(words[1])?])),
        EntryType::Integer => match cell(words[0])? {
            MatrixEntry::Oversized(_) => Err(oversized()),
            // Such as `3.0`.
            MatrixEntry::Real(value) if value.fract() == 0.0 && value.abs() < 1e15 => {
                Ok(MatrixEntry::Integer(value as i128))
            }
            MatrixEntry::Real(_) | MatrixEntry::Complex(_) => Err(Error::invalid(format_args!(
                "the banner says integer, but {} is not one",
                excerpt(words[0])
            ))),
            integer => Ok(integer),
        },
    }
}

struct MarketEntries {
    banner: Banner,
    shape: [usize; 2],
    /// How many the sizes call for, and on which line those are.
    declared: (u128, u64),
    seen: u128,
    /// Where the next entry of an array goes.
    next: [usize; 2],
    /// Those of `numbers`, unless they fill a general array.
    places: Vec<[usize; 2]>,
    numbers: MatrixEntries,
    digits: Digits,
}

impl MarketEntries {
    fn new(banner: Banner, words: &[&[u8]], line: u64) -> Result<Self> {
        let wanted = banner.indices() + usize::from(!banner.is_array);
        let sizes: Option<Vec<_>> = words.iter().map(|word| whole_number(word)).collect();
        let Some(sizes) = sizes.filter(|sizes| sizes.len() == wanted) else {
            return Err(Error::invalid(format_args!(
                "the line of sizes must be {}",
                count(wanted, "whole number")
            )));
        };
        let shape = check_room([sizes[0], if banner.is_vector { 1 } else { sizes[1] }])?;
        let [rows, columns] = shape.map(|len| len as u128);
        let declared = match banner.symmetry {
            Symmetry::Symmetric | Symmetry::Skew | Symmetry::Hermitian if rows != columns => {
                return Err(Error::invalid("a matrix with a symmetry must be square"));
            }
            _ if !banner.is_array => sizes[wanted - 1].into(),
            Symmetry::General => rows * columns,
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
            _ => rows * (rows + 1) / 2,
        };
        let numbers = match banner.field {
            EntryType::Integer | EntryType::Pattern => MatrixEntries::Integers(Vec::new()),
            EntryType::Real => MatrixEntries::Reals(Vec::new()),
            EntryType::Complex => MatrixEntries::Complex(Vec::new()),
        };
        let next = [usize::from(banner.symmetry == Symmetry::Skew), 0];
        Ok(Self {
            banner,
            shape,
            declared: (declared, line),
            seen: 0,
            next,
            places: Vec::new(),
            numbers,
            digits: Digits::NONE,
        })
    }

    fn add_line(&mut self, words: &[&[u8]]) -> Result<()> {
        let (banner, values) = (self.banner, self.banner.values());
        if banner.is_array && words.len().is_multiple_of(values) {
            return words.chunks(values).try_for_each(|words| {
                let place @ [row, column] = self.next;
                let top = column + 1 + usize::from(banner.symmetry == Symmetry::Skew);
                self.next =
                    if row + 1 < self.shape[0] { [row + 1, column] } else { [top, column + 1] };
                self.add(place, words)
            });
        }
        let indices = if banner.is_array { 0 } else { banner.indices() };
        if words.len() != indices + values {
            return Err(Error::invalid(format_args!(
                "an entry here is {}",
                count(indices + values, "number")
            )));
        }
        let mut place = [0; 2];
        for ((index, word), len) in place.iter_mut().zip(&words[..indices]).zip(self.shape) {
            *index = whole_number(word)
                .filter(|index| (1..=len as u64).contains(index))
                .ok_or_else(|| {
                    Error::invalid(format_args!(
                        "the index {} is not from 1 to {len}",
                        excerpt(word)
                    ))
                })? as usize
                - 1;
        }
        self.add(place, &words[indices..])
    }

    fn add(&mut self, [row, column]: [usize; 2], words: &[&[u8]]) -> Result<()> {
        let value = entry(self.banner.field, words)?;
        if let MatrixEntry::Real(_) | MatrixEntry::Complex(_) = value {
            let parts = words.iter().zip(value.parts());
            parts.for_each(|(word, part)| self.digits.see(word, &[part], b'.'));
        }
        if self.seen == self.declared.0 {
            let (declared, line) = self.declared;
            return Err(Error::invalid(format_args!(
                "there are more entries than the {declared} that line {line} declares"
            )));
        }
        self.seen += 1;
        let mirrored = match (self.banner.symmetry, value) {
            (Symmetry::General, _) if self.banner.is_array => return self.numbers.push(value),
            (Symmetry::General, _) => None,
            (Symmetry::Skew, _) if row == column && value.parts() != [0.0; 2] => {
                return Err(Error::invalid(
                    "a skew-symmetric matrix has only zeros on its diagonal",
                ));
            }
            _ if row == column => None,
            (Symmetry::Skew, MatrixEntry::Integer(value)) => Some(MatrixEntry::Integer(-value)),
            (Symmetry::Skew, MatrixEntry::Real(value)) => Some(MatrixEntry::Real(-value)),
            (Symmetry::Skew, _) => Some(MatrixEntry::Complex(value.parts().map(|part| -part))),
            (Symmetry::Hermitian, MatrixEntry::Complex([real, imaginary])) => {
                Some(MatrixEntry::Complex([real, -imaginary]))
            }
            _ => Some(value),
        };
        for (place, value) in
            [([row, column], value)].into_iter().chain(mirrored.map(|value| ([column, row], value)))
        {
            self.numbers.push(value)?;
            self.places.push(place);
        }
        Ok(())
    }

    fn finish(self) -> Result<StoredMatrix> {
        let Self {
            banner, shape, declared: (declared, line), seen, places, numbers, digits, ..
        } = self;
        if seen < declared {
            let cause = format!(
                "this line calls for {declared} entries, but the file has {seen}: it is cut off or wrong"
            );
            Err(Error::invalid(cause).at_line(line))
        } else if banner.is_array && banner.symmetry == Symmetry::General {
            Ok(StoredMatrix::Dense { numbers, shape, by_columns: true, digits })
        } else {
            Ok(StoredMatrix::Sparse { matrix: numbers.sparse(shape, places)?, digits })
        }
    }
}

pub(super) fn read(text: &mut Text<'_>, report: &mut Report) -> Result<StoredMatrix> {
    report.say("Matrix Market");
    let (mut banner, mut entries) = (None, None::<MarketEntries>);
    let is_known =
        |it: &Banner| !(it.has_unknown_word || it.is_array && it.field == EntryType::Pattern);
    text.each_chunk(|chunk| {
        let mut words = Vec::new();
        for (number, line) in (1..).zip(text::lines(chunk.text)) {
            words.clear();
            words.extend(line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()));
            let added = match (banner, &mut entries, words.first()) {
                (.., None) | (Some(_), _, Some([b'%' | b'#', ..])) => Ok(()),
                (None, ..) => Banner::parse(line)
                    .filter(is_known)
                    .map(|parsed| banner = Some(parsed))
                    .ok_or_else(|| {
                        let shown = excerpt(line.trim_ascii());
                        Error::invalid(format_args!(
                            "{shown} is not like \"%%MatrixMarket matrix array real general\""
                        ))
                    }),
                (Some(banner), None, _) => {
                    MarketEntries::new(banner, &words, chunk.lines_above + number)
                        .map(|new| entries = Some(new))
                }
                (_, Some(entries), _) => entries.add_line(&words),
            };
            added.map_err(|error| error.at_line(number))?;
        }
        Ok(())
    })?;
    let entries =
        entries.ok_or_else(|| Error::invalid("the file ends before its line of sizes"))?;
    let [rows, columns] = entries.shape;
    report.say(format!("{rows} x {columns} {}; {} stored", entries.numbers.kind(), entries.seen));
    entries.finish()
}
