use std::sync::Arc;

use anyhow::Result;

use super::{Job, Outcome, Work};
use crate::agent::{self, Target};
use crate::basic::variable::{Name, Value};
use crate::charset::Charset;

/// Reading one of BASIC's variables, after giving it a `new` value if there is one.
pub struct AccessingVariable {
    pub target: Arc<dyn Target>,
    pub name: Name,
    pub new: Option<Value>,
    pub charset: Charset,
}

impl Job for AccessingVariable {
    type Value = Value;
    /// The value as BASIC prints it.
    type Done = String;

    fn work(&self) -> Work<Value> {
        let (name, new) = (self.name, self.new.clone());
        Work::on(&self.target, async move |cx, target, _| {
            agent::variable(cx, target, name, new).await
        })
    }

    fn conclude(&self, outcome: Outcome<Value>) -> Result<String> {
        Ok(outcome?.value.to_text(&self.charset))
    }
}
