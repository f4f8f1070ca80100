//! Programs into and out of a stock Plus/4 or C64, through a loader that one typed line lets in.
//!
//! The 6502 side is in `6502/`, and `docs/loader.md` describes the whole.

mod agent;
mod boot;

use std::ops::Range;

pub use agent::Agent;
pub use boot::Boot;

use super::{Check, Done, Failure, Wire};
use crate::basic::Program;
use crate::charset::petscii::Model;

/// BASIC's pointers, at the same place on both machines.
const POINTERS: u16 = 0x2B;

/// Where things are on one machine.
struct Map {
    /// What a program may occupy. The loader and the system's variables lie below it.
    programs: Range<usize>,
    /// The end of LOAD, which mends the links, clears the variables and says READY.
    after_load: u16,
    key_queue: u16,
    key_count: u16,
}

const fn map(model: Model) -> Map {
    match model {
        Model::C64 => {
            Map { programs: 0x0400..0xD000, after_load: 0xE1AB, key_queue: 0x0277, key_count: 0xC6 }
        }
        Model::Plus4 => {
            Map { programs: 0x0800..0xFD00, after_load: 0xA838, key_queue: 0x0527, key_count: 0xEF }
        }
    }
}

/// Fails unless `length` bytes can be written at `address`.
pub fn check_room(model: Model, address: u16, length: usize) -> Result<(), String> {
    let (Range { start, end }, from) = (map(model).programs, usize::from(address));
    let range = format!("${from:04X}-${:04X}", from + length.max(1) - 1);
    if from < start {
        Err(format!(
            "{range} would overwrite the loader or the system's variables, which lie below ${start:04X}"
        ))
    } else if from + length > end {
        Err(format!(
            "{range} does not fit: the memory that can be written ends at ${:04X}",
            end - 1
        ))
    } else {
        Ok(())
    }
}

/// Where BASIC keeps things.
struct Pointers {
    program: u16,
    variables: u16,
    top: u16,
}

impl Agent<'_> {
    async fn pointers(&mut self) -> Result<Pointers, Failure> {
        let bytes = self.read(POINTERS, 14, None).await?;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        Ok(Pointers { program: word(0), variables: word(2), top: word(12) })
    }

    /// Says that the program ends at `end`, and that there are no variables or arrays after it.
    async fn end_program(&mut self, end: u16) -> Result<(), Failure> {
        self.write(POINTERS + 2, &end.to_le_bytes().repeat(3), None).await
    }

    /// Puts `program` into the machine, and leaves.
    pub async fn load(
        mut self,
        program: &Program,
        run: bool,
        verify: bool,
    ) -> Result<Done, Failure> {
        let (map, image) = (map(self.model), program.image());
        let mut address = program.address();
        if let Some((link, lines)) = image.split_at_checked(2).filter(|_| program.is_basic()) {
            let pointers = self.pointers().await?;
            // A C64's top is lower than usual just now, and files may go past it anyway.
            let top = if self.model == Model::C64 { map.programs.end } else { pointers.top.into() };
            let room = top.saturating_sub(pointers.program.into());
            let fits = check_room(self.model, pointers.program, image.len());
            if image.len() > room || fits.is_err() {
                self.leave(None).await?;
                return Err(format!(
                    "the program has {} bytes, and the machine has room for {room}",
                    image.len()
                )
                .into());
            }
            if pointers.program != address && !program.flaws().is_empty() {
                self.wire.note(format!(
                    "The program moved from ${address:04X} to ${:04X}, so machine code in it will not run.",
                    pointers.program
                ));
            }
            address = pointers.program;
            // The first link goes in last. Until then the program is empty, and never half there.
            self.write(address, &[0, 0], None).await?;
            self.end_program(address + 2).await?;
            self.write(address + 2, lines, Some("Sending")).await?;
            self.end_program(address + image.len() as u16).await?;
            self.write(address, link, None).await?;
        } else {
            self.write(address, image, Some("Sending")).await?;
        }
        if verify && self.read(address, image.len(), Some("Verifying")).await? != image {
            self.leave(None).await?;
            return Err("verifying failed: the machine's memory differs from what was sent"
                .to_owned()
                .into());
        }
        if run && program.is_basic() {
            self.write(map.key_queue, b"RUN\r", None).await?;
            self.write(map.key_count, &[4], None).await?;
        }
        self.leave(if program.is_basic() { Some(map.after_load) } else { run.then_some(address) })
            .await?;
        Ok(if verify { Check::Verified } else { Check::Crc }.into())
    }

    /// Fetches the BASIC program as a `.prg`, and leaves.
    pub async fn save(mut self) -> Result<Done, Failure> {
        let Pointers { program, variables, top } = self.pointers().await?;
        let Some(length @ 2..) = variables.checked_sub(program) else {
            self.leave(None).await?;
            return Err("BASIC's pointers make no sense, so there is no program to fetch"
                .to_owned()
                .into());
        };
        if self.model == Model::C64 && variables.saturating_add(agent::BOOT_VARIABLES) > top {
            self.wire.note(format!(
                "The program reaches past ${top:04X}, where opening the port has overwritten it."
            ));
        }
        self.wire.keep(&program.to_le_bytes())?;
        self.fetch(program, length.into()).await?;
        self.leave(None).await?;
        Ok(Check::Crc.into())
    }
}

/// Asks for the typed line, and starts the loader.
pub async fn start(wire: &Wire, boot: Boot) -> Result<Agent<'_>, Failure> {
    boot.greeting(wire).await?;
    boot.start(wire).await
}
