//! What only the whole of the links can show: a marker for "none" that joins records, and two
//! records that have one ID. Batches are seen in order, so no finding depends on the threads.

use std::collections::{BTreeMap, BTreeSet};

use logstar::CapacityError;
use logstar::graph::{Ids, Interner};

use crate::format::{LinkList, Oddity};
use crate::layout::Top;
use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::text::DOUBLE_QUOTES;

#[derive(Default)]
pub(super) struct Watch {
    /// For each ID that may be a marker, the first other that it was linked to.
    partners: BTreeMap<u32, u32>,
    /// Each oddity is worth one warning.
    known: BTreeSet<Oddity>,
    /// Those that have yet to be reported, with the end and the ID that showed each.
    found: Vec<(Oddity, usize, String)>,
    dataset_names: Interner,
    /// For each ID, one more than the number of its dataset, or 0.
    datasets: Vec<u32>,
    /// Two records with one ID are only noted, in `collision`.
    pub(super) is_lenient: bool,
    /// The ends are an ID and the name of its cluster.
    pub(super) is_of_clusters: bool,
    /// Rows with one ID are one record, so a marker joins any two that it is the ID of.
    pub(super) is_of_records: bool,
    pub(super) collision: Option<Message>,
}

impl Watch {
    pub(super) fn see(&mut self, links: &LinkList, ids: &Ids) -> Result<()> {
        for sighting in &links.sightings {
            let [own, other] =
                [sighting.end, 1 - sighting.end].map(|end| links.number(2 * sighting.row + end));
            let is_telling = match sighting.oddity {
                Oddity::Marker { .. } if self.is_of_records => {
                    self.partners.insert(own, own).is_some()
                }
                Oddity::Marker { .. } => {
                    links.kept[sighting.row]
                        && own != other
                        && *self.partners.entry(own).or_insert(other) != other
                }
                Oddity::Exponent | Oddity::Backslash => true,
            };
            if is_telling && self.known.insert(sighting.oddity) {
                self.found.push((sighting.oddity, sighting.end, excerpt(&ids[own])));
            }
        }
        if links.datasets.is_empty() { Ok(()) } else { self.see_datasets(links, ids) }
    }

    fn see_datasets(&mut self, links: &LinkList, ids: &Ids) -> Result<()> {
        let names = links.dataset_names.iter().map(|name| Ok(self.dataset_names.intern(name)? + 1));
        let names = names.collect::<Result<Vec<_>>>()?;
        self.datasets
            .try_reserve(ids.len() - self.datasets.len())
            .map_err(|_| CapacityError::OutOfMemory)?;
        self.datasets.resize(ids.len(), 0);
        for (end, &place) in links.datasets.iter().enumerate() {
            let number = links.number(end);
            let (dataset, slot) = (names[place as usize], &mut self.datasets[number as usize]);
            let before = std::mem::replace(slot, dataset);
            if before != dataset && before != 0 && self.collision.is_none() {
                let [id, a, b] = [
                    &ids[number],
                    &self.dataset_names.ids()[before - 1],
                    &links.dataset_names[place as usize],
                ]
                .map(excerpt);
                let fact = format!(
                    "the ID {id} is in the datasets {a} and {b}, so two records would become one"
                );
                let collision = Message::new(fact).advise(phrase!["pass ", Flag::DATASETS.on()]);
                if !self.is_lenient {
                    return Err(Error::from(collision));
                }
                self.collision = Some(collision);
            }
        }
        Ok(())
    }

    /// The doubts since the last call. `table` is the one that was read, with its ends.
    pub(super) fn doubts(&mut self, table: Option<(&Top, [usize; 2])>) -> Vec<Message> {
        let is_of_clusters = self.is_of_clusters;
        let doubt = |(oddity, end, id): (Oddity, usize, String)| match oddity {
            Oddity::Marker { text, is_quoted } if is_of_clusters => {
                let what = ["an ID", "the name of one cluster"][end];
                let quotes = if is_quoted { "take off its quotes and " } else { "" };
                Message::new(format!("{id} was read as {what}")).advise(phrase![
                    format!("if it means none {quotes}pass "),
                    Flag::NULL.text(text)
                ])
            }
            Oddity::Marker { text, is_quoted } => {
                let doubt =
                    Message::new(format!("{id} was read as an ID, and links others together"));
                match table.filter(|_| is_quoted) {
                    None => {
                        doubt.advise(phrase!["if it means no match pass ", Flag::NULL.text(text)])
                    }
                    Some((top, ends)) => {
                        let condition =
                            Flag::WHERE.text(format!("{}!={text}", top.tested(ends[end])));
                        doubt.advise(phrase![
                            "it is in quotes, so if it means no match pass ",
                            condition
                        ])
                    }
                }
            }
            Oddity::Exponent => {
                Message::new(format!("the ID {id} is not the same ID as that number in full"))
                    .advise("save the IDs as text (in R, with options(scipen=999))")
            }
            Oddity::Backslash => {
                Message::new(format!("the ID {id} was read with its backslashes and quotes"))
                    .advise(DOUBLE_QUOTES)
            }
        };
        self.found.drain(..).map(doubt).collect()
    }
}
