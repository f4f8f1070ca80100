use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail};

use super::plan::Plan;
use super::text::{self, Lines};
use super::{NotSent, Remark, SendError, SendOptions, program};
use crate::agent::{self, Delivery, LoadOptions};
use crate::basic::{Hints, Source};
use crate::charset::text_file;
use crate::job::{Cause, Finished, Job, Outcome, Work};
use crate::profile::Profile;
use crate::protocol::text::Text;
use crate::protocol::{self, Batch, Method, Outgoing, raw};
use crate::store::files::{self, Opened};
use crate::wire::{Burst, Check, Wait};

/// A file made ready to go to a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Sending {
    /// Of its first file.
    pub name: String,
    /// What the user should know before it goes.
    pub remarks: Vec<Remark>,
    pub(super) plan: Arc<Plan>,
    is_last: bool,
}

#[derive(Clone, Debug)]
pub struct Sent {
    /// Of the first of its `count` files.
    pub name: String,
    pub count: usize,
    pub size: usize,
    pub time: Duration,
    pub delivery: Delivery,
}

impl Sending {
    fn new(name: &str, plan: Plan, remarks: Vec<Remark>) -> Self {
        Self { name: name.into(), remarks, plan: plan.into(), is_last: false }
    }

    /// Like [`prepare`](Self::prepare), for what [`SendOptions::open`] gave.
    pub fn of_file(file: Opened, profile: &Profile, options: SendOptions) -> Result<Self> {
        let has_ctrl_z = file.bytes.trim_ascii_end().ends_with(b"\x1a");
        let mut sending = Self::prepare(&file.name, file.bytes, profile, options)?;
        if has_ctrl_z && matches!(&*sending.plan, Plan::Text(text) if text.end_mark.is_empty()) {
            sending.remarks.push(Remark::CtrlZLeftOut { name: file.name });
        }
        sending.remarks.extend(file.remarks.into_iter().map(Remark::Finding));
        Ok(sending)
    }

    /// Fails if the file called `name` cannot be sent as asked.
    pub fn prepare(
        name: &str,
        bytes: Vec<u8>,
        profile: &Profile,
        options: SendOptions,
    ) -> Result<Self> {
        let SendOptions { encoding, keywords, .. } = options;
        options.check(profile)?;
        let char_delay = profile.pacing.char_delay();
        let batch = |batch, bytes| {
            let file = Outgoing { name: files::name_of(name.as_ref()), bytes, modified: None };
            Plan::Batch { batch, files: vec![file], char_delay }
        };
        let plan = match options.method.for_charset(&profile.charset)? {
            Method::Xmodem => Plan::Xmodem { is_1k: false, bytes, char_delay },
            Method::Xmodem1k => Plan::Xmodem { is_1k: true, bytes, char_delay },
            Method::Ymodem => batch(Batch::Ymodem, bytes),
            Method::Zmodem => batch(Batch::Zmodem, bytes),
            Method::Kermit => batch(Batch::Kermit, bytes),
            Method::Raw => {
                let format = profile.line.format;
                if let Some(at) = bytes.iter().position(|&byte| byte > format.mask()) {
                    bail!(SendError::ByteTooWide { name: name.into(), at, format });
                }
                Plan::Raw(bytes, profile.full_charset())
            }
            Method::Text if options.plain => {
                let decoded = text_file::decode(&bytes, encoding)
                    .or_else(|doubt| doubt.settle(&bytes, &profile.full_charset()).ok_or(doubt))
                    .map_err(|at| anyhow!("{name}:{at}"))?;
                let guess =
                    decoded.guessed.map(|encoding| Remark::ReadAs { name: name.into(), encoding });
                let lines = text::of_prose(decoded.text, profile, Vec::from_iter(guess));
                return Ok(Self::of_lines(name, lines, profile));
            }
            Method::Text | Method::Keys | Method::Program => {
                let hints = Hints { dialect: profile.basic, encoding, keywords };
                let source =
                    Source::open(name, &bytes, hints).map_err(|why| anyhow!(why.about(name)))?;
                return Self::of_source(name, &source, profile, options);
            }
        };
        Ok(Self::new(name, plan, Vec::new()))
    }

    /// Like [`prepare`](Self::prepare), for a file that has been read as a program or a text.
    pub fn of_source(
        name: &str,
        source: &Source,
        profile: &Profile,
        options: SendOptions,
    ) -> Result<Self> {
        match options.method.for_charset(&profile.charset)? {
            Method::Text => {
                Ok(Self::of_lines(name, text::of_source(name, source, profile)?, profile))
            }
            Method::Program => {
                let target = profile.target()?;
                let (program, mut remarks) = program::loadable(name, source)?;
                target.check_room(&program).context(SendError::Unloadable { name: name.into() })?;
                if let Some(foreign) = source.foreign().filter(|_| options.refuses_foreign) {
                    bail!(SendError::Foreign {
                        name: name.into(),
                        message: foreign.message().into()
                    });
                }
                if program::fills_memory(&program, &*target) {
                    remarks.push(Remark::FillsMemory { name: name.into() });
                }
                let options = LoadOptions { run: options.run, verify: options.verify };
                Ok(Self::new(name, Plan::Program { target, program, options }, remarks))
            }
            _ => Self::prepare(name, source.text().into_bytes(), profile, options),
        }
    }

    fn of_lines(name: &str, (lines, mut remarks): Lines, profile: &Profile) -> Self {
        let (charset, end_mark) = (profile.full_charset(), profile.bytes_of(&profile.end_mark));
        let has_mark = |line: &Burst| line.bytes.windows(end_mark.len()).any(|it| it == end_mark);
        if !end_mark.is_empty() && lines.iter().any(has_mark) {
            remarks.push(Remark::HasEndMark { name: name.into() });
        }
        let prompt = match &profile.pacing.wait {
            Wait::Prompt(prompt) => profile.bytes_of(prompt),
            Wait::Nothing | Wait::Echo => Vec::new(),
        };
        Self::new(name, Plan::Text(Text { lines, end_mark, charset, prompt }), remarks)
    }

    /// Text as paced lines, with a sentence on the characters that had to be replaced.
    pub fn lines(text: &str, profile: &Profile) -> (Vec<Burst>, Option<String>) {
        text::encode(text, profile)
    }

    /// This send as the last before its port is closed. If nothing has confirmed it, a network peer
    /// gets the time to read it.
    pub fn before_closing(self) -> Self {
        Self { is_last: true, ..self }
    }

    /// How many files it carries.
    pub fn count(&self) -> usize {
        if let Plan::Batch { files, .. } = &*self.plan { files.len() } else { 1 }
    }

    /// About how long it takes, if the machine answers at once.
    pub fn time(&self, profile: &Profile) -> Duration {
        self.plan.time(profile)
    }
}

impl Job for Sending {
    type Value = Delivery;
    type Done = Sent;

    fn work(&self) -> Work<Delivery> {
        let (plan, is_last) = (self.plan.clone(), self.is_last);
        let machine = match &*plan {
            Plan::Program { target, .. } => Some(target.machine()),
            _ => None,
        };
        Work::new(machine, async move |cx, _| {
            let delivery = plan.run(cx).await?;
            if is_last && delivery.check == Check::NONE {
                raw::close(&cx.wire, &cx.reporter.map(agent::Event::Protocol)).await?;
            }
            Ok::<_, Cause>(delivery)
        })
    }

    fn conclude(&self, outcome: Outcome<Delivery>) -> Result<Sent> {
        let (name, count) = (self.name.clone(), self.count());
        let mut failure = match outcome {
            Ok(Finished { value: delivery, summary }) => {
                return Ok(Sent {
                    name,
                    count,
                    size: self.plan.size(),
                    time: summary.time,
                    delivery,
                });
            }
            Err(failure) => failure,
        };
        let mut arrived = Vec::new();
        if let Cause::Protocol(protocol::Error::PartlySent { arrived: some, error }) = failure.cause
        {
            (arrived, failure.cause) = (some, Cause::Protocol(*error));
        }
        let undone =
            if count > 1 { NotSent::Batch { count, arrived } } else { NotSent::File(name) };
        Err(Error::new(failure).context(undone))
    }
}
