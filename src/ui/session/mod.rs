//! The profile in force, the stations, and the transfers that run on them. Features read it, and
//! change it only through requests.

mod chat_signs;
pub mod history;
mod mirror;
mod station;
mod stations;
mod task;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, bail};

pub use mirror::MirrorState;
pub use station::{Station, StationId, WindowId};
pub use stations::{EventSink, Stations};
use task::Task;
pub use task::{Kind as TaskKind, NextStep};

use super::base::{Notice, Notices};
use super::location::Location;
use crate::agent;
use crate::charset::Charset;
use crate::charset::text_file::Encoding;
use crate::job::{
    self, Chatting, Detaching, Detecting, Event, Receiving, SendOptions, Sending, Setup, Stopping,
    Unsaved,
};
use crate::port::Address;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::store::files::{self, Existing, name_of};
use crate::store::{Home, LastChoice};

pub struct Session {
    home: Home,
    setup: Setup,
    /// The profile's full character set.
    charset: Charset,
    pub stations: Stations,
    /// A file, and the encoding that the command line gave for it.
    pub stated_encoding: Option<(PathBuf, Encoding)>,
    /// The received files that could not be written, from the oldest.
    unsaved: VecDeque<Rc<Unsaved>>,
}

impl Session {
    /// No port is open yet.
    pub fn new(home: Home, setup: Setup, deliver: EventSink) -> Self {
        let charset = setup.profile.full_charset();
        Self {
            home,
            setup,
            charset,
            stations: Stations::new(deliver),
            stated_encoding: None,
            unsaved: VecDeque::new(),
        }
    }

    pub fn home(&self) -> &Home {
        &self.home
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn profile(&self) -> &Profile {
        &self.setup.profile
    }

    /// The profile by which keys are sent: the user's, or else a running chat program's.
    pub fn typing_profile(&self) -> &Profile {
        self.stations.chat().map_or(self.profile(), Chatting::profile)
    }

    /// The full character set of the [`typing_profile`](Self::typing_profile).
    pub fn charset(&self) -> &Charset {
        self.stations.chat().map_or(&self.charset, Chatting::charset)
    }

    /// Opens `ports` with the settings of `profile`, in place of those that are open. If none of
    /// them opens, nothing changes.
    pub fn open(
        &mut self,
        ports: &[Address],
        profile: &Profile,
        notices: &mut Notices,
    ) -> Result<()> {
        let setup = Setup { ports: ports.to_vec(), profile: profile.clone(), ..self.setup.clone() };
        self.stations.open(&setup, notices)?;
        self.setup.ports = setup.ports;
        Ok(())
    }

    /// Puts in force a profile that the user chose or changed, on the open ports too.
    pub fn set_profile(&mut self, profile: Profile) {
        self.charset = profile.full_charset();
        self.stations.set_profile(&profile);
        self.setup.profile = profile;
        self.setup.is_chosen = true;
    }

    pub fn set_renamed_profile(&mut self, profile: Profile) {
        self.setup.profile = profile;
    }

    pub fn save_profile(&mut self, name: &str, existing: Existing) -> Result<Notice> {
        let path = self.home.profiles().save(name, &self.setup.profile, existing)?;
        self.setup.profile.mark_saved(name, &path)?;
        Ok(Notice::info(format!("Saved {}", path.display())))
    }

    /// Makes the connect screen start from what is in force now.
    pub fn remember_choice(&self, notices: &mut Notices) {
        let Some(port) = self.setup.ports.first() else { return };
        let Profile { name, line, .. } = self.profile();
        let choice = LastChoice::new(name.clone(), port.to_string(), line.baud.to_string());
        if let Err(error) = self.home.remember(&choice) {
            notices.add(Notice::warning(format!("This choice will not be remembered: {error:#}")));
        }
    }

    /// How a file goes unless the user chooses otherwise.
    pub fn send_options(&self) -> SendOptions {
        // No machine answers on a loopback, and text shows the listing coming back.
        let is_loopback = self.setup.ports == [Address::Loopback];
        let method = if is_loopback { Method::Text } else { self.profile().method };
        SendOptions { method, ..SendOptions::default() }
    }

    pub fn send_files(
        &mut self,
        chosen: &[Location],
        options: SendOptions,
        notices: &mut Notices,
    ) -> Result<()> {
        let open = |file: &Location| {
            let bytes = files::read_regular(&file.path)?;
            let opened = options.open(&name_of(&file.path), bytes, file.entry.as_deref())?;
            Ok((opened, files::modified(&file.path)))
        };
        self.send(Sending::of_files(chosen.iter().map(open), self.profile(), options)?, notices)
    }

    pub fn send(&mut self, sending: Sending, notices: &mut Notices) -> Result<()> {
        let sending = sending.into();
        self.stations.start_on_chosen(|station| station.start(Task::send(&sending)))?;
        match sending.remarks.first() {
            Some(remark) => notices.show(Notice::warning(remark.to_string())),
            None => notices.clear(),
        }
        Ok(())
    }

    /// Like [`send`](Self::send), and a send that still waits for its machine gives way.
    pub fn send_instead(&mut self, sending: Sending, notices: &mut Notices) -> Result<()> {
        let withdrawn = self.stations.withdraw_waiting_sends();
        let name = sending.title();
        self.send(sending, notices)?;
        match withdrawn {
            Some(old) if old == name => {
                notices.add(Notice::info(format!("{name} goes as it is now.")))
            }
            Some(old) => notices.add(Notice::warning(format!("{name} goes in place of {old}."))),
            None => {}
        }
        Ok(())
    }

    pub fn receive(&mut self, path: &Path, existing: Existing, method: Method) -> Result<()> {
        let receiving = Receiving::prepare(path, existing, method, self.profile())?;
        self.stations.start_on_heard(Task::receive(receiving))
    }

    pub fn serve(&mut self, folder: &Path) -> Result<()> {
        let server = job::server(folder, self.profile())?;
        self.stations
            .start_on_chosen(|station| station.start_server(name_of(folder), server.clone()))
    }

    pub fn start_chat(&mut self) -> Result<()> {
        let chatting = Chatting::prepare(self.profile())?.into();
        self.stations.check_no_server()?;
        self.stations.start_on_chosen(|station| station.start(Task::chat(&chatting)))
    }

    pub fn detach(&mut self) -> Result<()> {
        let detaching = Detaching::prepare(self.profile())?.into();
        self.stations.start_on_chosen(|station| station.start(Task::command("Detach", &detaching)))
    }

    pub fn stop_program(&mut self) -> Result<()> {
        let stopping = Stopping::prepare(self.profile())?.into();
        self.stations.start_on_chosen(|station| station.start(Task::command("Stop", &stopping)))
    }

    pub fn detect(&mut self) -> Result<()> {
        self.stations.check_no_server()?;
        self.stations.start_on_heard(Task::detect(Detecting::prepare(self.profile())))
    }

    /// Takes in what a link reports, and gives what a transfer that has ended leaves to be done.
    pub fn handle_event(
        &mut self,
        id: StationId,
        event: Event,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let next_step = self.stations.handle_event(id, event, notices);
        if let Some(NextStep::Unsaved(file)) = &next_step {
            self.unsaved.push_back(file.clone());
        }
        next_step
    }

    pub fn has_unsaved(&self) -> bool {
        !self.unsaved.is_empty()
    }

    /// Writes the oldest received file that could not go where it was meant to.
    pub fn rescue(&mut self, path: &Path, existing: Existing) -> Result<Notice> {
        let Some(file) = self.unsaved.front() else { bail!("There is nothing left to save.") };
        files::write(path, &file.bytes, existing)?;
        self.unsaved.pop_front();
        let next = self.unsaved.front().map(|next| format!("\nF3 saves {}.", name_of(&next.path)));
        Ok(Notice::info(format!("Saved {}{}", path.display(), next.unwrap_or_default())))
    }

    /// Writes all the text of one of the heard station's windows, with wrapped rows joined.
    pub fn save_window(&self, id: WindowId, path: &Path, existing: Existing) -> Result<Notice> {
        let Some(station) = self.stations.heard() else { bail!("There is no window to save.") };
        let lines = station.window(id).lines();
        files::write(path, (lines.join("\n") + "\n").as_bytes(), existing)?;
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        Ok(Notice::info(format!("Saved {} {noun} in {}", lines.len(), path.display())))
    }

    pub fn drop_unsaved(&mut self) {
        self.unsaved.pop_front();
    }

    /// Ends every transfer and server, keeps what has arrived, and says what became of each file.
    /// `next_event` gives `None` once it has waited long enough for the links.
    pub fn close(
        &mut self,
        mut next_event: impl FnMut() -> Option<(StationId, Event)>,
    ) -> Vec<String> {
        self.stations.stop_all();
        let mut results = Vec::new();
        let is_working = |station: &Station| station.task.is_some() || station.servers_stopping > 0;
        while self.stations.all().iter().any(is_working)
            && let Some((id, event)) = next_event()
        {
            let is_end = matches!(event, Event::Session(agent::Event::Finished));
            let mut notices = Notices::default();
            if let Some(NextStep::Logged(entry)) = self.handle_event(id, event, &mut notices) {
                results.push(entry.text);
            }
            results.extend(notices.current().filter(|_| is_end).map(|notice| notice.text.clone()));
        }
        results.extend(self.unsaved.drain(..).map(|file| keep(&file)));
        results
    }
}

/// Tries the file's own place again and then any other, and says what became of it.
fn keep(Unsaved { path, bytes, existing, .. }: &Unsaved) -> String {
    let name = path.display();
    let Err(error) = files::write(path, bytes, *existing) else {
        return format!("Saved {name}, which could not be written when it was received");
    };
    match files::rescue(path, bytes) {
        Some(path) => format!("What was received as {name} is in {}", path.display()),
        None => format!("What was received as {name} is lost: {error:#}"),
    }
}
