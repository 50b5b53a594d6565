//! [`Linker`]: how a row of a table, in any format, becomes a link.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use logstar_read::detect::{self, GraphForm, Veto};
use logstar_read::message::{Error, Phrase, Result, excerpt};
use logstar_read::options::Condition;
use logstar_read::text::{self, Notation};
use logstar_read::{CellUse, Row, RowUse, Span, Wanted};

use super::cell_rules::CellRules;
use super::keys::Key;
use super::link_list::{LinkList, WeightLimits};

/// What to take from each row. It names columns until [`Linker::ask`] makes slots of them.
#[derive(Default)]
pub(crate) struct Linker {
    pub(crate) source: usize,
    /// None in a list of IDs.
    pub(crate) target: Option<usize>,
    /// Used only if there are `limits`.
    pub(crate) weight: (usize, Notation),
    pub(crate) limits: WeightLimits,
    /// What to do about a link that lacks its weight.
    pub(crate) gap_advice: Option<Phrase>,
    /// If the format fixes what the links are.
    pub(crate) form: Option<GraphForm>,
    /// A weight that cannot be read is NaN, and no error.
    pub(crate) is_lenient: bool,
    /// How each end is read.
    pub(crate) cells: [CellRules; 2],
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
    /// The column of weights has verdicts.
    pub(crate) has_verdicts: bool,
    /// The values to take beside a lone ID.
    pub(crate) keys: Vec<Key>,
}

impl Extras {
    /// None if there is nothing to them.
    pub(crate) fn if_any(self) -> Option<Self> {
        let is_plain = self.prefixes.iter().all(String::is_empty)
            && (self.kind, self.datasets) == (None, None)
            && self.conditions.is_empty()
            && self.vetoes.is_empty()
            && !self.has_verdicts
            && self.keys.is_empty();
        (!is_plain).then_some(self)
    }
}

impl Linker {
    /// What to ask of the table. The ends take the first slots, and any weight the next.
    pub(crate) fn ask(&mut self) -> Wanted {
        let rows = if self.target.is_some() { RowUse::Link } else { RowUse::Record };
        let mut wanted = Wanted { rows, id: self.source, ..Wanted::default() };
        if self.form == Some(GraphForm::Sets) {
            wanted.add(0, CellUse::List);
            return wanted;
        }
        let mut ask = |column: &mut usize, purpose| *column = wanted.add(*column, purpose);
        ask(&mut self.source, CellUse::Id);
        self.target.iter_mut().for_each(|target| ask(target, CellUse::Id));
        if let (Some(_), (column, notation)) = (&self.limits, &mut self.weight) {
            let has_verdicts = self.extras.as_ref().is_some_and(|it| it.has_verdicts);
            ask(column, if has_verdicts { CellUse::Text } else { CellUse::Weight(*notation) });
        }
        if let Some(Extras { kind, datasets, conditions, vetoes, keys, .. }) = &mut self.extras {
            let tested = conditions.iter_mut().map(|it| &mut it.0);
            let tested = tested.chain(vetoes.iter_mut().map(|it| &mut it.1.column));
            let texts = kind.iter_mut().chain(datasets.iter_mut().flatten()).chain(tested);
            texts.for_each(|column| ask(column, CellUse::Text));
            let values = keys.iter_mut().flat_map(|key| key.columns.iter_mut().flatten());
            values.for_each(|column| ask(column, CellUse::List));
        }
        wanted
    }

    /// If each row is just an ID and some cells, the slot of each cell and its key.
    pub(crate) fn plain_values(&self) -> Option<impl Iterator<Item = (usize, &Key)>> {
        let Extras { prefixes, datasets, conditions, keys, .. } = self.extras.as_ref()?;
        let is_bare = prefixes[0].is_empty() && datasets.is_none();
        let is_whole = self.target.is_none() && self.limits.is_none() && conditions.is_empty();
        let cells = keys.iter().flat_map(|key| key.columns().map(move |column| (column, key)));
        (is_whole && is_bare && keys.iter().all(|key| key.foldings == [None])).then_some(cells)
    }

    #[inline(always)]
    fn weigh(&self, row: Row<'_>) -> Result<f64> {
        let (column, notation) = self.weight;
        if self.extras.as_ref().is_some_and(|it| it.has_verdicts) {
            let verdict =
                detect::verdict(row.cell(column)).map_err(|fault| row.blame(column, fault))?;
            return Ok(verdict.map_or(f64::NAN, f64::from));
        }
        row.weight(column, notation).or_else(|fault| match &self.gap_advice {
            _ if self.is_lenient => Ok(f64::NAN),
            Some(advice) if !fault.has_advice() => {
                Err(row.blame(column, fault.advise(advice.clone())))
            }
            _ => Err(row.blame(column, fault)),
        })
    }

    /// Adds the link or the lone ID of a row.
    #[inline(never)]
    pub(crate) fn push(&self, row: Row<'_>, links: &mut LinkList) -> Result<()> {
        static NONE: Extras = Extras {
            prefixes: [String::new(), String::new()],
            kind: None,
            datasets: None,
            qualifies: false,
            conditions: Vec::new(),
            vetoes: Vec::new(),
            has_verdicts: false,
            keys: Vec::new(),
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
            both.into_iter().flatten().for_each(|end| links.note_dataset(row.cell(columns[end])));
        }
        Ok(())
    }

    /// Whether a row of a list of members passes the conditions and the limits.
    fn is_member(&self, row: Row<'_>, extras: &Extras) -> Result<bool> {
        let is_within = |limits: &RangeInclusive<f64>| Ok(limits.contains(&self.weigh(row)?));
        Ok(passes(row, &extras.conditions)?
            && self.limits.as_ref().map_or(Ok::<_, Error>(true), is_within)?)
    }

    /// The ID at one end, which is empty if there is none.
    #[inline(always)]
    fn end(&self, row: Row<'_>, end: usize, extras: &Extras, links: &mut LinkList) -> Result<Span> {
        let Some(column) = [Some(self.source), self.target][end] else {
            return Ok(Span::default());
        };
        let mut cell = row.cell(column);
        if let Some(kind) = extras.kind {
            cell = around(cell, row.cell(kind)).map_err(|fault| row.blame(column, fault))?[end];
        }
        let rules = &self.cells[end];
        let place = [links.kept.len(), end, rules.space];
        let id =
            rules.id(cell, row.is_quoted(column), |finding, cell| links.note(place, finding, cell));
        let id = &*id.map_err(|fault| row.blame(column, fault))?;
        if id.is_empty() {
            return Ok(Span::default());
        }
        let prefix = extras.prefixes[end].as_bytes();
        match (extras.datasets.filter(|_| extras.qualifies), row.locate(id)) {
            (Some(datasets), _) => {
                let dataset = row.cell(datasets[end]);
                if dataset.is_empty() {
                    return Err(row.blame(
                        datasets[end],
                        Error::invalid(format_args!("the ID {} has no dataset", excerpt(id))),
                    ));
                }
                joined(&[&escaped(dataset), b":", id], links)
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

fn passes(row: Row<'_>, conditions: &[(usize, Notation, Condition)]) -> Result<bool> {
    for (column, notation, condition) in conditions {
        let cell = row.cell(*column);
        let number = || match notation.weight(cell) {
            Err(_) if text::is_missing(cell) => Ok(f64::NAN),
            Err(_) if !text::is_number(cell) => {
                let [cell, condition] = [excerpt(cell), excerpt(condition.to_string())];
                Err(Error::invalid(format_args!("{cell} is no number, as {condition} needs")))
            }
            number => number,
        };
        if !condition.holds(cell, number).map_err(|fault| row.blame(*column, fault))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Fails if a row says that its ends do not match.
fn allow(row: Row<'_>, (notation, veto): &(Notation, Veto)) -> Result<()> {
    let cell = row.cell(veto.column);
    if !veto.denies(cell, notation.weight(cell).unwrap_or(f64::NAN))? {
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
