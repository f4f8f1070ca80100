//! Finding a machine's rate and format from the text that it sends.
//!
//! A UART gives bytes, not bits, so each rate is tried in turn until what arrives reads as text.

use std::collections::BTreeSet;
use std::time::Duration;

use super::input::first_byte;
use super::{Error, Event, Prompt, Result};
use crate::charset::Charset;
use crate::charset::guess::{is_odd, likely_charset};
use crate::line::{Baud, Format, Parity, Settings};
use crate::wire::{Reporter, Wire};

/// A receiver that starts in the middle of a frame takes a few bytes to find its place.
const SETTLING: usize = 4;
/// Enough to turn a rate down.
const GLANCE: usize = 14;
/// Enough to accept one.
const SAMPLE: usize = 44;
const PROMISING: f64 = 0.55;
const CONVINCING: f64 = 0.85;
/// A longer pause means that the machine has stopped.
const PAUSE: Duration = Duration::from_secs(4);

/// What the machine seems to be using. Stop bits cannot be heard, so they are the profile's.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub line: Settings,
    pub charset: Charset,
}

/// Tries `rates`. `charset` is the one to believe in until the text speaks against it.
pub async fn detect(
    wire: &Wire,
    reporter: &Reporter<Event>,
    prompt: Prompt,
    rates: &[Baud],
    charset: Charset,
) -> Result<Finding> {
    if !wire.view().can_change_rate {
        return Err(Error::NoRate);
    }
    let own = wire.view().line;
    wire.set_binary(true);
    // From the top down, because a rate that is too high gives its noise quickly, and any signal trips it.
    let mut rates: Vec<_> = rates.iter().rev().copied().filter(|&rate| rate != own.baud).collect();
    wire.set_line(Settings::new(
        rates.first().map_or(own.baud, |&top| top.max(own.baud)),
        Format::EIGHT_N_1,
    ));
    rates.insert(0, own.baud);
    reporter.prompt(prompt);
    first_byte(wire).await?;

    // Seven bits without parity are too short for a receiver that expects eight, so they come second.
    // The slowest rates take seconds each, so they wait for both.
    let (quick, slow): (Vec<_>, _) = rates.into_iter().partition(|&rate| rate >= Baud::whole(300));
    for (data_bits, rates) in [(8, &quick), (7, &quick), (8, &slow), (7, &slow)] {
        for &baud in rates {
            reporter.prompt(Prompt::Trying(baud));
            let at = |data_bits| Settings::new(baud, Format { data_bits, ..Format::EIGHT_N_1 });
            let Some((mut text, mut format)) = listen(wire, at(data_bits)).await? else { continue };
            // Seven bits of eight read as text too, and eight may only have failed to fall into step.
            for _ in 0..3 {
                if data_bits == 7
                    && let Some((better_text, better_format)) = listen(wire, at(8)).await?
                {
                    text = better_text;
                    format = better_format;
                    break;
                }
            }
            if format.data_bits == 8 {
                format.parity = ninth_bit(wire, baud).await?;
            }
            let line = Settings::new(baud, Format { stop_bits: own.format.stop_bits, ..format });
            return Ok(Finding { line, charset: likely_charset(&text, charset) });
        }
    }
    Err(Error::NoTextAtAnyRate)
}

async fn gather(wire: &Wire, bytes: &mut Vec<u8>, count: usize) -> Result<()> {
    let pause = PAUSE.min(wire.view().timeout);
    while bytes.len() < count {
        match wire.byte(pause + wire.frames(2)).await? {
            Some(byte) => bytes.push(byte),
            None => break,
        }
    }
    Ok(())
}

async fn tune(wire: &Wire, line: Settings) -> Result<()> {
    wire.set_line(line);
    // What an adapter still holds was heard at the settings before.
    wire.sleep(Duration::from_millis(40)).await?;
    wire.discard_input();
    gather(wire, &mut Vec::new(), SETTLING).await
}

/// The text and its format, if there is text at these settings.
async fn listen(wire: &Wire, line: Settings) -> Result<Option<(Vec<u8>, Format)>> {
    tune(wire, line).await?;
    let mut bytes = Vec::new();
    gather(wire, &mut bytes, GLANCE).await?;
    if bytes.is_empty() {
        // Far below the right rate a UART may hear nothing, so make sure before giving up.
        wire.set_line(Settings { baud: Baud::whole(19200).max(line.baud), ..line });
        return wire.byte(PAUSE / 4).await?.map(|_| None).ok_or(Error::SilentTooSoon);
    } else if best_reading(&bytes).2 < PROMISING {
        return Ok(None);
    }
    // It may still have been out of step over those.
    bytes.clear();
    gather(wire, &mut bytes, SAMPLE).await?;
    let (text, format, score) = best_reading(&bytes);
    let format = if line.format.data_bits == 7 { line.format } else { format };
    Ok((score >= CONVINCING && is_no_accident(&text, format)).then_some((text, format)))
}

/// Whether `text` has none of the marks of noise that happens to be letters.
fn is_no_accident(text: &[u8], format: Format) -> bool {
    let has_line_end = text.iter().any(|byte| b"\r\n".contains(byte));
    // A loop heard at far too low a rate gives a few letters over and over.
    let is_beat = !has_line_end
        && (1..=10).any(|period| text.iter().skip(period).zip(text).all(|(a, b)| a == b));
    // Two thirds of all seven-bit bytes look like text.
    let controls =
        text.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    text.len() >= GLANCE
        && BTreeSet::from_iter(text).len() >= 5
        && (has_line_end || text.contains(&b' '))
        && !is_beat
        && (format.data_bits == 8 || controls.count() <= 1)
}

/// The parity that follows eight data bits. It shows only as the damage that a wrong choice does.
async fn ninth_bit(wire: &Wire, baud: Baud) -> Result<Parity> {
    let mut clean = Vec::new();
    for parity in [Parity::Even, Parity::Odd] {
        tune(wire, Settings::new(baud, Format { parity, ..Format::EIGHT_N_1 })).await?;
        let mut bytes = Vec::new();
        gather(wire, &mut bytes, SAMPLE).await?;
        // Without gaps between the frames, it takes many of them to fall into step.
        let is_clean = |run: &[u8]| run.len() >= GLANCE + 6 && text_score(run) >= CONVINCING;
        clean.extend(bytes.split(|&byte| byte == 0).any(is_clean).then_some(parity));
    }
    // A port that checks no parity finds both clean.
    Ok(if let [parity] = clean[..] { parity } else { Parity::None })
}

/// What `bytes` say if their top bit is data, or parity, or a stop bit: whichever reads best.
fn best_reading(bytes: &[u8]) -> (Vec<u8>, Format, f64) {
    let seven = |top: Parity| {
        let text: Vec<u8> = bytes
            .iter()
            .map(|&byte| if top.bit(byte & 0x7F) == Some(byte >= 0x80) { byte & 0x7F } else { 0 })
            .collect();
        let parity = if top == Parity::Mark { Parity::None } else { top };
        (text, Format { data_bits: 7, parity, ..Format::EIGHT_N_1 })
    };
    let readings = [
        seven(Parity::Mark),
        seven(Parity::Odd),
        seven(Parity::Even),
        (bytes.to_vec(), Format::EIGHT_N_1),
    ];
    let scored = readings.map(|(text, format)| (text_score(&text), text, format)).into_iter();
    let (score, text, format) =
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, Vec::new(), Format::EIGHT_N_1));
    (text, format, score)
}

/// How much like a listing or prose `bytes` are, from 0 to 1.
fn text_score(bytes: &[u8]) -> f64 {
    let worth = |byte: &u8| match byte {
        b'\r' | b'\n' | b' '..=b'?' | b'A'..=b'Z' | b'a'..=b'z' => 1.0,
        // What a receiver at too high a rate makes of long bits.
        0x80 | 0xC0 | 0xE0 | 0xF0 | 0xF8 | 0xFC | 0xFE | 0xFF => 0.0,
        0x81.. => 0.5,
        _ => 0.0,
    };
    bytes.iter().map(worth).sum::<f64>() / bytes.len().max(1) as f64
}

/// Whether the last `bytes` of a chat look as they would at a wrong rate.
pub fn is_noise(bytes: &[u8], charset: &Charset) -> bool {
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let is_utf8 = charset.name() == "utf-8"
        && invalid <= 4
        && bytes.iter().filter(|byte| !byte.is_ascii()).count() > 2 * invalid;
    bytes.len() >= GLANCE
        && !charset.is_keyboard()
        && !is_utf8
        && text_score(bytes) < 0.7
        && bytes.iter().filter(|&&byte| is_odd(byte, charset)).count() * 4 >= bytes.len()
}
