//! Which column is the weight.

use super::column::{Column, list, named};
use super::names;
use crate::message::{Flag, Message, Result, phrase};

pub(super) fn choose(columns: &[Column], ends: [usize; 2]) -> Result<usize> {
    let others = (0..columns.len()).filter(|i| !ends.contains(i) && !columns[*i].is_filler);
    let others = others.filter(|&index| !named(columns, "id").any(|id| id == index));
    let has_label = columns[0].name.as_deref().is_some_and(names::labels_rows);
    let others = others.filter(|&index| index > 0 || !has_label);
    let mut by_name: Vec<_> = named(columns, "weight").filter(|i| !ends.contains(i)).collect();
    if by_name.is_empty() {
        by_name.extend(others.clone().filter(|&index| columns[index].numeric));
    }
    let (candidates, others) = (by_name, others.collect::<Vec<_>>());
    let unnamed = columns.iter().all(|column| column.name.is_none());
    let cause = match (&candidates[..], &others[..]) {
        (&[only], _) | ([], &[only]) => return Ok(only),
        ([2, _], _) if unnamed && columns.len() <= 4 => return Ok(2),
        (_, []) => {
            let fact = "weights are needed, but there is no column besides the IDs (see ";
            return Err(Message::new(phrase![fact, Flag::WEIGHT, ")"]).into());
        }
        ([], _) => format!("none of {} looks numeric", list(columns, others.into_iter())),
        _ => format!("they could be any of {}", list(columns, candidates.into_iter())),
    };
    let message = Message::new(format!("weights are needed, but {cause}"));
    Err(message.advise(phrase!["choose with ", Flag::WEIGHT]).into())
}
