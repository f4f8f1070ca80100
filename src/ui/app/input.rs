//! Handing each key to the feature that has the keys.

use crossterm::event::{KeyEvent, MouseEvent, MouseEventKind};

use super::{App, Dialog, editor_context};
use crate::job::Mirroring;
use crate::ui::base::keys::{self, Chord, PREFIX, Scope};
use crate::ui::base::{Action, Input, Notice};
use crate::ui::help;
use crate::ui::profile::ProfileEditor;
use crate::ui::question::Reply;
use crate::ui::request::{Purpose, Request, Requests, View};
use crate::ui::stations::StationList;

impl App {
    /// Whether the windows are in front, so that what is typed goes to the machine.
    pub(super) fn is_chatting(&self) -> bool {
        self.dialog.is_none()
            && self.asking.is_none()
            && self.commands.is_none()
            && self.view == View::Chat
    }

    pub(super) fn is_editing(&self) -> bool {
        self.dialog.is_none() && self.asking.is_none() && self.view == View::Editor
    }

    /// Whether the user is changing a text that waits to be sent, so that Enter is to begin a new
    /// line, and not to send the old text.
    fn is_correcting(&self) -> bool {
        let mut tasks = self.session.stations.all().iter().flat_map(|station| &station.task);
        self.is_editing()
            && self.editor.is_edited_since_send
            && tasks.any(|task| task.waiting_send().is_some())
    }

    /// Whether the profile has taken `key` from the commands. A transfer keeps its own keys.
    pub(super) fn is_mapped(&self, key: KeyEvent) -> bool {
        self.is_chatting()
            && keys::action(&self.panel.scopes(&self.session.stations), key, false).is_none_or(
                |action| action == Action::Proceed && !self.session.stations.want_enter(),
            )
            && self.chat.mapped(key, self.session.typing_profile()).is_some()
    }

    /// Whether the host's keypad is to be told from its digits.
    pub fn wants_keypad(&self) -> bool {
        self.is_chatting() && self.chat.wants_keypad(&self.session)
    }

    /// The scopes whose keys apply, the strongest first.
    pub(super) fn scopes(&self) -> Vec<Scope> {
        let mut scopes = match &self.dialog {
            Some(Dialog::Connect(_)) => vec![Scope::Connect],
            Some(Dialog::Picker(picker)) => picker.scopes(),
            Some(Dialog::Profile(_)) => vec![Scope::Profile],
            Some(Dialog::Help(_)) => vec![Scope::Page],
            Some(Dialog::Stations(_)) => vec![Scope::Stations],
            None => {
                let panel = self.panel.scopes(&self.session.stations);
                match self.view {
                    View::Chat => self.chat.scopes(panel),
                    View::Editor => [panel, vec![Scope::Editor]].concat(),
                    View::Monitor => [panel, vec![Scope::Monitor]].concat(),
                    View::Mirror => [panel, vec![Scope::Mirror]].concat(),
                }
            }
        };
        scopes.push(Scope::Everywhere);
        scopes
    }

    pub(super) fn handle_key(&mut self, key: KeyEvent) -> Requests {
        self.notices.clear_if_read();
        let after_prefix = std::mem::take(&mut self.after_prefix);
        if after_prefix {
            self.commands = None;
        } else if self.commands.is_some() && self.asking.is_none() && Chord::from(key) != PREFIX {
            let action = keys::action(&[Scope::Commands], key, false);
            return self.route(action.map_or(Input::Key(key), Input::Action));
        }
        let mut scopes = self.scopes();
        if self.asking.is_some() {
            scopes.insert(0, Scope::Question);
        }
        let mut action = keys::action(&scopes, key, after_prefix);
        if action == Some(Action::Proceed)
            && (!self.session.stations.want_enter() || self.is_correcting())
        {
            scopes.retain(|scope| *scope != Scope::Transfer);
            action = keys::action(&scopes, key, after_prefix);
        }
        if !after_prefix && self.is_mapped(key) {
            action = None;
        }
        if let Some(requests) = self.panel.handle_action(action, self.session.profile()) {
            return Ok(requests);
        }
        match action {
            Some(action) if self.asking.is_some() => return self.route(Input::Action(action)),
            Some(action) => return self.handle_action(action),
            None if after_prefix => {}
            None if Chord::from(key) == PREFIX => self.after_prefix = true,
            None => return self.route(Input::Key(key)),
        }
        Ok(Vec::new())
    }

    pub(super) fn handle_mouse(&mut self, mouse: MouseEvent) -> Requests {
        match mouse.kind {
            _ if self.is_chatting() => Ok(self.chat.handle_mouse(mouse, &self.session)),
            MouseEventKind::ScrollUp => self.route(Input::Action(Action::Up)),
            MouseEventKind::ScrollDown => self.route(Input::Action(Action::Down)),
            _ => Ok(Vec::new()),
        }
    }

    /// Carries out an action that means the same everywhere, and routes the others.
    pub(super) fn handle_action(&mut self, action: Action) -> Requests {
        let stations = &mut self.session.stations;
        let request = match action {
            Action::Quit => Request::Quit,
            Action::Commands => {
                self.open_commands();
                return Ok(Vec::new());
            }
            Action::Help | Action::MachineHelp => {
                let shown =
                    if let Some(Dialog::Help(page)) = &self.dialog { Some(page) } else { None };
                return self.open_dialog(Dialog::Help(help::page(
                    action,
                    shown,
                    self.session.profile(),
                )));
            }
            Action::EditProfile => {
                return self.open_dialog(Dialog::Profile(ProfileEditor::default()));
            }
            Action::Connect => return Ok(self.open_connect()),
            Action::Editor => return Ok(self.toggle_view(View::Editor)),
            Action::Monitor => return Ok(self.toggle_view(View::Monitor)),
            Action::Mirror => {
                Mirroring::prepare(self.session.profile())?;
                return Ok(self.toggle_view(View::Mirror));
            }
            Action::StartChat => Request::StartChat,
            Action::Detach => {
                self.session.detach()?;
                Request::ClearNotice
            }
            Action::Detect => {
                self.session.detect()?;
                return Ok(vec![Request::CloseDialog, Request::ClearNotice]);
            }
            Action::Stations | Action::NextStation if !stations.are_several() => Request::Notify(
                Notice::info("For several stations, start vonal with a --port for each."),
            ),
            Action::Stations => {
                let list = StationList::at(stations.heard_index());
                return self.open_dialog(Dialog::Stations(list));
            }
            Action::NextStation => {
                Request::ListenTo((stations.heard_index() + 1) % stations.all().len())
            }
            Action::Signal(signal) => {
                let notice = stations.heard_mut().and_then(|station| station.signal(signal));
                return Ok(Vec::from_iter(notice.map(Request::Notify)));
            }
            Action::Serve => Request::PickFile(Purpose::Serve),
            Action::SendFile => Request::PickFile(Purpose::Send),
            Action::ReceiveFile if self.session.has_unsaved() => Request::PickFile(Purpose::Rescue),
            Action::ReceiveFile => Request::PickFile(Purpose::Receive),
            _ => return self.route(Input::Action(action)),
        };
        Ok(vec![request])
    }

    /// Hands `input` to the feature that has the keys.
    pub(super) fn route(&mut self, input: Input<'_>) -> Requests {
        match self.asking.take().map(|asking| asking.handle_input(input)) {
            None => {}
            Some(Reply::Pending(asking)) => {
                self.asking = Some(asking);
                return Ok(Vec::new());
            }
            Some(Reply::Answered(requests)) => {
                self.commands = None;
                return Ok(requests);
            }
            Some(Reply::Left(action)) => {
                self.commands = None;
                return self.handle_action(action);
            }
        }
        if let Some(commands) = &mut self.commands {
            return Ok(commands.handle_input(input));
        }
        let session = &self.session;
        match (&mut self.dialog, self.view) {
            (Some(Dialog::Connect(connect)), _) => connect.handle_input(input, session),
            (Some(Dialog::Picker(picker)), _) => picker.handle_input(input),
            (Some(Dialog::Profile(editor)), _) => editor.handle_input(input, session),
            (Some(Dialog::Help(page)), _) => Ok(page.handle_input(input, self.areas.body)),
            (Some(Dialog::Stations(list)), _) => {
                Ok(list.handle_input(input, session.stations.all()))
            }
            (None, View::Chat) => Ok(self.chat.handle_input(input, session)),
            (None, View::Editor) => {
                self.has_edited = true;
                self.editor.handle_input(input, &editor_context(session))
            }
            (None, View::Monitor) => self.monitor.handle_input(input, session),
            (None, View::Mirror) => {
                let model = Mirroring::prepare(session.profile())?.model();
                let Some(station) = session.stations.heard() else { return Ok(Vec::new()) };
                Ok(self.mirror.handle_input(input, &station.mirrored, model))
            }
        }
    }
}
