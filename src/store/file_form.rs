//! How a file holds its program, so that saving an edit does not make another kind of file of it.

use oem_cp::code_table::ENCODING_TABLE_CP852;

use crate::basic::{Content, Dialect, Form, Hints, Source};
use crate::charset::text_file::{self, Encoding};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A listing in some encoding, or a tokenised program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileForm {
    Text(TextForm),
    Program(Form),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextForm {
    encoding: Encoding,
    has_mark: bool,
    line_end: &'static str,
    /// The BASIC that it is read as, whose machine can settle its code page.
    dialect: Option<Dialect>,
}

impl Default for FileForm {
    fn default() -> Self {
        Self::Text(TextForm {
            encoding: Encoding::Utf8,
            has_mark: false,
            line_end: "\n",
            dialect: None,
        })
    }
}

impl FileForm {
    /// The form that a new file's name asks for.
    pub fn of_name(name: &str) -> Self {
        match Form::of(name) {
            Form::Listing => Self::default(),
            form => Self::Program(form),
        }
    }

    /// Gives `new` the flags that a `.cas` has before its length: its type and its copy protection.
    pub fn copy_flags(old: &[u8], new: &mut [u8]) {
        if let ([kind @ (0x11 | 0x01), protection, ..], [new_kind, new_protection, ..]) = (old, new)
        {
            (*new_kind, *new_protection) = (*kind, *protection);
        }
    }

    /// The form of the file `name`, whose `bytes` were read as `source`.
    pub fn of_file(name: &str, bytes: &[u8], source: &Source) -> Self {
        match &source.content {
            _ if bytes.is_empty() => Self::of_name(name),
            Content::Program(program) => Self::Program(Form::of_file(program, bytes)),
            Content::Text(..) => TextForm::of(bytes, source).map(Self::Text).unwrap_or_default(),
        }
    }
}

impl TextForm {
    fn of(bytes: &[u8], source: &Source) -> Option<Self> {
        let guessed = match source.encoding {
            None => text_file::decode(bytes, None).ok()?.guessed,
            known => known,
        };
        let encoding = guessed.unwrap_or(match bytes {
            [0xFF, 0xFE, ..] | [_, 0, ..] => Encoding::Utf16Le,
            [0xFE, 0xFF, ..] | [0, ..] => Encoding::Utf16Be,
            _ => Encoding::Utf8,
        });
        let has_mark = encode(BYTE_ORDER_MARK, encoding).is_some_and(|m| bytes.starts_with(&m));
        let line_end = match (bytes.contains(&b'\r'), bytes.contains(&b'\n')) {
            (true, true) => "\r\n",
            (true, false) => "\r",
            (false, _) => "\n",
        };
        // UTF-8 is never in doubt.
        let dialect = source.dialect.filter(|_| encoding != Encoding::Utf8);
        Some(Self { encoding, has_mark, line_end, dialect })
    }

    /// The text that opening `bytes` without `--encoding` would give.
    fn read(self, bytes: &[u8]) -> Option<String> {
        text_file::decode(bytes, None).map(|read| read.text).ok().or_else(|| {
            let hints = Hints { dialect: self.dialect, ..Hints::default() };
            Source::open("", bytes, hints).ok().map(|source| source.text())
        })
    }

    /// `text` in this form, and a remark if it had to be UTF-8 in order to read back the same.
    pub fn write(self, text: &str) -> (Vec<u8>, Option<String>) {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let whole = [mark, &text.replace('\n', self.line_end)].concat();
        let reads_back = |bytes: &Vec<u8>| {
            self.encoding == Encoding::Utf8
                || self.read(bytes).is_some_and(|read| read == text_file::tidy(text))
        };
        match encode(&whole, self.encoding).filter(reads_back) {
            Some(bytes) => (bytes, None),
            None => {
                let why = format!("It is UTF-8, since {} would not keep its text.", self.encoding);
                (whole.into(), Some(why))
            }
        }
    }
}

/// `None` if `encoding` lacks one of the characters.
fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    let page = match encoding {
        Encoding::Utf8 => return Some(text.into()),
        Encoding::Utf16Le => return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        Encoding::Utf16Be => return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        Encoding::Cp852 => return oem_cp::encode_string_checked(text, &ENCODING_TABLE_CP852),
        Encoding::Windows1250 => encoding_rs::WINDOWS_1250,
        Encoding::Latin2 => encoding_rs::ISO_8859_2,
        Encoding::Windows1252 => encoding_rs::WINDOWS_1252,
    };
    let (bytes, _, lacks_some) = page.encode(text);
    (!lacks_some).then(|| bytes.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_page_that_the_machine_settled_is_kept() {
        let bytes = b"10 print \"\xa35\"\r\n";
        let hints = Hints { dialect: Some(Dialect::C64), ..Hints::default() };
        let source = Source::open("a.bas", bytes, hints).unwrap();
        let FileForm::Text(form) = FileForm::of_file("a.bas", bytes, &source) else { panic!() };
        assert_eq!(form.write(&source.text()), (bytes.to_vec(), None));
    }
}
