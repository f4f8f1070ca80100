//! What reading settings and numbers from text has in common.

/// Text that does not spell a line setting. The message says what would.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(super) String);

/// A number as books write it: `154`, `$9A`, `0x9A`, `9Ah` or `%10011010`.
pub(crate) fn parse_number<T: TryFrom<u32>>(text: &str) -> Option<T> {
    let text = text.trim().to_ascii_lowercase();
    let hex = ["$", "0x", "&h"].iter().find_map(|prefix| text.strip_prefix(prefix));
    let value = match (hex.or(text.strip_suffix('h')), text.strip_prefix('%')) {
        (Some(digits), _) => u32::from_str_radix(digits, 16),
        (_, Some(digits)) => u32::from_str_radix(digits, 2),
        _ => text.parse(),
    };
    value.ok()?.try_into().ok()
}
