//! The few statements of the TVC's BASIC that the typed lines use, as the real ROMs carry them out.

use super::*;

impl Videoton {
    /// The user types `line` and presses RETURN.
    pub fn enter(&mut self, line: &str) {
        assert_eq!(self.state, State::Prompt, "{line}");
        self.statements = [String::new()].into();
        for character in line.chars() {
            let last = self.statements.back_mut().unwrap();
            let is_quoted = last.matches('"').count() % 2 == 1;
            if character != ':' || is_quoted || ["PRINT#6", "OPEN#6"].contains(&last.as_str()) {
                last.push(character);
            } else {
                self.statements.push_back(String::new());
            }
        }
        self.statements.push_back("ok".into());
    }

    /// Does one thing, and says whether there was anything to do.
    pub(super) fn run_rom(&mut self) -> bool {
        if !self.output.is_empty() {
            let byte = self.output.pop_front_if(|_| self.board.card.has_room());
            return byte.map(|byte| self.board.card.write(byte)).is_some();
        }
        match self.state {
            State::Loading(count) => {
                self.board.card.read().map(|byte| self.load(count, byte)).is_some()
            }
            State::Prompt if !self.statements.is_empty() => {
                let statement = self.statements.pop_front().unwrap();
                self.carry_out(&statement);
                true
            }
            State::Prompt if self.board.ram[EDITOR_INPUT] == 6 => {
                self.board.card.read().map(|byte| self.edit(byte)).is_some()
            }
            _ => false,
        }
    }

    fn edit(&mut self, byte: u8) {
        if byte == b'\r' {
            let line = std::mem::take(&mut self.line);
            match line.chars().next().and_then(|first| first.to_digit(10)) {
                Some(number) => self.store(number as u8, &line[1..]),
                None => self.enter(&line),
            }
        } else if byte >= b' ' {
            self.line.push(byte.into());
        }
    }

    /// Puts a line, as it was typed, before all others.
    fn store(&mut self, number: u8, text: &str) {
        let text = Vec::from_iter(text.chars().map(|character| character as u8));
        let image =
            [&[text.len() as u8 + 4, number, 0], &text[..], &[0xFF], self.program()].concat();
        self.board.ram[START..][..image.len()].copy_from_slice(&image);
        self.set_word(VARIABLES_END, START + image.len());
    }

    fn carry_out(&mut self, statement: &str) {
        match statement {
            "" | "REM" => {}
            "ok" => self.say("ok\x0b\r\n"),
            "RUN" => self.state = State::Started,
            "LOAD#6" => {
                self.open_card();
                self.call(READ_BLOCK.into());
            }
            "OPEN#6:OUTPUT" => self.open_card(),
            "SAVE#6" => {
                self.open_card();
                let image = &self.board.ram[self.word(PROGRAM)..];
                let lines = &image[..cas::basic_length(image).unwrap()];
                self.output.extend(cas::stream(lines, false));
            }
            _ => {
                if [Self::poke, Self::print, Self::if_usr]
                    .iter()
                    .all(|kind| kind(self, statement).is_none())
                {
                    self.fail("Not understood");
                }
            }
        }
    }

    fn poke(&mut self, statement: &str) -> Option<()> {
        let (at, value) = statement.strip_prefix("POKE")?.split_once(',')?;
        let (at, value) = (at.trim().parse::<u16>().ok()?, value.parse().ok()?);
        self.board.ram[usize::from(at)] = value;
        Some(())
    }

    fn print(&mut self, statement: &str) -> Option<()> {
        let string = statement.strip_prefix("PRINT#6:\"")?.strip_suffix('"')?;
        for (at, byte) in (STRING..).zip(string.chars().map(|character| character as u8)) {
            self.board.ram[at] = if (0x80..0xA0).contains(&byte) { byte - 0x80 } else { byte };
            self.output.push_back(byte);
        }
        self.output.extend(b"\r\n");
        Some(())
    }

    /// Both ROMs call nothing if any one byte of this command is lost, added or changed.
    fn if_usr(&mut self, statement: &str) -> Option<()> {
        let call = "IFPEEK(5986)*PEEK(5987)-PEEK(5988)=3675THENIFUSR(6E3)THEN!";
        (statement == call).then(|| self.call(6000))
    }

    /// The editor's output, which reaches the PC only on a console.
    fn say(&mut self, text: &str) {
        if self.board.ram[EDITOR_OUTPUT] == 6 {
            self.output.extend(text.bytes());
        }
    }

    fn fail(&mut self, error: &str) {
        self.say(&format!("\r\n*** {error}.\x0b\r\n"));
        self.statements.clear();
        self.state = State::Prompt;
    }

    /// Takes the byte of LOAD#6 that has `count` before it.
    fn load(&mut self, count: usize, byte: u8) {
        let start = self.word(LOW_MEMORY);
        let at = count.checked_sub(cas::HEADER).map_or(HEADER + count, |offset| start + offset);
        self.board.ram[at] = byte;
        self.state = State::Loading(count + 1);
        let Some(loaded) = (count + 1).checked_sub(cas::HEADER) else { return };
        let length = self.word(HEADER + 2);
        if loaded == 0 && self.board.ram[HEADER..][..2] != [0, 1] {
            self.fail("Bad file");
        } else if loaded == 0 && start + length > START + LONGEST {
            self.fail("No memory");
        } else if loaded == length {
            self.set_word(PROGRAM, start);
            self.end_load();
        }
    }

    pub(super) fn end_load(&mut self) {
        let start = self.word(PROGRAM);
        let lines = cas::basic_length(&self.board.ram[start..]);
        self.set_word(VARIABLES_END, start + lines.unwrap_or(0));
        let image = &self.board.ram[start..];
        self.statements = ["ok".into()].into();
        (self.state, self.interrupted) = (State::Prompt, State::Prompt);
        if self.board.ram[HEADER + 4] == 0 {
            return;
        }
        // The first stage is one line, `IF USR(...) THEN LOAD#6`, with its code right behind it.
        match lines {
            Some(lines)
                if image[..lines].windows(3).any(|word| word == b"USR")
                    && image[..lines].ends_with(b"6\xff\0") =>
            {
                self.statements.push_front("LOAD#6".into());
                self.call(start + lines);
            }
            _ => self.state = State::Started,
        }
    }

    /// Every USR here is the condition of an IF.
    pub(super) fn end_usr(&mut self, value: u16) {
        self.state = State::Prompt;
        if value == 0 {
            self.statements = ["ok".into()].into();
        }
    }
}
