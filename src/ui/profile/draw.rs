use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::setting::Setting;
use super::{Entry, ProfileEditor};
use crate::profile::Profile;
use crate::ui::base::Styles;
use crate::ui::base::widgets::{self, heading, list, padded, verbatim, wrapped};

impl ProfileEditor {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, profile: &Profile, styles: &Styles) {
        let [area, question] =
            Layout::vertical([Fill(1), Length(2 * u16::from(self.question.is_some()))]).areas(area);
        let [settings, machine] = match area.width {
            70.. => Layout::horizontal([Length(37), Fill(1)]).areas(area),
            _ => Layout::vertical([Fill(2), Fill(1)]).areas(area),
        };
        let inner =
            heading(frame, settings, styles, &format!("Profile {}", profile.name), "", true);
        let rows = Setting::all(profile)
            .into_iter()
            .map(|setting| Line::from(format!("{:14}{}", setting.label(), setting.value(profile))));
        list(frame, inner, styles, rows, Some(self.cursor), self.question.is_none());
        let inner = padded(heading(frame, machine, styles, "To type on the machine", "", false));
        widgets::text(frame, inner, to_type(profile, inner.width, styles));

        if let Some((asked, field)) = &self.question {
            let title = match asked {
                Entry::Value(setting) => setting.label(),
                Entry::Duplicate => "Save a copy as".into(),
                Entry::Rename => "New name".into(),
            };
            let inner = padded(heading(frame, question, styles, &title, "Enter, or Esc", true));
            frame.render_widget(field, inner);
        }
    }
}

fn to_type(profile: &Profile, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for machine in profile.machines() {
        lines.extend(profile.machine.is_none().then(|| Line::from(machine.to_string())));
        match machine.encode(profile.line) {
            Err(why) => lines.extend(wrapped(&why.to_string(), width, styles.warning)),
            Ok(values) => {
                lines.extend(verbatim(&values.line_to_type, width, styles.accent));
                for (register, value) in
                    values.registers.into_iter().filter(|_| profile.machine.is_some())
                {
                    lines.extend([Line::default(), Line::from(format!("{register} = {value}"))]);
                    lines.extend(
                        register
                            .decode(value)
                            .iter()
                            .flat_map(|f| wrapped(&f.to_string(), width, styles.dim)),
                    );
                }
            }
        }
        lines.push(Line::default());
    }
    lines
}
