//! The command line: arguments, and a file a subcommand.

mod check;
mod convert;
mod detach;
mod detect;
mod documents;
mod error;
mod interrupt;
mod link_args;
mod list;
mod memory;
mod output;
mod pipe;
mod plain_text;
mod ports;
mod profiles;
mod reading_args;
mod receive;
mod registers;
mod runner;
mod screen;
mod send;
mod serve;
mod stop;
mod terminal;
mod variable;
mod watch;

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::store::Home;
use output::say;
use runner::Step;

/// The subcommands that come before a file of their name. The list never grows, so that a new
/// subcommand does not change what `vonal FILE` does.
const RESERVED: &str = "send receive pipe convert check list registers profiles ports \
                                 detect serve memory screen variable detach completions man \
                                 manpage help";

/// A serial terminal for the Videoton TVC, the Commodore Plus/4 and C64, and anything else with a
/// port.
///
/// Without a subcommand, vonal opens the terminal, where F1 shows the keys. Whenever you have to
/// type a line on the machine, vonal shows it. On a TVC, a Plus/4 or a C64 you type it only once:
/// it loads the agent, a small program that stays in the machine and does the later transfers.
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
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is the text of --help")]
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
    /// Stop the program that runs on a TVC, a Plus/4 or a C64
    ///
    /// The machine must hold the agent, which it does once a program has been sent to it.
    Stop(link_args::LinkArgs),
    /// Remove the agent from a TVC, a Plus/4 or a C64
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

/// Runs the program with the arguments of this process, and gives its exit status.
pub fn main() -> ExitCode {
    interrupt::survive_file_size_limit();
    let cli = match Cli::try_parse_from(arguments()) {
        Ok(cli) => cli,
        Err(error) => return output::usage(&error),
    };
    let home = Home::find();
    let result = match cli.command {
        None => terminal::run(cli.terminal, home),
        Some(Command::Send(args)) => send::prepare(args, &home).and_then(Step::run),
        Some(Command::Receive(args)) => receive::prepare(args, &home).and_then(Step::run),
        Some(Command::Pipe(link)) => pipe::prepare(link, &home).and_then(Step::run),
        Some(Command::Convert(args)) => convert::run(args, &home),
        Some(Command::Check(args)) => check::run(args, &home),
        Some(Command::List(args)) => list::run(args),
        Some(Command::Registers(args)) => registers::run(args, &home),
        Some(Command::Profiles { command }) => profiles::run(command, &home),
        Some(Command::Ports) => ports::run(),
        Some(Command::Detect(link)) => detect::prepare(link, &home).and_then(Step::run),
        Some(Command::Serve(args)) => serve::prepare(args, &home).and_then(Step::run),
        Some(Command::Memory(command)) => memory::prepare(command, &home).and_then(Step::run),
        Some(Command::Screen(args)) => screen::prepare(args, &home).and_then(Step::run),
        Some(Command::Variable(args)) => variable::prepare(args, &home).and_then(Step::run),
        Some(Command::Stop(link)) => stop::prepare(link, &home).and_then(Step::run),
        Some(Command::Detach(link)) => detach::prepare(link, &home).and_then(Step::run),
        Some(Command::Completions { shell }) => documents::completions(Cli::command(), shell),
        Some(Command::Man) => documents::manual(Cli::command()),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    // Whoever read our output, such as `head`, has had enough.
    let cause = error.downcast_ref::<io::Error>().map(io::Error::kind);
    if error.chain().count() == 1 && cause == Some(io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    say(format_args!("vonal: {}", error::explain(&error)));
    ExitCode::from(match error {
        _ if error.is::<error::Usage>() => 2,
        _ if error.is::<error::Interrupted>() => 130,
        _ => 1,
    })
}

/// Those of this process, in which a file here comes before a subcommand that is not reserved.
fn arguments() -> Vec<OsString> {
    let mut arguments = Vec::from_iter(std::env::args_os());
    if let Some(first) = arguments.get_mut(1)
        && Path::new(first).is_file()
        && Cli::command().find_subcommand(&*first).is_some()
        && !RESERVED.split(' ').any(|name| first == name)
    {
        *first = Path::new(".").join(&*first).into();
    }
    arguments
}

#[test]
fn no_two_arguments_clash() {
    Cli::command().debug_assert();
}
