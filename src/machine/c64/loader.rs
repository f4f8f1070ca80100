//! How an agent gets into a C64: BASIC takes a command from the line, and that reads machine code.

use std::time::Duration;

use async_trait::async_trait;

use crate::agent::{Context, Error, Prompt, Purpose, Reason, Result, Stranded};
use crate::line::{Baud, Format, Settings};
use crate::machine::FAST_RATES;
use crate::machine::commodore::{
    Arrival, Boot, CommodoreAgent, FIRST_ANSWER, Frames, Image, Loader, Pointers, Resident, TRIES,
    hear,
};

const FIRST_AT: u16 = 0x033C;
/// What the first stage says when it runs.
const ASKS: u8 = 2;
/// How many of its first bytes say that, and close the port.
const CLOSING: usize = 15;
const DELAY_9600: u8 = 16;
/// What a page of the upload begins with.
const PAGE: u8 = 0xE0;

#[derive(Debug)]
pub struct ByCommand;

#[async_trait(?Send)]
impl Loader for ByCommand {
    async fn install(
        &self,
        cx: &Context,
        boot: Boot,
        _: Purpose,
        arrival: Arrival,
    ) -> Result<CommodoreAgent> {
        let tries = if let Arrival::Greeted { tries } = arrival { tries } else { TRIES };
        let Some(fast) = boot.fast.filter(|_| cx.wire.view().can_change_rate) else {
            run(cx, boot.spec.small.0, 0xFF, tries).await?;
            // The small agent says that twice.
            cx.wire.skip(0xFF, cx.wire.frames(3)).await?;
            return Ok(CommodoreAgent::small(cx, boot));
        };
        run(cx, &first_stage(&Image::of(&boot), fast), ASKS, tries).await?;
        upload(cx, boot, fast).await
    }

    async fn replace(&self, mut old: Resident) -> Result<CommodoreAgent> {
        let (cx, boot) = (old.cx.clone(), old.boot);
        let fast = old.blocks.framing.fast.unwrap_or(FAST_RATES[0]);
        // No port is open, so the stage begins with LDX #0 and NOPs.
        let start = [0xA2, 0].into_iter().chain([0xEA; CLOSING - 2]);
        let code = Vec::from_iter(start.chain(first_stage(&old.image, fast).split_off(CLOSING)));
        old.dismiss(None);
        old.blocks.poke(FIRST_AT, &code).await?;
        old.finish(FIRST_AT, None).await?;
        cx.set_stranded(Some(Stranded::Waiting));
        upload(&cx, boot, fast).await
    }
}

/// Has BASIC read and start `code`, which must begin by saying `hello`.
async fn run(cx: &Context, code: &[u8], hello: u8, tries: usize) -> Result<()> {
    let wire = &cx.wire;
    // A C64 listens only after its greeting, and misreads the first byte after power-on unless that is 0.
    wire.sleep(Duration::from_millis(100)).await?;
    wire.send(&[0]);
    wire.drain().await?;
    wire.sleep(Duration::from_millis(50)).await?;
    let command = command_for(code);
    for attempt in 1..=tries {
        if attempt > 1 {
            cx.prompt(Prompt::Starting { attempt });
            // These end a loop that lost bytes, and are harmless as empty lines.
            wire.send(&[b'\r'; 16]);
            wire.drain().await?;
            wire.quiet(FIRST_ANSWER / 2).await?;
        }
        wire.discard_input();
        wire.send(&command);
        // At the higher rates BASIC is slower than the line.
        match hear(wire, hello, FIRST_ANSWER * 5).await? {
            Ok(()) => return Ok(()),
            // It may be a server's next request.
            Err(heard) => wire.unread(&heard),
        }
    }
    Err(Error::NotStarted)
}

/// A line of at most 88 characters that reads, sums and starts `code`, and then that code.
fn command_for(code: &[u8]) -> Vec<u8> {
    // The KERNAL skips a zero, so every byte is raised by the least amount that leaves none.
    let raise = (0..=u8::MAX).find(|raise| !code.contains(&raise.wrapping_neg())).unwrap_or(0);
    // If noise adds a byte, the last is left over for BASIC to read as a command, so it is a colon.
    let raised: Vec<u8> = code.iter().map(|byte| byte.wrapping_add(raise)).chain([b':']).collect();
    let (last, sum) = (
        usize::from(FIRST_AT) + code.len(),
        raised.iter().map(|&byte| u32::from(byte)).sum::<u32>(),
    );
    // Variables, because parsing the numbers in the loop would make it slower than 600 baud. A small
    // letter stands for a shifted one, which abbreviates its keyword.
    let line = format!(
        "S=0:C=65487:P=780:M=255:FoI={FIRST_AT}TO{last}:SyC:A=Pe(P):S=S+A:PoI,A-{raise}AnM:Ne:IFS={sum}ThSy{FIRST_AT}\r"
    );
    line.bytes()
        .map(|byte| if byte.is_ascii_lowercase() { byte + 0x60 } else { byte })
        .chain(raised)
        .collect()
}

/// The first stage, set to take the upload at `baud`.
fn first_stage(image: &Image, baud: Baud) -> Vec<u8> {
    let mut code = image.first_stage.to_vec();
    if baud == FAST_RATES[0] {
        code[usize::from(image.setting - FIRST_AT)] = DELAY_9600;
    }
    code
}

/// Gives the resident agent to a first stage that has begun.
async fn upload(cx: &Context, boot: Boot, wanted: Baud) -> Result<CommodoreAgent> {
    let (wire, pages) = (&cx.wire, pages(&Image::of(&boot), boot.is_resident));
    // Wait for the port to close, and for the screen to go blank.
    wire.sleep(Duration::from_millis(50)).await?;
    let (mut baud, mut upload) = (wanted, pages.concat());
    for _ in 0..TRIES {
        wire.set_line(Settings::new(baud, Format::EIGHT_N_1));
        wire.discard_input();
        wire.send(&upload);
        // It rings when it listens.
        let has_rung = !wire.reply(1, FIRST_ANSWER).await?.is_empty();
        let mut frames = Frames::new(cx, boot, Some(baud));
        for _ in 0..if has_rung { 4 } else { 1 } {
            if frames.ping().await?.is_ok() {
                return Ok(settle(Resident::new(frames), baud < wanted).into());
            }
        }
        (baud, upload) = (FAST_RATES[0], after_a_bad_page(&pages));
    }
    Err(Error::TooFast(baud))
}

/// The body, as the pages that the first stage takes.
fn pages(image: &Image, stays: bool) -> Vec<Vec<u8>> {
    let page = |(bytes, number): (&[u8], u8)| {
        let rest = bytes.iter().fold(number, |rest, byte| rest.wrapping_sub(*byte));
        let mut page = [&[0xFF, PAGE, rest], bytes].concat();
        page.resize(3 + 256, 0);
        page
    };
    image.upload(stays).chunks(256).zip((image.origin >> 8) as u8..=u8::MAX).map(page).collect()
}

/// The `pages` for a first stage that has failed at one of them, and may be anywhere in it.
fn after_a_bad_page(pages: &[Vec<u8>]) -> Vec<u8> {
    // To one that is still at the higher rate, $FC begins a page, which fails and brings it down.
    let mut bytes = [&[0xFC; 2][..], &[0xFF; 260]].concat();
    // Each goes twice but the last, after which the agent runs.
    let twice = pages.iter().flat_map(|page| [page; 2]).take((2 * pages.len()).saturating_sub(1));
    twice.for_each(|page| bytes.extend([0xFF; 4].iter().chain(page)));
    bytes
}

fn settle(mut resident: Resident, has_stepped_down: bool) -> Resident {
    if has_stepped_down {
        resident.blocks.framing.step_down();
    }
    let (pointers, Image { top, full_top, .. }) = (resident.pointers(), &resident.image);
    if ![*top, *full_top].contains(&pointers.top)
        || pointers.variables.saturating_add(Pointers::BOOT_VARIABLES) > *top
    {
        resident.dismiss(Some(Reason::TopInUse));
    }
    resident
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Options;
    use crate::machine::c64::SPEC;

    #[test]
    fn each_stage_fits_the_way_that_it_gets_in_and_its_place() {
        let boot = Boot::new(&SPEC, Options::at(SPEC.dialect, 600));
        let [slower, faster] = FAST_RATES.map(|baud| first_stage(&Image::of(&boot), baud));
        for code in [SPEC.small.0, &slower, &faster] {
            let command = command_for(code);
            assert!(command.len() - code.len() <= 90 && !command.contains(&0));
        }
        // Each further page would add 0.13 s to the start.
        assert_eq!(pages(&Image::of(&boot), true).len(), 8);
        // SEI
        assert_eq!(faster[CLOSING], 0x78);
        Image::assert_fits(&boot);
    }
}
