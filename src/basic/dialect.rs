//! The built-in BASICs, a row for each.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use strum::VariantArray;

use super::keyword_table::{KeywordTable, Run};
use crate::charset::petscii::Model;
use crate::line::{Family, Machine};

/// One ROM's BASIC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, VariantArray)]
#[non_exhaustive]
pub enum Dialect {
    /// TVC BASIC 1.2.
    Tvc12,
    /// TVC BASIC 2.2.
    Tvc22,
    /// Commodore BASIC 2.0, on the C64.
    C64,
    /// Commodore BASIC 3.5, on the Plus/4.
    Plus4,
}

/// The letter case of a Commodore listing. A TVC's listings are the same in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keywords {
    /// As petcat has it: small letters are the plain keys, and capitals the shifted ones.
    #[default]
    Small,
    /// As the screen has it at power-on: capitals are the plain keys, and the shifted are graphics.
    Capitals,
}

/// A listing that comes with vonal, so that there is something to send.
pub struct Sample {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! samples {
    ($($name:literal),*) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../../samples/", $name)) }),*]
    };
}

/// What this folder must know of a ROM. The rest is in `crate::machine`.
pub(super) struct Spec {
    name: &'static str,
    /// The name of its built-in profile.
    profile: &'static str,
    machine: Machine,
    start: u16,
    capacity: usize,
    keywords: &'static [Run<'static>],
    /// The load addresses by which a `.prg` is taken for one of its programs.
    prg_addresses: &'static [u16],
    /// The most characters that the machine's editor takes as one line, the number included.
    pub longest_typed: usize,
    /// `None` unless its text is PETSCII.
    model: Option<Model>,
    /// What C64 Studio's headers call the BASICs whose keywords it has.
    pub header_names: &'static [&'static str],
    /// Its tokeniser drops shifted characters from DATA, outside quotes.
    pub drops_shifted_data: bool,
    /// Its LIST sends quoted codes from $80 up as keywords.
    pub garbles_quotes: bool,
    /// LIST ends the statement, so READY. follows the last line at once.
    pub list_ends_statement: bool,
    pub samples: &'static [Sample],
}

const TVC_STATEMENTS: Run = (
    0xFE,
    "! : REM DATA CLOSE CLS CONTINUE DEF DELETE DIM ELSE END FOR GET GOSUB GOTO GRAPHICS IF INPUT \
     LET LIST LLIST LOAD LOMEM NEW NEXT OK ON OPEN OUTPUT OUT PLOT POKE PRINT RANDOMIZE READ \
     RESTORE RETURN RUN SAVE SET SOUND STOP TRACE VERIFY EXT LPRINT",
);
const TVC_WORDS: Run = (
    0xC9,
    "AND CHARACTER DELAY DURATION INKEY$ INK MODE NOT OFF ORD OR PAINT PALETTE PAPER PITCH \
     PROMPT RATE STEP STYLE TAB THEN TO VOLUME XOR ATN AT USING BORDER",
);
const TVC_SIGNS: Run = (0xA8, "* # => >< , =< - / ; ^ >= <> > <= = < + & ( )");

pub(super) const BASIC_2: Run = (
    0x80,
    "END FOR NEXT DATA INPUT# INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP ON \
     WAIT LOAD SAVE VERIFY DEF POKE PRINT# PRINT CONT LIST CLR CMD SYS OPEN CLOSE GET NEW TAB( TO \
     FN SPC( THEN NOT STEP + - * / ^ AND OR > = < SGN INT ABS USR FRE POS SQR RND LOG EXP COS SIN \
     TAN ATN PEEK LEN STR$ VAL ASC CHR$ LEFT$ RIGHT$ MID$ GO",
);
pub(super) const BASIC_3_5: Run = (
    0xCC,
    "RGR RCLR RLUM JOY RDOT DEC HEX$ ERR$ INSTR ELSE RESUME TRAP TRON TROFF SOUND VOL AUTO PUDEF \
     GRAPHIC PAINT CHAR BOX CIRCLE GSHAPE SSHAPE DRAW LOCATE COLOR SCNCLR SCALE HELP DO LOOP EXIT \
     DIRECTORY DSAVE DLOAD HEADER SCRATCH COLLECT COPY RENAME BACKUP DELETE RENUMBER KEY MONITOR \
     USING UNTIL WHILE",
);

const TVC12: Spec = Spec {
    name: "TVC BASIC 1.2",
    profile: "tvc",
    machine: Machine::Tvc,
    start: 0x19EF,
    capacity: 42511,
    keywords: &[TVC_STATEMENTS, TVC_WORDS, TVC_SIGNS],
    prg_addresses: &[],
    longest_typed: 251,
    model: None,
    header_names: &[],
    drops_shifted_data: false,
    garbles_quotes: false,
    list_ends_statement: false,
    samples: samples!["primes.bas", "tvc-szia.bas", "tvc-kitalalo.bas"],
};

const TVC22: Spec = Spec {
    name: "TVC BASIC 2.2",
    profile: "tvc22",
    capacity: 42411,
    keywords: &[
        TVC_STATEMENTS,
        (0xCF, "AUTO FKEY RENUMBER EXCEPTION"),
        TVC_WORDS,
        (0xAD, "ELLIPSE RECTANGLE POLYGON"),
        TVC_SIGNS,
    ],
    longest_typed: 252,
    ..TVC12
};

const C64: Spec = Spec {
    name: "C64 BASIC 2.0",
    profile: "c64",
    machine: Machine::C64,
    start: 0x0801,
    capacity: 38911,
    keywords: &[BASIC_2],
    prg_addresses: &[0x0801],
    longest_typed: 80,
    model: Some(Model::C64),
    header_names: &["BASIC V2"],
    drops_shifted_data: true,
    garbles_quotes: false,
    list_ends_statement: true,
    samples: samples!["primes.bas", "commodore-colours.bas", "commodore-guess.bas"],
};

const PLUS4: Spec = Spec {
    name: "Plus/4 BASIC 3.5",
    profile: "plus4",
    machine: Machine::Plus4,
    start: 0x1001,
    capacity: 60671,
    keywords: &[BASIC_2, BASIC_3_5],
    // GRAPHIC moves the program up.
    prg_addresses: &[0x1001, 0x4001],
    longest_typed: 88,
    model: Some(Model::Plus4),
    header_names: &["BASIC V2", "BASIC V3.5"],
    drops_shifted_data: false,
    garbles_quotes: true,
    list_ends_statement: false,
    samples: samples![
        "primes.bas",
        "commodore-colours.bas",
        "commodore-guess.bas",
        "plus4-circles.bas"
    ],
};

impl Dialect {
    pub(super) const fn spec(self) -> &'static Spec {
        match self {
            Self::Tvc12 => &TVC12,
            Self::Tvc22 => &TVC22,
            Self::C64 => &C64,
            Self::Plus4 => &PLUS4,
        }
    }

    /// The computer that has it.
    pub const fn machine(self) -> Machine {
        self.spec().machine
    }

    /// The address of a program's first byte.
    pub const fn start(self) -> u16 {
        self.spec().start
    }

    /// The size of the largest program that a machine with 64 KB takes.
    pub const fn capacity(self) -> usize {
        self.spec().capacity
    }

    /// What the one-byte `token` is listed as, if this BASIC has it.
    pub fn keyword(self, token: u8) -> Option<&'static str> {
        Some(&self.basic().keywords.at(&[token])?.word)
    }

    pub(super) fn basic(self) -> Basic {
        static TABLES: LazyLock<Vec<KeywordTable>> = LazyLock::new(|| {
            let table = |one: &Dialect| KeywordTable::new(one.family(), one.spec().keywords);
            Dialect::VARIANTS.iter().map(table).collect()
        });
        Basic { dialect: self, keywords: &TABLES[self as usize] }
    }

    pub(super) fn of_family(family: Family) -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied().filter(move |dialect| dialect.family() == family)
    }

    /// The flags that choose among `dialects`, such as `-p c64 or -p plus4`.
    pub(crate) fn flags(dialects: impl IntoIterator<Item = Self>) -> String {
        let flags =
            Vec::from_iter(dialects.into_iter().map(|it| format!("-p {}", it.spec().profile)));
        match &flags[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => flags.concat(),
        }
    }

    /// The first whose `.prg` files are loaded at `address`.
    pub(super) fn of_prg(address: u16) -> Option<Self> {
        Self::VARIANTS.iter().copied().find(|one| one.spec().prg_addresses.contains(&address))
    }

    /// Whether its programs can be moved to `address`, which is no other machine's start.
    pub(super) fn may_start_at(self, address: u16) -> bool {
        self.family() == Family::Commodore
            && address & 0xFF == 1
            && address > 0xFF
            && (self.spec().prg_addresses.contains(&address) || Self::of_prg(address).is_none())
    }

    pub(crate) const fn family(self) -> Family {
        self.machine().family()
    }

    pub(crate) const fn model(self) -> Option<Model> {
        self.spec().model
    }

    /// The extension of the program files that its machine's emulators take.
    pub(crate) const fn extension(self) -> &'static str {
        match self.family() {
            Family::Tvc => "cas",
            Family::Commodore => "prg",
        }
    }

    pub(super) const fn line_numbers(self) -> RangeInclusive<u32> {
        match self.family() {
            Family::Tvc => 1..=9999,
            Family::Commodore => 0..=63999,
        }
    }

    /// The most bytes after a line's number. Both families count a whole line in one byte.
    pub(super) const fn longest_stored(self) -> usize {
        match self.family() {
            Family::Tvc => 251,
            Family::Commodore => 250,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spec().name)
    }
}

/// A table of keywords, and the built-in dialect whose machine and limits go with it.
///
/// Listings are read and written by this, so the table need not be a built-in one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Basic {
    pub dialect: Dialect,
    pub keywords: &'static KeywordTable,
}

impl fmt::Debug for Basic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.dialect.fmt(f)
    }
}
