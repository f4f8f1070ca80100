//! The one way to standard output, for results, and to standard error, for everything else.
//!
//! Names, files and the wire may hold anything, so all text is made printable here. `clippy.toml`
//! forbids the other ways out.

#![expect(clippy::disallowed_methods, reason = "this is the way out")]

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anstyle::Style;
use anyhow::Result;
use indicatif::ProgressBar;

use crate::charset::{is_printable, printable};

/// Text whose only escape sequences are vonal's own colours.
#[derive(Default)]
pub struct Styled(String);

impl Styled {
    pub fn push(&mut self, style: Style, text: &str) {
        self.0 += &format!("{style}{}{style:#}", printable(text));
    }
}

impl From<String> for Styled {
    fn from(text: String) -> Self {
        Self(printable(text))
    }
}

/// Whether results go to a terminal.
pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// Prints a line of the result.
pub fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{}", printable(text))?)
}

/// Prints text that need not end a line.
pub fn print_part(text: impl Display) -> Result<()> {
    write!(io::stdout(), "{}", printable(text))?;
    Ok(io::stdout().flush()?)
}

/// Prints a result that may have colours, after `label`.
pub fn print_styled(label: &str, text: impl Into<Styled>) -> Result<()> {
    Ok(writeln!(io::stdout(), "{}{}", printable(label), text.into().0)?)
}

/// Prints a file's contents: exactly into a pipe or a file, and as printable text on a terminal.
pub fn print_file(bytes: &[u8]) -> Result<()> {
    if is_terminal() {
        return Ok(write!(io::stdout(), "{}", printable(String::from_utf8_lossy(bytes)))?);
    }
    Ok(io::stdout().write_all(bytes)?)
}

/// Tells the user something. Unlike `eprintln!`, it survives a terminal that has closed.
pub fn say(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

pub fn warn(text: impl Display) {
    say(format_args!("warning: {text}"));
}

pub fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// Puts `label` before each message of `bar`.
pub fn labelled(bar: ProgressBar, label: &str) -> ProgressBar {
    bar.with_prefix(printable(label))
}

/// Makes `text` the message of `bar`.
pub fn show(bar: &ProgressBar, text: impl Display) {
    bar.set_message(printable(text));
}

/// Prints the parser's help or complaint, and gives the exit status that goes with it.
pub fn usage(error: &clap::Error) -> ExitCode {
    // The parser quotes arguments among its own colours, where the two cannot be told apart.
    if std::env::args_os().all(|argument| is_printable(argument.as_encoded_bytes())) {
        let _ = error.print();
    } else if error.use_stderr() {
        say(error.to_string().trim_end());
    } else {
        let _ = print(error.to_string().trim_end());
    }
    ExitCode::from(if error.use_stderr() { 2 } else { 0 })
}
