//! The names of the formats.

use std::fmt;
use std::str::FromStr;

use crate::message::Error;

/// A kind of file. It parses from, and displays as, the name given with each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `table`: rows of text, with any delimiter.
    Table,
    /// `csv`: a table whose delimiter is a comma, unless another is given.
    Csv,
    /// `tsv`: a table whose delimiter is a tab, unless another is given.
    Tsv,
    /// `mtx`: Matrix Market.
    MatrixMarket,
    /// `dimacs`: a DIMACS graph.
    Dimacs,
    /// `parquet`: a Parquet file, or a folder of them.
    Parquet,
    /// `jsonl`: JSON objects, one after another or in an array.
    JsonLines,
    /// `xlsx`: an Excel workbook.
    Xlsx,
    /// `arrow`: an Arrow IPC file or stream. Feather is the same.
    Arrow,
    /// `matrix`: labelled distances or similarities, square or a triangle.
    Matrix,
    /// `groups`: one set of IDs on a line.
    Groups,
    /// `paf`: minimap2's pairwise mappings.
    Paf,
    /// `uc`: the clusters or hits of vsearch and usearch.
    Uc,
    /// `blast`: the twelve usual columns of BLAST and DIAMOND.
    Blast,
}

/// Each format's name, and others that it goes by.
const NAMES: [(Format, &[&str]); 14] = [
    (Format::Table, &["table", "text", "edgelist"]),
    (Format::Csv, &["csv"]),
    (Format::Tsv, &["tsv"]),
    (Format::Parquet, &["parquet"]),
    (Format::Arrow, &["arrow", "feather", "ipc"]),
    (Format::JsonLines, &["jsonl", "json", "ndjson"]),
    (Format::Xlsx, &["xlsx"]),
    (Format::Matrix, &["matrix", "phylip"]),
    (Format::Groups, &["groups", "adjlist"]),
    (Format::Blast, &["blast", "m8", "b6"]),
    (Format::Paf, &["paf"]),
    (Format::Uc, &["uc"]),
    (Format::MatrixMarket, &["mtx", "matrix-market"]),
    (Format::Dimacs, &["dimacs", "gr"]),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_asked = |name: &&str| name.eq_ignore_ascii_case(text);
        let found = NAMES.iter().find(|(_, names)| names.iter().any(is_asked));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]).join(", ");
            Error::invalid(format_args!("the formats are {names}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(format, _)| format == self).expect("listed").1[0])
    }
}
