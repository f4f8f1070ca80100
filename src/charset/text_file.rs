//! Text files as editors save them: the one place that finds out their encoding.

use std::str::FromStr;

use oem_cp::code_table::DECODING_TABLE_CP852;
use strum::{EnumMessage, VariantArray};
use unicode_normalization::UnicodeNormalization;

use super::{Charset, UnknownName, same_name};

/// The longest listing of 64 KB of program, in UTF-16, fits in this several times.
const LARGEST: usize = 4 << 20;
/// A line takes far more memory than its line end does, so lines have a limit of their own.
const MOST_LINES: usize = 200_000;

/// A text that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TooLarge {
    #[error("the file is too large: the limit for a listing or a text is {} MB", LARGEST >> 20)]
    Bytes,
    #[error("the file is too long: the limit for a listing or a text is {MOST_LINES} lines")]
    Lines,
}

/// Fails if `bytes` are too much to be parsed, in whatever encoding.
pub fn check_size(bytes: &[u8]) -> Result<(), TooLarge> {
    if bytes.len() > LARGEST { Err(TooLarge::Bytes) } else { check_lines(bytes) }
}

fn check_lines(bytes: &[u8]) -> Result<(), TooLarge> {
    let count = |end: u8| bytes.iter().filter(|&&byte| byte == end).count();
    if count(b'\n').max(count(b'\r')) > MOST_LINES { Err(TooLarge::Lines) } else { Ok(()) }
}

/// How a PC stores text. Each has the name that is shown, and perhaps another that is understood.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    strum::Display,
    VariantArray,
    strum::VariantNames,
    EnumMessage,
)]
pub enum Encoding {
    #[strum(to_string = "utf-8", serialize = "ascii")]
    Utf8,
    #[strum(to_string = "utf-16le", serialize = "utf-16")]
    Utf16Le,
    #[strum(to_string = "utf-16be")]
    Utf16Be,
    #[strum(to_string = "windows-1250", serialize = "cp1250")]
    Windows1250,
    #[strum(to_string = "latin-2", serialize = "iso-8859-2")]
    Latin2,
    #[strum(to_string = "windows-1252", serialize = "latin-1")]
    Windows1252,
    #[strum(to_string = "cp852", serialize = "ibm852")]
    Cp852,
}

/// The code pages that a file without a mark may be in, likeliest first.
const CODE_PAGES: [Encoding; 4] =
    [Encoding::Windows1250, Encoding::Latin2, Encoding::Windows1252, Encoding::Cp852];

/// Characters that speak for a code page when it yields them.
const EXPECTED: &str = "áéíóöőúüűÁÉÍÓÖŐÚÜŰ£“”„‘’–\u{a0}";
const BOXES: &str = "┌┐└┘│─├┤┬┴┼■";

impl Encoding {
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        <Self as strum::VariantNames>::VARIANTS.iter().copied()
    }

    fn decode(self, bytes: &[u8]) -> String {
        let encoding = match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => encoding_rs::UTF_16LE,
            Self::Utf16Be => encoding_rs::UTF_16BE,
            Self::Windows1250 => encoding_rs::WINDOWS_1250,
            Self::Latin2 => encoding_rs::ISO_8859_2,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
            Self::Cp852 => {
                return oem_cp::decode_string_complete_table(bytes, &DECODING_TABLE_CP852);
            }
        };
        encoding.decode_with_bom_removal(bytes).0.into_owned()
    }

    /// The encoding that `bytes` announce, or that nothing else could have produced.
    fn evident(bytes: &[u8]) -> Option<Self> {
        let ascii_at = |at: usize| {
            let is_ascii =
                |pair: &&[u8]| pair[1 - at] == 0 && matches!(pair[at], 9..=13 | 32..=126);
            let pairs = bytes.chunks_exact(2).filter(is_ascii).count();
            bytes.len().is_multiple_of(2) && pairs * 10 > bytes.len() * 4
        };
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::Utf8),
            [0xFF, 0xFE, ..] => Some(Self::Utf16Le),
            [0xFE, 0xFF, ..] => Some(Self::Utf16Be),
            _ if ascii_at(0) => Some(Self::Utf16Le),
            _ if ascii_at(1) => Some(Self::Utf16Be),
            _ => {
                // A code page hardly ever makes a UTF-8 sequence, so a stray byte among them is damage.
                let chunks = || bytes.utf8_chunks();
                let whole = chunks()
                    .flat_map(|chunk| chunk.valid().chars())
                    .filter(|c| !c.is_ascii())
                    .count();
                let stray: usize = chunks().map(|chunk| chunk.invalid().len()).sum();
                (whole >= stray).then_some(Self::Utf8)
            }
        }
    }
}

impl FromStr for Encoding {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let is_named =
            |one: &Self| one.get_serializations().iter().any(|name| same_name(name, text));
        let known = Self::VARIANTS.iter().copied().find(is_named);
        known.ok_or_else(|| UnknownName::new("encoding", text, Self::names()))
    }
}

/// A file's text: composed accents, LF line ends, no byte-order mark and no final Ctrl-Z.
#[derive(Debug)]
pub struct Text {
    pub text: String,
    /// The code page, if it had to be guessed.
    pub guessed: Option<Encoding>,
}

/// A place at which a file cannot be read as text with confidence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {problem}")]
pub struct Unreadable {
    pub line: usize,
    pub column: usize,
    pub problem: String,
    /// The code pages that fit equally well, if that is the problem.
    pub pages: Vec<Encoding>,
}

impl Unreadable {
    fn at(text: &str, index: usize, problem: String) -> Self {
        let before: String = text.chars().take(index).collect();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self { line: before.matches('\n').count() + 1, column, problem, pages: Vec::new() }
    }

    /// The text of `bytes`, if only one reading of them suits a machine that has `charset`.
    pub fn settle(&self, bytes: &[u8], charset: &Charset) -> Option<Text> {
        let readings = self.pages.iter().map(|&page| (page, tidy(&page.decode(bytes))));
        let mut suitable = readings.filter(|(_, text)| suits(text, charset));
        let (page, text) = suitable.next()?;
        suitable.all(|(_, other)| other == text).then_some(Text { text, guessed: Some(page) })
    }
}

/// Whether each character of `text` beyond ASCII is one for `charset`, and stands where it may.
fn suits(text: &str, charset: &Charset) -> bool {
    let after = text.chars().skip(1).chain([' ']);
    let (mut earlier, mut before) = (' ', ' ');
    text.chars().zip(after).all(|(c, after)| {
        let is_in_set = || charset.encode(c.encode_utf8(&mut [0; 4])).substitutes().is_empty();
        let suits = match c {
            _ if c.is_ascii() => true,
            // A listing takes these as the plain ones, which are never inside a word.
            '\u{a0}' | '“' | '”' | '„' => !(before.is_alphabetic() && after.is_alphabetic()),
            _ if c.is_alphabetic() => {
                let is_in_word = before.is_alphabetic() || after.is_alphabetic();
                let follows_capitals = earlier.is_uppercase() && before.is_uppercase();
                let is_odd = before.is_ascii_digit() || (c.is_lowercase() && follows_capitals);
                is_in_word && before != c && !is_odd && is_in_set()
            }
            _ => is_in_set(),
        };
        (earlier, before) = (before, c);
        suits
    })
}

/// Reads `bytes` in the `stated` encoding, or in the one that they show.
pub fn decode(bytes: &[u8], stated: Option<Encoding>) -> Result<Text, Unreadable> {
    let refusal = |why: TooLarge| Unreadable::at("", 0, why.to_string());
    check_lines(bytes).map_err(refusal)?;
    let decoded = read(bytes, stated)?;
    // Lines with mixed ends can be counted only once they are decoded.
    if decoded.text.lines().count() > MOST_LINES {
        return Err(refusal(TooLarge::Lines));
    }
    Ok(decoded)
}

fn read(bytes: &[u8], stated: Option<Encoding>) -> Result<Text, Unreadable> {
    let Some(encoding) = stated.or_else(|| Encoding::evident(bytes)) else {
        return guess(bytes);
    };
    let text = tidy(&encoding.decode(bytes));
    match text.chars().position(|c| c == char::REPLACEMENT_CHARACTER) {
        None => Ok(Text { text, guessed: None }),
        Some(index) => Err(Unreadable::at(
            &text,
            index,
            format!(
                "a character is damaged, or the file is not {encoding}; --encoding names another"
            ),
        )),
    }
}

fn guess(bytes: &[u8]) -> Result<Text, Unreadable> {
    let score = |text: &str| -> i64 {
        let weigh = |(before, c): (char, char)| match c {
            _ if c.is_control() || (c.is_uppercase() && before.is_lowercase()) => -3,
            _ if EXPECTED.contains(c) || (BOXES.contains(c) && !before.is_alphabetic()) => 3,
            _ => i64::from(c.is_alphabetic()),
        };
        " ".chars()
            .chain(text.chars())
            .zip(text.chars())
            .filter(|(_, c)| !c.is_ascii())
            .map(weigh)
            .sum()
    };
    // Only the scores are kept, because each reading may be three times the file's size.
    let mut readings = CODE_PAGES.map(|page| (score(&tidy(&page.decode(bytes))), page));
    readings.sort_by_key(|(score, ..)| -score);
    let [(best, page), others @ ..] = readings;
    let text = tidy(&page.decode(bytes));
    for (_, other_page) in others.iter().filter(|(score, _)| *score == best) {
        let other = tidy(&other_page.decode(bytes));
        let mut pairs = text.chars().zip(other.chars()).enumerate();
        if let Some((index, (a, b))) = pairs.find(|(_, (a, b))| a != b) {
            let (a, b) = (a.escape_debug(), b.escape_debug());
            let problem = format!(
                "this is {a} in {page} but {b} in {other_page}; say which with --encoding {page} \
                 or --encoding {other_page}"
            );
            let tied = readings.iter().filter(|(score, _)| *score == best);
            let pages = tied.map(|&(_, page)| page).collect();
            return Err(Unreadable { pages, ..Unreadable::at(&text, index, problem) });
        }
    }
    Ok(Text { text, guessed: Some(page) })
}

/// Gives pasted or decoded text the form that [`Text`] promises.
pub fn tidy(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    // DOS ends text at Ctrl-Z, and XMODEM pads it with more of them.
    let end = text.trim_end_matches(['\x1a', '\r', '\n']).len();
    let text = text[end..].find('\x1a').map_or(text, |at| &text[..end + at]);
    let is_before_lf =
        |at: usize| matches!(text.as_bytes()[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]);
    let with_lf = text.char_indices().filter_map(|(at, c)| match c {
        '\r' => (!is_before_lf(at)).then_some('\n'),
        _ => Some(c),
    });
    with_lf.nfc().collect()
}
