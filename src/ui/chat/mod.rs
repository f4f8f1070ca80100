//! Typing at the machine: keys, composed lines and pastes, and the windows that show them.

mod bare;
mod codes;
mod draw;
mod keyboard;
mod offer;
mod search;
mod viewport;

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

pub use keyboard::pace_as_pasted;

use super::base::keys::{PREFIX, control_code, keypad};
use super::base::{Action, Field, Input, Notice};
use super::request::{Purpose, Request};
use super::session::{Session, WindowId};
use crate::job::Sending;
use crate::link::Direction;
use crate::profile::Profile;
use crate::screen::{Modes, Terminal};
use viewport::Viewport;

const HISTORY: usize = 200;
const ROWS_PER_NOTCH: isize = 3;

#[derive(Debug)]
pub struct Chat {
    one_window: bool,
    /// One window has the whole screen.
    is_bare: bool,
    exit_hint: ExitHint,
    /// One window shows what is sent as well as what is received.
    has_echo: bool,
    /// The chosen window has the whole height.
    is_widened: bool,
    /// The window that scrolling, clearing and widening act on.
    chosen: Direction,
    /// The line being composed, in line mode.
    composer: Option<Field>,
    /// What the chosen window is being searched for.
    search: Option<Field>,
    history: Vec<String>,
    /// While the history is being browsed: how far back, and the line that was being typed.
    recalled: Option<(usize, String)>,
    panes: Panes,
    sent_view: Viewport,
    received_view: Viewport,
    /// The row of the host on which the machine's cursor was drawn.
    cursor_row: Option<u16>,
}

/// The hint of how to leave the bare view.
#[derive(Clone, Copy, Debug)]
enum ExitHint {
    Hidden,
    /// Its time begins when it is first drawn, since a dialog may be in front until then.
    Due,
    ShownUntil(Instant),
}

/// The two windows, each with its heading. The one-window layout uses `received`.
#[derive(Clone, Copy, Debug, Default)]
struct Panes {
    sent: Rect,
    composer: Rect,
    received: Rect,
}

impl Default for Chat {
    fn default() -> Self {
        Self {
            one_window: false,
            is_bare: false,
            exit_hint: ExitHint::Hidden,
            has_echo: true,
            is_widened: false,
            chosen: Direction::In,
            composer: None,
            search: None,
            history: Vec::new(),
            recalled: None,
            panes: Panes::default(),
            sent_view: Viewport::default(),
            received_view: Viewport::default(),
            cursor_row: None,
        }
    }
}

/// How many rows back a wheel's notch goes: none for a click, and `None` for a mere movement.
pub fn wheel_rows(mouse: MouseEvent) -> Option<isize> {
    match mouse.kind {
        MouseEventKind::ScrollUp => Some(ROWS_PER_NOTCH),
        MouseEventKind::ScrollDown => Some(-ROWS_PER_NOTCH),
        MouseEventKind::Down(_) => Some(0),
        _ => None,
    }
}

impl Chat {
    /// Takes the layout and the mode that `profile` starts in.
    pub fn set_profile(&mut self, profile: &Profile) {
        self.one_window = profile.one_window;
        self.composer = profile.line_mode.then(Field::default);
        self.has_echo = has_echo(profile);
        self.set_bare(profile.bare);
    }

    /// Shows both windows, as a chat program with `profile` does. A line being composed stays.
    pub fn show_both(&mut self, profile: &Profile) {
        self.one_window = false;
        self.is_widened = false;
        self.has_echo = has_echo(profile);
        self.set_bare(false);
    }

    /// Takes over what the user has changed in the profile, and leaves the rest as the keys set it.
    pub fn follow_edit(&mut self, old: &Profile, new: &Profile) {
        if has_echo(old) != has_echo(new) {
            self.has_echo = has_echo(new);
        }
        if old.bare != new.bare {
            self.set_bare(new.bare);
        }
    }

    /// The bytes that `profile` puts on `key`. In line mode, the keys that edit the line keep doing so.
    pub fn mapped(&self, key: KeyEvent, profile: &Profile) -> Option<Vec<u8>> {
        let is_free = self.composer.is_none()
            || matches!(
                key.code,
                KeyCode::Char(_)
                    | KeyCode::Esc
                    | KeyCode::F(_)
                    | KeyCode::PageUp
                    | KeyCode::PageDown
            );
        profile.mapped(key).filter(|_| is_free && self.search.is_none())
    }

    pub fn wants_keypad(&self, session: &Session) -> bool {
        self.composer.is_none() && self.search.is_none() && modes(session).application_keypad
    }

    pub fn handle_input(&mut self, input: Input<'_>, session: &Session) -> Vec<Request> {
        if self.search.is_some() {
            return self.handle_search(input, session);
        } else if !matches!(input, Input::Action(_)) {
            self.sent_view.release();
            self.received_view.release();
        }
        match input {
            Input::Action(action) => self.handle_action(action, session),
            Input::Key(key) => self.handle_key(key, session),
            Input::Paste(text) => self.paste(text, session),
        }
    }

    pub fn handle_mouse(&mut self, mouse: MouseEvent, session: &Session) -> Vec<Request> {
        let is_over_sent = self.panes.sent.contains((mouse.column, mouse.row).into());
        if self.search.is_none() {
            self.chosen = if is_over_sent { Direction::Out } else { Direction::In };
        }
        self.scroll(wheel_rows(mouse).unwrap_or(0), session)
    }

    fn scroll(&mut self, rows: isize, session: &Session) -> Vec<Request> {
        let Some(station) = session.stations.heard() else { return Vec::new() };
        let id = self.window(self.chosen);
        vec![Request::Hold(id, self.viewport(id).scroll(rows, station.window(id)))]
    }

    fn viewport(&mut self, id: WindowId) -> &mut Viewport {
        if id == WindowId::Sent { &mut self.sent_view } else { &mut self.received_view }
    }

    fn is_single(&self) -> bool {
        self.one_window || self.is_bare
    }

    /// The window that shows `direction`.
    fn window(&self, direction: Direction) -> WindowId {
        match direction {
            _ if self.is_single() && self.has_echo => WindowId::Both,
            _ if self.is_single() => WindowId::Received,
            Direction::In => WindowId::Received,
            Direction::Out => WindowId::Sent,
        }
    }

    fn handle_action(&mut self, action: Action, session: &Session) -> Vec<Request> {
        let Some(station) = session.stations.heard() else { return Vec::new() };
        let window = self.window(self.chosen);
        let room = usize::from(self.chosen_room().height);
        let page = station.window(window).height().min(room).saturating_sub(1).max(1) as isize;
        match action {
            Action::LineMode => match self.composer.take() {
                Some(field) if field.text().is_empty() => {}
                // What was composed is not lost: it waits in the history.
                Some(field) => self.history.push(field.text().into()),
                None => self.composer = Some(Field::default()),
            },
            Action::OneWindow => {
                self.one_window = !self.is_single();
                self.set_bare(false);
                self.is_widened = false;
            }
            Action::BareView => self.set_bare(!self.is_bare),
            Action::LocalEcho => {
                self.has_echo = !self.has_echo;
                let mut text =
                    format!("Local echo is {}.", if self.has_echo { "on" } else { "off" });
                if !self.is_single() {
                    text += &format!(" It applies to one window, which {PREFIX} 1 gives.");
                }
                return vec![Request::Notify(Notice::info(text))];
            }
            Action::Widen => {
                self.set_bare(false);
                self.one_window = false;
                self.is_widened = !self.is_widened;
            }
            Action::SwitchWindow => {
                self.chosen =
                    if self.chosen == Direction::In { Direction::Out } else { Direction::In }
            }
            // Otherwise the text would be back when the echo is switched.
            Action::ClearWindow if self.is_single() => {
                return [WindowId::Received, WindowId::Both].map(Request::ClearWindow).into();
            }
            Action::ClearWindow => return vec![Request::ClearWindow(window)],
            Action::Find => return self.open_search(),
            Action::Save if station.window(window).lines().is_empty() => {
                return vec![Request::Notify(Notice::info("The window has no text to save."))];
            }
            Action::Save => return vec![Request::PickFile(Purpose::Window(window))],
            Action::SendKey(key) => return send_key(key, session),
            Action::PageUp => return self.scroll(page, session),
            Action::PageDown => return self.scroll(-page, session),
            Action::SendPrefix => return keyboard::send_control(&[b'T' & 0x1F], session.charset()),
            _ => {}
        }
        Vec::new()
    }

    fn handle_key(&mut self, key: KeyEvent, session: &Session) -> Vec<Request> {
        let profile = session.typing_profile();
        if let Some(letter) = keypad::letter_of(key) {
            return vec![keyboard::transmit(codes::of_keypad(
                letter,
                profile.terminal,
                modes(session),
            ))];
        }
        if let Some(bytes) = self.mapped(key, profile) {
            return vec![keyboard::transmit(bytes)];
        }
        if let Some(key) = keyboard::after_esc(key, self.composer.is_some()) {
            let mut requests = keyboard::send_control(&[keyboard::ESC], session.charset());
            requests.extend(self.handle_key(key, session));
            return requests;
        }
        if let Some(code) = control_code(key) {
            return keyboard::send_control(&[code], session.charset());
        }
        let Some(composer) = &mut self.composer else { return send_key(key, session) };
        match key.code {
            KeyCode::Enter if session.stations.take_keys() => {
                return send_text(&(self.take_line() + "\n"), session.typing_profile());
            }
            KeyCode::Up | KeyCode::Down => self.recall(key.code == KeyCode::Up),
            _ => _ = composer.handle_key(key),
        }
        Vec::new()
    }

    fn paste(&mut self, text: &str, session: &Session) -> Vec<Request> {
        if self.composer.is_none() {
            return send_text(text, session.typing_profile());
        }
        let (lines, rest) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
        let mut requests = Vec::new();
        if !lines.is_empty() {
            let begun = if session.stations.take_keys() { self.take_line() } else { String::new() };
            requests = send_text(&(begun + lines), session.typing_profile());
        }
        if let Some(composer) = &mut self.composer {
            composer.paste(rest);
        }
        requests
    }

    fn recall(&mut self, older: bool) {
        let typed =
            || self.composer.as_ref().map(|field| field.text().to_owned()).unwrap_or_default();
        let (back, draft) = self.recalled.take().unwrap_or_else(|| (0, typed()));
        let back = if older { self.history.len().min(back + 1) } else { back.saturating_sub(1) };
        self.composer =
            Some(Field::new(self.history.get(self.history.len() - back).unwrap_or(&draft)));
        self.recalled = (back > 0).then_some((back, draft));
    }

    fn take_line(&mut self) -> String {
        let line = self.composer.replace(Field::default()).unwrap_or_default().text().to_owned();
        if !line.is_empty() && self.history.last() != Some(&line) {
            self.history.drain(..self.history.len().saturating_sub(HISTORY - 1));
            self.history.push(line.clone());
        }
        self.recalled = None;
        line
    }
}

/// A program that draws on the whole screen shows the keys itself.
fn has_echo(profile: &Profile) -> bool {
    profile.local_echo.unwrap_or(profile.terminal == Terminal::Teletype)
}

/// The modes that the machine has put its terminal in.
fn modes(session: &Session) -> Modes {
    let station = session.stations.heard();
    station.map(|station| station.window(WindowId::Received).modes()).unwrap_or_default()
}

fn send_key(key: KeyEvent, session: &Session) -> Vec<Request> {
    keyboard::send_key(key, modes(session), session.typing_profile(), session.charset())
}

fn send_text(text: &str, profile: &Profile) -> Vec<Request> {
    let (lines, substitutes) = Sending::lines(text, profile);
    let warning = substitutes.map(|summary| Request::Notify(Notice::warning(summary)));
    warning.into_iter().chain([Request::Transmit(lines)]).collect()
}
