//! Bytes in any encoding to valid UTF-8.
//!
//! Text is UTF-8, unless its byte-order mark or an option says otherwise. Nothing is guessed, and
//! nothing is replaced.

use std::io::Read;

use encoding_rs::{DecoderResult, UTF_8};

use super::blocks::Stream;
use super::compression::read_error;
use crate::message::{Error, Flag, Result, phrase};
use crate::options::Encoding;
use crate::text::line_count;

pub struct Decoder<'a> {
    stream: Stream<'a>,
    /// None for UTF-8, which is only checked.
    other: Option<encoding_rs::Decoder>,
    /// So far.
    pub is_ascii: bool,
    /// Bytes that were read and not yet decoded.
    held: Vec<u8>,
}

impl<'a> Decoder<'a> {
    /// A byte-order mark outranks `given`, since it cannot be text.
    pub fn new(mut stream: Stream<'a>, given: Option<Encoding>) -> Result<Self> {
        let mut held = Vec::new();
        let read = stream.by_ref().take(512).read_to_end(&mut held);
        read.map_err(|error| read_error(error).at_line(line_count(&held) + 1))?;
        if held.starts_with(b"\xff\xfe\0\0") || held.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::invalid("the encoding is UTF-32, which is not read; save as UTF-8"));
        }
        let marked = encoding_rs::Encoding::for_bom(&held);
        held.drain(..marked.map_or(0, |(_, len)| len));
        let stated = marked.map(|(encoding, _)| encoding).or(given.map(|given| given.0));
        let other = stated.filter(|&encoding| encoding != UTF_8);
        let other = other.map(encoding_rs::Encoding::new_decoder_without_bom_handling);
        Ok(Self { stream, is_ascii: other.is_none(), other, held })
    }

    pub fn name(&self) -> &'static str {
        self.other.as_ref().map_or(UTF_8, encoding_rs::Decoder::encoding).name()
    }

    /// If text is its own bytes, the number of them that have been read and not handed on.
    pub(super) fn held_as_utf8(&self) -> Option<usize> {
        self.other.is_none().then_some(self.held.len())
    }

    /// For when the stream has been moved past some valid UTF-8.
    pub(super) fn jumped(&mut self, was_ascii: bool) {
        self.held.clear();
        self.is_ascii &= was_ascii;
    }

    /// Appends what about `len` more bytes decode to, and says whether more may
    /// follow. On an error, the text before the fault has been appended.
    pub fn read(&mut self, text: &mut Vec<u8>, len: usize) -> Result<bool> {
        let start = text.len();
        text.reserve(self.held.len() + len);
        text.append(&mut self.held);
        let read = self.stream.by_ref().take(len as u64).read_to_end(text);
        let last = matches!(read, Ok(0));
        let decoded = self.decode(text, start, last);
        read.map_err(read_error).and(decoded).map(|()| !last)
    }

    /// Decodes `text[start..]` in place.
    fn decode(&mut self, text: &mut Vec<u8>, start: usize, last: bool) -> Result<()> {
        let raw = &text[start..];
        if let Some(decoder) = &mut self.other {
            self.held.extend_from_slice(raw);
            let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
            text.resize(start + room.expect("a chunk is small"), 0);
            let (result, _, written) =
                decoder.decode_to_utf8_without_replacement(&self.held, &mut text[start..], last);
            text.truncate(start + written);
            self.held.clear();
            return if result == DecoderResult::InputEmpty { Ok(()) } else { Err(self.invalid()) };
        }
        if self.is_ascii && raw.is_ascii() {
            return Ok(());
        }
        self.is_ascii = false;
        let (valid, broken) = match simdutf8::compat::from_utf8(raw) {
            Ok(_) => (raw.len(), false),
            Err(error) => (error.valid_up_to(), last || error.error_len().is_some()),
        };
        self.held.extend(text.drain(start + valid..));
        if broken { Err(self.invalid()) } else { Ok(()) }
    }

    fn invalid(&self) -> Error {
        let advice = phrase![
            "unless it is damaged, name the encoding that it was saved in, such as ",
            Flag::ENCODING.text("windows-1252"),
            " for Western Windows or ",
            Flag::ENCODING.text("shift_jis"),
            " for Japanese"
        ];
        Error::invalid(format_args!("the text is not valid {}", self.name())).advise(advice)
    }
}
