//! The Commodores' chat program. Its source is in `6502/chat`.

use super::{Boot, Spec};
use crate::agent::ChatProgram;
use crate::basic::Program;
use crate::charset::{Case, Charset};
use crate::line::{Format, Settings};
use crate::wire::Pacing;

const DEL: u8 = 0x14;

pub fn program(boot: Boot, wanted: Settings, leave_key: &'static str) -> Option<ChatProgram> {
    let (file, baud) = (boot.spec.chat, boot.spec.chat_rate);
    let line = Settings::new(baud(boot.line.baud, wanted.baud), Format::EIGHT_N_1);
    let mut file = file.to_vec();
    if let [.., control, _command] = file.as_mut_slice() {
        *control = Boot { line, ..boot }.control();
    }
    Some(ChatProgram {
        program: Program::from_file(&file, Some(boot.spec.dialect)).ok()?,
        line,
        charset: Charset::petscii(boot.spec.model, Case::Lower),
        backspace: DEL,
        pacing: Pacing::default(),
        leave_key,
    })
}

/// Whether `image` is the chat program, wherever it is linked and whatever its rate.
pub fn is_chat(spec: &Spec, image: &[u8]) -> bool {
    match (spec.chat, image) {
        ([_, _, _, _, ours @ .., _, _], [_, _, theirs @ .., _, _]) => ours == theirs,
        _ => false,
    }
}

/// Code that does for a chat program that was cut short what it does when it leaves, and then goes
/// on to `entry`. Otherwise the next program would find small letters in place of its graphics.
pub const fn tidy_then(entry: u16) -> [u8; 15] {
    let [low, high] = entry.to_le_bytes();
    // LDA #capitals, JSR CHROUT, LDA #clear, JSR CHROUT, LDA #0, JMP
    [0xA9, 0x8E, 0x20, 0xD2, 0xFF, 0xA9, 0x93, 0x20, 0xD2, 0xFF, 0xA9, 0, 0x4C, low, high]
}

#[cfg(test)]
mod tests {
    use crate::basic::{Dialect, Program};
    use crate::line::{Baud, Format, Settings};
    use crate::machine::{Options, describe};

    #[test]
    fn the_program_opens_the_port_as_the_pc_is_told_and_the_agent_stays_under_it() {
        // The registers are those of the 8551's data sheet and of the C64's manual.
        for (dialect, typed, wanted, rate, registers) in [
            (Dialect::Plus4, 19200, 300, 300, [22, 5]),
            (Dialect::Plus4, 19200, 1200, 1200, [24, 5]),
            (Dialect::Plus4, 19200, 19200, 2400, [26, 5]),
            (Dialect::Plus4, 9600, 50, 300, [22, 5]),
            (Dialect::C64, 600, 300, 600, [7, 0]),
            (Dialect::C64, 300, 2400, 300, [6, 0]),
            (Dialect::C64, 1200, 300, 600, [7, 0]),
        ] {
            let target = (describe(dialect.machine()).target)(Options::at(dialect, typed));
            let wanted = Settings::new(Baud::whole(wanted), "7E2".parse().unwrap());
            let chat = target.chat_program(wanted).unwrap();
            assert_eq!(chat.line, Settings::new(Baud::whole(rate), Format::EIGHT_N_1));
            assert!(chat.program.image().ends_with(&registers), "{dialect:?} at {wanted}");

            let (at, mut changed) = (chat.program.address(), chat.program.image().to_vec());
            changed[100] ^= 1;
            assert_eq!(target.clash(&chat.program, at), None);
            assert!(target.clash(&Program::new(dialect, at, changed), at).is_some());
        }
    }
}
