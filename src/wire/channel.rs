//! The typed ends of what a task is told and tells. In between, the link carries both unread.

use std::marker::PhantomData;
use std::rc::Rc;

use super::{Request, Wire};

/// What a task is told.
pub struct Commands<T>(Wire, PhantomData<T>);

impl<T: 'static> Commands<T> {
    pub(super) const fn new(wire: Wire) -> Self {
        Self(wire, PhantomData)
    }

    /// The oldest command that has not been taken.
    pub fn take(&self) -> Option<T> {
        let commands = &mut self.0.state().commands;
        std::iter::from_fn(|| commands.pop_front()).find_map(|any| Some(*any.downcast().ok()?))
    }
}

/// What a task tells. Its events arrive in order with the link's own.
pub struct Reporter<T>(Rc<dyn Fn(T)>);

impl<T: 'static> Reporter<T> {
    pub(super) fn new(wire: Wire) -> Self
    where
        T: Send,
    {
        Self(Rc::new(move |event| wire.request(Request::Event(Box::new(event)))))
    }

    pub fn report(&self, event: T) {
        self.0(event);
    }

    /// The reporter for a room whose events `wrap` makes ours of.
    pub fn map<U>(&self, wrap: impl Fn(U) -> T + 'static) -> Reporter<U> {
        let outer = self.0.clone();
        Reporter(Rc::new(move |event| outer(wrap(event))))
    }
}

impl<T> Clone for Reporter<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
