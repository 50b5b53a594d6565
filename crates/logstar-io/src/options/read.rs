//! [`ReadOptions`]: all that may be said.

use super::condition::Condition;
use super::dialect::{Decimal, Delimiter, Encoding};
use super::format::Format;
use crate::message::{Flag, Setting};

/// Overrides for the parts of an input's layout. Whatever is left at its
/// default is detected. Each field is the command-line flag of the same name.
///
/// ```
/// let mut options = logstar_io::ReadOptions::default();
/// options.source = Some("left_id".into());
/// options.delimiter = Some("tab".parse()?);
/// options.decimal = Some(logstar_io::Decimal::Comma);
/// options.encoding = Some("utf-16".parse()?);
/// options.format = Some(logstar_io::Format::Table);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of one end: a name, in any letter case, or a position from 1.
    pub source: Option<String>,
    /// The column of the other end.
    pub target: Option<String>,
    /// The column of weights.
    pub weight: Option<String>,
    /// The column that an index looks rows up by, or that has the IDs of records.
    pub key: Option<String>,
    /// In a table of clusters to label by or compare, the column of IDs.
    pub member: Option<String>,
    /// In such a table, the column of their clusters.
    pub cluster: Option<String>,
    /// Keep the two columns' IDs apart, as `COLUMN:ID`.
    pub bipartite: bool,
    /// What separates fields.
    pub delimiter: Option<Delimiter>,
    /// Whether the table's first row is a header.
    pub header: Option<bool>,
    /// Lines to pass over at the top. No title or counts are looked for then.
    pub skip: Option<u64>,
    /// Read lines that start with `#` or `%` as rows.
    pub no_comments: bool,
    /// The decimal mark of weights, and of the entries of a matrix.
    pub decimal: Option<Decimal>,
    /// The encoding of text.
    pub encoding: Option<Encoding>,
    /// The kind of file.
    pub format: Option<Format>,
    /// The sheet of a workbook: a name, or a position from 1.
    pub sheet: Option<String>,
    /// Texts that stand for no value.
    pub null: Vec<String>,
    /// `--where`: a link that fails any of these is dropped, and its IDs are kept.
    pub conditions: Vec<Condition>,
    /// An end is its dataset and its ID, as `DATASET:ID`.
    pub datasets: bool,
    /// The column of one end's dataset. It implies `datasets`.
    pub source_dataset: Option<String>,
    /// The column of the other end's.
    pub target_dataset: Option<String>,
    /// Cells mean what they say: only `null` makes one empty, and none is mended or doubted.
    pub verbatim: bool,
    /// A cell or row that would be mended or skipped is an error.
    pub strict: bool,
    /// The columns that a job takes values from.
    pub(crate) values: Vec<String>,
    /// The first column is one of IDs, so a name like `id` above it is enough for a header.
    pub(crate) starts_with_ids: bool,
}

impl ReadOptions {
    pub(crate) fn has_datasets(&self) -> bool {
        self.datasets || self.source_dataset.is_some() || self.target_dataset.is_some()
    }

    /// The columns that are asked for by name, so that a row with one is the header.
    pub(crate) fn column_names(&self) -> impl Iterator<Item = &String> {
        let Self { source, target, weight, key, source_dataset, target_dataset, .. } = self;
        let asked = [source, target, weight, key, source_dataset, target_dataset];
        let asked = asked.into_iter().chain([&self.member, &self.cluster]).flatten();
        let tested = self.conditions.iter().map(|condition| &condition.column);
        asked.chain(tested).chain(&self.values).filter(|asked| asked.parse::<usize>().is_err())
    }

    /// Only those that are about the cells of any input, whatever its layout.
    pub(crate) fn about_cells(&self) -> Self {
        let Self { verbatim, strict, .. } = *self;
        Self { null: self.null.clone(), verbatim, strict, ..Self::default() }
    }

    /// Those that would follow, for a file beside the links, from how the same person saves files
    /// and names things.
    pub(crate) fn for_other_files(&self) -> Self {
        Self { encoding: self.encoding, no_comments: self.no_comments, ..self.about_cells() }
    }

    /// Those that were given, and that no reading would repeat of itself.
    pub(crate) fn settings(&self) -> Vec<Setting> {
        let decimal =
            self.decimal.map(|mark| if mark == Decimal::Comma { "comma" } else { "point" });
        let single = [
            self.encoding.map(|encoding| Flag::ENCODING.text(encoding)),
            decimal.map(|mark| Flag::DECIMAL.text(mark)),
            self.no_comments.then(|| Flag::NO_COMMENTS.on()),
            self.bipartite.then(|| Flag::BIPARTITE.on()),
            self.verbatim.then(|| Flag::VERBATIM.on()),
        ];
        let null = self.null.iter().map(|text| Flag::NULL.text(text));
        let conditions = self.conditions.iter().map(|condition| Flag::WHERE.text(condition));
        single.into_iter().flatten().chain(null).chain(conditions).collect()
    }

    /// The one that is given, or that the format implies.
    pub(crate) fn stated_delimiter(&self) -> Option<Delimiter> {
        self.delimiter.or(match self.format {
            Some(Format::Csv) => Some(Delimiter::COMMA),
            Some(Format::Tsv) => Some(Delimiter::TAB),
            _ => None,
        })
    }

    /// Both ends are given by position, so rows may differ in what else they have.
    pub(crate) fn allows_ragged_rows(&self) -> bool {
        let is_position = |end: &String| end.parse::<usize>().is_ok();
        [&self.source, &self.target].iter().all(|end| end.as_ref().is_some_and(is_position))
    }
}
