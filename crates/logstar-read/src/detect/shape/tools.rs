//! The shapes that a tool's layout fixes, so that nothing need be guessed.

use std::ops::RangeInclusive;

use super::sample::{Line, Sample};
use crate::detect::column::Column;
use crate::detect::known;
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::options::{Decimal, Delimiter, Options};
use crate::source::Head;
use crate::text::{self, dictionary, is_comment};

/// What a layout says of the fields of a row.
pub(super) enum Tool {
    /// As many as the first row has.
    Even,
    /// At least this many.
    Ragged(usize),
    /// Two, and a dictionary.
    Dictionaries,
}

impl Tool {
    pub(super) fn width(&self) -> Option<RangeInclusive<usize>> {
        match *self {
            Self::Even => None,
            Self::Ragged(width) => Some(width..=width),
            Self::Dictionaries => Some(3..=3),
        }
    }
}

pub(super) fn recognize<'a>(
    head: Head<'a>,
    options: &Options,
) -> Result<Option<(Sample<'a>, Tool)>> {
    match headerless(head, options)? {
        None => Ok(with_dictionaries(head, options)?.map(|sample| (sample, Tool::Dictionaries))),
        found => Ok(found),
    }
}

fn rows(head: Head<'_>) -> impl Iterator<Item = &[u8]> + Clone {
    text::lines(head.text)
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty() && !is_comment(line))
}

/// The rows of a known layout with no header, if the text has one.
fn headerless<'a>(head: Head<'a>, options: &Options) -> Result<Option<(Sample<'a>, Tool)>> {
    /// Those of the widest such layout.
    const MAX_WIDTH: usize = 12;
    let asked = options.format.filter(|&format| known::is_headerless(format));
    let Some(first) = rows(head).next() else { return Ok(None) };
    let delimiter = options.stated_delimiter().unwrap_or(Delimiter::TAB);
    if asked.is_none() && (options.header == Some(true) || !first.contains(&delimiter.bytes()[0])) {
        return Ok(None);
    }
    let sample = Sample::new(head, delimiter, !options.no_comments);
    let width = sample.rows.iter().map(|row| row.width).min().unwrap_or(0).min(MAX_WIDTH);
    let cells = |index| sample.rows.iter().map(|row| row.cell(index).to_owned()).collect();
    let columns: Vec<_> =
        (0..width).map(|index| Column { cells: cells(index), ..Column::default() }).collect();
    let found = known::headerless(&columns);
    match asked {
        Some(format) if found.as_ref().is_none_or(|found| found.format != format) => {
            let error =
                Error::invalid(format_args!("the first rows do not have the columns of {format}"));
            Err(error.advise(phrase![
                "leave out ",
                Flag::FORMAT,
                ", and name the ends with ",
                Flag::SOURCE,
                " and ",
                Flag::TARGET
            ]))
        }
        _ => Ok(found.map(|found| {
            (sample, if found.is_ragged { Tool::Ragged(found.names.len()) } else { Tool::Even })
        })),
    }
}

/// The rows of a networkx edge list, if each ends in a dictionary.
fn with_dictionaries<'a>(head: Head<'a>, options: &Options) -> Result<Option<Sample<'a>>> {
    let separator = |line: &[u8]| {
        let start = memchr::memmem::find(line, b"{'").or(line.strip_suffix(b"{}").map(<[u8]>::len));
        start.filter(|_| line.ends_with(b"}")).and_then(|start| line[..start].last().copied())
    };
    let Some(byte) = rows(head).next().and_then(separator).filter(|byte| b" \t,;|".contains(byte))
    else {
        return Ok(None);
    };
    let delimiter = Delimiter::from_byte(byte).expect("a usual one");
    let is_overruled = options.header == Some(true)
        || options.stated_delimiter().is_some_and(|stated| stated != delimiter);
    if is_overruled || !rows(head).take(1000).all(|line| separator(line) == Some(byte)) {
        return Ok(None);
    }
    let sample = Sample::new(head, delimiter, !options.no_comments);
    match sample.rows.iter().find(|row| !row.cell(2).starts_with('{')) {
        None => Ok(Some(sample)),
        // With a number before the dictionary, it is another program's weighted link.
        Some(row)
            if options.allows_ragged_rows()
                || text::is_number(row.cell(2).as_bytes()) && row.cell(3).starts_with('{') =>
        {
            Ok(None)
        }
        Some(row) => {
            let shown = excerpt(row.text.trim_ascii());
            let error = Error::invalid(format_args!(
                "{shown} is from networkx, but there is no telling where its first ID ends"
            ));
            Err(error.advise(r#"write the edge list with delimiter="\t""#).at_line(row.number))
        }
    }
}

/// A column for each key of the dictionaries that `rows` end in.
pub(super) fn attributes(rows: &[Line<'_>]) -> Vec<Column> {
    const MAX_KEYS: usize = 100;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let mut keys: Vec<(&[u8], Vec<String>)> = Vec::new();
    for (row, line) in rows.iter().enumerate() {
        let start = memchr::memmem::find(line.text, b"{'").unwrap_or(line.text.len());
        for (key, value) in dictionary::entries(&line.text[start..]) {
            let place = keys.iter().position(|known| known.0 == key).unwrap_or(keys.len());
            if place == keys.len() && place < MAX_KEYS {
                keys.push((key, vec![String::new(); rows.len()]));
            }
            keys.get_mut(place).into_iter().for_each(|(_, cells)| cells[row] = text(value));
        }
    }
    let column = |(key, cells)| Column {
        aliases: vec![text(key)],
        ..Column::of_text(None, cells, Decimal::Point)
    };
    keys.into_iter().map(column).collect()
}

/// Lets the columns answer to the names in BLAST's `# Fields:` line, and says whether there is one.
pub(super) fn name_fields(columns: &mut [Column], comments: &[Line<'_>]) -> bool {
    let fields =
        comments.iter().rev().find_map(|it| it.text.trim_ascii().strip_prefix(b"# Fields: "));
    let names = String::from_utf8_lossy(fields.unwrap_or_default());
    if fields.is_some() && names.split(", ").count() == columns.len() {
        for (column, name) in columns.iter_mut().zip(names.split(", ")) {
            let usual = known::BLAST_FIELDS.iter().find(|it| it.1.contains(&&*name.to_lowercase()));
            column.aliases.extend(usual.map(|it| it.0).into_iter().chain([name]).map(String::from));
        }
    }
    fields.is_some()
}
