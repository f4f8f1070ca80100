//! The key table as a page, and as the menu that follows the command prefix.

mod page;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::base::keys::{Binding, PREFIX, Scope};
use super::base::widgets::{self, blank, heading};
use super::base::{Action, Styles};
use super::needs;
use crate::profile::Profile;
use crate::prose::{self, Piece};
use page::Block;
pub use page::Page;

const KEYS: &str = "Keys";

/// Room for a letter and the longest help text.
const COLUMN: u16 = 38;

/// The page for a help key. The same key again turns from the page that is `shown` to the other.
pub fn page(action: Action, shown: Option<&Page>, profile: &Profile) -> Page {
    if action == Action::MachineHelp || shown.is_some_and(|page| page.title == KEYS) {
        machine_page(profile)
    } else {
        keys_page(profile)
    }
}

fn keys_page(profile: &Profile) -> Page {
    let mut blocks = vec![Block::Prose(format!(
        "Plain keys and control keys go to the machine. A function key runs a command, and so \
         does {PREFIX} followed by the letter beside it. {PREFIX} before a function key, PgUp, PgDn or \
         itself sends that key to the machine."
    ))];
    blocks.push(Block::Prose("F1 again shows the cable and what to type on the machine.".into()));
    for (scope, title) in Scope::DOCUMENTED {
        let is_listed =
            |row: &&Binding| !row.help.is_empty() && needs::is_supported(row.need, profile);
        for (index, binding) in scope.bindings().iter().filter(is_listed).enumerate() {
            blocks.extend((index == 0).then(|| Block::Heading(title.into())));
            let chord = binding.chord.map(|chord| chord.to_string()).unwrap_or_default();
            let term = format!(
                "{chord}{:>1$}  ",
                binding.letter_name(),
                8_usize.saturating_sub(chord.chars().count())
            );
            blocks.push(Block::Definition(term, binding.help.into()));
        }
    }
    Page::new(KEYS, blocks)
}

/// The cable, and what to type on the machine.
fn machine_page(profile: &Profile) -> Page {
    let block = |piece| match piece {
        Piece::Heading(text) => Block::Heading(text.into()),
        Piece::Verbatim(text) => Block::Verbatim(text.into()),
        Piece::Paragraph(text) => Block::Prose(text.into()),
    };
    Page::new(
        if profile.title.is_empty() { &profile.name } else { &profile.title },
        prose::pieces(profile.help().trim_end()).map(block).collect(),
    )
}

/// The letters that can follow the command prefix.
pub fn draw_menu(frame: &mut Frame<'_>, area: Rect, commands: Vec<Binding>, styles: &Styles) {
    let is_of_use = |binding: &Binding| {
        match binding.action {
            // The heading names it, where it cannot be crowded out.
            Action::Commands => false,
            // A screen of 40 columns has no rows left for them.
            Action::PageUp
            | Action::PageDown
            | Action::Find
            | Action::Save
            | Action::StopProgram => area.width >= 2 * COLUMN,
            _ => true,
        }
    };
    let lines = commands.into_iter().filter(is_of_use).filter_map(|binding| {
        let letter = Span::styled(format!(" {} ", binding.letter?), styles.accent);
        Some(Line::from_iter([letter, Span::raw(binding.help)]))
    });
    let lines: Vec<_> = lines.collect();
    let columns = usize::from(area.width / COLUMN).max(1);
    let rows = lines.len().div_ceil(columns).max(1);
    let height = rows as u16 + 1;
    let room = if height > area.height { frame.area() } else { area };
    let [_, area] = Layout::vertical([Fill(1), Length(height)]).areas(room);
    blank(frame, area, styles);
    let inner =
        heading(frame, area, styles, &format!("{PREFIX}, then"), "Space: all commands", true);
    let areas = Layout::horizontal(vec![Fill(1); columns]).split(inner);
    for (column, area) in lines.chunks(rows).zip(areas.iter()) {
        widgets::text(frame, *area, column.to_vec());
    }
}
