//! The help's examples, and the shell completions and the manual page that are made from the help.

use anyhow::Result;
use clap::builder::{PossibleValuesParser, StyledStr};
use clap::{Arg, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::output::print_file;
use crate::charset::Charset;
use crate::charset::text_file::Encoding;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::screen::Terminal;
use crate::store::{CatalogItem, Theme};

/// Each command line, and what it does.
const EXAMPLES: &[(&str, &str)] = &[
    ("vonal --port loopback", "Try the terminal without any hardware"),
    (
        "vonal send game.zip --run -p c64 --port /dev/ttyUSB0",
        "Start a game; the first time, vonal shows a line to type on the C64",
    ),
    (
        "vonal send mine.bas --watch --run -p c64 --port /dev/ttyUSB0",
        "Run your listing on the machine whenever you save it",
    ),
    ("vonal receive mine.prg -p c64 --port /dev/ttyUSB0", "Save the machine's program on the PC"),
    ("vonal --chat -p tvc --port /dev/ttyUSB0", "Chat with someone at a TVC"),
    ("vonal convert game.prg -", "Print a program as a listing"),
];

const NOTES: &str = "The exit status is 0 for done, 1 for failed, 2 for wrong usage and 130 for interrupted.\n\
                     VONAL_HOME replaces the configuration folder. NO_COLOR turns colours off.";

/// The examples that begin with `command`.
pub fn examples(command: &str) -> String {
    let chosen = EXAMPLES.iter().filter(|(line, _)| line.starts_with(command));
    let lines: String = chosen.map(|(line, what)| format!("\n  {line}\n      {what}")).collect();
    format!("Examples:{lines}")
}

/// The end of `vonal --help`.
pub fn epilogue() -> String {
    format!("{}\n\n{NOTES}", examples("vonal"))
}

pub fn completions(vonal: Command, shell: Shell) -> Result<()> {
    // Through a buffer, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut with_suggestions(vonal), "vonal", &mut script);
    print_file(&script)
}

/// For completions only: the real parsers also take other spellings and the user's own names.
fn with_suggestions(command: Command) -> Command {
    let suggest = |argument: Arg| match argument.get_long().and_then(suggestions) {
        Some(values) => argument.value_parser(PossibleValuesParser::new(values)),
        None => argument,
    };
    command.mut_args(suggest).mut_subcommands(with_suggestions)
}

fn suggestions(option: &str) -> Option<Vec<&'static str>> {
    Some(match option {
        "profile" => Profile::BUILT_IN.iter().map(|&(name, _)| name).collect(),
        "theme" => Theme::BUILT_IN.iter().map(|&(name, _)| name).collect(),
        "method" => Method::ALL.map(Method::name).into(),
        "terminal" => Terminal::ALL.map(Into::into).into(),
        "charset" => Charset::names().collect(),
        "encoding" => Encoding::names().collect(),
        "baud" => vec!["300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "115200"],
        "fast-baud" => vec!["9600", "19200", "none"],
        "format" => vec!["8N1", "8N2", "7E1", "7O1"],
        "flow" => vec!["none", "rts-cts", "rts-dsr", "xon-xoff"],
        "size" => vec!["80x24", "40x25", "auto"],
        "layout" => vec!["us", "hu"],
        "keywords" => vec!["small", "capitals"],
        _ => return None,
    })
}

/// One page, with a section for each subcommand.
pub fn manual(vonal: Command) -> Result<()> {
    let (mut vonal, mut page) = (vonal.disable_help_subcommand(true), Vec::new());
    vonal.build();
    let man = Man::new(vonal.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut sections = Roff::new();
    sections.control("SH", ["SUBCOMMANDS"]);
    sections.text([roman("The subcommands that use a port also take the options under LINK.")]);
    vonal.get_subcommands().for_each(|command| describe(command, &mut sections));
    sections.control("SH", ["EXAMPLES"]);
    for &(line, what) in EXAMPLES {
        sections.control("TP", []).text([bold(line)]).text([roman(what)]);
    }
    sections.control("SH", ["NOTES"]).text([roman(NOTES)]);
    page.extend(sections.to_roff().bytes());
    print_file(&page)
}

fn describe(command: &Command, page: &mut Roff) {
    if command.has_subcommands() {
        return command.get_subcommands().for_each(|command| describe(command, page));
    }
    let usage = command.clone().render_usage().to_string();
    let text = |help: Option<&StyledStr>| roman(help.map(ToString::to_string).unwrap_or_default());
    let about = command.get_long_about().or(command.get_about());
    page.control("SS", [usage.trim_start_matches("Usage: ")]).text([text(about)]);
    let is_own =
        |argument: &&Arg| argument.get_help_heading().is_none() && argument.get_id() != "help";
    for argument in command.get_arguments().filter(is_own) {
        page.control("TP", []).text([bold(argument.to_string())]).text([text(argument.get_help())]);
    }
}
