use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;

use super::link_args::LinkArgs;
use super::output::{print, print_file, say, warn};
use crate::profile::Profile;
use crate::prose::{self, Piece};
use crate::store::Home;
use crate::store::files::Existing;

#[derive(Subcommand)]
pub enum Command {
    /// List the built-in profiles and yours
    List,
    /// Show a profile's settings and its help page
    Show {
        /// The profile to show
        name: String,
        /// Print the profile's file instead
        #[arg(long)]
        ron: bool,
        #[command(flatten)]
        link: LinkArgs,
    },
    /// Save the given options as a profile
    ///
    /// The other settings come from -p. Without -p they come from NAME if it exists, or else from plain.
    /// If -p replaces a profile of yours, the earlier one is kept as NAME.ron.old.
    Save {
        /// The name to save it under
        name: String,
        #[command(flatten)]
        link: LinkArgs,
    },
    /// Give one of your profiles another name
    Rename {
        /// The profile to rename
        name: String,
        /// Its new name
        new_name: String,
    },
    /// Copy a profile
    #[command(alias = "copy")]
    Duplicate {
        /// The profile to copy
        name: String,
        /// The name of the copy
        new_name: String,
    },
    /// Delete one of your profiles. A built-in one of that name is then used again
    Delete {
        /// The profile to delete
        name: String,
    },
}

pub fn run(command: Option<Command>, home: &Home) -> Result<()> {
    let catalog = home.profiles();
    let saved = |path: PathBuf| print(format_args!("Saved {}", path.display()));
    match command.unwrap_or(Command::List) {
        Command::List => list(home),
        Command::Show { name, ron, link } => {
            let profile = link.starting_from(&name).resolve(home)?.profile;
            if ron {
                print_file(format!("{}\n", profile.to_text()?.trim_end()).as_bytes())
            } else {
                print(show(&profile, home).trim_end())
            }
        }
        Command::Save { name, link } => {
            let mut warnings = Vec::new();
            let (path, old) = catalog.update(&name, || {
                let link = if catalog.contains(&name) { link.starting_from(&name) } else { link };
                let setup = link.resolve(home)?;
                let mut profile = setup.profile;
                profile.port = setup.ports.into_iter().next();
                warnings = profile.warnings();
                Ok(profile)
            })?;
            warnings.into_iter().for_each(warn);
            if let Some(old) = old {
                let old = old.display();
                say(format_args!("It replaces the earlier {name}, which is kept as {old}"));
            }
            saved(path)
        }
        Command::Rename { name, new_name } => saved(catalog.rename(&name, &new_name)?),
        Command::Duplicate { name, new_name } => {
            saved(catalog.save(&new_name, &catalog.load(&name)?, Existing::Keep)?)
        }
        Command::Delete { name } => {
            catalog.delete(&name).and_then(|()| print(format_args!("Deleted {name}")))
        }
    }
}

fn list(home: &Home) -> Result<()> {
    let catalog = home.profiles();
    let names = catalog.names();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for name in names {
        let origin = if catalog.user_file(&name).is_some() { "yours" } else { "built in" };
        match catalog.load(&name) {
            Ok(Profile { line, charset, title, .. }) => {
                let line = line.to_string();
                print(format_args!(
                    "{name:width$}  {origin:8}  {line:>10}  {charset:11}  {title}"
                ))?;
            }
            Err(error) => {
                print(format_args!("{name:width$}  {origin:8}  cannot be used"))?;
                warn(format_args!("{error:#}"));
            }
        }
    }
    Ok(())
}

fn show(profile: &Profile, home: &Home) -> String {
    let file = home.profiles().file_of(profile).map(|path| ("file", path.display().to_string()));
    let port = profile.port.as_ref().map(|port| ("port", port.to_string()));
    let settings = [
        ("line", profile.line.to_string()),
        ("flow", profile.flow.to_string()),
        ("charset", profile.charset.to_string()),
        ("newline", profile.newline.to_string()),
        ("terminal", profile.terminal.to_string()),
        ("size", profile.size_word()),
        ("echo", profile.local_echo_word().into()),
        ("capitals", Profile::switch_word(profile.capitals).into()),
        ("bare", Profile::switch_word(profile.bare).into()),
        ("pacing", profile.pacing.to_string()),
        ("method", profile.method.to_string()),
        ("theme", profile.theme.clone()),
    ];
    let resident = profile.can_be_resident().then(|| ("resident", profile.resident_word().into()));
    let keys = (!profile.keys.is_empty()).then(|| ("keys", profile.keys.to_string()));
    let end_mark = (!profile.end_mark.is_empty()).then(|| ("end mark", profile.end_mark.clone()));
    let settings = file.into_iter().chain(port).chain(settings);
    let settings = settings.chain([resident, keys, end_mark].into_iter().flatten());
    let settings = settings.map(|(name, value)| format!("  {name:9}{value}"));
    let help = profile.help();
    let help = prose::pieces(help.trim_end()).flat_map(|piece| match piece {
        Piece::Heading(heading) => vec![format!("\n{heading}")],
        Piece::Verbatim(line) => vec![format!("    {line}")],
        Piece::Paragraph(text) => {
            prose::wrap(text, 76).iter().map(|row| format!("  {row}")).collect()
        }
    });
    let lines =
        [format!("{}: {}", profile.name, profile.title)].into_iter().chain(settings).chain(help);
    lines.collect::<Vec<_>>().join("\n")
}
