//! Routing: each input to the feature that has the keys, and each request to whoever can meet it.

mod calls;
mod chatting;
mod commands;
mod draw;
mod ending;
#[cfg(test)]
mod finding_tests;
mod input;
mod picking;
mod requests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod view_tests;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use crossterm::event::{Event as HostEvent, KeyEvent, KeyEventKind};

use crate::charset::text_file;
use crate::job::Mirroring;
use crate::link::Event;
use crate::store::files::name_of;
use crate::store::{Profile, Theme};
use crate::ui::base::{Depth, Input, Look, Notice, Notices};
use crate::ui::chat::{self, Chat};
use crate::ui::commands::CommandList;
use crate::ui::connect::Connect;
use crate::ui::editor::{self, Editor};
use crate::ui::help::Page;
use crate::ui::layout::Areas;
use crate::ui::location::Location;
use crate::ui::mirror::Mirror;
use crate::ui::monitor::Monitor;
use crate::ui::panel::Panel;
use crate::ui::picker::Picker;
use crate::ui::profile::ProfileEditor;
use crate::ui::question::Asking;
use crate::ui::request::{Purpose, Request, Requests, View};
use crate::ui::session::{Mirrored, Sequel, Session, StationId};
use crate::ui::stations::StationList;

pub struct App {
    session: Session,
    look: Look,
    view: View,
    /// The view that the editor and the monitor lead back to.
    home_view: View,
    dialog: Option<Dialog>,
    /// A question, which takes the keys from the dialog and the view.
    asking: Option<Asking>,
    /// The list of commands, which lies over the dialog and under a question.
    commands: Option<CommandList>,
    chat: Chat,
    editor: Editor,
    monitor: Monitor,
    mirror: Mirror,
    panel: Panel,
    notices: Notices,
    /// The last key was the command prefix.
    after_prefix: bool,
    /// The folder or container in which the file picker opens.
    folder: PathBuf,
    /// When the other end last said that it waits for files by ZMODEM.
    zmodem_wanted_at: Option<Instant>,
    areas: Areas,
    /// The user has been at work in the editor since the last receive began.
    has_edited: bool,
    /// The chat is to start as soon as there is a port.
    is_chat_due: bool,
    has_quit: bool,
}

/// A feature that takes the keys until it is closed.
enum Dialog {
    Connect(Connect),
    Picker(Box<Picker>),
    Profile(ProfileEditor),
    Help(Page),
    Stations(StationList),
}

impl App {
    /// Opens the session's ports, and `file` in the editor.
    pub fn new(session: Session, file: Option<Location>) -> Result<Self> {
        let setup = session.setup().clone();
        let mut app = Self {
            session,
            look: Look::default(),
            view: View::Chat,
            home_view: View::Chat,
            dialog: None,
            asking: None,
            commands: None,
            chat: Chat::default(),
            editor: Editor::default(),
            monitor: Monitor::default(),
            mirror: Mirror::default(),
            panel: Panel::default(),
            notices: Notices::default(),
            after_prefix: false,
            folder: std::env::current_dir().unwrap_or_default(),
            zmodem_wanted_at: None,
            areas: Areas::default(),
            has_edited: false,
            is_chat_due: false,
            has_quit: false,
        };
        app.follow_profile(&setup.profile);
        app.session.open(&setup.ports, &setup.profile, &mut app.notices)?;
        let requests = match file {
            Some(file) => picking::open_or_pick(file)?,
            None => app.editor.restore_newest_draft(app.session.home()),
        };
        app.carry_out(requests)?;
        app.offer_connection();
        Ok(app)
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Says whether the screen has to be drawn again.
    pub fn handle_host_event(&mut self, event: HostEvent) -> bool {
        let requests = match event {
            _ if self.has_quit => return false,
            HostEvent::Key(key) if key.kind != KeyEventKind::Release => self.handle_key(key),
            HostEvent::Paste(text) => match text_file::check_size(text.as_bytes()) {
                Ok(()) => self.route(Input::Paste(&text_file::tidy(&text))),
                Err(why) => Err(anyhow::Error::new(why).context("nothing was pasted")),
            },
            HostEvent::Mouse(mouse) if chat::wheel_rows(mouse).is_some() => {
                self.handle_mouse(mouse)
            }
            HostEvent::Resize(..) => return true,
            _ => return false,
        };
        self.respond(requests);
        true
    }

    /// Handles keys that came all at once. What they send is paced like a paste.
    pub fn handle_burst(&mut self, keys: &[KeyEvent]) {
        for (row, line) in keys.split_inclusive(|key| key.code.is_enter()).enumerate() {
            for &key in line {
                if !self.has_quit {
                    // A tab in a pasted listing is a space, and must not complete the word before it.
                    let is_pasted_tab = key.code.is_tab() && self.is_editing();
                    let requests = if is_pasted_tab {
                        self.route(Input::Key(key))
                    } else {
                        self.handle_key(key)
                    };
                    self.respond(requests.map(|requests| chat::pace_as_pasted(requests, row)));
                }
            }
        }
    }

    pub fn handle_link_event(&mut self, id: StationId, event: Event) {
        match self.session.handle_event(id, event, &mut self.notices) {
            None => {}
            Some(Sequel::Called(call)) => self.answer_call(id, call),
            Some(Sequel::Chat(chatting)) => self.chat.show_both(chatting.profile()),
            Some(Sequel::NoMirror) => self.leave_mirror(),
            Some(Sequel::Found(finding)) => self.panel.offer(finding),
            Some(Sequel::Listing(path)) if self.is_occupied() => {
                let text = format!("Ctrl+O in the editor opens {}.", name_of(&path));
                self.notices.add(Notice::info(text));
            }
            Some(Sequel::Listing(path)) => {
                if let Err(error) = self.carry_out(vec![Request::Open(path.into())]) {
                    self.notices.add(Notice::error(&error));
                }
            }
            Some(Sequel::Unsaved(_)) => {
                self.folder = std::env::current_dir().unwrap_or_default();
                if self.is_occupied() {
                    self.notices.add(Notice::warning("F3 saves it elsewhere."));
                } else {
                    self.respond(Ok(vec![Request::PickFile(Purpose::Rescue)]));
                }
            }
        }
        self.follow_mirror();
        self.follow_warning();
    }

    /// Has the machine's screen polled while it is in view, and at no other time.
    fn follow_mirror(&mut self) {
        let mut wanted = None;
        if self.home_view == View::Mirror {
            match Mirroring::prepare(self.session.profile()) {
                Ok(mirroring) => wanted = Some(mirroring).filter(|_| self.view == View::Mirror),
                Err(why) => {
                    self.notices.add(Notice::warning(why.to_string()));
                    self.leave_mirror();
                }
            }
        }
        self.session.stations.follow_mirror(wanted);
    }

    fn leave_mirror(&mut self) {
        self.home_view = View::Chat;
        if self.view == View::Mirror {
            self.view = View::Chat;
        }
    }

    fn mirrored(&self) -> Option<&Mirrored> {
        self.session.stations.heard().map(|station| &station.mirrored)
    }

    /// Whether the user has turned to something else, which the end of a receive must leave alone.
    fn is_occupied(&self) -> bool {
        self.has_edited
            || self.dialog.is_some()
            || self.asking.is_some()
            || self.commands.is_some()
            || self.view == View::Monitor
    }

    fn respond(&mut self, requests: Requests) {
        if let Err(error) = requests.and_then(|requests| self.carry_out(requests)) {
            self.notices.show(Notice::error(&error));
        }
        self.offer_connection();
        self.follow_mirror();
        self.follow_warning();
    }

    fn open_dialog(&mut self, dialog: Dialog) -> Requests {
        self.dialog = Some(dialog);
        Ok(Vec::new())
    }

    fn open_connect(&mut self) -> Vec<Request> {
        let is_last_resort = self.session.stations.is_empty() && self.view != View::Editor;
        let connect = Connect::new(&self.session, is_last_resort);
        let requests = Vec::from_iter(connect.preview_theme());
        self.dialog = Some(Dialog::Connect(connect));
        requests
    }

    /// The windows have nothing to show without a port, so the connect screen takes their place.
    fn offer_connection(&mut self) {
        let is_idle = self.dialog.is_none() && self.view != View::Editor && !self.has_quit;
        if is_idle && self.session.stations.is_empty() {
            let requests = self.open_connect();
            self.respond(Ok(requests));
        }
    }

    /// Shows `view`, or goes back if `view` is what is shown.
    fn toggle_view(&self, view: View) -> Vec<Request> {
        let is_shown = self.dialog.is_none() && self.view == view;
        let next = match view {
            _ if !is_shown => Request::Show(view),
            View::Mirror => Request::Show(View::Chat),
            _ => Request::GoBack,
        };
        vec![Request::CloseDialog, next, Request::ClearNotice]
    }

    fn set_profile(&mut self, profile: Profile) {
        self.notices.clear();
        self.follow_profile(&profile);
        self.session.set_profile(profile);
    }

    /// Brings the features in line with the profile that is about to be in force.
    fn follow_profile(&mut self, profile: &Profile) {
        self.set_theme(&profile.theme);
        if self.session.stations.is_empty() || profile.name != self.session.profile().name {
            self.chat.set_profile(profile);
        } else {
            self.chat.follow_edit(self.session.profile(), profile);
        }
        for warning in profile.warnings() {
            self.notices.add(Notice::warning(warning));
        }
        self.editor.forget_analysis();
    }

    fn set_theme(&mut self, name: &str) {
        let theme = self.session.home().themes().load(name).unwrap_or_else(|error| {
            self.notices.show(Notice::error(&error));
            Theme::default()
        });
        self.look = Look::new(&theme, Depth::of_host());
    }

    /// When [`tick`](Self::tick) has something to do. An idle screen has no deadline.
    pub fn deadline(&self) -> Option<Instant> {
        let dialog = match &self.dialog {
            Some(Dialog::Connect(connect)) => Some(connect.deadline()),
            _ => None,
        };
        let monitor = (self.view == View::Monitor).then(|| self.monitor.deadline());
        let mirror = self.mirrored().and_then(|mirrored| self.mirror.deadline(mirrored));
        let (stations, editor) = (self.session.stations.deadline(), self.editor.deadline());
        [stations, editor, self.chat.deadline(), dialog, monitor, mirror]
            .into_iter()
            .flatten()
            .min()
    }

    /// Says whether the screen has to be drawn again.
    pub fn tick(&mut self, now: Instant) -> bool {
        if self.deadline().is_none_or(|at| at > now) {
            return false;
        }
        self.session.stations.tick(now);
        self.chat.tick(now);
        self.monitor.tick(now);
        self.mirror.tick(now);
        if let Err(error) = self.editor.tick(now, self.session.home()) {
            self.notices.show(Notice::error(&error));
        }
        if let Some(Dialog::Connect(connect)) = &mut self.dialog {
            connect.tick(now);
        }
        true
    }
}

fn editor_context(session: &Session) -> editor::Context<'_> {
    editor::Context {
        home: session.home(),
        profile: session.profile(),
        options: session.send_options(),
        stated_encoding: session.stated_encoding.as_ref(),
    }
}
