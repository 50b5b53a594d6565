//! `--only-nodes`: the nodes are numbered first, and any other ID is never given a number.

use logstar::graph::{Interner, Pending};
use logstar_read::message::Result;
use logstar_read::text;

use super::facts;
use super::link_list::{LinkList, NumberPlace};

/// In place of the number of an ID that is left out.
pub(super) const ERASED: u32 = u32::MAX;

/// Leaves out the IDs that were not found, unless one is a node in another Unicode form.
pub(super) fn give_up(pending: &mut Pending, nodes: &Interner, is_verbatim: bool) -> Result<()> {
    let mut texts = pending.unsettled().filter_map(|id| id.as_text()).filter(|_| !is_verbatim);
    let twin = |id| {
        Some(facts::twins(id, text::other_forms(id).find(|it| nodes.get(it).is_some())?.as_bytes()))
    };
    let fault = texts.find_map(twin);
    drop(texts);
    pending.give_up();
    fault.map_or(Ok(()), Err)
}

/// What the rows of links have shown of the nodes.
#[derive(Default)]
pub(super) struct Erasure {
    pub(super) has_rows: bool,
    pub(super) meets_a_node: bool,
}

impl Erasure {
    /// Takes out each row that has an ID which is left out, as if the input had lacked it.
    pub(super) fn apply(&mut self, links: &mut LinkList) {
        let rows = links.kept.len();
        let (mut places, mut moves, mut weights) =
            (Vec::new(), Vec::with_capacity(rows), Vec::new());
        let mut old_weights = links.weights.iter().copied();
        for row in 0..rows {
            let ends = [0, 1].map(|end| links.number(2 * row + end));
            let (stays, weight) =
                (!ends.contains(&ERASED), links.kept[row].then(|| old_weights.next()));
            self.meets_a_node |= ends != [ERASED; 2];
            moves.push(stays.then_some(places.len() / 2));
            if stays {
                places.extend(ends.map(NumberPlace::Known));
                weights.extend(weight.flatten());
            }
        }
        self.has_rows |= rows > 0;
        if places.len() == 2 * rows {
            return;
        }
        fn retain<T: Copy>(items: &mut Vec<T>, width: usize, moves: &[Option<usize>]) {
            let rows = items.chunks(width).zip(moves).filter(|(_, to)| to.is_some());
            *items = rows.flat_map(|(row, _)| row).copied().collect();
        }
        retain(&mut links.kept, 1, &moves);
        retain(&mut links.datasets, 2, &moves);
        links.lone_targets = links.lone_targets.iter().filter_map(|&row| moves[row]).collect();
        for seen in &mut links.sightings {
            seen.row = moves.get(seen.row).copied().flatten().unwrap_or(usize::MAX);
        }
        links.values.iter_mut().for_each(|held| *held = held.moved(&moves));
        // With no places at all, each end would be taken to stand where it was looked up.
        places.push(NumberPlace::Known(ERASED));
        (links.places, links.weights) = (places, weights);
    }
}
