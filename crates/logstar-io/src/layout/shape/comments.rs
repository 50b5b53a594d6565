//! What the comments of a table say, such as its header, and whether they may be rows.

use std::ops::RangeInclusive;

use super::header::{Evidence, evidence};
use super::sample::{Line, Sample};
use super::tools::blast_fields;
use crate::layout::names;
use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::{Delimiter, ReadOptions};
use crate::text::{is_note, is_prose, konect_kind};

/// Whether the reading rests on a comment above `title`, which skipping by number would hide.
pub(super) fn matter_above(
    title: &Line<'_>,
    comments: &[Line<'_>],
    header: Option<&Line<'_>>,
) -> bool {
    let fields = comments.iter().filter(|line| blast_fields(line).is_some());
    fields.chain(header).any(|line| line.start < title.start)
}

/// Whether a comment among the rows would be one of them if they could have any width.
pub(super) fn could_be_rows(
    among: &[Line<'_>],
    delimiter: Delimiter,
    width: &RangeInclusive<usize>,
) -> bool {
    let rows = among.iter().filter(|line| !is_note(line.text, delimiter));
    rows.filter_map(|line| line.uncommented(delimiter))
        .any(|row| row.width > 1 && !width.contains(&row.width))
}

/// The last comment above the table, if it is the header.
pub(super) fn header<'a>(
    comments: &[Line<'a>],
    sample: &Sample<'_>,
    rows: &[Line<'_>],
    options: &ReadOptions,
) -> Option<Line<'a>> {
    let comment = comments.last().filter(|_| options.header != Some(false))?;
    let width = rows.first().map(|row| row.width);
    let fits = |header: &Line<'_>| width.is_none_or(|width| header.width == width);
    let header = [sample.delimiter, Delimiter::BLANKS]
        .into_iter()
        .find_map(|delimiter| Some((comment.uncommented(delimiter).filter(fits)?, delimiter)));
    // Any comment with the right number of words fits, and is text above numbers.
    let (header, delimiter) = header.filter(|_| konect_kind(comment.text).is_none())?;
    let is_header = match evidence(&header, rows, options) {
        Evidence::Names => true,
        Evidence::Kinds if delimiter == Delimiter::BLANKS => {
            header.filled().skip(2).any(|cell| names::same(cell, "weight"))
        }
        Evidence::Kinds => is_prose(comment.text) || header.filled().all(|c| !c.starts_with('#')),
        Evidence::Mixed | Evidence::Words | Evidence::None => false,
    };
    is_header.then_some(header)
}

/// A warning if a comment above the table may be a row such as `#rust,#go`, and
/// an error if there are no other rows.
pub(super) fn hashtags(
    comments: &[Line<'_>],
    sample: &Sample<'_>,
    first_row: Option<&Line<'_>>,
    options: &ReadOptions,
) -> Result<Option<Message>> {
    let is_like_a_row = |comment: &&Line<'_>| {
        let width = comment.uncommented(sample.delimiter).map_or(0, |row| row.width);
        !is_prose(comment.text) && first_row.map_or(width > 1, |row| row.width == width)
    };
    let Some(comment) = comments.iter().find(is_like_a_row) else { return Ok(None) };
    let (shown, line) = (excerpt(comment.text.trim_ascii()), comment.number);
    let (doubt, advice) = (
        format!("{shown} reads as a comment"),
        phrase![
            "if it is a row, pass ",
            Flag::NO_COMMENTS.on(),
            ", or else ",
            Flag::SKIP.number(line)
        ],
    );
    match first_row {
        // Together these say just where the rows start.
        Some(_) if options.skip.is_some() && options.header.is_some() => Ok(None),
        Some(_) => Ok(Some(Message::new(doubt).advise(advice).at(format_args!("line {line}")))),
        None => Err(Error::invalid(format_args!("there are no rows: {doubt}"))
            .advise(advice)
            .at_line(line)),
    }
}
