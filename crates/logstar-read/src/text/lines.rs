//! Lines, and how long a row may be.

use crate::message::Error;

/// The longest row, in bytes, without its line break.
pub const MAX_ROW: usize = 16 << 20;

/// A row of so few fields, as our results have, may be longer. The limit is then on each value.
pub(super) const FEW_FIELDS: usize = 4;

/// Room for two of the longest IDs, all quotes and so doubled, a weight and a word.
pub const MAX_RESULT_ROW: usize = 4 * MAX_ROW + 64;

/// Whether a row whose last quote is still open is too long already.
pub(crate) fn is_overlong(unfinished: &[u8]) -> bool {
    let open_value = || {
        let runs = unfinished.chunk_by(|a, b| (*a == b'"') == (*b == b'"')).rev();
        let inside = runs.take_while(|run| run[0] != b'"' || run.len() % 2 == 0);
        inside.map(|run| if run[0] == b'"' { run.len() / 2 } else { run.len() }).sum::<usize>()
    };
    unfinished.len() > MAX_RESULT_ROW || unfinished.len() > MAX_ROW && open_value() > MAX_ROW
}

pub(crate) fn row_too_long() -> Error {
    Error::too_large(
        "a row is longer than the limit of 16 MiB; a quote may be unclosed, or this is no table",
    )
}

/// The lines of `text`, each with its break.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', text)?;
        let len = end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 };
        text.split_off(..len)
    })
}

pub fn line_count(text: &[u8]) -> u64 {
    lines(text).count() as u64
}

/// Fails at a long run of zero bytes, as a crash leaves in place of a block of a file.
pub(crate) fn refuse_hole(text: &[u8]) -> Result<(), Error> {
    /// A field of fixed width may be padded with fewer.
    const LEAST: usize = 256;
    // Any such run covers one of every so many places, so few bytes need a look.
    let zeros = |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|&&byte| byte == 0).count();
    let is_in_hole = |&place: &usize| {
        text[place] == 0
            && zeros(&mut text[place..].iter()) + zeros(&mut text[..place].iter().rev()) >= LEAST
    };
    match (0..text.len()).step_by(LEAST).find(is_in_hole) {
        Some(place) => {
            let fault = Error::invalid("there is a block of zero bytes, so the file is damaged");
            Err(fault.advise("write it again").at_line(line_count(&text[..place]) + 1))
        }
        None => Ok(()),
    }
}
