//! The picture on a TVC's screen.

use async_trait::async_trait;

use super::map::GRAPHICS_MODE;
use crate::agent::{Address, Agent, Graphics, Picture, Result, Space};
use crate::wire::Stage;

const VIDEO: Address = Address { space: Space::Video, offset: 0x8000 };
const ROW_BYTES: usize = 64;
const ROWS: usize = 240;
/// What `GRAPHICS` sets: black, green, red and blue. The TVC's own palette cannot be known: its ports
/// cannot be read, and neither ROM keeps a copy.
const USUAL_PALETTE: [u8; 4] = [0x00, 0x50, 0x44, 0x41];

pub struct Screen;

#[async_trait(?Send)]
impl Graphics for Screen {
    async fn read(&self, agent: &mut dyn Agent, palette: &[u8]) -> Result<Picture> {
        let (mode, mut video) = (agent.peek(GRAPHICS_MODE).await?, Vec::new());
        agent.read_into(VIDEO, ROWS * ROW_BYTES, &mut video, Some(Stage::Receiving)).await?;
        Ok(decode(mode, &video, palette))
    }
}

/// Every mode fills the same screen, so each is given at 512 by 480, with its pixels repeated.
fn decode(mode: u8, video: &[u8], palette: &[u8]) -> Picture {
    let (mode, count) = match mode & 3 {
        0 => (Mode::Two, 2),
        1 => (Mode::Four, 4),
        _ => (Mode::Sixteen, 16),
    };
    // The sixteen colours are fixed.
    let uses_palette = mode != Mode::Sixteen;
    let code = |number: usize| match palette.get(number).or(USUAL_PALETTE.get(number)) {
        Some(&code) if uses_palette => code,
        _ => (0..4).map(|bit| (number as u8 >> bit & 1) << (2 * bit)).sum(),
    };
    let bytes = video.chunks(ROW_BYTES).flat_map(|row| [row, row]).flatten();
    Picture {
        width: 8 * ROW_BYTES,
        pixels: bytes.flat_map(|&byte| (0..8).map(move |place| mode.colour(byte, place))).collect(),
        colours: (0..count).map(code).map(rgb).collect(),
        uses_palette,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Two,
    Four,
    Sixteen,
}

impl Mode {
    /// The colour number at one of the eight places that a `byte` covers, from the left.
    fn colour(self, byte: u8, place: u8) -> u8 {
        let (pixels, depth) = match self {
            Self::Two => (8, 1),
            Self::Four => (4, 2),
            Self::Sixteen => (2, 4),
        };
        // A byte holds one bit of each of its pixels, then the next bit of each.
        let bit = |n: u8| byte >> (7 - place / depth - n * pixels) & 1;
        match self {
            Self::Two | Self::Four => (0..depth).map(|n| bit(n) << n).sum(),
            Self::Sixteen => (0..depth).fold(0, |colour, n| colour << 1 | bit(n)),
        }
    }
}

/// Bits 6, 4, 2 and 0 of a palette's `code` are brightness, green, red and blue.
fn rgb(code: u8) -> [u8; 3] {
    let level = if code & 0x40 == 0 { 0x80 } else { 0xFF };
    [0x04, 0x10, 0x01].map(|bit| if code & bit == 0 { 0 } else { level })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The palette and the pixels of a screen whose second row begins with `bytes`.
    fn decoded(mode: u8, bytes: &[u8], palette: &[u8]) -> (Vec<u8>, Vec<u8>) {
        let mut video = [&[0; 64][..], bytes].concat();
        video.resize(240 * 64, 0);
        let picture = decode(mode, &video, palette);
        assert_eq!((picture.width, picture.pixels.len()), (512, 512 * 480));
        (picture.colours.concat(), picture.pixels)
    }

    #[test]
    fn each_mode_shows_the_inks_that_the_rom_plotted() {
        // What both ROMs leave after plotting sixteen neighbouring pixels in the inks 0, 1, 2 and so on.
        let captures: [(u8, &[u8], usize, usize); 3] = [
            (0x80, &[0x55; 2], 2, 1),
            (0x81, &[0x53; 4], 4, 2),
            (0x82, &[0x01, 0x0D, 0x31, 0x3D, 0xC1, 0xCD, 0xF1, 0xFD], 16, 4),
        ];
        for (mode, bytes, colours, width) in captures {
            let (palette, pixels) = decoded(mode, bytes, &[]);
            assert_eq!(palette.len(), 3 * colours);
            for (at, &pixel) in pixels.iter().enumerate() {
                let (x, y) = (at % 512 / width, at / 512 / 2);
                assert_eq!(usize::from(pixel), if y == 1 && x < 16 { x % colours } else { 0 });
            }
        }
    }

    #[test]
    fn a_palette_colours_every_mode_but_that_of_sixteen() {
        let palette = &[1, 85];
        assert_eq!(decoded(1, &[], palette).0, [0, 0, 128, 255, 255, 255, 255, 0, 0, 0, 0, 255]);
        let fixed = decoded(2, &[], palette).0;
        assert_eq!(fixed[..15], [0, 0, 0, 0, 0, 128, 128, 0, 0, 128, 0, 128, 0, 128, 0]);
        assert_eq!(fixed[42..], [255, 255, 0, 255, 255, 255]);
    }
}
