//! Dates as people write them, other than in ISO 8601.

use chrono::{Datelike, NaiveDate, NaiveTime};

/// `%B` takes a month's name, short or in full.
const DAYS: [&str; 11] = [
    "%Y/%m/%d",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%d.%m.%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d %B %Y",
    "%d-%B-%Y",
    "%B %d %Y",
    "%B %d, %Y",
    "%Y.%m.%d",
];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

/// One way to write a day, which a time may follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Calendar(&'static str);

impl Calendar {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        DAYS.into_iter().map(Self)
    }

    /// A year must have its century.
    pub(super) fn read(self, cell: &[u8]) -> Option<chrono::NaiveDateTime> {
        let (day, rest) =
            NaiveDate::parse_and_remainder(str::from_utf8(cell).ok()?, self.0).ok()?;
        let time = match rest.trim_start_matches([',', ' ']) {
            "" => NaiveTime::MIN,
            rest => TIMES.iter().find_map(|form| NaiveTime::parse_from_str(rest, form).ok())?,
        };
        (day.year() >= 1000).then(|| day.and_time(time))
    }
}
