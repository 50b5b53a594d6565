//! Bytes in any encoding to valid UTF-8.
//!
//! Text with no mark is ASCII until its first other character, however far
//! down, and that character settles it: UTF-8 if it is valid so, otherwise
//! Windows-1252. Text that goes on to contradict the guess is an error. Nothing
//! is ever replaced.

use std::io::Read;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::blocks::Stream;
use super::compression::read_error;
use crate::message::{Error, Flag, Message, Phrase, Result, phrase};
use crate::options::Encoding;
use crate::text::line_count;

enum State {
    /// Only ASCII so far.
    Ascii,
    Utf8,
    /// The first other character was not UTF-8.
    Windows1252,
    Other(encoding_rs::Decoder),
}

pub(crate) struct Decoder<'a> {
    stream: Stream<'a>,
    state: State,
    /// Bytes that were read and not yet decoded.
    held: Vec<u8>,
}

impl<'a> Decoder<'a> {
    /// A byte-order mark outranks `given`, since it cannot be text.
    pub(crate) fn new(mut stream: Stream<'a>, given: Option<Encoding>) -> Result<Self> {
        let mut held = Vec::new();
        let read = stream.by_ref().take(512).read_to_end(&mut held);
        read.map_err(|error| read_error(error).at_line(line_count(&held) + 1))?;
        if held.starts_with(b"\xff\xfe\0\0") || held.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::invalid("the encoding is UTF-32, which is not read; save as UTF-8"));
        }
        let marked = encoding_rs::Encoding::for_bom(&held);
        held.drain(..marked.map_or(0, |(_, len)| len));
        let stated = marked.map(|(encoding, _)| encoding).or(given.map(|given| given.0));
        let state = match stated.or_else(|| unmarked_utf16(&held)) {
            None => State::Ascii,
            Some(encoding) if encoding == UTF_8 => State::Utf8,
            Some(encoding) => State::Other(encoding.new_decoder_without_bom_handling()),
        };
        Ok(Self { stream, state, held })
    }

    /// The encoding, as far as the text read so far shows it.
    pub(crate) fn describe(&self) -> Phrase {
        match &self.state {
            State::Ascii | State::Utf8 => "UTF-8".into(),
            State::Windows1252 => phrase!["Windows-1252 (a guess; see ", Flag::ENCODING, ")"],
            State::Other(decoder) => decoder.encoding().name().into(),
        }
    }

    /// If text is so far its own bytes, the number of them that have been read and not handed on.
    pub(super) fn held_as_utf8(&self) -> Option<usize> {
        matches!(self.state, State::Ascii | State::Utf8).then_some(self.held.len())
    }

    /// For when the stream has been moved past some valid UTF-8.
    pub(super) fn jumped(&mut self, was_ascii: bool) {
        self.held.clear();
        if !was_ascii {
            self.state = State::Utf8;
        }
    }

    /// Appends what about `len` more bytes decode to, and says whether more may
    /// follow. On an error, the text before the fault has been appended.
    pub(crate) fn read(&mut self, text: &mut Vec<u8>, len: usize) -> Result<bool> {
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
        if let State::Other(decoder) = &mut self.state {
            self.held.extend_from_slice(raw);
            let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
            text.resize(start + room.expect("a chunk is small"), 0);
            let (result, _, written) =
                decoder.decode_to_utf8_without_replacement(&self.held, &mut text[start..], last);
            text.truncate(start + written);
            self.held.clear();
            return if result == DecoderResult::InputEmpty { Ok(()) } else { Err(self.invalid()) };
        }
        if !matches!(self.state, State::Utf8) && raw.is_ascii() {
            return Ok(());
        }
        if matches!(self.state, State::Windows1252) {
            // A sequence that may be cut short waits for the rest.
            let open = raw.iter().rev().take(3).position(|&byte| byte >= 0xc2).filter(|_| !last);
            let mixed = first_utf8_character(raw);
            let end = mixed.unwrap_or(raw.len() - open.map_or(0, |from_end| from_end + 1));
            let decoded = WINDOWS_1252.decode_without_bom_handling(&raw[..end]).0.into_owned();
            self.held.extend_from_slice(&raw[end..]);
            text.splice(start.., decoded.into_bytes());
            return if mixed.is_some() { Err(self.invalid()) } else { Ok(()) };
        }
        let (valid, broken) = match simdutf8::compat::from_utf8(raw) {
            Ok(_) => (raw.len(), false),
            Err(error) => (error.valid_up_to(), last || error.error_len().is_some()),
        };
        if !raw[..valid].is_ascii() {
            self.state = State::Utf8;
        }
        if broken && matches!(self.state, State::Ascii) {
            self.state = State::Windows1252;
            return self.decode(text, start, last);
        }
        self.held.extend(text.drain(start + valid..));
        if broken { Err(self.invalid()) } else { Ok(()) }
    }

    fn invalid(&self) -> Error {
        let fault = match self.state {
            State::Windows1252 => "this line is UTF-8, but an earlier byte was not".into(),
            _ => phrase!["the text is not valid ", self.describe()],
        };
        let causes = ": the file is damaged, mixes encodings, or needs ";
        Message::new(phrase![fault, causes, Flag::ENCODING]).into()
    }
}

/// Where `bytes` have a UTF-8 character that Windows-1252 text would not spell
/// by chance, as it does with a letter before a closing quote: `É”`, `ß“`.
fn first_utf8_character(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).filter(|&place| bytes[place] >= 0xc2).find(|&place| {
        let len = bytes[place].leading_ones() as usize;
        bytes.get(place..place + len).is_some_and(|sequence| {
            let by_chance =
                matches!(sequence, [0xc4..=0xdf, 0x85 | 0x91..=0x94 | 0xa0 | 0xab | 0xbb]);
            !by_chance && str::from_utf8(sequence).is_ok()
        })
    })
}

/// Delimiters and line breaks are ASCII, so in UTF-16 they bring zero bytes,
/// nearly all on one side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let units = start.as_chunks::<2>().0;
    let ascii = |side: usize| {
        let is_ascii = |unit: &&[u8; 2]| unit[1 - side] == 0 && matches!(unit[side], 9..127);
        units.iter().filter(is_ascii).count()
    };
    let wins = |side: usize| ascii(side) > (4 * ascii(1 - side)).max(units.len() / 16);
    let first_break = start.iter().position(|&byte| byte == b'\n').unwrap_or(start.len());
    let narrow_first_line = first_break > 1 && !start[..first_break].contains(&0);
    if narrow_first_line || units.contains(&[0, 0]) {
        return None;
    }
    [UTF_16LE, UTF_16BE].into_iter().zip(0..).find(|&(_, side)| wins(side)).map(|found| found.0)
}
