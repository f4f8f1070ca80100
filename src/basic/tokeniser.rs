//! Hands tokenising to the code of a BASIC's family.

use std::sync::LazyLock;

use super::dialect::{BASIC_2, Basic};
use super::keyword_table::KeywordTable;
use super::token::{Key, Token};
use super::{commodore, tvc};
use crate::line::Family;

/// Enough of Microsoft's keywords to find the remarks, data and jumps of an unknown BASIC.
static GENERIC: LazyLock<KeywordTable> =
    LazyLock::new(|| KeywordTable::new(Family::Commodore, &[BASIC_2, (0xCC, "ELSE RESUME TRAP")]));

/// What the ROM stores for the `keys` that follow a line's number.
pub fn tokenise(keys: &[Key], basic: Option<Basic>) -> Vec<Token> {
    let Some(Basic { dialect, keywords }) = basic else {
        return commodore::tokenise(keys, &GENERIC, false);
    };
    match dialect.family() {
        Family::Tvc => tvc::tokenise(keys, keywords),
        Family::Commodore => commodore::tokenise(keys, keywords, dialect.spec().drops_shifted_data),
    }
}
