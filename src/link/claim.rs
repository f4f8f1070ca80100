use super::Command;
use crate::wire::Claim;

/// How the task holds the line, and the user's commands that wait for it to let go.
#[derive(Default)]
pub struct Holder {
    claim: Option<Claim>,
    deferred: Vec<Command>,
    /// Whether the task has been told a command since its last claim.
    is_told: bool,
}

impl Holder {
    /// Gives the commands that need wait no longer.
    pub fn set(&mut self, claim: Option<Claim>) -> Vec<Command> {
        (self.claim, self.is_told) = (claim, false);
        if self.is_background() { Vec::new() } else { std::mem::take(&mut self.deferred) }
    }

    /// Gives `command` back, unless it must wait. Cutting work in the background off could leave
    /// the machine in the middle of an answer.
    pub fn admit(&mut self, command: Command) -> Option<Command> {
        self.is_told |= matches!(command, Command::Task(_));
        if self.is_background() && matches!(command, Command::Send(_) | Command::Configure(_)) {
            self.deferred.push(command);
            return None;
        }
        Some(command)
    }

    pub fn drop_deferred_bytes(&mut self) {
        self.deferred.retain(|command| !matches!(command, Command::Send(_)));
    }

    pub const fn is_claimed(&self) -> bool {
        self.claim.is_some()
    }

    pub const fn is_background(&self) -> bool {
        matches!(self.claim, Some(Claim::Background { .. }))
    }

    /// Whether the bytes on the line are reported as traffic.
    pub const fn is_logged(&self) -> bool {
        !matches!(self.claim, Some(Claim::Background { is_logged: false }))
    }

    pub const fn is_wanted(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// Whether anything may be waiting for work in the background. The link cannot read the task's
    /// commands, so each of them may.
    pub const fn may_be_awaited(&self) -> bool {
        self.is_background() && (self.is_wanted() || self.is_told)
    }
}
