//! [`LinkBatch`]: a few thousand links whose ends are still text. Every reader
//! fills one, and all that follows is the same for every format.

use std::any::Any;
use std::ops::{Range, RangeInclusive};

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
    kept: Vec<bool>,
    /// One for each kept row, if weights are used.
    pub(crate) weights: Vec<f64>,
}

impl LinkList {
    /// Empties the list, for a text of this length.
    pub(crate) fn reset(&mut self, text_len: usize) {
        self.text_len = text_len;
        self.rewritten.clear();
        self.ends.clear();
        self.kept.clear();
        self.weights.clear();
    }

    /// Stores the ID that is `prefix` and then `rest`.
    #[inline]
    pub(crate) fn rewrite(&mut self, prefix: &str, rest: &[u8]) -> Span {
        let start = self.rewritten.len();
        self.rewritten.extend_from_slice(prefix.as_bytes());
        self.rewritten.extend_from_slice(rest);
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
        let mut kept = true;
        if let Some(limits) = limits {
            let weight = weight()?;
            kept = limits.contains(&weight);
            self.weights.push(weight);
            self.weights.truncate(self.weights.len() - usize::from(!kept));
        }
        self.ends.extend([source, target]);
        self.kept.push(kept);
        Ok(())
    }

    pub(crate) fn push_lone(&mut self, id: Span) {
        if !id.is_empty() {
            self.ends.extend([id, id]);
            self.kept.push(false);
        }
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
