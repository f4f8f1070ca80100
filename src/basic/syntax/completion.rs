//! The keywords and escapes that an unfinished one may become.

use std::collections::HashSet;

use super::{Part, Syntax};
use crate::basic::dialect::Basic;
use crate::basic::keys::LONGEST_NAME;
use crate::charset::key_names;
use crate::charset::petscii::Model;

/// The words that begin with what has been typed.
#[derive(Debug)]
pub struct Completions {
    /// How many bytes of each word are there already.
    pub typed: usize,
    /// In alphabetical order. An escape's name ends with its brace.
    pub words: Vec<String>,
}

impl Syntax {
    /// For the line that begins with `before`. `None` if that ends in nothing that has a name.
    pub fn complete(&self, before: &str) -> Option<Completions> {
        let basic = self.basic?;
        let open = before.rsplit_once('{').map(|(_, inner)| inner);
        let open = open.filter(|inner| inner.len() < LONGEST_NAME && !inner.contains(['}', '"']));
        let mut found = match (open, basic.dialect.model()) {
            (Some(inner), Some(model)) => escapes(inner, model),
            _ if matches!(self.read(before).parts.last()?, Part::Text | Part::Remark) => {
                return None;
            }
            _ => keywords(before, basic)?,
        };
        found.words.sort();
        Some(found)
    }
}

fn escapes(inner: &str, model: Model) -> Completions {
    // A list or a count may come first, as in `{clr,3 down}`.
    let typed = inner.rsplit(',').next().unwrap_or(inner);
    let typed = typed.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ' || c == '*');
    let is_in_capitals = typed.contains(|c: char| c.is_ascii_uppercase());
    let (beginning, mut codes) = (typed.to_ascii_lowercase(), HashSet::new());
    let graphics = (0xA1..=0xDF).map(|code| key_names::name(code, model).to_lowercase());
    let words = (key_names::all(model).map(str::to_owned))
        .chain(graphics.filter(|name| !name.starts_with('$')))
        .filter(|name| name.starts_with(&beginning))
        // One name for each key is enough.
        .filter(|name| key_names::code(name, model).is_some_and(|code| codes.insert(code)))
        .map(|name| if is_in_capitals { name.to_uppercase() } else { name } + "}");
    Completions { typed: typed.len(), words: words.collect() }
}

/// BASIC needs no spaces, so the keyword is the longest end of the letters that can begin one.
fn keywords(before: &str, basic: Basic) -> Option<Completions> {
    let letters = before.get(before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len()..)?;
    let is_small = letters.chars().next_back()?.is_ascii_lowercase();
    let ending_in = |typed: usize| {
        let beginning = letters.get(letters.len().checked_sub(typed)?..)?.to_ascii_uppercase();
        let words: Vec<_> = basic
            .keywords
            .words()
            .filter(|word| word.starts_with(&beginning))
            .map(|word| if is_small { word.to_lowercase() } else { word.to_owned() })
            .collect();
        (!words.is_empty()).then_some(Completions { typed, words })
    };
    let found = (1..=LONGEST_NAME).rev().find_map(ending_in);
    Some(found.unwrap_or(Completions { typed: 0, words: Vec::new() }))
}
