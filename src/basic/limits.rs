//! How much of a text is read as a listing. No machine's program comes up to these limits, and they
//! bound the memory and the time that any text takes.

use super::{Diagnostic, Severity};

/// In one line. The longest that a ROM stores is 251 keywords of nine letters.
pub const MOST_KEYS_IN_LINE: usize = 4096;
pub const MOST_KEYS: usize = 600_000;
const MOST_LINES: usize = 65_536;
/// Of each severity.
pub const MOST_FINDINGS: usize = 1000;

/// What the numbered lines of a text have taken so far.
#[derive(Default)]
pub struct Budget {
    keys: usize,
    lines: usize,
    errors: usize,
}

impl Budget {
    /// Counts a line. Fails with the reason if the reading must end at it.
    pub fn spend(&mut self, keys: usize, errors: usize) -> Result<(), String> {
        self.keys += keys;
        self.lines += 1;
        self.errors += errors;
        Err(if keys > MOST_KEYS_IN_LINE {
            format!("this line is too long: it has over {MOST_KEYS_IN_LINE} characters")
        } else if self.keys > MOST_KEYS {
            format!("the program is too big: it has over {MOST_KEYS} characters")
        } else if self.lines > MOST_LINES {
            format!("the program is too big: it has over {MOST_LINES} lines")
        } else if self.errors > MOST_FINDINGS {
            format!("there are over {MOST_FINDINGS} errors")
        } else {
            return Ok(());
        })
    }
}

/// Keeps the first diagnostics of each severity, so that no flood of warnings hides an error.
#[derive(Default)]
pub struct Findings {
    kept: Vec<Diagnostic>,
    counts: [usize; 3],
}

impl Findings {
    pub fn push(&mut self, found: Diagnostic) {
        let count = &mut self.counts[found.severity() as usize];
        *count += 1;
        if *count <= MOST_FINDINGS {
            self.kept.push(found);
        }
    }

    pub fn extend(&mut self, found: impl IntoIterator<Item = Diagnostic>) {
        found.into_iter().for_each(|found| self.push(found));
    }

    /// Those that were kept, after a note on how many were not.
    pub fn into_vec(mut self) -> Vec<Diagnostic> {
        if let more @ 1.. = self.counts.iter().sum::<usize>() - self.kept.len() {
            let message = format!(
                "only the first {MOST_FINDINGS} findings of each severity are shown, and {more} left out"
            );
            self.kept.insert(0, Diagnostic::new(Severity::Note, message));
        }
        self.kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::{Dialect, Listing};

    fn refusal(text: &str) -> String {
        let listing = Listing::read(text, Dialect::C64, None);
        assert!(listing.program().is_none());
        let errors = listing.diagnostics().iter().filter(|d| d.severity() == Severity::Error);
        errors.map(|found| format!("{found}\n")).collect()
    }

    #[test]
    fn the_reading_ends_at_each_limit() {
        for (text, why) in [
            (format!("10 ?\"{}", "{255 down}".repeat(40_000)), "1:1: error: this line is too long"),
            ("10 ?\"{240 down}\n".repeat(2500), "over 600000 characters"),
            ("1\n".repeat(65_537), "65537:1: error: the program is too big"),
            (format!("10 ?\"{}", "{$00}".repeat(2000)), "over 1000 errors"),
        ] {
            assert!(refusal(&text).contains(why), "{why}");
        }
    }

    #[test]
    fn a_text_that_was_not_read_to_its_end_is_not_renumbered() {
        let text = format!("1 rem\n2 rem {}\n3 goto 1\n", "x".repeat(5000));
        let listing = Listing::new(&text, None, None);
        assert_eq!(listing.line_count(), 3);
        assert!(listing.renumber(&text, 10, 10).is_err());
    }

    #[test]
    fn a_flood_of_warnings_is_bounded_and_hides_no_error() {
        let text = "10 rem\n".repeat(3001) + "64000 rem\n";
        let listing = Listing::read(&text, Dialect::C64, None);
        assert_eq!(listing.diagnostics().len(), 1002);
        assert!(listing.diagnostics()[0].message().contains("2000 left out"));
        assert!(refusal(&text).contains("refuses line number 64000"));
    }

    #[test]
    fn a_program_whose_links_would_wrap_is_too_big() {
        let lines = |count| -> String {
            (1..=count).map(|number| format!("{number} rem{}\n", "x".repeat(67))).collect()
        };
        assert!(refusal(&lines(900)).contains("too big: 65702 bytes"));
        // BASIC's memory ends at $A000, wherever the program begins.
        assert!(refusal(&format!(";a ==9001==\n{}", lines(60))).contains("room for 4095"));
    }
}
