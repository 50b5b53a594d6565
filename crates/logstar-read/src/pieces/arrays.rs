//! The cells of an Arrow array, as IDs or as weights.

use std::io::Write;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowPrimitiveType, Decimal128Type, Float16Type, Float32Type, Float64Type,
};
use arrow_array::{
    Array, ArrayAccessor, ArrayRef, GenericStringArray, OffsetSizeTrait, downcast_integer_array,
};
use arrow_schema::DataType;
use arrow_select::take::take;
use uuid::Uuid;

use super::span::{Form, Span};
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::text::{MAX_ROW, Notation, write_float};

/// An error, and the row of the array if one is at fault.
pub(crate) type Fault = (Option<usize>, Error);

/// Far enough below 2 GiB that a batch's spans fit.
const MAX_TEXT: usize = 1 << 30;

pub(crate) struct IdCells {
    pub(crate) array: ArrayRef,
    pub(crate) is_uuid: bool,
    /// Bytes need not be UTF-8.
    pub(crate) is_raw: bool,
}

impl IdCells {
    /// Appends each cell's ID to `text`, and returns where. A null is empty.
    pub(crate) fn append(&self, text: &mut Vec<u8>) -> Result<Vec<Span>, Fault> {
        let (array, mut digits) = (&*self.array, itoa::Buffer::new());
        let mut each =
            |write: &mut dyn FnMut(usize, &mut Vec<u8>) -> Result<()>| self.write_each(text, write);
        let mut put = |text: &mut Vec<u8>, value: i128| {
            text.extend_from_slice(digits.format(value).as_bytes());
            Ok(())
        };
        downcast_integer_array!(
            array => each(&mut |row, text| put(text, array.value(row).into())),
            DataType::Decimal128(_, 0) => {
                let array = array.as_primitive::<Decimal128Type>();
                each(&mut |row, text| put(text, array.value(row)))
            }
            kind if kind.is_decimal() => each(&mut |row, text| {
                let number = decimal(array, row)?;
                match number.split_once('.').unwrap_or((&number, "")) {
                    (whole, zeros) if zeros.bytes().all(|digit| digit == b'0') => Ok(text.write_all(whole.as_bytes())?),
                    _ => Err(Error::invalid(format_args!("{number} is no ID: a decimal must be a whole number"))),
                }
            }),
            // What pandas makes of integers with nulls among them.
            DataType::Float64 => each(&mut |row, text| {
                match array.as_primitive::<Float64Type>().value(row) {
                    value if value.is_nan() => Ok(()),
                    value if value.fract() == 0.0 && value.abs() < 2f64.powi(53) => put(text, value as i128),
                    value => Err(Error::invalid(format_args!(
                        "{value:e} is no ID: a float must be a whole number below 2^53"
                    ))),
                }
            }),
            DataType::Utf8 => copy_whole(array.as_string::<i32>(), text),
            DataType::LargeUtf8 => copy_whole(array.as_string::<i64>(), text),
            DataType::FixedSizeBinary(16) if self.is_uuid => each(&mut |row, text| {
                let uuid = Uuid::from_slice(array.as_fixed_size_binary().value(row)).expect("16 bytes");
                Ok(text.write_all(uuid.hyphenated().encode_lower(&mut Uuid::encode_buffer()).as_bytes())?)
            }),
            DataType::Null => each(&mut |_, _| Ok(())),
            other => match bytes(array) {
                Some(id) if self.is_raw || other.is_string() => {
                    each(&mut |row, text| Ok(text.write_all(id(row))?))
                }
                Some(id) => each(&mut |row, text| {
                    let not_text = |_| Error::invalid(format_args!("the ID {} is not UTF-8", excerpt(id(row))));
                    Ok(text.write_all(str::from_utf8(id(row)).map_err(not_text)?.as_bytes())?)
                }),
                None => Err((None, Error::invalid(format_args!(
                    "IDs must be strings or integers, not {other}"
                )))),
            },
        )
    }

    /// Like `append`, for a column that need not hold IDs.
    pub(crate) fn append_any(&self, text: &mut Vec<u8>) -> Result<Vec<Span>, Fault> {
        let array = &*self.array;
        let mut each = |write: &dyn Fn(usize, &mut Vec<u8>)| {
            self.write_each(text, &mut |row, text| {
                write(row, text);
                Ok(())
            })
        };
        match array.data_type() {
            DataType::Float64 => {
                each(&|row, text| write_float(text, array.as_primitive::<Float64Type>().value(row)))
            }
            DataType::Float32 => {
                each(&|row, text| write_float(text, array.as_primitive::<Float32Type>().value(row)))
            }
            DataType::Boolean => {
                each(&|row, text| text.extend(array.as_boolean().value(row).to_string().bytes()))
            }
            DataType::Float16 => each(&|row, text| write_float(text, half(array, row))),
            kind if kind.is_decimal() => self.write_each(text, &mut |row, text| {
                Ok(text.write_all(decimal(array, row)?.as_bytes())?)
            }),
            other if other.is_temporal() || other.is_nested() => Err((
                None,
                Error::invalid(format_args!(
                    "{other} is not read; cast the column to strings, or drop it"
                )),
            )),
            _ => self.append(text),
        }
    }

    pub(super) fn write_each(
        &self,
        text: &mut Vec<u8>,
        write: &mut dyn FnMut(usize, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Vec<Span>, Fault> {
        let (nulls, mut spans) = (self.array.logical_nulls(), Vec::with_capacity(self.array.len()));
        for row in 0..self.array.len() {
            let start = text.len();
            if nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)) {
                write(row, text).map_err(|cause| (Some(row), cause))?;
            }
            spans.push(span(start, text.len(), row)?);
        }
        Ok(spans)
    }
}

fn decimal(array: &dyn Array, row: usize) -> Result<String> {
    arrow_cast::display::array_value_to_string(array, row).map_err(Error::invalid)
}

/// A 16-bit float as its shortest decimal form, which has at most five digits.
fn half(array: &dyn Array, row: usize) -> f64 {
    type Half = <Float16Type as ArrowPrimitiveType>::Native;
    let own = array.as_primitive::<Float16Type>().value(row);
    let mut rounded =
        (0..5).filter_map(|places| format!("{:.places$e}", own.to_f64()).parse().ok());
    rounded.find(|&short| Half::from_f64(short) == own).unwrap_or(own.to_f64())
}

/// About the bytes of a row, once categories and views have become their values.
pub(crate) fn row_bytes(array: &dyn Array) -> usize {
    let ends = [0, array.len()];
    let bytes = match array.data_type() {
        DataType::Dictionary(..) => return row_bytes(array.as_any_dictionary().values()),
        DataType::Utf8View => [0, array.as_string_view().total_buffer_bytes_used()],
        DataType::BinaryView => [0, array.as_binary_view().total_buffer_bytes_used()],
        DataType::Utf8 => ends.map(|at| array.as_string::<i32>().offsets()[at] as usize),
        DataType::LargeUtf8 => ends.map(|at| array.as_string::<i64>().offsets()[at] as usize),
        DataType::Binary => ends.map(|at| array.as_binary::<i32>().offsets()[at] as usize),
        DataType::LargeBinary => ends.map(|at| array.as_binary::<i64>().offsets()[at] as usize),
        _ => [0, 0],
    };
    bytes[1].saturating_sub(bytes[0]) / array.len().max(1)
}

/// Categories become their values.
pub(crate) fn decoded(array: &ArrayRef) -> ArrayRef {
    let coded = array.as_any_dictionary_opt().filter(|_| !array.data_type().is_nested());
    let values = coded.map(|coded| take(coded.values(), coded.keys(), None));
    // If they are nested or do not fit one array, the caller names the type as one that it cannot read.
    values.and_then(Result::ok).unwrap_or_else(|| array.clone())
}

type BytesOfRow<'a> = Box<dyn Fn(usize) -> &'a [u8] + 'a>;

/// Reads any layout of strings or bytes.
fn bytes(array: &dyn Array) -> Option<BytesOfRow<'_>> {
    fn of<'a, T: AsRef<[u8]> + ?Sized + 'a>(
        array: impl ArrayAccessor<Item = &'a T> + 'a,
    ) -> BytesOfRow<'a> {
        Box::new(move |row| array.value(row).as_ref())
    }
    Some(match array.data_type() {
        DataType::Utf8 => of(array.as_string::<i32>()),
        DataType::LargeUtf8 => of(array.as_string::<i64>()),
        DataType::Utf8View => of(array.as_string_view()),
        DataType::Binary => of(array.as_binary::<i32>()),
        DataType::LargeBinary => of(array.as_binary::<i64>()),
        DataType::BinaryView => of(array.as_binary_view()),
        DataType::FixedSizeBinary(_) => of(array.as_fixed_size_binary()),
        _ => return None,
    })
}

/// The strings already lie end to end, so they are copied in one piece.
fn copy_whole<T: OffsetSizeTrait>(
    array: &GenericStringArray<T>,
    text: &mut Vec<u8>,
) -> Result<Vec<Span>, Fault> {
    let (offsets, mut spans) = (array.value_offsets(), Vec::with_capacity(array.len()));
    let [first, last] = [offsets[0], offsets[array.len()]].map(|offset| offset.as_usize());
    for (row, bounds) in offsets.windows(2).enumerate() {
        let [start, end] = [0, 1].map(|side| text.len() + (bounds[side].as_usize() - first));
        spans.push(span(if array.is_valid(row) { start } else { end }, end, row)?);
    }
    text.extend_from_slice(&array.value_data()[first..last]);
    Ok(spans)
}

#[inline]
fn span(start: usize, end: usize, row: usize) -> Result<Span, Fault> {
    if end - start > MAX_ROW || end > MAX_TEXT {
        let cause = "IDs are beyond the limit of 16 MiB each, or 1 GiB in 4,096 rows";
        return Err((Some(row), Error::too_large(cause)));
    }
    Ok(Span::in_form(start..end, Form::Exact))
}

pub(crate) struct WeightCells<'a> {
    array: &'a dyn Array,
    value: Box<dyn Fn(usize) -> Result<f64> + 'a>,
}

impl<'a> WeightCells<'a> {
    pub(crate) fn new(array: &'a dyn Array, notation: Notation) -> Result<Self> {
        let value: Box<dyn Fn(usize) -> Result<f64>> = downcast_integer_array!(
            array => Box::new(|row| Ok(array.value(row) as f64)),
            DataType::Float64 => {
                let array = array.as_primitive::<Float64Type>();
                Box::new(|row| Ok(array.value(row)))
            }
            // By way of its shortest decimal form, so that 0.9 passes `--min-weight 0.9`.
            DataType::Float32 => {
                let array = array.as_primitive::<Float32Type>();
                Box::new(|row| Notation::POINT.weight(zmij::Buffer::new().format(array.value(row)).as_bytes()))
            }
            DataType::Float16 => Box::new(|row| Ok(half(array, row))),
            kind if kind.is_decimal() => Box::new(|row| Notation::POINT.weight(decimal(array, row)?.as_bytes())),
            DataType::Boolean => Box::new(|row| Ok(array.as_boolean().value(row).into())),
            DataType::Null => Box::new(|_| Err(missing())),
            other => match bytes(array).filter(|_| other.is_string()) {
                Some(text) => Box::new(move |row| notation.weight(text(row))),
                None => return Err(Error::invalid(format_args!("weights of type {other} are not read")).advise(phrase!["see ", Flag::WEIGHT])),
            },
        );
        Ok(Self { array, value })
    }

    /// Appends them all, with NaN for any that is at fault.
    pub(super) fn append_all(&self, weights: &mut Vec<f64>) {
        match self.array.as_primitive_opt::<Float64Type>() {
            Some(array) if array.null_count() == 0 => weights.extend(array.values()),
            _ => weights.extend((0..self.array.len()).map(|row| self.get(row).unwrap_or(f64::NAN))),
        }
    }

    pub(crate) fn get(&self, row: usize) -> Result<f64> {
        if self.array.is_null(row) {
            return Err(missing());
        }
        match (self.value)(row)? {
            weight if weight.is_nan() => Err(Error::invalid("the weight is NaN")),
            weight => Ok(weight),
        }
    }
}

fn missing() -> Error {
    Error::invalid("the weight is missing")
}
