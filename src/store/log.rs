use std::fs::File;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::charset::printable;

/// A file that only grows. It has no buffer, so however vonal ends, nothing is missing from it.
#[derive(Debug)]
pub struct Log {
    path: PathBuf,
    file: File,
    /// For a log that goes to a terminal, which would obey what the line sends.
    filter: Option<TextFilter>,
}

impl Log {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().create(true).append(true).open(path);
        let file = file.with_context(|| format!("cannot open the log {}", path.display()))?;
        let filter = file.is_terminal().then(TextFilter::default);
        Ok(Self { path: path.to_owned(), file, filter })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let text = self.filter.as_mut().map(|filter| filter.pass(bytes));
        self.file
            .write_all(text.as_ref().map_or(bytes, |text| text.as_bytes()))
            .with_context(|| format!("the log {} has stopped", self.path.display()))
    }
}

/// Makes printable text of bytes, wherever the reads have cut them.
#[derive(Debug, Default)]
struct TextFilter {
    /// The start of a character.
    pending: Vec<u8>,
    is_after_return: bool,
}

impl TextFilter {
    fn pass(&mut self, bytes: &[u8]) -> String {
        for &byte in bytes {
            let is_after_return = std::mem::replace(&mut self.is_after_return, byte == b'\r');
            match byte {
                b'\n' if is_after_return => {}
                b'\r' => self.pending.push(b'\n'),
                _ => self.pending.push(byte),
            }
        }
        let rest = self.pending.split_off(whole_characters(&self.pending));
        printable(String::from_utf8_lossy(&std::mem::replace(&mut self.pending, rest)))
    }
}

/// The length of `bytes` without a UTF-8 character that is cut short at their end.
pub fn whole_characters(bytes: &[u8]) -> usize {
    let last = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_cut = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
    bytes.len() - if is_cut { last.len() } else { 0 }
}

#[test]
fn a_terminal_gets_text_and_no_orders_wherever_the_bytes_are_cut() {
    let bytes = "ő\r\n\x1b]0;x\x07\u{202e}\rend".as_bytes();
    for at in 0..bytes.len() {
        let mut filter = TextFilter::default();
        let text = filter.pass(&bytes[..at]) + &filter.pass(&bytes[at..]);
        assert_eq!(text, "ő\n\u{fffd}]0;x\u{fffd}\u{fffd}\nend");
    }
}
