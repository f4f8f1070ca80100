use crate::line::{Baud, Machine};

/// What is remembered of the machine on one port, from one run of vonal to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub machine: Machine,
    /// It can send, which is worth knowing of a machine that also loads without.
    pub has_answered: bool,
    pub attachment: Option<Attachment>,
}

/// What is known of an agent that stayed in a machine. It may have gone since, so it is a reason to
/// try waking one and no proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attachment {
    /// The CRC of the agent's image, so that an agent that we do not know is never driven.
    pub build: u16,
    /// The rate that it steps up to, which is lowered when it fails.
    pub fast: Baud,
    /// The image of the program that was sent last.
    pub program: Option<Vec<u8>>,
}
