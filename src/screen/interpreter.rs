//! One direction of a line, from its bytes to what windows show.

use super::cell::{Pen, Role};
use super::emulator::Emulator;
use super::line_ends::{LineEnds, Piece};
use super::writer::Writer;
use super::{Modes, Terminal, Window};
use crate::charset::{Charset, Control, Decoder, Symbol};

pub struct Interpreter {
    decoder: Decoder,
    pen: Pen,
    rules: Rules,
}

enum Rules {
    /// The character set's alone, but for the byte that the Backspace key sends.
    Plain {
        backspace: Option<u8>,
    },
    Teletype(LineEnds),
    Screen(Box<Emulator>),
}

impl Interpreter {
    /// For what the PC sends.
    pub fn of_sent(charset: Charset, backspace: u8) -> Self {
        let rules = Rules::Plain { backspace: Some(backspace) };
        Self { decoder: Decoder::new(charset), pen: Pen::new(Role::Sent), rules }
    }

    /// For what a machine sends to its `terminal`.
    pub fn of_received(charset: Charset, terminal: Terminal) -> Self {
        let rules = if terminal == Terminal::Teletype || charset.is_keyboard() {
            LineEnds::new(&charset).map_or(Rules::Plain { backspace: None }, Rules::Teletype)
        } else {
            Rules::Screen(Box::new(Emulator::new(terminal, &charset)))
        };
        Self { decoder: Decoder::new(charset), pen: Pen::new(Role::Received), rules }
    }

    /// For a bulletin board, which counts on its control codes being obeyed between quotes too.
    pub fn without_quote_mode(mut self) -> Self {
        self.decoder.drop_quote_mode();
        self
    }

    /// Shows `bytes` in each of `windows`, and gives the answers to the queries among them. A
    /// cursor's place is that of the first window.
    pub fn feed(&mut self, bytes: &[u8], windows: &mut [&mut Window]) -> Vec<Vec<u8>> {
        let (decoder, mut out) = (&mut self.decoder, Writer::new(windows, &mut self.pen));
        let (mut modes, mut answers) = (Modes::default(), Vec::new());
        match &mut self.rules {
            Rules::Plain { backspace } => {
                for (index, run) in bytes.split(|byte| Some(*byte) == *backspace).enumerate() {
                    if index > 0 {
                        out.write(Symbol::Control(Control::Rubout));
                    }
                    decoder.feed(run, |symbol| out.write(symbol));
                }
                return answers;
            }
            Rules::Teletype(ends) => ends.feed(bytes, |piece| write(piece, decoder, &mut out)),
            Rules::Screen(emulator) => {
                emulator.feed(bytes, decoder, &mut out);
                (modes, answers) = (emulator.modes, std::mem::take(&mut emulator.answers));
            }
        }
        out.windows().iter_mut().for_each(|window| window.modes = modes);
        answers
    }

    /// Takes note of what went to the machine, which may echo it.
    pub fn expect_echo(&mut self, sent: &[u8]) {
        if let Rules::Teletype(ends) = &mut self.rules {
            ends.expects_delete |= sent.contains(&0x7F);
        }
    }

    /// Whether something has begun that only more bytes can finish.
    pub fn is_pending(&self) -> bool {
        self.decoder.is_pending()
            || match &self.rules {
                Rules::Plain { .. } => false,
                Rules::Teletype(ends) => ends.is_pending(),
                Rules::Screen(emulator) => emulator.is_in_string(),
            }
    }

    /// Gives up waiting for the rest of what is pending.
    pub fn flush(&mut self, windows: &mut [&mut Window]) {
        let (decoder, mut out) = (&mut self.decoder, Writer::new(windows, &mut self.pen));
        decoder.flush(|symbol| out.write(symbol));
        match &mut self.rules {
            Rules::Plain { .. } => {}
            Rules::Teletype(ends) => ends.flush(&mut |piece| write(piece, decoder, &mut out)),
            Rules::Screen(emulator) => emulator.leave_string(),
        }
    }
}

fn write(piece: Piece<'_>, decoder: &mut Decoder, out: &mut Writer<'_, '_>) {
    match piece {
        Piece::Text(text) => decoder.feed(text, |symbol| out.write(symbol)),
        // Through the decoder, because a line end also ends a Commodore's quotes and reverse video.
        Piece::LineEnd => decoder.feed(b"\n", |symbol| out.write(symbol)),
        Piece::Return => {
            decoder.flush(|symbol| out.write(symbol));
            out.write(Symbol::Control(Control::Column(0)));
        }
    }
}
