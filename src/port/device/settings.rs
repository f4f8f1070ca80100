//! Getting a UART as close to the wanted settings as it goes, and saying where it falls short.

use anyhow::{Context, Result, bail};

use crate::line::{Flow, Format, Parity, Settings, StopBits};
use crate::port::list::usb_vendor;

const FTDI: u16 = 0x0403;
/// Its 3 MHz clock over its largest divisor, 16384.
const FTDI_SLOWEST: u32 = 183;

/// What a system is asked to set, or has set.
#[derive(Clone, Copy)]
pub struct Uart {
    pub rate: u32,
    pub format: Format,
    /// XON/XOFF is never asked for, because the system would swallow data during binary transfers.
    pub waits_for_cts: bool,
}

/// Gives a note for each setting that is only approximated.
pub fn apply(
    name: &str,
    line: Settings,
    flow: Flow,
    mut configure: impl FnMut(Uart) -> serialport::Result<Uart>,
) -> Result<Vec<String>> {
    let refused = || format!("{name} cannot be set to {line}");
    let mut notes = Vec::new();
    let mut format = line.format;
    if format.stop_bits == StopBits::OneAndHalf {
        format.stop_bits = StopBits::Two;
        notes.push(format!(
            "{name} has no 1.5 stop bits, so it sends 2, which any receiver accepts"
        ));
    }
    let is_fixed = |format: Format| matches!(format.parity, Parity::Mark | Parity::Space);
    if is_fixed(format) && format.data_bits < 8 {
        // The same frame, given that the link sets the extra bit in every byte.
        format = Format { data_bits: format.data_bits + 1, parity: Parity::None, ..format };
    }
    let wanted = Uart { rate: line.baud.rounded(), format, waits_for_cts: flow == Flow::RtsCts };
    let mut got = configure(wanted).with_context(refused)?;
    if is_fixed(format) && got.format != format {
        if format.parity == Parity::Space {
            bail!(
                "{}: it has no space parity, and with 8 data bits nothing can stand in for it",
                refused()
            );
        } else if format.stop_bits == StopBits::Two {
            notes.push(format!(
                "{name} has no mark parity, so {} goes as 8N2, one stop bit short",
                line.format
            ));
        }
        // A mark bit looks just like a first stop bit.
        format = Format { parity: Parity::None, stop_bits: StopBits::Two, ..format };
        got = configure(Uart { format, ..wanted }).with_context(refused)?;
    }
    if got.format != format {
        notes.push(format!(
            "{name} cannot do {}, and stays at {}; a pty has no framing",
            line.format, got.format
        ));
    }

    let rate = got.rate;
    if is_too_slow_for_ftdi(wanted.rate, || usb_vendor(name)) {
        notes.push(format!(
            "{name} is an FTDI adapter, which cannot go below {FTDI_SLOWEST} baud: for {} baud, use \
             an adapter with another chip",
            line.baud
        ));
    } else if f64::from(rate) != line.baud.as_f64() {
        let error = (f64::from(rate) / line.baud.as_f64() - 1.0) * 100.0;
        notes.push(format!(
            "{name} cannot do {} baud exactly, and runs at {rate} ({error:+.2}%)",
            line.baud
        ));
    }
    Ok(notes)
}

fn is_too_slow_for_ftdi(rate: u32, vendor: impl FnOnce() -> Option<u16>) -> bool {
    rate < FTDI_SLOWEST && vendor() == Some(FTDI)
}

#[test]
fn only_ftdi_adapters_stop_at_183_baud() {
    for (rate, vendor, expected) in [
        (110, Some(0x0403), true),
        (150, Some(0x0403), true),
        (300, Some(0x0403), false),
        (110, Some(0x067B), false),
        (110, None, false),
    ] {
        assert_eq!(is_too_slow_for_ftdi(rate, || vendor), expected, "{rate} {vendor:?}");
    }
}
