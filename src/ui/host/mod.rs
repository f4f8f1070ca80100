//! The terminal that vonal runs in: taking it over, reading it, and always giving it back.

#![expect(clippy::disallowed_methods, reason = "each frame is disarmed here")]

mod keys;
#[cfg(unix)]
mod parser;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::{panic, process, thread};

use anyhow::{Context, Result};
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::{Frame, Terminal};

use crate::charset::is_terminal_control;

pub use keys::HostInput;

/// The host terminal in raw mode, until this is dropped.
pub struct Host {
    // Its own clean-up prints an error, and so panics, once the terminal has gone.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    has_application_keypad: bool,
}

impl Host {
    /// Another thread calls `deliver` with each input, and with `None` once the terminal has gone.
    pub fn take(deliver: impl Fn(Option<HostInput>) + Send + 'static) -> Result<Self> {
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let terminal = ManuallyDrop::new(Terminal::new(backend)?);
        let host = Self { terminal, has_application_keypad: false };
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            restore();
            report(info);
            // Without any one of its threads the program would only seem to work.
            process::exit(101);
        }));
        terminal::enable_raw_mode().context("cannot take over the terminal")?;
        execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
        // The old Windows console has no such mode.
        let _ = execute!(io::stdout(), EnableBracketedPaste);
        let mut reader = system::Reader::new()?;
        thread::Builder::new().name("keys".into()).spawn(move || {
            while let Ok(inputs) = keys::gather(|timeout| reader.read(timeout)) {
                inputs.into_iter().for_each(|input| deliver(Some(input)));
            }
            deliver(None);
        })?;
        Ok(host)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        let disarmed = |frame: &mut Frame<'_>| {
            draw(frame);
            disarm(frame.buffer_mut());
        };
        self.terminal.draw(disarmed).map(drop)
    }

    /// In application mode the keypad's keys can be told from the digits of the main keyboard.
    pub fn set_application_keypad(&mut self, is_on: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.has_application_keypad, is_on) == is_on {
            return Ok(());
        }
        switch_keypad(is_on)
    }
}

/// Whatever a widget has drawn, no cell gives the terminal an order.
fn disarm(buffer: &mut Buffer) {
    for cell in buffer.content.iter_mut().filter(|cell| cell.symbol().contains(is_terminal_control))
    {
        let rest = cell.symbol().replace(is_terminal_control, "");
        cell.set_symbol(if rest.is_empty() { "\u{fffd}" } else { &rest });
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        restore();
    }
}

fn switch_keypad(is_application: bool) -> io::Result<()> {
    // The Windows console reports keys and not sequences, so it has no such mode.
    if cfg!(windows) {
        return Ok(());
    }
    execute!(io::stdout(), style::Print(if is_application { "\x1b=" } else { "\x1b>" }))
}

fn restore() {
    let _ = switch_keypad(false);
    let _ = execute!(io::stdout(), DisableBracketedPaste);
    let _ = execute!(
        io::stdout(),
        DisableMouseCapture,
        style::ResetColor,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = terminal::disable_raw_mode();
}

#[cfg(all(test, unix))]
#[test]
fn a_panic_on_any_thread_gives_the_terminal_back_and_ends_the_program() {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};
    use std::io::Read;

    // The test runs a copy of itself on a terminal, and that copy is the one to panic.
    const IS_COPY: &str = "VONAL_TEST_PANIC";
    if std::env::var_os(IS_COPY).is_some() {
        let _host = Host::take(drop).unwrap();
        return thread::spawn(|| "on purpose".parse::<u8>().unwrap()).join().map_or((), drop);
    }
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut copy = CommandBuilder::new(std::env::current_exe().unwrap());
    copy.args(["--nocapture", "a_panic_on_any_thread"]);
    copy.env(IS_COPY, "yes");
    copy.env("RUST_BACKTRACE", "0");
    let mut copy = { pair.slave }.spawn_command(copy).unwrap();
    let (mut output, mut parser) = (Vec::new(), vt100::Parser::default());
    let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut output);
    parser.process(&output);
    assert_eq!(copy.wait().unwrap().exit_code(), 101);
    assert!(!parser.screen().alternate_screen() && parser.screen().contents().contains("panicked"));
    assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
}
