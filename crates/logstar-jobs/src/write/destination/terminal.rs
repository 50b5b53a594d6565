//! Keeping text from acting on a terminal.

use std::io::{self, Write};

use logstar_read::message::acts_on_terminal;

/// Shows control characters as escapes. Each write must be of whole characters, as a block of rows is.
pub(super) struct Terminal<W>(pub(super) W);

impl<W: Write> Write for Terminal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shown = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                let is_harmless = matches!(c, '\n' | '\t') || !acts_on_terminal(c);
                if is_harmless { shown.push(c) } else { shown.extend(c.escape_debug()) }
            }
            shown.extend(chunk.invalid().escape_ascii().map(char::from));
        }
        self.0.write_all(shown.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
