//! The cells of an Arrow array as values, which may be dates, any bytes, or lists of them.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, downcast_temporal_array};
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType;

use super::arrays::{self, Fault, IdCells};
use super::span::{Form, Span};
use crate::message::Error;

/// Appends each cell's text to `text`. If they are lists, `items` gets the spans of their items.
pub(super) fn listed(
    cells: IdCells,
    text: &mut Vec<u8>,
    items: &mut Vec<Span>,
) -> Result<Vec<Span>, Fault> {
    let Some((all, rows)) = lists(&cells.array) else {
        return single(IdCells { is_raw: true, ..cells }, text);
    };
    let (all, first) =
        (IdCells { array: arrays::decoded(&all), is_uuid: false, is_raw: true }, items.len());
    items.extend(single(all, text).map_err(|(_, fault)| (None, fault))?);
    Ok(rows
        .iter()
        .map(|own| Span::in_form(first + own.start..first + own.end, Form::List))
        .collect())
}

/// The items of just these rows, and each row's among them. Their offsets have been checked.
fn lists(array: &ArrayRef) -> Option<(ArrayRef, Vec<Range<usize>>)> {
    let (items, offsets) = list_offsets(array)?;
    let (first, last) = (offsets[0], offsets[array.len()]);
    let own = |(row, ends): (usize, &[usize])| {
        if array.is_valid(row) { ends[0] - first..ends[1] - first } else { 0..0 }
    };
    Some((items.slice(first, last - first), offsets.windows(2).enumerate().map(own).collect()))
}

/// If `array` is a list, all its items, and where those of each row start.
pub(crate) fn list_offsets(array: &dyn Array) -> Option<(&ArrayRef, Vec<usize>)> {
    fn places(offsets: &[impl ArrowNativeType]) -> Vec<usize> {
        offsets.iter().map(|offset| offset.as_usize()).collect()
    }
    Some(match array.data_type() {
        DataType::List(_) => {
            (array.as_list::<i32>().values(), places(array.as_list::<i32>().offsets()))
        }
        DataType::LargeList(_) => {
            (array.as_list::<i64>().values(), places(array.as_list::<i64>().offsets()))
        }
        DataType::FixedSizeList(_, len) => {
            let starts = (0..=array.len()).map(|row| row.saturating_mul(*len as usize));
            (array.as_fixed_size_list().values(), starts.collect())
        }
        _ => return None,
    })
}

/// A date is as ISO 8601 has it, and so is a time in UTC, unless it is midnight.
pub(crate) fn single(cells: IdCells, text: &mut Vec<u8>) -> Result<Vec<Span>, Fault> {
    let array = &*cells.array;
    let mut spans = downcast_temporal_array!(
        array => cells.write_each(text, &mut |row, text| {
            let time = || array.value_as_time(row).map(|time| time.to_string());
            let when = array.value_as_datetime(row).map(|when| when.to_string()).or_else(time);
            let when = when.ok_or_else(|| Error::invalid("the date is out of range"))?;
            text.extend(when.strip_suffix(" 00:00:00").unwrap_or(&when).bytes());
            Ok(())
        }),
        _ => cells.append_any(text),
    )?;
    if array.data_type().is_floating() {
        let is_nan = |span: &&mut Span| span.of(text).eq_ignore_ascii_case(b"nan");
        spans.iter_mut().filter(is_nan).for_each(|span| *span = Span::default());
    }
    Ok(spans)
}
