//! A line of a listing as the keys that would type it.

use std::ops::Range;
use std::sync::LazyLock;

use super::convention::{Convention, PLAIN, spelling};
use super::dialect::Basic;
use super::letter_case::Letters;
use super::limits::{MOST_FINDINGS, MOST_KEYS_IN_LINE};
use super::token::{Key, Kind};
use super::tokeniser::tokenise;
use super::{Diagnostic, Dialect, Keywords, Severity};
use crate::charset::key_names;
use crate::charset::petscii::{self, Model};
use crate::charset::{Case, Charset, Encoded, closest};
use crate::line::{Family, parse_number};

/// No name is longer, so an opening brace further from its partner is only a brace.
pub const LONGEST_NAME: usize = 40;

static TVC: LazyLock<Charset> = LazyLock::new(Charset::tvc);
static PETSCII: LazyLock<Charset> = LazyLock::new(|| Charset::petscii(Model::C64, Case::Upper));

/// All that it takes to read a line of one listing.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub convention: &'static Convention,
    pub letters: Letters,
}

impl Style {
    pub const fn plain(keywords: Keywords) -> Self {
        Self { convention: &PLAIN, letters: Letters::Uniform(keywords) }
    }
}

#[derive(Debug, Default)]
pub struct Typed {
    pub keys: Vec<Key>,
    /// For each key, the case of the letter that it was written as, in a Commodore's listing.
    pub cases: Vec<Option<Case>>,
    /// It has `{=}`, which stands for nothing but makes a line of a lone number.
    pub has_empty_escape: bool,
    /// The columns of each escape.
    pub escapes: Vec<Range<usize>>,
    /// With the column that each is about.
    pub problems: Vec<(usize, Diagnostic)>,
    /// How many of the problems are errors.
    pub errors: usize,
    /// The first column at which a web page's or a word processor's character was made plain.
    pub tidied: Option<usize>,
    /// The first column at which a small letter was taken for a capital.
    pub folded: Option<usize>,
}

/// What a word processor's character stands for in a listing.
pub fn plain(c: char) -> Option<&'static str> {
    Some(match c {
        '\t' | '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => " ",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        '“' | '”' | '„' | '″' => "\"",
        '‘' | '’' | '‚' => "'",
        '\u{2010}'..='\u{2014}' | '−' => "-",
        '…' => "...",
        _ => return None,
    })
}

/// The length of the terminal's colour code that `text` begins with, as a highlighter leaves them.
fn colour_code(text: &str) -> Option<usize> {
    let rest =
        text.strip_prefix("\x1b[")?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    Some(text.len() - rest.strip_prefix('m')?.len())
}

/// Without a dialect only ASCII matters, because only the outline of the line is wanted.
///
/// The reading ends once the line proves to have no number, or to be past a limit.
pub fn read(line: &str, basic: Option<Basic>, style: Style) -> Typed {
    let mut reader = Reader {
        basic,
        style,
        column: 0,
        quoted: false,
        lacking: Vec::new(),
        typed: Typed::default(),
    };
    let (mut rest, mut spaces) = (line, 0);
    while let Some(c) = rest.chars().next() {
        let Typed { keys, errors, problems, .. } = &mut reader.typed;
        spaces += keys[spaces..].iter().take_while(|key| key.is(b' ')).count();
        let has_no_number = keys.get(spaces).is_some_and(|key| !key.code.is_ascii_digit());
        if has_no_number || keys.len() > MOST_KEYS_IN_LINE || *errors > MOST_FINDINGS {
            break;
        }
        // A character that is dropped with a warning adds no key, so the keys do not bound these.
        if problems.len() > 2 * MOST_KEYS_IN_LINE {
            let mut warnings = 0..MOST_FINDINGS;
            problems.retain(|(_, p)| p.severity() == Severity::Error || warnings.next().is_some());
        }
        let (escape, first) = (reader.escape(rest), reader.column);
        let length = escape.unwrap_or_else(|| {
            reader.character(c);
            c.len_utf8()
        });
        reader.column += rest[..length].chars().count();
        reader.typed.escapes.extend(escape.map(|_| first..reader.column));
        rest = &rest[length..];
    }
    reader.finish()
}

struct Reader {
    basic: Option<Basic>,
    style: Style,
    column: usize,
    quoted: bool,
    /// The column of each unquoted character that the machine lacks, and the character.
    lacking: Vec<(usize, char)>,
    typed: Typed,
}

impl Reader {
    fn model(&self) -> Option<Model> {
        self.basic?.dialect.model()
    }

    fn push(&mut self, code: u8) {
        let code = if self.model().is_some() { petscii::fold(code) } else { code };
        self.quoted ^= code == b'"';
        self.typed.keys.push(Key { code, exact: false, column: self.column });
    }

    fn push_letter(&mut self, letter: char) {
        let case = if letter.is_ascii_lowercase() { Case::Lower } else { Case::Upper };
        if case == Case::Lower && self.style.letters == Letters::Uniform(Keywords::Capitals) {
            self.typed.folded.get_or_insert(self.column);
        }
        self.typed.cases.resize(self.typed.keys.len(), None);
        self.typed.cases.push(Some(case));
        self.push(letter.to_ascii_uppercase() as u8);
    }

    /// Settles what depends on the line's keywords.
    fn finish(mut self) -> Typed {
        let Typed { keys, cases, .. } = &mut self.typed;
        cases.resize(keys.len(), None);
        let Some(basic @ Basic { dialect, .. }) = self.basic else { return self.typed };
        self.style.letters.shift(keys, cases, basic);
        if self.lacking.is_empty() {
            return self.typed;
        }
        let remark = tokenise(keys, self.basic)
            .into_iter()
            .find(|token| matches!(token.kind, Kind::Keyword(keyword) if keyword.begins_remark()));
        for (column, c) in std::mem::take(&mut self.lacking) {
            self.column = column;
            if remark.is_some_and(|remark| remark.column < column) {
                self.warn_of(c, dialect);
            } else {
                let message = format!(
                    "the {} lacks the character {c:?}, and only in a string or a remark may another take its place",
                    dialect.machine()
                );
                self.report(Severity::Error, message);
            }
        }
        self.typed
    }

    fn warn_of(&mut self, lacking: char, dialect: Dialect) {
        for substitute in encode(lacking, dialect).substitutes() {
            let message = format!(
                "the {} lacks this character, so vonal stores {substitute}",
                dialect.machine()
            );
            self.report(Severity::Warning, message);
        }
    }

    fn report(&mut self, severity: Severity, message: String) {
        self.typed.errors += usize::from(severity == Severity::Error);
        self.typed.problems.push((self.column, Diagnostic::new(severity, message)));
    }

    /// Reads the escape that `text` begins with, if it does, and gives its length.
    fn escape(&mut self, text: &str) -> Option<usize> {
        if let (Some(model), true, [b'[', b'<', key, b'>', b']', ..]) =
            (self.model(), self.quoted, text.as_bytes())
        {
            self.push(key_names::code(&format!("cbm-{}", char::from(*key)), model)?);
            return Some(5);
        }
        // In a string it may be meant for a terminal that the program talks to.
        if let Some(length) = colour_code(text).filter(|_| !self.quoted) {
            self.typed.tidied.get_or_insert(self.column);
            return Some(length);
        }
        let model = self.model().filter(|_| self.style.convention.has_brackets);
        if let Some(found) = model.and_then(|model| spelling::bracket(text, model)) {
            (0..found.count).for_each(|_| self.code(found.code));
            return Some(found.length);
        }
        let inner = text.strip_prefix('{').filter(|_| self.basic.is_some())?;
        let inner = &inner[..inner.bytes().take(LONGEST_NAME).position(|byte| byte == b'}')?];
        let hex = |text: &str| {
            u8::from_str_radix(text.strip_prefix('$').filter(|digits| digits.len() == 2)?, 16).ok()
        };
        match (inner.strip_prefix('=').and_then(hex), hex(inner), self.model()) {
            _ if inner == "=" => self.typed.has_empty_escape = true,
            (Some(0), _, Some(_)) => self.code(0),
            (Some(code), ..) => {
                self.typed.keys.push(Key { code, exact: true, column: self.column })
            }
            (_, Some(code), _) => self.code(code),
            // Braces are ordinary characters on a TVC.
            (.., None) => return None,
            (.., Some(model)) if inner.starts_with(',') => self.named(inner, model),
            (.., Some(model)) => inner.split(',').for_each(|name| self.named(name.trim(), model)),
        }
        Some(inner.len() + 2)
    }

    fn named(&mut self, text: &str, model: Model) {
        let text = &text.replace('\u{a0}', " ");
        let repeats_letters = self.style.convention.has_letters_in_braces;
        let code = |name: &str| {
            parse_number(name).filter(|_| !name.ends_with(['h', 'H'])).or_else(|| {
                match *name.as_bytes() {
                    [letter @ (b'a'..=b'z' | b'A'..=b'Z')] if repeats_letters => {
                        Some(letter ^ 0x20)
                    }
                    [sign @ b'!'..=b'_'] if sign.is_ascii_punctuation() => Some(sign),
                    _ => key_names::code(name.trim(), model),
                }
            })
        };
        let counted = |count: &str, name| Some((count.trim().parse::<u8>().ok()?, code(name)?));
        let repeated_digit = || match text.as_bytes() {
            [digit @ b'0'..=b'9', b'*', ..] if repeats_letters => {
                Some((text[2..].trim().parse::<u8>().ok()?, *digit))
            }
            _ => None,
        };
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let found = (code(text).map(|code| (1, code)))
            .or_else(repeated_digit)
            .or_else(|| {
                text.rsplit_once(['*', ':']).and_then(|(name, count)| counted(count, name.trim()))
            })
            .or_else(|| counted(&text[..digits], text[digits..].trim_start_matches(['*', ' '])));
        // Typing would turn such a code into another, or drop it.
        let is_untypable = |code| petscii::fold(code) != code || (code >= 0x80 && !self.quoted);
        let is_exact = self.style.convention.has_exact_codes && digits == 3;
        match found {
            Some((count, code)) if is_exact && is_untypable(code) => {
                let key = Key { code, exact: true, column: self.column };
                self.typed.keys.extend(std::iter::repeat_n(key, count.into()));
            }
            Some((count, code)) => (0..count).for_each(|_| self.code(code)),
            None => {
                // The search is slow, and a line without a number shows none of its problems.
                let is_numbered = self.typed.keys.iter().any(|key| !key.is(b' '));
                let meant = is_numbered
                    .then(|| closest(text, key_names::all(model)))
                    .flatten()
                    .map(|name| format!("; did you mean {{{name}}}?"));
                let message = format!(
                    "{{{text}}} is not the name of a key on this machine{}",
                    meant.unwrap_or_default()
                );
                self.report(Severity::Error, message);
            }
        }
    }

    fn code(&mut self, code: u8) {
        match (self.model(), code) {
            (Some(_), 0) => self.report(Severity::Error, "code 0 would end the line here".into()),
            (None, 0..0x20 | 0xE0..) => {
                let message = format!(
                    "a TVC drops code ${code:02X} when it is typed; {{=${code:02x}}} stores that byte"
                );
                self.report(Severity::Warning, message);
            }
            _ => self.push(code),
        }
    }

    fn character(&mut self, c: char) {
        let Some(Basic { dialect, .. }) = self.basic else {
            return self.push(
                plain(c)
                    .and_then(|text| text.bytes().next())
                    .or(u8::try_from(c).ok())
                    .map_or(b'#', |b| b.to_ascii_uppercase() & 0x7F),
            );
        };
        // Fonts without ő and ű made people write õ and û, which is also how Latin-1 shows them.
        let hungarian = "õûÕÛ"
            .chars()
            .zip(["ő", "ű", "Ő", "Ű"])
            .find(|(like, _)| *like == c && dialect.family() == Family::Tvc);
        if let Some(text) = plain(c).or(hungarian.map(|(_, meant)| meant)) {
            self.typed.tidied.get_or_insert(self.column);
            return text.chars().for_each(|c| self.character(c));
        }
        let code = match (dialect.family(), c) {
            (_, '\0'..' ')
            | (Family::Tvc, ' '..='\x7f')
            | (Family::Commodore, ' '..='@' | '['..='_') => Some(c as u8),
            (Family::Commodore, 'a'..='z' | 'A'..='Z') => return self.push_letter(c),
            (Family::Commodore, '~') => Some(0xFF),
            (Family::Commodore, '●') => Some(0xD1),
            (Family::Commodore, '✓') => Some(0xBA),
            (Family::Commodore, _) if self.style.convention.has_glyphs => spelling::glyph(c),
            _ => None,
        };
        if let Some(code) = code {
            return self.code(code);
        }
        let encoded = encode(c, dialect);
        let Some(substitute) = encoded.substitutes().first() else {
            return encoded.bytes().iter().for_each(|&code| self.code(code));
        };
        if self.quoted {
            self.warn_of(c, dialect);
        } else if self.lacking.len() <= MOST_FINDINGS {
            self.lacking.push((self.column, c));
        }
        // The stand-in's small letters are not the author's.
        let (folded, first) = (self.typed.folded, self.typed.cases.len());
        substitute.sent().chars().filter(|like| *like != '"').for_each(|like| self.character(like));
        self.typed.folded = folded;
        for case in &mut self.typed.cases[first..] {
            case.take_if(|case| *case == Case::Lower);
        }
    }
}

/// The characters that a listing in `dialect` can have.
pub fn charset(dialect: Dialect) -> &'static Charset {
    match dialect.family() {
        Family::Tvc => &TVC,
        Family::Commodore => &PETSCII,
    }
}

fn encode(c: char, dialect: Dialect) -> Encoded {
    charset(dialect).encode(c.encode_utf8(&mut [0; 4]))
}
