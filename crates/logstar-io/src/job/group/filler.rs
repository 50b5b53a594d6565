//! Values that people type where they have none to give.

use crate::format::{SUSPECTS, has_exponent};

/// Alone, or as either side of an email address.
#[rustfmt::skip]
const WORDS: [&str; 27] = [
    "anonymous", "asdf", "blank", "default", "donotreply", "dummy", "empty", "missing", "na", "nan",
    "nil", "no", "nobody", "noemail", "nomail", "none", "noreply", "notavailable", "notgiven",
    "notprovided", "null", "refused", "tbd", "test", "undefined", "unknown", "xxx",
];

/// Dates that programs start from, or end at.
const DATES: [&str; 6] =
    ["0001-01-01", "1753-01-01", "1899-12-30", "1900-01-01", "1970-01-01", "9999-12-31"];

pub(super) fn looks_like_filler(cell: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(cell) else { return false };
    let text = text[..text.floor_char_boundary(100)].to_lowercase();
    let plain = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "");
    let (user, host) = text.split_once('@').unwrap_or((&text, ""));
    let (user, host) = (plain(user), plain(host.split('.').next().unwrap_or_default()));
    let is_run = user.len() >= 5 && user.chars().all(|c| user.starts_with(c));
    let counts_up = user.len() >= 6 && "01234567890".contains(&user);
    user.is_empty()
        || is_run
        || counts_up
        || [&user, &host].into_iter().any(|word| WORDS.contains(&word.as_str()))
        || SUSPECTS.contains(&text.as_str())
        || DATES.iter().any(|date| text.starts_with(date))
}

/// Whether a cell is what a program writes for no value, or what a spreadsheet leaves of a long number.
pub(super) fn is_no_value(cell: &[u8], null: &[String]) -> bool {
    let mut markers = SUSPECTS.into_iter().chain(null.iter().map(String::as_str));
    markers.any(|text| text.as_bytes() == cell) || has_exponent(cell)
}

/// Whether the first of some `counts`, which descend, stand far above the last. Returns how many do.
pub(super) fn outliers(counts: &[usize], are_all: bool) -> usize {
    /// A family or an office may well share so much.
    const PLAUSIBLE: usize = 50;
    // Where few values are shared at all, the usual one has two holders at most.
    let usual = counts.last().filter(|_| !are_all).map_or(2, |&least| least);
    counts.iter().take_while(|&&count| count > PLAUSIBLE && count > 10 * usual).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filler_is_told_from_real_values() {
        for filler in [
            "none@x.example",
            "No-Reply@shop.example",
            "a@test.com",
            "000-000-0000",
            "123456789",
            "N/A",
            "--",
            "1900-01-01",
            "-1",
        ] {
            assert!(looks_like_filler(filler.as_bytes()), "{filler}");
        }
        for real in ["nora@x.example", "555-0109", "11", "1984-01-01", "Nan Smith", "李"] {
            assert!(!looks_like_filler(real.as_bytes()), "{real}");
        }
        assert!(!looks_like_filler(b"\xff"));
    }

    #[test]
    fn a_count_stands_out_only_among_far_smaller_ones() {
        assert_eq!(outliers(&[900, 60, 5, 4], false), 2);
        assert_eq!([outliers(&[900, 800, 700], false), outliers(&[40, 2], true)], [0, 0]);
        assert_eq!(outliers(&[900, 800], true), 2);
    }
}
