//! [`Selection`]: how a row of a table, in any format, becomes a link.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

use super::batch::{LinkList, WeightLimits};
use super::cells::Cells;
use super::row::{Row, WithPath};
use super::span::Span;
use super::values::Key;
use crate::layout::{Top, Veto};
use crate::message::{Error, Phrase, Result, excerpt};
use crate::options::Condition;
use crate::text::{self, Notation};

/// What to take from each row.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) source: usize,
    /// None in a list of IDs.
    pub(crate) target: Option<usize>,
    /// Used only if there are `limits`.
    pub(crate) weight: (usize, Notation),
    pub(crate) limits: WeightLimits,
    /// What to do about a link that lacks its weight.
    pub(crate) gap_advice: Option<Phrase>,
    /// A format that has no weights may be read without.
    pub(crate) may_lack_weights: bool,
    /// A weight that cannot be read is NaN, and no error.
    pub(crate) is_lenient: bool,
    /// How each end is read.
    pub(crate) cells: [Cells; 2],
    /// The target or the one value is the name of the source's cluster, and nothing without it.
    pub(crate) is_of_members: bool,
    /// None for most tables.
    pub(crate) extras: Option<Extras>,
}

#[derive(Default)]
pub(crate) struct Extras {
    /// What goes before the IDs of each end.
    pub(crate) prefixes: [String; 2],
    /// If `source` holds both ends, the column of the word in brackets between them.
    pub(crate) kind: Option<usize>,
    /// The column of each end's dataset.
    pub(crate) datasets: Option<[usize; 2]>,
    /// A dataset goes before its ID. Otherwise it is only noted.
    pub(crate) qualifies: bool,
    pub(crate) conditions: Vec<(usize, Notation, Condition)>,
    /// A link that one of these denies is an error.
    pub(crate) vetoes: Vec<(Notation, Veto)>,
    /// The values to take beside a lone ID.
    pub(crate) keys: Vec<Key>,
    /// The selected columns that the file lacks, and the value that its path gives each.
    pub(crate) in_path: Vec<(usize, String)>,
}

impl Extras {
    /// None if there is nothing to them.
    pub(crate) fn if_any(self) -> Option<Self> {
        let is_plain = self.prefixes.iter().all(String::is_empty)
            && (self.kind, self.datasets) == (None, None)
            && self.conditions.is_empty()
            && self.vetoes.is_empty()
            && self.keys.is_empty();
        (!is_plain).then_some(self)
    }
}

impl Selection {
    /// Takes from `top` the values of the selected columns that are in its path.
    pub(crate) fn with_path(mut self, top: &Top) -> Self {
        let value = |column: usize| Some((column, top.columns[column].in_path.clone()?.value));
        let in_path: Vec<_> = self.columns().filter_map(value).collect();
        if !in_path.is_empty() {
            self.extras.get_or_insert_default().in_path = in_path;
        }
        self
    }

    pub(super) fn is_stored(&self, column: usize) -> bool {
        self.extras.iter().flat_map(|extras| &extras.in_path).all(|found| found.0 != column)
    }

    pub(super) fn prefixes(&self) -> [String; 2] {
        self.extras.as_ref().map(|extras| extras.prefixes.clone()).unwrap_or_default()
    }

    pub(super) fn is_end(&self, column: usize) -> bool {
        column == self.source || Some(column) == self.target
    }

    /// The columns of the file that are read as text.
    pub(super) fn text_columns(&self) -> impl Iterator<Item = usize> {
        let extras = self.extras.iter().flat_map(|extras| {
            let tested = extras.conditions.iter().map(|condition| condition.0);
            let tested = tested.chain(extras.vetoes.iter().map(|(_, veto)| veto.column));
            extras.kind.into_iter().chain(extras.datasets.into_iter().flatten()).chain(tested)
        });
        [self.source]
            .into_iter()
            .chain(self.target)
            .chain(extras)
            .filter(|&column| self.is_stored(column))
    }

    /// The columns of the file that are read as values.
    pub(super) fn value_columns(&self) -> impl Iterator<Item = usize> {
        let keys = self.extras.iter().flat_map(|extras| &extras.keys);
        keys.flat_map(Key::columns).filter(|&column| self.is_stored(column))
    }

    /// The column of the file that is read as weights.
    pub(super) fn weight_column(&self) -> Option<usize> {
        Some(self.weight.0).filter(|&column| self.limits.is_some() && self.is_stored(column))
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.text_columns().chain(self.weight_column()).chain(self.value_columns())
    }

    /// If each row is just an ID and some cells, the column of each cell and its key.
    pub(super) fn plain_values(&self) -> Option<impl Iterator<Item = (usize, &Key)>> {
        let Extras { prefixes, datasets, conditions, keys, in_path, .. } = self.extras.as_ref()?;
        let is_bare = prefixes[0].is_empty() && datasets.is_none() && in_path.is_empty();
        let is_whole = self.target.is_none() && self.limits.is_none() && conditions.is_empty();
        let cells = keys.iter().flat_map(|key| key.columns().map(move |column| (column, key)));
        (is_whole && is_bare && keys.iter().all(Key::is_plain)).then_some(cells)
    }

    /// Adds the link or the lone ID of a row.
    #[inline(always)]
    pub(super) fn push<'a>(&self, row: impl Row<'a>, links: &mut LinkList) -> Result<()> {
        if let (None, Some(target)) = (&self.extras, self.target)
            && let (source_id, Some(source)) = row.cell(self.source)
            && let (target_id, Some(target)) = row.cell(target)
            && self.cells[0].clears(&source_id)
            && self.cells[1].clears(&target_id)
        {
            return links.push([source, target], &self.limits, || self.weigh(row));
        }
        match &self.extras {
            Some(Extras { in_path, .. }) if !in_path.is_empty() => {
                self.push_any(WithPath(row, in_path, PhantomData), links)
            }
            _ => self.push_any(row, links),
        }
    }

    #[inline(always)]
    fn weigh<'a>(&self, row: impl Row<'a>) -> Result<f64> {
        let (column, notation) = self.weight;
        row.weight(column, notation).or_else(|fault| match &self.gap_advice {
            _ if self.is_lenient => Ok(f64::NAN),
            Some(advice) if !fault.has_advice() => {
                Err(row.blame(column, fault.advise(advice.clone())))
            }
            _ => Err(row.blame(column, fault)),
        })
    }

    #[inline(never)]
    fn push_any<'a>(&self, row: impl Row<'a>, links: &mut LinkList) -> Result<()> {
        static NONE: Extras = Extras {
            prefixes: [String::new(), String::new()],
            kind: None,
            datasets: None,
            qualifies: false,
            conditions: Vec::new(),
            vetoes: Vec::new(),
            keys: Vec::new(),
            in_path: Vec::new(),
        };
        let extras = self.extras.as_ref().unwrap_or(&NONE);
        links.are_lone = self.target.is_none();
        let ends = [self.end(row, 0, extras, links)?, self.end(row, 1, extras, links)?];
        let is_link = !ends[0].is_empty() && !ends[1].is_empty();
        if self.is_of_members && ends[0].is_empty() {
            return Ok(());
        } else if is_link && !passes(row, &extras.conditions)? {
            links.has_dropped = true;
            links.push_dropped(ends);
        } else {
            extras.vetoes.iter().filter(|_| is_link).try_for_each(|veto| allow(row, veto))?;
            links.push(ends, &self.limits, || self.weigh(row))?;
        }
        for key in &extras.keys {
            if self.is_of_members && !self.is_member(row, extras)? {
                links.has_dropped = true;
            } else if key.push(row, links)? && ends[0].is_empty() {
                let fault = Error::invalid("this row has values, but no ID");
                return Err(row.blame(self.source, fault));
            }
        }
        if let Some(columns) = extras.datasets.filter(|_| !extras.qualifies) {
            // A lone ID stands twice.
            let mut present = [0, 1].into_iter().filter(|&end| !ends[end].is_empty());
            let both = present.next().map(|first| [first, present.next().unwrap_or(first)]);
            both.into_iter()
                .flatten()
                .for_each(|end| links.note_dataset(&row.cell(columns[end]).0));
        }
        Ok(())
    }

    /// Whether a row of a list of members passes the conditions and the limits.
    fn is_member<'a>(&self, row: impl Row<'a>, extras: &Extras) -> Result<bool> {
        let is_within = |limits: &RangeInclusive<f64>| Ok(limits.contains(&self.weigh(row)?));
        Ok(passes(row, &extras.conditions)?
            && self.limits.as_ref().map_or(Ok::<_, Error>(true), is_within)?)
    }

    /// The ID at one end, which is empty if there is none.
    #[inline(always)]
    fn end<'a>(
        &self,
        row: impl Row<'a>,
        end: usize,
        extras: &Extras,
        links: &mut LinkList,
    ) -> Result<Span> {
        let Some(column) = [Some(self.source), self.target][end] else {
            return Ok(Span::default());
        };
        let (cell, mut span) = row.cell(column);
        let mut id = &cell[..];
        if let Some(kind) = extras.kind {
            (id, span) = (
                around(id, &row.cell(kind).0).map_err(|fault| row.blame(column, fault))?[end],
                None,
            );
        }
        let (cells, len) = (&self.cells[end], id.len());
        let place = [links.kept.len(), end, cells.space];
        let id =
            cells.id(id, row.is_quoted(column), |finding, cell| links.note(place, finding, cell));
        let id = id.map_err(|fault| row.blame(column, fault))?;
        let (span, id) =
            (span.filter(|_| matches!(id, Cow::Borrowed(id) if id.len() == len)), &id[..]);
        if id.is_empty() {
            return Ok(Span::default());
        }
        let prefix = extras.prefixes[end].as_bytes();
        match (extras.datasets.filter(|_| extras.qualifies), span) {
            (Some(datasets), _) => {
                let dataset = row.cell(datasets[end]).0;
                if dataset.is_empty() {
                    return Err(row.blame(
                        datasets[end],
                        Error::invalid(format_args!("the ID {} has no dataset", excerpt(id))),
                    ));
                }
                joined(&[&escaped(&dataset), b":", id], links)
            }
            (None, Some(span)) if prefix.is_empty() => Ok(span),
            (None, _) => joined(&[prefix, id], links),
        }
    }
}

/// Stores an ID that is made of pieces, unless that is too long to be read again.
#[inline(always)]
fn joined(pieces: &[&[u8]], links: &mut LinkList) -> Result<Span> {
    if pieces.iter().map(|piece| piece.len()).sum::<usize>() > text::MAX_ROW {
        return Err(Error::too_large("an ID and its prefix are longer than the limit of 16 MiB"));
    }
    Ok(links.rewrite(pieces))
}

fn passes<'a>(row: impl Row<'a>, conditions: &[(usize, Notation, Condition)]) -> Result<bool> {
    for (column, notation, condition) in conditions {
        let cell = row.cell(*column).0;
        let number = || match notation.weight(&cell) {
            Err(_) if text::is_missing(&cell) => Ok(f64::NAN),
            Err(_) if !text::is_number(&cell) => {
                let [cell, condition] = [excerpt(&cell), excerpt(condition.to_string())];
                Err(Error::invalid(format_args!("{cell} is no number, as {condition} needs")))
            }
            number => number,
        };
        if !condition.holds(&cell, number).map_err(|fault| row.blame(*column, fault))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Fails if a row says that its ends do not match.
fn allow<'a>(row: impl Row<'a>, (notation, veto): &(Notation, Veto)) -> Result<()> {
    let cell = row.cell(veto.column).0;
    if !veto.denies(&cell, notation.weight(&cell).unwrap_or(f64::NAN))? {
        return Ok(());
    }
    let fact =
        format!("{} is {}, yet with no limit every row joins its ends", veto.label, excerpt(cell));
    Err(row.blame(veto.column, Error::invalid(fact).advise(veto.advice.clone())))
}

/// The `a` and `b` of `a (kind) b`.
fn around<'a>(both: &'a [u8], kind: &[u8]) -> Result<[&'a [u8]; 2]> {
    let between = [b" (", kind, b") "].concat();
    let [first, last] =
        [memchr::memmem::find, memchr::memmem::rfind].map(|find| find(both, &between));
    match first {
        Some(place) if first == last => Ok([&both[..place], &both[place + between.len()..]]),
        _ => Err(Error::invalid(format_args!(
            "{} is not two IDs around {}",
            excerpt(both),
            excerpt(between)
        ))),
    }
}

/// With `\` before each `:` and `\`, so that the first bare colon ends the dataset.
#[inline]
pub(crate) fn escaped(dataset: &[u8]) -> Cow<'_, [u8]> {
    let is_special = |byte: &u8| matches!(byte, b':' | b'\\');
    if !dataset.iter().any(is_special) {
        return dataset.into();
    }
    dataset
        .iter()
        .flat_map(|byte| is_special(byte).then_some(b'\\').into_iter().chain([*byte]))
        .collect()
}
