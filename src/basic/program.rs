use super::commodore::prg;
use super::dialect::Basic;
use super::directives::AUTORUN;
use super::keyword_table::Keyword;
use super::tvc::cas::{self, FILE_HEADER, HEADER, Header};
use super::{Dialect, Flaw, Keywords, Line, lister};
use crate::line::Family;

/// A program as it lies in a machine's memory. Its bytes are kept exactly, however odd they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub(super) basic: Basic,
    address: u16,
    image: Vec<u8>,
    autorun: bool,
    /// How many bytes the file's header promised beyond those that it had.
    missing: usize,
}

/// Bytes that hold no program, or a program that is of no use. The message says why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unusable(pub(crate) String);

impl Program {
    /// The bytes of a machine's memory from `address` on.
    pub(crate) fn new(dialect: Dialect, address: u16, image: Vec<u8>) -> Self {
        Self { basic: dialect.basic(), address, image, autorun: false, missing: 0 }
    }

    pub(super) fn of_lines(basic: Basic, address: u16, lines: &[Line<'_>]) -> Self {
        let image = match basic.dialect.family() {
            Family::Tvc => cas::store(lines),
            Family::Commodore => prg::store(lines, address),
        };
        Self { basic, ..Self::new(basic.dialect, address, image) }
    }

    /// Reads a `.prg`, a `.cas` or a SAVE#6 stream, whichever `file` is by its content.
    ///
    /// The program is taken to be in `dialect` if that is of the right family. A `.prg` of machine
    /// code looks like nothing in particular, so it is read only with a Commodore's dialect.
    pub fn from_file(file: &[u8], dialect: Option<Dialect>) -> Result<Self, Unusable> {
        let code = || {
            Self::from_prg(file, dialect.filter(|dialect| dialect.family() == Family::Commodore)?)
        };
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
            // At an unknown address, only the keywords that every Commodore has are certain.
            let plainest = || {
                Dialect::of_family(Family::Commodore)
                    .min_by_key(|one| one.basic().keywords.all().len())
            };
            let dialect = dialect.filter(|dialect| dialect.family() == Family::Commodore);
            Self::from_prg(file, dialect.or(Dialect::of_prg(address)).or_else(plainest)?)
        } else if let Some(header) =
            Header::read(file).filter(|_| file[5..HEADER].iter().all(|&b| b == 0))
        {
            Some(Self::from_stream(header, &file[HEADER..], dialect))
        } else if let Some(header) = Header::read(in_file)
            .filter(|_| is_marked || dialect.is_none_or(|dialect| dialect.family() == Family::Tvc))
        {
            Some(Self::from_stream(header, &in_file[HEADER..], dialect))
        } else if file.starts_with(&[0x11, 0])
            && dialect.is_none_or(|dialect| dialect.family() == Family::Tvc)
        {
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
        Ok(match dialect.filter(|dialect| dialect.family() == Family::Tvc) {
            Some(dialect) => program.in_dialect(dialect),
            None if program.foreign_keyword().is_some() => newer,
            None => program,
        })
    }

    fn in_dialect(self, dialect: Dialect) -> Self {
        Self { basic: dialect.basic(), ..self }
    }

    /// This program, set to run as soon as a TVC has loaded it, or not to.
    pub fn with_autorun(self, autorun: bool) -> Self {
        Self { autorun, ..self }
    }

    /// The BASIC that it is read as.
    pub fn dialect(&self) -> Dialect {
        self.basic.dialect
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
        match self.dialect().family() {
            Family::Tvc => true,
            Family::Commodore => prg::is_basic(&self.image, self.address),
        }
    }

    /// The file that emulators take: a `.cas` for a TVC, a `.prg` for a Commodore.
    pub fn to_file(&self) -> Vec<u8> {
        match self.dialect().family() {
            Family::Tvc => cas::file(&self.image, self.autorun),
            Family::Commodore => prg::join(self.address, &self.image),
        }
    }

    /// What LOAD#6 takes, if this is a TVC's program.
    pub fn to_stream(&self) -> Option<Vec<u8>> {
        match self.dialect().family() {
            Family::Tvc => Some(cas::stream(&self.image, self.autorun)),
            Family::Commodore => None,
        }
    }

    /// Its lines, as far as they can be followed.
    pub fn lines(&self) -> Vec<Line<'_>> {
        self.walk(&mut Vec::new())
    }

    fn walk(&self, flaws: &mut Vec<Flaw>) -> Vec<Line<'_>> {
        match self.dialect().family() {
            Family::Tvc => cas::walk(&self.image, flaws),
            Family::Commodore if self.is_basic() => prg::walk(&self.image, self.address, flaws),
            Family::Commodore => {
                flaws.push(Flaw::MachineCode);
                Vec::new()
            }
        }
    }

    /// Its listing. Unless it has [`flaws`](Self::flaws) other than [`Flaw::CodeInside`], reading
    /// that listing gives these very bytes.
    pub fn list(&self, keywords: Keywords) -> String {
        let text = lister::list(&self.lines(), self.basic, self.address, keywords);
        match (self.autorun, self.dialect().family()) {
            (true, Family::Tvc) => format!("{AUTORUN}\n{text}"),
            _ => text,
        }
    }

    /// The flaws that keep its listing from giving these very bytes again.
    pub(crate) fn losses(&self) -> impl Iterator<Item = Flaw> + use<> {
        self.flaws().into_iter().filter(|flaw| !matches!(flaw, Flaw::CodeInside(_)))
    }

    /// The first of each kind of flaw.
    pub fn flaws(&self) -> Vec<Flaw> {
        let mut flaws = Vec::from_iter((self.missing > 0).then_some(Flaw::Truncated(self.missing)));
        let (lines, dialect) = (self.walk(&mut flaws), self.basic.dialect);
        let is_refused = |line: &&Line<'_>| {
            !dialect.line_numbers().contains(&line.number.into())
                || line.bytes.len() > dialect.longest_stored()
        };
        let unordered =
            || lines.windows(2).find(|pair| pair[0].number >= pair[1].number).map(|pair| &pair[1]);
        flaws.extend(
            lines.iter().find(is_refused).or_else(unordered).map(|line| Flaw::OddLine(line.number)),
        );
        let untypable = lines.iter().find(|line| lister::holds_code(**line, self.basic));
        flaws.extend(untypable.map(|line| Flaw::CodeInside(line.number)));
        flaws
    }

    /// Fails unless all of it lies within the memory that BASIC has.
    pub(super) fn check_fits(&self) -> Result<(), Unusable> {
        let (size, address) = (self.image.len(), usize::from(self.address));
        let end = usize::from(self.dialect().start()) + self.dialect().capacity();
        let room = if address < end { end } else { 0x10000 } - address;
        if size <= room {
            return Ok(());
        }
        Err(Unusable(format!(
            "the program is too big: {size} bytes, and {} has room for {room}",
            self.basic.dialect
        )))
    }

    /// Fails if the machine could not hold it, or if it breaks off in the middle.
    pub(crate) fn check_loadable(&self) -> Result<(), Unusable> {
        let mut flaws = Vec::new();
        self.walk(&mut flaws);
        // A Commodore loads past the end of BASIC's memory, which programs with code behind use.
        let must_fit = match self.dialect().family() {
            Family::Tvc => true,
            Family::Commodore => flaws.iter().all(|flaw| *flaw == Flaw::WrongLinks),
        };
        if must_fit {
            self.check_fits()?;
        }
        if self.missing > 0 && flaws.iter().any(|flaw| matches!(flaw, Flaw::BrokenChain { .. })) {
            Err(Unusable(format!(
                "{}, and breaks off within its BASIC lines",
                Flaw::Truncated(self.missing)
            )))
        } else {
            Ok(())
        }
    }

    /// A keyword that only another BASIC of its family has, with the number of its line.
    pub(crate) fn foreign_keyword(&self) -> Option<(&'static str, u16)> {
        let (lines, own) = (self.lines(), self.basic);
        let is_foreign = |keyword: &&Keyword| {
            let bytes = [keyword.prefix.unwrap_or(0), keyword.byte];
            own.keywords.at(&bytes[2 - keyword.size()..]).is_none()
        };
        let others = Dialect::of_family(own.dialect.family()).filter(|&one| one != own.dialect);
        others.map(Dialect::basic).find_map(|other| {
            lines.iter().find_map(|&line| {
                Some((&*lister::keywords_in(line, other).find(is_foreign)?.word, line.number))
            })
        })
    }
}
