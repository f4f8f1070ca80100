//! The library's public items as releases f9740ce and 3949d8b had them; the second added none.
//! A change that would break a caller fails to compile here. Items may be added to the library, but
//! no line here may be changed.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use vonal::basic::{
    Diagnostic, Dialect, Flaw, Keywords, Line, Listing, Program, Severity, Unusable,
};
use vonal::charset::{
    Attribute, Case, Charset, Colour, Control, Decoder, Direction, Encoded, Extent, Substitute,
    Symbol, UnknownName,
};
use vonal::line::registers::{
    C64, Field, I8251Mode, Invalid, Mos8551, Reading, Register, Tvc, Unsupported, Video,
};
use vonal::line::{Baud, Flow, Format, Machine, Parity, ParseError, Settings, StopBits};

/// Each item has exactly this type.
macro_rules! items {
    ($($item:path: $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// Each function has exactly this signature, and can be called in a constant.
macro_rules! const_fns {
    ($($owner:ident::$name:ident($($arg:ident: $type:ty),*) -> $result:ty;)*) => {$(
        const _: fn($($type),*) -> $result = $owner::$name;
        const _: fn($($type),*) -> $result = {
            const fn call($($arg: $type),*) -> $result {
                $owner::$name($($arg),*)
            }
            call
        };
    )*};
}

/// Each type implements these traits.
macro_rules! implement {
    ($($type:ty),* => $($bounds:tt)*) => {
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$type>();)*
        };
    };
}

/// Each enum has these variants without fields.
macro_rules! variants {
    ($($enum:ident: $($variant:ident),*;)*) => { $($(const _: $enum = $enum::$variant;)*)* };
}

items! {
    vonal::main: fn() -> ExitCode;

    Baud::new: fn(f64) -> Option<Baud>;
    Baud::as_f64: fn(Baud) -> f64;
    Flow::XON_XOFF: Flow;
    Format::new: fn(u8, Parity, StopBits) -> Option<Format>;
    Format::frame_bits: fn(Format) -> f64;
    Settings::frame_time: fn(Settings) -> Duration;

    Register::chip: fn(Register) -> &'static str;
    Register::name: fn(Register) -> &'static str;
    Register::decode: fn(Register, u8) -> Vec<Field>;
    Register::encode: fn(Register, &[&str]) -> Option<u8>;
    Field::mask: fn(&Field) -> u8;
    Field::meaning: fn(&Field) -> &str;
    Mos8551::encode: fn(Settings) -> Result<Mos8551, Unsupported>;
    Mos8551::settings: fn(Mos8551) -> Result<Settings, Invalid>;
    Mos8551::line_to_type: fn(Mos8551) -> String;
    C64::encode: fn(Settings, Video) -> Result<C64, Unsupported>;
    C64::settings: fn(C64, Video) -> Result<Settings, Invalid>;
    C64::line_to_type: fn(C64) -> String;
    Tvc::encode: fn(Settings) -> Result<Tvc, Unsupported>;
    Tvc::settings: fn(Tvc) -> Settings;
    Tvc::line_to_type: fn(Tvc) -> String;
    I8251Mode::encode: fn(Settings) -> Result<I8251Mode, Unsupported>;
    I8251Mode::format: fn(I8251Mode) -> Result<Format, Invalid>;
    Reading::parse: fn(&str, Option<Machine>) -> Result<Reading, Invalid>;
    Reading::of: fn(Register, u8) -> Reading;
    Reading::values: fn(&Reading) -> &[(Register, u8)];
    Reading::apply: fn(&Reading, Settings) -> Result<Settings, Invalid>;
    Unsupported::nearest: fn(&Unsupported) -> Settings;

    Charset::name: fn(&Charset) -> &'static str;
    Charset::symbol: fn(&Charset, u8) -> Symbol;
    Charset::decode: fn(&Charset, &[u8]) -> String;
    Charset::encode: fn(&Charset, &str) -> Encoded;
    Charset::has: fn(&Charset, char) -> bool;
    Decoder::new: fn(Charset) -> Decoder;
    Decoder::is_pending: fn(&Decoder) -> bool;
    Encoded::bytes: fn(&Encoded) -> &[u8];
    Encoded::substitutes: fn(&Encoded) -> &[Substitute];
    Substitute::wanted: fn(&Substitute) -> char;
    Substitute::sent: fn(&Substitute) -> &str;
    Symbol::Char: fn(char) -> Symbol;
    Symbol::Control: fn(Control) -> Symbol;
    Symbol::Unknown: fn(u8) -> Symbol;
    Control::Step: fn(Direction) -> Control;
    Control::Move: fn(Direction, u16) -> Control;
    Control::Column: fn(u16) -> Control;
    Control::EraseScreen: fn(Extent) -> Control;
    Control::EraseLine: fn(Extent) -> Control;
    Control::Delete: fn(u16) -> Control;
    Control::Insert: fn(u16) -> Control;
    Control::InsertLines: fn(u16) -> Control;
    Control::DeleteLines: fn(u16) -> Control;
    Control::Foreground: fn(Colour) -> Control;
    Control::Background: fn(Colour) -> Control;
    Control::Attribute: fn(Attribute, bool) -> Control;
    Control::Case: fn(Case) -> Control;
    Colour::Indexed: fn(u8) -> Colour;
    Colour::Rgb: fn(u8, u8, u8) -> Colour;

    Diagnostic::severity: fn(&Diagnostic) -> Severity;
    Diagnostic::place: fn(&Diagnostic) -> Option<(usize, usize)>;
    Diagnostic::message: fn(&Diagnostic) -> &str;
    Dialect::keyword: fn(Dialect, u8) -> Option<&'static str>;
    Listing::read: fn(&str, Dialect, Option<Keywords>) -> Listing;
    Listing::diagnostics: fn(&Listing) -> &[Diagnostic];
    Listing::program: fn(&Listing) -> Option<Program>;
    Listing::renumber: fn(&Listing, &str, u16, u16) -> Result<String, Diagnostic>;
    Line::number: fn(Line<'static>) -> u16;
    Line::bytes: fn(Line<'static>) -> &'static [u8];
    Program::from_file: fn(&[u8], Option<Dialect>) -> Result<Program, Unusable>;
    Program::with_autorun: fn(Program, bool) -> Program;
    Program::dialect: fn(&Program) -> Dialect;
    Program::address: fn(&Program) -> u16;
    Program::image: fn(&Program) -> &[u8];
    Program::autorun: fn(&Program) -> bool;
    Program::is_basic: fn(&Program) -> bool;
    Program::to_file: fn(&Program) -> Vec<u8>;
    Program::to_stream: fn(&Program) -> Option<Vec<u8>>;
    Program::lines: fn(&Program) -> Vec<Line<'_>>;
    Program::list: fn(&Program, Keywords) -> String;
    Program::flaws: fn(&Program) -> Vec<Flaw>;
    Flaw::CodeBehind: fn(usize) -> Flaw;
    Flaw::CodeInside: fn(u16) -> Flaw;
    Flaw::OddLine: fn(u16) -> Flaw;
    Flaw::Truncated: fn(usize) -> Flaw;
}

const_fns! {
    Baud::rounded(baud: Baud) -> u32;
    Parity::bit(parity: Parity, data: u8) -> Option<bool>;
    StopBits::bits(stop_bits: StopBits) -> f64;
    Format::data_bits(format: Format) -> u8;
    Format::parity(format: Format) -> Parity;
    Format::stop_bits(format: Format) -> StopBits;
    Machine::rates(machine: Machine) -> &'static [Baud];
    Settings::new(baud: Baud, format: Format) -> Settings;
    Settings::baud(line: Settings) -> Baud;
    Settings::format(line: Settings) -> Format;

    Mos8551::new(control: u8, command: u8) -> Mos8551;
    Mos8551::control(chip: Mos8551) -> u8;
    Mos8551::command(chip: Mos8551) -> u8;
    C64::new(control: u8, command: u8, custom_rate: Option<[u8; 2]>) -> C64;
    C64::control(c64: C64) -> u8;
    C64::command(c64: C64) -> u8;
    C64::custom_rate(c64: C64) -> Option<[u8; 2]>;
    Tvc::new(baud: u8, format: u8) -> Tvc;
    Tvc::baud(tvc: Tvc) -> u8;
    Tvc::format(tvc: Tvc) -> u8;
    Tvc::mode(tvc: Tvc) -> I8251Mode;
    I8251Mode::new(value: u8) -> I8251Mode;
    I8251Mode::value(mode: I8251Mode) -> u8;
    I8251Mode::clock_factor(mode: I8251Mode) -> u8;

    Dialect::machine(dialect: Dialect) -> Machine;
    Dialect::start(dialect: Dialect) -> u16;
    Dialect::capacity(dialect: Dialect) -> usize;
}

variants! {
    Flow: None, RtsCts, RtsDsr;
    Machine: Tvc, Plus4, C64;
    Register: TvcBaud, TvcFormat, I8251Mode, I8251Command, I8251Status, Mos8551Control,
        Mos8551Command, Mos8551Status, C64Control, C64Command, C64Status, MuxInhibit, MuxListen;
    Control: NewLine, Tab, SaveCursor, RestoreCursor, Clear, Rubout, Plain, Nothing;
    Colour: Default;
    Attribute: Bold, Underline, Blink, Reverse;
    Dialect: Tvc12, Tvc22, C64, Plus4;
    Keywords: Small, Capitals;
    Severity: Note, Warning, Error;
    Flaw: MachineCode, WrongLinks;
}

const _: fn(u8, u8) -> Flow = |xon, xoff| Flow::XonXoff { xon, xoff };
const _: fn(u16, u16) -> Control = |row, column| Control::MoveTo { row, column };
const _: fn(Option<u16>) -> Flaw = |after| Flaw::BrokenChain { after };

// Callers may match these enums without a wildcard, so a new variant is a break too.
const _: fn(Parity) =
    |(Parity::None | Parity::Odd | Parity::Even | Parity::Mark | Parity::Space)| ();
const _: fn(StopBits) = |(StopBits::One | StopBits::OneAndHalf | StopBits::Two)| ();
const _: fn(Video) = |(Video::Pal | Video::Ntsc)| ();
const _: fn(Direction) =
    |(Direction::Up | Direction::Down | Direction::Left | Direction::Right)| ();
const _: fn(Extent) = |(Extent::ToEnd | Extent::ToStart | Extent::All)| ();
const _: fn(Case) = |(Case::Upper | Case::Lower)| ();

implement!(
    Baud, Flow, Format, Machine, Parity, Settings, StopBits, C64, I8251Mode, Mos8551, Register,
    Tvc, Video, Attribute, Case, Colour, Control, Direction, Extent, Symbol, Dialect, Flaw,
    Keywords, Line<'static>, Severity
    => Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
);
implement!(
    Field, Reading, Encoded, Substitute, Program
    => Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
);
implement!(
    ParseError, Invalid, Unsupported, UnknownName, Diagnostic, Unusable
    => Error + Clone + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implement!(Charset, Listing => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
implement!(Decoder => Send + Sync + Unpin);
implement!(Baud, Flow, Format, Machine, Settings, Register, Field, Charset, Substitute, Dialect, Flaw => Display);
implement!(Flow, Video, Reading, Charset, Encoded, Colour, Keywords => Default);
implement!(Baud, Flow, Format => FromStr<Err = ParseError>);
implement!(Charset => FromStr<Err = UnknownName> + PartialEq);
implement!(Baud, Severity => Ord);
implement!(Baud, Colour => Hash);
implement!(Machine, Video, Dialect => Serialize + DeserializeOwned);

// The functions with `impl Trait` in their signatures have no type to name, so they are called.

#[test]
fn registers_and_character_sets_can_be_listed() {
    assert!(Register::all().any(|register: Register| register == Register::Mos8551Control));
    let names: Vec<&'static str> = Charset::names().collect();
    for name in ["utf-8", "ascii", "tvc", "plus4", "plus4-lower", "c64", "c64-lower", "cp852"] {
        assert!(names.contains(&name), "{name}");
    }
}

#[test]
fn a_decoder_takes_a_callers_characters_and_closures() -> Result<(), UnknownName> {
    let charset: Charset = "utf-8".parse::<Charset>()?.with_characters([(b'[', 'Á')]);
    let mut decoder = Decoder::new(charset);
    let mut symbols = Vec::new();
    decoder.feed(b"[\xc3", |symbol: Symbol| symbols.push(symbol));
    assert!(decoder.is_pending());
    decoder.flush(|symbol: Symbol| symbols.push(symbol));
    assert_eq!(symbols, [Symbol::Char('Á'), Symbol::Unknown(0xC3)]);
    Ok(())
}
