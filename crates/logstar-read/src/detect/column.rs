//! [`Column`]: what the top of a table of any format shows of one column.

use super::names::{self, Name};
use crate::message::{Flag, Message, Result, excerpt, phrase};
use crate::options::Decimal;
use crate::text::{self, Notation, Spelling};

/// Rows beyond these change no verdict.
pub const SAMPLE_ROWS: usize = 1000;

/// Those of a text beyond these cannot be chosen. A hostile row could have millions.
pub(super) const MAX_COLUMNS: usize = 20_000;

/// What is known of a column.
#[derive(Clone, Default)]
pub struct Column {
    /// In the header or the schema.
    pub name: Option<String>,
    /// Other names that it answers to, such as BLAST's for a column with no header.
    pub aliases: Vec<String>,
    /// Those of the first rows, as text.
    pub cells: Vec<String>,
    pub numeric: bool,
    /// Its type is one that no ID has, such as a date or a list. Its cells are not kept.
    pub is_opaque: bool,
    /// Its cells are bytes, and some are no text.
    pub is_binary: bool,
    /// It is unnamed, and holds row numbers or nothing.
    pub is_filler: bool,
    /// It is a level of the index of a pandas frame, which Parquet stores last.
    pub is_index: bool,
    /// If only the path of the file holds it. It then has no `cells`, and comes after the others.
    pub in_path: Option<PathValue>,
    pub notation: Notation,
}

/// The `2026` of `year=2026/part-0.csv`.
#[derive(Clone)]
pub struct PathValue {
    pub value: String,
    /// It is from a folder inside the one that was given.
    is_partition: bool,
}

impl Column {
    pub(crate) fn of_path(name: String, value: String, is_partition: bool) -> Self {
        Self {
            name: Some(name),
            numeric: text::is_number(value.as_bytes()),
            in_path: Some(PathValue { value, is_partition }),
            ..Self::default()
        }
    }

    /// Whether it is in the path, and is a number that could be a weight: by its name, or
    /// in a partition, by its fraction.
    pub(crate) fn is_score_in_path(&self) -> bool {
        let suggests = |found: &PathValue| {
            Name::new(self.title()).is_quantity() || found.is_partition && found.value.contains('.')
        };
        self.numeric && self.in_path.as_ref().is_some_and(suggests)
    }

    pub(super) fn is_partition(&self) -> bool {
        self.in_path.as_ref().is_some_and(|found| found.is_partition)
    }

    /// The `Person` of Neo4j's `:ID(Person)`.
    pub fn space(&self) -> Option<&str> {
        let (before, rest) = self.title().split_once('(')?;
        Some(rest.split_once(')')?.0).filter(|_| before.contains(':') && before.ends_with("ID"))
    }

    /// Whether its first rows have whole numbers, and nothing else but markers.
    pub(crate) fn has_only_integers(&self) -> bool {
        let mut cells =
            self.cells.iter().map(String::as_bytes).filter(|it| !text::is_missing(it)).peekable();
        cells.peek().is_some() && cells.all(|cell| Spelling::of(cell) != Spelling::Text)
    }

    pub fn is_named(&self, wanted: &str) -> bool {
        self.names().any(|name| names::same(name, wanted))
    }

    /// A column of text. Its decimal mark is `usual` unless its cells show another.
    pub(crate) fn of_text(name: Option<String>, cells: Vec<String>, usual: Decimal) -> Self {
        let bytes = cells.iter().map(String::as_bytes);
        let present = bytes.clone().filter(|cell| !text::is_missing(cell));
        let numeric =
            2 * present.clone().filter(|cell| text::is_number(cell)).count() > present.count();
        let notation = Notation::suggested_by(bytes, usual);
        Self { name, numeric, notation, cells, ..Self::default() }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.name.iter().chain(&self.aliases).map(String::as_str)
    }

    /// Its name or else its first alias, or nothing.
    pub fn title(&self) -> &str {
        self.names().next().unwrap_or_default()
    }
}

pub fn list_columns(columns: &[Column]) -> String {
    format!("columns {}", list(columns, 0..columns.len()))
}

pub(crate) fn all_names(columns: &[Column]) -> Vec<String> {
    columns.iter().map(|column| column.name.clone().unwrap_or_default()).collect()
}

/// What a message calls a column.
pub(super) fn label(columns: &[Column], index: usize) -> String {
    match columns.get(index).and_then(|column| column.names().next()) {
        Some(name) => excerpt(name),
        None => format!("column {}", index + 1),
    }
}

pub(super) fn list(columns: &[Column], indices: impl IntoIterator<Item = usize>) -> String {
    const MAX_SHOWN: usize = 40;
    let indices = indices.into_iter().take(MAX_SHOWN + 1);
    let mut labels: Vec<_> = indices.map(|index| label(columns, index)).collect();
    labels.iter_mut().skip(MAX_SHOWN).for_each(|label| *label = "...".into());
    labels.join(", ")
}

pub(super) fn named<'a>(
    columns: &'a [Column],
    wanted: &'a str,
) -> impl Iterator<Item = usize> + Clone + 'a {
    (0..columns.len()).filter(move |&index| columns[index].is_named(wanted))
}

/// The column that a flag asks for.
pub(super) fn find(columns: &[Column], flag: Flag, asked: &str) -> Result<usize> {
    if let Some(position) = asked.parse().ok().filter(|p| (1..=columns.len()).contains(p)) {
        return Ok(position - 1);
    }
    let mut found: Vec<_> = named(columns, asked).collect();
    if found.iter().any(|&index| columns[index].name.as_deref() == Some(asked)) {
        found.retain(|&index| columns[index].name.as_deref() == Some(asked));
    }
    let fault = |cause: &str| Message::new(phrase![flag, format!(" {}: {cause}", excerpt(asked))]);
    let message = match found[..] {
        [only] => return Ok(only),
        [first, second, ..] => {
            fault(&format!("columns {} and {} have that name", first + 1, second + 1))
                .advise("give a position")
        }
        [] if columns.iter().filter(|column| column.in_path.is_none()).count() == MAX_COLUMNS => {
            fault(&format!(
                "no such column among the first {MAX_COLUMNS}, which is the limit for text"
            ))
            .advise("cut out the columns that you need")
        }
        [] if columns.iter().all(|column| column.title().is_empty()) => {
            let position = format!("give a position from 1 to {}, or pass ", columns.len());
            fault("there is no header").advise(phrase![position, Flag::HEADER.on()])
        }
        [] if asked == "0" => fault("positions count from 1"),
        [] => fault(&format!("no such column; there are {}", list(columns, 0..columns.len()))),
    };
    Err(message.into())
}
