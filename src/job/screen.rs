//! A machine's screen at one moment: its text both ways, and its picture.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use png::{BitDepth, ColorType, Encoder};

use super::{Job, Outcome, Work};
use crate::agent::{self, Page, Picture, Target};
use crate::line::{Machine, parse_number};
use crate::store::files::{self, Existing};
use crate::wire::Check;

pub struct ReadingText(pub Arc<dyn Target>);

impl Job for ReadingText {
    type Value = Page;
    type Done = Page;

    fn work(&self) -> Work<Page> {
        Work::on(&self.0, async |cx, target, _| agent::read_text(cx, target).await)
    }

    fn conclude(&self, outcome: Outcome<Page>) -> Result<Page> {
        Ok(outcome?.value)
    }
}

pub struct WritingText {
    target: Arc<dyn Target>,
    name: String,
    page: Page,
}

#[derive(Debug)]
pub struct TextWritten {
    pub name: String,
    pub check: Check,
}

impl WritingText {
    /// Fails unless `text`, from the file `name`, fits the screen.
    pub fn prepare(target: Arc<dyn Target>, name: String, text: &str) -> Result<Self> {
        let page = agent::page_of_text(target.text_screen()?.size(), text);
        let page = page.with_context(|| format!("{name} cannot be sent"))?;
        Ok(Self { target, name, page })
    }
}

impl Job for WritingText {
    type Value = Check;
    type Done = TextWritten;

    fn work(&self) -> Work<Check> {
        let page = self.page.clone();
        Work::on(&self.target, async move |cx, target, _| {
            agent::write_text(cx, target, &page).await
        })
    }

    fn conclude(&self, outcome: Outcome<Check>) -> Result<TextWritten> {
        Ok(TextWritten { name: self.name.clone(), check: outcome?.value })
    }
}

/// A machine's first colours, as the numbers that its BASIC sets them by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(Vec<u8>);

impl FromStr for Palette {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Option<Vec<u8>> =
            text.split(',').map(|n| parse_number::<u8>(n.trim())).collect();
        let palette = numbers.filter(|numbers| matches!(numbers.len(), 2 | 4)).map(Self);
        palette.ok_or("give two or four numbers up to 255, as for SET PALETTE, such as 0,85")
    }
}

/// A screen on its way into a PNG file.
pub struct SavingPicture {
    pub target: Arc<dyn Target>,
    /// The machine's palette, if the user knows it.
    pub palette: Option<Palette>,
    pub file: PathBuf,
    pub existing: Existing,
}

#[derive(Debug)]
pub struct PictureSaved {
    pub machine: Machine,
    pub file: PathBuf,
    pub colours: usize,
    pub uses_palette: bool,
    pub was_given_palette: bool,
    pub check: Check,
}

impl Job for SavingPicture {
    type Value = (Picture, Check);
    type Done = PictureSaved;

    fn work(&self) -> Work<Self::Value> {
        let palette = self.palette.clone().map_or(Vec::new(), |palette| palette.0);
        Work::on(&self.target, async move |cx, target, _| {
            agent::read_picture(cx, target, &palette).await
        })
    }

    fn conclude(&self, outcome: Outcome<Self::Value>) -> Result<PictureSaved> {
        let (picture, check) = outcome?.value;
        files::write_or_rescue(&self.file, &png(&picture)?, self.existing)?;
        Ok(PictureSaved {
            machine: self.target.machine(),
            file: self.file.clone(),
            colours: picture.colours.len(),
            uses_palette: picture.uses_palette,
            was_given_palette: self.palette.is_some(),
            check,
        })
    }
}

/// Its indexes are the machine's own colour numbers.
fn png(Picture { width, pixels, colours, .. }: &Picture) -> Result<Vec<u8>> {
    let mut png = Vec::new();
    let mut encoder = Encoder::new(&mut png, *width as u32, (pixels.len() / width) as u32);
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_palette(colours.concat());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(png)
}
