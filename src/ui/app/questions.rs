//! The questions that belong to no feature.

use std::path::Path;

use crate::protocol::Method;
use crate::store::files::Existing;
use crate::ui::base::Action;
use crate::ui::request::{Question, Request};
use crate::ui::session::{Session, StationId, TaskKind};

/// There is none if quitting would lose nothing. `draft` is why the editor's text was not kept.
pub fn quit(session: &Session, draft: Option<anyhow::Error>) -> Option<Question> {
    let tasks = session.stations.all().iter().flat_map(|station| &station.task);
    let files = tasks.filter(|task| !matches!(task.kind, TaskKind::Chat | TaskKind::Command));
    let transfer = files.map(|task| {
        format!("A transfer is under way: {}. Whatever has arrived is kept.", task.title)
    });
    let servers = session.stations.all().iter().flat_map(|station| &station.server);
    let server = servers.map(|server| format!("The server is running, for {}.", server.folder));
    let unsaved = session.has_unsaved().then(|| {
        "A received file could not be written where you wanted it. F3 saves it.".to_owned()
    });
    let draft = draft.map(|why| format!("{why:#}"));
    let reasons: Vec<_> =
        transfer.take(1).chain(server.take(1)).chain(unsaved).chain(draft).collect();
    let question =
        Question::new(reasons.join("\n")).answer("Quit anyway", vec![Request::QuitAnyway]);
    (!reasons.is_empty()).then(|| question.confirmed_by(Action::Quit))
}

/// For the machine of station `id`, which has started ZMODEM by itself.
pub fn receive_zmodem(id: StationId, folder: &Path) -> Question {
    // The picker may have been left inside a disk image.
    let folder = folder.ancestors().find(|path| path.is_dir()).unwrap_or(folder);
    let text = format!(
        "The other end is sending files by ZMODEM. Going back cancels that.\nReceive into {}?",
        folder.display()
    );
    let receive = Request::Receive(folder.into(), Existing::Keep, Method::Zmodem);
    Question::new(text)
        .answer("Receive them", vec![Request::CloseDialog, receive])
        .or_else(vec![Request::Decline(id)])
}

/// Before the chat program takes the place of what the machines of `ids` hold.
pub fn replace_program(ids: Vec<StationId>, warning: String) -> Question {
    Question::new(warning)
        .answer("Replace it, and chat", vec![Request::Agree(ids.clone(), true)])
        .or_else(vec![Request::Agree(ids, false)])
}
