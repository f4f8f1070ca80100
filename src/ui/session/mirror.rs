//! What is known of a machine's screen, and of the mirror that keeps it up to date.

use std::sync::Arc;

use crate::agent::{Command, MirrorCommand, MirrorEvent, Snapshot, Target};
use crate::job::Connection;
use crate::message::{Instruction, Voice};
use crate::ui::base::Notice;

#[derive(Default)]
pub struct MirrorState {
    /// The screen as it was last seen.
    pub screen: Option<Box<Snapshot>>,
    /// The machine has stopped answering since.
    pub is_silent: bool,
    pub instruction: Option<Instruction>,
    /// Keys that the mirror has been given, and has not typed yet.
    pub waiting: usize,
    phase: Phase,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Off,
    On,
    Stopping,
}

impl MirrorState {
    pub fn is_off(&self) -> bool {
        self.phase == Phase::Off
    }

    /// Whether [`screen`](Self::screen) is being kept up to date.
    pub fn is_live(&self) -> bool {
        self.phase == Phase::On
            && self.screen.is_some()
            && self.instruction.is_none()
            && !self.is_silent
    }

    /// Starts the mirror if one is `wanted`, and otherwise stops it.
    pub(super) fn follow(&mut self, wanted: Option<Arc<dyn Target>>, connection: &Connection) {
        self.phase = match (self.phase, &wanted) {
            (Phase::Off, Some(_)) => Phase::On,
            (Phase::On, None) => Phase::Stopping,
            _ => return,
        };
        connection.command(Command::Watch(wanted));
    }

    /// Says whether there was a mirror to give `command` to.
    pub(super) fn tell(&mut self, command: MirrorCommand, connection: &Connection) -> bool {
        if self.phase != Phase::On {
            return false;
        }
        if let MirrorCommand::Type(keys) = &command {
            self.waiting += keys.len();
        }
        connection.command(Command::Mirror(command));
        true
    }

    /// Gives back what the user is to be told.
    pub(super) fn handle_event(&mut self, event: MirrorEvent, voice: Voice) -> Option<Notice> {
        match event {
            MirrorEvent::Screen(screen) => {
                (self.screen, self.is_silent, self.instruction) = (Some(screen), false, None);
            }
            MirrorEvent::Silence => self.is_silent = true,
            MirrorEvent::Settled(keys) => self.waiting = self.waiting.saturating_sub(keys),
            MirrorEvent::Ended(result) => {
                let untyped = self.waiting;
                *self = Self { screen: self.screen.take(), ..Self::default() };
                return Some(match (result, untyped) {
                    (Err(error), _) => Notice::error(&voice.error(&error)),
                    (_, 0) => return None,
                    (_, 1) => Notice::warning("The last key may not have been typed."),
                    _ => Notice::warning(format!("Up to {untyped} keys were left untyped.")),
                });
            }
        }
        None
    }
}
