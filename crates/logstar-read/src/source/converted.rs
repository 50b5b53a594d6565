//! A stream of text that is made from another input as it is read.

use std::io::{self, Read};

use crate::message::{Error, Result};

pub(super) struct Converted<F> {
    /// Appends more, and says whether it should be asked again.
    convert: F,
    text: Vec<u8>,
    taken: usize,
    /// How the input ended. An error waits until the text before it has been read.
    end: Option<Option<Error>>,
}

impl<F> Converted<F> {
    pub(super) fn new(convert: F) -> Self {
        Self { convert, text: Vec::new(), taken: 0, end: None }
    }
}

impl<F: FnMut(&mut Vec<u8>) -> Result<bool>> Read for Converted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.text.len() {
            if let Some(end) = &mut self.end {
                return end.take().map_or(Ok(0), |error| Err(io::Error::other(error)));
            }
            self.text.clear();
            self.taken = 0;
            self.end = match (self.convert)(&mut self.text) {
                Ok(true) => None,
                ended => Some(ended.err()),
            };
        }
        (&self.text[self.taken..]).read(buffer).inspect(|len| self.taken += len)
    }
}
