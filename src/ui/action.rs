/// Everything that a key of the key table can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Help,
    MachineHelp,
    EditProfile,
    Quit,
    Connect,
    Editor,
    SendFile,
    ReceiveFile,
    /// Sends the command prefix itself.
    SendPrefix,

    LineMode,
    OneWindow,
    Widen,
    SwitchWindow,
    ClearWindow,

    SendListing,
    SendAndRun,
    SendLine,
    Open,
    SaveAs,
    New,
    BringBack,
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

    /// Lets a waiting transfer begin.
    Proceed,
    Cancel,

    // What these do depends on the pane.
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Next,
    Run,
    Verify,
    Accept,
    Close,
    Save,
    Rename,
    Duplicate,
    Delete,
}
