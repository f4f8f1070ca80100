//! The list of commands, in which typing a word finds one. It lies over the feature that it is for.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::base::keys::Binding;
use super::base::widgets::{blank, cut, heading, list, moved, padded};
use super::base::{Action, Field, Input, Styles};
use super::request::Request;

const PAGE: isize = 10;
/// From this width on, a command that has two keys shows both.
const WIDE: u16 = 64;
/// Room for the longest help text and a gap.
const HELP_COLUMN: u16 = 42;

pub struct CommandList {
    commands: Vec<Binding>,
    typed: Field,
    /// Among the commands that match.
    chosen: usize,
}

impl CommandList {
    /// Lists each other action of `bindings` once, if it has a help text and a key.
    pub fn new(bindings: impl IntoIterator<Item = Binding>) -> Self {
        let mut commands: Vec<Binding> = Vec::new();
        for binding in bindings {
            let is_new = binding.action != Action::Commands
                && commands.iter().all(|listed| listed.action != binding.action);
            if is_new && !binding.help.is_empty() && !binding.key_names().is_empty() {
                commands.push(binding);
            }
        }
        Self { commands, typed: Field::default(), chosen: 0 }
    }

    pub fn handle_input(&mut self, input: Input<'_>) -> Vec<Request> {
        let run = |command: &Binding| vec![Request::CloseCommands, Request::Run(command.action)];
        match input {
            Input::Action(Action::Close) => return vec![Request::CloseCommands],
            Input::Action(Action::Accept) => {
                return self.matching().get(self.chosen).copied().map(run).unwrap_or_default();
            }
            Input::Action(Action::Up) => self.step(-1),
            Input::Action(Action::Down) => self.step(1),
            Input::Action(Action::PageUp) => self.step(-PAGE),
            Input::Action(Action::PageDown) => self.step(PAGE),
            Input::Action(_) => {}
            Input::Key(key) => match self.command_of(key).map(run) {
                Some(requests) => return requests,
                None if self.typed.handle_key(key) => self.chosen = 0,
                None => {}
            },
            Input::Paste(text) => {
                self.typed.paste(text);
                self.chosen = 0;
            }
        }
        Vec::new()
    }

    /// The command that is listed with `key`, unless that key is needed for typing.
    fn command_of(&self, key: KeyEvent) -> Option<&Binding> {
        let is_free =
            matches!(key.code, KeyCode::F(_)) || key.modifiers.contains(KeyModifiers::CONTROL);
        self.commands.iter().find(|command| is_free && command.chord == Some(key.into()))
    }

    fn step(&mut self, step: isize) {
        self.chosen = moved(self.chosen, step, self.matching().len());
    }

    /// The commands that have every typed word, the best match first.
    fn matching(&self) -> Vec<&Binding> {
        let typed = self.typed.text().to_lowercase();
        let distance = |command: &Binding| -> Option<usize> {
            let chord = command.chord.map(|chord| chord.to_string()).unwrap_or_default();
            let text = format!(" {} {} {chord}", command.help, command.hint).to_lowercase();
            let of_word = |word: &str| {
                let start = format!(" {word}");
                let fits = [text.starts_with(&start), text.contains(&start), text.contains(word)];
                fits.iter().position(|&fits| fits)
            };
            typed.split_whitespace().map(of_word).sum()
        };
        let mut found: Vec<_> =
            self.commands.iter().filter_map(|one| Some((distance(one)?, one))).collect();
        found.sort_by_key(|&(distance, _)| distance);
        found.into_iter().map(|(_, command)| command).collect()
    }

    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        blank(frame, area, styles);
        let found = self.matching();
        let count = format!("{} of {}", found.len(), self.commands.len());
        let inner = heading(frame, area, styles, "Commands", &count, true);
        let [top, rows] = Layout::vertical([Length(1), Fill(1)]).areas(inner);
        let [label, field] = Layout::horizontal([Length(14), Fill(1)]).areas(top);
        frame.render_widget(Line::styled(" Type a word", styles.dim), label);
        frame.render_widget(&self.typed, field);
        if found.is_empty() {
            let text = Line::styled("No command here has that word.", styles.dim);
            return frame.render_widget(text, padded(rows));
        }
        let lines = found.into_iter().map(|command| row(command, area.width, styles));
        list(frame, rows, styles, lines, Some(self.chosen), true);
    }
}

fn row(command: &Binding, width: u16, styles: &Styles) -> Line<'static> {
    let mut keys = command.key_names();
    keys.truncate(if width < WIDE { 1 } else { 2 });
    let keys = keys.join(" or ");
    let room = width.saturating_sub(keys.width() as u16 + 5).min(HELP_COLUMN);
    let help = format!("{:1$} ", cut(command.help.into(), room).to_string(), room.into());
    Line::from_iter([Span::raw(help), Span::styled(keys, styles.accent)])
}
