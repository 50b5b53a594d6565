//! [`Id`]: a byte string, held as an integer if it spells one.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

/// An ID. It is a byte string, but one that an `i64` or a `u64` prints as is held as that
/// integer, which is faster. So `7` is `"7"`, and neither is `"007"`.
///
/// IDs are ordered as by [`compare_ids`](super::compare_ids).
///
/// ```
/// use logstar::graph::Id;
///
/// assert_eq!(Id::new("7"), Id::from(7u64));
/// assert_eq!((Id::new("007").as_u64(), Id::from(7u64).to_vec()), (None, b"7".to_vec()));
/// assert!(Id::new("9") < Id::new("10"));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id<'a>(pub(super) Form<'a>);

/// Each ID has just one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form<'a> {
    Text(&'a [u8]),
    Natural(u64),
    Negative(i64),
}

impl<'a> Id<'a> {
    /// The ID with these bytes. O(1).
    #[inline(always)]
    pub fn new(bytes: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        let bytes = bytes.as_ref();
        if bytes.first().is_none_or(|first| !(b'-'..=b'9').contains(first)) {
            return Self(Form::Text(bytes));
        }
        let integer = match bytes {
            [b'-', digits @ ..] => natural(digits)
                .filter(|&n| n > 0)
                .and_then(|n| 0i64.checked_sub_unsigned(n))
                .map(Form::Negative),
            digits => natural(digits).map(Form::Natural),
        };
        Self(integer.unwrap_or(Form::Text(bytes)))
    }

    /// Its bytes, unless it is an integer. It is public for `logstar-jobs`, and no part of the stable
    /// interface.
    #[doc(hidden)]
    #[inline]
    pub fn as_text(self) -> Option<&'a [u8]> {
        if let Form::Text(text) = self.0 { Some(text) } else { None }
    }

    /// Its value, if it is an integer of this type. O(1).
    #[inline]
    pub fn as_i64(self) -> Option<i64> {
        match self.0 {
            Form::Text(_) => None,
            Form::Natural(value) => value.try_into().ok(),
            Form::Negative(value) => Some(value),
        }
    }

    /// Its value, if it is an integer of this type. O(1).
    #[inline]
    pub fn as_u64(self) -> Option<u64> {
        if let Form::Natural(value) = self.0 { Some(value) } else { None }
    }

    /// Its bytes. O(length).
    pub fn to_vec(self) -> Vec<u8> {
        self.spell(&mut itoa::Buffer::new()).to_vec()
    }

    /// Appends its bytes to `text`. Amortized O(length).
    #[inline]
    pub fn append_to(self, text: &mut Vec<u8>) {
        text.extend_from_slice(self.spell(&mut itoa::Buffer::new()));
    }

    #[inline(always)]
    pub(super) fn spell<'b>(self, buffer: &'b mut itoa::Buffer) -> &'b [u8]
    where
        'a: 'b,
    {
        match self.0 {
            Form::Text(text) => text,
            Form::Natural(value) => buffer.format(value).as_bytes(),
            Form::Negative(value) => buffer.format(value).as_bytes(),
        }
    }
}

impl<'a, T: AsId + ?Sized> From<&'a T> for Id<'a> {
    #[inline(always)]
    fn from(value: &'a T) -> Self {
        value.as_id()
    }
}

impl From<u64> for Id<'_> {
    #[inline]
    fn from(value: u64) -> Self {
        Self(Form::Natural(value))
    }
}

impl From<i64> for Id<'_> {
    #[inline]
    fn from(value: i64) -> Self {
        Self(u64::try_from(value).map_or(Form::Negative(value), Form::Natural))
    }
}

impl Ord for Id<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_i64(), other.as_i64()) {
            (Some(a), Some(b)) => a.cmp(&b),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => {
                self.spell(&mut itoa::Buffer::new()).cmp(other.spell(&mut itoa::Buffer::new()))
            }
        }
    }
}

impl PartialOrd for Id<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        String::from_utf8_lossy(self.spell(&mut itoa::Buffer::new())).fmt(f)
    }
}

/// A value that stands for an [`Id`]: bytes, a string or an integer.
///
/// ```
/// use logstar::graph::AsId;
///
/// assert_eq!(7u32.as_id(), "7".as_id());
/// assert_eq!(b"7".as_id(), std::sync::Arc::<str>::from("7").as_id());
/// ```
pub trait AsId {
    /// The same at every call. O(1).
    fn as_id(&self) -> Id<'_>;
}

macro_rules! as_id {
    ($($kind:ty),* => |$value:ident| $id:expr) => {$(
        impl AsId for $kind {
            #[inline(always)]
            fn as_id(&self) -> Id<'_> {
                let $value = self;
                $id
            }
        }
    )*};
}

as_id!(str, String, [u8], Vec<u8> => |bytes| Id::new(bytes));
as_id!(u64, i64 => |value| (*value).into());
as_id!(u8, u16, u32, i8, i16, i32 => |value| i64::from(*value).into());
as_id!(usize => |value| (*value as u64).into());
as_id!(isize => |value| (*value as i64).into());
as_id!(Id<'_> => |id| *id);

impl<const N: usize> AsId for [u8; N] {
    #[inline]
    fn as_id(&self) -> Id<'_> {
        Id::new(self)
    }
}

macro_rules! as_pointee {
    ($($pointer:ty $(: $bound:ident)?),+) => {$(
        impl<T: AsId $(+ $bound)? + ?Sized> AsId for $pointer {
            #[inline]
            fn as_id(&self) -> Id<'_> {
                T::as_id(self)
            }
        }
    )+};
}

as_pointee!(&T, &mut T, Box<T>, Rc<T>, Arc<T>, Cow<'_, T>: ToOwned);

/// The value of digits with no leading zero, if a `u64` holds it.
#[inline(always)]
fn natural(digits: &[u8]) -> Option<u64> {
    if !matches!(digits, [b'0'] | [b'1'..=b'9', ..]) || digits.len() > 20 {
        return None;
    }
    match (digits.first_chunk(), digits.last_chunk()) {
        (Some(first), Some(last)) if digits.len() <= 8 => {
            // Two overlapping reads, moved to the end of a word of zeros.
            let padding = 8 * (8 - digits.len());
            let first = u64::from(u32::from_le_bytes(*first) ^ ZEROS as u32) << padding;
            eight_digits(
                (first | u64::from(u32::from_le_bytes(*last) ^ ZEROS as u32) << 32) ^ ZEROS,
            )
        }
        (Some(_), _) => many_digits(digits),
        _ => one_by_one(digits),
    }
}

#[inline]
fn one_by_one(digits: &[u8]) -> Option<u64> {
    let append =
        |n: u64, digit: &u8| digit.is_ascii_digit().then(|| n * 10 + u64::from(digit & 15));
    digits.iter().try_fold(0, append)
}

/// The value of 9 to 20 digits.
#[inline]
fn many_digits(digits: &[u8]) -> Option<u64> {
    let word = |start: usize| u64::from_le_bytes(*digits[start..].first_chunk().expect("a word"));
    // The first `len` digits, moved to the end of a word of zeros.
    let first = |len: usize| eight_digits((word(0) ^ ZEROS) << (64 - 8 * len) ^ ZEROS);
    let leading = match digits.len() - 8 {
        len @ ..=8 => first(len)?,
        len => first(len - 8)? * 100_000_000 + eight_digits(word(len - 8))?,
    };
    leading.checked_mul(100_000_000)?.checked_add(eight_digits(word(digits.len() - 8))?)
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The value of eight digits, the first in the lowest byte: pairs are combined,
/// then fours, then the two halves.
#[inline(always)]
fn eight_digits(word: u64) -> Option<u64> {
    let digits = word ^ ZEROS;
    // A byte above 9 has its top bit set already, or sets it on adding 0x76.
    if (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) * 10_000 + (fours >> 32))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(id: &[u8]) {
        let text = str::from_utf8(id).unwrap_or("");
        let plain = text.parse::<i128>().ok().filter(|value| value.to_string() == text);
        let expected =
            (plain.and_then(|n| n.try_into().ok()), plain.and_then(|n| n.try_into().ok()));
        assert_eq!((Id::new(id).as_i64(), Id::new(id).as_u64()), expected, "{id:?}");
    }

    #[test]
    fn an_integer_is_plain_exactly_if_i64_or_u64_prints_it_so() {
        let edges = [i64::MIN.into(), i64::MAX.into(), i128::from(u64::MAX)]
            .into_iter()
            .flat_map(|n| n - 2..n + 3);
        edges.for_each(|n| check(n.to_string().as_bytes()));
        for id in ["", "-", "-0", "0", "00", "+1", "--1", "-01", "1 ", "18446744073709551617"] {
            check(id.as_bytes());
        }
        for digits in [b"-1234567890123456789012", b"99999999999999999999999"] {
            for (start, end) in (1..=digits.len()).flat_map(|end| [(0, end), (1, end)]) {
                for (place, byte) in (0..end - start).flat_map(|i| (0..=255).map(move |b| (i, b))) {
                    let mut id = digits[start..end].to_vec();
                    id[place] = byte;
                    check(&id);
                }
            }
        }
    }
}
