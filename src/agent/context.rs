use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Attachment, Event, Note, Prompt, Record};
use crate::line::Machine;
use crate::wire::{Reporter, Wire};

/// What every operation has of its session: the wire, the user, and what is remembered.
#[derive(Clone)]
pub struct Context {
    pub wire: Wire,
    pub reporter: Reporter<Event>,
    shared: Rc<Shared>,
}

#[derive(Default)]
struct Shared {
    record: RefCell<Option<Record>>,
    reply: Cell<Option<Reply>>,
    aftermath: Cell<Aftermath>,
}

/// The user's answer to the prompt that is up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Yes,
    No,
}

/// How the machine is left if the work ends now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Aftermath {
    pub stranded: Option<Stranded>,
    /// Its program is gone, and no other has taken the place.
    pub is_erased: bool,
}

/// What a machine is doing that is not at its prompt or in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stranded {
    /// It waits for the PC until its stop key is pressed.
    Waiting,
    /// Its agent gives the PC up within seconds.
    Held,
    /// It reads its commands from the line.
    KeyboardLent,
}

impl Context {
    pub(super) fn new(wire: Wire, reporter: Reporter<Event>, record: Option<Record>) -> Self {
        let shared = Rc::new(Shared { record: record.into(), ..Shared::default() });
        Self { wire, reporter, shared }
    }

    pub fn prompt(&self, prompt: Prompt) {
        self.shared.reply.take();
        self.wire.hide_progress();
        if matches!(prompt, Prompt::Type { .. }) {
            // The user's typing is no part of a transfer.
            self.wire.restart_clock();
        }
        self.reporter.report(Event::Prompt(prompt));
    }

    pub fn note(&self, note: Note) {
        self.reporter.report(Event::Note(note));
    }

    /// The answer to the last prompt, if there is one yet.
    pub fn reply(&self) -> Option<Reply> {
        self.shared.reply.get()
    }

    pub fn is_told_to_go_on(&self) -> bool {
        self.reply() == Some(Reply::Yes)
    }

    pub(super) fn set_reply(&self, reply: Option<Reply>) {
        self.shared.reply.set(reply);
    }

    pub fn set_stranded(&self, stranded: Option<Stranded>) {
        self.shared.aftermath.update(|old| Aftermath { stranded, ..old });
    }

    pub fn set_erased(&self, is_erased: bool) {
        self.shared.aftermath.update(|old| Aftermath { is_erased, ..old });
    }

    pub fn take_aftermath(&self) -> Aftermath {
        self.shared.aftermath.take()
    }

    /// What is remembered of `machine`. A record of any other counts for nothing.
    pub fn record(&self, machine: Machine) -> Record {
        let known = self.shared.record.borrow().clone().filter(|known| known.machine == machine);
        known.unwrap_or(Record { machine, has_answered: false, attachment: None })
    }

    pub fn attachment(&self, machine: Machine) -> Option<Attachment> {
        self.record(machine).attachment
    }

    /// Takes effect at once, and holds however the work ends.
    pub fn remember(&self, machine: Machine, change: impl FnOnce(&mut Record)) {
        let old = self.record(machine);
        let mut new = old.clone();
        change(&mut new);
        if new != old {
            let new = Some(new).filter(|new| new.has_answered || new.attachment.is_some());
            self.shared.record.replace(new.clone());
            self.reporter.report(Event::Record(new));
        }
    }

    /// Changes the attachment, if there is one.
    pub fn change_attachment(&self, machine: Machine, change: impl FnOnce(&mut Attachment)) {
        self.remember(machine, |record| record.attachment.as_mut().map_or((), change));
    }

    pub fn forget_agent(&self, machine: Machine) {
        self.remember(machine, |record| record.attachment = None);
    }
}
