//! What a feature can ask of the rest of the program.

use std::path::PathBuf;

use anyhow::Result;

use super::base::{Action, Notice};
use super::location::Location;
use super::session::{StationId, WindowId};
use crate::agent::MirrorCommand;
use crate::job::{SendOptions, Sending};
use crate::port::Address;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::screen::Position;
use crate::store::files::Existing;
use crate::wire::Burst;

/// A feature's answer to an input. The requests are carried out in order until one fails, so a
/// dialog that ends its list with [`Request::CloseDialog`] stays open after an error.
pub type Requests = Result<Vec<Request>>;

pub enum Request {
    /// Shows this notice in place of the last.
    Notify(Notice),
    /// Shows this notice under one that is still being read.
    AddNotice(Notice),
    ClearNotice,
    Show(View),
    /// Shows the windows or the machine's screen, whichever was shown last.
    GoBack,
    CloseDialog,
    CloseCommands,
    /// Does what the key of this action does.
    Run(Action),
    /// Puts a question over whatever is on the screen, and carries out the answer's requests.
    Ask(Question),
    /// Quits, but asks first if that would cut a transfer short or lose work.
    Quit,
    QuitAnyway,
    PickFile(Purpose),
    /// Asks for a name to save under, and offers this one.
    PickName(PathBuf),
    /// Makes the picker open in this folder or container the next time.
    RememberFolder(PathBuf),

    /// Sends keys or text to the chosen stations.
    Transmit(Vec<Burst>),
    /// For the mirror of the station that is heard.
    TellMirror(MirrorCommand),
    /// Sends the editor's text, in place of a send that still waits for the machine.
    Send(Sending),
    /// Sends some of the editor's lines.
    SendPart(Sending),
    /// One file, or several as a batch.
    SendFiles(Vec<Location>, SendOptions),
    /// Into a file, or a batch into a folder.
    Receive(PathBuf, Existing, Method),
    /// Cancels the ZMODEM send that this station's machine has started.
    Decline(StationId),
    Serve(PathBuf),
    /// Leads to the windows, which show what to type for the server. The editor only tells the way.
    ShowServer,
    /// Brings the chat program into the chosen stations' machines.
    StartChat,
    /// Whether the user agrees to what the transfers of these stations warn of.
    Agree(Vec<StationId>, bool),
    /// Lets a transfer that waits for Enter begin.
    Proceed,
    Cancel,
    /// Writes a received file that could not go where it was meant to.
    Rescue(PathBuf, Existing),
    /// Gives that file up.
    DropUnsaved,

    Open(Location),
    OpenSample {
        name: String,
        text: &'static str,
    },
    SaveAs(PathBuf, Existing),
    /// Opens the editor's file as it is on disk, and keeps the editor's text as a draft.
    Reopen(PathBuf),
    /// Carries out an action of the editor that it has asked about.
    EditAnyway(Action),

    /// Puts the profile in force, on another port if there is an address.
    Connect(Box<Profile>, Option<Address>),
    SetProfile(Box<Profile>),
    /// Saves the profile in force under this name.
    SaveProfile(String, Existing),
    /// Deletes the file of the profile in force.
    DeleteProfile,
    /// The profile in force, which has been given another name.
    SetRenamedProfile(Box<Profile>),
    SetTheme(String),

    ListenTo(usize),
    /// Whether the station with this index is sent to.
    Choose(usize, bool),
    /// Keeps a window's view this many rows back, or lets it follow new text.
    Hold(WindowId, Option<usize>),
    /// Has a window keep track of the match that a search is at.
    Mark(WindowId, Option<Position>),
    SaveWindow(WindowId, PathBuf, Existing),
    ClearWindow(WindowId),
}

/// Something that only the user can decide. Going back is always offered as the last answer.
pub struct Question {
    pub text: String,
    pub answers: Vec<Answer>,
    /// What going back does.
    pub refusal: Vec<Request>,
    /// The action whose key, pressed once more, gives the first answer.
    pub repeat: Option<Action>,
}

pub struct Answer {
    pub label: &'static str,
    pub requests: Vec<Request>,
}

impl Question {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), answers: Vec::new(), refusal: Vec::new(), repeat: None }
    }

    /// Adds an answer. The cursor begins on the first.
    pub fn answer(mut self, label: &'static str, requests: Vec<Request>) -> Self {
        self.answers.push(Answer { label, requests });
        self
    }

    pub fn or_else(self, refusal: Vec<Request>) -> Self {
        Self { refusal, ..self }
    }

    pub fn confirmed_by(self, action: Action) -> Self {
        Self { repeat: Some(action), ..self }
    }
}

/// What fills the screen while there is no dialog. The others go on behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Chat,
    Editor,
    Monitor,
    Mirror,
}

/// What a file is being picked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Send,
    Receive,
    Serve,
    Open,
    Save,
    /// For a received file that could not be written.
    Rescue,
    /// For the text of this window.
    Window(WindowId),
}
