//! Whether a program can go into a machine.

use anyhow::{Context, Result, bail};

use super::{Remark, SendError};
use crate::agent::Target;
use crate::basic::{Content, Diagnostic, Flaw, Program, Severity, Source};

/// `vonal check` shows the rest.
const MOST_REMARKS: usize = 12;

/// The program in the file `name` with the remarks on it, if its BASIC can load it.
pub fn loadable(name: &str, source: &Source) -> Result<(Program, Vec<Remark>)> {
    let (remarks, name) = (remarks(name, &source.diagnostics_as_program())?, name.to_owned());
    let Some(program) = source.program() else { bail!(SendError::NoProgram { name }) };
    if program.image().len() <= 2
        && program.is_basic()
        && matches!(source.content, Content::Text(..))
    {
        bail!(SendError::NoLines { name });
    }
    program.check_loadable().context(SendError::Unloadable { name })?;
    Ok((program, remarks))
}

/// Whether `program` leaves too little memory for the line that starts a transfer.
pub fn fills_memory(program: &Program, target: &dyn Target) -> bool {
    // Machine code takes the machine over, so nobody types the line beside it.
    let is_code = |flaw: &Flaw| matches!(flaw, Flaw::MachineCode | Flaw::CodeBehind(_));
    program.image().len() + target.typed_line_needs() > program.dialect().capacity()
        && !program.flaws().iter().any(is_code)
}

/// The first of `diagnostics` about the file `name`. Fails with the errors, if there are any.
pub fn remarks(name: &str, diagnostics: &[Diagnostic]) -> Result<Vec<Remark>, SendError> {
    let is_error = |found: &Diagnostic| found.severity() == Severity::Error;
    let fails = diagnostics.iter().any(is_error);
    let shown = diagnostics.iter().filter(|found| !fails || is_error(found));
    let mut remarks = Vec::from_iter(shown.map(|found| Remark::Finding(found.about(name))));
    if let Some(count @ 2..) = remarks.len().checked_sub(MOST_REMARKS) {
        remarks.truncate(MOST_REMARKS);
        remarks.push(Remark::MoreFindings { name: name.into(), count });
    }
    if fails {
        Err(SendError::Listing { errors: remarks, may_go_plain: false })
    } else {
        Ok(remarks)
    }
}
