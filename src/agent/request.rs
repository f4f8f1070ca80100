//! Work for a session, with its types erased, and the typed way back for its outcome.

use std::pin::Pin;
use std::sync::mpsc::{Receiver, channel};

use super::{Aftermath, Context};
use crate::wire::Summary;

type Work = Pin<Box<dyn Future<Output = ()>>>;

/// Something that has the line to itself, from its beginning to its end.
pub struct Request(Box<dyn FnOnce(Context) -> Work + Send>);

/// How a request ended.
#[derive(Clone, Debug)]
pub struct Outcome<T, E> {
    pub result: Result<T, E>,
    pub summary: Summary,
    /// How a failure has left the machine.
    pub aftermath: Aftermath,
}

/// Has the outcome once its session has said [`Event::Finished`](super::Event).
pub struct Ticket<T, E>(Receiver<Outcome<T, E>>);

impl Request {
    pub fn new<T: Send + 'static, E: Send + 'static>(
        work: impl AsyncFnOnce(&Context) -> Result<T, E> + Send + 'static,
    ) -> (Self, Ticket<T, E>) {
        let (sender, receiver) = channel();
        let run = async move |cx: Context| {
            let result = work(&cx).await;
            if result.is_err() {
                cx.wire.abort();
            }
            let (summary, aftermath) = (cx.wire.release(), cx.take_aftermath());
            // Whoever asked may have lost interest.
            let _ = sender.send(Outcome { result, summary, aftermath });
        };
        (Self(Box::new(|cx| Box::pin(run(cx)))), Ticket(receiver))
    }

    /// The line must have been claimed. It is released.
    pub(super) async fn run(self, cx: &Context) {
        self.0(cx.clone()).await;
    }
}

impl<T, E> Ticket<T, E> {
    pub fn take(&self) -> Option<Outcome<T, E>> {
        self.0.try_recv().ok()
    }
}
