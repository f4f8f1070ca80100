//! What the stations make of their connections' events.

use super::Stations;
use crate::agent::{self, MirrorEvent};
use crate::job::Event;
use crate::link::{self, Direction};
use crate::protocol;
use crate::ui::base::keys::PREFIX;
use crate::ui::base::{Level, Notice, Notices};
use crate::ui::session::task::{Kind, NextStep};
use crate::ui::session::{StationId, chat_signs};

impl Stations {
    pub fn handle_event(
        &mut self,
        id: StationId,
        event: Event,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let index = self.all.iter().position(|station| station.id == id)?;
        match event {
            Event::Link(event) => return self.handle_link_event(index, event, notices),
            Event::Session(event) => return self.handle_session_event(index, event, notices),
            Event::Unlogged(error) => notices.show(self.about(index, Notice::error(&error))),
            Event::Unremembered(error) => {
                let text = format!("The next run will not know of the agent: {error:#}");
                notices.add(Notice::warning(text));
            }
        }
        None
    }

    fn handle_link_event(
        &mut self,
        index: usize,
        event: link::Event,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let (station, is_heard) = (&mut self.all[index], index == self.heard);
        match event {
            link::Event::Traffic(mut traffic) => {
                if let Some(chat) =
                    station.left_chat.take_if(|_| chat_signs::take_sign(&mut traffic))
                {
                    notices.show(Notice::info(chat.started().to_string()));
                    station.begin_chat(chat);
                }
                let has_left = station.chat().is_some() && chat_signs::take_farewell(&mut traffic);
                station.has_unread |=
                    !is_heard && traffic.is_text && traffic.direction == Direction::In;
                let call = station.record(&traffic);
                if has_left {
                    self.leave_chat(index, notices);
                    return None;
                }
                return call.filter(|_| is_heard && !station.is_busy()).map(NextStep::Called);
            }
            link::Event::Status(status) => {
                station.history.note(status);
                let was_down = station.status.replace(status).is_some_and(|old| !old.up);
                if was_down && status.up && is_heard {
                    notices.show(Notice::info(format!("Connected: {}", station.connection.name())));
                }
            }
            link::Event::Progress(progress) => station.set_progress(progress),
            link::Event::Note(note) => notices.add(Notice::warning(note.to_string())),
            link::Event::Trouble(trouble) => {
                notices.show(self.about(index, Notice::error(&trouble)))
            }
            link::Event::Charset(_) | link::Event::Task(_) => {}
        }
        None
    }

    fn handle_session_event(
        &mut self,
        index: usize,
        event: agent::Event,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let station = &mut self.all[index];
        let voice = station.voice();
        match event {
            agent::Event::Began => station.begin_task(),
            agent::Event::Finished => return self.finish(index, notices),
            agent::Event::Record(record) => station.record = record,
            agent::Event::Prompt(prompt) => station.prompt(&prompt),
            agent::Event::Note(note) => {
                let notice = station.note(voice.note(&note))?;
                if station.server.is_some() && station.mirror.is_off() {
                    return Some(self.log(index, notice));
                }
                notices.add(notice);
            }
            agent::Event::Protocol(protocol::Event::Prompt(prompt)) => {
                station.running_task()?.instruct((&prompt).into());
            }
            agent::Event::Protocol(protocol::Event::Note(note)) => {
                station.running_task()?.notes.push(note.to_string());
            }
            agent::Event::Mirror(event) => {
                let has_failed = matches!(event, MirrorEvent::Ended(Err(_)));
                station.standby_progress = None;
                notices.add(station.mirror.handle_event(event, voice)?);
                return has_failed.then_some(NextStep::NoMirror);
            }
            agent::Event::Log(entry) => {
                // A machine that is served has left its chat.
                station.paused_chat.take_if(|_| entry.result.is_ok());
                let entry =
                    voice.log_entry(&entry).map_or_else(|why| Notice::error(&why), Notice::info);
                return Some(self.log(index, entry));
            }
            agent::Event::ServerStopped => {
                station.servers_stopping = station.servers_stopping.saturating_sub(1);
                station.standby_progress = None;
                station.resume_chat();
                if station.server.is_none() {
                    notices.show(Notice::info("The server has stopped."));
                }
            }
        }
        None
    }

    /// A server's log is the same whichever station is heard.
    fn log(&mut self, index: usize, entry: Notice) -> NextStep {
        self.all[index].result = Some(entry.clone());
        let entry = self.about(index, entry);
        self.all.iter_mut().for_each(|station| station.log(&entry));
        NextStep::Logged(entry)
    }

    fn finish(&mut self, index: usize, notices: &mut Notices) -> Option<NextStep> {
        let station = &mut self.all[index];
        let task = station.end_task()?;
        let (is_send, is_chat) = (matches!(task.kind, Kind::Send(_)), task.kind == Kind::Chat);
        let (result, ending) = task.finish(station.voice())?;
        match &ending.next_step {
            Some(NextStep::Chat(chat)) => station.paused_chat = Some(chat.clone()),
            _ if ending.never_began => {}
            _ => station.paused_chat = None,
        }
        station.resume_chat();
        station.result = Some(result.clone());
        let tally = self.tally().filter(|_| is_send);
        notices.show(tally.unwrap_or_else(|| self.about(index, result)));
        if let Some(tally) = self.tally().filter(|_| is_chat) {
            notices.add(tally);
        }
        ending.next_step
    }

    /// How a transfer to several stations has gone so far.
    fn tally(&self) -> Option<Notice> {
        let results: Vec<_> = self.all.iter().flat_map(|station| &station.result).collect();
        let busy = self.all.iter().filter(|station| station.task.is_some()).count();
        let failed = results.iter().filter(|result| result.level == Level::Error).count();
        let counts: Vec<_> =
            [(results.len() - failed, "done"), (failed, "failed"), (busy, "under way")]
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{count} {what}"))
                .collect();
        let text = format!("Stations: {}. {PREFIX} n shows each result.", counts.join(", "));
        (results.len() + busy > 1)
            .then(|| if failed > 0 { Notice::error(&text) } else { Notice::info(text) })
    }
}
