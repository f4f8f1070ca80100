//! The terminals with a screen. avt parses and carries out the VT100's functions, and this adds
//! what it leaves out: answers, the keyboard's modes, and the older terminals.

use avt::ansi::{AnsiMode, DecMode, EdScope, Function, ParserState};

use super::cell::Pen;
use super::writer::Writer;
use super::{Modes, Terminal, codes};
use crate::charset::{Charset, Control, Decoder, Symbol};

const ESC: u8 = 0x1B;
const DEL: u8 = 0x7F;

/// No sequence that is looked for here is longer.
const LONGEST_SEQUENCE: usize = 32;
/// Queries beyond these go unanswered until the answers have been taken.
const MOST_ANSWERS: usize = 16;

pub(super) struct Emulator {
    terminal: Terminal,
    /// With the `ascii` set, the eighth bit is parity or a word processor's mark.
    is_seven_bit: bool,
    has_pc_glyphs: bool,
    parser: avt::Parser,
    /// The bytes after the ESC of an unfinished sequence.
    sequence: Option<Vec<u8>>,
    pub modes: Modes,
    /// Kept only to report the cursor's place.
    top_margin: u16,
    origin_mode: bool,
    sets: Sets,
    /// What saving the cursor keeps, and avt does not.
    saved: (Pen, Sets, bool),
    pub answers: Vec<Vec<u8>>,
}

/// G0 and G1, and whether G1 is in use.
#[derive(Clone, Copy)]
struct Sets([avt::Charset; 2], bool);

const ASCII: Sets = Sets([avt::Charset::Ascii; 2], false);

impl Emulator {
    pub fn new(terminal: Terminal, charset: &Charset) -> Self {
        Self {
            terminal,
            is_seven_bit: charset.name() == "ascii"
                && (0x80..=0xFF).all(|byte| charset.symbol(byte) == Symbol::Unknown(byte)),
            has_pc_glyphs: terminal == Terminal::AnsiBbs && charset.name().starts_with("cp"),
            parser: avt::Parser::new(),
            sequence: None,
            modes: Modes { is_vt52: terminal == Terminal::Vt52, ..Modes::default() },
            top_margin: 0,
            origin_mode: false,
            sets: ASCII,
            saved: (Pen::default(), ASCII, false),
            answers: Vec::new(),
        }
    }

    /// `decoder` is given only the text between the control codes.
    pub fn feed(&mut self, bytes: &[u8], decoder: &mut Decoder, out: &mut Writer<'_, '_>) {
        out.bold_is_bright = self.terminal == Terminal::AnsiBbs;
        let stripped: Vec<u8>;
        let mut bytes = bytes;
        if self.is_seven_bit && !bytes.is_ascii() {
            stripped = bytes.iter().map(|byte| byte & 0x7F).collect();
            bytes = &stripped;
        }
        while let [byte, rest @ ..] = bytes {
            if self.sequence.is_none() && !byte.is_ascii_control() {
                let run = bytes.iter().take_while(|byte| !byte.is_ascii_control()).count();
                let (text, rest) = bytes.split_at(run);
                decoder.feed(text, |symbol| out.write(symbol));
                bytes = rest;
            } else {
                decoder.flush(|symbol| out.write(symbol));
                self.code(*byte, out);
                bytes = rest;
            }
        }
    }

    /// Whether a title or another string is being skipped. Line noise can begin one.
    pub fn is_in_string(&self) -> bool {
        use ParserState::{DcsIgnore, DcsPassthrough, OscString, SosPmApcString};
        matches!(self.parser.state, OscString | SosPmApcString | DcsPassthrough | DcsIgnore)
    }

    pub fn leave_string(&mut self) {
        if self.is_in_string() {
            self.parser = avt::Parser::new();
            self.sequence = None;
        }
    }

    fn code(&mut self, byte: u8, out: &mut Writer<'_, '_>) {
        if self.sequence.is_none() && self.own_control(byte, out) {
            return;
        }
        match (byte, &mut self.sequence) {
            (ESC, sequence) => *sequence = Some(Vec::new()),
            (b'\r' | b'\n', _) => self.leave_string(),
            (..b' ' | DEL, _) | (_, None) => {}
            (_, Some(sequence)) if sequence.len() < LONGEST_SEQUENCE => sequence.push(byte),
            _ => {}
        }
        if self.modes.is_vt52 || self.terminal == Terminal::Adm3a {
            match byte {
                ESC | DEL => {}
                0x18 | 0x1A => self.sequence = None,
                b' '.. => self.older_sequence(out),
                _ => self.parse(byte, out),
            }
        } else {
            self.parse(byte, out);
            if self.parser.state == ParserState::Ground
                && let Some(sequence) = self.sequence.take()
            {
                self.execute_unparsed(&sequence, out);
            }
        }
    }

    /// Carries out `byte` if it means something else here than on a VT100.
    fn own_control(&mut self, byte: u8, out: &mut Writer<'_, '_>) -> bool {
        if let Some(glyph) = codes::pc_glyph(byte).filter(|_| self.has_pc_glyphs) {
            out.write(Symbol::Char(glyph));
            return true;
        }
        let functions = match self.terminal {
            Terminal::AnsiBbs if byte == 0x0C => Some(vec![Function::Ed(EdScope::All)]),
            Terminal::Adm3a => codes::adm_3a_control(byte),
            _ => None,
        };
        functions.map(|functions| self.execute_all(functions, out)).is_some()
    }

    fn parse(&mut self, byte: u8, out: &mut Writer<'_, '_>) {
        // A byte from 80 to 9F is a letter in some code page, and no 8-bit control code.
        let c = if byte.is_ascii() { char::from(byte) } else { char::REPLACEMENT_CHARACTER };
        let mut buffer = [0; 4];
        let function = self.parser.feed(c.encode_utf8(&mut buffer)).last();
        self.execute_all(function, out);
    }

    fn older_sequence(&mut self, out: &mut Writer<'_, '_>) {
        let Some(sequence) = self.sequence.take() else { return };
        let table = if self.modes.is_vt52 { codes::vt52 } else { codes::adm_3a };
        let Some(functions) = table(&sequence) else { return self.sequence = Some(sequence) };
        self.execute_all(functions, out);
        match sequence[..] {
            _ if !self.modes.is_vt52 => {}
            [b'Z'] if self.terminal == Terminal::Vt52 => self.answer("\x1b/K"),
            [b'Z'] => self.answer("\x1b/Z"),
            [b'<'] => self.modes.is_vt52 = self.terminal == Terminal::Vt52,
            [code @ (b'=' | b'>')] => self.modes.application_keypad = code == b'=',
            _ => {}
        }
    }

    /// Every answer is made of constants and the cursor's place, so none can carry a command that
    /// the machine was tricked into printing.
    fn execute_unparsed(&mut self, sequence: &[u8], out: &mut Writer<'_, '_>) {
        match sequence {
            b"[c" | b"[0c" | b"Z" => self.answer("\x1b[?1;2c"),
            b"[5n" => self.answer("\x1b[0n"),
            b"[6n" => {
                let Some(window) = out.windows().first_mut() else { return };
                window.wrap_if_full(Pen::default());
                let (row, column) = window.place();
                let origin = if self.origin_mode { self.top_margin.into() } else { 0 };
                let (row, column) = (row.saturating_sub(origin), column.min(window.width() - 1));
                self.answer(&format!("\x1b[{};{}R", row + 1, column + 1));
            }
            b"=" | b">" => self.modes.application_keypad = sequence == b"=",
            [b'[', b'?', numbers @ .., last @ (b'h' | b'l')] => {
                for number in numbers.split(|&byte| byte == b';') {
                    match number {
                        b"2" => self.modes.is_vt52 = *last == b'l',
                        // The width stays, but programs count on the screen being cleared.
                        b"3" => {
                            self.execute(Function::Decstbm(0, 0), out);
                            out.write(Symbol::Control(Control::Clear));
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn answer(&mut self, answer: &str) {
        if self.answers.len() < MOST_ANSWERS {
            self.answers.push(answer.into());
        }
    }

    fn execute_all<'a>(
        &mut self,
        functions: impl IntoIterator<Item = Function<'a>>,
        out: &mut Writer<'_, '_>,
    ) {
        functions.into_iter().for_each(|function| self.execute(function, out));
    }

    fn execute(&mut self, function: Function<'_>, out: &mut Writer<'_, '_>) {
        use Function::*;
        match &function {
            Sgr(steps) => return steps.as_slice().iter().for_each(|&step| out.pen().change(step)),
            Rep(count) => return out.repeat(*count),
            // avt's own reset would drop the scrollback.
            Ris => {
                let plain = [
                    Decrst(vec![DecMode::AltScreenBuffer].into()),
                    Rm(vec![AnsiMode::NewLine].into()),
                    Decstr,
                    Decst8c,
                    Ed(EdScope::All),
                    Cup(1, 1),
                ];
                return self.execute_all(plain, out);
            }
            Decstr => {
                *out.pen() = Pen::default();
                self.modes = Modes { newline: self.modes.newline, ..Modes::default() };
                (self.top_margin, self.origin_mode, self.sets) = (0, false, ASCII);
                self.saved = (Pen::default(), ASCII, false);
            }
            Ed(EdScope::All) if self.terminal == Terminal::AnsiBbs => out.execute(Cup(1, 1)),
            Decstbm(top, _) => self.top_margin = top.saturating_sub(1),
            Gzd4(set) => self.sets.0[0] = *set,
            G1d4(set) => self.sets.0[1] = *set,
            Si | So => self.sets.1 = function == So,
            Decsc => self.saved = (*out.pen(), self.sets, self.origin_mode),
            Decrc => {
                (*out.pen(), self.sets, self.origin_mode) = self.saved;
                let Sets([g0, g1], is_shifted) = self.sets;
                for function in [Gzd4(g0), G1d4(g1), if is_shifted { So } else { Si }] {
                    out.execute(function);
                }
            }
            // In origin mode, avt's reverse index adds the top margin to the row.
            Ri if self.origin_mode && self.is_below_margin(out) => return out.execute(Cuu(1)),
            Decset(modes) | Decrst(modes) => {
                let is_on = matches!(function, Decset(_));
                for mode in modes.as_slice() {
                    match mode {
                        DecMode::CursorKeys => self.modes.application_cursor = is_on,
                        DecMode::Origin => self.origin_mode = is_on,
                        _ => {}
                    }
                }
            }
            Sm(modes) | Rm(modes) if modes.as_slice().contains(&AnsiMode::NewLine) => {
                self.modes.newline = matches!(function, Sm(_));
            }
            _ => {}
        }
        out.execute(function);
    }

    fn is_below_margin(&self, out: &mut Writer<'_, '_>) -> bool {
        out.windows().first().is_some_and(|window| window.place().0 > self.top_margin.into())
    }
}
