//! The command line: arguments, and a file a subcommand.

mod check;
mod convert;
mod detach;
mod detect;
mod documents;
mod drive;
mod interrupt;
mod link_args;
mod list;
mod loader;
mod memory;
mod output;
mod pipe;
mod ports;
mod profiles;
mod reading_args;
mod receive;
mod registers;
mod screen;
mod send;
mod serve;
mod terminal;
mod variable;

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::store::Home;
use output::say;

/// A serial terminal for the Videoton TVC, the Commodore Plus/4 and C64, and anything else with a
/// port.
///
/// Without a subcommand, vonal opens the terminal, where F1 shows the keys. Whenever you have to
/// type a line on the machine, vonal shows it. On a Plus/4 or a C64 you type it only once: it loads
/// the agent, a small program that stays in the machine and does the later transfers.
#[derive(Parser)]
#[command(name = "vonal", version, args_conflicts_with_subcommands = true)]
#[command(after_help = documents::examples("vonal"), after_long_help = documents::epilogue())]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    terminal: terminal::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Send a program or other files to the machine
    ///
    /// The file may be a BASIC listing, a .prg, a .cas, or a disk image or an archive that holds
    /// one. The methods for terminal programs, such as zmodem, send any file.
    #[command(after_help = documents::examples("vonal send"))]
    Send(send::Args),
    /// Receive a program or other files from the machine
    ///
    /// The extension chooses the form of a program: .prg or .cas for a program file, .bas for a listing.
    #[command(after_help = documents::examples("vonal receive"))]
    Receive(receive::Args),
    /// Talk to the machine through standard input and output, for scripts and screen readers
    ///
    /// When the input ends, vonal waits until the machine has been quiet for --silence.
    Pipe(link_args::LinkArgs),
    /// Convert between listings, .prg, .cas, SAVE#6 streams and LIST captures
    #[command(after_help = documents::examples("vonal convert"))]
    Convert(convert::Args),
    /// Check a BASIC listing or program for mistakes, without the machine
    Check(check::Args),
    /// List the files in a disk image or an archive
    List(list::Args),
    /// Show the register values and the BASIC line that set a rate and format on each machine
    Registers(registers::Args),
    /// List, show and manage profiles
    Profiles {
        #[command(subcommand)]
        command: Option<profiles::Command>,
    },
    /// List the serial devices of this computer
    ///
    /// --port also takes loopback, pty, telnet://HOST[:PORT], tcp://HOST:PORT, listen://[HOST:]PORT,
    /// ip232://[HOST:]PORT and rfc2217://HOST:PORT.
    Ports,
    /// Find the rate and format while the machine prints text
    Detect(link_args::LinkArgs),
    /// Let the machine load and save the programs in a folder, as if it were a disk drive
    Serve(serve::Args),
    /// Read or write the memory of a TVC or a Commodore
    #[command(subcommand)]
    Memory(memory::Command),
    /// Save a TVC's picture, or read or write a Commodore's text screen
    Screen(screen::Args),
    /// Read or set a simple variable on a Plus/4, or on a C64 that holds the agent
    Variable(variable::Args),
    /// Remove the agent from a Plus/4 or a C64
    ///
    /// The agent is the small program that vonal leaves in the machine to do its transfers. After
    /// this, the next transfer asks you to type a line on the machine again.
    Detach(link_args::LinkArgs),
    /// Print a script that completes vonal's arguments in a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for `man -l -`
    #[command(alias = "manpage")]
    Man,
}

/// A mistake in the command line that its parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
struct Interrupted;

/// Runs the program with the arguments of this process, and gives its exit status.
pub fn main() -> ExitCode {
    interrupt::survive_file_size_limit();
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return output::explain(&error),
    };
    let home = Home::find();
    let result = match cli.command {
        None => terminal::run(cli.terminal, home),
        Some(Command::Send(args)) => send::run(args, &home),
        Some(Command::Receive(args)) => receive::run(args, &home),
        Some(Command::Pipe(link)) => pipe::run(link, &home),
        Some(Command::Convert(args)) => convert::run(args, &home),
        Some(Command::Check(args)) => check::run(args, &home),
        Some(Command::List(args)) => list::run(args),
        Some(Command::Registers(args)) => registers::run(args, &home),
        Some(Command::Profiles { command }) => profiles::run(command, &home),
        Some(Command::Ports) => ports::run(),
        Some(Command::Detect(link)) => detect::run(link, &home),
        Some(Command::Serve(args)) => serve::run(args, &home),
        Some(Command::Memory(command)) => memory::run(command, &home),
        Some(Command::Screen(args)) => screen::run(args, &home),
        Some(Command::Variable(args)) => variable::run(args, &home),
        Some(Command::Detach(link)) => detach::run(link, &home),
        Some(Command::Completions { shell }) => documents::completions(shell),
        Some(Command::Man) => documents::manual(),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    // Whoever read our output, such as `head`, has had enough.
    if error.chain().count() == 1
        && error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    say(format_args!("vonal: {error:#}"));
    ExitCode::from(match error {
        _ if error.is::<Usage>() => 2,
        _ if error.is::<Interrupted>() => 130,
        _ => 1,
    })
}

#[test]
fn no_two_arguments_clash() {
    <Cli as clap::CommandFactory>::command().debug_assert();
}
