//! Getting a UART as close to the wanted settings as it goes, and saying where it falls short.

use anyhow::{Context, Result, bail};
use serialport::{DataBits, FlowControl, SerialPort};

use super::system::Handle;
use crate::line::{Flow, Format, Parity, Settings, StopBits};

/// Gives a note for each setting that is only approximated.
pub fn apply(handle: &mut Handle, name: &str, line: Settings, flow: Flow) -> Result<Vec<String>> {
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
    let mut got = set_format(handle, format).with_context(refused)?;
    if is_fixed(format) && got != format {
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
        got = set_format(handle, format).with_context(refused)?;
    }
    if got != format {
        notes.push(format!(
            "{name} cannot do {}, and stays at {got}; a pty has no framing",
            line.format
        ));
    }

    let port = &mut handle.port;
    // XON/XOFF is ours to do: the system's would swallow data during binary transfers.
    let flow = if flow == Flow::RtsCts { FlowControl::Hardware } else { FlowControl::None };
    port.set_flow_control(flow).with_context(refused)?;
    port.set_baud_rate(line.baud.rounded()).with_context(refused)?;
    let rate = port.baud_rate().unwrap_or(line.baud.rounded());
    if f64::from(rate) != line.baud.as_f64() {
        let error = (f64::from(rate) / line.baud.as_f64() - 1.0) * 100.0;
        notes.push(format!(
            "{name} cannot do {} baud exactly, and runs at {rate} ({error:+.2}%)",
            line.baud
        ));
    }
    Ok(notes)
}

/// Gives the format that the port has afterwards.
fn set_format(handle: &mut Handle, format: Format) -> serialport::Result<Format> {
    use serialport::{Parity as P, StopBits as S};
    let port = &mut handle.port;
    port.set_data_bits(DataBits::try_from(format.data_bits).unwrap_or(DataBits::Eight))?;
    port.set_stop_bits(if format.stop_bits == StopBits::One { S::One } else { S::Two })?;
    port.set_parity(match format.parity {
        Parity::None => P::None,
        Parity::Odd | Parity::Mark => P::Odd,
        Parity::Even | Parity::Space => P::Even,
    })?;
    let is_fixed = handle.fix_parity(matches!(format.parity, Parity::Mark | Parity::Space));
    let port = &handle.port;
    Ok(Format {
        data_bits: port.data_bits()?.into(),
        stop_bits: if port.stop_bits()? == S::One { StopBits::One } else { StopBits::Two },
        parity: match (port.parity()?, is_fixed) {
            (P::None, _) => Parity::None,
            (P::Odd, false) => Parity::Odd,
            (P::Even, false) => Parity::Even,
            (P::Odd, true) => Parity::Mark,
            (P::Even, true) => Parity::Space,
        },
    })
}
