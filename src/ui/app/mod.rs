//! Routing: each input to the feature that has the keys, and each request to whoever can meet it.

mod draw;
mod questions;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use crossterm::event::{Event as HostEvent, KeyEvent, KeyEventKind, MouseEvent, MouseEventKind};

use crate::agent::Capability;
use crate::charset::text_file;
use crate::job::Event;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::protocol::zmodem::Call;
use crate::store::Theme;
use crate::store::files::name_of;
use crate::ui::base::keys::{self, Binding, Chord, PREFIX, Scope};
use crate::ui::base::{Action, Depth, Input, Notice, Notices, Styles};
use crate::ui::chat::{self, Chat};
use crate::ui::commands::CommandList;
use crate::ui::connect::Connect;
use crate::ui::editor::{self, Editor};
use crate::ui::help::{self, Page};
use crate::ui::layout::Areas;
use crate::ui::location::Location;
use crate::ui::mirror::Mirror;
use crate::ui::monitor::Monitor;
use crate::ui::needs;
use crate::ui::panel::Panel;
use crate::ui::picker::{self, Picker};
use crate::ui::profile::ProfileEditor;
use crate::ui::question::{QuestionBox, Reply};
use crate::ui::request::{Purpose, Request, Requests, View};
use crate::ui::session::{MirrorState, NextStep, Session, StationId};
use crate::ui::stations::StationList;
use crate::ui::voice::voice;

/// A ZMODEM receiver repeats its call well within this time, for as long as it waits.
const ZMODEM_CALL_LASTS: Duration = Duration::from_secs(60);

pub struct App {
    session: Session,
    styles: Styles,
    view: View,
    /// The view that the editor and the monitor lead back to.
    home_view: View,
    dialog: Option<Dialog>,
    /// A question, which takes the keys from the dialog and the view.
    question: Option<QuestionBox>,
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
            styles: Styles::default(),
            view: View::Chat,
            home_view: View::Chat,
            dialog: None,
            question: None,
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
            Some(file) => picker::open_or_pick(file)?,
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
            Some(NextStep::Called(call)) => self.answer_call(id, call),
            Some(NextStep::Chat(chatting)) => self.chat.show_both(chatting.profile()),
            Some(NextStep::Logged(_)) if self.view == View::Chat => {}
            Some(NextStep::Logged(entry)) => self.notices.show(entry),
            Some(NextStep::NoMirror) => self.leave_mirror(),
            Some(NextStep::Found(finding)) => self.panel.offer(finding),
            Some(NextStep::Listing(path)) if self.is_occupied() => {
                let text = format!("Ctrl+O in the editor opens {}.", name_of(&path));
                self.notices.add(Notice::info(text));
            }
            Some(NextStep::Listing(path)) => {
                if let Err(error) = self.carry_out(vec![Request::Open(path.into())]) {
                    self.notices.add(Notice::error(&error));
                }
            }
            Some(NextStep::Unsaved(_)) => {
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

    fn is_zmodem_wanted(&self) -> bool {
        self.zmodem_wanted_at.is_some_and(|at| at.elapsed() < ZMODEM_CALL_LASTS)
    }

    fn answer_call(&mut self, id: StationId, call: Call) {
        match call {
            Call::Receive => {
                self.zmodem_wanted_at = Some(Instant::now());
                self.notices.show(Notice::info(format!(
                    "The other end waits for files by ZMODEM. {PREFIX} s sends them. Ctrl+X five \
                     times cancels."
                )));
            }
            // A sender repeats its call, so it is heard again after another question.
            Call::Send if self.question.is_some() => {}
            Call::Send => self.question = Some(questions::receive_zmodem(id, &self.folder).into()),
        }
    }

    /// Starts the chat, or does so once the connect screen has given a port.
    pub fn start_chat(&mut self) -> Result<()> {
        if self.session.stations.is_empty() {
            self.is_chat_due = true;
            let requests = self.open_connect();
            return self.carry_out(requests);
        }
        self.session.start_chat()?;
        self.carry_out(vec![Request::CloseDialog, Request::Show(View::Chat), Request::ClearNotice])
    }

    /// Keeps a question up for as long as stations wait for the user to agree.
    fn follow_warning(&mut self) {
        let warning = self.session.stations.warning();
        let asked = self.question.as_ref().map(QuestionBox::refusal);
        match (asked, &warning) {
            (Some([Request::Agree(old, _)]), Some((new, _))) if old == new => return,
            (Some([Request::Agree(..)]), _) => {}
            (None, _) if self.dialog.is_none() => {}
            _ => return,
        }
        self.question = warning.map(|(ids, text)| questions::replace_program(ids, text).into());
    }

    /// Has the machine's screen polled while it is in view, and at no other time.
    fn follow_mirror(&mut self) {
        let mut wanted = None;
        if self.home_view == View::Mirror {
            match self.session.profile().require(Capability::Watch) {
                Ok(target) => wanted = Some(target).filter(|_| self.view == View::Mirror),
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

    fn mirror_state(&self) -> Option<&MirrorState> {
        self.session.stations.heard().map(|station| &station.mirror)
    }

    /// Whether the user has turned to something else, which the end of a receive must leave alone.
    fn is_occupied(&self) -> bool {
        self.has_edited
            || self.dialog.is_some()
            || self.question.is_some()
            || self.commands.is_some()
            || matches!(self.view, View::Monitor | View::Mirror)
    }

    fn respond(&mut self, requests: Requests) {
        if let Err(error) = requests.and_then(|requests| self.carry_out(requests)) {
            self.notices.show(Notice::error(&voice(self.session.profile()).explain(&error)));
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
        self.styles = Styles::new(&theme, Depth::of_host());
    }

    /// When [`tick`](Self::tick) has something to do. An idle screen has no deadline.
    pub fn deadline(&self) -> Option<Instant> {
        let dialog = match &self.dialog {
            Some(Dialog::Connect(connect)) => Some(connect.deadline()),
            _ => None,
        };
        let monitor = (self.view == View::Monitor).then(|| self.monitor.deadline());
        let mirror = self.mirror_state().and_then(|state| self.mirror.deadline(state));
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

    /// Keeps the editor's work, ends the session, and gives `tell` what became of unfinished work.
    pub fn shut_down(
        &mut self,
        next_event: impl FnMut() -> Option<(StationId, Event)>,
        tell: impl Fn(&str),
    ) -> Result<()> {
        let kept = self.editor.keep_work(self.session.home());
        // Only when all is on disk, since writing to a terminal can wait for ever.
        self.session.close(next_event).iter().for_each(|result| tell(result));
        kept?.inspect(|place| tell(place));
        Ok(())
    }
}

/// From an input to the feature that has the keys.
impl App {
    /// The commands in force that have something to do now, without the keys that the profile maps.
    fn commands_in_reach(&self) -> Vec<Binding> {
        let mut bindings = keys::in_force(&self.scopes());
        bindings.retain(|binding| needs::is_met(binding.need, &self.session));
        for binding in &mut bindings {
            binding.chord.take_if(|&mut chord| self.is_mapped(chord.into()));
        }
        bindings
    }

    /// Whether the windows are in front, so that what is typed goes to the machine.
    fn is_chatting(&self) -> bool {
        self.dialog.is_none()
            && self.question.is_none()
            && self.commands.is_none()
            && self.view == View::Chat
    }

    fn is_editing(&self) -> bool {
        self.dialog.is_none() && self.question.is_none() && self.view == View::Editor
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
    fn is_mapped(&self, key: KeyEvent) -> bool {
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
    fn scopes(&self) -> Vec<Scope> {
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
        scopes.extend(self.session.stations.is_serving().then_some(Scope::Server));
        scopes.push(Scope::Everywhere);
        scopes
    }

    fn handle_key(&mut self, key: KeyEvent) -> Requests {
        self.notices.clear_if_read();
        let after_prefix = std::mem::take(&mut self.after_prefix);
        if after_prefix {
            self.commands = None;
        } else if self.commands.is_some() && self.question.is_none() && Chord::from(key) != PREFIX {
            let action = keys::action(&[Scope::Commands], key, false);
            return self.route(action.map_or(Input::Key(key), Input::Action));
        }
        let mut scopes = self.scopes();
        if self.question.is_some() {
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
            Some(action) if self.question.is_some() => return self.route(Input::Action(action)),
            Some(action) => return self.handle_action(action),
            None if after_prefix => {}
            None if Chord::from(key) == PREFIX => self.after_prefix = true,
            None => return self.route(Input::Key(key)),
        }
        Ok(Vec::new())
    }

    fn handle_mouse(&mut self, mouse: MouseEvent) -> Requests {
        match mouse.kind {
            _ if self.is_chatting() => Ok(self.chat.handle_mouse(mouse, &self.session)),
            MouseEventKind::ScrollUp => self.route(Input::Action(Action::Up)),
            MouseEventKind::ScrollDown => self.route(Input::Action(Action::Down)),
            _ => Ok(Vec::new()),
        }
    }

    /// Carries out an action that means the same everywhere, and routes the others.
    fn handle_action(&mut self, action: Action) -> Requests {
        let stations = &mut self.session.stations;
        let request = match action {
            Action::Quit => Request::Quit,
            Action::Commands => {
                self.commands = Some(CommandList::new(self.commands_in_reach()));
                return Ok(Vec::new());
            }
            Action::Help | Action::MachineHelp => {
                let shown =
                    if let Some(Dialog::Help(page)) = &self.dialog { Some(page) } else { None };
                let page = help::page(action, shown, self.session.profile());
                return self.open_dialog(Dialog::Help(page));
            }
            Action::EditProfile => {
                return self.open_dialog(Dialog::Profile(ProfileEditor::default()));
            }
            Action::Connect => return Ok(self.open_connect()),
            Action::Editor => return Ok(self.toggle_view(View::Editor)),
            Action::Monitor => return Ok(self.toggle_view(View::Monitor)),
            Action::Mirror => {
                self.session.profile().require(Capability::Watch)?;
                return Ok(self.toggle_view(View::Mirror));
            }
            Action::StartChat => Request::StartChat,
            Action::Detach => {
                self.session.detach()?;
                Request::ClearNotice
            }
            Action::StopProgram => {
                self.session.stop_program()?;
                Request::ClearNotice
            }
            Action::StopServer => {
                stations.stop_serving();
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
    fn route(&mut self, input: Input<'_>) -> Requests {
        match self.question.take().map(|question| question.handle_input(input)) {
            None => {}
            Some(Reply::Pending(question)) => {
                self.question = Some(question);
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
            (None, View::Mirror) if matches!(input, Input::Action(Action::SendAndRun)) => {
                self.editor.handle_input(input, &editor_context(session))
            }
            (None, View::Mirror) => {
                let target = session.profile().require(Capability::Watch)?;
                let screen = target.text_screen()?;
                let Some(station) = session.stations.heard() else { return Ok(Vec::new()) };
                Ok(self.mirror.handle_input(input, &station.mirror, |case| screen.charset(case)))
            }
        }
    }
}

/// From a request to whoever can meet it.
impl App {
    fn carry_out(&mut self, requests: Vec<Request>) -> Result<()> {
        for request in requests {
            let next = self.carry_out_one(request)?;
            self.carry_out(next)?;
        }
        Ok(())
    }

    /// Gives the requests that follow from `request`.
    fn carry_out_one(&mut self, request: Request) -> Requests {
        let Self { session, notices, editor, .. } = self;
        let is_send =
            matches!(request, Request::Send(_) | Request::SendPart(_) | Request::SendFiles(..));
        match request {
            Request::Notify(notice) => notices.show(notice),
            Request::AddNotice(notice) => notices.add(notice),
            Request::ClearNotice => notices.clear(),
            Request::Show(view) => {
                self.has_edited |= view == View::Editor;
                self.view = view;
                if matches!(view, View::Chat | View::Mirror) {
                    self.home_view = view;
                }
            }
            Request::GoBack => self.view = self.home_view,
            Request::CloseDialog => self.dialog = None,
            Request::CloseCommands => self.commands = None,
            Request::Run(action) => {
                let of_panel = self.panel.handle_action(Some(action), session.profile());
                return of_panel.map_or_else(|| self.handle_action(action), Ok);
            }
            Request::Ask(question) => self.question = Some(question.into()),
            Request::Quit => {
                match questions::quit(session, editor.save_draft(session.home()).err()) {
                    Some(question) => self.question = Some(question.into()),
                    None => self.has_quit = true,
                }
            }
            Request::QuitAnyway => self.has_quit = true,
            Request::PickFile(purpose) => self.pick_file(purpose)?,
            Request::PickName(suggestion) => {
                self.dialog = Some(Dialog::Picker(Picker::suggesting(&suggestion).into()));
            }
            Request::RememberFolder(folder) => self.folder = folder,
            Request::Transmit(bursts) => session.stations.transmit(&bursts, notices),
            Request::TellMirror(command) => session.stations.tell_mirror(command, notices),
            Request::Send(sending) => session.send_instead(sending, notices)?,
            Request::SendPart(sending) => session.send(sending, notices)?,
            Request::SendFiles(files, options) => {
                session.send_files(&files, options, notices)?;
                self.zmodem_wanted_at = None;
            }
            Request::Receive(path, existing, method) => {
                session.receive(&path, existing, method)?;
                self.has_edited = false;
            }
            Request::Decline(id) => session.stations.decline(id),
            Request::Serve(folder) => session.serve(&folder)?,
            Request::ShowServer if self.view == View::Editor => {
                self.home_view = View::Chat;
                let key = keys::key_name(Action::Editor);
                let text = format!("The server runs. {key} shows what to type on the machine.");
                notices.show(Notice::info(text));
            }
            Request::ShowServer => return Ok(vec![Request::Show(View::Chat)]),
            Request::StartChat => self.start_chat()?,
            Request::Agree(ids, agrees) => session.stations.agree(&ids, agrees),
            Request::Proceed => session.stations.proceed(),
            Request::Cancel => session.stations.cancel(),
            Request::Rescue(path, existing) => notices.show(session.rescue(&path, existing)?),
            Request::DropUnsaved => session.drop_unsaved(),
            Request::Open(file) => return editor.open(&file, &editor_context(session)),
            Request::OpenSample { name, text } => {
                return editor.open_sample(&name, text, &editor_context(session));
            }
            Request::SaveAs(path, existing) => {
                return editor.save_as(&path, existing, &editor_context(session));
            }
            Request::Reopen(path) => return editor.reopen(&path, &editor_context(session)),
            Request::EditAnyway(action) => {
                let context = editor_context(session);
                return editor.handle_without_asking(Input::Action(action), &context);
            }
            Request::SaveProfile(name, existing) => {
                notices.show(session.save_profile(&name, existing)?);
                session.remember_choice(notices);
            }
            Request::DeleteProfile => {
                session.home().profiles().delete_own(session.profile())?;
                let name = session.profile().origin();
                let text = format!("Deleted {name}. Its settings stay until you leave.");
                notices.show(Notice::info(text));
            }
            Request::Connect(profile, address) => {
                if let Some(address) = address {
                    session.open(&[address], &profile, notices)?;
                }
                self.set_profile(*profile);
                self.session.remember_choice(&mut self.notices);
                if std::mem::take(&mut self.is_chat_due) {
                    self.dialog = None;
                    self.start_chat()?;
                }
            }
            Request::SetProfile(profile) => self.set_profile(*profile),
            Request::SetRenamedProfile(profile) => {
                session.set_renamed_profile(*profile);
                session.remember_choice(notices);
            }
            Request::SetTheme(name) => self.set_theme(&name),
            Request::ListenTo(index) => {
                session.stations.listen_to(index);
                self.monitor.scroll_to_end();
            }
            Request::Choose(index, is_chosen) => session.stations.choose(index, is_chosen),
            Request::Hold(id, back) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).hold(back);
                }
            }
            Request::Mark(id, position) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).set_mark(position);
                }
            }
            Request::SaveWindow(id, path, existing) => {
                notices.show(session.save_window(id, &path, existing)?);
            }
            Request::ClearWindow(id) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).reset();
                }
            }
        }
        self.editor.is_edited_since_send &= !is_send;
        Ok(Vec::new())
    }

    fn pick_file(&mut self, purpose: Purpose) -> Result<()> {
        match purpose {
            Purpose::Send | Purpose::Serve => self.session.stations.check_chosen()?,
            Purpose::Receive => self.session.stations.check_heard()?,
            Purpose::Open | Purpose::Save | Purpose::Rescue | Purpose::Window(_) => {}
        }
        let (mut options, dialect) = (self.session.send_options(), self.session.profile().basic);
        if purpose == Purpose::Send && self.is_zmodem_wanted() {
            options.method = Method::Zmodem;
        }
        let picker =
            Picker::new(purpose, self.folder.clone(), options, dialect, self.editor.is_empty());
        if let Some(damage) = picker.damage() {
            self.notices.add(damage);
        }
        self.dialog = Some(Dialog::Picker(picker.into()));
        Ok(())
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
