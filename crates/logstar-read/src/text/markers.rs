//! What programs write where there is no value.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    /// Nothing is called this.
    Sure,
    /// Among plain words it may be one more, as `NA` is Namibia.
    Word,
    /// Among plain words it may be punctuation.
    Sign,
}

/// Letter case counts: `NAN` is an airport, and `Nan` a name.
#[rustfmt::skip]
pub const MARKERS: [(Marker, &[&str]); 3] = [
    (Marker::Sure, &[
        "NULL", "\\N", "<null>", "(null)", "[null]", "[NULL]", "<NULL>", "<nil>", "N/A", "n/a", "<NA>",
        "NaN", "-nan", "NaT", "#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!",
        "#SPILL!", "#CALC!", "(blank)", "#ERROR!",
    ]),
    (Marker::Word, &[
        "NA", "None", "nan", "null", "Null", "none", "NONE", "nil", "NIL", "undefined",
        "unknown", "Unknown", "UNKNOWN", "TBD", "no match", "No match", "No Match", "NO_MATCH",
        "not found", "Not found", "Not Found",
    ]),
    (Marker::Sign, &[".", "-", "--", "*", "?"]),
];

/// Stands for a workbook's formula that has no saved value.
pub const UNCALCULATED: &str = "#UNCALCULATED!";

/// What spreadsheets put at the start of a row of sums.
pub const TOTALS: [&str; 9] = [
    "Total",
    "TOTAL",
    "total",
    "Total:",
    "Totals",
    "Grand Total",
    "Grand total",
    "Subtotal",
    "Sum",
];

pub fn marker(cell: &[u8]) -> Option<Marker> {
    let is_listed = |texts: &[&str]| texts.iter().any(|text| text.as_bytes() == cell);
    MARKERS.iter().find(|(_, texts)| is_listed(texts)).map(|&(marker, _)| marker)
}

/// Whether `cell` holds no number, and is not meant to.
pub fn is_missing(cell: &[u8]) -> bool {
    cell.is_empty() || marker(cell).is_some()
}
