//! Keywords that hide in names, as OR does in SCORE.
//!
//! The ROMs know no word boundaries, and `FORT=ATOB` is good BASIC. So a keyword that touches a
//! name is reported only where it makes no sense as a keyword.

use super::numbered_line::NumberedLine;
use super::token::Kind;
use super::tvc::shown;
use super::{Diagnostic, Dialect, Severity};
use crate::charset::tvc::glyph;
use crate::line::Family;

const LOGICAL: &str = "AND OR XOR";
/// They join the parts of a statement, each of the statements beside it.
const JOINING: [(&str, &str); 8] = [
    ("TO", "FOR GO DRAW COPY RENAME BACKUP"),
    ("STEP", "FOR"),
    ("THEN", "IF"),
    ("ELSE", "*"),
    ("GOTO", "IF ON"),
    ("GOSUB", "ON"),
    ("USING", "PRINT PRINT# LPRINT"),
    ("AT", "PRINT LPRINT"),
];
const FUNCTIONS: &str = "SGN INT ABS USR FRE POS SQR RND LOG EXP COS SIN TAN ATN PEEK LEN STR$ VAL ASC \
    CHR$ LEFT$ RIGHT$ MID$ RGR RCLR RLUM JOY RDOT DEC HEX$ ERR$ INSTR ORD TAB";
const OPERANDS: &str = "NOT FN INKEY$ TAB( SPC(";
/// The statements in which a name and `=` may follow the keyword at once.
const ASSIGNING: &str = "LET IF DEF REM DATA PRINT LPRINT";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Keyword(&'static str),
    Letter(char),
    Digit(char),
    Sign(char),
    Literal,
}
use Piece::{Digit, Keyword, Letter, Literal, Sign};

fn among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|one| one == word)
}

pub fn keywords(line: &NumberedLine, dialect: Dialect) -> Vec<Diagnostic> {
    let pieces = line.tokens().iter().map(|token| match (token.kind, token.word(), token.byte) {
        (_, Some(word), _) if word.starts_with(char::is_alphabetic) => Keyword(word),
        (_, Some(sign), _) => Sign(sign.chars().next().unwrap_or(' ')),
        (Kind::Literal, ..) => Literal,
        (.., byte @ (0..0x20 | b'A'..=b'Z')) => Letter(glyph(shown(byte)).unwrap_or('?')),
        (.., byte @ b'0'..=b'9') => Digit(byte.into()),
        (.., byte) => Sign(byte.into()),
    });
    let pieces: Vec<_> = pieces.take(dialect.longest_stored()).collect();
    let (mut found, mut reported_to, mut start) = (Vec::new(), 0, 0);
    for (at, &piece) in pieces.iter().enumerate() {
        if let Keyword(word) = piece
            && at >= reported_to
        {
            let is_wordlike = |piece: &&Piece| matches!(piece, Keyword(_) | Letter(_) | Digit(_));
            let from = at - pieces[start..at].iter().rev().take_while(is_wordlike).count();
            let to = at + pieces[at..].iter().take_while(is_wordlike).count();
            let touches = |piece: Option<&Piece>| matches!(piece, Some(Letter(_) | Keyword(_)));
            let is_glued = touches(pieces[..at].last()) || touches(pieces.get(at + 1));
            if is_glued
                && makes_no_sense(word, &pieces[start..at], &pieces[at + 1..], &pieces[from..to])
            {
                let name = text_of(&pieces[from..to]);
                // Seen on both ROMs: once a TVC is reading a name, it reads tokens as part of it.
                let is_harmless = dialect.family() == Family::Tvc
                    && matches!(pieces[from], Letter(_))
                    && !among("REM DATA", word);
                let (severity, effect) = match is_harmless {
                    true => (Severity::Note, "a TVC puts up with that inside a name"),
                    false => (Severity::Warning, "the ROM reads those letters as the keyword"),
                };
                let message = format!("the name {name} contains the keyword {word}; {effect}");
                found.push(
                    Diagnostic::new(severity, message).at(line.row, line.tokens()[from].column),
                );
                reported_to = to;
            }
        }
        if matches!(piece, Sign(':') | Keyword("THEN" | "ELSE")) {
            start = at + 1;
        }
    }
    found
}

/// `before` goes back to the start of the statement, and `after` on to the end of the line.
fn makes_no_sense(word: &str, before: &[Piece], after: &[Piece], name: &[Piece]) -> bool {
    let solid = |pieces: &[Piece]| -> Vec<Piece> {
        pieces.iter().copied().filter(|piece| *piece != Sign(' ')).collect()
    };
    let (touches_name, before, mut after) =
        (matches!(before.last(), Some(Letter(_))), solid(before), solid(after));
    after.truncate(after.iter().position(|piece| *piece == Sign(':')).unwrap_or(after.len()));
    let head = if let Some(Keyword(head)) = before.first() { head } else { "" };
    let follows_operand = matches!(
        before.last(),
        Some(
            Letter(_) | Digit(_) | Literal | Sign(')' | '$' | '%' | '.' | 'ÿ') | Keyword("INKEY$")
        )
    );
    let is_target = among("LET FOR NEXT", head) || head.is_empty();
    let in_target = is_target && !before.iter().any(|piece| matches!(piece, Sign('=' | '(' | '#')));

    if among(FUNCTIONS, word) {
        in_target
            || (after.first() != Some(&Sign('(')) && word != "ATN" && word != "ORD")
            || (touches_name && head != "PRINT")
    } else if among(OPERANDS, word) {
        in_target || (touches_name && head != "PRINT")
    } else if among(LOGICAL, word) {
        // SC OR E is a fine expression, but whoever means that does not run it together on its own.
        let is_one_word = matches!(name, [Letter(_), Letter(_), .., Letter(_)])
            && name.iter().filter(|p| !matches!(p, Letter(_))).count() == 1;
        in_target || !follows_operand || is_one_word
    } else if let Some((_, statements)) = JOINING.iter().find(|(joining, _)| *joining == word) {
        let is_statement = before.is_empty() && among("GOTO GOSUB ELSE", word);
        let is_expected = among(statements, head) || (*statements == "*" && !in_target);
        !is_statement
            && (!is_expected || (in_target && head == "FOR") || (touches_name && word == "AT"))
    } else if before.is_empty() {
        let name_length = after
            .iter()
            .take_while(|piece| {
                matches!(piece, Letter(_) | Digit(_) | Keyword(_) | Sign('$' | '%'))
            })
            .count();
        let is_loop = (word == "FOR" && after.contains(&Keyword("TO")))
            || matches!(after.first(), Some(Keyword("WHILE" | "UNTIL")));
        after.get(name_length) == Some(&Sign('=')) && !is_loop && !among(ASSIGNING, word)
    } else {
        touches_name
            || matches!(before.last(), Some(Sign('=' | '+' | '-' | '*' | '/' | '<' | '>' | '(')))
    }
}

fn text_of(pieces: &[Piece]) -> String {
    let text_of = |piece: &Piece| match piece {
        Keyword(word) => (*word).to_owned(),
        Letter(c) | Digit(c) | Sign(c) => c.to_string(),
        Literal => String::new(),
    };
    pieces.iter().map(text_of).collect()
}
