//! Puts a character set's symbols on windows.

use avt::ansi::{EdScope, ElScope, Function};
use unicode_width::UnicodeWidthChar;

use super::cell::{Pen, Role};
use super::window::Window;
use crate::charset::{Charset, Control, Decoder, Direction, Extent, Symbol};

/// Writes the PC's own text, which may have ANSI colours in it.
pub fn write_text(text: &str, role: Role, windows: &mut [&mut Window]) {
    let mut pen = Pen::new(role);
    let mut writer = Writer::new(windows, &mut pen);
    Decoder::new(Charset::default()).feed(text.as_bytes(), |symbol| writer.write(symbol));
}

/// Writes the same to several windows. Characters are gathered, because avt is quick with runs of
/// them, and the last are written when this is dropped.
pub(super) struct Writer<'a, 'w> {
    windows: &'a mut [&'w mut Window],
    pen: &'a mut Pen,
    text: String,
    pub bold_is_bright: bool,
}

impl<'a, 'w> Writer<'a, 'w> {
    pub fn new(windows: &'a mut [&'w mut Window], pen: &'a mut Pen) -> Self {
        Self { windows, pen, text: String::new(), bold_is_bright: false }
    }

    #[inline(always)]
    pub fn write(&mut self, symbol: Symbol) {
        match symbol {
            Symbol::Char(c @ ' '..='~') => self.text.push(c),
            Symbol::Char(c) => self.print(c),
            Symbol::Control(control) => self.control(control),
            Symbol::Unknown(byte) => self.spell_byte(byte),
        }
    }

    /// Carries out anything but printing. What it erases takes the pen's background.
    pub fn execute(&mut self, function: Function<'_>) {
        let blank = self.blank();
        for window in self.windows() {
            window.execute(function.clone(), blank);
        }
    }

    /// Repeats the character before the cursor, for one row at most.
    pub fn repeat(&mut self, count: u16) {
        let pen = self.ink();
        for window in self.windows() {
            let count = count.min(window.width() as u16);
            window.execute(Function::Rep(count), pen);
        }
    }

    /// The pen for what comes next.
    pub fn pen(&mut self) -> &mut Pen {
        self.flush();
        self.pen
    }

    /// The windows, with everything written.
    pub fn windows(&mut self) -> &mut [&'w mut Window] {
        self.flush();
        self.windows
    }

    fn ink(&self) -> Pen {
        if self.bold_is_bright { self.pen.brightened() } else { *self.pen }
    }

    fn blank(&self) -> Pen {
        let mut blank = Pen::default();
        blank.background = self.pen.background;
        blank
    }

    fn flush(&mut self) {
        if !self.text.is_empty() {
            let (pen, blank) = (self.ink(), self.blank());
            for window in self.windows.iter_mut() {
                window.print(&self.text, pen, blank);
            }
            self.text.clear();
        }
    }

    fn print(&mut self, c: char) {
        match (c, c.width()) {
            // The TVC's user-defined characters, whose shapes we cannot know.
            ('\u{e000}'..='\u{e0ff}', _) => self.spell_byte(c as u8),
            (_, Some(1 | 2)) => self.text.push(c),
            _ => {
                for window in self.windows() {
                    if window.add_accent(c).is_none() {
                        spell(window, &format!("‹U+{:04X}›", u32::from(c)));
                    }
                }
            }
        }
    }

    fn spell_byte(&mut self, byte: u8) {
        let picture = format!("‹{byte:02X}›");
        for window in self.windows() {
            spell(window, &picture);
        }
    }

    fn control(&mut self, control: Control) {
        match control {
            Control::Foreground(colour) => self.pen().foreground = colour,
            Control::Background(colour) => self.pen().background = colour,
            Control::Attribute(attribute, on) => self.pen().set(attribute, on),
            Control::Plain => *self.pen() = Pen::new(self.pen.role),
            Control::Case(_) | Control::Nothing => {}
            _ => self.windows().iter_mut().for_each(|window| edit(window, control)),
        }
    }
}

impl Drop for Writer<'_, '_> {
    fn drop(&mut self) {
        self.flush();
    }
}

fn spell(window: &mut Window, picture: &str) {
    window.print(picture, Pen::new(Role::Unknown), Pen::default());
}

/// Carries out a control that moves the cursor or changes the text.
fn edit(window: &mut Window, control: Control) {
    use Function::*;
    window.wrap_if_full(Pen::default());
    let ((row, column), width) = (window.place(), window.width());
    let mut run = |function| window.execute(function, Pen::default());
    // avt counts from one, so these are the cell before the cursor and the last of the row above.
    let left = if column > 0 { Cha(column as u16) } else { Cup(row as u16, width as u16) };
    match control {
        Control::NewLine => run(Nel),
        Control::Tab => run(Ht),
        Control::Step(Direction::Left) | Control::Rubout if (row, column) == (0, 0) => {}
        Control::Step(Direction::Left) => run(left),
        Control::Rubout => [left, Dch(1)].into_iter().for_each(run),
        Control::Step(Direction::Right) => run(if column + 1 < width { Cuf(1) } else { Nel }),
        Control::Step(Direction::Up) => run(Cuu(1)),
        Control::Step(Direction::Down) => run(Lf),
        Control::Move(Direction::Up, n) => run(Cuu(n)),
        Control::Move(Direction::Down, n) => run(Cud(n)),
        Control::Move(Direction::Left, n) => run(Cha((column as u16).saturating_sub(n) + 1)),
        Control::Move(Direction::Right, n) => run(Cuf(n)),
        Control::MoveTo { row, column } => {
            run(Cup(row.saturating_add(1), column.saturating_add(1)))
        }
        Control::Column(column) => run(Cha(column.saturating_add(1))),
        Control::SaveCursor => run(Decsc),
        Control::RestoreCursor => run(Decrc),
        Control::Clear => [Ed(EdScope::All), Cup(1, 1)].into_iter().for_each(run),
        Control::EraseScreen(Extent::All) => run(Ed(EdScope::All)),
        Control::EraseScreen(Extent::ToEnd) => run(Ed(EdScope::Below)),
        Control::EraseScreen(Extent::ToStart) => run(Ed(EdScope::Above)),
        Control::EraseLine(Extent::All) => run(El(ElScope::All)),
        Control::EraseLine(Extent::ToEnd) => run(El(ElScope::ToRight)),
        Control::EraseLine(Extent::ToStart) => run(El(ElScope::ToLeft)),
        Control::Delete(n) => run(Dch(n)),
        Control::Insert(n) => run(Ich(n)),
        Control::InsertLines(n) => run(Il(n)),
        Control::DeleteLines(n) => run(Dl(n)),
        _ => {}
    }
}
