//! Carrying out what the features ask for.

use anyhow::Result;

use super::{App, editor_context};
use crate::ui::base::{Input, Notice};
use crate::ui::question::Asking;
use crate::ui::request::{Request, View};

impl App {
    pub(super) fn carry_out(&mut self, requests: Vec<Request>) -> Result<()> {
        requests.into_iter().try_for_each(|request| self.carry_out_one(request))
    }

    fn carry_out_one(&mut self, request: Request) -> Result<()> {
        let Self { session, notices, editor, .. } = self;
        let is_send =
            matches!(request, Request::Send(_) | Request::SendPart(_) | Request::SendFiles(..));
        match request {
            Request::Notify(notice) => notices.show(notice),
            Request::AddNotice(notice) => notices.add(notice),
            Request::ClearNotice => notices.clear(),
            Request::Show(view) => {
                self.has_edited |= view == View::Editor;
                self.view = view;
                if matches!(view, View::Chat | View::Mirror) {
                    self.home_view = view;
                }
            }
            Request::GoBack => self.view = self.home_view,
            Request::CloseDialog => self.dialog = None,
            Request::CloseCommands => self.commands = None,
            Request::Run(action) => {
                let requests = self.run(action)?;
                self.carry_out(requests)?;
            }
            Request::Ask(question) => self.asking = Some(Asking::new(question)),
            Request::Quit => self.quit_or_ask(),
            Request::QuitAnyway => self.has_quit = true,
            Request::PickFile(purpose) => self.pick_file(purpose)?,
            Request::PickName(suggestion) => self.pick_name(&suggestion),
            Request::RememberFolder(folder) => self.folder = folder,
            Request::Transmit(bursts) => session.stations.transmit(&bursts, notices),
            Request::TellMirror(order) => session.stations.tell_mirror(order, notices),
            Request::Send(sending) => session.send_instead(sending, notices)?,
            Request::SendPart(sending) => session.send(sending, notices)?,
            Request::SendFiles(files, options) => {
                session.send_files(&files, options, notices)?;
                self.zmodem_wanted_at = None;
            }
            Request::Receive(path, existing, method) => {
                session.receive(&path, existing, method)?;
                self.has_edited = false;
            }
            Request::Decline(id) => session.stations.decline(id),
            Request::Serve(folder) => session.serve(&folder)?,
            Request::StartChat => self.start_chat()?,
            Request::Agree(ids, agrees) => session.stations.agree(&ids, agrees),
            Request::Proceed => session.stations.proceed(),
            Request::Cancel => session.stations.cancel(),
            Request::Rescue(path, existing) => notices.show(session.rescue(&path, existing)?),
            Request::DropUnsaved => session.drop_unsaved(),
            Request::Open(file) => {
                let requests = editor.open(&file, &editor_context(session))?;
                self.carry_out(requests)?;
            }
            Request::OpenSample { name, text } => {
                let requests = editor.open_sample(&name, text, &editor_context(session))?;
                self.carry_out(requests)?;
            }
            Request::SaveAs(path, existing) => {
                let requests = editor.save_as(&path, existing, &editor_context(session))?;
                self.carry_out(requests)?;
            }
            Request::Reopen(path) => {
                let requests = editor.reopen(&path, &editor_context(session))?;
                self.carry_out(requests)?;
            }
            Request::EditAnyway(action) => {
                let context = editor_context(session);
                let requests = editor.handle_without_asking(Input::Action(action), &context)?;
                self.carry_out(requests)?;
            }
            Request::SaveProfile(name, existing) => {
                notices.show(session.save_profile(&name, existing)?);
                session.remember_choice(notices);
            }
            Request::DeleteProfile => {
                session.home().profiles().delete_own(session.profile())?;
                let name = session.profile().origin();
                let text = format!("Deleted {name}. Its settings stay until you leave.");
                notices.show(Notice::info(text));
            }
            Request::Connect(profile, address) => {
                if let Some(address) = address {
                    session.open(&[address], &profile, notices)?;
                }
                self.set_profile(*profile);
                self.session.remember_choice(&mut self.notices);
                if std::mem::take(&mut self.is_chat_due) {
                    self.dialog = None;
                    self.start_chat()?;
                }
            }
            Request::SetProfile(profile) => self.set_profile(*profile),
            Request::SetRenamedProfile(profile) => {
                session.set_renamed_profile(*profile);
                session.remember_choice(notices);
            }
            Request::SetTheme(name) => self.set_theme(&name),
            Request::ListenTo(index) => {
                session.stations.listen_to(index);
                self.monitor.scroll_to_end();
            }
            Request::Choose(index, is_chosen) => session.stations.choose(index, is_chosen),
            Request::Hold(id, back) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).hold(back);
                }
            }
            Request::Mark(id, spot) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).set_mark(spot);
                }
            }
            Request::SaveWindow(id, path, existing) => {
                notices.show(session.save_window(id, &path, existing)?);
            }
            Request::ClearWindow(id) => {
                if let Some(station) = session.stations.heard_mut() {
                    station.window_mut(id).reset();
                }
            }
        }
        self.editor.is_edited_since_send &= !is_send;
        Ok(())
    }
}
