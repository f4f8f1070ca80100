use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;

use super::error::{Interrupted, Usage};
use super::link_args::LinkArgs;
use super::{interrupt, output};
use crate::charset::text_file::Encoding;
use crate::job::Chatting;
use crate::store::Home;
use crate::ui::{Exit, Location, Screen};

#[derive(clap::Args)]
pub struct Args {
    /// A listing, a program, a disk image or an archive to open in the editor
    file: Option<PathBuf>,
    /// The file to take from a disk image or an archive
    #[arg(long, value_name = "NAME", requires = "file")]
    entry: Option<String>,
    /// The encoding of FILE's text: utf-8, utf-16le, utf-16be, windows-1250, latin-2, windows-1252 or cp852 [default: detected]
    #[arg(long, value_name = "NAME", requires = "file")]
    encoding: Option<Encoding>,
    /// Load a two-window chat program into the TVC, Plus/4 or C64, and start it
    #[arg(long, conflicts_with = "file")]
    chat: bool,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args, home: Home) -> Result<()> {
    let setup = args.link.resolve_stations(&home)?;
    // Otherwise the profile is still to be chosen on the connect screen.
    if args.chat && (setup.is_chosen || !setup.ports.is_empty()) {
        Chatting::prepare(&setup.profile).map_err(Usage::of)?;
    }
    let file = args.file.map(|path| Location { path, entry: args.entry });
    // Before the test below, so that a script learns of a bad port too.
    let mut screen = Screen::new(home, setup, file, args.encoding)?;
    if !io::stdin().is_terminal() || !output::is_terminal() {
        let advice = "the screen needs a terminal; in a script or a pipe use `vonal pipe`, `vonal send -` or `vonal receive`";
        return Err(Usage(advice.into()).into());
    }
    if args.chat {
        screen.start_chat()?;
    }
    interrupt::on_signal(screen.stopper())?;
    match screen.run(|text| output::say(text))? {
        Exit::Quit => Ok(()),
        Exit::Interrupted => Err(Interrupted.into()),
    }
}
