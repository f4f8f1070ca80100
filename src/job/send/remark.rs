use std::path::PathBuf;

use crate::basic::Flaw;
use crate::charset::text_file::Encoding;

/// Something that the user should know about the file `name`. Each is told on a line of its own.
#[derive(Clone, Debug)]
pub enum Remark {
    /// From the check of a listing, or from a container, in its own words.
    Finding(String),
    MoreFindings {
        name: String,
        count: usize,
    },
    ReadAs {
        name: String,
        encoding: Encoding,
    },
    /// The characters that the machine lacks, as its character set sums them up.
    Substitutes(String),
    HasEndMark {
        name: String,
    },
    CtrlZLeftOut {
        name: String,
    },
    /// The program leaves too little memory for the line that starts the next transfer.
    FillsMemory {
        name: String,
    },
    PaddingKept {
        name: String,
    },
    Doubt {
        name: String,
        doubt: Doubt,
    },
    /// A listing cannot hold all of the program, which is also in the file `whole`.
    WholeElsewhere {
        name: String,
        flaw: Flaw,
        whole: PathBuf,
    },
}

/// Why what was received may not be what the user wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    CutListing,
    NoEndMark,
    Noise,
    NoListing,
    NoProgram,
    EmptyFile,
}
