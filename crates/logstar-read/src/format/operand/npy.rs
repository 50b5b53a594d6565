//! NumPy's `.npy` format, versions 1 to 3: a magic string, the header's length, a Python
//! dictionary that gives the type, the order and the shape, and then the values.

use std::io::Read;

use logstar::freivalds::{self, Matrix};

use super::shape::{Vector, check_room, dense};
use crate::message::{Error, Flag, Report, Result, count, excerpt, phrase};
use crate::source::{Bytes, Opened, read_error};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

type View = for<'a> fn(&'a [u8], [usize; 2], bool) -> Result<Matrix<'a>, freivalds::CheckError>;

/// NumPy's code for a type, its name, and how to view it.
type Type = (&'static str, &'static str, View);

macro_rules! types {
    ($($code:literal $name:literal $element:ty),+) => {
        [$(($code, $name, |bytes, shape, by_columns| {
            dense::<$element>(if bytes.is_empty() { &[] } else { bytemuck::cast_slice(bytes) }, shape, by_columns)
        })),+]
    };
}

const TYPES: [Type; 13] = types!(
    "b1" "bool" u8,
    "i1" "int8" i8, "i2" "int16" i16, "i4" "int32" i32, "i8" "int64" i64,
    "u1" "uint8" u8, "u2" "uint16" u16, "u4" "uint32" u32, "u8" "uint64" u64,
    "f4" "float32" f32, "f8" "float64" f64, "c8" "complex64" [f32; 2], "c16" "complex128" [f64; 2]
);

pub struct Npy {
    file: Bytes,
    /// Where the values are in it.
    values: std::ops::Range<usize>,
    /// The values again, if in the file they are misaligned or in the other byte order.
    copy: Option<Vec<u64>>,
    view: View,
    shape: Vec<usize>,
    by_columns: bool,
}

impl Npy {
    pub(super) fn read(mut opened: Opened<'_>, report: &mut Report) -> Result<Self> {
        let file = match opened.path.as_ref().filter(|_| opened.compression.is_none()) {
            Some(path) => Bytes::load(path)?,
            None => {
                let mut bytes = Vec::new();
                opened.stream.read_to_end(&mut bytes).map_err(read_error)?;
                Bytes::Read(bytes)
            }
        };
        let (NpyHeader { code, by_columns, shape }, rest) = NpyHeader::split(file.as_ref())?;
        let (order, code) = code.split_at(usize::from(code.starts_with(['<', '>', '|', '='])));
        let Some((_, name, view)) = TYPES.into_iter().find(|(known, ..)| *known == code) else {
            let advice = if code == "f2" {
                phrase!["float32, and pass ", Flag::TOLERANCE]
            } else {
                "one of them".into()
            };
            return Err(Error::invalid(format_args!(
                "the type {} is no integer, float32, float64, complex64 or complex128",
                excerpt(code)
            ))
            .advise(phrase!["convert to ", advice]));
        };
        let sizes: Vec<_> = shape.iter().map(u64::to_string).collect();
        let shown = if shape.is_empty() { "scalar".into() } else { sizes.join(" x ") };
        report.say("NumPy");
        opened.compression.into_iter().for_each(|kind| report.qualify_kind(format!(", {kind}")));
        report.say(format!("{shown} {name}"));
        if shape.len() > 2 {
            return Err(Error::invalid(format_args!(
                "a matrix has two dimensions, but this is {shown}"
            )));
        }

        let size: usize = code[1..].parse().expect("a known code");
        let wanted = shape.iter().fold(size as u64, |bytes, &len| bytes.saturating_mul(len));
        let Some(values) = usize::try_from(wanted).ok().and_then(|len| rest.get(..len)) else {
            return Err(Error::invalid(format_args!(
                "the file is cut off: its values take {wanted} bytes, and {} are there",
                rest.len()
            )));
        };
        if let [rows, columns] = shape[..]
            && values.is_empty()
        {
            check_room([rows, columns])?;
        }
        if rest.len() > values.len() {
            let extra = count(rest.len() - values.len(), "byte");
            let fault = Error::invalid(format_args!("the array has {extra} after it"));
            return Err(fault.advise("save each array in a file of its own"));
        }

        let part = if code.starts_with('c') { size / 2 } else { size };
        let swapped = order == if cfg!(target_endian = "little") { ">" } else { "<" };
        let copy =
            (swapped || values.as_ptr().addr() % part != 0).then(|| aligned(values, part, swapped));
        let start = file.as_ref().len() - rest.len();
        let (values, shape) =
            (start..start + values.len(), shape.iter().map(|&len| len as usize).collect());
        Ok(Self { file, values, copy: copy.transpose()?, view, shape, by_columns })
    }

    pub(super) fn matrix(&self, vector: Vector) -> Result<Matrix<'_>, freivalds::CheckError> {
        let shape = match (&self.shape[..], vector) {
            (&[rows, columns], _) => [rows, columns],
            (&[len], Vector::Row) => [1, len],
            (&[len], Vector::Column) => [len, 1],
            _ => [1, 1],
        };
        let bytes = match &self.copy {
            Some(words) => &bytemuck::cast_slice(words)[..self.values.len()],
            None => &self.file.as_ref()[self.values.clone()],
        };
        (self.view)(bytes, shape, self.by_columns)
    }
}

fn aligned(values: &[u8], part: usize, swapped: bool) -> Result<Vec<u64>> {
    let (mut words, len) = (Vec::new(), values.len().div_ceil(8));
    words.try_reserve_exact(len).map_err(|_| logstar::CapacityError::OutOfMemory)?;
    words.resize(len, 0);
    let bytes = &mut bytemuck::cast_slice_mut(&mut words)[..values.len()];
    bytes.copy_from_slice(values);
    if swapped {
        bytes.chunks_mut(part).for_each(<[u8]>::reverse);
    }
    Ok(words)
}

struct NpyHeader {
    code: String,
    by_columns: bool,
    shape: Vec<u64>,
}

impl NpyHeader {
    /// The header, and the bytes after it.
    fn split(file: &[u8]) -> Result<(Self, &[u8])> {
        let (len, rest) = match file.get(MAGIC.len()..).unwrap_or_default() {
            &[1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]).into(), rest),
            &[2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            [version @ (0 | 4..), ..] => {
                return Err(Error::invalid(format_args!(
                    "this is .npy version {version}, and only 1 to 3 are read"
                )));
            }
            _ => (1, &[][..]),
        };
        let (text, rest) = rest
            .split_at_checked(len as usize)
            .ok_or_else(|| Error::invalid("the header is cut off"))?;
        let header = Self::parse(&String::from_utf8_lossy(text)).ok_or_else(|| {
            Error::invalid(format_args!(
                "the header {} is not that of an array of numbers",
                excerpt(text)
            ))
        })?;
        Ok((header, rest))
    }

    /// From `{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }`, in any order.
    fn parse(text: &str) -> Option<Self> {
        let text = text.replace(char::is_whitespace, "").replace('"', "'");
        let value = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
        let (code, _) = value("descr")?.strip_prefix('\'')?.split_once('\'')?;
        let (shape, _) = value("shape")?.strip_prefix('(')?.split_once(')')?;
        let by_columns = match value("fortran_order")?.split([',', '}']).next()? {
            "True" => true,
            "False" => false,
            _ => return None,
        };
        // Python 2 wrote long integers with an L.
        let shape = shape.split_terminator(',').map(|len| len.trim_end_matches('L').parse().ok());
        Some(Self { code: code.into(), by_columns, shape: shape.collect::<Option<_>>()? })
    }
}
