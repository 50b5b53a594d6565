//! Columns in a file's path that may have a role, though nothing gives them one.

use super::column::{Column, all_names};
use super::names;
use super::nature::Profile;
use super::top::Top;
use crate::message::{Flag, Message, excerpt, phrase};

/// Whether it is named as Splink names the dataset of an end.
pub(crate) fn names_datasets(column: &Column) -> bool {
    ["source_dataset_l", "source_dataset_r"].iter().any(|name| column.is_named(name))
}

/// A doubt if only the folders `above` a file would complete a pair of known names.
pub(crate) fn doubt_end_above(stored: &[Column], above: &[&Column]) -> Option<Message> {
    let mut all = all_names(if above.is_empty() { &[] } else { stored });
    if !names::pairs(&all).is_empty() {
        return None;
    }
    all.extend(above.iter().map(|column| column.title().to_owned()));
    let [source, target] = names::pairs(&all).first()?.columns.map(|column| &all[column]);
    let fact = format!(
        "{} and {} could be the ends, but the name of a folder above the file was not read",
        excerpt(source),
        excerpt(target)
    );
    let ends = phrase![Flag::SOURCE.text(source), " ", Flag::TARGET.text(target)];
    Some(Message::new(fact).advise(phrase!["pass ", ends, ", or name the file's own"]))
}

/// A doubt if `ends` that rest on their place are unlike, and a partition could be one of them.
pub(super) fn doubt_partition(top: &Top, ends: [usize; 2]) -> Option<Message> {
    let partition = top.columns.iter().position(Column::is_partition)?;
    let [a, b] = ends.map(|end| Profile::of(&top.columns[end]));
    if a.nature == b.nature && !names::suggests_weight(a.name) && !names::suggests_weight(b.name) {
        return None;
    }
    let [source, target, other] = [ends[0], ends[1], partition].map(|column| top.label(column));
    let fact = format!(
        "{source} and {target} were taken as the ends because they come first, and the partition {other} could be one"
    );
    Some(Message::new(fact).advise(phrase![
        "pass ",
        top.pick_ends(ends),
        " to confirm, or choose others"
    ]))
}
