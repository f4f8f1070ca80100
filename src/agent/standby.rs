//! What a session does between the PC's requests: it answers the machine, and refreshes its screen.

use std::sync::Arc;
use std::time::Duration;

use super::mirror::{Mirror, Next};
use super::serve::{Answering, asked};
use super::{
    Agent, Answer, Asked, BasicError, Context, Error, Event, Exit, Heard, LogEntry, MirrorCommand,
    MirrorEvent, Purpose, Result, ServeError, Served, Target, TypedRequest, WAKES,
};
use crate::drive::Dos;

/// An agent that seems to be gone is called once in this long. Meanwhile its line is listened for.
const LISTENING: Duration = Duration::from_secs(5);

/// A disk, and the machine that it is offered to.
#[derive(Clone)]
pub struct Server {
    pub target: Arc<dyn Target>,
    pub dos: Dos,
}

pub struct Standby {
    cx: Context,
    server: Option<Server>,
    watcher: Option<Watcher>,
    /// Whether the last agent that the typed line let in could stay.
    may_stay: bool,
}

struct Watcher {
    target: Arc<dyn Target>,
    mirror: Mirror,
    /// When an agent that has not answered is to be called again.
    retry_at: Option<Duration>,
    /// The machine waits in a call, which is better answered fast than with the screen on.
    is_called: bool,
}

impl Standby {
    pub fn new(cx: &Context) -> Self {
        Self { cx: cx.clone(), server: None, watcher: None, may_stay: true }
    }

    pub const fn is_serving(&self) -> bool {
        self.server.is_some()
    }

    pub const fn has_work(&self) -> bool {
        self.server.is_some() || self.watcher.is_some()
    }

    /// Whether it must have the line for a little longer.
    pub fn is_typing(&self) -> bool {
        self.watcher.as_ref().is_some_and(|watcher| watcher.mirror.is_typing())
    }

    pub fn serve(&mut self, server: Option<Server>) {
        if std::mem::replace(&mut self.server, server).is_some() {
            self.cx.reporter.report(Event::ServerStopped);
        }
        self.prompt_to_serve();
    }

    pub fn watch(&mut self, target: Option<Arc<dyn Target>>) {
        self.end_mirror(Ok(()));
        self.watcher = target.map(|target| Watcher {
            target,
            mirror: Mirror::new(&self.cx),
            retry_at: None,
            is_called: false,
        });
    }

    pub fn tell_mirror(&mut self, command: MirrorCommand) {
        if let Some(watcher) = &mut self.watcher {
            watcher.mirror.obey(command);
        }
    }

    /// Lets go of the agent, since other work is about to use the line.
    pub fn suspend(&mut self) {
        if let Some(watcher) = &mut self.watcher {
            watcher.mirror.suspend();
            watcher.retry_at = None;
        }
    }

    fn end_mirror(&mut self, result: Result<()>) {
        if let Some(watcher) = self.watcher.take() {
            if watcher.retry_at.is_some() {
                self.cx.forget_agent(watcher.target.machine());
            }
            self.cx.reporter.report(Event::Mirror(MirrorEvent::Ended(result)));
        }
    }

    fn prompt_to_serve(&self) {
        if let Some(server) = &self.server {
            self.cx.prompt(server.target.prompt_to_serve(&self.cx, self.may_stay));
        }
    }

    /// Does one thing, or waits until there is one or it is `interrupted`.
    pub async fn step(&mut self, interrupted: impl Fn() -> bool) {
        match self.follow(&interrupted).await {
            Ok(true) => return,
            Err(error) if error.is_cancelled() || error.is_hang_up() => return,
            Ok(false) => {}
            Err(error) => return self.end_mirror(Err(error)),
        }
        let target = self.server.as_ref().map(|server| &server.target);
        let Some(target) = target.or(self.watcher.as_ref().map(|it| &it.target)).cloned() else {
            return;
        };
        match self.listen(&*target, interrupted).await {
            Ok(heard) => self.answer(&*target, heard).await,
            Err(error) if error.is_cancelled() || error.is_hang_up() => {}
            Err(error) => self.log(Asked::Nothing, Err(error.into())),
        }
    }

    /// Takes the mirror a step on. Says `false` if there is none, or no agent for it.
    async fn follow(&mut self, interrupted: impl Fn() -> bool) -> Result<bool> {
        let (cx, is_serving) = (self.cx.clone(), self.is_serving());
        let Some(Watcher { target, mirror, retry_at, is_called }) = &mut self.watcher else {
            return Ok(false);
        };
        let (target, prompt) = (target.clone(), target.prompt_to_watch(&cx)?);
        if mirror.is_watching() {
            match mirror.look(is_serving).await {
                Next::Rest(time) => _ = cx.wire.wait(Some(time), interrupted).await,
                Next::Call => {
                    mirror.suspend();
                    *is_called = true;
                }
                Next::Absent => {
                    mirror.suspend();
                    *retry_at = Some(cx.wire.now() + LISTENING);
                }
            }
            return Ok(true);
        }
        if cx.attachment(target.machine()).is_none() {
            *retry_at = None;
        } else if retry_at.is_none_or(|at| at <= cx.wire.now()) {
            let tries = if retry_at.is_some() { 1 } else { WAKES };
            let purpose = if std::mem::take(is_called) { Purpose::Visit } else { Purpose::Watch };
            let woken = target.wake(&cx, purpose, tries).await;
            if let Ok(Some(agent)) = woken {
                return self.take(&*target, agent).await.map(|()| true);
            }
            *retry_at = Some(cx.wire.now() + LISTENING);
        }
        cx.prompt(prompt);
        Ok(false)
    }

    /// Answers the call of an agent that is awake, or else watches it or lets it go.
    async fn take(&mut self, target: &dyn Target, mut agent: Box<dyn Agent>) -> Result<()> {
        self.suspend();
        match (agent.call().await?, &self.server, &mut self.watcher) {
            (Some(call), Some(Server { dos, .. }), _) => {
                let entry = Answering { cx: &self.cx, target, dos }.call(agent, call).await;
                self.log(entry.asked, entry.result);
            }
            (Some(_), None, _) => {
                agent.leave(Exit::Answer(Answer::Refused(BasicError::DeviceNotPresent))).await?;
            }
            (None, _, Some(watcher)) => watcher.mirror.start(agent.require_watch().await?),
            (None, _, None) => agent.leave(Exit::Resume).await?,
        }
        Ok(())
    }

    async fn listen(&self, target: &dyn Target, interrupted: impl Fn() -> bool) -> Result<Heard> {
        let (cx, wire) = (&self.cx, &self.cx.wire);
        wire.set_line(target.line());
        let retry_at = self.watcher.as_ref().and_then(|watcher| watcher.retry_at);
        let is_typed = || self.watcher.is_some() && cx.is_told_to_go_on();
        let timeout = retry_at.map(|at| at.saturating_sub(wire.now()));
        wire.wait(timeout, || wire.unread_len() > 0 || is_typed() || interrupted()).await?;
        if is_typed() {
            cx.set_reply(None);
            Ok(Heard::Greeting)
        } else if wire.unread_len() > 0 {
            target.listen(cx).await
        } else {
            Ok(Heard::Nothing)
        }
    }

    async fn answer(&mut self, target: &dyn Target, heard: Heard) {
        match (heard, self.server.clone()) {
            (Heard::Nothing, _) | (Heard::Fragment(_), None) => {}
            (Heard::Agent(agent), _) => {
                if let Err(error) = self.take(target, agent).await {
                    self.log(Asked::Call, Err(error.into()));
                }
            }
            // Without a server, what stands before the line's greeting can only be noise.
            (Heard::Greeting, _) | (Heard::Request(_), None) => match self.attach(target).await {
                Ok(true) => self.log(Asked::TypedLine, Ok(Served::Attached)),
                Ok(false) => self.log(Asked::TypedLine, Err(ServeError::NotAttached)),
                Err(error) if self.is_serving() => self.log(Asked::TypedLine, Err(error.into())),
                Err(error) if error.is_hang_up() => {}
                Err(error) => self.end_mirror(Err(error)),
            },
            (Heard::Fragment(request), Some(_)) => {
                self.log(asked(&request), Err(ServeError::NoLineEnd(target.line())));
            }
            (Heard::Request(request), Some(Server { dos, .. })) => {
                self.suspend();
                let entry = Answering { cx: &self.cx, target, dos: &dos }.request(&request).await;
                self.log(entry.asked, entry.result);
                if request.meaning().is_none() {
                    // The log comes first, since a machine that is not waiting takes long to tell.
                    let _ = target.refuse(&self.cx, &request, BasicError::Syntax).await;
                    self.prompt_to_serve();
                }
            }
        }
    }

    /// Lets the agent in after its typed line, and says whether it stays.
    async fn attach(&mut self, target: &dyn Target) -> Result<bool, Error> {
        self.suspend();
        if let Some(watcher) = &mut self.watcher {
            watcher.mirror.forget_keys();
        }
        let request = TypedRequest { has_line_end: true, ..TypedRequest::default() };
        let agent = target.admit(&self.cx, &request, Purpose::Visit).await?.into_agent()?;
        self.may_stay = agent.status().stays;
        agent.leave(Exit::Resume).await.map(|()| self.may_stay)
    }

    fn log(&self, asked: Asked, result: Result<Served, ServeError>) {
        if self.is_serving() {
            self.cx.reporter.report(Event::Log(LogEntry { asked, result }));
            self.prompt_to_serve();
        }
    }
}
