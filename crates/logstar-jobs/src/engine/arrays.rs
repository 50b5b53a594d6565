//! The ends of the usual typed batch, taken as they lie: integers as integers, strings without a copy,
//! and each category once. Any other batch is made into text, and read row by row.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor, ArrayRef, downcast_integer_array};
use arrow_schema::DataType;
use logstar::graph::Id;
use logstar_read::Batch;
use logstar_read::message::Result;
use logstar_read::text::MAX_ROW;

use super::cell_rules::CellRules;
use super::codes::{Dictionaries, Dictionary};
use super::link_list::{LookUp, NewCodes, NumberPlace};
use super::linker::Linker;

/// Reads the batches of one piece.
pub(crate) struct ArrayReader<'s> {
    linker: &'s Linker,
    rows: usize,
    all: &'s Dictionaries,
    dictionaries: [Option<Dictionary>; 2],
}

impl<'s> ArrayReader<'s> {
    pub(crate) fn new(linker: &'s Linker, all: &'s Dictionaries, rows: usize) -> Self {
        Self { linker, rows, all, dictionaries: [None, None] }
    }

    /// Adds the rows, and says so, if each is a link between two ordinary IDs.
    pub(crate) fn read(&mut self, batch: &Batch, out: &mut LookUp<'_>) -> Result<bool> {
        let Linker { target: Some(_), extras: None, cells, .. } = self.linker else {
            return Ok(false);
        };
        let [Some(source), Some(target)] = [0, 1].map(|end| batch.array(end)) else {
            return Ok(false);
        };
        let arrays = [source, target];
        let coded = arrays.map(|array| array.as_any_dictionary_opt());
        let values = [0, 1].map(|end| coded[end].map_or(arrays[end], |coded| coded.values()));
        if arrays.iter().chain(&values).any(|array| array.null_count() > 0 || array.is_empty()) {
            return Ok(false);
        }
        let codes = coded.map(|coded| coded.map(|coded| coded.normalized_keys()));
        if let [Some(first), Some(second)] = &codes {
            let is_read = self.read_coded(batch, values, [first, second], out)?;
            // What it has seen may not have been looked up.
            self.dictionaries.iter_mut().for_each(|known| drop(known.take_if(|_| !is_read)));
            return Ok(is_read);
        }
        let mut ends = vec![Id::from(0u64); 2 * batch.row_count()];
        let is_read = (0..2).all(|end| {
            let column = IdSlots {
                slots: ends.as_chunks_mut::<2>().0.iter_mut().map(|ends| &mut ends[end % 2]),
                codes: codes[end].as_deref(),
                cells: &cells[end],
            };
            column.fill(values[end], batch.has_raw_ids())
        });
        if !is_read || !self.weigh(batch, out) {
            return Ok(false);
        }
        out.look_up(&ends).map(|()| true)
    }

    /// Likewise, looking up only the codes that have not come before.
    fn read_coded(
        &mut self,
        batch: &Batch,
        values: [&ArrayRef; 2],
        codes: [&[usize]; 2],
        out: &mut LookUp<'_>,
    ) -> Result<bool> {
        let [first, second] = &mut self.dictionaries;
        let mut known = [(first, 0), (second, 1)]
            .map(|(known, end)| Dictionary::of(known, (self.all, end), values[end], self.rows));
        let recalled = [0, 1].map(|end| known[end].recall(codes[end]));
        let (start, mut next) = (out.pending.len() as u32, out.pending.len() as u32);
        let (mut places, mut new) =
            (Vec::with_capacity(2 * batch.row_count()), [Vec::new(), Vec::new()]);
        for (row, end) in (0..2 * batch.row_count()).map(|index| (index / 2, index % 2)) {
            let (code, number) = (codes[end][row], recalled[end][row].checked_sub(1));
            let place = number.map(NumberPlace::Known).or_else(|| known[end].visit(code, next));
            places.push(place.unwrap_or_else(|| {
                new[end].push((code, next));
                next += 1;
                NumberPlace::LookedUp(next - 1)
            }));
        }
        let mut ids = vec![Id::from(0u64); (next - start) as usize];
        for ((values, new), cells) in values.into_iter().zip(&new).zip(&self.linker.cells) {
            let (codes, mut own): (Vec<_>, _) =
                (new.iter().map(|new| new.0).collect(), vec![Id::from(0u64); new.len()]);
            if !(IdSlots { slots: own.iter_mut(), codes: Some(&codes), cells })
                .fill(values, batch.has_raw_ids())
            {
                return Ok(false);
            }
            new.iter().zip(own).for_each(|(new, id)| ids[(new.1 - start) as usize] = id);
        }
        let numbers = known.map(|known| known.numbers.clone());
        if !self.weigh(batch, out) {
            return Ok(false);
        }
        let new_codes =
            numbers.into_iter().zip(new).filter_map(|(numbers, new)| Some(NewCodes(numbers?, new)));
        out.links.new_codes.extend(new_codes);
        out.look_up_once(&ids, &places).map(|()| true)
    }

    /// Adds the weights, unless one is at fault.
    fn weigh(&self, batch: &Batch, out: &mut LookUp<'_>) -> bool {
        let (links, weights) = (&mut *out.links, batch.weights());
        match &self.linker.limits {
            None => links.kept.resize(links.kept.len() + batch.row_count(), true),
            Some(_) if weights.is_empty() || weights.iter().any(|it| it.is_nan()) => return false,
            Some(limits) => weights.iter().for_each(|&weight| links.push_link(limits, weight)),
        }
        true
    }
}

/// Slots for the IDs of a column: those of its rows in turn, or else of `codes`.
struct IdSlots<'c, S> {
    slots: S,
    codes: Option<&'c [usize]>,
    cells: &'c CellRules,
}

impl<'a: 's, 's, S: Iterator<Item = &'s mut Id<'a>>> IdSlots<'_, S> {
    /// Says whether all were ordinary IDs.
    fn fill(self, values: &'a dyn Array, is_raw: bool) -> bool {
        downcast_integer_array!(
            values => {
                let cells = self.cells;
                self.each(|row| match i128::from(values.value(row)) {
                    value if !cells.clears_integer(value) => None,
                    value => Some(u64::try_from(value).map_or(Id::from(value as i64), Id::from)),
                })
            }
            DataType::Utf8 => self.texts(values.as_string::<i32>()),
            DataType::LargeUtf8 => self.texts(values.as_string::<i64>()),
            DataType::Utf8View => self.texts(values.as_string_view()),
            DataType::Binary if is_raw => self.texts(values.as_binary::<i32>()),
            DataType::LargeBinary if is_raw => self.texts(values.as_binary::<i64>()),
            DataType::BinaryView if is_raw => self.texts(values.as_binary_view()),
            _ => false,
        )
    }

    fn texts<T: AsRef<[u8]> + ?Sized + 'a>(self, values: impl ArrayAccessor<Item = &'a T>) -> bool {
        let cells = self.cells;
        self.each(|row| {
            let text = values.value(row).as_ref();
            (text.len() <= MAX_ROW && cells.clears(text)).then(|| Id::new(text))
        })
    }

    #[inline(always)]
    fn each(self, id: impl Fn(usize) -> Option<Id<'a>>) -> bool {
        self.slots.enumerate().all(|(row, slot)| {
            id(self.codes.map_or(row, |codes| codes[row])).map(|id| *slot = id).is_some()
        })
    }
}
