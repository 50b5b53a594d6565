//! The fields of one JSON object, left as text until they are wanted.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::message::{Error, Result, excerpt};

/// Gives `each` the key and the value of every field.
#[inline]
pub(super) fn each_member<'a>(object: &'a str, each: impl FnMut(&str, &'a str)) -> Result<()> {
    let mut reader = serde_json::Deserializer::from_str(object);
    reader.deserialize_map(EachMember(each)).and_then(|()| reader.end()).map_err(|error| {
        let place = error.column().saturating_sub(1);
        let rest = object.as_bytes().get(place..).unwrap_or_default().trim_ascii();
        let fault = if error.is_eof() {
            "it ends too soon".into()
        } else {
            format!("it goes wrong at {}", excerpt(rest))
        };
        Error::invalid(format_args!("{} is no JSON object: {fault}", excerpt(object.trim())))
    })
}

/// A value as a cell: a string without its quotes, and nothing for null. A whole number is
/// without the `.0` that pandas gives it in a column with gaps. None for a list or an object.
#[inline]
pub(super) fn cell(value: &str) -> Option<Cow<'_, str>> {
    Some(match value.as_bytes() {
        [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => value[1..value.len() - 1].into(),
        // It fails on half a surrogate pair, which is no text.
        [b'"', ..] => serde_json::from_str::<String>(value).ok()?.into(),
        [b'[' | b'{', ..] => return None,
        b"null" => value[..0].into(),
        _ => value.strip_suffix(".0").unwrap_or(value).into(),
    })
}

/// Gives `each` a value as a cell, or each item of a list. None if one can be no cell.
pub(super) fn each_item<'a>(value: &'a str, mut each: impl FnMut(Cow<'a, str>)) -> Option<()> {
    if !value.starts_with('[') {
        return cell(value).map(each);
    }
    let items: Vec<&RawValue> = serde_json::from_str(value).ok()?;
    items.into_iter().try_for_each(|item| cell(item.get()).map(&mut each))
}

struct EachMember<F>(F);

impl<'a, F: FnMut(&str, &'a str)> Visitor<'a> for EachMember<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    #[inline]
    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key_seed(JsonKey)? {
            self.0(&key, map.next_value::<&RawValue>()?.get());
        }
        Ok(())
    }
}

/// Reads a key, and copies it only if it has escapes.
struct JsonKey;

impl<'a> DeserializeSeed<'a> for JsonKey {
    type Value = Cow<'a, str>;

    #[inline]
    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'a> Visitor<'a> for JsonKey {
    type Value = Cow<'a, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    #[inline]
    fn visit_borrowed_str<E>(self, key: &'a str) -> Result<Self::Value, E> {
        Ok(key.into())
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        Ok(key.to_owned().into())
    }
}

/// Whether a text starts as an object does, or an array of them.
pub(crate) fn is_json(start: &[u8]) -> bool {
    let signs: Vec<_> =
        start.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).take(3).collect();
    matches!(
        signs[..],
        [b'{', b'"', ..]
            | [b'{', b'}']
            | [b'{', b'}', b'{']
            | [b'[', b'{', b'"' | b'}']
            | [b'[', b']']
    )
}
