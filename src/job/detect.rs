use anyhow::Result;

use super::{Job, Outcome, Work};
use crate::agent;
use crate::charset::Charset;
use crate::line::{Baud, Machine};
use crate::profile::Profile;
use crate::protocol::Prompt;
use crate::protocol::detect::{Finding, detect};

/// Listening at the rates that a profile's machine has.
#[derive(Clone, Debug)]
pub struct Detecting {
    rates: &'static [Baud],
    charset: Charset,
    print_loop: &'static str,
}

impl Detecting {
    pub fn prepare(profile: &Profile) -> Self {
        let (rates, charset) = (Machine::rates_of(profile.machine), profile.charset.clone());
        Self { rates, charset, print_loop: profile.print_loop() }
    }
}

impl Job for Detecting {
    type Value = Finding;
    type Done = Finding;

    fn work(&self) -> Work<Finding> {
        let Self { rates, charset, print_loop } = self.clone();
        Work::new(None, async move |cx, _| {
            let reporter = cx.reporter.map(agent::Event::Protocol);
            detect(&cx.wire, &reporter, Prompt::PrintLoop(print_loop.into()), rates, charset).await
        })
    }

    fn conclude(&self, outcome: Outcome<Finding>) -> Result<Finding> {
        Ok(outcome?.value)
    }
}
