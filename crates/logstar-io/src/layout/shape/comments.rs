//! What the comments above a table say: its header, or the kind of graph. Or they are rows.

use super::header::{Evidence, evidence};
use super::sample::{Line, Sample};
use super::tools::blast_fields;
use crate::layout::names;
use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::{Delimiter, ReadOptions};
use crate::text::is_prose;

/// `sym`, `asym` or `bip`, from a line like `% bip unweighted`.
pub(super) fn konect_kind(comment: &Line<'_>) -> Option<&'static str> {
    let rest = comment.text.trim_ascii().strip_prefix(b"%")?.trim_ascii();
    let first = rest.split(u8::is_ascii_whitespace).next()?;
    ["sym", "asym", "bip"].into_iter().find(|kind| kind.as_bytes() == first)
}

/// Whether the reading rests on a comment above `title`, which skipping by number would hide.
pub(super) fn matter_above(
    title: &Line<'_>,
    comments: &[Line<'_>],
    header: Option<&Line<'_>>,
) -> bool {
    let matters =
        |line: &&Line<'_>| konect_kind(line) == Some("bip") || blast_fields(line).is_some();
    comments.iter().filter(matters).chain(header).any(|line| line.start < title.start)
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
    let (header, delimiter) = header.filter(|_| konect_kind(comment).is_none())?;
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
