//! Making a transfer of the text as it stands, or of a part of it.

use anyhow::bail;

use super::{Context, Editor};
use crate::basic::{Hints, Listing, Source};
use crate::job::{Remark, SendOptions, Sending};
use crate::protocol::Method;
use crate::ui::request::{Request, Requests};

impl Editor {
    pub(super) fn send_all(&self, options: SendOptions, context: &Context<'_>) -> Requests {
        let text = self.buffer.text();
        if text.is_empty() && !self.document.is_unlisted(&text) {
            bail!("There is nothing to send. Ctrl+O opens a file or a sample.");
        }
        let (name, profile) = (self.document.name(), context.profile);
        let sending = if options.method.is_verbatim() {
            Sending::prepare(name, self.document.file(&text, profile.basic)?, profile, options)?
        } else {
            Sending::of_source(
                name,
                &self.document.source(&text, profile.basic)?,
                profile,
                options,
            )?
        };
        Ok(vec![Request::Send(sending)])
    }

    /// As text whatever the profile's method, since a program transfer would replace the rest.
    pub(super) fn send_part(&self, name: &str, text: String, context: &Context<'_>) -> Requests {
        let hints =
            Hints { dialect: self.document.dialect(context.profile.basic), ..Hints::default() };
        if Listing::new(&self.buffer.text(), hints.dialect, None).has_labels() {
            bail!("A listing with labels is numbered as a whole, so send all of it.");
        }
        let options = SendOptions { method: Method::Text, ..SendOptions::default() };
        let mut sending =
            Sending::of_source(name, &Source::of_text(text, hints), context.profile, options)?;
        // Its jumps lead to lines that are on the machine, and the editor shows the other remarks.
        sending
            .remarks
            .retain(|remark| !matches!(remark, Remark::Finding(_) | Remark::MoreFindings { .. }));
        Ok(vec![Request::SendPart(sending)])
    }
}
