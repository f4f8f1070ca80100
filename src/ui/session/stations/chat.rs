//! The stations' part in a chat: the question before it, and its end.

use super::Stations;
use crate::agent::{Command, Reply};
use crate::job::Chatting;
use crate::message::Instruction;
use crate::ui::base::{Notice, Notices};
use crate::ui::session::StationId;

impl Stations {
    /// The chat that the keys are typed into.
    pub fn chat(&self) -> Option<&Chatting> {
        self.in_use().find_map(|station| station.chat())
    }

    /// The stations that wait for the user to agree, and what they warn of.
    pub fn warning(&self) -> Option<(Vec<StationId>, String)> {
        let waiting = || self.all.iter().filter(|station| station.warning().is_some());
        let mut text = waiting().next()?.warning()?.to_owned();
        if self.are_several() {
            let numbers = Vec::from_iter(waiting().map(|station| station.number.to_string()));
            let noun = if numbers.len() > 1 { "Stations" } else { "Station" };
            text = format!("{noun} {}: {text}", numbers.join(", "));
        }
        Some((waiting().map(|station| station.id).collect(), text))
    }

    /// Answers the warning of the stations `ids`.
    pub fn agree(&mut self, ids: &[StationId], agrees: bool) {
        for station in self.all.iter_mut().filter(|station| ids.contains(&station.id)) {
            if let Some(task) = station.task.as_mut().filter(|task| task.warning().is_some()) {
                task.instruction = Some(Instruction::say("One moment."));
                let answer = if agrees { Reply::Yes } else { Reply::No };
                station.connection.command(Command::Reply(answer));
            }
        }
    }

    pub(super) fn leave_chat(&mut self, index: usize, notices: &mut Notices) {
        let Some(station) = self.all.get_mut(index) else { return };
        let Some(chat) = station.end_chat() else { return };
        let text = format!("The {} has left the chat.", chat.machine());
        station.left_chat = Some(chat);
        notices.show(self.about(index, Notice::info(text)));
    }
}
