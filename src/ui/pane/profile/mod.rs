//! The profile editor. Each change applies to the open port at once.

mod row;

use anyhow::{Result, bail};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::parts::{heading, list, moved, padded, verbatim, wrapped};
use crate::store::Profile;
use crate::store::files::Existing;
use crate::ui::action::Action;
use crate::ui::app::{App, Entry};
use crate::ui::field::Field;
use crate::ui::look::Look;
use crate::ui::notice::Notice;
use row::Row;

#[derive(Default)]
pub struct ProfileEditor {
    row: usize,
    /// What is being typed, and what for.
    asking: Option<(Question, Field)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Value(Row),
    Duplicate,
    Rename,
    Delete,
}

impl ProfileEditor {
    pub fn enter(mut self, entry: Entry<'_>, app: &mut App) -> Option<Self> {
        let rows = Row::all(&app.setup.profile);
        let row = rows[moved(self.row, 0, rows.len())];
        let mut result = Ok(());
        let mut ask = |question| self.asking = Some((question, Field::default()));
        match entry {
            Entry::Action(Action::Duplicate) => ask(Question::Duplicate),
            Entry::Action(Action::Rename) => ask(Question::Rename),
            Entry::Action(Action::Delete) => ask(Question::Delete),
            Entry::Action(Action::Save) => {
                result = save(&app.setup.profile.name.clone(), Existing::Replace, app)
            }
            Entry::Action(Action::Close) => _ = self.asking.take()?,
            Entry::Action(Action::Accept) => {
                let (question, field) = self.asking.take()?;
                result = answer(question, field.text().trim(), app);
                self.asking = result.is_err().then_some((question, field));
            }
            Entry::Action(action @ (Action::Up | Action::Down)) => {
                (self.row, self.asking) =
                    (moved(self.row, if action == Action::Up { -1 } else { 1 }, rows.len()), None);
            }
            Entry::Action(action @ (Action::Left | Action::Right)) => match &mut self.asking {
                Some((_, field)) => field.step(action == Action::Right),
                None => {
                    let step = if action == Action::Left { -1 } else { 1 };
                    result = change(app, |profile, app| row.step(step, profile, &app.home));
                }
            },
            Entry::Key(key) => {
                let (question, mut field) =
                    self.asking.take().unwrap_or((Question::Value(row), Field::default()));
                field.key(key);
                self.asking = (question != Question::Value(row) || !field.text().is_empty())
                    .then_some((question, field));
            }
            Entry::Paste(text) => {
                self.asking.get_or_insert((Question::Value(row), Field::default())).1.paste(text)
            }
            Entry::Action(_) => {}
        }
        if let Err(error) = result {
            app.tell(Notice::error(&error));
        }
        Some(self)
    }

    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, profile: &Profile, look: &Look) {
        let [area, question] =
            Layout::vertical([Fill(1), Length(2 * u16::from(self.asking.is_some()))]).areas(area);
        let [settings, machine] = match area.width {
            70.. => Layout::horizontal([Length(37), Fill(1)]).areas(area),
            _ => Layout::vertical([Fill(2), Fill(1)]).areas(area),
        };
        let inner = heading(frame, settings, look, &format!("Profile {}", profile.name), "", true);
        let rows = Row::all(profile)
            .into_iter()
            .map(|row| Line::from(format!("{:14}{}", row.label(), row.value(profile))));
        list(frame, inner, look, rows, Some(self.row), self.asking.is_none());
        let inner = padded(heading(frame, machine, look, "To type on the machine", "", false));
        frame.render_widget(Paragraph::new(to_type(profile, inner.width, look)), inner);

        if let Some((asked, field)) = &self.asking {
            let title = match asked {
                Question::Value(row) => row.label(),
                Question::Duplicate => "Save a copy as".into(),
                Question::Rename => "New name".into(),
                Question::Delete => format!("Type yes to delete {}", profile.name),
            };
            let inner = padded(heading(frame, question, look, &title, "Enter, or Esc", true));
            frame.render_widget(field, inner);
        }
    }
}

fn to_type(profile: &Profile, width: u16, look: &Look) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for machine in profile.machines() {
        lines.extend(profile.machine.is_none().then(|| Line::from(machine.to_string())));
        match machine.prepare(profile.line) {
            Err(why) => lines.extend(wrapped(&why.to_string(), width, look.warning)),
            Ok(preparation) => {
                lines.extend(verbatim(&preparation.line_to_type, width, look.accent));
                for (register, value) in
                    preparation.registers.into_iter().filter(|_| profile.machine.is_some())
                {
                    lines.extend([Line::default(), Line::from(format!("{register} = {value}"))]);
                    lines.extend(
                        register
                            .decode(value)
                            .iter()
                            .flat_map(|f| wrapped(&f.to_string(), width, look.dim)),
                    );
                }
            }
        }
        lines.push(Line::default());
    }
    lines
}

fn change(app: &mut App, edit: impl FnOnce(&mut Profile, &App) -> Result<()>) -> Result<()> {
    if app.stations.iter().any(|station| station.task.is_some()) {
        bail!("A transfer has the line, so its settings cannot change now.");
    }
    let mut profile = app.setup.profile.clone();
    edit(&mut profile, app)?;
    (app.notice, app.setup.is_chosen) = (None, true);
    app.adopt(profile);
    Ok(())
}

fn save(name: &str, existing: Existing, app: &mut App) -> Result<()> {
    let path = app.home.profiles().save(name, &app.setup.profile, existing)?;
    name.clone_into(&mut app.setup.profile.name);
    app.tell(Notice::info(format!("Saved {}", path.display())));
    app.remember_choice();
    Ok(())
}

fn answer(question: Question, text: &str, app: &mut App) -> Result<()> {
    let name = app.setup.profile.name.clone();
    match question {
        Question::Value(row) => change(app, |profile, app| row.accept(text, profile, &app.home))?,
        Question::Duplicate => save(text, Existing::Keep, app)?,
        Question::Rename => {
            app.home.profiles().rename(&name, text)?;
            text.clone_into(&mut app.setup.profile.name);
            app.tell(Notice::info(format!("{name} is now called {text}")));
            app.remember_choice();
        }
        Question::Delete if matches!(&*text.to_lowercase(), "y" | "yes") => {
            app.home.profiles().delete(&name)?;
            app.tell(Notice::info(format!("Deleted {name}. Its settings stay until you leave.")));
        }
        Question::Delete => {}
    }
    Ok(())
}
