//! Ending the program without losing work.

use anyhow::Result;

use super::App;
use crate::link::Event;
use crate::ui::base::{Action, Notices};
use crate::ui::question::Asking;
use crate::ui::request::{Question, Request};
use crate::ui::session::StationId;

impl App {
    pub(super) fn quit_or_ask(&mut self) {
        let tasks = self.session.stations.all().iter().flat_map(|station| &station.task);
        let transfer = tasks.filter(|task| task.moves_files()).map(|task| {
            format!("A transfer is under way: {}. Whatever has arrived is kept.", task.title)
        });
        let unsaved = self.session.has_unsaved().then(|| {
            "A received file could not be written where you wanted it. F3 saves it.".to_owned()
        });
        let draft = self.editor.save_draft(self.session.home()).err().map(|why| format!("{why:#}"));
        let reasons: Vec<_> = transfer.take(1).chain(unsaved).chain(draft).collect();
        self.has_quit = reasons.is_empty();
        if !self.has_quit {
            let question = Question::new(reasons.join("\n"))
                .answer("Quit anyway", vec![Request::QuitAnyway])
                .confirmed_by(Action::Quit);
            self.asking = Some(Asking::new(question));
        }
    }

    /// Keeps the editor's work and every received file, and cancels every transfer, whose link then
    /// hands over what has arrived. `next_event` gives `None` once it has waited long enough for
    /// that. `tell` is given what became of each.
    pub fn shut_down(
        &mut self,
        mut next_event: impl FnMut() -> Option<(StationId, Event)>,
        tell: impl Fn(&str),
    ) -> Result<()> {
        let kept = self.editor.keep_work(self.session.home());
        self.session.stations.cancel_all();
        let mut results = Vec::new();
        while self.session.stations.has_transfer()
            && let Some((id, event)) = next_event()
        {
            let (is_end, mut notices) = (matches!(event, Event::Finished(_)), Notices::default());
            self.session.handle_event(id, event, &mut notices);
            results.extend(notices.current().filter(|_| is_end).map(|notice| notice.text.clone()));
        }
        results.extend(self.session.keep_unsaved());
        // Only when all is on disk, since writing to a terminal can wait for ever.
        for result in results {
            tell(&result);
        }
        if let Some(place) = kept? {
            tell(&place);
        }
        Ok(())
    }
}
