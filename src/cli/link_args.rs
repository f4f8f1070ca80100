use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::error::{Usage, bail_usage};
use super::output::warn;
use crate::charset::Charset;
use crate::job::Setup;
use crate::line::registers::{Invalid, Reading};
use crate::line::{Baud, Flow, Format};
use crate::port::{self, Address};
use crate::profile::{Newline, Profile};
use crate::protocol::Method;
use crate::screen::{Size, Terminal};
use crate::store::Home;
use crate::wire::{Pacing, Wait};

/// The options that every use of a line shares. Each overrides the profile.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Link")]
pub struct LinkArgs {
    /// The settings for your machine: a name from `vonal profiles list`, or a .ron file [default: plain]
    #[arg(short, long, value_name = "NAME|FILE.ron")]
    profile: Option<OsString>,
    /// Where the machine is: a device such as /dev/ttyUSB0, loopback, pty[:SYMLINK], tcp://HOST:PORT, telnet://HOST[:PORT], listen://[HOST:]PORT, ip232://[HOST:]PORT or rfc2217://HOST:PORT
    ///
    /// The terminal, send, serve, stop and detach take up to 16 ports, one for each machine.
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is the text of --help")]
    #[arg(long, value_hint = clap::ValueHint::AnyPath)]
    port: Vec<Address>,
    /// The baud rate, both for chat and for program transfers
    #[arg(short, long, value_name = "N")]
    baud: Option<Baud>,
    /// The rate that a TVC or a C64 changes to for a program transfer: 9600, 19200 or none
    ///
    /// With none, a TVC uses its ROM's own LOAD#6 and SAVE#6.
    #[arg(long, value_name = "N", value_parser = Profile::parse_fast_baud)]
    fast_baud: Option<OrNone<Baud>>,
    /// Whether the agent, vonal's small transfer program, stays in a TVC, a Plus/4 or a C64, so that you type its line only once
    #[arg(long, value_name = "on|off", ignore_case = true, hide_possible_values = true)]
    resident: Option<Switch>,
    /// Data bits, parity and stop bits, such as 8N2
    #[arg(long)]
    format: Option<Format>,
    /// Take the rate and format from a line of BASIC (OPEN, POKE, OUT), or from a register value such as 8551:control=22
    #[arg(long, value_name = "TEXT")]
    from: Option<String>,
    /// The flow control: none, rts-cts, rts-dsr, xon-xoff, or xon-xoff:XON,XOFF with bytes of your choice
    #[arg(long)]
    flow: Option<Flow>,
    /// The machine's character set: utf-8, ascii, tvc, plus4, plus4-lower, c64, c64-lower, latin-1, latin-2, cp437, cp852, at-us or at-hu
    #[arg(long, value_name = "NAME")]
    charset: Option<Charset>,
    /// The keyboard layout for scan codes: us or hu
    #[arg(long, value_name = "NAME", value_parser = layout, conflicts_with = "charset")]
    layout: Option<Charset>,
    /// The line end that vonal sends
    #[arg(long, ignore_case = true)]
    newline: Option<Newline>,
    /// The terminal that the machine expects: teletype, vt100, ansi-bbs, vt52 or adm-3a
    #[arg(long, value_name = "NAME")]
    terminal: Option<Terminal>,
    /// The size of the machine's screen, such as 80x24, or auto to fill the window
    #[arg(long, value_name = "COLUMNSxROWS", value_parser = Profile::parse_size)]
    size: Option<OrNone<Size>>,
    /// Whether to show what you type among the received text, for a machine that does not echo
    #[arg(long, value_name = "on|off", ignore_case = true)]
    local_echo: Option<Switch>,
    /// Send small letters as capitals; --capitals=off overrides a profile that does
    #[arg(long, value_name = "on|off", ignore_case = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    capitals: Option<Switch>,
    /// Pause for this many milliseconds after each character
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    char_delay: Option<f64>,
    /// Pause for this many milliseconds after each line
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    line_delay: Option<f64>,
    /// Wait for the machine to echo each character of a text
    #[arg(long, conflicts_with = "wait_prompt")]
    wait_echo: bool,
    /// Wait for this prompt after each line of a text; {$11} stands for a byte
    #[arg(long, value_name = "TEXT", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    wait_prompt: Option<String>,
    /// Send this after a text, and end a received text at it; {$1a} is Ctrl-Z
    #[arg(long, value_name = "TEXT")]
    end_mark: Option<String>,
    /// End a received text when the machine has been quiet for this many seconds
    #[arg(long, value_name = "SECS", value_parser = seconds)]
    silence: Option<Duration>,
    /// How many seconds to wait for the machine [default: 180 to begin, 5 for an echo or a prompt]
    #[arg(long, value_name = "SECS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Append every received byte to this file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Append what is sent and received to this file, as text with timestamps
    #[arg(long, value_name = "FILE")]
    transcript: Option<PathBuf>,
    /// The colours: rs-demo-3, c64, tvc, green, amber, host, or one of your own
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    #[arg(skip)]
    needs_keyboard: bool,
}

impl LinkArgs {
    /// With the profile `name`, unless `-p` gives another.
    pub fn starting_from(self, name: &str) -> Self {
        Self { profile: self.profile.or(Some(name.into())), ..self }
    }

    /// The profile without the flags.
    pub fn base(&self, home: &Home) -> Result<Profile> {
        home.profiles().load_argument(self.profile.as_deref().unwrap_or("plain".as_ref()))
    }

    /// The register values that `--from` gives.
    pub fn reading(&self, home: &Home) -> Result<Option<Reading>> {
        let Some(text) = &self.from else { return Ok(None) };
        Ok(Some(Reading::parse(text, self.base(home)?.machine).map_err(bad_from)?))
    }

    /// With a keyboard's layout for a character set, if `method` types on one.
    pub fn for_method(self, method: Option<Method>) -> Self {
        Self { needs_keyboard: method == Some(Method::Keys), ..self }
    }

    /// The profile with the flags applied. There may be no port.
    pub fn resolve(self, home: &Home) -> Result<Setup> {
        self.one_port()?.resolve_stations(home)
    }

    fn one_port(self) -> Result<Self> {
        if self.port.len() > 1 {
            bail_usage!(
                "only the terminal, send, serve, stop and detach take more than one --port"
            );
        }
        Ok(self)
    }

    /// Like [`resolve`](Self::resolve), with any number of ports.
    pub fn resolve_stations(self, home: &Home) -> Result<Setup> {
        check_stations(&self.port)?;
        let is_chosen = Self { log: None, transcript: None, ..self.clone() } != Self::default();
        let mut profile = self.base(home)?;
        let usual_baud = profile.line.baud;
        if self.needs_keyboard
            && !profile.charset.is_keyboard()
            && let Some(machine) = profile.machine
        {
            bail_usage!(
                "--method keys is for an AT keyboard's socket, and the {machine} of the profile {} \
                 has none; --method text types over its serial port",
                profile.name
            );
        }
        if let Some(reading) = self.reading(home)? {
            profile.line = reading.apply(profile.line).map_err(bad_from)?;
        }
        if let Some(theme) = &self.theme {
            home.themes().load(theme)?;
        }
        if let Some(baud) = self.baud.or(Some(profile.line.baud).filter(|&it| it != usual_baud)) {
            profile.set_baud(baud);
        }
        set(&mut profile.fast_baud, self.fast_baud);
        set(&mut profile.resident, self.resident.map(|switch| switch == Switch::On));
        set(&mut profile.line.format, self.format);
        set(&mut profile.flow, self.flow);
        set(&mut profile.charset, self.charset.or(self.layout));
        if self.needs_keyboard && !profile.charset.is_keyboard() {
            profile.charset = layout("us").map_err(|why| Usage(why.into()))?;
        }
        set(&mut profile.newline, self.newline);
        set(&mut profile.terminal, self.terminal);
        set(&mut profile.size, self.size);
        set(&mut profile.local_echo, self.local_echo.map(|switch| Some(switch == Switch::On)));
        set(&mut profile.capitals, self.capitals.map(|switch| switch == Switch::On));
        set(&mut profile.end_mark, self.end_mark);
        let silence = self.silence.or(self.timeout.filter(|&timeout| timeout < profile.silence()));
        set(&mut profile.silence_ms, silence.map(|silence| silence.as_millis() as u32));
        set(&mut profile.theme, self.theme);
        let pacing = &mut profile.pacing;
        set(&mut pacing.char_delay_ms, self.char_delay);
        if let Some(line_delay_ms) = self.line_delay {
            *pacing = Pacing { line_delay_ms, per_char_ms: 0.0, per_kb_ms: 0.0, ..pacing.clone() };
        }
        let wait = self.wait_prompt.map(Wait::Prompt).or(self.wait_echo.then_some(Wait::Echo));
        set(&mut pacing.wait, wait);
        let timeout_ms = self.timeout.map(|timeout| timeout.as_secs_f64() * 1000.0);
        set(&mut pacing.timeout_ms, timeout_ms.map(|ms| ms.min(Pacing::LONGEST_MS)));
        let ports =
            if self.port.is_empty() { Vec::from_iter(profile.port.clone()) } else { self.port };
        let Self { log, transcript, .. } = self;
        let (timeout, attachments) = (self.timeout.unwrap_or(Setup::TIMEOUT), home.attachments());
        Ok(Setup { profile, is_chosen, ports, log, transcript, timeout, attachments })
    }

    /// Like [`resolve`](Self::resolve), for a subcommand that needs a port. Prints the warnings.
    pub fn resolve_with_port(self, home: &Home) -> Result<Setup> {
        self.one_port()?.resolve_with_ports(home)
    }

    /// Like [`resolve_with_port`](Self::resolve_with_port), with one port or more.
    pub fn resolve_with_ports(self, home: &Home) -> Result<Setup> {
        let setup = self.resolve_stations(home)?;
        if setup.ports.is_empty() {
            let adapter = port::devices().into_iter().find(|device| device.is_adapter);
            let example = adapter.map_or("loopback".into(), |adapter| adapter.path);
            bail_usage!("no port was given; name one, as in `--port {example}`");
        }
        setup.profile.warnings().into_iter().for_each(warn);
        Ok(setup)
    }
}

fn check_stations(ports: &[Address]) -> Result<()> {
    if ports.len() > Setup::MOST_PORTS {
        bail_usage!("there can be at most {} stations", Setup::MOST_PORTS);
    }
    for (at, port) in ports.iter().enumerate() {
        if !port.is_new_each_time() && ports[..at].contains(port) {
            bail_usage!("--port {port} is given twice");
        }
    }
    Ok(())
}

fn layout(text: &str) -> Result<Charset, &'static str> {
    format!("at-{text}").parse().or(Err("give us or hu"))
}

fn bad_from(why: Invalid) -> Usage {
    Usage(format!("--from: {why}"))
}

fn set<T>(setting: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *setting = value;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Switch {
    On,
    Off,
}

/// clap would take `Option<Option<T>>` for a flag whose value may be left out.
type OrNone<T> = Option<T>;

fn milliseconds(text: &str) -> Result<f64, &'static str> {
    let in_range = |ms: &f64| (0.0..=Pacing::LONGEST_MS).contains(ms);
    text.parse().ok().filter(in_range).ok_or("give 0 to 3600000 milliseconds")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give 0.001 to 1000000 seconds")
}

/// The help of `--method`.
pub fn method_help() -> String {
    format!("How to transfer: {} [default: the profile's]", Method::choices())
}
