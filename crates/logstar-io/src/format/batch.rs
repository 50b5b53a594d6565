//! [`LinkList`]: the links of one piece of an input. Every reader fills one, and all that follows
//! is the same for every format.

use std::ops::{Range, RangeInclusive};

use logstar::graph::{Id, Interner, Pending};

use super::markers::Oddity;
use super::span::Span;
use crate::message::Result;

/// The weights to keep, if weights are used at all.
pub(crate) type WeightLimits = Option<RangeInclusive<f64>>;

/// A worker's own buffers for ends that are text, and have yet to be looked up.
#[derive(Default)]
pub(crate) struct Ends {
    /// IDs that are not in the text as they stand. Their spans count on from `text_len`.
    rewritten: Vec<u8>,
    text_len: usize,
    /// Two for each row. A lone ID stands twice.
    spans: Vec<[Span; 2]>,
}

/// Where a reader puts what it finds in a piece.
pub(crate) struct Batch<'a> {
    pub(crate) links: &'a mut LinkList,
    pub(crate) pending: &'a mut Pending,
    pub(crate) interner: &'a Interner,
}

/// An odd ID, at one end of a row of a batch.
pub(crate) struct Sighting {
    pub(crate) row: usize,
    pub(crate) end: usize,
    pub(crate) oddity: Oddity,
}

#[derive(Default)]
pub(crate) struct LinkList {
    pub(crate) ends: Ends,
    /// Those of the IDs that were looked up, once they are settled.
    pub(crate) numbers: Vec<u32>,
    /// For each end, the place of its ID among those that were looked up, unless that is its own.
    places: Vec<u32>,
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
    /// Readies the list for ends that lie in a text of this length.
    pub(crate) fn begin(&mut self, text_len: usize) {
        self.ends.text_len = text_len;
        self.ends.rewritten.clear();
        self.ends.spans.clear();
    }

    pub(crate) fn clear(&mut self) {
        self.places.clear();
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
        let start = self.ends.rewritten.len();
        pieces.iter().for_each(|piece| self.ends.rewritten.extend_from_slice(piece));
        Span::new(self.ends.text_len + start..self.ends.text_len + self.ends.rewritten.len())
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
        self.ends.spans.push([source, target]);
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

    /// Adds the ends of a row, which must then be said to be `kept` or not.
    #[inline(always)]
    pub(super) fn push_ends(&mut self, ends: [Span; 2]) {
        self.ends.spans.push(ends);
    }

    /// Likewise for many rows, with the list held where the compiler can keep it in registers.
    #[inline(always)]
    pub(super) fn with_ends<R>(&mut self, push: impl FnOnce(&mut Vec<[Span; 2]>) -> R) -> R {
        let mut spans = std::mem::take(&mut self.ends.spans);
        let result = push(&mut spans);
        self.ends.spans = spans;
        result
    }

    /// Adds a link whose ends are pushed or looked up apart.
    #[inline(always)]
    pub(super) fn push_link(&mut self, limits: &RangeInclusive<f64>, weight: f64) {
        let kept = self.push_weight(weight, limits);
        self.kept.push(kept);
    }

    /// Adds two IDs, and no link.
    pub(crate) fn push_dropped(&mut self, ends: [Span; 2]) {
        self.ends.spans.push(ends);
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

    /// The number of the `index`th end.
    #[inline(always)]
    pub(crate) fn number(&self, index: usize) -> u32 {
        self.numbers[self.places.get(index).map_or(index, |&place| place as usize)]
    }

    pub(crate) fn link_count(&self) -> usize {
        self.kept.iter().filter(|&&kept| kept).count() + self.numbered.len()
    }

    /// Replaces `pairs` with the kept links.
    pub(crate) fn select(&self, pairs: &mut Vec<(u32, u32)>) {
        pairs.clear();
        if self.places.is_empty() && !self.kept.contains(&false) {
            pairs.extend(
                self.numbers.as_chunks().0.iter().map(|&[source, target]| (source, target)),
            );
        } else {
            let mut len = 0;
            pairs.resize(self.kept.len(), (0, 0));
            for (row, &kept) in self.kept.iter().enumerate() {
                pairs[len] = (self.number(2 * row), self.number(2 * row + 1));
                len += usize::from(kept);
            }
            pairs.truncate(len);
        }
        pairs.extend_from_slice(&self.numbered);
    }
}

impl Batch<'_> {
    /// Looks up the ends that have been pushed since [`LinkList::begin`].
    pub(crate) fn look_up_text(&mut self, text: &[u8]) -> Result<()> {
        let (before, Ends { rewritten, spans, .. }) = (self.pending.len(), &self.links.ends);
        let spans = spans.as_flattened().iter().map(|span| span.range());
        if rewritten.is_empty() {
            self.interner.look_up(
                spans.map(
                    #[inline(always)]
                    |range| &text[range],
                ),
                self.pending,
            )?;
        } else {
            let moved =
                |range: Range<usize>| &rewritten[range.start - text.len()..range.end - text.len()];
            let ids = spans.map(
                #[inline(always)]
                |range| text.get(range.clone()).unwrap_or_else(|| moved(range)),
            );
            self.interner.look_up(ids, self.pending)?;
        }
        self.place_in_turn(before);
        Ok(())
    }

    /// Looks up both ends of some rows.
    pub(super) fn look_up(&mut self, ends: &[Id<'_>]) -> Result<()> {
        let before = self.pending.len();
        self.interner.look_up(ends.iter().copied(), self.pending)?;
        self.place_in_turn(before);
        Ok(())
    }

    /// Looks up `ids`, which stand for more ends: each has the ID with one of `places` in the piece.
    pub(super) fn look_up_once(&mut self, ids: &[Id<'_>], places: &[u32]) -> Result<()> {
        if self.links.places.is_empty() {
            self.links.places.extend(0..self.pending.len() as u32);
        }
        self.links.places.extend_from_slice(places);
        Ok(self.interner.look_up(ids.iter().copied(), self.pending)?)
    }

    fn place_in_turn(&mut self, first: usize) {
        if !self.links.places.is_empty() {
            self.links.places.extend(first as u32..self.pending.len() as u32);
        }
    }
}
