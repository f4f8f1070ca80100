//! A profile's help page: its own notes, then its machine's page made out for its settings.

use crate::charset::Case;
use crate::line::{Flow, Machine, Parity, Settings, StopBits};
use crate::machine::describe;
use crate::profile::{Page, Profile};

const ANY_MACHINE: &str = include_str!("../../profiles/help/other.txt");

impl Page {
    const fn parts(self) -> &'static [&'static str] {
        match self {
            Self::Vt100 => &[ANY_MACHINE, include_str!("../../profiles/help/vt100.txt")],
            Self::Cpm => &[ANY_MACHINE, include_str!("../../profiles/help/cpm.txt")],
            Self::AnsiBbs => &[include_str!("../../profiles/help/ansi-bbs.txt")],
            Self::PetsciiBbs => &[include_str!("../../profiles/help/petscii-bbs.txt")],
            Self::Model100 => &[include_str!("../../profiles/help/model-100.txt")],
        }
    }
}

impl Profile {
    /// Paragraphs, one a line. `# ` begins a heading, and four spaces a line to be shown as it is.
    pub fn help(&self) -> String {
        let page = match (self.help, self.machine) {
            (Some(page), _) => page.parts().concat(),
            (None, Some(machine)) => describe(machine).help.concat(),
            (None, None) => ANY_MACHINE.to_owned(),
        };
        let warnings = self.warnings().into_iter().map(|warning| format!("Note: {warning}.\n"));
        let notes = self.notes.lines().map(|line| format!("{line}\n"));
        let programs = self.target().map(|target| target.help()).unwrap_or_default();
        let (before, after) = page.split_once("{programs}\n").unwrap_or((&page, ""));
        let start = String::from_iter(warnings.chain(notes));
        self.fill_in(&[&start, before, &programs, after].concat())
    }

    /// What is allowed but probably unwise about these settings.
    pub fn warnings(&self) -> Vec<String> {
        let conflict = self.conflict().map(|conflict| conflict.to_string());
        let Some(machine) = self.machine else { return Vec::new() };
        let (baud, stop_bits) = (self.line.baud, self.line.format.stop_bits);
        let rate = if self.fast_baud == Some(baud) && self.is_only_fast(baud) {
            Some(format!("a stock {machine} manages {baud} baud only in program transfers"))
        } else {
            let unsupported = machine.encode(self.line).err().map(|why| why.to_string());
            unsupported
                .or(stop_bit_advice(machine, self.line).filter(|_| stop_bits == StopBits::One))
        };
        let crashes = describe(machine).crashes_on_xon && matches!(self.flow, Flow::XonXoff { .. });
        let xon = format!(
            "the {machine}'s ROM crashes when it sends XON, so do not turn XON/XOFF on there; \
             use pacing instead"
        );
        [conflict, rate, crashes.then_some(xon)].into_iter().flatten().collect()
    }

    /// What to type to make the machine list its program as text, if we know.
    pub fn list_command(&self) -> Option<String> {
        let dialect = self.basic.filter(|_| !self.console && self.conflict().is_none())?;
        Some(self.fill_in(describe(dialect.machine()).list_command))
    }

    /// What to type to make the machine print text for a good while.
    pub fn print_loop(&self) -> &'static str {
        match self.machine {
            Some(machine) => describe(machine).print_loop,
            None => r#"FOR I=1 TO 999:PRINT "CAN YOU HEAR THE LINE?";I:NEXT I"#,
        }
    }

    /// `text` with `{open}`, `{case}`, `{name}`, `{line}` and `{stat}` made out for these settings.
    pub fn fill_in(&self, text: &str) -> String {
        let mut line = self.line;
        // Such a machine receives reliably only while it expects one stop bit and is sent two.
        if self.machine.is_some_and(|machine| describe(machine).extra_stop_bit_from.is_some()) {
            line.format.stop_bits = StopBits::One;
        }
        let open = self.machine.and_then(|machine| {
            machine.encode(line).or_else(|unsupported| machine.encode(unsupported.nearest())).ok()
        });
        text.replace("{open}", &open.map(|open| open.line_to_type).unwrap_or_default())
            .replace("{case}", if self.charset.case() == Case::Lower { "14" } else { "142" })
            .replace("{name}", &self.name)
            .replace("{line}", &self.line.to_string())
            .replace("{stat}", self.stat().as_deref().unwrap_or("(no such setting)"))
    }

    /// These settings as a Model 100 spells them, such as `58N1E`, if it has them.
    fn stat(&self) -> Option<String> {
        const RATES: [&str; 9] =
            ["75", "110", "300", "600", "1200", "2400", "4800", "9600", "19200"];
        let (baud, format) = (self.line.baud.to_string(), self.line.format);
        let rate = RATES.iter().position(|rate| *rate == baud)? + 1;
        let is_possible = format.data_bits >= 6
            && !matches!(format.parity, Parity::Mark | Parity::Space)
            && matches!(format.stop_bits, StopBits::One | StopBits::Two);
        let xon = if matches!(self.flow, Flow::XonXoff { .. }) { 'E' } else { 'D' };
        is_possible.then(|| format!("{rate}{format}{xon}"))
    }
}

/// What to know about settings that `machine` has but does not manage well.
pub fn stop_bit_advice(machine: Machine, line: Settings) -> Option<String> {
    let from = describe(machine).extra_stop_bit_from.filter(|&from| line.baud >= from)?;
    Some(if line.format.stop_bits == StopBits::One {
        format!("from {from} baud up a {machine} misreads bytes unless the PC sends two stop bits")
    } else {
        format!(
            "at this rate the {machine} reads best when set to one stop bit while the PC sends two"
        )
    })
}
