//! What arrived, in the form that the file's name asks for.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::ReceiveError;
use crate::basic::{Form, Keywords, Listing, Program, capture};
use crate::charset::{Case, Symbol};
use crate::job::{Doubt, Remark, remarks};
use crate::profile::Profile;
use crate::protocol::text::End;
use crate::protocol::{detect, xmodem};
use crate::store::files;

/// After a `read_` method has failed, `bytes` has what is worth keeping beside the file.
pub struct Contents<'a> {
    path: &'a Path,
    name: String,
    pub bytes: Vec<u8>,
    /// Whether it is a listing or a BASIC program, which the editor can show.
    pub is_listing: bool,
    pub remarks: Vec<Remark>,
}

impl<'a> Contents<'a> {
    pub fn new(path: &'a Path, bytes: Vec<u8>) -> Self {
        let name = path.display().to_string();
        Self { path, name, bytes, is_listing: false, remarks: Vec::new() }
    }

    /// A doubtful result may become a new file, with a warning, but never takes the place of one.
    pub fn doubt(&mut self, doubt: Doubt) -> Result<()> {
        if doubt == Doubt::CutListing && self.is_named_as_program() {
            bail!(ReceiveError::Refused(doubt));
        } else if self.path.is_file() {
            bail!(ReceiveError::OldFileStays(doubt));
        }
        self.remarks.push(Remark::Doubt { name: self.name.clone(), doubt });
        Ok(())
    }

    pub fn unpad(&mut self) {
        match xmodem::unpadded(&self.bytes) {
            Some(text) => self.bytes.truncate(text.len()),
            None => self.remarks.push(Remark::PaddingKept { name: self.name.clone() }),
        }
    }

    pub fn read_program(&mut self, program: &Program) -> Result<()> {
        if program.is_basic() && program.image().len() <= 2 {
            self.doubt(Doubt::NoProgram)?;
        }
        let form = Form::of(&self.name);
        self.bytes = form.write(program, Keywords::Small).map_err(|why| anyhow!(why))?;
        self.is_listing = program.is_basic();
        if self.bytes.is_empty() {
            bail!(ReceiveError::Refused(Doubt::NoProgram));
        }
        if let Some(flaw) = program.losses().next().filter(|_| form == Form::Listing) {
            let extension = program.dialect().extension();
            let whole = files::write_beside(self.path, extension, &program.to_file())?;
            self.remarks.push(Remark::WholeElsewhere { name: self.name.clone(), flaw, whole });
        }
        Ok(())
    }

    /// Makes UTF-8 of the machine's text, and a program of a whole listing if the name asks for
    /// one. A text that broke off has no `end`.
    pub fn read_text(&mut self, profile: &Profile, end: Option<End>) -> Result<()> {
        let (form, charset) = (Form::of(&self.name), profile.full_charset());
        self.bytes = charset.without_spare_returns(&self.bytes);
        self.is_listing = capture::is_listing(&self.bytes);
        let doubt = end.and_then(|end| self.doubt_about_text(profile, end));
        let dialect = profile.basic.filter(|it| self.is_listing && charset.is_native(it.family()));
        let Some(dialect) = dialect else {
            // Machines put blank lines around what they list, and a TVC's editor erases to the end of each.
            let text = charset.decode_captured(&self.bytes).replace("{$0b}\n", "\n");
            let lines = text.trim_matches('\n').lines().flat_map(|line| [line, "\n"]);
            self.bytes = String::from_iter(lines).into();
            return match doubt {
                _ if self.bytes.is_empty() => Ok(()),
                _ if matches!(form, Form::Prg | Form::Cas) => bail!(ReceiveError::NoListing),
                Some(doubt) => self.doubt(doubt),
                None => Ok(()),
            };
        };
        // The letter case that the receive window showed it in.
        let keywords =
            if charset.case() == Case::Upper { Keywords::Capitals } else { Keywords::Small };
        let (text, garbled) = capture::text(&self.bytes, dialect, keywords);
        self.remarks.extend(garbled.map(|garbled| Remark::Finding(garbled.about(&self.name))));
        self.bytes = text.clone().into();
        doubt.map_or(Ok(()), |doubt| self.doubt(doubt))?;
        if end.is_some() && form != Form::Listing {
            let listing = Listing::read(&text, dialect, Some(keywords));
            self.remarks.extend(remarks("the listing", listing.diagnostics())?);
            let program = listing.program().context(ReceiveError::ListingHasErrors)?;
            self.bytes = form.write(&program, keywords).map_err(|why| anyhow!(why))?;
        }
        Ok(())
    }

    /// What speaks against the text, which is still in the machine's bytes.
    fn doubt_about_text(&self, profile: &Profile, end: End) -> Option<Doubt> {
        let Self { bytes, is_listing, .. } = self;
        let Profile { basic, trailers, end_mark, .. } = profile;
        let charset = profile.full_charset();
        let is_closed = match &bytes[..] {
            // A Plus/4 that closes the port after LIST ends with an empty line, not with READY.
            [.., b'\r', b'\r'] => true,
            [.., b'\r' | b'\n'] => trailers.is_empty(),
            _ => trailers.is_empty() && basic.is_none(),
        };
        // A board echoes the LIST before it lists.
        let has_lines = *is_listing
            || bytes
                .splitn(2, |byte| b"\r\n".contains(byte))
                .last()
                .is_some_and(capture::is_listing);
        let is_utf8 = || str::from_utf8(bytes).is_ok();
        let is_legible =
            |&byte: &u8| matches!(charset.symbol(byte), Symbol::Char(c) if c.is_ascii_graphic());
        if end == End::Open && has_lines && !is_closed {
            Some(Doubt::CutListing)
        } else if end == End::Open && !end_mark.is_empty() {
            Some(Doubt::NoEndMark)
        } else if detect::is_noise(bytes, &charset)
            || !(bytes.iter().any(is_legible) || !bytes.is_ascii() && is_utf8())
        {
            Some(Doubt::Noise)
        } else {
            (basic.is_some() && self.is_named_as_program() && !is_listing)
                .then_some(Doubt::NoListing)
        }
    }

    fn is_named_as_program(&self) -> bool {
        self.name.to_lowercase().ends_with(".bas")
            || matches!(Form::of(&self.name), Form::Prg | Form::Cas)
    }
}
