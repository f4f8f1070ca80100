use crossterm::event::KeyEvent;

/// What a feature is given: an action of its scope, or else the key or the text itself.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Action(Action),
    Key(KeyEvent),
    Paste(&'a str),
}

/// Something to do to the line other than sending bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    ToggleDtr,
    ToggleRts,
    Break,
}

/// Everything that a key of the key table can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Help,
    MachineHelp,
    /// Opens the list of commands.
    Commands,
    EditProfile,
    Quit,
    Connect,
    Editor,
    Monitor,
    Mirror,
    StartChat,
    Detect,
    Detach,
    StopProgram,
    Signal(Signal),
    SendFile,
    ReceiveFile,
    Serve,
    StopServer,
    Stations,
    NextStation,
    /// Sends the command prefix itself.
    SendPrefix,
    /// Sends a key that came after the prefix, whatever else it stands for.
    SendKey(KeyEvent),

    LineMode,
    OneWindow,
    BareView,
    LocalEcho,
    Widen,
    SwitchWindow,
    ClearWindow,

    RunStop,
    /// Types a Plus/4's own ESC key.
    TypeEscape,

    SendListing,
    SendAndRun,
    SendLine,
    Open,
    SaveAs,
    New,
    RestoreDraft,
    Undo,
    Redo,
    SelectAll,
    Copy,
    Cut,
    Paste,
    Find,
    NextProblem,
    Renumber,
    AutoNumber,
    Complete,
    FollowJump,
    /// Goes back to the jump that was followed last.
    BackToJump,

    /// Lets a waiting transfer begin.
    Proceed,
    Cancel,
    /// Puts what the detection found in force.
    ApplyFinding,
    DismissFinding,

    // What these do depends on the feature.
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Next,
    Run,
    Verify,
    Toggle,
    Accept,
    Close,
    Save,
    Rename,
    Duplicate,
    Delete,
}
