mod several;

use std::time::Duration;

use anyhow::{Error, Result, anyhow, bail};

use crate::basic::{
    Content, Diagnostic, Flaw, Hints, Keywords, Listing, Program, Severity, Source,
};
use crate::charset::text_file::{self, Encoding};
use crate::charset::{Charset, Substitute};
use crate::line::Family;
use crate::store::Profile;
use crate::store::files::{self, Opened};
use crate::transfer::batch::{self, Outgoing};
use crate::transfer::xmodem::{self, Variant};
use crate::transfer::{Burst, Job, Method, Outcome, Pace, Route, Wait, raw, seconds, text};

/// `vonal check` shows the rest.
const MOST_REMARKS: usize = 12;
/// The line that starts a transfer on a Commodore has strings. On the ROMs they take 1 free byte of
/// a C64 and 10 of a Plus/4, and more where the line has a greeting.
const TYPED_LINE_NEEDS: usize = 16;

/// What the user asked for beyond the profile.
#[derive(Clone, Copy, Debug, Default)]
pub struct SendOptions {
    pub method: Method,
    pub encoding: Option<Encoding>,
    pub keywords: Option<Keywords>,
    /// A text is not to be read as a listing, whatever it looks like.
    pub plain: bool,
    pub run: bool,
    pub verify: bool,
    /// A program that cannot run, being for another machine or BASIC, is refused and not just
    /// warned of.
    pub refuses_foreign: bool,
}

impl SendOptions {
    /// Fails if no file at all could be sent this way.
    pub fn check(&self, profile: &Profile) -> Result<()> {
        if self.method != Method::Program && (self.run || self.verify) {
            bail!("only --method program can run or verify what it sends");
        }
        match self.method.for_charset(&profile.charset).map_err(Error::msg)? {
            Method::Program => profile.route().map(drop),
            Method::Xmodem(_) | Method::Zmodem => needs_data_bits(8, profile),
            Method::Kermit => needs_data_bits(7, profile),
            Method::Text | Method::Keys | Method::Raw => Ok(()),
        }
    }

    /// What is to be sent of the file `name`. A method for any file sends a container whole,
    /// unless `entry` is given.
    pub fn open(&self, name: &str, bytes: Vec<u8>, entry: Option<&str>) -> Result<Opened> {
        let open = if self.method.is_verbatim() { Opened::any } else { Opened::program };
        open(name, bytes, entry)
    }
}

/// A file made ready to go to a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Sending {
    pub name: String,
    plan: Plan,
    /// What the user should know before it goes, each a whole line.
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug)]
enum Plan {
    Text(text::Text),
    Program { route: Route, program: Program, run: bool, verify: bool },
    Xmodem { variant: Variant, bytes: Vec<u8>, char_delay: Duration },
    Batch { method: Method, files: Vec<Outgoing>, char_delay: Duration },
    Raw(Vec<u8>, Charset),
}

impl Sending {
    /// Like [`prepare`](Self::prepare), for what [`SendOptions::open`] gave.
    pub fn of_file(file: Opened, profile: &Profile, options: SendOptions) -> Result<Self> {
        let has_ctrl_z = file.bytes.trim_ascii_end().ends_with(b"\x1a");
        let mut sending = Self::prepare(&file.name, file.bytes, profile, options)?;
        if has_ctrl_z && matches!(&sending.plan, Plan::Text(text) if text.end_mark.is_empty()) {
            sending.remarks.push(format!(
                "{}: note: its final Ctrl-Z is left out; --end-mark '{{$1a}}' sends one",
                file.name
            ));
        }
        sending.remarks.extend(file.remarks);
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
        let verbatim = |plan| Ok(Self { name: name.to_owned(), plan, remarks: Vec::new() });
        match options.method.for_charset(&profile.charset).map_err(Error::msg)? {
            method @ (Method::Xmodem(Variant::Ymodem) | Method::Zmodem | Method::Kermit) => {
                let file = Outgoing { name: files::name_of(name.as_ref()), bytes, modified: None };
                verbatim(Plan::Batch { method, files: vec![file], char_delay })
            }
            Method::Xmodem(variant) => verbatim(Plan::Xmodem { variant, bytes, char_delay }),
            Method::Text if options.plain => {
                let decoded = text_file::decode(&bytes, encoding)
                    .or_else(|doubt| doubt.settle(&bytes, &profile.full_charset()).ok_or(doubt))
                    .map_err(|at| anyhow!("{name}:{at}"))?;
                let guess = decoded.guessed.map(|page| format!("{name}: note: read as {page}"));
                Ok(Self::of_prose(name, decoded.text, profile, Vec::from_iter(guess)))
            }
            Method::Text | Method::Keys | Method::Program => {
                let source = Source::open(
                    name,
                    &bytes,
                    Hints { dialect: profile.basic, encoding, keywords },
                );
                Self::of_source(
                    name,
                    &source.map_err(|why| anyhow!(why.about(name)))?,
                    profile,
                    options,
                )
            }
            Method::Raw => {
                let format = profile.line.format;
                if let Some(at) = bytes.iter().position(|&byte| byte > format.mask()) {
                    bail!("{name}: byte {at} does not fit in {format}; use 8 data bits");
                }
                verbatim(Plan::Raw(bytes, profile.full_charset()))
            }
        }
    }

    /// Like [`prepare`](Self::prepare), for a file that has been read as a program or a text.
    pub fn of_source(
        name: &str,
        source: &Source,
        profile: &Profile,
        options: SendOptions,
    ) -> Result<Self> {
        match options.method.for_charset(&profile.charset).map_err(Error::msg)? {
            Method::Text => Self::of_text(name, source, profile),
            Method::Program => {
                let route = profile.route()?;
                let (program, mut remarks) = loadable(name, source, route)?;
                if let Some(foreign) = source.foreign().filter(|_| options.refuses_foreign) {
                    bail!("{name} was not sent: {}. --force sends it anyway", foreign.message());
                }
                remarks.extend(crowding(&program).map(|warning| warning.about(name)));
                let SendOptions { run, verify, .. } = options;
                Ok(Self {
                    name: name.to_owned(),
                    plan: Plan::Program { route, program, run, verify },
                    remarks,
                })
            }
            Method::Xmodem(_) | Method::Zmodem | Method::Kermit | Method::Raw | Method::Keys => {
                Self::prepare(name, source.text().into_bytes(), profile, options)
            }
        }
    }

    fn of_text(name: &str, source: &Source, profile: &Profile) -> Result<Self> {
        let (text, listing) = match &source.content {
            Content::Text(text, listing) => (text, listing),
            Content::Program(program) => {
                if let Some(flaw) = program.flaws().first() {
                    bail!(
                        "{name} cannot go as text, which would damage it: {flaw}. Use --method program"
                    );
                }
                let keywords =
                    if profile.basic.is_some() { Keywords::Small } else { Keywords::Capitals };
                let hints =
                    Hints { dialect: source.dialect, keywords: Some(keywords), ..Hints::default() };
                return Self::of_text(
                    name,
                    &Source::of_text(program.list(keywords), hints),
                    profile,
                );
            }
        };
        let is_listing = listing.line_count() > 0
            && (name.to_lowercase().ends_with(".bas")
                || listing.has_labels()
                || listing.line_count() * 2
                    >= text.lines().filter(|l| !l.trim().is_empty()).count());
        let is_native = source
            .dialect
            .is_some_and(|dialect| profile.full_charset().is_native(dialect.family()));
        if is_listing && is_native {
            let remarks = remarks(name, &source.diagnostics()).map_err(|errors| {
                anyhow!("{errors}\nTo send it as it is, without checks, add --plain")
            })?;
            return Ok(Self::of_lines(
                name,
                typed(listing, profile).map_err(|why| anyhow!(why.about(name)))?,
                profile,
                remarks,
            ));
        }
        let is_outlined =
            is_listing && source.dialect.is_none() && name.to_lowercase().ends_with(".bas");
        let said = if is_outlined { source.diagnostics() } else { source.notes().to_vec() };
        Ok(Self::of_prose(name, text.clone(), profile, remarks(name, &said)?))
    }

    fn of_prose(name: &str, mut text: String, profile: &Profile, mut remarks: Vec<String>) -> Self {
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        let (lines, substitutes) = Self::lines(&text, profile);
        remarks.extend(substitutes.map(|summary| format!("warning: {summary}")));
        Self::of_lines(name, lines, profile, remarks)
    }

    fn of_lines(
        name: &str,
        lines: Vec<Burst>,
        profile: &Profile,
        mut remarks: Vec<String>,
    ) -> Self {
        let charset = profile.full_charset();
        let end_mark = profile.bytes_of(&profile.end_mark);
        if !end_mark.is_empty()
            && lines
                .iter()
                .any(|line| line.bytes.windows(end_mark.len()).any(|part| part == end_mark))
        {
            remarks.push(format!(
                "warning: {name} contains the end mark, so the receiver may stop early"
            ));
        }
        let prompt = match &profile.pacing.wait {
            Wait::Prompt(prompt) => profile.bytes_of(prompt),
            Wait::Nothing | Wait::Echo => Vec::new(),
        };
        Self {
            name: name.to_owned(),
            plan: Plan::Text(text::Text { lines, end_mark, charset, prompt }),
            remarks,
        }
    }

    /// Text as paced lines, with a sentence on the characters that had to be replaced.
    pub fn lines(text: &str, profile: &Profile) -> (Vec<Burst>, Option<String>) {
        let mut substitutes = Vec::new();
        let lines = profile.encode_lines(text).enumerate().map(|(row, line)| {
            line.substitutes.into_iter().for_each(|one| one.note_in(&mut substitutes));
            paced(row, line.bytes)
        });
        (lines.collect(), Substitute::summary(&substitutes, &profile.full_charset()))
    }

    /// About how long it takes, if the machine answers at once.
    pub fn time(&self, profile: &Profile) -> Duration {
        let per_byte = profile.line.frame_time() + profile.pacing.char_delay();
        match &self.plan {
            Plan::Program { route, program, .. } => route.time(program.image().len()),
            Plan::Xmodem { bytes, .. } => per_byte.mul_f64(bytes.len() as f64 * 1.1),
            Plan::Batch { files, .. } => per_byte.mul_f64(several::size(files) as f64 * 1.1),
            Plan::Raw(bytes, _) => per_byte.mul_f64(bytes.len() as f64),
            Plan::Text(text::Text { lines, .. }) => {
                let (sent, rests) =
                    lines.iter().fold((0, Duration::ZERO), |(sent, rests), line| {
                        (
                            sent + line.bytes.len(),
                            rests + profile.pacing.line_delay(line.bytes.len(), sent),
                        )
                    });
                rests + per_byte.mul_f64(sent as f64)
            }
        }
    }

    pub fn job(&self) -> Job {
        let plan = self.plan.clone();
        Job::new(async move |wire| match plan {
            Plan::Text(text) => text::send(wire, text).await,
            Plan::Program { route, program, run, verify } => {
                route.load(wire, &program, run, verify).await
            }
            Plan::Xmodem { variant, bytes, char_delay } => {
                xmodem::send(wire, variant, &bytes, char_delay).await
            }
            Plan::Batch { method, files, char_delay } => {
                batch::send(wire, method, &files, char_delay).await
            }
            Plan::Raw(bytes, charset) => raw::send(wire, bytes, &charset).await,
        })
    }

    /// One sentence on how it went.
    pub fn conclude(&self, outcome: &Outcome) -> Result<String> {
        let done = outcome.explained().map_err(|why| self.not_sent(outcome, &why))?;
        let size = match &self.plan {
            Plan::Program { program, .. } => program.image().len(),
            Plan::Batch { files, .. } => several::size(files),
            Plan::Text(_) | Plan::Xmodem { .. } | Plan::Raw(..) => {
                outcome.progress.map_or(0, |progress| progress.done)
            }
        };
        let (name, time) = (&self.name, seconds(outcome.time));
        Ok(match done.doubt {
            Some(doubt) => {
                format!("Put {name} on the line: {size} bytes in {time}, unchecked: {doubt}")
            }
            None => format!("Sent {name}: {size} bytes in {time}, {}", done.check),
        })
    }
}

/// The program in the file `name` with the remarks on it, if it can go by `route`.
pub(super) fn loadable(
    name: &str,
    source: &Source,
    route: Route,
) -> Result<(Program, Vec<String>)> {
    let remarks = remarks(name, &source.diagnostics_as_program())?;
    let program = source.program().ok_or_else(|| anyhow!("{name} is no program"))?;
    if program.image().len() <= 2
        && program.is_basic()
        && matches!(source.content, Content::Text(..))
    {
        bail!("{name} has no BASIC lines, so sending it would only erase the machine's program");
    }
    route.check(&program).map_err(|why| anyhow!("{name} cannot be sent: {why}"))?;
    Ok((program, remarks))
}

/// A warning if `program` leaves a Commodore too little memory for the line that starts a transfer.
fn crowding(program: &Program) -> Option<Diagnostic> {
    let dialect = program.dialect();
    let is_full = dialect.family() == Family::Commodore
        && program.image().len() + TYPED_LINE_NEEDS > dialect.capacity();
    // Machine code takes the machine over, so nobody types the line beside it.
    let is_code = |flaw: &Flaw| matches!(flaw, Flaw::MachineCode | Flaw::CodeBehind(_));
    let message = "it fills BASIC's memory, so the line that you type for the next transfer needs \
                   NEW first, or it may end in ?OUT OF MEMORY";
    (is_full && !program.flaws().iter().any(is_code))
        .then(|| Diagnostic::new(Severity::Warning, message))
}

pub(super) fn needs_data_bits(least: u8, profile: &Profile) -> Result<()> {
    match profile.line.format {
        format if format.data_bits >= least => Ok(()),
        format => bail!("this method needs {least} data bits, and the line is {format}"),
    }
}

/// The first of `diagnostics` as lines about the file `name`. Fails with the errors, if there are any.
pub fn remarks(name: &str, diagnostics: &[Diagnostic]) -> Result<Vec<String>> {
    let is_error = |found: &&Diagnostic| found.severity() == Severity::Error;
    let fails = diagnostics.iter().any(|found| is_error(&found));
    let mut lines: Vec<_> = diagnostics
        .iter()
        .filter(|found| !fails || is_error(found))
        .map(|found| found.about(name))
        .collect();
    if let Some(more @ 2..) = lines.len().checked_sub(MOST_REMARKS) {
        lines.truncate(MOST_REMARKS);
        lines.push(format!("{name}: and {more} more, which `vonal check` shows"));
    }
    if fails { Err(anyhow!(lines.join("\n"))) } else { Ok(lines) }
}

fn typed(listing: &Listing, profile: &Profile) -> Result<Vec<Burst>, Diagnostic> {
    let lines = listing.keystrokes()?.into_iter();
    Ok(lines.map(|(row, keys)| paced(row, [&keys, profile.newline.bytes()].concat())).collect())
}

fn paced(row: usize, bytes: Vec<u8>) -> Burst {
    let digits = bytes.trim_ascii_start().iter().take_while(|byte| byte.is_ascii_digit());
    let name = match digits.map(|&digit| char::from(digit)).collect::<String>() {
        basic if basic.is_empty() => format!("line {}", row + 1),
        basic => format!("line {} (BASIC line {basic})", row + 1),
    };
    Burst { bytes, pace: Pace::Line(name) }
}
