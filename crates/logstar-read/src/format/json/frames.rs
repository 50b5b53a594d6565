//! Puts each object of an array, or of a run of them over many lines, on a line of its own.
//!
//! This finds only where objects end. What is inside them is checked when they are parsed.

use crate::message::{Error, Result, excerpt};

#[derive(Default)]
pub(super) struct Frames {
    /// Brackets that are open inside an object.
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    between: Between,
}

/// What was last seen outside all objects.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Between {
    #[default]
    Schema,
    Opening,
    Item,
    Comma,
}

impl Frames {
    pub(super) fn push(&mut self, piece: &[u8], lines: &mut Vec<u8>) -> Result<()> {
        for (place, &byte) in piece.iter().enumerate() {
            let is_break = matches!(byte, b'\n' | b'\r');
            if self.is_in_string {
                self.is_in_string = self.is_escaped || byte != b'"';
                self.is_escaped = !self.is_escaped && byte == b'\\';
                // A tab is as wrong in a string as a line break is, and ends no line.
                lines.push(if is_break { b'\t' } else { byte });
            } else if self.depth > 0 {
                self.is_in_string = byte == b'"';
                self.depth = self.depth + usize::from(matches!(byte, b'{' | b'['))
                    - usize::from(matches!(byte, b'}' | b']'));
                lines.push(if is_break { b' ' } else { byte });
                lines.extend((self.depth == 0).then_some(b'\n'));
            } else if !byte.is_ascii_whitespace() {
                self.between = match (self.between, byte) {
                    (Between::Schema, b'{') | (Between::Opening | Between::Item, b']') => {
                        Between::Schema
                    }
                    (Between::Schema, b'[') => Between::Opening,
                    (Between::Opening | Between::Comma, b'{') => Between::Item,
                    (Between::Item, b',') => Between::Comma,
                    _ => {
                        let found = excerpt(&piece[place..=place]);
                        return Err(Error::invalid(format_args!(
                            "{found} is out of place: JSON links are objects"
                        )));
                    }
                };
                self.depth = usize::from(byte == b'{');
                lines.extend((byte == b'{').then_some(byte));
            }
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<()> {
        if self.depth > 0 || self.between != Between::Schema {
            return Err(Error::invalid("the JSON is cut off"));
        }
        Ok(())
    }
}
