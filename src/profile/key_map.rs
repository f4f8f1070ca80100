//! The keys to which a profile gives a meaning of its own.

use std::collections::BTreeMap;
use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use serde::{Deserialize, Serialize, Serializer};

use crate::charset::same_name;

const NAMED_KEYS: [(&str, KeyCode); 14] = [
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("page-up", KeyCode::PageUp),
    ("page-down", KeyCode::PageDown),
    ("insert", KeyCode::Insert),
    ("delete", KeyCode::Delete),
    ("backspace", KeyCode::Backspace),
    ("tab", KeyCode::Tab),
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
];

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("ctrl", KeyModifiers::CONTROL), ("alt", KeyModifiers::ALT), ("shift", KeyModifiers::SHIFT)];

/// What each mapped key sends, as text with escapes.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "BTreeMap<String, String>")]
pub struct KeyMap(Vec<Mapping>);

#[derive(Clone, Debug, PartialEq)]
struct Mapping {
    name: String,
    key: KeyEvent,
    text: String,
}

impl Mapping {
    fn new(name: String, text: String) -> Result<Self, String> {
        let key = parse_key(&name).ok_or_else(|| {
            let names = NAMED_KEYS.map(|(name, _)| name).join(", ");
            format!(
                "there is no key called `{name}`; there are {names} and f1 to f12, alone or after ctrl+, alt+ or shift+, and letters and digits after ctrl+ or alt+"
            )
        })?;
        if key == KeyEvent::new(KeyCode::Char('t'), KeyModifiers::CONTROL) {
            return Err(format!("`{name}` begins vonal's own commands, and cannot be mapped"));
        }
        Ok(Self { name, key, text })
    }
}

impl KeyMap {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives the key called `name` this text, or with an empty one its usual meaning.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        let mapping = Mapping::new(name.to_owned(), text.to_owned())?;
        self.0.retain(|other| other.key != mapping.key);
        self.0.extend((!text.is_empty()).then_some(mapping));
        self.0.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(())
    }

    pub(super) fn text(&self, pressed: KeyEvent) -> Option<&str> {
        let pressed = match pressed.code {
            KeyCode::BackTab => {
                KeyEvent::new(KeyCode::Tab, pressed.modifiers | KeyModifiers::SHIFT)
            }
            code => KeyEvent::new(code, pressed.modifiers),
        };
        self.0.iter().find(|mapping| mapping.key == pressed).map(|mapping| &*mapping.text)
    }
}

impl TryFrom<BTreeMap<String, String>> for KeyMap {
    type Error = String;

    fn try_from(texts: BTreeMap<String, String>) -> Result<Self, String> {
        let mut mappings: Vec<Mapping> = Vec::new();
        for (name, text) in texts {
            let mapping = Mapping::new(name, text)?;
            if let Some(other) = mappings.iter().find(|other| other.key == mapping.key) {
                return Err(format!("`{}` and `{}` are the same key", other.name, mapping.name));
            }
            mappings.push(mapping);
        }
        Ok(Self(mappings))
    }
}

impl Serialize for KeyMap {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|mapping| (&mapping.name, &mapping.text)))
    }
}

impl fmt::Display for KeyMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.0.iter().map(|Mapping { name, text, .. }| format!("{name}={text}"));
        f.write_str(&Vec::from_iter(pairs).join(", "))
    }
}

/// Reads the likes of `page-up`, `shift+f3` and `alt+d`.
fn parse_key(name: &str) -> Option<KeyEvent> {
    let name = name.to_lowercase();
    let mut parts = name.rsplit('+').map(str::trim);
    let key = parts.next()?;
    let mut modifiers = KeyModifiers::NONE;
    for part in parts {
        modifiers |= MODIFIERS.iter().find(|(name, _)| *name == part)?.1;
    }
    let is_chord = modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    let code = match (key.parse::<char>(), key.strip_prefix('f').map(str::parse)) {
        (Ok(c), _) if is_chord && c.is_ascii_alphanumeric() => KeyCode::Char(c),
        (_, Some(Ok(number @ 1..=12))) => KeyCode::F(number),
        _ => NAMED_KEYS.iter().find(|(name, _)| same_name(name, key))?.1,
    };
    Some(KeyEvent::new(code, modifiers))
}
