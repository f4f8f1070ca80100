use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::Picker;
use super::items::ItemKind;
use super::preview::Preview;
use crate::job::SendOptions;
use crate::store::files::name_of;
use crate::ui::base::Styles;
use crate::ui::base::widgets::{cut, heading, list, padded, tail, wrapped};
use crate::ui::request::Purpose;

/// Below this width the preview stands under the files.
const SIDE_BY_SIDE: u16 = 76;

impl Picker {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let title = match self.marked.len() {
            0 => self.purpose.title().into(),
            1 => "Send the marked file".into(),
            count => format!("Send {count} marked files"),
        };
        // The bar of keys has no room for it in 80 columns.
        let can_mark = self.purpose == Purpose::Send && self.options.method.is_batch();
        let hint = if can_mark { "Ctrl+X marks several" } else { "" };
        let inner = heading(frame, area, styles, &title, hint, true);
        let [name, method, files] =
            Layout::vertical([Length(1), Length(self.purpose.is_transfer().into()), Fill(1)])
                .areas(inner);
        let mut labelled = |row: Rect, label: &str| {
            let [left, right] = Layout::horizontal([Length(9), Fill(1)]).areas(row);
            frame.render_widget(Line::styled(format!(" {label}"), styles.dim), left);
            right
        };
        let (name, method) = (labelled(name, "Name"), labelled(method, "Method"));
        frame.render_widget(&self.name, name);
        let SendOptions { run, verify, .. } = self.options;
        let method_name = [
            self.options.method.name(),
            if verify { ", verify" } else { "" },
            if run { ", run" } else { "" },
        ]
        .concat();
        let description =
            Span::styled(format!("  {}", self.options.method.description()), styles.dim);
        let line = Line::from_iter([Span::raw(method_name), description]);
        frame.render_widget(cut(line, method.width), method);

        let [files, preview] = match area.width {
            _ if !self.has_preview() => [files, Rect::ZERO],
            SIDE_BY_SIDE.. => Layout::horizontal([Fill(1), Fill(1)]).areas(files),
            _ => Layout::vertical([Fill(1), Length(files.height * 4 / 9)]).areas(files),
        };
        self.draw_preview(frame, preview, styles);

        let width = usize::from(files.width);
        let label = self.container.as_ref().and_then(|container| container.label()).unwrap_or("");
        let beside_label = width.saturating_sub(9 + label.chars().count());
        let folder = tail(&self.folder.display().to_string(), beside_label);
        let files = heading(frame, files, styles, &folder, label, false);
        let room = width.saturating_sub(if self.container.is_some() { 19 } else { 14 }).min(50);
        let whole = match (self.purpose, &self.container) {
            (Purpose::Serve, None) => "Serve this folder".into(),
            (Purpose::Serve, Some(_)) => format!("Serve {}", name_of(&self.folder)),
            (Purpose::Receive, _) => "Receive into this folder, under the sender's names".into(),
            _ => format!("Send {} as it is", name_of(&self.folder)),
        };
        let lines = self.matching().map(|item| {
            let name = match self.location_of(item).filter(|file| self.marked.contains(file)) {
                Some(_) => format!("* {}", tail(&item.name, room.saturating_sub(2))),
                None => tail(&item.name, room),
            };
            Line::from(match (&item.kind, item.size) {
                (ItemKind::Whole, _) => whole.clone(),
                (ItemKind::Entry { kind }, Some(size)) => format!("{name:room$}{size:>10}  {kind}"),
                (_, Some(size)) => format!("{name:room$}{size:>10}"),
                (_, None) => format!("{}/", item.name),
            })
        });
        list(frame, files, styles, lines, self.chosen, true);
    }

    fn draw_preview(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let Some(cached) = &self.cached else {
            heading(frame, area, styles, "Preview", "", false);
            return;
        };
        let Preview { name, facts, obstacle, lines } = &cached.preview;
        let name = tail(name, usize::from(area.width).saturating_sub(4));
        let inner = padded(heading(frame, area, styles, &name, "", false));
        let mut rows: Vec<Line<'_>> = Vec::new();
        for fact in facts {
            let beside = Span::raw(format!(" · {fact}"));
            match rows.last_mut() {
                Some(row) if row.width() + beside.width() <= inner.width.into() => {
                    row.push_span(beside);
                }
                _ => rows.push(Line::styled(fact, styles.accent)),
            }
        }
        rows.extend(obstacle.iter().flat_map(|why| wrapped(why, inner.width, styles.warning)));
        let lines = lines.iter().take(inner.height.into());
        rows.extend(lines.map(|line| cut(line.as_str().into(), inner.width)));
        frame.render_widget(Paragraph::new(rows), inner);
    }
}
