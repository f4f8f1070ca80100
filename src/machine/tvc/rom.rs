//! Loading and saving without the agent, by the ROM's own LOAD#6 and SAVE#6.

use std::time::Duration;

use async_trait::async_trait;

use super::boot::Boot;
use super::console::{expect_ok, explain, note_running, type_command};
use super::stream::{self, ANSWER_TIMEOUT};
use crate::agent::{Context, Delivery, Error, LoadOptions, Note, Prompt, Result, Rom};
use crate::basic::{Program, cas};
use crate::wire::{Check, Stage};

const SAVE: &str = "SAVE#6";

/// A TVC that is in LOAD#6 or SAVE#6, or has been asked to be. A console is not yet in SAVE#6.
pub struct TvcRom {
    pub cx: Context,
    pub boot: Boot,
    /// The first stage went unanswered.
    pub is_unanswered: bool,
    /// How long SAVE#6 may take to begin.
    pub timeout: Duration,
}

impl TvcRom {
    pub fn new(cx: &Context, boot: Boot) -> Self {
        let timeout = if boot.is_console { ANSWER_TIMEOUT } else { cx.wire.view().timeout };
        Self { cx: cx.clone(), boot, is_unanswered: false, timeout }
    }

    async fn send(&self, image: &[u8], run: bool) -> Result<()> {
        stream::queue_program(&self.cx, image, run);
        self.cx.wire.drain_as(Stage::Sending).await?;
        self.cx.set_stranded(None);
        // The adapter is a little behind us, and the rate may change next. By now all is sent, whatever happens.
        let _ = self.cx.wire.sleep(Duration::from_millis(20)).await;
        Ok(())
    }

    async fn take(&self, stage: Stage, part: &mut Vec<u8>) -> Result<Vec<u8>> {
        let (wire, is_console) = (&self.cx.wire, self.boot.is_console);
        if is_console && !stream::is_saving(wire) {
            type_command(wire, SAVE).await?;
        }
        let found = stream::await_header(&self.cx, self.timeout, None).await;
        found.map_err(|error| explain(&self.boot, error))?;
        let image = stream::take(wire, stage, part).await?;
        if is_console {
            expect_ok(wire).await?;
        }
        Ok(image)
    }

    /// The ROM's VERIFY#6 does not work, so its load is verified with SAVE#6.
    async fn verify(&self, image: &[u8]) -> Result<Check> {
        match self.boot.is_console {
            true => expect_ok(&self.cx.wire).await?,
            false => self.cx.prompt(Prompt::Verify(SAVE)),
        }
        let saved = self.take(Stage::Verifying, &mut Vec::new()).await?;
        let lines = cas::basic_length(image).unwrap_or(image.len());
        let check = Check::read_back(image, &saved).map_err(Error::VerifyFailed)?;
        if saved.len() < lines {
            return Err(Error::VerifyFailed(saved.len()));
        } else if lines < image.len() {
            self.cx.note(Note::CodeUnchecked(image.len() - lines));
        }
        Ok(check)
    }
}

#[async_trait(?Send)]
impl Rom for TvcRom {
    async fn load(&self, program: &Program, options: LoadOptions) -> Result<Delivery> {
        if !options.verify && !self.boot.is_console {
            self.send(program.image(), options.run).await?;
            return Ok(Delivery { check: Check::NONE, is_unanswered: self.is_unanswered });
        }
        // A program that has started could not be asked to save itself.
        self.send(program.image(), false).await?;
        let check = self.verify(program.image()).await?;
        if options.run && self.boot.is_console {
            type_command(&self.cx.wire, "RUN").await?;
            note_running(&self.cx.wire);
        } else if options.run {
            self.cx.note(Note::TypeRun);
        }
        Ok(check.into())
    }

    async fn save(&self, part: &mut Vec<u8>) -> Result<(Program, Check)> {
        let (image, mut check) = (self.take(Stage::Receiving, part).await?, Check::NONE);
        if self.boot.is_console {
            let copy = self.take(Stage::Verifying, &mut Vec::new()).await?;
            check = Check::read_back(&image, &copy).map_err(Error::VerifyFailed)?;
        }
        Ok((Program::new(self.boot.dialect, self.boot.dialect.start(), image), check))
    }
}
