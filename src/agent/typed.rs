//! A request that the machine prints on the line, such as `LOAD GAME`.

use std::time::Duration;

use super::Result;
use crate::charset::Charset;
use crate::wire::{Banner, Wire};

/// More than can be typed as one line.
const LONGEST: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Load,
    Save,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypedRequest {
    /// In capitals.
    pub text: String,
    pub has_line_end: bool,
    /// The ROM's own save has begun behind it, whatever it says.
    pub is_saving: bool,
}

impl TypedRequest {
    /// A request can lose its line end, so this much quiet ends one too.
    pub const PAUSE: Duration = Duration::from_millis(300);

    /// Reads the input as a request, unless it is a terminal server's banner. The request ends
    /// before `rom_save`, with which the ROM's own save begins, if it has one.
    pub async fn read(
        wire: &Wire,
        charset: &Charset,
        rom_save: Option<[u8; 2]>,
    ) -> Result<Option<Self>> {
        if Banner::Any.pass(wire).await {
            return Ok(None);
        }
        let (mut bytes, pause) = (Vec::new(), Self::PAUSE + wire.frames(4));
        let mut request = Self::default();
        while let Some(byte) = wire.byte(pause).await?.filter(|_| bytes.len() < LONGEST) {
            if byte == b'\r' {
                request.has_line_end = true;
                wire.skip(b'\n', wire.frames(3) + Self::PAUSE / 10).await?;
                break;
            }
            bytes.push(byte);
            if let Some(start) = rom_save.filter(|start| bytes.ends_with(start)) {
                wire.unread(&start);
                break;
            }
        }
        request.is_saving = rom_save.is_some_and(|start| wire.peek(start.len()) == start);
        // A line that comes up, or a port that is reset within a frame, leaves a stray byte.
        bytes.retain(|byte| (b' '..0xE0).contains(byte));
        let is_stray = |c: char| c == ' ' || !(c.is_ascii() || c.is_alphanumeric());
        request.text = charset.decode(&bytes).trim_matches(is_stray).to_uppercase();
        Ok(Some(request))
    }

    /// What is wanted, and the name.
    pub fn meaning(&self) -> Option<(Verb, &str)> {
        let name = |verb| Some(self.text.strip_prefix(verb)?.trim_matches([' ', '"']));
        match (name("SAVE"), name("LOAD")) {
            (Some(name), _) => Some((Verb::Save, name)),
            // The ROM cannot hear a refusal, so its program is kept whatever it asked for.
            _ if self.is_saving => Some((Verb::Save, "")),
            (_, name) => name.map(|name| (Verb::Load, name)),
        }
    }
}
