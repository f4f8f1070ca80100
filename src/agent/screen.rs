//! Any machine's screen, at one moment and both ways.

use super::visit::visit;
use super::{Agent, Context, Exit, Page, Picture, Purpose, Result, Target};
use crate::screen::{self, Cell, Role, Size, Window};
use crate::wire::Check;

/// Why a text does not fit a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageError {
    TooManyLines {
        lines: usize,
        rows: u16,
    },
    /// `line` counts from 1.
    TooWide {
        line: usize,
        columns: u16,
    },
}

/// Reads text that may have ANSI colours in it, for a screen of this size.
pub fn page_of_text(Size { columns, rows }: Size, text: &str) -> Result<Page, PageError> {
    let mut window = Window::default();
    // A size larger than the machine's, so that what does not fit shows.
    window.resize(columns * 2, rows + 1);
    let text = text.trim_end_matches('\n');
    if text.lines().count() > rows.into() {
        return Err(PageError::TooManyLines { lines: text.lines().count(), rows });
    }
    screen::write_text(text, Role::Received, &mut [&mut window]);
    let page: Page = window.view().take(rows.into()).collect();
    let is_too_long =
        |row: &Vec<Cell>| row.iter().skip(columns.into()).any(|cell| cell.glyph != Some(' '));
    match page.iter().position(is_too_long) {
        Some(row) => Err(PageError::TooWide { line: row + 1, columns }),
        None => Ok(page),
    }
}

pub async fn read_text(cx: &Context, target: &dyn Target) -> Result<Page> {
    let screen = target.text_screen()?;
    let work = async |agent: &mut dyn Agent| Ok((screen.read(agent).await?, Exit::Resume));
    Ok(visit(cx, target, Purpose::Visit, work).await?.0)
}

/// Shows `page` in place of what is on the screen.
pub async fn write_text(cx: &Context, target: &dyn Target, page: &Page) -> Result<Check> {
    let screen = target.text_screen()?;
    let work = async |agent: &mut dyn Agent| Ok(((), screen.write(cx, agent, page).await?));
    Ok(visit(cx, target, Purpose::Visit, work).await?.1)
}

pub async fn read_picture(
    cx: &Context,
    target: &dyn Target,
    palette: &[u8],
) -> Result<(Picture, Check)> {
    let graphics = target.graphics()?;
    let work =
        async |agent: &mut dyn Agent| Ok((graphics.read(agent, palette).await?, Exit::Resume));
    visit(cx, target, Purpose::Visit, work).await
}
