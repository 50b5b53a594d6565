//! [`Schema`]: all that a table's columns are chosen by, in any format.

use super::column::{self, Column};
use super::names;
use super::scale::Scale;
use super::vocabulary::Sense;
use crate::message::{Error, Flag, Phrase, Report, Setting, excerpt, phrase};
use crate::options::Delimiter;

#[derive(Clone, Default)]
pub struct Schema {
    /// None if the table has no rows at all.
    pub columns: Vec<Column>,
    pub has_header: bool,
    /// None unless it is delimited text.
    pub delimiter: Option<Delimiter>,
    /// Its rows are lines of text, and so are placed by their lines.
    pub has_lines: bool,
    /// It says, as KONECT files do, that its ends are separate ID spaces.
    pub is_bipartite: bool,
    /// Its writer quotes all text, as R does, so a bare `NA` is no text.
    pub quotes_text: bool,
    /// Each row ends in a Python dictionary, whose keys are the columns after the first two.
    pub has_dictionaries: bool,
    /// It is a frame, whose columns Python asks for by label even where that is a number.
    pub is_frame: bool,
    /// It is CSV or TSV with the columns of a result of ours, so a `'` may stand before a formula.
    pub is_escaped: bool,
    /// Its rows are objects of JSON.
    pub has_objects: bool,
    /// The name of a pandas index that is among no columns, and could have held IDs.
    pub unstored_index: Option<String>,
    /// Some stand among its first rows.
    pub has_comments: bool,
    /// There may be rows below those that were sampled, even if none was.
    pub is_partial: bool,
    /// Beyond the limit, and unseen.
    pub has_more_columns: bool,
    /// If its format fixes what the links are. Its one column is then only a sample of its IDs.
    pub graph: Option<Graph>,
}

/// An input with no columns to choose from. Its ends are columns 0 and 1, and its weight is 2.
#[derive(Clone)]
pub struct Graph {
    pub form: GraphForm,
    /// Its two ends are separate spaces of IDs, whatever the options.
    pub is_bipartite: bool,
    /// What its top shows of its weights, or why it has none.
    pub weights: Result<GraphWeights, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum GraphForm {
    /// The ends are numbers, and never markers.
    Numbered,
    /// A row is one list of IDs, whose first is linked to each of the others.
    Sets,
    /// It has labels and filled cells, in place of rows.
    Matrix,
}

#[derive(Clone, Copy, Default)]
pub struct GraphWeights {
    pub sense: Option<Sense>,
    pub scale: Option<Scale>,
    /// Most pairs have one, however unlike they are.
    pub is_full: bool,
}

impl Schema {
    /// The columns that the file itself holds.
    pub(super) fn stored(&self) -> &[Column] {
        &self.columns[..self.columns.partition_point(|column| column.in_path.is_none())]
    }

    /// For when no name shows the IDs. `flags` would name them.
    pub(super) fn require_index(&self, flags: Phrase) -> Result<(), Error> {
        let Some(name) = &self.unstored_index else { return Ok(()) };
        let fact = format_args!(
            "pandas did not store its index {}, which could be the IDs",
            excerpt(name)
        );
        Err(Error::invalid(fact)
            .advise(phrase!["save it with index=True, or name the columns with ", flags]))
    }

    /// Then any choice of columns gives the same result.
    pub(crate) fn has_no_rows(&self) -> bool {
        !self.is_partial && self.columns.iter().all(|column| column.cells.is_empty())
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
    pub fn pick(&self, flag: Flag, index: usize) -> Setting {
        self.handle(index).map_or_else(|| flag.number(index as u64 + 1), |name| flag.text(name))
    }

    /// The settings that pick two ends.
    pub(super) fn pick_ends(&self, [source, target]: [usize; 2]) -> Phrase {
        phrase![self.pick(Flag::SOURCE, source), " ", self.pick(Flag::TARGET, target)]
    }

    pub(super) fn pick_datasets(&self, [source, target]: [usize; 2]) -> Phrase {
        phrase![
            self.pick(Flag::SOURCE_DATASET, source),
            " ",
            self.pick(Flag::TARGET_DATASET, target)
        ]
    }

    /// The stop where `what` could be any of these columns.
    pub(super) fn choice_needed(&self, what: &str, flag: Flag, columns: &[usize]) -> Error {
        let all = column::list(&self.columns, columns.iter().copied());
        let choices = columns.iter().take(6).map(|&column| self.pick(flag, column).into());
        let any = if columns.len() > 1 { "any of " } else { "" };
        Error::invalid(format_args!("{what} could be {any}{all}"))
            .advise(phrase!["pass ", Phrase::join(choices, " or ")])
    }

    /// Whether a column is named like `cluster_id` or `label`.
    pub fn names_clusters(&self, column: usize) -> bool {
        let name = super::names::Name::new(self.columns[column].title());
        name.is_cluster() || name.is_class()
    }

    /// The stop where the `first` pair has few values, and may only say where the `next` is from.
    pub(super) fn datasets_or_ends(&self, first: [usize; 2], next: [usize; 2]) -> Error {
        let [a, b, c, d] = [first[0], first[1], next[0], next[1]].map(|column| self.label(column));
        Error::invalid(format_args!(
            "{a} and {b} have few values, so {c} and {d} could be the ends"
        ))
        .advise(phrase![
            "if the first are datasets pass ",
            self.pick_datasets(first),
            ", or else ",
            self.pick_ends(first),
            " or ",
            self.pick_ends(next)
        ])
    }

    /// Whether its columns have no names, or only those that a program made up.
    pub(super) fn has_no_names(&self) -> bool {
        names::are_made_up(&column::all_names(self.stored()))
    }

    /// A column as a condition names it.
    pub fn tested(&self, index: usize) -> String {
        let name =
            self.handle(index).filter(|name| !name.contains(['=', '!', '<', '>', '"', '\'']));
        name.filter(|name| name.parse::<usize>().is_err())
            .map_or((index + 1).to_string(), String::from)
    }

    pub fn label(&self, index: usize) -> String {
        column::label(&self.columns, index)
    }

    /// Those of its columns, and then `added`. One that is taken gains a number.
    pub fn result_names<const N: usize>(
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
                report.note(format!("it has a column {wanted}, so the new one is {name}"));
            }
            names.push(name);
        }
        names
    }

    /// Whether the columns are those of clusters or entities as we write them, and perhaps `size`.
    pub fn is_clustering(&self) -> bool {
        let names =
            Vec::from_iter(self.stored().iter().take(4).map(|column| column.name.as_deref()));
        matches!(
            names[..],
            [Some("id"), Some("component" | "entity")]
                | [Some("id"), Some("component"), Some("size")]
        )
    }
}

/// Whether this is the header of a result that has IDs.
pub(super) fn heads_result(names: &[String]) -> bool {
    matches!(
        Vec::from_iter(names.iter().map(String::as_str))[..],
        ["id", "component" | "entity"]
            | ["id", "old", "new", "event"]
            | ["source", "target", "weight" | "rule" | "by" | "verdict"]
            | ["source", "target", "weight", "rule"]
            | ["component", "size", "source", "target", "weight", "verdict", ..]
            | ["component", "size", "links", "density", "weakest", "source", "target"]
            | [.., "component", "size"]
    ) || matches!(names, [id, rest @ ..] if id == "id" && !rest.is_empty() && rest.iter().all(|it| it.starts_with("component_")))
}

/// Whether text starts just as our own clusterings do.
pub(crate) fn starts_clustering(start: &[u8]) -> bool {
    let headers = ["id,component\n", "id\tcomponent\n", "id,entity\n", "id\tentity\n"];
    headers.iter().any(|header| start.starts_with(header.as_bytes()))
}
