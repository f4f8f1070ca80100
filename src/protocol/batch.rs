//! Named files, by whichever protocol carries them.

use super::xmodem::{self, Variant};
use super::{Arriving, Destination, Error, Event, Method, Outgoing, Result, kermit, zmodem};
use crate::wire::{Check, Reporter, Wire};

/// Adds each file that the receiver confirms to `sent`. Kermit tells the other end why it fails, in
/// the words of `describe`.
pub async fn send(
    wire: &Wire,
    reporter: &Reporter<Event>,
    method: Method,
    files: &[Outgoing],
    sent: &mut Vec<String>,
    describe: fn(&Error) -> String,
) -> Result<Check> {
    match method {
        Method::Xmodem(Variant::Ymodem) => xmodem::send_batch(wire, reporter, files, sent).await,
        Method::Zmodem => zmodem::send(wire, reporter, files, sent).await,
        Method::Kermit => kermit::send(wire, reporter, files, sent, describe).await,
        _ => Err(Error::NoBatch),
    }
}

/// Each whole file goes `to` its destination, and one that breaks off stays in `arriving`.
pub async fn receive(
    wire: &Wire,
    reporter: &Reporter<Event>,
    method: Method,
    to: &mut impl Destination,
    arriving: &mut Arriving,
    describe: fn(&Error) -> String,
) -> Result<()> {
    match method {
        Method::Xmodem(Variant::Ymodem) => {
            xmodem::receive_batch(wire, reporter, to, arriving).await
        }
        Method::Zmodem => zmodem::receive(wire, reporter, to, arriving).await,
        Method::Kermit => kermit::receive(wire, reporter, to, arriving, describe).await,
        _ => Err(Error::NoBatch),
    }
}
