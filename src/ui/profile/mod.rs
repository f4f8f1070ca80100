//! The profile editor. Each change applies to the open port at once.

mod draw;
mod setting;

use anyhow::{Result, bail};

use super::base::widgets::moved;
use super::base::{Action, Field, Input, Notice};
use super::request::{Question, Request, Requests};
use super::session::Session;
use crate::profile::Profile;
use crate::store::files::Existing;
use setting::Setting;

#[derive(Default)]
pub struct ProfileEditor {
    cursor: usize,
    /// What is being typed, and what for.
    question: Option<(Entry, Field)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Value(Setting),
    Duplicate,
    Rename,
}

impl ProfileEditor {
    pub fn handle_input(&mut self, input: Input<'_>, session: &Session) -> Requests {
        let settings = Setting::all(session.profile());
        let setting = settings[moved(self.cursor, 0, settings.len())];
        let value = || (Entry::Value(setting), Field::default());
        let mut ask = |entry| self.question = Some((entry, Field::default()));
        match input {
            Input::Action(Action::Duplicate) => ask(Entry::Duplicate),
            Input::Action(Action::Rename) => ask(Entry::Rename),
            Input::Action(Action::Delete) => {
                let name = session.profile().origin();
                let question = Question::new(format!("Delete the profile {name}?"))
                    .answer("Delete it", vec![Request::DeleteProfile]);
                return Ok(vec![Request::Ask(question)]);
            }
            Input::Action(Action::Save) => {
                return Ok(vec![save(session)]);
            }
            Input::Action(Action::Close | Action::Accept) if self.question.is_none() => {
                return Ok(vec![Request::CloseDialog]);
            }
            Input::Action(Action::Close) => self.question = None,
            Input::Action(Action::Accept) if let Some((entry, field)) = &self.question => {
                let requests = answer(*entry, field.text().trim(), session)?;
                self.question = None;
                return Ok(requests);
            }
            Input::Action(action @ (Action::Up | Action::Down)) => {
                self.cursor =
                    moved(self.cursor, if action == Action::Up { -1 } else { 1 }, settings.len());
                self.question = None;
            }
            Input::Action(action @ (Action::Left | Action::Right)) => match &mut self.question {
                Some((_, field)) => field.move_cursor(action == Action::Right),
                None => {
                    let step = if action == Action::Left { -1 } else { 1 };
                    return change(session, |profile| setting.step(step, profile, session.home()));
                }
            },
            Input::Action(_) => {}
            Input::Key(key) => {
                let (entry, field) = self.question.get_or_insert_with(value);
                field.handle_key(key);
                if *entry == Entry::Value(setting) && field.text().is_empty() {
                    self.question = None;
                }
            }
            Input::Paste(text) => self.question.get_or_insert_with(value).1.paste(text),
        }
        Ok(Vec::new())
    }
}

fn change(session: &Session, edit: impl FnOnce(&mut Profile) -> Result<()>) -> Requests {
    if session.stations.has_transfer() {
        bail!("A transfer has the line, so its settings cannot change now.");
    }
    session.stations.check_no_server()?;
    let mut profile = session.profile().clone();
    edit(&mut profile)?;
    Ok(vec![Request::SetProfile(profile.into())])
}

fn save(session: &Session) -> Request {
    let profile = session.profile();
    let save = Request::SaveProfile(profile.name.clone(), Existing::Replace);
    if !session.home().profiles().has_changed(profile) {
        return save;
    }
    let text = format!(
        "The profile {} has changed on disk since it was read. Ctrl+D saves yours under another name.",
        profile.origin()
    );
    Request::Ask(Question::new(text).answer("Replace it with mine", vec![save]))
}

fn answer(entry: Entry, text: &str, session: &Session) -> Requests {
    let (name, profiles) = (&session.profile().name, session.home().profiles());
    match entry {
        Entry::Value(setting) => {
            change(session, |profile| setting.accept(text, profile, session.home()))
        }
        Entry::Duplicate => Ok(vec![Request::SaveProfile(text.into(), Existing::Keep)]),
        Entry::Rename => {
            let renamed = profiles.rename_own(session.profile(), text)?;
            Ok(vec![
                info(format!("{name} is now called {text}")),
                Request::SetRenamedProfile(renamed.into()),
            ])
        }
    }
}

fn info(text: String) -> Request {
    Request::Notify(Notice::info(text))
}
