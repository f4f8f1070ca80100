use std::pin::Pin;

use super::Context;

type Work = Pin<Box<dyn Future<Output = ()>>>;

/// Work for a session, which has the line to itself from its beginning to its end. It gives its own
/// outcome to whoever has asked for it.
pub struct Request {
    pub(super) run: Box<dyn FnOnce(Context) -> Work + Send>,
    pub(super) cancel: Box<dyn FnOnce() + Send>,
}

impl Request {
    /// `run` finds the line claimed, and must release it. `cancel` is called in its place if the
    /// request is cancelled before it begins.
    pub fn new(
        run: impl AsyncFnOnce(Context) + Send + 'static,
        cancel: impl FnOnce() + Send + 'static,
    ) -> Self {
        Self { run: Box::new(|cx| Box::pin(run(cx))), cancel: Box::new(cancel) }
    }
}
