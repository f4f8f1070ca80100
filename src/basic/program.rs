use std::fmt;

use super::commodore::prg;
use super::tvc::cas::{self, FILE_HEADER, HEADER, Header};
use super::{Dialect, Keywords, lister};

/// A program as it lies in a machine's memory. Its bytes are kept exactly, however odd they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    dialect: Dialect,
    address: u16,
    image: Vec<u8>,
    autorun: bool,
    /// How many bytes the file's header promised beyond those that it had.
    missing: usize,
}

/// One line of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub(super) number: u16,
    pub(super) bytes: &'a [u8],
}

impl<'a> Line<'a> {
    /// Its number.
    pub fn number(self) -> u16 {
        self.number
    }

    /// Its tokens and characters.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }
}

/// A way in which a program is more than its listing, so that editing the listing may damage it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// It has no BASIC part.
    MachineCode,
    /// This many bytes follow the BASIC part.
    CodeBehind(usize),
    /// This line has bytes that no typing gives.
    CodeInside(u16),
    /// This line's number or length is one that the ROM would refuse, or it is out of order.
    OddLine(u16),
    /// The links between the lines do not lead from each to the next.
    WrongLinks,
    /// The lines cannot be followed to their end.
    BrokenChain {
        /// The last line that could be read.
        after: Option<u16>,
    },
    /// The file lacks this many of the bytes that its header announces.
    Truncated(usize),
}

/// Bytes that hold no program, or a program that is of no use. The message says why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unusable(pub(crate) String);

impl Program {
    /// The bytes of a machine's memory from `address` on.
    pub(crate) fn new(dialect: Dialect, address: u16, image: Vec<u8>) -> Self {
        Self { dialect, address, image, autorun: false, missing: 0 }
    }

    pub(super) fn of_lines(dialect: Dialect, address: u16, lines: &[Line<'_>]) -> Self {
        Self::new(
            dialect,
            address,
            if dialect.is_tvc() { cas::store(lines) } else { prg::store(lines, address) },
        )
    }

    /// Reads a `.prg`, a `.cas` or a SAVE#6 stream, whichever `file` is by its content.
    ///
    /// The program is taken to be in `dialect` if that is of the right family. A `.prg` of machine
    /// code looks like nothing in particular, so it is read only with a Commodore's dialect.
    pub fn from_file(file: &[u8], dialect: Option<Dialect>) -> Result<Self, Unusable> {
        let code = || Self::from_prg(file, dialect.filter(|dialect| !dialect.is_tvc())?);
        let unknown = || Err(Unusable("it is no .prg, .cas or SAVE#6 stream".into()));
        Self::recognise(file, dialect).or_else(code).unwrap_or_else(unknown)
    }

    /// `None` if `file` bears no sign of being a program.
    pub(super) fn recognise(
        file: &[u8],
        dialect: Option<Dialect>,
    ) -> Option<Result<Self, Unusable>> {
        let (address, image) = prg::split(file)?;
        let in_file = file.get(FILE_HEADER..).unwrap_or_default();
        let is_marked = matches!(file, [0x11 | 0x01, 0 | 1 | 0xFF, ..]);
        if prg::is_basic(image, address) {
            let dialect = dialect.filter(|dialect| !dialect.is_tvc()).or(prg::dialect_at(address));
            Self::from_prg(file, dialect.unwrap_or(Dialect::C64))
        } else if let Some(header) =
            Header::read(file).filter(|_| file[5..HEADER].iter().all(|&b| b == 0))
        {
            Some(Self::from_stream(header, &file[HEADER..], dialect))
        } else if let Some(header) =
            Header::read(in_file).filter(|_| is_marked || dialect.is_none_or(Dialect::is_tvc))
        {
            Some(Self::from_stream(header, &in_file[HEADER..], dialect))
        } else if file.starts_with(&[0x11, 0]) && dialect.is_none_or(Dialect::is_tvc) {
            let why = if in_file.len() < HEADER {
                "is truncated within its headers"
            } else {
                "holds data, not a program"
            };
            Some(Err(Unusable(format!("this .cas file {why}"))))
        } else {
            None
        }
    }

    fn from_prg(file: &[u8], dialect: Dialect) -> Option<Result<Self, Unusable>> {
        let (address, image) = prg::split(file)?;
        Some(match usize::from(address) + image.len() {
            0..=0x10000 => Ok(Self::new(dialect, address, image.to_vec())),
            _ => Err(Unusable(format!(
                "{} bytes at ${address:04X} run past the end of memory",
                image.len()
            ))),
        })
    }

    fn from_stream(
        header: Header,
        body: &[u8],
        dialect: Option<Dialect>,
    ) -> Result<Self, Unusable> {
        let image = body.get(..header.length).unwrap_or(body).to_vec();
        if header.length == 0 {
            return Err(Unusable("its header gives a length of 0, so it holds no program".into()));
        }
        let (autorun, missing) = (header.autorun, header.length - image.len());
        let program =
            Self { autorun, missing, ..Self::new(Dialect::Tvc12, Dialect::Tvc12.start(), image) };
        let newer = program.clone().in_dialect(Dialect::Tvc22);
        Ok(match dialect.filter(|dialect| dialect.is_tvc()) {
            Some(dialect) => program.in_dialect(dialect),
            None if program.foreign_keyword().is_some() => newer,
            None => program,
        })
    }

    fn in_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// This program, set to run as soon as a TVC has loaded it, or not to.
    pub fn with_autorun(self, autorun: bool) -> Self {
        Self { autorun, ..self }
    }

    /// The BASIC that it is read as.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Where its first byte lies.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// Its bytes.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// Whether a TVC runs it as soon as it has loaded it.
    pub fn autorun(&self) -> bool {
        self.autorun
    }

    /// Whether it begins with BASIC, as opposed to being machine code for a fixed address.
    pub fn is_basic(&self) -> bool {
        self.dialect.is_tvc() || prg::is_basic(&self.image, self.address)
    }

    /// The file that emulators take: a `.cas` for a TVC, a `.prg` for a Commodore.
    pub fn to_file(&self) -> Vec<u8> {
        if self.dialect.is_tvc() { cas::file(self) } else { prg::join(self) }
    }

    /// What LOAD#6 takes, if this is a TVC's program.
    pub fn to_stream(&self) -> Option<Vec<u8>> {
        self.dialect.is_tvc().then(|| cas::stream(self))
    }

    /// Its lines, as far as they can be followed.
    pub fn lines(&self) -> Vec<Line<'_>> {
        self.walk(&mut Vec::new())
    }

    fn walk(&self, flaws: &mut Vec<Flaw>) -> Vec<Line<'_>> {
        if self.dialect.is_tvc() {
            cas::walk(&self.image, flaws)
        } else if self.is_basic() {
            prg::walk(&self.image, self.address, flaws)
        } else {
            flaws.push(Flaw::MachineCode);
            Vec::new()
        }
    }

    /// Its listing. Unless it has [`flaws`](Self::flaws) other than [`Flaw::CodeInside`], reading
    /// that listing gives these very bytes.
    pub fn list(&self, keywords: Keywords) -> String {
        lister::list(self, keywords)
    }

    /// The first of each kind of flaw.
    pub fn flaws(&self) -> Vec<Flaw> {
        let mut flaws = Vec::from_iter((self.missing > 0).then_some(Flaw::Truncated(self.missing)));
        let (lines, dialect) = (self.walk(&mut flaws), self.dialect);
        let is_refused = |line: &&Line<'_>| {
            !dialect.line_numbers().contains(&line.number.into())
                || line.bytes.len() > dialect.longest_stored()
        };
        let unordered =
            || lines.windows(2).find(|pair| pair[0].number >= pair[1].number).map(|pair| &pair[1]);
        flaws.extend(
            lines.iter().find(is_refused).or_else(unordered).map(|line| Flaw::OddLine(line.number)),
        );
        let untypable = lines.iter().find(|line| lister::holds_code(**line, dialect));
        flaws.extend(untypable.map(|line| Flaw::CodeInside(line.number)));
        flaws
    }

    /// Fails if the machine could not hold it, or if it breaks off in the middle.
    pub(crate) fn check_loadable(&self) -> Result<(), Unusable> {
        let (size, room, mut flaws) = (self.image.len(), self.dialect.capacity(), Vec::new());
        self.walk(&mut flaws);
        // A Commodore loads past the end of BASIC's memory, which programs with code behind use.
        if size > room && (self.dialect.is_tvc() || flaws.is_empty()) {
            Err(Unusable(format!(
                "the program is too big: {size} bytes, and {} has room for {room}",
                self.dialect
            )))
        } else if self.missing > 0
            && flaws.iter().any(|flaw| matches!(flaw, Flaw::BrokenChain { .. }))
        {
            Err(Unusable(format!(
                "{}, and breaks off within its BASIC lines",
                Flaw::Truncated(self.missing)
            )))
        } else {
            Ok(())
        }
    }

    /// A keyword that only the richer BASIC of its family has, with the number of its line.
    pub(crate) fn foreign_keyword(&self) -> Option<(&'static str, u16)> {
        let richer = if self.dialect.is_tvc() { Dialect::Tvc22 } else { Dialect::Plus4 };
        self.lines().into_iter().find_map(|line| {
            let mut tokens = lister::keyword_tokens(line, richer);
            Some((
                richer.keyword(tokens.find(|&token| self.dialect.keyword(token).is_none())?)?,
                line.number,
            ))
        })
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MachineCode => write!(f, "it is machine code, with no BASIC to list"),
            Self::CodeBehind(count) => {
                write!(f, "{count} bytes, probably machine code, follow the BASIC lines")
            }
            Self::CodeInside(number) => {
                write!(f, "line {number} has bytes that cannot be typed, perhaps machine code")
            }
            Self::OddLine(number) => {
                write!(f, "line {number} could not be typed in: its number, order or length is odd")
            }
            Self::WrongLinks => write!(f, "the chain of line links is broken"),
            Self::BrokenChain { after: Some(number) } => {
                write!(f, "the line chain is broken after line {number}")
            }
            Self::BrokenChain { after: None } => {
                write!(f, "the line chain is broken from the start")
            }
            Self::Truncated(count) => {
                write!(f, "the file is truncated: it lacks {count} of the bytes that it announces")
            }
        }
    }
}
