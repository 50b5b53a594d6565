//! [`Shingle`]: what the sets that stand for texts are made of.

use std::num::NonZero;
use std::str::FromStr;

use crate::message::{Error, Result};

/// So many in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shingle {
    Words(NonZero<usize>),
    Characters(NonZero<usize>),
}

impl Shingle {
    pub fn width(self) -> NonZero<usize> {
        let (Self::Words(width) | Self::Characters(width)) = self;
        width
    }
}

impl Default for Shingle {
    fn default() -> Self {
        Self::Words(NonZero::new(5).expect("it is not 0"))
    }
}

impl FromStr for Shingle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':').map(|(unit, width)| (unit, width.parse())) {
            Some(("words", Ok(width))) => Ok(Self::Words(width)),
            Some(("chars", Ok(width))) => Ok(Self::Characters(width)),
            _ => Err(Error::invalid("a shingle is words:N or chars:N, with N at least 1")),
        }
    }
}
