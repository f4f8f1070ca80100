use std::path::PathBuf;

use anstyle::{Ansi256Color, Color, Effects, RgbColor, Style};
use anyhow::Result;
use clap::ColorChoice;

use super::error::{Usage, bail_usage, explain};
use super::link_args::LinkArgs;
use super::output::{self, Styled};
use super::runner::Step;
use crate::agent::{Capability, Page};
use crate::charset::{Attribute, Colour};
use crate::job::{Palette, ReadingText, SavingPicture, WritingText};
use crate::screen::{Cell, Pen};
use crate::store::Home;
use crate::store::files::{self, Existing};
use crate::ui::Depth;

#[derive(clap::Args)]
pub struct Args {
    /// Where to save a TVC's picture, as a PNG
    #[arg(value_name = "FILE.png", conflicts_with_all = ["send", "color"])]
    picture: Option<PathBuf>,
    /// The TVC's colours as SET PALETTE was given them, such as 0,85,68,65
    #[arg(long, value_name = "NUMBERS", requires = "picture")]
    palette: Option<Palette>,
    /// Replace the picture's file if it exists
    #[arg(long, requires = "picture")]
    force: bool,
    /// Show this text on a Commodore instead: 25 lines of 40 characters, with ANSI colours if you like
    #[arg(long, value_name = "FILE")]
    send: Option<PathBuf>,
    /// When to print in the machine's colours
    #[arg(long, alias = "colour", value_name = "WHEN", default_value_t, conflicts_with = "send")]
    color: ColorChoice,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn prepare(args: Args, home: &Home) -> Result<Step> {
    let setup = args.link.resolve_with_port(home)?;
    // Whoever asks for the kind of screen that the machine lacks is shown the way to the other.
    let require = |wanted, other, advice: &str| {
        let advice = setup.profile.require(other).map_or(String::new(), |_| format!("; {advice}"));
        setup.profile.require(wanted).map_err(|why| Usage(explain(&why.into()) + &advice))
    };
    if let Some(file) = args.picture {
        let advice = "without a file, its screen is printed as text";
        let target = require(Capability::Picture, Capability::TextScreen, advice)?;
        if file.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
            bail_usage!("the picture is a PNG, so {} should end in .png", file.display());
        }
        let existing = Existing::forced(args.force);
        files::check_replaces_no_container(&file)?;
        files::check_writable(&file, existing)?;
        let saving = SavingPicture { target, palette: args.palette, file, existing };
        return Ok(Step::of_job(setup, saving));
    }
    let advice = "its screen is a picture, which `vonal screen FILE.png` saves";
    let target = require(Capability::TextScreen, Capability::Picture, advice)?;
    if let Some(path) = args.send {
        let (name, text) = (path.display().to_string(), files::read_text(&path)?);
        return Ok(Step::of_job(setup, WritingText::prepare(target, name, &text)?));
    }
    let depth = match args.color {
        ColorChoice::Auto if output::is_terminal() => Some(Depth::of_host()),
        ColorChoice::Always => Some(Depth::True),
        _ => None,
    };
    let styled = move |page: Page| {
        let mut text = Styled::default();
        for (index, row) in page.iter().enumerate() {
            text.push(Style::new(), if index == 0 { "" } else { "\n" });
            push_row(row, depth, &mut text);
        }
        Ok(text)
    };
    Ok(Step::new(setup, move |stations| stations.run(&ReadingText(target), styled)))
}

/// Adds the row with ANSI colours of that `depth`, or as plain text without one.
fn push_row(row: &[Cell], depth: Option<Depth>, out: &mut Styled) {
    let text = |cells: &[Cell]| String::from_iter(cells.iter().filter_map(|cell| cell.glyph));
    let Some(depth) = depth else { return out.push(Style::new(), text(row).trim_end()) };
    for run in row.chunk_by(|a, b| a.pen == b.pen) {
        out.push(style(run[0].pen, depth), &text(run));
    }
}

fn style(pen: Pen, depth: Depth) -> Style {
    let colour = |colour| match depth.reduce(colour) {
        Colour::Indexed(index) => Some(Color::Ansi256(Ansi256Color(index))),
        Colour::Rgb(red, green, blue) => Some(Color::Rgb(RgbColor(red, green, blue))),
        Colour::Default => None,
    };
    let effects = Effects::new()
        .set(Effects::INVERT, pen.has(Attribute::Reverse))
        .set(Effects::BLINK, pen.has(Attribute::Blink));
    Style::new().fg_color(colour(pen.foreground)).bg_color(colour(pen.background)).effects(effects)
}
