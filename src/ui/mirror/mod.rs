//! The machine's own screen, live, with the PC's keys typed on it.

mod draw;
mod keyboard;
mod layout;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

pub use draw::legend;
pub use layout::Layout;

use super::base::{Action, Input, Notice};
use super::request::Request;
use super::session::MirrorState;
use crate::agent::MirrorCommand;
use crate::charset::{Case, Charset};
use crate::message::Enter;

/// As on the machines.
const BLINK: Duration = Duration::from_millis(333);

pub struct Mirror {
    /// The first row in view, where not all fit.
    top: usize,
    /// Off from a key that scrolls until the next key that types.
    follows_cursor: bool,
    is_cursor_lit: bool,
    blinks_at: Instant,
}

impl Default for Mirror {
    fn default() -> Self {
        Self { top: 0, follows_cursor: true, is_cursor_lit: true, blinks_at: Instant::now() }
    }
}

impl Mirror {
    pub fn handle_input(
        &mut self,
        input: Input<'_>,
        state: &MirrorState,
        charset: impl Fn(Case) -> Charset,
    ) -> Vec<Request> {
        // A letter's code depends on the case that the screen is in.
        let case = state.screen.as_ref().map_or(Case::Upper, |screen| screen.case);
        let wants_line = state.instruction.as_ref().is_some_and(|shown| shown.enter != Enter::No);
        let input =
            if let Input::Action(Action::SendKey(key)) = input { Input::Key(key) } else { input };
        let typed = match input {
            Input::Key(key) if wants_line && key.code.is_enter() => return vec![Request::Proceed],
            Input::Key(_) | Input::Paste(_) | Input::Action(Action::RunStop) if wants_line => {
                let refusal = "Not typed, because the machine does not answer. F12 goes back.";
                return vec![Request::Notify(Notice::warning(refusal))];
            }
            Input::Action(Action::PageUp) => return self.scroll(isize::MIN),
            Input::Action(Action::PageDown) => return self.scroll(isize::MAX),
            Input::Action(Action::Up) => return self.scroll(-1),
            Input::Action(Action::Down) => return self.scroll(1),
            Input::Action(Action::RunStop) => {
                return vec![Request::TellMirror(MirrorCommand::Stop)];
            }
            Input::Action(Action::TypeEscape) => keyboard::Typed::code(keyboard::ESC),
            Input::Action(Action::SendPrefix) => keyboard::Typed::code(b'T' & 0x1F),
            Input::Action(_) => return Vec::new(),
            Input::Key(key) => keyboard::key(key, &charset(case)),
            Input::Paste(text) => keyboard::text(text, &charset(case)),
        };
        *self = Self { top: self.top, blinks_at: Instant::now() + BLINK, ..Self::default() };
        let warning = typed.warning.map(|text| Request::Notify(Notice::warning(text)));
        let keys = (!typed.codes.is_empty()).then_some(MirrorCommand::Type(typed.codes));
        warning.into_iter().chain(keys.map(Request::TellMirror)).collect()
    }

    /// Drawing keeps the rows in view within the screen.
    fn scroll(&mut self, rows: isize) -> Vec<Request> {
        self.top = self.top.saturating_add_signed(rows);
        self.follows_cursor = false;
        Vec::new()
    }

    /// When the cursor blinks next, if there is one.
    pub fn deadline(&self, state: &MirrorState) -> Option<Instant> {
        let cursor = state.screen.as_ref()?.cursor;
        (state.is_live() && cursor.is_some()).then_some(self.blinks_at)
    }

    pub fn tick(&mut self, now: Instant) {
        if now >= self.blinks_at {
            self.is_cursor_lit = !self.is_cursor_lit;
            self.blinks_at = now + BLINK;
        }
    }
}
