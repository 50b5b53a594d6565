//! [`LinkList`]: the links of one piece of an input.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::{Id, Interner, Pending};
use logstar_read::Span;
use logstar_read::message::Result;

use super::cell_rules::Finding;
use super::held::Held;

/// The weights to keep, if weights are used at all.
pub(crate) type WeightLimits = Option<RangeInclusive<f64>>;

/// A worker's own buffers for ends that are text, and have yet to be looked up.
#[derive(Default)]
pub(crate) struct PendingEnds {
    /// IDs that are not in the text as they stand. Their spans count on from `text_len`.
    rewritten: Vec<u8>,
    text_len: usize,
    /// Two for each row. A lone ID stands twice.
    spans: Vec<[Span; 2]>,
    /// One run of rows whose ends are integers, and how many of `spans` are above it.
    naturals: Vec<[u64; 2]>,
    above: usize,
    pub(crate) scratch: Vec<u8>,
}

/// The links of a piece, and where their IDs are looked up.
pub(crate) struct LookUp<'a> {
    pub(crate) links: &'a mut LinkList,
    pub(crate) pending: &'a mut Pending,
    pub(crate) interner: &'a Interner,
}

/// A cell that there is something to say of, in a row of a piece.
pub(crate) struct Sighting {
    pub(crate) row: usize,
    /// 0 or 1. A value of the row is at 1.
    pub(crate) end: usize,
    pub(crate) space: usize,
    pub(crate) finding: Finding,
    pub(crate) cell: Vec<u8>,
}

/// Where the number of an end is.
#[derive(Clone, Copy)]
pub(crate) enum NumberPlace {
    /// At this index among those of the IDs that were looked up in the piece.
    LookedUp(u32),
    Known(u32),
}

/// For each code of a dictionary, one more than the number of its ID, or 0 if that is not known yet.
/// Any thread may write or read one at any time, since it has no other value to take.
pub(crate) type CodeNumbers = Arc<[AtomicU32]>;

/// Codes that were looked up in a piece, each with its index there.
pub(crate) struct NewCodes(pub(crate) CodeNumbers, pub(crate) Vec<(usize, u32)>);

#[derive(Default)]
pub(crate) struct LinkList {
    pub(crate) ends: PendingEnds,
    /// Those of the IDs that were looked up, once they are settled.
    pub(crate) numbers: Vec<u32>,
    /// For each end, where its number is, unless that is its own place in `numbers`.
    pub(super) places: Vec<NumberPlace>,
    pub(crate) new_codes: Vec<NewCodes>,
    /// One for each row: it is a link, within the weight limits.
    pub(crate) kept: Vec<bool>,
    /// Kept links whose ends have their numbers already: those of a matrix, or between members.
    numbered: Vec<(u32, u32)>,
    /// One for each kept link, if weights are used.
    pub(crate) weights: Vec<f64>,
    /// The rows that have an ID at their second end only, ascending.
    pub(crate) lone_targets: Vec<usize>,
    /// Some link was outside the limits, or failed a condition.
    pub(crate) has_dropped: bool,
    /// Every word, and the first of each other finding in each space.
    pub(crate) sightings: Vec<Sighting>,
    sighted: Vec<(usize, Finding)>,
    /// If datasets are noted, the place of each end's in `dataset_names`.
    pub(crate) datasets: Vec<u32>,
    /// One may stand here more than once.
    pub(crate) dataset_names: Vec<Vec<u8>>,
    /// One for each key.
    pub(crate) values: Vec<Held>,
    /// No row has two IDs, so only its first is looked up.
    pub(crate) are_lone: bool,
}

impl AsMut<Vec<u32>> for LinkList {
    fn as_mut(&mut self) -> &mut Vec<u32> {
        &mut self.numbers
    }
}

impl LinkList {
    /// Readies the list for ends that lie in a text of this length.
    pub(crate) fn begin(&mut self, text_len: usize) {
        self.ends.text_len = text_len;
        self.ends.rewritten.clear();
        self.ends.spans.clear();
        self.ends.naturals.clear();
    }

    pub(crate) fn clear(&mut self, keys: usize) {
        self.values.resize_with(keys, Held::default);
        self.values.iter_mut().for_each(Held::clear);
        self.are_lone = false;
        self.places.clear();
        self.new_codes.clear();
        self.kept.clear();
        self.numbered.clear();
        self.weights.clear();
        self.lone_targets.clear();
        self.has_dropped = false;
        self.sightings.clear();
        self.sighted.clear();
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
            self.lone_targets.extend((!target.is_empty()).then_some(self.kept.len()));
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
        self.has_dropped |= is_outside;
        self.weights.push(weight);
        self.weights.truncate(self.weights.len() - usize::from(is_outside));
        !is_outside
    }

    /// Where the ends of the next rows go, each of which must then be said to be `kept` or not.
    pub(crate) fn spans(&mut self) -> &mut Vec<[Span; 2]> {
        &mut self.ends.spans
    }

    /// Likewise for integers, unless a run of those has been broken off.
    pub(crate) fn naturals(&mut self) -> Option<&mut Vec<[u64; 2]>> {
        let PendingEnds { spans, naturals, above, .. } = &mut self.ends;
        if naturals.is_empty() {
            *above = spans.len();
        }
        (*above == spans.len()).then_some(naturals)
    }

    /// Adds a link whose ends are pushed or looked up apart.
    #[inline(always)]
    pub(crate) fn push_link(&mut self, limits: &RangeInclusive<f64>, weight: f64) {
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

    /// Adds a value of the last row, which is these pieces in turn.
    #[inline(always)]
    pub(crate) fn push_value(&mut self, key: usize, pieces: &[&[u8]]) {
        self.values[key].push(self.kept.len().wrapping_sub(1), pieces);
    }

    /// Each value of a key, and the number of its row's ID.
    #[inline(always)]
    pub(crate) fn values(&self, key: usize) -> impl Iterator<Item = (&[u8], u32)> + Clone {
        self.values[key].iter().map(|(value, row)| (value, self.number(2 * row)))
    }

    /// The number of the ID whose row has the value at this place.
    #[inline(always)]
    pub(crate) fn holder(&self, key: usize, place: usize) -> u32 {
        self.number(2 * self.values[key].row(place))
    }

    pub(crate) fn value_count(&self, key: usize) -> usize {
        self.values.get(key).map_or(0, Held::len)
    }

    #[cold]
    pub(crate) fn note(&mut self, [row, end, space]: [usize; 3], finding: Finding, cell: &[u8]) {
        if finding == Finding::Word || !self.sighted.contains(&(space, finding)) {
            self.sighted.extend((finding != Finding::Word).then_some((space, finding)));
            self.sightings.push(Sighting { row, end, space, finding, cell: cell.into() });
        }
    }

    /// Notes the dataset of the next end that has none.
    #[inline]
    pub(crate) fn note_dataset(&mut self, name: &[u8]) {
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
        match self.places.get(index) {
            None if self.are_lone => self.numbers[index / 2],
            None => self.numbers[index],
            Some(&NumberPlace::LookedUp(index)) => self.numbers[index as usize],
            Some(&NumberPlace::Known(number)) => number,
        }
    }

    /// Gives the codes that were looked up their numbers, once those are settled.
    pub(crate) fn number_codes(&self) {
        for NewCodes(numbers, codes) in &self.new_codes {
            for &(code, index) in codes {
                numbers[code].store(self.numbers[index as usize].wrapping_add(1), Relaxed);
            }
        }
    }

    pub(crate) fn has_links(&self) -> bool {
        self.kept.contains(&true) || !self.numbered.is_empty()
    }

    pub(crate) fn link_count(&self) -> usize {
        self.kept.iter().filter(|&&kept| kept).count() + self.numbered.len()
    }

    /// Replaces `pairs` with the kept links.
    pub(crate) fn select(&self, pairs: &mut Vec<(u32, u32)>) {
        pairs.clear();
        if self.are_lone {
            return pairs.extend_from_slice(&self.numbered);
        } else if self.places.is_empty() && !self.kept.contains(&false) {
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

impl PendingEnds {
    fn look_up<'s>(
        &self,
        text: &[u8],
        spans: impl Iterator<Item = &'s Span>,
        interner: &Interner,
        pending: &mut Pending,
    ) -> Result<()> {
        let (rewritten, spans) = (&self.rewritten, spans.map(|span| span.range()));
        if rewritten.is_empty() {
            let ids = spans.map(
                #[inline(always)]
                |range| &text[range],
            );
            return Ok(interner.look_up(ids, pending)?);
        }
        let moved =
            |range: Range<usize>| &rewritten[range.start - text.len()..range.end - text.len()];
        let ids = spans.map(
            #[inline(always)]
            |range| text.get(range.clone()).unwrap_or_else(|| moved(range)),
        );
        Ok(interner.look_up(ids, pending)?)
    }
}

impl LookUp<'_> {
    /// Looks up the ends that have been pushed since [`LinkList::begin`].
    pub(crate) fn look_up_text(&mut self, text: &[u8]) -> Result<()> {
        let (before, PendingEnds { spans, naturals, above, .. }) =
            (self.pending.len(), &self.links.ends);
        let (above, all) = (if naturals.is_empty() { 0 } else { *above }, spans.len());
        if !naturals.is_empty() {
            self.look_up_spans(text, 0..above)?;
            let naturals = &self.links.ends.naturals;
            if self.links.are_lone {
                self.interner.look_up(naturals.iter().map(|ends| ends[0]), self.pending)?;
            } else {
                self.interner.look_up(naturals.as_flattened().iter().copied(), self.pending)?;
            }
        }
        self.look_up_spans(text, above..all)?;
        self.place_in_turn(before);
        Ok(())
    }

    fn look_up_spans(&mut self, text: &[u8], rows: Range<usize>) -> Result<()> {
        let (ends, spans) = (&self.links.ends, &self.links.ends.spans[rows]);
        if self.links.are_lone {
            return ends.look_up(
                text,
                spans.iter().map(|ends| &ends[0]),
                self.interner,
                self.pending,
            );
        }
        ends.look_up(text, spans.as_flattened().iter(), self.interner, self.pending)
    }

    /// Looks up both ends of some rows.
    pub(crate) fn look_up(&mut self, ends: &[Id<'_>]) -> Result<()> {
        let before = self.pending.len();
        self.interner.look_up(ends.iter().copied(), self.pending)?;
        self.place_in_turn(before);
        Ok(())
    }

    /// Looks up `ids`, which are not all the ends: each of those has one of `places`.
    pub(crate) fn look_up_once(&mut self, ids: &[Id<'_>], places: &[NumberPlace]) -> Result<()> {
        if self.links.places.is_empty() {
            self.links.places.extend((0..self.pending.len() as u32).map(NumberPlace::LookedUp));
        }
        self.links.places.extend_from_slice(places);
        Ok(self.interner.look_up(ids.iter().copied(), self.pending)?)
    }

    fn place_in_turn(&mut self, first: usize) {
        if !self.links.places.is_empty() {
            self.links
                .places
                .extend((first as u32..self.pending.len() as u32).map(NumberPlace::LookedUp));
        }
    }
}
