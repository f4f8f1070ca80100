//! The table of commands. It gives the keys, the help page, the list of commands, the menu after
//! the prefix, and the row of hints.

pub mod keypad;
mod plain;
#[cfg(test)]
mod tests;

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

pub use plain::{control_code, editing_key};

use super::{Action, Signal};
use crate::agent::Capability;

/// After this key, a letter runs a command.
pub const PREFIX: Chord = ctrl('t');

/// Where a binding applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Everywhere,
    Chat,
    /// While a window is being searched.
    Search,
    Editor,
    Monitor,
    Mirror,
    /// While the detection's result is on offer.
    Finding,
    /// While a transfer or a long paste is under way.
    Transfer,
    /// While the server runs.
    Server,
    Connect,
    Picker,
    /// In the picker, for a transfer.
    Method,
    /// In the picker, for a file to send.
    Sending,
    Commands,
    Profile,
    Stations,
    /// Pages of text, such as the help.
    Page,
    Question,
}

impl Scope {
    /// The scopes that the help lists, under these headings. The others show their keys as hints.
    pub const DOCUMENTED: [(Self, &str); 10] = [
        (Self::Everywhere, "Everywhere"),
        (Self::Chat, "In the windows"),
        (Self::Search, "In a search of a window"),
        (Self::Editor, "In the editor"),
        (Self::Monitor, "In the monitor"),
        (Self::Mirror, "On the machine's screen"),
        (Self::Transfer, "During a transfer"),
        (Self::Server, "While the server runs"),
        (Self::Profile, "In the profile editor"),
        (Self::Stations, "In the list of stations"),
    ];

    pub fn bindings(self) -> &'static [Binding] {
        match self {
            Self::Everywhere => EVERYWHERE,
            Self::Chat => CHAT,
            Self::Search => SEARCH,
            Self::Editor => EDITOR,
            Self::Monitor => MONITOR,
            Self::Mirror => MIRROR,
            Self::Finding => FINDING,
            Self::Transfer => TRANSFER,
            Self::Server => SERVER,
            Self::Connect => CONNECT,
            Self::Picker => PICKER,
            Self::Method => METHOD,
            Self::Sending => SENDING,
            Self::Commands => COMMANDS,
            Self::Profile => PROFILE,
            Self::Stations => STATIONS,
            Self::Page => PAGE,
            Self::Question => QUESTION,
        }
    }
}

/// What a command is of no use without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Port,
    /// More than one.
    Stations,
    /// One that Enter lets begin.
    WaitingTransfer,
    /// A port, and a machine that has this.
    Can(Capability),
}

use Action as A;
use Capability as C;
use KeyCode::{Down, Enter, Esc, F, Left, PageDown, PageUp, Right, Tab, Up};
use Need::{self as N, Can};

#[rustfmt::skip]
const EVERYWHERE: &[Binding] = &[
    letter(' ', A::Commands).help("Find a command by a word"),
    key(F(1), A::Help).letter('h').hint("Help").help("Show the keys"),
    letter('i', A::MachineHelp).help("Show the cable and what to type"),
    key(F(2), A::SendFile).letter('s').hint("Send").needs(N::Port).help("Send a file"),
    key(F(3), A::ReceiveFile).letter('r').hint("Receive").needs(N::Port).help("Receive a file"),
    key(F(4), A::Editor).letter('e').hint("Editor").help("Open or leave the listing editor"),
    key(F(12), A::Mirror).letter('k').hint("Screen").needs(Can(C::Watch)).help("Show the machine's screen live"),
    key(F(5), A::EditProfile).letter('p').hint("Profile").help("Edit the profile and its registers"),
    key(F(6), A::Monitor).letter('m').hint("Monitor").needs(N::Port).help("Open or leave the line monitor"),
    key(F(9), A::Connect).letter('o').help("Choose a profile, port and rate"),
    letter('2', A::StartChat).needs(Can(C::Chat)).help("Start the chat on the machine"),
    letter('v', A::Serve).needs(Can(C::Serve)).help("Serve a folder of programs"),
    letter('n', A::Stations).needs(N::Stations).help("Choose among the stations"),
    letter('j', A::NextStation).needs(N::Stations).help("Listen to the next station"),
    letter('d', A::Detect).needs(N::Port).help("Detect the rate and format"),
    letter('0', A::StopProgram).needs(Can(C::Stop)).help("Stop the machine's program"),
    letter('u', A::Detach).needs(Can(C::Stay)).help("Take the agent out of the machine"),
    letter('t', A::Signal(Signal::ToggleDtr)).needs(N::Port).help("Turn DTR off or on"),
    letter('g', A::Signal(Signal::ToggleRts)).needs(N::Port).help("Turn RTS off or on"),
    letter('b', A::Signal(Signal::Break)).needs(N::Port).help("Send a break"),
    key(F(10), A::Quit).letter('q').hint("Quit").help("Quit"),
];

#[rustfmt::skip]
const CHAT: &[Binding] = &[
    key(F(7), A::LineMode).letter('l').help("Compose whole lines, with history"),
    key(F(8), A::OneWindow).letter('1').help("One window or two"),
    letter('f', A::BareView).help("Hide the bars, or bring them back"),
    letter('a', A::LocalEcho).help("Local echo on or off"),
    letter('w', A::SwitchWindow).help("Choose the other window"),
    letter('z', A::Widen).help("Widen the chosen window, and back"),
    letter('c', A::ClearWindow).help("Clear the chosen window"),
    letter('/', A::Find).help("Search the chosen window"),
    letter('y', A::Save).help("Save the chosen window's text"),
    key(PageUp, A::PageUp).letter(',').help("Scroll the chosen window back"),
    key(PageDown, A::PageDown).letter('.').help("Scroll the chosen window forward"),
];

#[rustfmt::skip]
const SEARCH: &[Binding] = &[
    key(Esc, A::Close).hint("Back").help("Leave the search"),
    key(Up, A::Up).hint("Older").help("Go to the older match, as Enter does"),
    key(Down, A::Down).hint("Newer").help("Go to the newer match"),
    key(Enter, A::Up), key(PageUp, A::PageUp), key(PageDown, A::PageDown),
];

#[rustfmt::skip]
const EDITOR: &[Binding] = &[
    key(F(2), A::SendListing).letter('s').hint("Send").needs(N::Port).help("Send the selection, or else all"),
    key(F(12), A::Mirror).letter('k').hint("Screen").needs(Can(C::Watch)).help("Show the machine's screen live"),
    key(Esc, A::Close).hint("Back").help("Go back"),
    control('o', A::Open).hint("Open").help("Open a file or a sample"),
    control('s', A::Save).hint("Save").help("Save"),
    control('r', A::Renumber).hint("Renumber").help("Renumber, with the jumps"),
    control('g', A::SendAndRun).needs(N::Port).help("Send all of it, and run it"),
    control('l', A::SendLine).needs(N::Port).help("Send the cursor's line"),
    control('w', A::SaveAs).help("Save under another name"),
    control('n', A::New).help("Begin a new listing"),
    control('b', A::RestoreDraft).help("Bring back other unsaved work"),
    control('f', A::Find).help("Find"),
    key(Tab, A::Complete).help("Complete a keyword or a {escape}"),
    key(F(7), A::FollowJump).letter('f').help("Follow a GOTO, GOSUB or THEN"),
    key(F(8), A::BackToJump).letter(',').help("Go back to where it jumped from"),
    control('e', A::NextProblem).help("Go to the next error or warning"),
    control('u', A::AutoNumber).help("Automatic line numbers on or off"),
    control('z', A::Undo).help("Undo"),
    control('y', A::Redo).help("Redo"),
    control('a', A::SelectAll).help("Select all; Shift+arrows select part"),
    control('c', A::Copy).help("Copy"),
    control('x', A::Cut).help("Cut"),
    control('v', A::Paste).help("Paste what was copied here"),
];

#[rustfmt::skip]
const MONITOR: &[Binding] = &[
    key(Enter, A::Accept).hint("Send").help("Send the bytes typed in hex"),
    key(Esc, A::Close).hint("Back").help("Go back"),
    key(PageUp, A::PageUp).hint("Earlier").help("Show earlier bytes"),
    key(PageDown, A::PageDown), key(Up, A::Up), key(Down, A::Down),
];

#[rustfmt::skip]
const MIRROR: &[Binding] = &[
    key(Esc, A::RunStop).hint("RUN/STOP").needs(Can(C::Watch)).help("Press RUN/STOP, and drop waiting keys"),
    key(F(12), A::Mirror).letter('k').hint("Back").needs(Can(C::Watch)).help("Go back to the windows"),
    control('c', A::RunStop).needs(Can(C::Watch)).help("Press RUN/STOP"),
    control('g', A::SendAndRun).needs(Can(C::Watch)).help("Send the editor's listing, and run it"),
    letter('[', A::TypeEscape).needs(Can(C::Watch)).help("Press a Plus/4's ESC"),
    key(PageUp, A::PageUp).needs(Can(C::Watch)).help("Show the top, if not all rows fit"),
    key(PageDown, A::PageDown).needs(Can(C::Watch)).help("Show the bottom"),
];

#[rustfmt::skip]
const FINDING: &[Binding] = &[
    key(Enter, A::ApplyFinding).hint("Apply"),
    key(Esc, A::DismissFinding).hint("Leave as it is"),
];

#[rustfmt::skip]
const TRANSFER: &[Binding] = &[
    key(Enter, A::Proceed).needs(N::WaitingTransfer).help("Begin, once the line is typed"),
    key(Esc, A::Cancel).letter('x').hint("Cancel").help("Cancel it, or a long paste"),
];

#[rustfmt::skip]
const SERVER: &[Binding] = &[
    key(Esc, A::StopServer).letter('v').hint("Stop server").needs(Can(C::Serve)).help("Stop the server"),
];

#[rustfmt::skip]
const CONNECT: &[Binding] = &[
    key(Enter, A::Accept).hint("Connect"),
    key(Tab, A::Right).hint("Next list"),
    key(Esc, A::Close).hint("Back"),
    key(KeyCode::BackTab, A::Left), key(Left, A::Left), key(Right, A::Right),
    key(Up, A::Up), key(Down, A::Down),
];

#[rustfmt::skip]
const PICKER: &[Binding] = &[
    key(Enter, A::Accept).hint("Choose"),
    key(Esc, A::Close).hint("Back"),
    key(Up, A::Up), key(Down, A::Down), key(PageUp, A::PageUp), key(PageDown, A::PageDown),
];

#[rustfmt::skip]
const METHOD: &[Binding] = &[
    key(Tab, A::Next).hint("Method").help("Take the next method"),
];

#[rustfmt::skip]
const SENDING: &[Binding] = &[
    control('r', A::Run).hint("Run").help("Run after loading: on or off"),
    control('v', A::Verify).hint("Verify").help("Verify after loading: on or off"),
    control('x', A::Toggle).hint("Mark").help("Mark or unmark a file for a batch"),
];

#[rustfmt::skip]
const COMMANDS: &[Binding] = &[
    key(Enter, A::Accept).hint("Run"),
    key(Esc, A::Close).hint("Back"),
    key(Up, A::Up), key(Down, A::Down), key(Tab, A::Down),
    key(PageUp, A::PageUp), key(PageDown, A::PageDown),
];

#[rustfmt::skip]
const PROFILE: &[Binding] = &[
    key(Right, A::Right).hint("Change").help("Take the next value, or type one"),
    key(Esc, A::Close).hint("Back"),
    control('s', A::Save).hint("Save").help("Save the profile"),
    control('d', A::Duplicate).hint("Save as").help("Save a copy under another name"),
    control('r', A::Rename).hint("Rename").help("Rename it"),
    control('x', A::Delete).hint("Delete").help("Delete it"),
    key(Enter, A::Accept), key(Left, A::Left), key(Up, A::Up), key(Down, A::Down), key(Tab, A::Down),
];

#[rustfmt::skip]
const STATIONS: &[Binding] = &[
    key(KeyCode::Char(' '), A::Toggle).hint("Send to it").help("Send to the station, or not"),
    key(KeyCode::Char('a'), A::SelectAll).hint("All").help("Send to all of them, or to none"),
    key(Enter, A::Accept).hint("Listen").help("Listen to the station"),
    key(Esc, A::Close).hint("Back"),
    key(KeyCode::Char('A'), A::SelectAll), key(Up, A::Up), key(Down, A::Down),
];

#[rustfmt::skip]
const PAGE: &[Binding] = &[
    key(Esc, A::Close).hint("Back"),
    key(PageDown, A::PageDown).hint("More"),
    key(Enter, A::Close), key(Up, A::Up), key(Down, A::Down), key(PageUp, A::PageUp),
];

#[rustfmt::skip]
const QUESTION: &[Binding] = &[
    key(Enter, A::Accept).hint("Choose"),
    key(Esc, A::Close).hint("Back"),
    key(Up, A::Up), key(Down, A::Down), key(Tab, A::Down),
];

/// A key, alone or with Ctrl.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    code: KeyCode,
    ctrl: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub chord: Option<Chord>,
    /// What to press after [`PREFIX`].
    pub letter: Option<char>,
    pub action: Action,
    pub need: Need,
    /// Its name in the row of hints, if it has a place there.
    pub hint: &'static str,
    pub help: &'static str,
}

const fn ctrl(letter: char) -> Chord {
    Chord { code: KeyCode::Char(letter), ctrl: true }
}

const fn key(code: KeyCode, action: Action) -> Binding {
    let chord = Some(Chord { code, ctrl: false });
    Binding { chord, letter: None, action, need: Need::Nothing, hint: "", help: "" }
}

const fn control(letter: char, action: Action) -> Binding {
    Binding { chord: Some(ctrl(letter)), ..key(Enter, action) }
}

const fn letter(letter: char, action: Action) -> Binding {
    Binding { chord: None, letter: Some(letter), ..key(Enter, action) }
}

impl Binding {
    /// What to press after [`PREFIX`], as it is written. It is empty if there is no such key.
    pub fn letter_name(&self) -> String {
        match self.letter {
            Some(' ') => "Space".into(),
            letter => String::from_iter(letter),
        }
    }

    /// The ways to run it, the shortest first.
    pub fn key_names(&self) -> Vec<String> {
        let after_prefix = self.letter.map(|_| format!("{PREFIX} {}", self.letter_name()));
        self.chord.map(|chord| chord.to_string()).into_iter().chain(after_prefix).collect()
    }

    const fn letter(self, letter: char) -> Self {
        Self { letter: Some(letter), ..self }
    }

    const fn needs(self, need: Need) -> Self {
        Self { need, ..self }
    }

    const fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }
}

/// How a message names the key of `action`, which works everywhere.
pub fn key_name(action: Action) -> String {
    key_in(Scope::Everywhere, action)
}

/// How a message names the key that `action` has in `scope`.
pub fn key_in(scope: Scope, action: Action) -> String {
    let binding = scope.bindings().iter().find(|binding| binding.action == action);
    binding.and_then(|binding| binding.key_names().into_iter().next()).unwrap_or_default()
}

/// The bindings of `scopes`, without those that an earlier scope hides.
pub fn in_force(scopes: &[Scope]) -> Vec<Binding> {
    let mut bindings: Vec<Binding> = Vec::new();
    for mut binding in scopes.iter().flat_map(|scope| scope.bindings()).copied() {
        binding.chord = binding.chord.filter(|_| bindings.iter().all(|b| b.chord != binding.chord));
        binding.letter =
            binding.letter.filter(|_| bindings.iter().all(|b| b.letter != binding.letter));
        bindings.push(binding);
    }
    bindings
}

/// What `key` does in `scopes`, the first of which wins.
pub fn action(scopes: &[Scope], key: KeyEvent, after_prefix: bool) -> Option<Action> {
    let matches = |binding: &&Binding| match key.code {
        KeyCode::Char(c) if after_prefix => binding.letter == Some(c.to_ascii_lowercase()),
        _ => binding.chord == Some(key.into()),
    };
    if after_prefix && Chord::from(key) == PREFIX {
        return Some(Action::SendPrefix);
    }
    let is_typing = !scopes.contains(&Scope::Question)
        && match key.code {
            F(_) if scopes.contains(&Scope::Mirror) => true,
            KeyCode::Char(_) => scopes.contains(&Scope::Mirror) && Chord::from(key) == ctrl('g'),
            F(_) | PageUp | PageDown => scopes.contains(&Scope::Chat),
            _ => scopes.contains(&Scope::Chat) && editing_key(key).is_some(),
        };
    if after_prefix && is_typing {
        return Some(Action::SendKey(key));
    }
    // On the machine's screen, Shift makes a function key the machine's own.
    let is_shifted = matches!(key.code, F(_)) && key.modifiers.contains(KeyModifiers::SHIFT);
    if is_shifted && scopes.contains(&Scope::Mirror) {
        return None;
    }
    scopes.iter().flat_map(|scope| scope.bindings()).find(matches).map(|binding| binding.action)
}

impl From<KeyEvent> for Chord {
    fn from(key: KeyEvent) -> Self {
        Self { code: key.code, ctrl: key.modifiers.contains(KeyModifiers::CONTROL) }
    }
}

impl From<Chord> for KeyEvent {
    fn from(chord: Chord) -> Self {
        Self::new(chord.code, if chord.ctrl { KeyModifiers::CONTROL } else { KeyModifiers::NONE })
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.code {
            KeyCode::Char(' ') => "Space".into(),
            KeyCode::Char(c) => c.to_uppercase().to_string(),
            PageUp => "PgUp".into(),
            PageDown => "PgDn".into(),
            Enter => "Enter".into(),
            Right => "→".into(),
            other => other.to_string(),
        };
        f.pad(&if self.ctrl { format!("Ctrl+{name}") } else { name })
    }
}
