use crate::charset::captured::unfinished_escape;
use crate::charset::{Charset, Control, Decoder, Direction, Symbol};
use crate::job::Event;
use crate::link::{self, Direction::In};

/// What a machine prints, as lines of text. Moves of the cursor become spaces and line ends, so
/// that words stay apart, and all other orders to the screen are left out.
pub struct PlainText {
    decoder: Decoder,
    charset: Charset,
    is_within_line: bool,
    /// What may become an escape such as `{$03}`, which is quoted so that it is sent back as text.
    held: String,
}

impl PlainText {
    pub fn new(charset: Charset) -> Self {
        let decoder = Decoder::new(charset.clone());
        Self { decoder, charset, is_within_line: false, held: String::new() }
    }

    /// What the machine has printed, if `event` is that.
    pub fn take(&mut self, event: &Event) -> Option<String> {
        let Event::Link(link::Event::Traffic(traffic)) = event else { return None };
        (traffic.is_text && traffic.direction == In).then(|| self.feed(&traffic.bytes))
    }

    fn feed(&mut self, bytes: &[u8]) -> String {
        let mut text = std::mem::take(&mut self.held);
        self.decoder.feed(bytes, |symbol| text.extend(spell(symbol, &mut self.is_within_line)));
        self.held = text.split_off(text.len() - unfinished_escape(text.as_bytes()));
        self.charset.quote(&text)
    }

    /// The rest, with an end for the last line.
    pub fn finish(mut self) -> String {
        let mut text = self.held;
        self.decoder.flush(|symbol| text.extend(spell(symbol, &mut self.is_within_line)));
        text.extend(self.is_within_line.then_some('\n'));
        text
    }
}

fn spell(symbol: Symbol, is_within_line: &mut bool) -> Option<char> {
    use Control::{Clear, Column, Move, MoveTo, NewLine, Step, Tab};
    use Direction::{Down, Right, Up};
    let c = match symbol {
        Symbol::Char(c) => c,
        Symbol::Unknown(0x80..) => char::REPLACEMENT_CHARACTER,
        Symbol::Control(NewLine) => '\n',
        Symbol::Control(Tab) => '\t',
        Symbol::Control(Step(Right) | Move(Right, _) | Column(1..)) => ' ',
        Symbol::Control(
            Clear | MoveTo { .. } | Column(0) | Step(Up | Down) | Move(Up | Down, _),
        ) if *is_within_line => '\n',
        _ => return None,
    };
    *is_within_line = c != '\n';
    Some(c)
}

#[test]
fn a_drawn_screen_reads_as_lines() {
    let mut plain = PlainText::new(Charset::default());
    let drawn = b"\x1b[2J\x1b[1;1H\x1b[1mMain\x1b[3Cmenu\x1b[0m\x1b[5;1HQuit\x07\0\r\n>";
    assert_eq!(plain.feed(drawn), "Main menu\nQuit\n>");
    assert_eq!(plain.finish(), "\n");
}

#[test]
fn characters_that_spell_an_escape_are_quoted_however_they_are_cut() {
    for size in 1..9 {
        let mut plain = PlainText::new(Charset::default());
        let text: String = b"a{$03}{$".chunks(size).map(|piece| plain.feed(piece)).collect();
        assert_eq!(text + &plain.finish(), "a{$7b}$03}{$\n");
    }
}
