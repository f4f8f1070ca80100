//! The key table as a page, and as the menu that follows the command prefix.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::page::{Block, Page};
use super::parts::{blank, heading};
use crate::store::Profile;
use crate::ui::action::Action;
use crate::ui::app::App;
use crate::ui::keys::{self, Binding, PREFIX, Scope};

pub const KEYS: &str = "Keys";

/// Room for a letter and the longest help text.
const COLUMN: u16 = 38;

pub fn keys() -> Page {
    let mut blocks = vec![Block::Prose(format!(
        "Plain keys and control keys go to the machine. A function key runs a command, and so \
         does {PREFIX} followed by the letter beside it. {PREFIX} twice sends that byte itself."
    ))];
    blocks.push(Block::Prose("F1 again shows the cable and what to type on the machine.".into()));
    for (scope, title) in Scope::DOCUMENTED {
        blocks.push(Block::Heading(title.into()));
        for binding in scope.bindings().iter().filter(|binding| !binding.help.is_empty()) {
            let chord = binding.chord.map(|chord| chord.to_string()).unwrap_or_default();
            let term = format!("{chord:7}{}  ", binding.letter.unwrap_or(' '));
            blocks.push(Block::Entry(term, binding.help.into()));
        }
    }
    Page::new(KEYS, blocks)
}

/// The cable, and what to type on the machine.
pub fn machine(profile: &Profile) -> Page {
    let block = |line: &str| match (line.strip_prefix("# "), line.strip_prefix("    ")) {
        (Some(heading), _) => Block::Heading(heading.into()),
        (_, Some(verbatim)) => Block::Verbatim(verbatim.into()),
        _ => Block::Prose(line.into()),
    };
    Page::new(
        if profile.title.is_empty() { &profile.name } else { &profile.title },
        profile.help().lines().map(block).collect(),
    )
}

pub fn commands(frame: &mut Frame<'_>, area: Rect, app: &App) {
    let is_of_use = |binding: &Binding| {
        app.stations.len() > 1 || !matches!(binding.action, Action::Stations | Action::NextStation)
    };
    let lines = keys::in_force(&app.scopes()).into_iter().filter(is_of_use).filter_map(|binding| {
        let letter = Span::styled(format!(" {} ", binding.letter?), app.look.accent);
        Some(Line::from_iter([letter, Span::raw(binding.help)]))
    });
    let lines: Vec<_> = lines.collect();
    let columns = usize::from(area.width / COLUMN).max(1);
    let rows = lines.len().div_ceil(columns).max(1);
    let [_, area] = Layout::vertical([Fill(1), Length(rows as u16 + 1)]).areas(area);
    blank(frame, area, &app.look);
    let inner = heading(frame, area, &app.look, &format!("{PREFIX}, then"), "Esc: nothing", true);
    let areas = Layout::horizontal(vec![Fill(1); columns]).split(inner);
    for (column, area) in lines.chunks(rows).zip(areas.iter()) {
        frame.render_widget(Paragraph::new(column.to_vec()), *area);
    }
}
