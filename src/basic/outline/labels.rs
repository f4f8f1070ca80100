//! Labels in a source's text: where a line defines one, and where it jumps to one.

use std::ops::Range;

use crate::basic::convention::begins;
use crate::basic::dialect::Basic;

/// No label is longer, which bounds the time that a line takes.
const LONGEST: usize = 64;

/// The words that a jump's target may follow. Those with a capital are a Commodore's abbreviations.
const JUMPS: [(&str, Certainty); 13] = [
    ("goto", Certainty::Sure),
    ("gosub", Certainty::Sure),
    ("go to", Certainty::Sure),
    ("goS", Certainty::Sure),
    ("gO", Certainty::Sure),
    ("then", Certainty::OrStatement),
    ("tH", Certainty::OrStatement),
    ("else", Certainty::OrStatement),
    ("run", Certainty::OrVariable),
    ("restore", Certainty::OrVariable),
    ("resume", Certainty::OrVariable),
    ("trap", Certainty::OrVariable),
    ("go ", Certainty::OrVariable),
];

/// What else a name may be where a jump's target can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    Sure,
    OrStatement,
    OrVariable,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Target {
    /// In small letters, since the case of a label does not matter.
    Label(String, Certainty),
    Number(u32),
}

/// What a line's statements refer to.
#[derive(Debug, Default)]
pub struct Scan {
    /// Each with its bytes in the line.
    pub targets: Vec<(Range<usize>, Target)>,
    /// The byte at which a comment begins that is no part of the program.
    pub comment: Option<usize>,
}

/// The ways to define a label: `{:again}`, `again:`, and `again` alone on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Braced,
    Colon,
    Bare,
}

/// The beginning of a line that has the shape of a label's definition.
#[derive(Debug)]
pub struct Definition<'a> {
    pub name: &'a str,
    pub spelling: Spelling,
    pub rest: &'a str,
}

impl<'a> Definition<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        if let Some((name, rest)) = braced(line) {
            return Some(Self { name, spelling: Spelling::Braced, rest });
        }
        let (name, rest) = word(line).filter(|(name, _)| !name.starts_with(char::is_numeric))?;
        match rest.strip_prefix(':') {
            Some(rest) => Some(Self { name, spelling: Spelling::Colon, rest }),
            None => rest.trim().is_empty().then_some(Self { name, spelling: Spelling::Bare, rest }),
        }
    }
}

/// The name in the `{:name}` that `text` begins with, and what follows.
fn braced(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix("{:")?;
    let (name, rest) = inner.split_at(inner.bytes().take(LONGEST).position(|byte| byte == b'}')?);
    Some((name.trim(), &rest[1..]))
}

/// The name or number that `text` begins with, and what follows.
fn word(text: &str) -> Option<(&str, &str)> {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let is_part = |c: &char| match is_number {
        true => c.is_ascii_digit(),
        false => c.is_alphanumeric() || *c == '_',
    };
    let length = text.chars().take(LONGEST).take_while(is_part).map(char::len_utf8).sum();
    (length > 0).then(|| text.split_at(length))
}

/// What follows the longest keyword that `text` begins with, if it begins with one.
pub fn after_keyword(text: &str, basic: Basic) -> Option<&str> {
    let words = basic.keywords.words();
    text.get(words.filter(|word| begins(text, word)).map(str::len).max()?..)
}

/// Whether `text` begins as BASIC does, with a keyword, an abbreviation or an assignment.
pub fn is_statement(text: &str, basic: Basic) -> bool {
    let after_small = text.trim_start_matches(|c: char| c.is_ascii_lowercase());
    let is_abbreviated = (1..=3).contains(&(text.len() - after_small.len()))
        && after_small.starts_with(|c: char| c.is_ascii_uppercase());
    let assigns = word(text).is_some_and(|(_, rest)| {
        rest.trim_start_matches(['$', '%', ' ']).starts_with(['=', '(']) && rest.contains('=')
    });
    let is_sign = text.starts_with(['?', ':', '!']);
    let is_word = text.starts_with(char::is_alphabetic);
    assigns || is_abbreviated || is_sign || (is_word && after_keyword(text, basic).is_some())
}

/// Finds the targets in `line`, outside its strings, remarks and DATA. `comment` begins a comment.
pub fn scan(line: &str, basic: Basic, comment: Option<char>) -> Scan {
    let (mut found, mut rest, mut is_data) = (Scan::default(), line, false);
    let at = |rest: &str| line.len() - rest.len();
    while let Some(c) = rest.chars().next() {
        let after = &rest[c.len_utf8()..];
        rest = if c == '"' {
            after.split_once('"').map_or("", |(_, after)| after)
        } else if let Some((name, after)) = braced(rest) {
            let label = Target::Label(name.to_lowercase(), Certainty::Sure);
            found.targets.push((at(rest)..at(after), label));
            after
        } else if Some(c) == comment && (!is_data || line[..at(rest)].ends_with([' ', '\t'])) {
            found.comment = Some(at(rest));
            break;
        } else if is_data || c.is_whitespace() {
            is_data &= c != ':';
            after
        } else if begins(rest, "rem") || (c == '!' && basic.dialect.model().is_none()) {
            break;
        } else if let Some((after, certainty)) = after_jump(rest) {
            targets(line, after, certainty, &mut found)
        } else {
            is_data = begins(rest, "data");
            after
        };
    }
    found
}

fn after_jump(text: &str) -> Option<(&str, Certainty)> {
    JUMPS.iter().find_map(|&(word, certainty)| {
        let is_abbreviation = word.contains(char::is_uppercase);
        let is_there = if is_abbreviation { text.starts_with(word) } else { begins(text, word) };
        Some((text.get(word.len()..).filter(|_| is_there)?, certainty))
    })
}

/// Reads the targets that `rest` of `line` begins with, and gives the text to go on with.
fn targets<'a>(line: &str, mut rest: &'a str, certainty: Certainty, found: &mut Scan) -> &'a str {
    loop {
        rest = rest.trim_start();
        if let Some((name, after)) = word(rest) {
            let bytes = line.len() - rest.len()..line.len() - after.len();
            let next = after.trim_start();
            let ends =
                next.is_empty() || next.starts_with([':', '\'', '!']) || begins(next, "else");
            if let Ok(number) = name.parse() {
                found.targets.push((bytes, Target::Number(number)));
            } else if certainty == Certainty::Sure || ends {
                found.targets.push((bytes, Target::Label(name.to_lowercase(), certainty)));
            }
            if certainty == Certainty::Sure {
                rest = next;
            }
        }
        // Any other name may be a statement, such as `gotoagain`, and so it is read once more.
        match rest.strip_prefix(',').filter(|_| certainty == Certainty::Sure) {
            Some(more) => rest = more,
            None => return rest,
        }
    }
}
