//! Named files, by whichever protocol carries them.

use super::{Arriving, Destination, Error, Event, Outgoing, Result, kermit, xmodem, zmodem};
use crate::wire::{Check, Reporter, Wire};

/// A protocol that carries each file's name.
#[derive(Clone, Copy, Debug)]
pub enum Batch {
    Ymodem,
    Zmodem,
    Kermit,
}

impl Batch {
    /// Once a file has arrived, a failure is an [`Error::PartlySent`].
    pub async fn send(
        self,
        wire: &Wire,
        reporter: &Reporter<Event>,
        files: &[Outgoing],
    ) -> Result<Check> {
        let mut arrived = Vec::new();
        let result = match self {
            Self::Ymodem => xmodem::send_batch(wire, reporter, files, &mut arrived).await,
            Self::Zmodem => zmodem::send(wire, reporter, files, &mut arrived).await,
            Self::Kermit => kermit::send(wire, reporter, files, &mut arrived).await,
        };
        match result {
            Err(error) if !arrived.is_empty() => {
                Err(Error::PartlySent { arrived, error: error.into() })
            }
            result => result,
        }
    }

    /// Each whole file goes `to` its destination, and one that breaks off stays in `arriving`.
    pub async fn receive(
        self,
        wire: &Wire,
        reporter: &Reporter<Event>,
        to: &mut impl Destination,
        arriving: &mut Arriving,
    ) -> Result<()> {
        match self {
            Self::Ymodem => xmodem::receive_batch(wire, reporter, to, arriving).await,
            Self::Zmodem => zmodem::receive(wire, reporter, to, arriving).await,
            Self::Kermit => kermit::receive(wire, reporter, to, arriving).await,
        }
    }
}
