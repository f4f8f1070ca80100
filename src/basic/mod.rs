//! BASIC programs as the ROMs store them, and as listings.
//!
//! ```
//! use vonal::basic::{Dialect, Keywords, Listing};
//!
//! let listing = Listing::read("10 ?\"hi\":gO20\n", Dialect::C64, None);
//! assert_eq!(listing.diagnostics()[0].to_string(), "1:12: warning: there is no line 20 to go to");
//!
//! let program = listing.program().ok_or("the listing has errors")?;
//! assert_eq!(program.list(Keywords::Small), "10 print\"hi\":goto20\n");
//! assert_eq!(program.to_file()[..2], [0x01, 0x08]);
//! # Ok::<(), &str>(())
//! ```

pub(crate) mod capture;
mod check;
mod commodore;
mod convention;
mod detect;
mod diagnostic;
mod dialect;
mod directives;
mod foreign;
mod hidden;
mod jumps;
mod keys;
mod keyword_table;
mod letter_case;
mod limits;
mod lister;
mod listing;
mod numbered_line;
mod outline;
mod program;
pub(crate) mod samples;
mod source;
mod stored;
mod syntax;
#[cfg(test)]
mod tests;
mod token;
mod tokeniser;
mod tvc;
pub(crate) mod variable;

pub use diagnostic::{Diagnostic, Severity};
pub use dialect::{Dialect, Keywords};
pub use listing::Listing;
pub use program::{Program, Unusable};
pub(crate) use source::{Content, Form, Hints, Source};
pub use stored::{Flaw, Line};
pub(crate) use syntax::{Completions, Part, Syntax};
pub(crate) use tvc::cas;
