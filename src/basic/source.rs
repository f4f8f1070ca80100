//! Any file that may hold a program, recognised by its content.

use strum::VariantArray;

use super::convention::address_of;
use super::convention::spelling::tok64_address;
use super::foreign::Foreign;
use super::limits::MOST_KEYS;
use super::{
    Diagnostic, Dialect, Flaw, Keywords, Listing, Program, Severity, Syntax, capture, keys,
};
use crate::charset::text_file::{self, Encoding, Text, Unreadable};
use crate::line::Family;

/// What the user has said about a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub dialect: Option<Dialect>,
    pub encoding: Option<Encoding>,
    pub keywords: Option<Keywords>,
}

/// A way to save a program, which a file's extension chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Listing,
    Prg,
    Cas,
    /// A `.prg`, or for a TVC the bare SAVE#6 stream.
    Binary,
}

impl Form {
    pub fn of(name: &str) -> Self {
        match name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase()).as_deref()
        {
            Some("prg") => Self::Prg,
            Some("cas") => Self::Cas,
            Some("bin" | "save6" | "raw") => Self::Binary,
            _ => Self::Listing,
        }
    }

    /// The form of the file `bytes`, which holds `program`.
    pub(crate) fn of_file(program: &Program, bytes: &[u8]) -> Self {
        match program.dialect().family() {
            Family::Commodore => Self::Prg,
            // A bare SAVE#6 stream begins with a zero, and a .cas with its type.
            Family::Tvc if bytes.starts_with(&[0, 1]) => Self::Binary,
            Family::Tvc => Self::Cas,
        }
    }

    /// The dialects whose programs it can hold.
    pub(crate) fn dialects(self) -> impl Iterator<Item = Dialect> {
        Dialect::VARIANTS.iter().copied().filter(move |&dialect| self.suits(dialect).is_ok())
    }

    /// The dialect to assume for a file of this form, if only one machine has such files.
    pub(crate) fn usual_dialect(self) -> Option<Dialect> {
        self.dialects()
            .next()
            .filter(|first| self.dialects().all(|it| it.machine() == first.machine()))
    }

    /// Fails if this is the other family's kind of file.
    pub fn suits(self, dialect: Dialect) -> Result<(), String> {
        match (self, dialect.family()) {
            (Self::Prg, Family::Tvc) => {
                Err("a TVC's program cannot be a .prg; use .cas or .bas".into())
            }
            (Self::Cas, Family::Commodore) => {
                Err("a Commodore's program cannot be a .cas; use .prg or .bas".into())
            }
            (Self::Cas, Family::Tvc)
            | (Self::Prg, Family::Commodore)
            | (Self::Listing | Self::Binary, _) => Ok(()),
        }
    }

    pub fn write(self, program: &Program, keywords: Keywords) -> Result<Vec<u8>, String> {
        self.suits(program.dialect())?;
        match self {
            Self::Listing if !program.is_basic() => {
                Err("it is machine code, with no BASIC to list".into())
            }
            Self::Listing => Ok(program.list(keywords).into_bytes()),
            Self::Binary => Ok(program.to_stream().unwrap_or_else(|| program.to_file())),
            Self::Prg | Self::Cas => Ok(program.to_file()),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Content {
    Program(Program),
    Text(String, Box<Listing>),
}

/// A file that has been read and checked.
#[derive(Clone, Debug)]
pub struct Source {
    pub content: Content,
    /// As the user said, or else as the file says.
    pub dialect: Option<Dialect>,
    /// A text's encoding, if the user named it or it had to be guessed.
    pub encoding: Option<Encoding>,
    /// About the file as a whole, as opposed to its listing.
    notes: Vec<Diagnostic>,
}

/// `bytes` without the NULs with which some editors and transfers end a text.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let (text, padding) = bytes.split_at(bytes.iter().take_while(|&&byte| byte != 0).count());
    let is_padding = padding.iter().all(|byte| b"\0\x1a\r\n".contains(byte));
    let is_line = |line: &[u8]| line.len() > 3 && capture::is_numbered(line);
    let is_text = text.split(|byte| b"\r\n".contains(byte)).any(is_line)
        || (text.ends_with(b"\n") && text.len() > 3 && str::from_utf8(text).is_ok());
    if is_padding && is_text { text } else { bytes }
}

/// The row and column of the first NUL in `text`, if it has few and no other sign of being binary.
fn stray_nul(text: &str) -> Option<(usize, usize)> {
    let is_binary = text.contains(|c: char| c.is_control() && !"\0\t\n".contains(c))
        || text.matches('\0').count() * 10 > text.len();
    let place = |(row, line): (usize, &str)| Some((row, line.chars().position(|c| c == '\0')?));
    text.lines().enumerate().find_map(place).filter(|_| !is_binary)
}

/// The text of `bytes`, if the machine settles the doubt about their code page.
fn settled(bytes: &[u8], doubt: &Unreadable, hints: Hints) -> Option<Text> {
    let dialect = hints.dialect?;
    doubt.settle(bytes, keys::charset(dialect)).or_else(|| {
        // The code page makes no difference where only comments have such characters.
        let read = |page| text_file::decode(bytes, Some(page)).ok().map(|read| read.text);
        let program = |&page| Listing::read(&read(page)?, dialect, hints.keywords).program();
        let (first, others) = doubt.pages.split_first()?;
        let expected = program(first)?;
        let is_same = others.iter().all(|page| program(page).as_ref() == Some(&expected));
        is_same.then_some(Text { text: read(*first)?, guessed: Some(*first) })
    })
}

/// The warning that `program` is for another machine or has a keyword that its BASIC lacks.
fn mismatch(program: &Program) -> Option<Diagnostic> {
    let foreign = Foreign::of(program);
    let keyword = || {
        let (word, number) = program.foreign_keyword()?;
        let message = format!("line {number} has {word}, which {} lacks", program.dialect());
        Some(Diagnostic::new(Severity::Warning, message))
    };
    match foreign {
        Some(foreign) if foreign.fails_at().is_some() => Some(foreign.diagnostic()),
        _ => keyword().or(foreign.map(|foreign| foreign.diagnostic())),
    }
}

impl Source {
    pub fn open(name: &str, bytes: &[u8], mut hints: Hints) -> Result<Self, Diagnostic> {
        let error = |why: &dyn std::fmt::Display| Diagnostic::new(Severity::Error, why.to_string());
        text_file::check_size(bytes).map_err(|why| error(&why))?;
        if let Some(program) =
            Program::recognise(bytes, hints.dialect).filter(|_| hints.encoding.is_none())
        {
            return Self::of_program(program.map_err(|why| error(&why))?, hints.dialect);
        }
        let bytes = if Form::of(name) == Form::Listing { unpadded(bytes) } else { bytes };
        let decoded = text_file::decode(bytes, hints.encoding);
        let captured = Self::capture_from(bytes, &decoded, hints);
        let is_petscii =
            captured.is_none() && hints.encoding.is_none() && capture::is_petscii(bytes);
        if is_petscii && hints.dialect.is_none() && decoded.is_err() {
            let flags = Dialect::flags(Dialect::of_family(Family::Commodore));
            return Err(error(&format_args!("this is a listing in PETSCII; give {flags}")));
        }
        let commodore = hints.dialect.filter(|dialect| dialect.family() == Family::Commodore);
        if let Some(dialect) = captured.or(commodore.filter(|_| is_petscii)) {
            if bytes.len() > MOST_KEYS {
                return Err(error(&format_args!(
                    "the program is too big: its LIST has over {MOST_KEYS} characters"
                )));
            }
            let (text, doubt) = capture::text(bytes, dialect, Keywords::Small);
            let (how, doubt) = match captured {
                Some(_) => {
                    (format!("the LIST of a {}, in its own codes", dialect.machine()), doubt)
                }
                None => ("PETSCII; --encoding names a PC's code page".to_owned(), None),
            };
            let note = Diagnostic::new(Severity::Note, format!("read as {how}"));
            let source = Self::of_text(
                text,
                Hints { dialect: Some(dialect), keywords: Some(Keywords::Small), ..hints },
            );
            return Ok(Self { notes: [note].into_iter().chain(doubt).collect(), ..source });
        }
        let is_binary =
            decoded.as_ref().map_or(bytes.contains(&0), |decoded| decoded.text.contains('\0'));
        if is_binary || (Form::of(name) == Form::Prg && str::from_utf8(bytes).is_err()) {
            return match (Form::of(name), hints.dialect) {
                (Form::Prg | Form::Binary, Some(_)) => Self::of_program(
                    Program::from_file(bytes, hints.dialect).map_err(|why| error(&why))?,
                    hints.dialect,
                ),
                (Form::Prg, None) => Err(error(&format_args!(
                    "this .prg does not show which machine it is for; give {}",
                    Dialect::flags(Form::Prg.dialects())
                ))),
                _ => {
                    let nul = decoded.ok().and_then(|decoded| stray_nul(&decoded.text));
                    let what =
                        nul.map_or("is neither text nor a program", |_| "text has a NUL byte");
                    let why =
                        error(&format_args!("this {what}; --method raw or xmodem sends any file"));
                    Err(match nul {
                        Some((row, column)) => why.at(row, column),
                        None => why,
                    })
                }
            };
        }
        let decoded = decoded
            .or_else(|doubt| settled(bytes, &doubt, hints).ok_or(doubt))
            .map_err(|at| error(&at.problem).at(at.line - 1, at.column - 1))?;
        let text = &decoded.text;
        let address = || address_of(text).or_else(|| tok64_address(text));
        hints.dialect = hints.dialect.or_else(|| Dialect::of_prg(address()?));
        let guess = decoded.guessed.map(|page| format!("read as {page}; --encoding names another"));
        let notes = Vec::from_iter(guess.map(|guess| Diagnostic::new(Severity::Note, guess)));
        let encoding = hints.encoding.or(decoded.guessed);
        Ok(Self { notes, encoding, ..Self::of_text(decoded.text, hints) })
    }

    /// The machine that `bytes` came straight from, unless they are better read as a PC's text.
    fn capture_from(
        bytes: &[u8],
        decoded: &Result<Text, Unreadable>,
        hints: Hints,
    ) -> Option<Dialect> {
        let sender = capture::sender(bytes).filter(|_| hints.encoding.is_none())?;
        let dialect = hints.dialect.unwrap_or(sender);
        let is_hungarian =
            |text: &str| text.chars().all(|c| c.is_ascii() || "áéíóöőúüűÁÉÍÓÖŐÚÜŰ".contains(c));
        let is_text = match decoded {
            Ok(decoded) if decoded.guessed.is_none() => {
                // Four-digit numbers line up by themselves, which says nothing.
                !bytes.is_ascii() || (sender.family() == Family::Tvc && !bytes.starts_with(b" "))
            }
            Ok(decoded) => {
                sender.family() == Family::Tvc
                    && bytes.iter().any(|&byte| byte >= 0xA0)
                    && is_hungarian(&decoded.text)
            }
            Err(_) => false,
        };
        (!is_text && dialect.family() == sender.family()).then_some(dialect)
    }

    pub fn of_text(text: String, hints: Hints) -> Self {
        let listing = Box::new(Listing::new(&text, hints.dialect, hints.keywords));
        let content = Content::Text(text, listing);
        Self { content, dialect: hints.dialect, encoding: None, notes: Vec::new() }
    }

    /// Fails if `program` is not of the family of `wanted`.
    pub fn of_program(program: Program, wanted: Option<Dialect>) -> Result<Self, Diagnostic> {
        let dialect = program.dialect();
        if let Some(wanted) = wanted.filter(|wanted| wanted.family() != dialect.family()) {
            let message = format!(
                "this is a {}'s program, and the profile is for a {}",
                dialect.machine(),
                wanted.machine()
            );
            return Err(Diagnostic::new(Severity::Error, message));
        }
        let losses = program.losses().filter(|_| program.is_basic());
        let losses = Vec::from_iter(losses.map(|flaw| flaw.to_string())).join("; ");
        let loss = (!losses.is_empty()).then(|| {
            let message = format!(
                "{losses}. Its listing is not the whole program, and an edit may damage it"
            );
            Diagnostic::new(Severity::Warning, message)
        });
        let notes = loss.into_iter().chain(mismatch(&program)).collect();
        let content = Content::Program(program);
        Ok(Self { content, dialect: Some(dialect), encoding: None, notes })
    }

    /// What there is to say about the file as a whole.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// All that there is to say. For a binary file, places are those in its listing.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let own = match &self.content {
            Content::Text(_, listing) => listing.diagnostics().to_vec(),
            Content::Program(program) => {
                let text = program.list(Keywords::Small);
                let listing = Listing::of(&text, Some(program.basic), Some(Keywords::Small));
                let header = address_of(&text).map(|_| (1, 1));
                // What the ROM would refuse to have typed is in the file already, and is a flaw.
                let is_new = |found: &&Diagnostic| {
                    found.severity() < Severity::Error
                        && listing.foreign() != Some(found)
                        && (header.is_none() || found.place() != header)
                };
                let unloadable = program.check_loadable().err();
                let unloadable = unloadable.map(|why| Diagnostic::new(Severity::Error, why.0));
                listing.diagnostics().iter().filter(is_new).cloned().chain(unloadable).collect()
            }
        };
        [self.notes.clone(), own].concat()
    }

    /// What matters when the program is sent or stored as a program file. A binary file then stays
    /// as it is, so nothing is said of its listing.
    pub fn diagnostics_as_program(&self) -> Vec<Diagnostic> {
        let Content::Program(program) = &self.content else { return self.diagnostics() };
        let is_damage = |flaw: &Flaw| matches!(flaw, Flaw::Truncated(_) | Flaw::BrokenChain { .. });
        let damage = program.flaws().into_iter().find(is_damage);
        let damage = damage.map(|flaw| Diagnostic::new(Severity::Warning, flaw.to_string()));
        damage.into_iter().chain(mismatch(program)).collect()
    }

    /// The diagnostic which says that it cannot run, since it is for another machine or BASIC.
    pub fn foreign(&self) -> Option<Diagnostic> {
        match &self.content {
            Content::Text(_, listing) => listing.foreign().cloned(),
            Content::Program(program) => Foreign::of(program)
                .filter(|foreign| foreign.fails_at().is_some())
                .map(|foreign| foreign.diagnostic()),
        }
    }

    /// What a binary file is probably for, if that is not the BASIC that it is read as.
    pub fn other_target(&self) -> Option<&'static str> {
        match &self.content {
            Content::Program(program) => Foreign::of(program).map(|foreign| foreign.target),
            Content::Text(..) => None,
        }
    }

    /// A warning if it has no BASIC lines, and nothing else either.
    pub fn empty_warning(&self) -> Option<Diagnostic> {
        let is_empty = match &self.content {
            Content::Program(program) => program.is_basic() && program.image().len() <= 2,
            Content::Text(text, _) if self.dialect.is_none() => text.trim().is_empty(),
            Content::Text(_, listing) => listing.is_empty(),
        };
        is_empty.then(|| Diagnostic::new(Severity::Warning, "it has no BASIC lines"))
    }

    /// The program, unless a listing has errors or its machine is unknown.
    pub fn program(&self) -> Option<Program> {
        match &self.content {
            Content::Program(program) => Some(program.clone()),
            Content::Text(_, listing) => listing.program(),
        }
    }

    /// How the lines of [`text`](Self::text) are read.
    pub fn syntax(&self) -> Syntax {
        match &self.content {
            Content::Program(program) => Syntax::plain(Some(program.dialect())),
            Content::Text(_, listing) => listing.syntax().clone(),
        }
    }

    pub fn text(&self) -> String {
        match &self.content {
            Content::Program(program) => program.list(Keywords::Small),
            Content::Text(text, _) => text.clone(),
        }
    }
}
