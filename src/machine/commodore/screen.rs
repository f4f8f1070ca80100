//! The text screen, both ways.

use async_trait::async_trait;

use super::{ScreenAddress, Spec, basic};
use crate::agent::{Agent, Context, Exit, Note, Page, Result, TextScreen};
use crate::charset::petscii;
use crate::charset::{Attribute, Case, Charset, Colour, Substitute};
use crate::screen::{Cell, Pen, Size};
use crate::wire::Stage;

const REVERSED: u8 = 0x80;
/// In colour memory, on a model that can flash.
const FLASHING: u8 = 0x80;
/// The rows that must be free below the text for READY. not to scroll it.
const ROWS_FOR_READY: usize = 5;

/// Which letters the screen shows, by the `register` that chooses them.
pub const fn case(spec: &Spec, register: u8) -> Case {
    if register & spec.screen.small_letters.1 == 0 { Case::Upper } else { Case::Lower }
}

/// What bytes of screen memory show, with their bytes of colour.
pub fn row(spec: &Spec, case: Case, codes: &[u8], colours: &[u8], background: u8) -> Vec<Cell> {
    let cell = |(&code, &colour): (&u8, &u8)| {
        let mut pen = Pen::default();
        pen.foreground = spec.model.shade(colour);
        pen.background = spec.model.shade(background);
        pen.set(Attribute::Reverse, code & REVERSED != 0);
        pen.set(Attribute::Blink, spec.model.can_flash() && colour & FLASHING != 0);
        Cell { glyph: petscii::glyph(petscii::of_screen_code(code), case), pen }
    };
    codes.iter().zip(colours).map(cell).collect()
}

/// Where the screen's codes are, and which glyphs they stand for.
async fn find(spec: &Spec, agent: &mut dyn Agent) -> Result<(u16, Case)> {
    let case = case(spec, agent.peek(spec.screen.small_letters.0).await?);
    let codes = match spec.screen.codes {
        ScreenAddress::Fixed(address) => address,
        ScreenAddress::PageAt(pointer) => u16::from(agent.peek(pointer).await?) << 8,
    };
    Ok((codes, case))
}

#[async_trait(?Send)]
impl TextScreen for Spec {
    fn size(&self) -> Size {
        Size { columns: self.screen.columns as u16, rows: self.screen.rows as u16 }
    }

    fn charset(&self, case: Case) -> Charset {
        Charset::petscii(self.model, case)
    }

    async fn read(&self, agent: &mut dyn Agent) -> Result<Page> {
        let (screen, (at, case)) = (&self.screen, find(self, agent).await?);
        let background = agent.peek(screen.background).await?;
        let (mut codes, mut colours) = (Vec::new(), Vec::new());
        agent.read_into(at.into(), screen.cells(), &mut codes, Some(Stage::Receiving)).await?;
        agent
            .read_into(screen.colours, screen.cells(), &mut colours, Some(Stage::Receiving))
            .await?;
        let cells = row(self, case, &codes, &colours, background);
        Ok(cells.chunks(screen.columns).map(<[Cell]>::to_vec).collect())
    }

    async fn write(&self, cx: &Context, agent: &mut dyn Agent, page: &Page) -> Result<Exit> {
        let (screen, (at, case)) = (&self.screen, find(self, agent).await?);
        let (charset, usual) = (self.charset(case), agent.peek(screen.text_colour).await?);
        let (mut codes, mut colours) = (vec![b' '; screen.cells()], vec![usual; screen.cells()]);
        let mut substitutes = Vec::new();
        for (y, row) in page.iter().enumerate() {
            for (x, Cell { glyph, pen }) in row.iter().take(screen.columns).enumerate() {
                let encoded = charset.encode(&glyph.unwrap_or(' ').to_string());
                let code = petscii::screen_code(encoded.bytes.first().copied().unwrap_or(b' '));
                let colour = match pen.foreground {
                    Colour::Default => usual,
                    colour => self.model.nearest_shade(colour),
                };
                let flag = |attribute, bit| if pen.has(attribute) { bit } else { 0 };
                codes[y * screen.columns + x] = code | flag(Attribute::Reverse, REVERSED);
                colours[y * screen.columns + x] = colour | flag(Attribute::Blink, FLASHING);
                substitutes.extend(encoded.substitutes);
            }
        }
        if let Some(summary) = Substitute::summary(&substitutes, &charset) {
            cx.note(Note::Substitutes(summary));
        }
        agent.write(at.into(), &codes, Some(Stage::Sending)).await?;
        agent.write(screen.colours, &colours, Some(Stage::Colouring)).await?;
        if basic::is_running(self, agent).await? {
            return Ok(Exit::Resume);
        }
        let last = page.iter().rposition(|row| row.iter().any(|cell| cell.glyph != Some(' ')));
        let code: &[u8] = match last.map_or(0, |last| last + 1) {
            // CLC, LDX #row, LDY #0, JMP PLOT
            rows if rows <= screen.rows - ROWS_FOR_READY => {
                &[0x18, 0xA2, rows as u8, 0xA0, 0, 0x4C, 0xF0, 0xFF]
            }
            // JSR GETIN, BEQ back, LDA #clear, JMP CHROUT
            _ => {
                cx.note(Note::ScreenFull);
                &[0x20, 0xE4, 0xFF, 0xF0, 0xFB, 0xA9, 0x93, 0x4C, 0xD2, 0xFF]
            }
        };
        agent.poke(self.addresses.scratch, code).await.map(|()| Exit::Call(self.addresses.scratch))
    }
}
