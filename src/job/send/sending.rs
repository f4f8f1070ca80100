use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail};

use super::plan::{Dispatch, Plan};
use super::text::{self, Lines};
use super::{NotSent, Remark, SendError, SendOptions, program};
use crate::agent::{self, Aftermath, Delivery, LoadOptions};
use crate::basic::{Hints, Source};
use crate::charset::text_file;
use crate::job::{Cause, Failure, Finished, Job, Outcome, Work};
use crate::profile::Profile;
use crate::protocol::text::Text;
use crate::protocol::xmodem::Variant;
use crate::protocol::{Method, Outgoing, raw};
use crate::store::files::{self, Opened};
use crate::wire::{Burst, Check, Wait};

/// A file made ready to go to a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Sending {
    pub name: String,
    /// What the user should know before it goes.
    pub remarks: Vec<Remark>,
    pub(super) plan: Arc<Plan>,
    is_last: bool,
}

#[derive(Clone, Debug)]
pub struct Sent {
    pub name: String,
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
        let plan = match options.method.for_charset(&profile.charset)? {
            method @ (Method::Xmodem(Variant::Ymodem) | Method::Zmodem | Method::Kermit) => {
                let file = Outgoing { name: files::name_of(name.as_ref()), bytes, modified: None };
                Plan::Batch { method, files: vec![file], char_delay }
            }
            Method::Xmodem(variant) => Plan::Xmodem { variant, bytes, char_delay },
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
            Method::Xmodem(_) | Method::Zmodem | Method::Kermit | Method::Raw | Method::Keys => {
                Self::prepare(name, source.text().into_bytes(), profile, options)
            }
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

    /// About how long it takes, if the machine answers at once.
    pub fn time(&self, profile: &Profile) -> Duration {
        self.plan.time(profile)
    }
}

impl Job for Sending {
    type Value = Dispatch;
    type Done = Sent;

    fn work(&self) -> Work<Dispatch> {
        let (plan, is_last) = (self.plan.clone(), self.is_last);
        let machine = match &*plan {
            Plan::Program { target, .. } => Some(target.machine()),
            _ => None,
        };
        Work::new(machine, async move |cx, _| {
            let dispatch = plan.run(cx).await?;
            if is_last && matches!(dispatch, Dispatch::Whole(it) if it.check == Check::NONE) {
                raw::close(&cx.wire, &cx.reporter.map(agent::Event::Protocol)).await?;
            }
            Ok::<_, Cause>(dispatch)
        })
    }

    fn conclude(&self, outcome: Outcome<Dispatch>) -> Result<Sent> {
        let name = self.name.clone();
        let (failure, arrived) = match outcome {
            Ok(Finished { value: Dispatch::Whole(delivery), summary }) => {
                return Ok(Sent { name, size: self.plan.size(), time: summary.time, delivery });
            }
            Ok(Finished { value: Dispatch::Part { arrived, error }, summary }) => {
                let (cause, progress) = (error.into(), summary.progress);
                let (aftermath, part) = (Aftermath::default(), Vec::new());
                (Failure { cause, machine: None, progress, aftermath, part }, arrived)
            }
            Err(failure) => (failure, Vec::new()),
        };
        Err(Error::new(failure).context(match &*self.plan {
            Plan::Batch { files, .. } if files.len() > 1 => {
                NotSent::Batch { count: files.len(), arrived }
            }
            _ => NotSent::File(name),
        }))
    }
}
