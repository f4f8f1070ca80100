//! What is to go over the line, and by which protocol.

use std::sync::Arc;
use std::time::Duration;

use crate::agent::{self, Context, Delivery, LoadOptions, Target};
use crate::basic::Program;
use crate::charset::Charset;
use crate::job::Cause;
use crate::profile::Profile;
use crate::protocol::text::{self, Text};
use crate::protocol::{Batch, Outgoing, raw, xmodem};
use crate::wire::Check;

#[derive(Clone, Debug)]
pub enum Plan {
    Text(Text),
    Program { target: Arc<dyn Target>, program: Program, options: LoadOptions },
    Xmodem { is_1k: bool, bytes: Vec<u8>, char_delay: Duration },
    Batch { batch: Batch, files: Vec<Outgoing>, char_delay: Duration },
    Raw(Vec<u8>, Charset),
}

impl Plan {
    /// How many bytes it carries.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(Text { lines, end_mark, .. }) => {
                lines.iter().map(|line| line.bytes.len()).sum::<usize>() + end_mark.len()
            }
            Self::Program { program, .. } => program.image().len(),
            Self::Batch { files, .. } => files.iter().map(|file| file.bytes.len()).sum(),
            Self::Xmodem { bytes, .. } | Self::Raw(bytes, _) => bytes.len(),
        }
    }

    pub fn time(&self, profile: &Profile) -> Duration {
        let per_byte = profile.line.frame_time() + profile.pacing.char_delay();
        let bytes = per_byte.mul_f64(self.size() as f64);
        match self {
            Self::Program { target, .. } => target.load_time(self.size()),
            Self::Xmodem { .. } | Self::Batch { .. } => bytes.mul_f64(1.1),
            Self::Raw(..) => bytes,
            Self::Text(Text { lines, .. }) => {
                let rests = lines.iter().scan(0, |sent, line| {
                    let before = std::mem::replace(sent, *sent + line.bytes.len());
                    Some(profile.pacing.line_delay(line.bytes.len(), before))
                });
                bytes + rests.sum::<Duration>()
            }
        }
    }

    pub async fn run(&self, cx: &Context) -> Result<Delivery, Cause> {
        let (wire, reporter) = (&cx.wire, &cx.reporter.map(agent::Event::Protocol));
        let check = match self {
            Self::Text(text) => text::send(wire, reporter, text).await?,
            Self::Program { target, program, options } => {
                return Ok(agent::load(cx, &**target, program, *options).await?);
            }
            Self::Xmodem { is_1k, bytes, char_delay } => {
                wire.set_char_delay(*char_delay);
                xmodem::send(wire, reporter, *is_1k, bytes).await?
            }
            Self::Batch { batch, files, char_delay } => {
                wire.set_char_delay(*char_delay);
                batch.send(wire, reporter, files).await?
            }
            Self::Raw(bytes, charset) => {
                raw::send(wire, reporter, bytes, charset).await.map(|()| Check::NONE)?
            }
        };
        Ok(check.into())
    }
}
