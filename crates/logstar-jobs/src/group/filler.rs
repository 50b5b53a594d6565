//! Values that people type where they have none to give.

use std::io::Write;

use logstar_read::message::{Error, Flag, excerpt, phrase};

use crate::engine::cell_rules::{CellRules, may_mean_none};
use crate::engine::keys::Key;

/// Without case or punctuation: as a whole value, or before the `@` of an email address.
#[rustfmt::skip]
const WORDS: [&str; 20] = [
    "anonymous", "asdf", "donotreply", "dummy", "missing", "nobody", "noemail", "nomail", "none",
    "nophone", "noreply", "notapplicable", "notavailable", "notgiven", "notprovided", "null",
    "refused", "tbd", "unknown", "xxx",
];

/// Only there, since elsewhere they are names or words.
const USERS: [&str; 8] = ["blank", "default", "empty", "na", "nil", "no", "test", "undefined"];

/// Dates that programs start from, or end at.
const DATES: [&str; 7] = [
    "0000-00-00",
    "0001-01-01",
    "1753-01-01",
    "1899-12-30",
    "1900-01-01",
    "1970-01-01",
    "9999-12-31",
];

/// The part of a value of the key `by` that may have been meant as none.
pub(super) fn part_of<'v>(key: &Key, by: &str, value: &'v [u8]) -> Option<&'v [u8]> {
    let is_doubtful = |&(cell, cells): &(&[u8], &CellRules)| {
        // Where a program numbers things, 0 is the first.
        let is_zero = || {
            !["bucket", "band", "bin", "hash", "cluster", "group", "component"]
                .iter()
                .any(|it| by.to_lowercase().contains(it))
        };
        cells.may_be_none(cell)
            || !cells.is_exact()
                && (is_filler(cell, key.is_plain()) || key.is_plain() && cell == b"0" && is_zero())
    };
    match &key.parts[..] {
        [only] => Some((value, only)).filter(is_doubtful),
        parts => key.cells(value).into_iter().zip(parts).find(is_doubtful),
    }
    .map(|(cell, _)| cell)
}

/// The stop at a placeholder that so many `holders` share.
pub(super) fn stop(cell: &[u8], by: &str, holders: usize) -> Error {
    let fact =
        format!("looks like a placeholder, and would join {holders} records by {}", excerpt(by));
    let limit = Flag::MAX_SHARED.number(holders as u64 - 1);
    may_mean_none(cell, &fact).or(phrase!["to ignore all that so many share, pass ", limit]).into()
}

/// Whether `cell` is a placeholder. A number like `0` or `9999999` is one only if it `is_whole`, and
/// no part of a key, as a band's bucket is. Every shared value passes here.
fn is_filler(cell: &[u8], is_whole: bool) -> bool {
    // The rest would say the same, more slowly: digits that vary, and are no date, are none.
    let is_digit = u8::is_ascii_digit;
    let user = memchr::memchr(b'@', cell).map_or(cell, |at| &cell[..at]);
    if let Some(&[a, b, c]) = user.last_chunk()
        && [a, b, c].iter().all(is_digit)
        && (a != b || b != c)
        && b != a + 1
        && user.get(4) != Some(&b'-')
    {
        return false;
    }
    let mut buffer = [0; 24];
    let has_host = user.len() < cell.len();
    let (capacity, mut rest) = (buffer.len(), &mut buffer[..]);
    let mut letters = user.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    if !letters.all(|byte| rest.write_all(&[byte.to_ascii_lowercase()]).is_ok()) {
        return false;
    }
    let len = capacity - rest.len();
    let plain = &buffer[..len];
    let is_listed = |words: &[&str]| words.iter().any(|word| word.as_bytes() == plain);
    // A phone's country code may come before the run.
    let run = plain.iter().rev().take_while(|&byte| Some(byte) == plain.last()).count();
    let is_run = run >= 7
        && len - run
            <= if len < cell.len() { 2 } else { usize::from(plain[0] == b'1' && len == 11) }
        || run == len && matches!(plain, [b'0' | b'9' | b'x', _, _, _, _, ..]);
    let counts_up = len >= 9 && b"01234567890".windows(len).any(|digits| digits == plain);
    plain.is_empty() && !has_host
        || is_listed(&WORDS)
        || has_host && is_listed(&USERS)
        || DATES.iter().any(|date| cell.starts_with(date.as_bytes()))
        || (is_whole || len < cell.len()) && (is_run || counts_up)
}

/// Whether a placeholder that `holders` of so many `records` have may be a true value that only looks
/// like one, as some customer of millions has the number 1111111.
pub(super) fn may_be_chance(cell: &[u8], holders: usize, records: usize) -> bool {
    let cell = cell.strip_prefix(b"+").unwrap_or(cell);
    let like_values = match cell {
        [b'1'..=b'9', ..] if cell.iter().all(u8::is_ascii_digit) => 10f64.powi(cell.len() as i32),
        _ if cell.starts_with(b"1970") => 30_000.0,
        _ => f64::INFINITY,
    };
    holders < 20 && records as f64 / like_values > 0.001
}

#[cfg(test)]
mod tests {
    use super::is_filler;

    #[test]
    fn a_few_of_millions_may_truly_have_a_phone_that_looks_like_filler() {
        let by_chance = |holders, records| super::may_be_chance(b"+1177777777", holders, records);
        assert!(by_chance(3, 50_000_000) && !by_chance(30, 50_000_000) && !by_chance(3, 1000));
    }

    #[test]
    fn filler_is_told_from_real_values() {
        let fillers = "none@x.example No-Reply@shop.example test@test.com 000-000-0000 +1(999)999-9999 \
                       123456789 00000 Unknown --- 1900-01-01";
        fillers.split(' ').for_each(|it| assert!(is_filler(it.as_bytes(), true), "{it}"));
        let real = "nora@x.example @ann 555-0109 11 11111 123456 2000000000 1984-01-01 Blank NO 李";
        real.split(' ').for_each(|it| assert!(!is_filler(it.as_bytes(), true), "{it}"));
        assert!(!is_filler(b"\xff", true) && !is_filler(b"9999999", false));
    }
}
