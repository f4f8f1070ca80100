//! How other tools write listings: a row of a table for each, and the signs that give it away.

pub mod spelling;
#[cfg(test)]
mod tests;

/// One tool's way of writing a Commodore listing.
#[derive(Debug)]
pub struct Convention {
    pub name: &'static str,
    /// Any one of them shows that a text is written this way.
    signs: &'static [Sign],
    /// Signs that other tools have taken over, which count only if no row has a sign in the text.
    hints: &'static [Sign],
    /// What a line begins with that is no part of the program.
    pub comments: &'static [&'static str],
    /// What begins a comment after a line's statements.
    pub comment_after_code: Option<char>,
    /// What a line begins with that instructs the tool. The first that fits is taken.
    pub directives: &'static [(&'static str, Meaning)],
    /// Where capitals are shifted keys, if the tool leaves no doubt.
    shifted: Option<Shifted>,
    /// Whole lines that say where capitals are shifted keys.
    case_lines: &'static [(&'static str, Shifted)],
    /// It writes keywords in capitals, and yet a string's plain keys in small letters.
    pub has_small_strings: bool,
    /// `{X*5}` and `{3*5}` are five times that character, and not Ctrl with it or a code.
    pub has_letters_in_braces: bool,
    /// `{125}` is that very byte, and not the key that shows the same.
    pub has_exact_codes: bool,
    /// `pO` may stand for POKE.
    pub has_abbreviations: bool,
    /// What a line ends with that goes on in the next.
    pub continuation: Option<char>,
    /// It has the private characters of the C64 Pro fonts.
    pub has_glyphs: bool,
    /// It spells keys like `[CLEAR]`.
    pub has_brackets: bool,
}

/// What a tool's directive does. Each convention spells its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Lines without a number get one.
    Renumber,
    /// The next line has this number.
    Number,
    /// The distance between numbers from here on.
    Step,
    /// The next line's number is a multiple of this.
    Round,
    /// Where the program is loaded.
    Address,
    /// The address and the name of the BASIC, with a comma between them.
    Header,
    /// The program begins below. It is in this BASIC, if that is none of vonal's.
    Start(Option<&'static str>),
    /// The program has ended.
    Stop,
    /// The program does the same without it.
    Harmless,
    Unsupported,
}

/// Where capitals are shifted keys in a listing whose code may be in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shifted {
    Nowhere,
    InStrings,
    InStringsAndRemarks,
}

/// Something in a line that only one tool writes. Letter case does not matter.
#[derive(Debug)]
enum Sign {
    Begins(&'static str),
    /// Only in this letter case.
    Holds(&'static str),
    Passes(fn(&str) -> bool),
}

/// A listing as petcat or the machine writes it.
pub const PLAIN: Convention = Convention {
    name: "petcat",
    signs: &[],
    hints: &[],
    comments: &["//", "; ", ";;"],
    comment_after_code: None,
    directives: &[],
    shifted: None,
    case_lines: &[],
    has_small_strings: false,
    has_letters_in_braces: false,
    has_exact_codes: false,
    has_abbreviations: true,
    continuation: None,
    has_glyphs: false,
    has_brackets: false,
};

/// The first row with a sign in the text is taken.
static CONVENTIONS: &[Convention] = &[
    Convention {
        name: "tok64 or bastext",
        signs: &[Sign::Passes(spelling::is_tok64_header)],
        comments: &["#", "!-", "//", "; ", ";;"],
        directives: &[
            ("start bastext ", Meaning::Address),
            ("start tok64", Meaning::Start(None)),
            ("start tok128", Meaning::Start(Some("C128 BASIC 7.0"))),
            ("start tokpet", Meaning::Start(Some("PET BASIC 4.0"))),
            ("start tokx16", Meaning::Start(Some("Commander X16 BASIC"))),
            ("stop tok", Meaning::Stop),
        ],
        shifted: Some(Shifted::InStrings),
        has_letters_in_braces: true,
        has_exact_codes: true,
        has_abbreviations: false,
        continuation: Some('\\'),
        ..PLAIN
    },
    Convention {
        name: "C64 Studio",
        signs: &[
            Sign::Begins("#RetroDevStudio"),
            Sign::Begins("#C64Studio"),
            Sign::Passes(spelling::has_glyphs),
        ],
        has_glyphs: true,
        comments: &["#"],
        directives: &[
            ("#RetroDevStudio.MetaData.BASIC:", Meaning::Header),
            ("#C64Studio.MetaData.BASIC:", Meaning::Header),
            ("#include", Meaning::Unsupported),
            ("#spritedata", Meaning::Unsupported),
        ],
        ..PLAIN
    },
    Convention {
        name: "CBM prg Studio",
        signs: &[Sign::Begins("!-")],
        hints: &[
            Sign::Holds("{cm "),
            Sign::Holds("{ct "),
            Sign::Holds("{sh asterisk"),
            Sign::Holds("{sh space"),
            Sign::Holds("{reverse on}"),
            Sign::Holds("{space*"),
            Sign::Passes(spelling::has_code_times_count),
        ],
        comments: &["!-", "//", "; ", ";;"],
        has_small_strings: true,
        has_letters_in_braces: true,
        ..PLAIN
    },
    Convention {
        name: "C64List",
        signs: &[
            Sign::Begins("{:"),
            Sign::Begins("{renumber"),
            Sign::Begins("{alpha:"),
            Sign::Begins("{number:"),
            Sign::Begins("{uses:"),
            Sign::Begins("{ifdef:"),
            Sign::Begins("{assign:"),
            Sign::Begins("{asm}"),
            Sign::Begins("{def:"),
            Sign::Begins("{include:"),
            Sign::Begins("{loadaddr:"),
            Sign::Begins("{step:"),
            Sign::Begins("{nice:"),
        ],
        comments: &["'"],
        comment_after_code: Some('\''),
        directives: &[
            ("{renumber", Meaning::Renumber),
            ("{number:", Meaning::Number),
            ("{step:", Meaning::Step),
            ("{nice:", Meaning::Round),
            ("{loadaddr:", Meaning::Address),
            ("{crunch:", Meaning::Harmless),
            ("{remremoval:", Meaning::Harmless),
            ("{alpha:invert", Meaning::Harmless),
            ("{alpha:alt", Meaning::Harmless),
            ("{alpha:lazy", Meaning::Harmless),
            ("{", Meaning::Unsupported),
        ],
        shifted: Some(Shifted::Nowhere),
        case_lines: &[
            ("{alpha:invert}", Shifted::InStringsAndRemarks),
            ("{alpha:alt}", Shifted::InStringsAndRemarks),
        ],
        ..PLAIN
    },
    Convention {
        name: "Ahoy!",
        signs: &[Sign::Passes(spelling::has_brackets)],
        comments: &["#", "//", "; ", ";;"],
        has_brackets: true,
        ..PLAIN
    },
    Convention {
        name: "VS64",
        signs: &[Sign::Begins("#")],
        comments: &["#", ";"],
        case_lines: &[
            ("#lower", Shifted::InStringsAndRemarks),
            ("#lowercase", Shifted::InStringsAndRemarks),
            ("#cset1", Shifted::InStringsAndRemarks),
            ("#upper", Shifted::Nowhere),
            ("#uppercase", Shifted::Nowhere),
            ("#cset0", Shifted::Nowhere),
        ],
        directives: &[
            ("#linestep", Meaning::Step),
            ("#lineskip", Meaning::Round),
            ("#include", Meaning::Unsupported),
        ],
        ..PLAIN
    },
];

impl Convention {
    /// The convention that `text` is written in, and the row that shows it unless it is plain.
    pub fn of(text: &str) -> (&'static Self, Option<usize>) {
        // Under petcat's header, brackets are text.
        let has_header = address_of(text).is_some();
        let find = |signs: fn(&Self) -> &[Sign]| {
            CONVENTIONS.iter().filter(|row| !(row.has_brackets && has_header)).find_map(|row| {
                let shows = |line| signs(row).iter().any(|sign| sign.is_in(line));
                Some((row, Some(text.lines().position(shows)?)))
            })
        };
        find(|row| row.signs).or_else(|| find(|row| row.hints)).unwrap_or((&PLAIN, None))
    }

    /// Where capitals are shifted keys, if `text` or the tool says so.
    pub fn shifted_in(&self, text: &str) -> Option<Shifted> {
        if self.case_lines.is_empty() {
            return self.shifted;
        }
        let said = |line: &str| {
            let line = line.split('\'').next()?.trim();
            self.case_lines.iter().find(|(says, _)| says.eq_ignore_ascii_case(line))
        };
        text.lines().find_map(said).map(|&(_, shifted)| shifted).or(self.shifted)
    }

    /// `line` without its mark, if it goes on in the next.
    pub fn continued<'a>(&self, line: &'a str) -> Option<&'a str> {
        let mark = self.continuation?;
        line.trim_end().strip_suffix(mark)
    }

    /// Whether `line` is only a comment, unless it is a directive.
    pub fn is_comment(&self, line: &str) -> bool {
        // `#1,a$` is what is left of a PRINT# that was wrapped.
        let is_channel = line.strip_prefix('#').and_then(|rest| rest.split_once(','));
        let is_channel = is_channel.is_some_and(|(number, _)| number.parse::<u8>().is_ok());
        !is_channel && self.comments.iter().any(|prefix| begins(line, prefix))
    }
}

impl Sign {
    fn is_in(&self, line: &str) -> bool {
        match self {
            Self::Begins(prefix) => begins(line, prefix),
            Self::Holds(text) => line.contains(text),
            Self::Passes(test) => test(line),
        }
    }
}

pub fn begins(line: &str, prefix: &str) -> bool {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    line.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The address in a petcat header, `;name ==0801==`, above the first line.
pub fn address_of(text: &str) -> Option<u16> {
    let above = text
        .lines()
        .take_while(|line| !line.trim_start().starts_with(|c: char| c.is_ascii_digit()));
    above.into_iter().find_map(|line| {
        let (_, digits) = line.trim().strip_prefix(';')?.strip_suffix("==")?.rsplit_once("==")?;
        u16::from_str_radix(digits, 16).ok()
    })
}
