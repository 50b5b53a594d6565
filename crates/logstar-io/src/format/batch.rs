//! [`LinkBatch`]: a few thousand links whose ends are still text. Every reader
//! fills one, and all that follows is the same for every format.

use std::any::Any;
use std::ops::{Range, RangeInclusive};

use super::markers::Oddity;
use super::span::Span;

/// The weights to keep, if weights are used at all.
pub(crate) type WeightLimits = Option<RangeInclusive<f64>>;

#[derive(Default)]
pub(crate) struct LinkBatch {
    /// A chunk of the input. Most IDs are used where they lie in it.
    pub(crate) text: Vec<u8>,
    /// Or rows in a form of the reader's own, whose IDs have yet to be copied to `text`.
    pub(crate) records: Option<Box<dyn Any>>,
    pub(crate) links: LinkList,
}

/// An odd ID, at one end of a row of a batch.
pub(crate) struct Sighting {
    pub(crate) row: usize,
    pub(crate) end: usize,
    pub(crate) oddity: Oddity,
}

/// The part of a batch that is written while its text is being read.
#[derive(Default)]
pub(crate) struct LinkList {
    /// IDs that are not in the text as they stand. Their spans count on from
    /// `text_len`.
    rewritten: Vec<u8>,
    text_len: usize,
    /// Two for each row. A lone ID stands twice.
    ends: Vec<Span>,
    /// One for each row: it is a link, within the weight limits.
    pub(crate) kept: Vec<bool>,
    /// Kept links whose ends have their numbers already. A reader has these or rows.
    numbered: Vec<(u32, u32)>,
    /// One for each kept link, if weights are used.
    pub(crate) weights: Vec<f64>,
    pub(crate) sightings: Vec<Sighting>,
    /// If datasets are noted, the place of each end's in `dataset_names`.
    pub(crate) datasets: Vec<u32>,
    /// One may stand here more than once.
    pub(crate) dataset_names: Vec<Vec<u8>>,
}

impl LinkList {
    /// Empties the list, for a text of this length.
    pub(crate) fn reset(&mut self, text_len: usize) {
        self.text_len = text_len;
        self.rewritten.clear();
        self.ends.clear();
        self.kept.clear();
        self.numbered.clear();
        self.weights.clear();
        self.sightings.clear();
        self.datasets.clear();
        self.dataset_names.clear();
    }

    /// Stores the ID that is these pieces in turn.
    #[inline(always)]
    pub(crate) fn rewrite(&mut self, pieces: &[&[u8]]) -> Span {
        let start = self.rewritten.len();
        pieces.iter().for_each(|piece| self.rewritten.extend_from_slice(piece));
        Span::new(self.text_len + start..self.text_len + self.rewritten.len())
    }

    /// Adds a row: a link, or with one end empty a lone ID, or else nothing.
    /// `weight` is asked only of a link, and only if there are `limits`.
    #[inline(always)]
    pub(crate) fn push<E>(
        &mut self,
        [source, target]: [Span; 2],
        limits: &WeightLimits,
        weight: impl FnOnce() -> Result<f64, E>,
    ) -> Result<(), E> {
        if source.is_empty() || target.is_empty() {
            self.push_lone(if source.is_empty() { target } else { source });
            return Ok(());
        }
        let kept = match limits {
            Some(limits) => self.push_weight(weight()?, limits),
            None => true,
        };
        self.ends.extend([source, target]);
        self.kept.push(kept);
        Ok(())
    }

    /// Keeps a weight unless it is outside the limits, and says whether it did.
    #[inline(always)]
    fn push_weight(&mut self, weight: f64, limits: &RangeInclusive<f64>) -> bool {
        let is_outside = (weight < *limits.start()) | (weight > *limits.end());
        self.weights.push(weight);
        self.weights.truncate(self.weights.len() - usize::from(is_outside));
        !is_outside
    }

    /// Adds two IDs, and no link.
    pub(crate) fn push_dropped(&mut self, ends: [Span; 2]) {
        self.ends.extend(ends);
        self.kept.push(false);
    }

    pub(crate) fn push_lone(&mut self, id: Span) {
        if !id.is_empty() {
            self.push_dropped([id, id]);
        }
    }

    #[inline(always)]
    pub(crate) fn push_numbered(&mut self, ends: (u32, u32), limits: &WeightLimits, weight: f64) {
        if limits.as_ref().is_none_or(|limits| self.push_weight(weight, limits)) {
            self.numbered.push(ends);
        }
    }

    /// Notes an odd ID in the row that comes next.
    pub(super) fn note_oddity(&mut self, end: usize, oddity: Oddity) {
        self.sightings.push(Sighting { row: self.kept.len(), end, oddity });
    }

    /// Notes the dataset of the next end that has none.
    #[inline]
    pub(super) fn note_dataset(&mut self, name: &[u8]) {
        /// Most tables have fewer datasets. Where there are many, neighbours share them.
        const RECENT: usize = 8;
        let names = &mut self.dataset_names;
        let known =
            (names.len().saturating_sub(RECENT)..names.len()).find(|&place| names[place] == name);
        let place = known.unwrap_or_else(|| {
            names.push(name.to_vec());
            names.len() - 1
        });
        self.datasets.push(place as u32);
    }

    /// Replaces `pairs` with the kept links, given the number of each of [`LinkBatch::ids`].
    pub(crate) fn select(&self, numbers: &[u32], pairs: &mut Vec<(u32, u32)>) {
        let (rows, _) = numbers.as_chunks();
        pairs.clear();
        pairs.resize(rows.len(), (0, 0));
        let mut len = 0;
        for (&[source, target], &kept) in rows.iter().zip(&self.kept) {
            pairs[len] = (source, target);
            len += usize::from(kept);
        }
        pairs.truncate(len);
        pairs.extend_from_slice(&self.numbered);
    }
}

impl LinkBatch {
    /// Empties the batch, for IDs that will all be rewritten.
    pub(crate) fn without_text(&mut self) -> &mut LinkList {
        self.text.clear();
        self.links.reset(0);
        &mut self.links
    }

    /// Both ends of each row.
    #[inline]
    pub(crate) fn ids(&self) -> impl Iterator<Item = &[u8]> {
        let (text, rewritten) = (&self.text[..self.links.text_len], &self.links.rewritten[..]);
        self.links.ends.iter().map(move |span| {
            let Range { start, end } = span.range();
            text.get(start..end).unwrap_or_else(|| &rewritten[start - text.len()..end - text.len()])
        })
    }
}
