//! The rows of a batch, in runs of the usual kind: two ordinary IDs with a plain weight, or one with
//! ordinary values. Nearly all the rows of most files pass here. Any other is left to the [`Linker`].

use std::mem;

use logstar::graph::Id;
use logstar_read::message::Result;
use logstar_read::{Batch, Span};

use super::cell_rules::CellRules;
use super::keys::Key;
use super::link_list::{LinkList, LookUp};
use super::linker::Linker;
use super::naturals::naturals;

pub(crate) fn take_rows(linker: &Linker, batch: &Batch, links: &mut LinkList) -> Result<()> {
    let values = linker.plain_values().map(Vec::from_iter);
    let is_plain = linker.extras.is_none() && linker.target.is_some();
    links.are_lone = linker.target.is_none();
    let (is_ascii, mut next) = (values.is_some() && batch.text().is_ascii(), 0);
    while next < batch.row_count() {
        next += match &values {
            Some(values) => take_records(&linker.cells[0], values, (batch, is_ascii), next, links),
            None if is_plain => take_links(linker, batch, next, links),
            None => 0,
        };
        if next < batch.row_count() {
            let row = batch.row(next);
            linker.push(row, links).map_err(|fault| row.place(fault))?;
            next += 1;
        }
    }
    Ok(())
}

/// Takes the first batch of a piece whole, and says so, if all its rows are usual links between texts.
/// Every ID that has a number must be an ordinary one. Then only the new IDs need a look.
#[inline(never)]
pub(crate) fn take_all(linker: &Linker, batch: &Batch, out: &mut LookUp<'_>) -> Result<bool> {
    let (text, LookUp { links, pending, interner }) = (batch.text(), out);
    if linker.extras.is_some()
        || linker.target.is_none()
        || batch.row_count() == 0
        || !pending.is_empty()
        || naturals(text, [0, 1].map(|end| batch.spans()[end].range())).is_some()
    {
        return Ok(false);
    }
    let cell = |span: Span| text.get(span.range()).unwrap_or_default();
    if let Some(limits) = &linker.limits {
        let (_, notation) = linker.weight;
        for &[.., weight] in batch.spans().as_chunks::<3>().0 {
            let Ok(weight) = notation.weight(cell(weight)) else { break };
            links.push_link(limits, weight);
        }
    } else {
        links.kept.resize(batch.row_count(), true);
    }
    if links.kept.len() == batch.row_count() {
        let ends = BothEnds { text, spans: batch.spans(), width: batch.width(), end: 0 };
        interner.look_up(ends, pending)?;
        let [first, second] = &linker.cells;
        let clears = |rules: &CellRules, id: Id<'_>| match id.as_text() {
            Some(text) => rules.clears(text),
            None => id.as_u64().is_some() && rules.clears_naturals(),
        };
        if pending
            .unsettled()
            .all(|id| clears(first, id) && (first.space == second.space || clears(second, id)))
        {
            return Ok(true);
        }
    }
    pending.clear();
    links.clear(links.values.len());
    Ok(false)
}

/// The first two cells of each row. One that is not in the text as it stands is empty.
struct BothEnds<'a> {
    text: &'a [u8],
    spans: &'a [Span],
    width: usize,
    end: usize,
}

impl<'a> Iterator for BothEnds<'a> {
    type Item = Id<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Id<'a>> {
        let span = self.spans.get(self.end / 2 * self.width + self.end % 2)?;
        self.end += 1;
        Some(Id::new(self.text.get(span.range()).unwrap_or_default()))
    }
}

/// Takes the usual links from the row `first` on, and returns how many.
fn take_links(linker: &Linker, batch: &Batch, first: usize, links: &mut LinkList) -> usize {
    let (text, rules, mut count) = (batch.text(), &linker.cells, 0);
    if let Some(list) = links.naturals().filter(|_| rules.iter().all(CellRules::clears_naturals)) {
        let list = mem::take(list);
        let (list, taken) = take_ends(
            linker,
            (batch, first),
            links,
            list,
            #[inline(always)]
            move |ends| naturals(text, ends.map(Span::range)),
        );
        (*links.naturals().expect("no span since"), count) = (list, taken);
    }
    let list = mem::take(links.spans());
    let (list, taken) = take_ends(
        linker,
        (batch, first + count),
        links,
        list,
        #[inline(always)]
        move |[a, b]| Some([ordinary(text, a, &rules[0])?, ordinary(text, b, &rules[1])?]),
    );
    *links.spans() = list;
    count + taken
}

/// Takes rows while `ends` makes something of their first two cells, and adds that to `list`, which
/// is moved here so that it stays in registers.
#[inline(never)]
fn take_ends<T>(
    linker: &Linker,
    (batch, first): (&Batch, usize),
    links: &mut LinkList,
    mut list: Vec<T>,
    ends: impl Fn([Span; 2]) -> Option<T>,
) -> (Vec<T>, usize) {
    let (spans, before) = (&batch.spans()[first * batch.width()..], list.len());
    let Some(limits) = &linker.limits else {
        for &row in spans.as_chunks().0 {
            let Some(ends) = ends(row) else { break };
            list.push(ends);
        }
        let count = list.len() - before;
        links.kept.resize(links.kept.len() + count, true);
        return (list, count);
    };
    let (text, typed, (_, notation)) = (batch.text(), batch.weights(), linker.weight);
    for (&[source, target, weight], row) in spans.as_chunks().0.iter().zip(first..) {
        let Some(ends) = ends([source, target]) else { break };
        let weight = match typed.get(row) {
            Some(&weight) => Some(weight).filter(|weight| !weight.is_nan()),
            None => text.get(weight.range()).and_then(|cell| notation.weight(cell).ok()),
        };
        let Some(weight) = weight else { break };
        list.push(ends);
        links.push_link(limits, weight);
    }
    let count = list.len() - before;
    (list, count)
}

/// Takes rows while each has an ordinary ID, and `values` that are ordinary or empty.
#[inline(never)]
fn take_records(
    ids: &CellRules,
    values: &[(usize, &Key)],
    (batch, is_ascii): (&Batch, bool),
    first: usize,
    links: &mut LinkList,
) -> usize {
    let (text, before, mut are_naturals) = (batch.text(), links.kept.len(), ids.clears_naturals());
    for row in batch.spans()[first * batch.width()..].chunks_exact(batch.width()) {
        let is_ordinary = |&(slot, key): &(usize, &Key)| {
            let is_clear = |cell| {
                if is_ascii { key.parts[0].clears(cell) } else { key.parts[0].clears_value(cell) }
            };
            row[slot].is_empty()
                || !row[slot].is_list() && text.get(row[slot].range()).is_some_and(is_clear)
        };
        if !values.iter().all(is_ordinary) {
            break;
        } else if are_naturals
            && let Some(ends) = naturals(text, [row[0]; 2].map(Span::range))
            && let Some(list) = links.naturals()
        {
            list.push(ends);
        } else if let Some(id) = ordinary(text, row[0], ids) {
            are_naturals = false;
            links.spans().push([id; 2]);
        } else {
            break;
        }
        for &(slot, key) in values.iter().filter(|(slot, _)| !row[*slot].is_empty()) {
            links.values[key.pool].push_within(links.kept.len(), text, row[slot].range());
        }
        links.kept.push(false);
    }
    links.kept.len() - before
}

/// A cell, if it is an ordinary ID with no blanks to drop, and lies in the text as it stands.
#[inline(always)]
fn ordinary(text: &[u8], cell: Span, rules: &CellRules) -> Option<Span> {
    rules.clears(text.get(cell.range())?).then_some(cell)
}
