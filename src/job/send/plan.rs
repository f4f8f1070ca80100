//! What is to go over the line, and by which protocol.

use std::sync::Arc;
use std::time::Duration;

use crate::agent::{self, Context, Delivery, LoadOptions, Target};
use crate::basic::Program;
use crate::charset::Charset;
use crate::job::Cause;
use crate::profile::Profile;
use crate::protocol::text::{self, Text};
use crate::protocol::xmodem::{self, Variant};
use crate::protocol::{self, Method, Outgoing, batch, raw};
use crate::wire::Check;

#[derive(Clone, Debug)]
pub enum Plan {
    Text(Text),
    Program { target: Arc<dyn Target>, program: Program, options: LoadOptions },
    Xmodem { variant: Variant, bytes: Vec<u8>, char_delay: Duration },
    Batch { method: Method, files: Vec<Outgoing>, char_delay: Duration },
    Raw(Vec<u8>, Charset),
}

/// What a send has brought about.
#[derive(Clone, Debug)]
pub enum Dispatch {
    Whole(Delivery),
    /// A batch has failed, but these of its files `arrived`.
    Part {
        arrived: Vec<String>,
        error: protocol::Error,
    },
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

    pub async fn run(&self, cx: &Context) -> Result<Dispatch, Cause> {
        let (wire, reporter) = (&cx.wire, &cx.reporter.map(agent::Event::Protocol));
        let check = match self {
            Self::Text(text) => text::send(wire, reporter, text).await?,
            Self::Program { target, program, options } => {
                return Ok(Dispatch::Whole(agent::load(cx, &**target, program, *options).await?));
            }
            Self::Xmodem { variant, bytes, char_delay } => {
                wire.set_char_delay(*char_delay);
                xmodem::send(wire, reporter, *variant, bytes).await?
            }
            Self::Batch { method, files, char_delay } => {
                wire.set_char_delay(*char_delay);
                let (mut arrived, describe) = (Vec::new(), ToString::to_string);
                match batch::send(wire, reporter, *method, files, &mut arrived, describe).await {
                    Err(error) if !arrived.is_empty() => {
                        wire.abort();
                        return Ok(Dispatch::Part { arrived, error });
                    }
                    sent => sent?,
                }
            }
            Self::Raw(bytes, charset) => {
                raw::send(wire, reporter, bytes, charset).await.map(|()| Check::NONE)?
            }
        };
        Ok(Dispatch::Whole(check.into()))
    }
}
