//! The TVC's two-window chat program, whose source is `z80/chat.asm`.

use crate::agent::ChatProgram;
use crate::basic::{Dialect, Program};
use crate::charset::Charset;
use crate::line::registers::Tvc;
use crate::line::{Baud, Format, Machine, Settings};
use crate::wire::Pacing;

const LINE: &[u8] = include_bytes!("z80/chat-line.bin");
const CODE: &[u8] = include_bytes!("z80/chat.bin");
/// The code ends in room for the settings: this many characters to show, `$BAUD` and `$FORMAT`.
const LABEL: usize = 11;

/// The card holds one byte, and at 4800 baud the interrupt of BASIC 2.2 can outlast the next.
const FASTEST: Baud = Baud::whole(2400);
/// About what a scroll takes, so that no number of short lines can fill the program's queue.
const SCROLL_MS: f64 = 70.0;

/// The chat program, set as near to `wanted` as it can go.
pub fn program(dialect: Dialect, wanted: Settings) -> Option<ChatProgram> {
    let baud = wanted.baud.min(FASTEST).nearest(Machine::Tvc.rates());
    // The accented letters need the eighth bit.
    let format = if wanted.format.data_bits() == 8 { wanted.format } else { Format::EIGHT_N_1 };
    let registers = Tvc::encode(Settings::new(baud, format))
        .or_else(|_| Tvc::encode(Settings::new(baud, Format::EIGHT_N_1)))
        .ok()?;
    let line = registers.settings();
    let label = format!("{:>LABEL$}", format!("{line} "));
    let settings = [label.as_bytes(), &[registers.baud(), registers.format()]].concat();
    let image = [LINE, &CODE[..CODE.len() - settings.len()], &settings].concat();
    Some(ChatProgram {
        program: Program::new(dialect, dialect.start(), image),
        line,
        charset: Charset::tvc(),
        backspace: 0x08,
        pacing: Pacing { line_delay_ms: SCROLL_MS, ..Pacing::default() },
        leave_key: "ESC",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chat_at(baud: u32, format: &str) -> ChatProgram {
        let line = Settings::new(Baud::whole(baud), format.parse().unwrap());
        program(Dialect::Tvc12, line).unwrap()
    }

    #[test]
    fn the_program_is_set_to_the_line_that_the_pc_takes() {
        // The registers' values are those of Videoton's manual.
        for (baud, format, line, registers) in [
            (1200, "8N2", "1200 8N2", [4, 238]),
            (300, "8E2", "300 8E2", [2, 254]),
            (19200, "8N1", "2400 8N1", [5, 110]),
            (1200, "7E1", "1200 8N1", [4, 110]),
            (50, "8M1", "110 8N1", [0, 110]),
        ] {
            let chat = chat_at(baud, format);
            assert_eq!(chat.line.to_string(), line);
            let end = [format!("vonal chat    {line:>10} ").as_bytes(), &registers].concat();
            assert!(chat.program.image().ends_with(&end), "{line}");
        }
    }
}
