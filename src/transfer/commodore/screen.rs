//! The text screen, both ways.

use super::Agent;
use super::map::map;
use crate::charset::petscii::{self, Model};
use crate::charset::{Attribute, Case, Charset, Colour, Decoder, Substitute};
use crate::screen::{Cell, Pen, Window};
use crate::transfer::{Check, Done, Failure};

const COLUMNS: usize = 40;
const ROWS: usize = 25;
const CELLS: usize = COLUMNS * ROWS;
const REVERSED: u8 = 0x80;
/// Only on a Plus/4.
const FLASHING: u8 = 0x80;
/// Below this many rows there is room for READY. without scrolling.
const ROOMY: usize = 20;

/// At most 25 rows of at most 40 cells.
#[derive(Clone, Debug)]
pub struct Page(Vec<Vec<Cell>>);

impl Page {
    /// Reads text that may have ANSI colours in it.
    pub fn of_text(text: &str) -> Result<Self, String> {
        let (mut window, mut pen) = (Window::default(), Pen::default());
        // A size larger than the machine's, so that what does not fit shows.
        window.resize(COLUMNS as u16 * 2, ROWS as u16 + 1);
        let text = text.trim_end_matches('\n');
        if text.lines().count() > ROWS {
            return Err(format!("it has {} lines, and a screen has {ROWS}", text.lines().count()));
        }
        Decoder::new(Charset::default())
            .feed(text.as_bytes(), |symbol| window.apply(symbol, &mut pen));
        let rows: Vec<_> = window.view().take(ROWS).map(<[Cell]>::to_vec).collect();
        let is_too_long =
            |row: &Vec<Cell>| row.iter().skip(COLUMNS).any(|cell| cell.glyph != Some(' '));
        match rows.iter().position(is_too_long) {
            Some(row) => {
                Err(format!("line {} is longer than a screen's {COLUMNS} columns", row + 1))
            }
            None => Ok(Self(rows)),
        }
    }

    /// Reads what [`Agent::read_screen`] has received.
    pub fn of_received(model: Model, received: &[u8]) -> Option<Self> {
        let [is_lower, background, rest @ ..] = received else { return None };
        let (codes, colours) = rest.split_at_checked(CELLS)?;
        let case = if *is_lower == 0 { Case::Upper } else { Case::Lower };
        let cell = |(&code, &colour): (&u8, &u8)| {
            let mut pen = Pen::default();
            (pen.foreground, pen.background) = (model.shade(colour), model.shade(*background));
            pen.set(Attribute::Reverse, code & REVERSED != 0);
            pen.set(Attribute::Blink, model == Model::Plus4 && colour & FLASHING != 0);
            Cell { glyph: petscii::glyph(petscii::of_screen_code(code), case), pen }
        };
        let cells: Vec<_> = codes.iter().zip(colours).map(cell).collect();
        Some(Self(cells.chunks(COLUMNS).map(<[Cell]>::to_vec).collect()))
    }

    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.0
    }
}

impl Agent<'_> {
    async fn peek(&mut self, address: u16) -> Result<u8, Failure> {
        Ok(self.read(address, 1, None).await?[0])
    }

    /// Where the screen's codes are, and which glyphs they stand for.
    async fn screen(&mut self) -> Result<(u16, Case), Failure> {
        let (register, bit) = map(self.model).small_letters;
        let case = if self.peek(register).await? & bit == 0 { Case::Upper } else { Case::Lower };
        let page = if self.model == Model::C64 { self.peek(0x0288).await? } else { 0x0C };
        Ok((u16::from(page) << 8, case))
    }

    /// Receives the screen for [`Page::of_received`], and leaves.
    pub async fn read_screen(mut self) -> Result<Done, Failure> {
        let (map, (codes, case)) = (map(self.model), self.screen().await?);
        let background = self.peek(map.background).await?;
        self.wire.keep(&[(case == Case::Lower).into(), background])?;
        self.fetch(codes, CELLS).await?;
        self.fetch(map.colours, CELLS).await?;
        self.finish().await
    }

    /// Shows `page` in place of what is on the screen, and leaves.
    pub async fn write_screen(mut self, page: &Page) -> Result<Done, Failure> {
        let (model, map, (at, case)) = (self.model, map(self.model), self.screen().await?);
        let (charset, usual) = (Charset::petscii(model, case), self.peek(map.text_colour).await?);
        let (mut codes, mut colours, mut substitutes) = ([b' '; CELLS], [usual; CELLS], Vec::new());
        for (y, row) in page.0.iter().enumerate() {
            for (x, Cell { glyph, pen }) in row.iter().take(COLUMNS).enumerate() {
                let encoded = charset.encode(&glyph.unwrap_or(' ').to_string());
                let code = petscii::screen_code(encoded.bytes.first().copied().unwrap_or(b' '));
                let colour = if pen.foreground == Colour::Default {
                    usual
                } else {
                    model.nearest_shade(pen.foreground)
                };
                let flag = |attribute, bit| if pen.has(attribute) { bit } else { 0 };
                codes[y * COLUMNS + x] = code | flag(Attribute::Reverse, REVERSED);
                colours[y * COLUMNS + x] = colour | flag(Attribute::Blink, FLASHING);
                substitutes.extend(encoded.substitutes);
            }
        }
        Substitute::summary(&substitutes, &charset)
            .into_iter()
            .for_each(|note| self.wire.note(note));
        self.write(at, &codes, Some("Sending")).await?;
        match model {
            Model::C64 => self.write_nibbles(map.colours, &colours, "Colouring").await?,
            Model::Plus4 => self.write(map.colours, &colours, Some("Colouring")).await?,
        }
        let rows = page
            .0
            .iter()
            .rposition(|row| row.iter().any(|cell| cell.glyph != Some(' ')))
            .map_or(0, |last| last + 1);
        if rows <= ROOMY {
            // CLC, LDX #row, LDY #0, JMP PLOT
            self.leave_through(&[0x18, 0xA2, rows as u8, 0xA0, 0, 0x4C, 0xF0, 0xFF]).await?;
        } else {
            self.wire.note("The screen is full, so it stays until a key on the machine clears it.");
            // JSR GETIN, BEQ back, LDA #clear, JMP CHROUT
            self.leave_through(&[0x20, 0xE4, 0xFF, 0xF0, 0xFB, 0xA9, 0x93, 0x4C, 0xD2, 0xFF])
                .await?;
        }
        Ok(Check::Crc.into())
    }
}
