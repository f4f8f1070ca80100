//! The machine's own LOAD, VERIFY and SAVE on device 2, for which the resident agent rings.

use super::agent::Resident;
use super::frames::Cause;
use super::request::Operation;
use crate::agent::{Answer, Call, DriveRequest, Result};
use crate::charset::{Case, Charset};
use crate::drive::Device;
use crate::machine::commodore::basic::error_number;

const UNIT: u8 = 2;
/// Not zero for a VERIFY. It is the lowest of the KERNAL's parameters on every machine.
const VERIFYING: u16 = 0x93;
const PARAMETERS: usize = 0x32;

/// In the KERNAL's status.
const END_OF_FILE: u8 = 0x40;
const DIFFERS: u8 = 0x10;

impl Resident {
    pub async fn call(&mut self) -> Result<Option<Call>> {
        let (state, spec) = (self.blocks.framing.state, self.boot.spec);
        if !state.is_calling() {
            return Ok(None);
        }
        let (file, bytes) = (&spec.file, self.blocks.read(VERIFYING, PARAMETERS).await?);
        let byte = |address: u16| bytes[usize::from(address - VERIFYING)];
        let word = |address| u16::from_le_bytes([byte(address), byte(address + 1)]);
        let at = (byte(file.secondary_address) == 0).then(|| word(file.load_start));
        let request = match (state.cause, byte(VERIFYING)) {
            (Cause::Saving, _) => DriveRequest::Save(word(file.save_start)..word(file.save_end)),
            (_, 0) => DriveRequest::Load { at },
            _ => DriveRequest::Verify { at },
        };
        let name = self.blocks.read(word(file.name), byte(file.name_length).into()).await?;
        let name = Charset::petscii(spec.model, Case::Lower).decode(&name).to_uppercase();
        self.is_called_by_program = byte(spec.addresses.is_direct) == 0;
        Ok(Some(Call {
            name,
            device: Device::KERNAL,
            unit: UNIT,
            request,
            is_from_program: self.is_called_by_program,
        }))
    }

    pub async fn answer(&mut self, answer: Answer) -> Result<()> {
        let (error, status, reached) = match answer {
            Answer::Read { end, differs: false } => (0, END_OF_FILE, end),
            Answer::Read { end, differs: true } => (0, END_OF_FILE | DIFFERS, end),
            Answer::Saved => (0, 0, 0),
            Answer::Refused(error) => (error_number(error), 0, 0),
        };
        if let Some(address) = self.boot.spec.file.port_status {
            self.blocks.poke(address, &[status]).await?;
        }
        self.end_with(Operation::Answer { error, status }.at(reached)).await
    }
}
