use anyhow::{Result, anyhow, bail};

use crate::charset::Substitute;
use crate::charset::text_file::{self, Encoding};
use crate::store::Profile;
use crate::transfer::{Burst, Check, Job, Method, Outcome, Pace, Wait, raw, seconds, text};

/// What the user asked for beyond the profile.
#[derive(Clone, Copy, Debug, Default)]
pub struct SendOptions {
    pub method: Method,
    pub encoding: Option<Encoding>,
}

/// A file made ready to go to a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Sending {
    name: String,
    plan: Plan,
    /// What the user should know before it goes.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
enum Plan {
    Text { lines: Vec<Burst>, end_mark: Vec<u8>, check: Check },
    Raw(Vec<u8>),
}

impl Sending {
    /// Fails if the file called `name` cannot be sent as asked.
    pub fn prepare(
        name: &str,
        bytes: Vec<u8>,
        profile: &Profile,
        options: SendOptions,
    ) -> Result<Self> {
        let mut warnings = Vec::new();
        let plan = match options.method {
            Method::Text => {
                let decoded = text_file::decode(&bytes, options.encoding)
                    .map_err(|at| anyhow!("{name}:{at}"))?;
                warnings.extend(decoded.guessed.map(|page| format!("{name} was read as {page}")));
                let mut text = decoded.text;
                if !text.is_empty() && !text.ends_with('\n') {
                    text.push('\n');
                }
                let (lines, substitutes) = Self::lines(&text, profile);
                warnings.extend(substitutes);
                if !profile.end_mark.is_empty() && text.contains(&profile.end_mark) {
                    warnings.push(format!(
                        "{name} contains the end mark, so the receiver may stop early"
                    ));
                }
                let end_mark = profile.full_charset().encode(&profile.end_mark).bytes;
                let check = if profile.pacing.wait == Wait::Echo {
                    Check::Echoed
                } else {
                    Check::Unchecked
                };
                Plan::Text { lines, end_mark, check }
            }
            Method::Raw => {
                let format = profile.line.format;
                if let Some(at) = bytes.iter().position(|&byte| byte > format.mask()) {
                    bail!("{name}: byte {at} does not fit in {format}; use 8 data bits");
                }
                Plan::Raw(bytes)
            }
        };
        Ok(Self { name: name.to_owned(), plan, warnings })
    }

    /// Text as paced lines, with a sentence on the characters that had to be replaced.
    pub fn lines(text: &str, profile: &Profile) -> (Vec<Burst>, Option<String>) {
        let mut substitutes = Vec::new();
        let lines = (1..).zip(profile.encode_lines(text)).map(|(number, line)| {
            substitutes.extend(line.substitutes);
            let digits =
                line.bytes.trim_ascii_start().iter().take_while(|byte| byte.is_ascii_digit());
            let name = match digits.map(|&digit| char::from(digit)).collect::<String>() {
                basic if basic.is_empty() => format!("line {number}"),
                basic => format!("line {number} (BASIC line {basic})"),
            };
            Burst { bytes: line.bytes, pace: Pace::Line(name) }
        });
        (lines.collect(), Substitute::summary(&substitutes, &profile.full_charset()))
    }

    pub fn job(&self) -> Job {
        let plan = self.plan.clone();
        Job::new(async move |wire| match plan {
            Plan::Text { lines, end_mark, check } => {
                text::send(wire, lines, end_mark).await.map(|()| check.into())
            }
            Plan::Raw(bytes) => raw::send(wire, bytes).await,
        })
    }

    /// One sentence on how it went.
    pub fn conclude(&self, outcome: &Outcome) -> Result<String> {
        let done =
            outcome.explained().map_err(|why| anyhow!("{} was not sent: {why}", self.name))?;
        let (size, time) = outcome.progress.map(|p| (p.done, p.elapsed)).unwrap_or_default();
        Ok(format!("Sent {}: {size} bytes in {}, {}", self.name, seconds(time), done.check))
    }
}
