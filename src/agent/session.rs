use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;

use super::standby::Standby;
use super::{Context, Event, MirrorCommand, Record, Reply, Request, Server, Target};
use crate::wire::{Claim, Commands, Task};

pub enum Command {
    /// Runs after the requests before it, and after the machine's call that is being answered.
    Run(Request),
    /// Ends the requests, and drops the output that waits. The server and the mirror go on.
    Cancel,
    Reply(Reply),
    /// Starts the server, or stops it even in the middle of an answer.
    Serve(Option<Server>),
    /// Starts the mirror, or stops it once it has typed what the machine will take.
    Watch(Option<Arc<dyn Target>>),
    Mirror(MirrorCommand),
}

/// The one task of a link. It takes the PC's requests from a queue, and in between answers the
/// machine and refreshes its screen. With nothing to do, it leaves the line to the terminal.
pub struct Session {
    cx: Context,
    requests: RefCell<VecDeque<Request>>,
    /// Those that were cancelled before they began. They end after the one that is running.
    cancelled: RefCell<Vec<Request>>,
    /// The commands for the standby, which takes them between its steps.
    changes: RefCell<VecDeque<Command>>,
    state: Cell<State>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Standby { is_serving: bool },
    Request,
}

impl Session {
    /// `record` is what an earlier session on this port has left.
    pub fn task(record: Option<Record>) -> Task {
        Task::new(async |wire, commands: Commands<Command>, reporter| {
            let (cx, state) = (Context::new(wire, reporter, record), State::Idle.into());
            let (requests, cancelled, changes) = Default::default();
            let session = Self { cx, requests, cancelled, changes, state };
            let mut work = pin!(session.work());
            poll_fn(|context| {
                std::iter::from_fn(|| commands.take()).for_each(|command| session.obey(command));
                work.as_mut().poll(context)
            })
            .await
        })
    }

    fn obey(&self, command: Command) {
        let state = self.state.get();
        match command {
            Command::Run(request) => self.requests.borrow_mut().push_back(request),
            Command::Reply(reply) => self.cx.set_reply(Some(reply)),
            Command::Cancel => {
                self.cancelled.borrow_mut().extend(self.requests.take());
                if state != State::Request {
                    self.end_cancelled();
                }
                if !matches!(state, State::Standby { .. }) {
                    self.cx.wire.cancel();
                }
            }
            Command::Serve(_) | Command::Watch(_) | Command::Mirror(_) => {
                if matches!(
                    (&command, state),
                    (Command::Serve(_), State::Standby { is_serving: true })
                ) {
                    self.cx.wire.cancel();
                }
                self.changes.borrow_mut().push_back(command);
            }
        }
    }

    fn has_request(&self) -> bool {
        !self.requests.borrow().is_empty()
    }

    fn has_command(&self) -> bool {
        self.has_request() || !self.changes.borrow().is_empty()
    }

    async fn work(&self) {
        let (wire, mut standby) = (&self.cx.wire, Standby::new(&self.cx));
        loop {
            self.apply_changes(&mut standby);
            // The user's own bytes go before work in the background.
            let is_free = self.state.get() != State::Idle || wire.view().drained;
            let is_wanted = self.has_request() || wire.view().is_wanted;
            if standby.has_work() && is_free && (!is_wanted || standby.is_typing()) {
                self.stand_by(&mut standby).await;
                continue;
            }
            standby.suspend();
            let was_standing_by = self.state.replace(State::Idle) != State::Idle;
            if was_standing_by {
                wire.release();
                wire.discard_input();
                // New settings may have been waiting for that.
                let _ = wire.wait(None, || !wire.view().is_wanted).await;
            }
            let request = self.requests.borrow_mut().pop_front();
            match request {
                Some(request) => self.run(request).await,
                None => self.idle(standby.has_work()).await,
            }
        }
    }

    fn apply_changes(&self, standby: &mut Standby) {
        let may_apply = |change: &mut Command, standby: &Standby| {
            !(matches!(change, Command::Watch(_)) && standby.is_typing())
        };
        while let Some(change) = self.changes.borrow_mut().pop_front_if(|it| may_apply(it, standby))
        {
            match change {
                Command::Serve(server) => standby.serve(server),
                Command::Watch(target) => standby.watch(target),
                Command::Mirror(command) => standby.tell_mirror(command),
                Command::Run(_) | Command::Cancel | Command::Reply(_) => {}
            }
        }
    }

    async fn stand_by(&self, standby: &mut Standby) {
        let (wire, is_serving) = (&self.cx.wire, standby.is_serving());
        self.state.set(State::Standby { is_serving });
        wire.claim(Claim::Background { is_logged: is_serving });
        wire.set_binary(true);
        standby.step(|| self.has_command() || wire.view().is_wanted).await;
        if wire.is_cancelled() {
            wire.abort();
        }
        self.cx.take_aftermath();
    }

    async fn run(&self, request: Request) {
        self.state.set(State::Request);
        self.cx.wire.claim(Claim::Foreground);
        self.cx.reporter.report(Event::Began);
        (request.run)(self.cx.clone()).await;
        self.cx.reporter.report(Event::Finished);
        self.state.set(State::Idle);
        self.end_cancelled();
    }

    fn end_cancelled(&self) {
        for request in self.cancelled.take() {
            self.cx.reporter.report(Event::Began);
            (request.cancel)();
            self.cx.reporter.report(Event::Finished);
        }
    }

    /// Waits for a command, or for the line to be free if the standby `is_waiting` for it.
    async fn idle(&self, is_waiting: bool) {
        let wire = &self.cx.wire;
        let has_work = || {
            wire.discard_input();
            self.has_command() || is_waiting && wire.view().drained && !wire.view().is_wanted
        };
        if wire.wait(None, has_work).await.is_err() {
            // That ends the cancel.
            wire.release();
        }
    }
}
