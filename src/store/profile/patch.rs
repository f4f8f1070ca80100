//! Changing values in RON text, and nothing around them.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use ron::error::SpannedResult;
use ron::value::RawValue;
use serde::de::{Error as _, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

use crate::store::document::options;

/// A part of a text, and what takes its place.
pub type Edit = (Range<usize>, String);

/// `text` after `edits`, which do not overlap.
pub fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let mut text = text.to_owned();
    edits.into_iter().rev().for_each(|(span, value)| text.replace_range(span, &value));
    text
}

/// What is to stand for `written` when its value changes from `old` to `new`. A struct or a map
/// with comments in it is changed field by field.
pub fn patched(written: &str, old: &str, new: &str) -> String {
    let has_comments = written.contains("//") || written.contains("/*");
    has_comments.then(|| by_field(written, old, new)).flatten().unwrap_or_else(|| new.into())
}

fn by_field(written: &str, old: &str, new: &str) -> Option<String> {
    let [written, old, new] = [written, old, new].map(|text| Fields::of(text).ok());
    let (written, old, new) = (written?, old?, new?);
    let (text, bracket) = (written.text, written.text.find(['(', '{'])?);
    let key = |name: &str| match text[bracket..].starts_with('{') {
        true => format!("{name:?}"),
        false => name.to_owned(),
    };
    // What parts the bracket from the first field also goes before a new one.
    let inside = &text[bracket + 1..];
    let gap = &inside[..inside.len() - inside.trim_start().len()];
    let mut edits = Vec::new();
    if old.variant() != new.variant() {
        edits.push((0..bracket, new.variant().to_owned()));
    }
    for (name, value) in
        new.values.iter().filter(|(name, value)| old.values.get(*name) != Some(value))
    {
        edits.push(match written.span(name) {
            Some(span) => (span, (*value).to_owned()),
            None if gap.is_empty() => {
                (bracket + 1..bracket + 1, format!("{}: {value}, ", key(name)))
            }
            None => (bracket + 1..bracket + 1, format!("{gap}{}: {value},", key(name))),
        });
    }
    let is_gone = |name: &&String| {
        !new.values.contains_key(*name)
            && (old.values.contains_key(*name) || old.variant() != new.variant())
    };
    for name in written.values.keys().filter(is_gone) {
        let value = written.span(name)?;
        let rest = &text[value.end..];
        let rest = rest.trim_start().strip_prefix(',').unwrap_or(rest).trim_start_matches(' ');
        let start = text[..value.start].rfind(&key(name))?;
        edits.push((start..text.len() - rest.len(), String::new()));
    }
    Some(apply(text, edits))
}

/// A RON struct or map, with the very slice of its text that is each field's value.
pub struct Fields<'a> {
    text: &'a str,
    values: BTreeMap<String, &'a str>,
}

impl<'a> Fields<'a> {
    pub fn of(text: &'a str) -> SpannedResult<Self> {
        options().from_str(text).map(|Values(values)| Self { text, values })
    }

    /// Where the value of `field` is in the text.
    pub fn span(&self, field: &str) -> Option<Range<usize>> {
        let value = self.values.get(field)?;
        let start = value.as_ptr().addr() - self.text.as_ptr().addr();
        Some(start..start + value.len())
    }

    /// The name before its bracket.
    fn variant(&self) -> &str {
        self.text.split(['(', '{']).next().unwrap_or_default()
    }
}

struct Values<'a>(BTreeMap<String, &'a str>);

impl<'de> Deserialize<'de> for Values<'de> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Values(BTreeMap::new()))
    }
}

impl<'de> Visitor<'de> for Values<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a struct or a map")
    }

    /// Brackets with nothing but comments in them.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        match items.next_element::<IgnoredAny>()? {
            None => Ok(self),
            Some(_) => Err(A::Error::invalid_type(Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        while let Some((field, value)) = fields.next_entry::<_, &RawValue>()? {
            self.0.insert(field, value.trim().get_ron());
        }
        Ok(self)
    }
}
