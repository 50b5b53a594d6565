//! [`Declaration`]: an option as data, from which each front end makes its own flags or keywords.

use std::num::NonZero;

use logstar::perfect::OnDuplicate;

use super::condition::Condition;
use super::dialect::{Decimal, Delimiter, Encoding};
use super::format::Format;
use super::keep::{Keep, Linkage, Preference};
use super::shingle::Shingle;
use crate::message::{Error, Flag, Result};

pub struct Declaration<T> {
    pub flag: Flag,
    pub help: &'static str,
    /// What the help calls its value.
    pub value_name: Option<&'static str>,
    pub arity: Arity,
    /// It turns off what this other flag turns on.
    pub opposite: Option<Flag>,
    pub set: fn(&mut T, &str) -> Result<()>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arity {
    Once,
    Repeatable,
}

/// Makes a struct of options, a [`Flag`] for each, and the list of their declarations. The comment
/// on each is its help.
macro_rules! declare {
    (
        pub struct $options:ident {
            $($(#[doc = $help:literal])+ $flag:ident $name:literal $(<$value:literal>)? $field:ident: $kind:ty,)+
        }
        opposites { $($(#[doc = $other_help:literal])+ $other:ident $other_name:literal of $first:ident $shared:ident,)+ }
        unnamed { $($(#[$note:meta])+ $plain:ident: $plain_kind:ty,)+ }
    ) => {
        #[derive(Clone, Debug, Default)]
        pub struct $options {
            $(#[doc = concat!("`--", $name, "`")] pub $field: $kind,)+
            $($(#[$note])+ pub $plain: $plain_kind,)+
        }

        impl Flag {
            $(pub const $flag: Self = Self::new($name);)+
            $(pub const $other: Self = Self::new($other_name);)+
        }

        impl $options {
            pub const DECLARED: &[Declaration<Self>] = &[
                $(Declaration {
                    flag: Flag::$flag,
                    help: concat!($($help),+),
                    value_name: [$(Some($value),)? None][0],
                    arity: <$kind as Slot>::ARITY,
                    opposite: None,
                    set: |options, text| options.$field.set(text),
                },)+
                $(Declaration {
                    flag: Flag::$other,
                    help: concat!($($other_help),+),
                    value_name: None,
                    arity: Arity::Once,
                    opposite: Some(Flag::$first),
                    set: |options, text| options.$shared.set(if text == "true" { "false" } else { "true" }),
                },)+
            ];
        }
    };
}
pub(super) use declare;

/// The field of an option.
pub(super) trait Slot {
    const ARITY: Arity = Arity::Once;

    fn set(&mut self, text: &str) -> Result<()>;
}

impl Slot for bool {
    fn set(&mut self, text: &str) -> Result<()> {
        Self::read(text).map(|value| *self = value)
    }
}

impl<T: OptionValue> Slot for Option<T> {
    fn set(&mut self, text: &str) -> Result<()> {
        T::read(text).map(|value| *self = Some(value))
    }
}

impl<T: OptionValue> Slot for Vec<T> {
    const ARITY: Arity = Arity::Repeatable;

    fn set(&mut self, text: &str) -> Result<()> {
        T::read(text).map(|value| self.push(value))
    }
}

pub(super) trait OptionValue: Sized {
    fn read(text: &str) -> Result<Self>;
}

macro_rules! by_parsing {
    ($failure:expr => $($kind:ty),+) => {$(
        impl OptionValue for $kind {
            fn read(text: &str) -> Result<Self> {
                text.parse().map_err($failure)
            }
        }
    )+};
}
by_parsing!(Error::invalid => bool, String, u64, NonZero<usize>);
by_parsing!(std::convert::identity => Condition, Decimal, Delimiter, Encoding, Format, Keep, Linkage, Preference, Shingle);

impl OptionValue for f64 {
    fn read(text: &str) -> Result<Self> {
        number(text)
    }
}

impl OptionValue for OnDuplicate {
    fn read(text: &str) -> Result<Self> {
        match text {
            "error" => Ok(Self::Error),
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            _ => Err(Error::invalid("the rule for a repeated key is error, first or last")),
        }
    }
}

/// Any but NaN.
pub fn number(text: &str) -> Result<f64> {
    let number = text.trim().parse().ok().filter(|number: &f64| !number.is_nan());
    number.ok_or_else(|| Error::invalid("not a number such as 0.9 or 1e-5"))
}
