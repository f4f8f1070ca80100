//! Chat with a program of ours at the machine's end.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::{Job, Outcome, Work};
use crate::agent::{self, Capability, ChatProgram, Target};
use crate::charset::Charset;
use crate::line::{Flow, Machine, Settings};
use crate::profile::{Newline, Profile, Refusal};
use crate::screen::Terminal;

/// A machine's chat program, made ready to go.
#[derive(Debug)]
pub struct Chatting {
    target: Arc<dyn Target>,
    chat: ChatProgram,
    profile: Profile,
    charset: Charset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChatStart {
    Started {
        machine: Machine,
        line: Settings,
        leave_key: &'static str,
    },
    /// The user has kept their program.
    Declined,
}

impl Chatting {
    pub fn prepare(usual: &Profile) -> Result<Self, Refusal> {
        let target = usual.require(Capability::Chat)?;
        let chat = target.chat_program(usual.line);
        let chat = chat.map_err(|lack| Refusal::Unsupported { machine: target.machine(), lack })?;
        let mut profile = usual.clone();
        (profile.line, profile.flow, profile.newline) = (chat.line, Flow::None, Newline::Cr);
        profile.charset = chat.charset.clone();
        profile.backspace = chat.backspace;
        profile.pacing = chat.pacing.clone();
        profile.terminal = Terminal::Teletype;
        profile.keys = Default::default();
        (profile.size, profile.local_echo) = (None, None);
        [profile.capitals, profile.bare, profile.one_window, profile.line_mode] = [false; 4];
        Ok(Self { target, chat, charset: profile.full_charset(), profile })
    }

    /// The user's profile with the program's settings. It is never stored.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The full character set of [`profile`](Self::profile).
    pub fn charset(&self) -> &Charset {
        &self.charset
    }

    pub fn machine(&self) -> Machine {
        self.target.machine()
    }

    /// What the user is told when the program runs.
    pub fn started(&self) -> ChatStart {
        let ChatProgram { line, leave_key, .. } = self.chat;
        ChatStart::Started { machine: self.machine(), line, leave_key }
    }
}

impl Job for Chatting {
    /// Whether the program runs.
    type Value = bool;
    type Done = ChatStart;

    fn work(&self) -> Work<bool> {
        let chat = self.chat.clone();
        Work::on(&self.target, async move |cx, target, _| {
            agent::start_chat(cx, target, &chat).await
        })
    }

    fn conclude(&self, outcome: Outcome<bool>) -> Result<ChatStart> {
        match outcome {
            Err(failure) if failure.is_cancelled() && failure.aftermath == Default::default() => {
                Ok(ChatStart::Declined)
            }
            outcome => match outcome.context("the chat did not start")?.value {
                true => Ok(self.started()),
                false => Ok(ChatStart::Declined),
            },
        }
    }
}
