//! [`Top`]: all that a table's columns are chosen by, in any format.

use super::column::{self, Column};
use crate::message::{Flag, Message, Phrase, Report, Setting, phrase};
use crate::options::Delimiter;

#[derive(Clone, Default)]
pub(crate) struct Top {
    /// None if the table has no rows at all.
    pub(crate) columns: Vec<Column>,
    pub(crate) has_header: bool,
    /// None unless it is delimited text.
    pub(crate) delimiter: Option<Delimiter>,
    /// Its rows are lines of text, and so are placed by their lines.
    pub(crate) has_lines: bool,
    /// It says, as KONECT files do, that its ends are separate ID spaces.
    pub(crate) is_bipartite: bool,
    /// Some comments among its first rows would be rows if both ends were given by position.
    pub(crate) has_comments_like_rows: bool,
    /// Its writer quotes all text, as R does, so a bare `NA` is no text.
    pub(crate) quotes_text: bool,
    /// Each row ends in a Python dictionary, whose keys are the columns after the first two.
    pub(crate) has_dictionaries: bool,
    /// It is a frame, whose columns Python asks for by label even where that is a number.
    pub(crate) is_frame: bool,
    /// Beyond the limit, and unseen.
    pub(crate) has_more_columns: bool,
}

impl Top {
    /// The columns that the file itself holds.
    pub(super) fn stored(&self) -> &[Column] {
        &self.columns[..self.columns.partition_point(|column| column.in_path.is_none())]
    }

    /// The name that finds this column and no other, if it has one that can be typed.
    pub(super) fn handle(&self, index: usize) -> Option<&str> {
        let name = self.columns[index].title();
        let is_plain = !name.is_empty() && name.len() < 100 && !name.contains(char::is_control);
        let is_a_position = name.parse::<usize>().is_ok() && !self.is_frame;
        (is_plain && !is_a_position && column::named(&self.columns, name).count() == 1)
            .then_some(name)
    }

    /// The setting of `flag` that picks a column.
    pub(crate) fn pick(&self, flag: Flag, index: usize) -> Setting {
        self.handle(index).map_or_else(|| flag.number(index as u64 + 1), |name| flag.text(name))
    }

    /// The settings that pick two ends.
    pub(super) fn pick_ends(&self, [source, target]: [usize; 2]) -> Phrase {
        phrase![self.pick(Flag::SOURCE, source), " ", self.pick(Flag::TARGET, target)]
    }

    /// A column as a condition names it.
    pub(crate) fn tested(&self, index: usize) -> String {
        let name =
            self.handle(index).filter(|name| !name.contains(['=', '!', '<', '>', '"', '\'']));
        name.filter(|name| name.parse::<usize>().is_err())
            .map_or((index + 1).to_string(), String::from)
    }

    pub(crate) fn label(&self, index: usize) -> String {
        column::label(&self.columns, index)
    }

    /// Those of its columns, and then `added`. One that is taken gains a number, with a warning.
    pub(crate) fn result_names<const N: usize>(
        &self,
        added: [&str; N],
        report: &mut Report,
    ) -> Vec<String> {
        let own = |(column, place): (&Column, usize)| {
            column.name.clone().unwrap_or_else(|| {
                if self.has_header { String::new() } else { format!("column_{place}") }
            })
        };
        let mut names = Vec::from_iter(self.columns.iter().zip(1..).map(own));
        for wanted in added {
            let mut free =
                [wanted.to_owned()].into_iter().chain((2..).map(|n| format!("{wanted}_{n}")));
            let name = free.find(|name| names.iter().all(|own| !own.eq_ignore_ascii_case(name)));
            let name = name.expect("there are numbers enough");
            if name != wanted {
                report.doubt_cells(
                    Message::new(format!(
                        "there is a column named {wanted} already, so the new one is {name}"
                    ))
                    .advise("rename it"),
                );
            }
            names.push(name);
        }
        names
    }

    /// The texts that are no ID in it, whatever its layout.
    pub(crate) fn markers(&self) -> Vec<&'static str> {
        ["\\N"].into_iter().chain(self.quotes_text.then_some("NA")).collect()
    }

    /// Whether there are negative IDs other than -1 in these columns.
    pub(crate) fn has_negatives(&self, ends: [usize; 2]) -> bool {
        let mut cells = ends.iter().flat_map(|&end| &self.columns[end].cells);
        cells.any(|cell| cell.parse::<f64>().is_ok_and(|id| id < -1.0))
    }

    /// Whether the columns are just `id` and `component`, as we write them.
    pub(crate) fn is_clustering(&self) -> bool {
        self.stored()
            .iter()
            .map(|column| column.name.as_deref())
            .eq([Some("id"), Some("component")])
    }
}

/// Whether text starts just as our own clusterings do.
pub(crate) fn starts_clustering(start: &[u8]) -> bool {
    start.starts_with(b"id,component\n") || start.starts_with(b"id\tcomponent\n")
}
