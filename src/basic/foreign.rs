//! Signs that a Commodore program was made for another machine or another BASIC.

use super::dialect::{BASIC_3_5, Basic};
use super::token::Context;
use super::{Diagnostic, Dialect, Line, Program, Severity};
use crate::line::Family;

const END: u8 = 0x80;
const GOTO: u8 = 0x89;
const RUN: u8 = 0x8A;
const RETURN: u8 = 0x8E;
const SYS: u8 = 0x9E;
const THEN: u8 = 0xA7;
const EQUALS: u8 = 0xB2;

const C128: &str = "a C128 (BASIC 7.0)";
const PLUS4: &str = "a Plus/4 (BASIC 3.5)";
const SIMONS: &str = "Simons' BASIC";

/// Statements that give a BASIC away where they are left as letters.
const FOREIGN_WORDS: [(&str, &str); 2] = [
    (C128, "FAST SLOW SLEEP PLAY TEMPO BANK SPRITE MOVSPR ENVELOPE WINDOW BLOAD BSAVE BEND"),
    (SIMONS, "HIRES MULTI NRM EXEC PROC"),
];

/// What a program is probably for, if that is not the BASIC that it is read as.
#[derive(Clone, Debug)]
pub struct Foreign {
    /// Such as "a C128 (BASIC 7.0)".
    pub target: &'static str,
    reason: String,
    fails_at: Option<u16>,
}

impl Foreign {
    pub fn of(program: &Program) -> Option<Self> {
        let (dialect, address) = (program.dialect(), program.address());
        if dialect.family() != Family::Commodore {
            return None;
        }
        let home = machine_at(address);
        let code = usize::from(address)..usize::from(address) + program.image().len();
        let failure = |target, line: Line<'_>, what: String| {
            let reason = format!("line {} {what}", line.number);
            Some(Self { target, reason, fails_at: Some(line.number) })
        };
        for line in program.lines() {
            for statement in statements(line, program.basic) {
                if let Some(called) = called(&statement).filter(|at| code.contains(at)) {
                    // What follows may be machine code that only looks like lines.
                    if address == dialect.start() {
                        return None;
                    }
                    let what = format!(
                        "calls its own machine code at {called}, which needs the program at ${address:04X}, and a {} loads it at ${:04X}",
                        dialect.machine(),
                        dialect.start()
                    );
                    return failure(home.unwrap_or("another start of BASIC"), line, what);
                }
                if let Some((target, what)) = lacking(&statement, program.basic, address) {
                    return failure(target, line, format!("has {what}, which {dialect} lacks"));
                }
                // No statement after these is reached, and some programs keep remarks there.
                if matches!(statement[..], [END | GOTO | RUN | RETURN, ..]) {
                    break;
                }
            }
        }
        let is_unknown = program.is_basic() && Dialect::of_prg(address).is_none();
        let reason = format!("it was saved at ${address:04X}");
        Some(Self { target: home.filter(|_| is_unknown)?, reason, fails_at: None })
    }

    /// The line that cannot run, if there is one.
    pub fn fails_at(&self) -> Option<u16> {
        self.fails_at
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let severity = self.fails_at.map_or(Severity::Note, |_| Severity::Warning);
        Diagnostic::new(severity, format!("this is probably for {}: {}", self.target, self.reason))
    }
}

/// The machine whose BASIC starts at `address`.
fn machine_at(address: u16) -> Option<&'static str> {
    Some(match address {
        0x0401 => "a PET",
        0x0801 => "a C64",
        0x1001 => "a Plus/4 or a VIC-20",
        0x1201 => "a VIC-20",
        0x1C01 => C128,
        _ => return None,
    })
}

/// The code of each statement, without its spaces, strings, remarks and data.
fn statements(line: Line<'_>, basic: Basic) -> Vec<Vec<u8>> {
    let (mut all, mut statement, mut context) = (Vec::new(), Vec::new(), Context::default());
    let mut rest = line.bytes;
    while let Some(&byte) = rest.first() {
        let is_code = !context.is_literal(byte, b':') && byte != b' ';
        let keyword = basic.keywords.at(rest).filter(|_| is_code);
        keyword.inspect(|keyword| context.note_keyword(keyword));
        let token;
        (token, rest) = rest.split_at(keyword.map_or(1, |keyword| keyword.size()));
        match byte {
            _ if !is_code => {}
            b':' | THEN => all.push(std::mem::take(&mut statement)),
            _ => statement.extend(token),
        }
    }
    all.push(statement);
    all
}

/// The address in the likes of `SYS 2061` and `SYS(2061)`.
fn called(statement: &[u8]) -> Option<usize> {
    let rest = statement.strip_prefix(&[SYS])?;
    let rest = rest.strip_prefix(b"(").unwrap_or(rest);
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    str::from_utf8(&rest[..digits]).ok()?.parse().ok()
}

/// Whose keyword `statement` has that `basic` lacks, and words for that keyword.
fn lacking(statement: &[u8], basic: Basic, address: u16) -> Option<(&'static str, String)> {
    let token = |target| Some((target, format!("the token ${:02X}", statement.first()?)));
    let lacks_pair = |bytes| basic.keywords.at(bytes).is_none_or(|found| found.prefix.is_none());
    let is_moved = address != basic.dialect.start();
    match (statement, address) {
        ([0xFE, 0x02..=0x26, ..], _) if lacks_pair(statement) => token(C128),
        ([0x64, 0x01..=0x7F, ..], _) if lacks_pair(statement) => token(SIMONS),
        _ if statement
            .windows(2)
            .any(|pair| matches!(pair, [0xCE, 0x02..=0x0A]) && lacks_pair(pair)) =>
        {
            Some((C128, "a function with the prefix $CE".to_owned()))
        }
        // Each BASIC has keywords of its own at the tokens that BASIC 2.0 leaves free.
        ([0xCC..=0xFD, ..], 0x0401) if is_moved => token("a PET (BASIC 4.0)"),
        ([0xCC..=0xFD, ..], 0x1201) if is_moved => token("a VIC-20 with an extension of BASIC"),
        (&[first @ 0xCC..=0xFD, ..], _) if basic.keywords.at(statement).is_none() => {
            match address {
                0x0801 => token("an extension of BASIC"),
                0x1C01 => Some((C128, Dialect::Plus4.keyword(first)?.to_owned())),
                _ => Some((PLUS4, Dialect::Plus4.keyword(first)?.to_owned())),
            }
        }
        // Only an assignment begins with a name.
        ([b'A'..=b'Z', ..], _) if !statement.contains(&EQUALS) => foreign_word(statement, basic),
        _ => None,
    }
}

fn foreign_word(statement: &[u8], basic: Basic) -> Option<(&'static str, String)> {
    let mut text = String::new();
    for &byte in statement.iter().take(16) {
        match basic.keywords.at(&[byte]) {
            Some(keyword) => text.push_str(&keyword.word),
            None => text.push(byte.into()),
        }
    }
    let later =
        BASIC_3_5.1.split(' ').filter(|&word| basic.keywords.words().all(|own| own != word));
    let others = FOREIGN_WORDS
        .iter()
        .flat_map(|&(target, words)| words.split(' ').map(move |word| (target, word)));
    // A short word begins too many slips of the pen.
    let begins = |word: &str| {
        text.strip_prefix(word)
            .is_some_and(|rest| word.len() > 3 || !rest.starts_with(char::is_alphabetic))
    };
    let (target, word) = others.chain(later.map(|word| (PLUS4, word))).find(|(_, w)| begins(w))?;
    Some((target, word.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::Listing;

    fn said(text: &str, dialect: Dialect) -> Option<String> {
        let program = Listing::read(text, dialect, None).program().unwrap();
        Foreign::of(&program).map(|foreign| foreign.diagnostic().to_string())
    }

    #[test]
    fn another_basics_statement_is_named_as_letters_or_as_a_token() {
        for (text, dialect, expected) in [
            ("10 if a then sleep 1", Dialect::Plus4, "C128 (BASIC 7.0): line 10 has SLEEP,"),
            ("10 print:color 0,1", Dialect::C64, "Plus/4 (BASIC 3.5): line 10 has COLOR,"),
            ("10 hires 0,1", Dialect::C64, "Simons' BASIC: line 10 has HIRES,"),
            ("10 a={=$ce}{=$02}(1)", Dialect::Plus4, "C128 (BASIC 7.0): line 10 has a function"),
            (";a ==1c01==\n10 {=$e8}", Dialect::C64, "C128 (BASIC 7.0): line 10 has SCNCLR,"),
            (";a ==1201==\n10 end", Dialect::C64, "note: this is probably for a VIC-20"),
        ] {
            let said = said(text, dialect).unwrap();
            assert!(said.contains(expected), "{text}: {said}");
        }
    }

    #[test]
    fn names_texts_and_unreached_words_are_no_sign() {
        for text in [
            "10 fast=1:play$(2)=\"a\"",
            "10 print\":fast\":data 1,fast:rem:slow",
            "10 goto 10:play again",
            "10 sys 2061\n20 {=$fe}{=$25}",
            ";a ==2001==\n10 sys 65490",
        ] {
            assert_eq!(said(text, Dialect::C64), None, "{text}");
        }
    }
}
