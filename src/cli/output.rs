//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::Result;

/// Prints a line of the result.
pub fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Tells the user something. Unlike `eprintln!`, it survives a terminal that has closed.
pub fn say(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// File names and quoted lines may hold anything, and none of it is an order to the terminal.
pub fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub fn warn(text: impl Display) {
    say(format_args!("warning: {text}"));
}
