//! [`Words`]: runs of letters, marks and digits, after NFKC and lower-casing.
//!
//! Neither of those reaches across a blank, so only the stretches between blanks that are not ASCII
//! need the tables of Unicode.

use std::ops::Range;
use std::str::Utf8Error;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};
use unicode_script::{Script, UnicodeScript};

/// The scripts that are written without spaces, in which each character is a word.
const UNSPACED: [Script; 15] = [
    Script::Han,
    Script::Hiragana,
    Script::Katakana,
    Script::Bopomofo,
    Script::Yi,
    Script::Thai,
    Script::Lao,
    Script::Khmer,
    Script::Myanmar,
    Script::Tai_Le,
    Script::New_Tai_Lue,
    Script::Tai_Tham,
    Script::Tai_Viet,
    Script::Javanese,
    Script::Balinese,
];
/// None of them has an earlier character, but for two tone marks.
const FIRST_UNSPACED: char = '\u{e00}';
const BLOCK: usize = 64;

/// Those of one text. It keeps its memory for the next.
#[derive(Default)]
pub(super) struct Words {
    /// With one blank or more after each word.
    text: Vec<u8>,
    /// Where each starts and ends.
    edges: Vec<u32>,
    has_marks: bool,
}

impl Words {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.has_marks = false;
    }

    /// Adds the words of some more text.
    pub(super) fn add(&mut self, mut rest: &[u8]) -> Result<(), Utf8Error> {
        while !rest.is_empty() {
            let blocks = rest.chunks(BLOCK).take_while(|block| block.is_ascii()).count();
            let ascii = rest.len().min(blocks * BLOCK);
            let ascii = ascii + rest[ascii..].iter().take_while(|byte| byte.is_ascii()).count();
            if ascii == rest.len() {
                self.add_ascii(rest);
                break;
            }
            let start = rest[..ascii].iter().rposition(u8::is_ascii_whitespace).unwrap_or(0);
            let end = other_end(rest, ascii);
            self.add_ascii(&rest[..start]);
            self.add_other(str::from_utf8(&rest[start..end])?);
            rest = &rest[end..];
        }
        self.text.push(b' ');
        Ok(())
    }

    fn add_ascii(&mut self, text: &[u8]) {
        self.text.extend(text.iter().map(|&byte| {
            let is_word = (byte | 0x20).is_ascii_lowercase() | byte.is_ascii_digit();
            if is_word { byte | 0x20 } else { b' ' }
        }));
    }

    fn add_other(&mut self, text: &str) {
        let lower = match is_nfkc_quick(text.chars()) {
            IsNormalized::Yes => text.to_lowercase(),
            _ => text.nfkc().collect::<String>().to_lowercase(),
        };
        for each in lower.chars() {
            if !each.is_alphanumeric() && !is_combining_mark(each) {
                self.text.push(b' ');
                continue;
            }
            self.has_marks |= !each.is_alphanumeric();
            let is_alone = each >= FIRST_UNSPACED && UNSPACED.contains(&each.script());
            self.text.extend(is_alone.then_some(b' '));
            self.text.extend(each.encode_utf8(&mut [0; 4]).bytes());
            self.text.extend(is_alone.then_some(b' '));
        }
    }

    /// Marks alone, such as those that many emoji end in, would make unlike texts the same.
    fn drop_bare_marks(&mut self) {
        if self.has_marks && !String::from_utf8_lossy(&self.text).contains(char::is_alphanumeric) {
            self.clear();
        }
    }

    /// A text, and the place of each word in it.
    pub(super) fn words(&mut self) -> (&[u8], impl Iterator<Item = Range<usize>>) {
        self.drop_bare_marks();
        self.find_edges();
        let ranges = self.edges.as_chunks().0.iter();
        (&self.text, ranges.map(|&[start, end]| start as usize..end as usize))
    }

    /// The words joined by blanks, and the place of each character in that.
    pub(super) fn characters(&mut self) -> (&[u8], impl Iterator<Item = Range<usize>>) {
        self.drop_bare_marks();
        let mut last = b' ';
        self.text.retain(|&byte| std::mem::replace(&mut last, byte) != b' ' || byte != b' ');
        let len = self.text.len().saturating_sub(1);
        // The shingler reads 16 bytes at a time where it can.
        self.text.resize(len + 16, b' ');
        let (text, mut end) = (&self.text[..], 0);
        let next = move || {
            let start = end;
            end += text[..len].get(start)?.leading_ones().max(1) as usize;
            Some(start..end)
        };
        (text, std::iter::from_fn(next))
    }

    fn find_edges(&mut self) {
        self.text.resize((self.text.len() + 16).next_multiple_of(BLOCK), b' ');
        self.edges.clear();
        let mut before = 0;
        for (block, start) in self.text.as_chunks().0.iter().zip((0..).step_by(BLOCK)) {
            let filled = filled(block);
            let mut edges = filled ^ (filled << 1 | before);
            before = filled >> 63;
            self.edges.extend((0..edges.count_ones()).map(|_| {
                let edge = start + edges.trailing_zeros();
                edges &= edges - 1;
                edge
            }));
        }
    }
}

/// The first blank after `start` that no other text than ASCII follows closely.
fn other_end(text: &[u8], start: usize) -> usize {
    let is_end = |&place: &usize| {
        text[place].is_ascii_whitespace() && text[place..].iter().take(8).all(u8::is_ascii)
    };
    (start..text.len()).find(is_end).unwrap_or(text.len())
}

/// A bit for each byte that is no blank.
#[inline(always)]
fn filled(block: &[u8; BLOCK]) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    block.as_chunks().0.iter().rev().fold(0, |all, &bytes| {
        let word = u64::from_le_bytes(bytes) ^ (ONES * 0x20);
        let tops = (((word & (ONES * 0x7f)) + ONES * 0x7f) | word) >> 7 & ONES;
        all << 8 | tops.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    fn split(text: &str) -> Vec<String> {
        let mut words = Words::default();
        words.add(text.as_bytes()).unwrap();
        let (text, ranges) = words.words();
        ranges.map(|range| String::from_utf8(text[range].into()).unwrap()).collect()
    }

    #[test]
    fn words_are_folded_and_unspaced_scripts_go_by_character() {
        for (text, expected) in [
            ("It's 4:30_PM @home`", "it s 4 30 pm home"),
            ("Cafe\u{301} CAFÉ ﬁne Ｘ²", "café café fine x2"),
            ("ΟΔΟΣ οδος", "οδος οδος"),
            ("iPhone手机，ｶﾞ", "iphone 手 机 ガ"),
            ("हिन्दी 한국어 ไทย", "हिन्दी 한국어 ไ ท ย"),
            ("— … 🙂 ❤️", ""),
        ] {
            assert_eq!(split(text).join(" "), expected);
        }
    }

    #[test]
    fn the_short_cuts_change_nothing() {
        let mut rng = StdRng::seed_from_u64(1);
        let parts =
            ["a", "Zq9", " ", "\n", ".", "'", "\u{301}", "Σ", "İ", "≠", "=\u{338}", "語", "\u{a0}"];
        let plain = "plain words, of which there are enough to fill more than one whole block";
        for _ in 0..2000 {
            let mut part =
                || if rng.random_ratio(1, 9) { plain } else { *parts.choose(&mut rng).unwrap() };
            let (text, mut slow) = (String::from_iter((0..20).map(|_| part())), Words::default());
            slow.add_other(&text);
            slow.drop_bare_marks();
            let expected = Vec::from_iter(str::from_utf8(&slow.text).unwrap().split_whitespace());
            assert_eq!(split(&text), expected, "{text:?}");

            let mut words = Words::default();
            words.add(text.as_bytes()).unwrap();
            let (joined, ranges) = words.characters();
            let found = ranges.map(|range| str::from_utf8(&joined[range]).unwrap());
            assert!(found.eq(expected.join(" ").split_inclusive(|_| true)));
        }
    }
}
