use anyhow::{Result, bail};

use super::SendError;
use crate::basic::Keywords;
use crate::charset::text_file::Encoding;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::store::files::Opened;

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
            bail!(SendError::NotAsProgram);
        }
        check_method(self.method, profile).map(drop)
    }

    /// Fails unless the method can send more than one file.
    pub fn check_several(&self) -> Result<(), SendError> {
        if self.method.is_batch() { Ok(()) } else { Err(SendError::OneAtATime(self.method)) }
    }

    /// What is to be sent of the file `name`. A method for any file sends a container whole,
    /// unless `entry` is given.
    pub fn open(&self, name: &str, bytes: Vec<u8>, entry: Option<&str>) -> Result<Opened> {
        let open = if self.method.is_verbatim() { Opened::any } else { Opened::program };
        open(name, bytes, entry)
    }
}

/// The method that does the work of `method`, if `profile` allows that.
pub fn check_method(method: Method, profile: &Profile) -> Result<Method> {
    let (method, format) = (method.for_charset(&profile.charset)?, profile.line.format);
    let least = match method {
        Method::Program => profile.target().map(|_| 0)?,
        Method::Xmodem | Method::Xmodem1k | Method::Ymodem | Method::Zmodem => 8,
        Method::Kermit => 7,
        Method::Text | Method::Keys | Method::Raw => 0,
    };
    if format.data_bits < least {
        bail!(SendError::DataBits { least, format });
    }
    Ok(method)
}
