//! The ends of the usual batch, taken as they lie: integers as integers, strings without a copy,
//! and each category once. Any other batch is made into text, and read row by row.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor, ArrayRef, downcast_integer_array};
use arrow_schema::DataType;
use logstar::graph::Id;

use super::batches::Batch as Records;
use super::cells::WeightCells;
use crate::format::batch::Batch;
use crate::format::markers::Markers;
use crate::format::selection::Selection;
use crate::message::Result;
use crate::text::MAX_ROW;

/// A dictionary is worth remembering if it has no more entries than this for each row.
const ENTRIES_A_ROW: usize = 2;

/// Reads the batches of one part.
pub(super) struct Direct<'s> {
    selection: &'s Selection,
    rows: usize,
    /// For each end, its last dictionary, and for each code one more than its ID's place in the piece.
    seen: [Option<(ArrayRef, Vec<u32>)>; 2],
}

impl<'s> Direct<'s> {
    pub(super) fn new(selection: &'s Selection, rows: usize) -> Self {
        Self { selection, rows, seen: [None, None] }
    }

    /// Adds the rows, and says so, if each is a link between two ordinary IDs.
    pub(super) fn read(&mut self, records: &Records, out: &mut Batch<'_>) -> Result<bool> {
        let Selection { source, target: Some(target), extras: None, markers, .. } = self.selection
        else {
            return Ok(false);
        };
        let arrays = [*source, *target].map(|column| records.array(column));
        let mut ends = vec![Id::from(0u64); 2 * records.len()];
        let codes = arrays.map(|array| {
            array
                .as_any_dictionary_opt()
                .filter(|coded| !coded.values().is_empty())
                .map(|coded| coded.normalized_keys())
        });
        for (end, (array, codes)) in arrays.iter().zip(&codes).enumerate() {
            let values = array.as_any_dictionary_opt().map_or(*array, |coded| coded.values());
            let column = Column { ends: &mut ends, end, codes: codes.as_deref(), markers };
            if array.null_count() + values.null_count() > 0
                || !column.fill(values, records.is_raw())
            {
                return Ok(false);
            }
        }
        if !self.weigh(records, out) {
            return Ok(false);
        }
        if let [Some(a), Some(b)] = &codes
            && self.remember(arrays)
        {
            let (mut ids, mut places) = (Vec::new(), Vec::with_capacity(ends.len()));
            for (index, (&id, &code)) in
                ends.iter().zip(a.iter().zip(b).flat_map(|(a, b)| [a, b])).enumerate()
            {
                let seen = &mut self.seen[index % 2].as_mut().expect("remembered").1[code];
                if *seen == 0 {
                    ids.push(id);
                    *seen = (out.pending.len() + ids.len()) as u32;
                }
                places.push(*seen - 1);
            }
            out.look_up_once(&ids, &places)?;
        } else {
            out.look_up(&ends)?;
        }
        Ok(true)
    }

    /// Adds the weights, unless one is at fault.
    fn weigh(&self, records: &Records, out: &mut Batch<'_>) -> bool {
        let (links, (column, notation)) = (&mut *out.links, self.selection.weight);
        let Some(limits) = &self.selection.limits else {
            links.kept.resize(links.kept.len() + records.len(), true);
            return true;
        };
        let weights =
            WeightCells::new(&*records.cells(column).array, notation).and_then(|cells| cells.all());
        weights
            .map(|weights| weights.into_iter().for_each(|weight| links.push_link(limits, weight)))
            .is_ok()
    }

    /// Has `seen` be for the dictionaries of these arrays, unless they are too long.
    fn remember(&mut self, arrays: [&ArrayRef; 2]) -> bool {
        self.seen.iter_mut().zip(arrays).all(|(seen, array)| {
            let values = array.as_any_dictionary().values();
            if seen.as_ref().is_none_or(|(known, _)| !known.to_data().ptr_eq(&values.to_data())) {
                *seen = (values.len() <= ENTRIES_A_ROW * self.rows)
                    .then(|| (values.clone(), vec![0; values.len()]));
            }
            seen.is_some()
        })
    }
}

/// One end of each row, among both.
struct Column<'c, 'a> {
    ends: &'c mut [Id<'a>],
    end: usize,
    codes: Option<&'c [usize]>,
    markers: &'c Markers,
}

impl<'a> Column<'_, 'a> {
    /// Says whether all were ordinary IDs.
    fn fill(self, values: &'a dyn Array, is_raw: bool) -> bool {
        downcast_integer_array!(
            values => {
                let may_be_marker = self.markers.has_number();
                self.each(|row| match i128::from(values.value(row)) {
                    value if value == -1 || may_be_marker => None,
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
        let markers = self.markers;
        self.each(|row| {
            let text = values.value(row).as_ref();
            ((1..=MAX_ROW).contains(&text.len()) && markers.is_ordinary(text))
                .then(|| Id::new(text))
        })
    }

    #[inline(always)]
    fn each(self, id: impl Fn(usize) -> Option<Id<'a>>) -> bool {
        let (rows, _) = self.ends.as_chunks_mut::<2>();
        rows.iter_mut().enumerate().all(|(row, ends)| {
            id(self.codes.map_or(row, |codes| codes[row]))
                .map(|id| ends[self.end % 2] = id)
                .is_some()
        })
    }
}
