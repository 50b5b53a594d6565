//! What the comments above a table say, such as its header, and whether they may be rows.

use super::header::{Verdict, judge};
use super::sample::{Line, Sample, all_numbers};
use crate::detect::names;
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::options::{Delimiter, Options};
use crate::text::{is_prose, says_bipartite};

/// The last comment above the table, if it is the header.
pub(super) fn header<'a>(
    comments: &[Line<'a>],
    sample: &Sample<'_>,
    rows: &[Line<'_>],
    options: &Options,
) -> Option<Line<'a>> {
    let comment =
        comments.last().filter(|it| options.header != Some(false) && !says_bipartite(it.text))?;
    let width = rows.first().map(|row| row.width);
    let fits = |header: &Line<'_>| width.is_none_or(|width| header.width == width);
    let (header, delimiter) = [sample.delimiter, Delimiter::BLANKS]
        .into_iter()
        .find_map(|delimiter| Some((comment.uncommented(delimiter).filter(fits)?, delimiter)))?;
    let is_header = match judge(&header, rows, options) {
        Verdict::Named => true,
        // Any comment with the right number of words fits, and is text above numbers.
        Verdict::Header if delimiter == Delimiter::BLANKS => {
            header.filled().skip(2).any(|cell| names::same(cell, "weight"))
        }
        Verdict::Header => is_prose(comment.text) || header.filled().all(|c| !c.starts_with('#')),
        Verdict::Unclear | Verdict::Data => false,
    };
    is_header.then_some(header)
}

/// Fails if a comment above a table with no header may be a row, as `#rust,#go` may.
pub(super) fn refuse_rows(
    comments: &[Line<'_>],
    sample: &Sample<'_>,
    rows: &[Line<'_>],
    options: &Options,
) -> Result<()> {
    let is_like_a_row = |comment: &&Line<'_>| {
        let width = comment.uncommented(sample.delimiter).map_or(0, |row| row.width);
        !is_prose(comment.text) && rows.first().map_or(width > 1, |row| row.width == width)
    };
    // Together these flags say just where the rows start.
    let is_settled = options.skip.is_some() && options.header.is_some() && !rows.is_empty();
    match comments.iter().rfind(is_like_a_row) {
        Some(comment) if !is_settled && !all_numbers(rows, 0) => {
            let shown = excerpt(comment.text.trim_ascii());
            let advice = phrase![
                "if it is a row pass ",
                Flag::NO_COMMENTS.on(),
                ", or else ",
                Flag::SKIP.number(comment.number)
            ];
            let error = Error::invalid(format_args!("{shown} could be a comment or a row"));
            Err(error.advise(advice).at_line(comment.number))
        }
        _ => Ok(()),
    }
}
