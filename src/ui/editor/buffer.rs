//! The text being edited, with what a BASIC editor adds to a text area.

use std::cell::Cell;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, DataCursor, TextArea};

use super::viewport::Viewport;

const STEP: u32 = 10;

/// How many rows are left in view above the end of a jump.
const ROWS_ABOVE: usize = 3;

pub struct Buffer {
    pub area: TextArea<'static>,
    /// Drawing moves it to the cursor.
    pub viewport: Cell<Viewport>,
    pub numbers_lines: bool,
    /// The cursor's row holds nothing but a number that we put there.
    is_offering: bool,
}

/// `lines` as the editor gives a text back: each line ended, and no empty lines at the end.
pub fn joined<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    match lines.collect::<Vec<_>>().join("\n").trim_end_matches('\n') {
        "" => String::new(),
        text => format!("{text}\n"),
    }
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::from(text.lines());
        area.set_max_histories(10_000);
        Self { area, viewport: Cell::default(), numbers_lines: true, is_offering: false }
    }

    /// Without a number that is only on offer, which would delete its line on the machine.
    pub fn text(&self) -> String {
        let offered = self.is_offering.then(|| self.cursor().0);
        let rows = self
            .area
            .lines()
            .iter()
            .enumerate()
            .map(|(row, line)| if Some(row) == offered { "" } else { line });
        joined(rows)
    }

    /// Its row and column.
    pub fn cursor(&self) -> (usize, usize) {
        let DataCursor(row, column) = self.area.cursor();
        (row, column)
    }

    pub fn go_to(&mut self, row: usize, column: usize) {
        self.withdraw_offer();
        self.area.cancel_selection();
        self.move_cursor(row, column);
    }

    /// The text area jumps no further than 65535, so the rest of the way is walked.
    fn move_cursor(&mut self, row: usize, column: usize) {
        let row = row.min(self.area.lines().len() - 1);
        let length = self.area.lines()[row].chars().count();
        let clamp = |n: usize| n.try_into().unwrap_or(u16::MAX);
        if row.abs_diff(self.cursor().0) > row.saturating_sub(u16::MAX.into()) {
            self.area.move_cursor(CursorMove::Jump(clamp(row), clamp(column)));
        }
        let step = if row < self.cursor().0 { CursorMove::Up } else { CursorMove::Down };
        (0..row.abs_diff(self.cursor().0)).for_each(|_| self.area.move_cursor(step));
        if column >= length {
            return self.area.move_cursor(CursorMove::End);
        }
        let step = if column < self.cursor().1 { CursorMove::Back } else { CursorMove::Forward };
        (0..column.abs_diff(self.cursor().1)).for_each(|_| self.area.move_cursor(step));
    }

    /// Goes there, and scrolls so that what follows it is in view.
    pub fn jump_to(&mut self, row: usize, column: usize) {
        self.go_to(row, column);
        self.viewport.get_mut().top = self.cursor().0.saturating_sub(ROWS_ABOVE);
    }

    /// Moves the view down by `rows`, or up, and the cursor if it would be left behind.
    pub fn scroll(&mut self, rows: isize, selects: bool) {
        let ((row, column), last) = (self.cursor(), self.area.lines().len() - 1);
        let view = self.viewport.get_mut();
        view.top = view.top.saturating_add_signed(rows).min(last);
        let row = row.clamp(view.top, view.top + view.height.saturating_sub(1));
        if !selects {
            self.area.cancel_selection();
        } else if !self.area.is_selecting() {
            self.area.start_selection();
        }
        self.move_cursor(row, column);
    }

    /// The cursor's line, before the cursor and from it on.
    pub fn around_cursor(&self) -> (&str, &str) {
        let line = self.current_line();
        line.split_at(line.char_indices().nth(self.cursor().1).map_or(line.len(), |(at, _)| at))
    }

    /// The whole lines that the selection touches.
    pub fn selected_lines(&self) -> Option<String> {
        let ((first, _), (last, column)) =
            self.area.selection_range().filter(|(from, to)| from != to)?;
        Some(self.area.lines().get(first..last + usize::from(column > 0))?.join("\n"))
    }

    pub fn current_line(&self) -> &str {
        self.area
            .lines()
            .get(self.cursor().0)
            .filter(|_| !self.is_offering)
            .map_or("", String::as_str)
    }

    pub fn handle_key(&mut self, key: KeyEvent) {
        let was_offering = self.is_offering;
        let is_plain = !key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
        // Whoever types a digit has a number of their own in mind.
        if matches!(key.code, KeyCode::Char(c) if is_plain && !c.is_ascii_digit()) {
            self.is_offering = false;
        }
        self.withdraw_offer();
        let page = self.viewport.get().height as isize;
        let has_shift = key.modifiers.contains(KeyModifiers::SHIFT);
        match (key.code, is_plain) {
            (KeyCode::Enter | KeyCode::Backspace, _) if was_offering => {}
            // A line feed, as in a paste that the terminal did not announce, arrives as Ctrl+J.
            (KeyCode::Enter, _) | (KeyCode::Char('j'), false) => self.new_line(),
            (KeyCode::Tab, _) => self.area.insert_char(' '),
            (KeyCode::Home, false) => self.go_to(0, 0),
            (KeyCode::End, false) => self.go_to(usize::MAX, usize::MAX),
            (KeyCode::PageUp, _) => self.scroll(-page, has_shift),
            (KeyCode::PageDown, _) => self.scroll(page, has_shift),
            (KeyCode::Char('v'), false) => {
                let is_back = key.modifiers.contains(KeyModifiers::ALT);
                self.scroll(if is_back { -page } else { page }, has_shift);
            }
            _ => _ = self.area.input(key),
        }
    }

    pub fn paste(&mut self, text: &str) {
        self.is_offering &= text.trim_start().starts_with(|c: char| c.is_ascii_digit());
        self.withdraw_offer();
        self.area.insert_str(text);
    }

    pub fn withdraw_offer(&mut self) {
        if std::mem::take(&mut self.is_offering) {
            self.area.undo();
        }
    }

    fn new_line(&mut self) {
        self.area.insert_newline();
        let (row, lines) = (self.cursor().0, self.area.lines());
        let number = |line: &String| {
            line.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
        };
        let Some(before) = lines[..row].last().and_then(number) else { return };
        let next = match lines[row..].iter().find_map(number) {
            Some(after) if after > before => before + STEP.min((after - before) / 2),
            _ => before.saturating_add(STEP),
        };
        if self.numbers_lines && next > before && lines[row].is_empty() {
            self.is_offering = self.area.insert_str(format!("{next} "));
        }
    }

    /// Replaces all of the text, as a step that can be undone.
    pub fn replace(&mut self, text: &str) {
        let (row, column) = self.cursor();
        self.area.select_all();
        self.area.insert_str(text.trim_end_matches('\n'));
        self.go_to(row, column);
    }

    pub fn undo(&mut self) {
        self.step_history(TextArea::undo);
    }

    /// Takes back the steps that have changed the text since it was `text`.
    pub fn undo_until(&mut self, text: &str) {
        self.withdraw_offer();
        while self.text() != text && self.area.undo() {}
    }

    pub fn redo(&mut self) {
        self.step_history(TextArea::redo);
    }

    fn step_history(&mut self, step: fn(&mut TextArea<'static>) -> bool) {
        // A replacement is two steps to the text area, with nothing in it between them.
        if step(&mut self.area) && self.area.is_empty() {
            step(&mut self.area);
        }
    }

    /// Moves to the next place that has `text` in any letter case, and says whether there is one.
    pub fn find(&mut self, text: &str, may_stay: bool) -> bool {
        let pattern: String = text.chars().map(|c| format!("\\x{{{:x}}}", u32::from(c))).collect();
        let pattern = if text.is_empty() { pattern } else { format!("(?i){pattern}") };
        self.area.set_search_pattern(pattern).is_ok() && self.area.search_forward(may_stay)
    }
}
