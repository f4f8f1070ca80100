//! The machine's screen and keyboard, by short requests between which it goes on running.

use std::time::Duration;

use async_trait::async_trait;

use super::resident::{MOST_KEYS, Operation};
use super::{Resident, screen};
use crate::agent::{Cursor, Result, Seen, Snapshot, Watch};

/// How long the machine is given to put keys on its screen.
const ECHO: Duration = Duration::from_millis(12);
/// The longest wait for a byte of a reply.
const TIMEOUT: Duration = Duration::from_millis(400);
const END_OF_ROWS: u8 = 0xFF;
/// In the first control register of the video chip.
const BITMAP: u8 = 0x20;

/// A resident agent in a machine that is running.
pub struct Watcher {
    agent: Resident,
    /// A request went unanswered, so the next begins with a ping.
    is_lost: bool,
    wants_every_row: bool,
    /// The keys that went under the present serial number, and may or may not have been taken.
    unsure: usize,
    /// The keys that were taken, and that no look has told of yet.
    typed: usize,
    /// Each row's screen codes and colours.
    rows: Vec<[Vec<u8>; 2]>,
}

impl Watcher {
    pub async fn start(mut agent: Resident) -> Result<Self> {
        agent.release().await?;
        agent.blocks.framing.fast = None;
        let rows = vec![Default::default(); agent.boot.spec.screen.rows];
        Ok(Self { agent, is_lost: false, wants_every_row: true, unsure: 0, typed: 0, rows })
    }

    /// Holds the machine, and gives what stands in the way of a look.
    async fn ping(&mut self, expects_calls: bool) -> Result<Option<Seen>> {
        for _ in 0..2 {
            if let Ok(state) = self.agent.blocks.framing.ping().await? {
                self.settle_keys(state.done);
                let is_calling = expects_calls && state.is_calling();
                return Ok(
                    is_calling.then(|| Seen::Call { typed: std::mem::take(&mut self.typed) })
                );
            }
            self.agent.blocks.framing.try_another_way();
        }
        Ok(Some(Seen::Nothing))
    }

    /// Learns from the agent's serial number whether it took the last keys.
    const fn settle_keys(&mut self, done: u8) {
        if done == self.agent.blocks.framing.serial {
            self.typed += self.unsure;
        }
        (self.agent.blocks.framing.serial, self.unsure) = (done, 0);
    }

    async fn reply(&mut self) -> Result<Option<Snapshot>> {
        let (wire, spec) = (self.agent.cx.wire.clone(), self.agent.boot.spec);
        let (mut heard, mut changed, columns) = (Vec::new(), Vec::new(), spec.screen.columns);
        let mut take = async |count: usize| -> Result<Option<Vec<u8>>> {
            let bytes = wire.reply(count, TIMEOUT).await?;
            heard.extend(&bytes);
            Ok((bytes.len() == count).then_some(bytes))
        };
        loop {
            let index: usize = match take(1).await?.as_deref() {
                Some([END_OF_ROWS]) => break,
                Some(&[index]) if changed.len().max(index.into()) < spec.screen.rows => {
                    index.into()
                }
                _ => return Ok(None),
            };
            let mut halves = [Vec::new(), Vec::new()];
            for half in &mut halves {
                let Some(&[count]) = take(1).await?.as_deref() else { return Ok(None) };
                let Some(bytes) = take(columns.min(count.into())).await? else { return Ok(None) };
                *half = bytes;
                half.resize(columns, half.last().copied().unwrap_or(0));
            }
            changed.push((index, halves));
        }
        let Some(&[done, background, border, letters, control, a, b, c]) =
            take(8).await?.as_deref()
        else {
            return Ok(None);
        };
        if !self.agent.blocks.verify(&heard, &wire.reply(2, TIMEOUT).await?) {
            return Ok(None);
        }
        self.settle_keys(done);
        changed.into_iter().for_each(|(index, halves)| self.rows[index] = halves);
        let case = screen::case(spec, letters);
        let row =
            |[codes, colours]: &[Vec<u8>; 2]| screen::row(spec, case, codes, colours, background);
        let cell = (spec.screen.cursor)([a, b, c].map(usize::from));
        Ok(Some(Snapshot {
            rows: self.rows.iter().map(row).collect(),
            border: spec.model.shade(border),
            case,
            cursor: cell
                .filter(|&cell| cell < spec.screen.cells())
                .map(|cell| Cursor { row: cell / columns, column: cell % columns }),
            is_bitmap: control & BITMAP != 0,
        }))
    }
}

#[async_trait(?Send)]
impl Watch for Watcher {
    fn most_keys(&self) -> usize {
        MOST_KEYS
    }

    /// Typing and looking both let the machine go on, which would end a call with an error. So where
    /// one is expected, a ping goes before each.
    async fn look(&mut self, keys: &[u8], expects_calls: bool) -> Result<Seen> {
        // Also if the link fails, the keys have to be settled before any more are sent.
        let was_lost = std::mem::replace(&mut self.is_lost, true);
        if (was_lost || expects_calls)
            && let Some(seen) = self.ping(expects_calls).await?
        {
            return Ok(seen);
        }
        if self.typed == 0 && !keys.is_empty() {
            let mut codes = keys.iter().copied().filter(|&key| key != 0);
            let batch = std::array::from_fn(|_| codes.next().unwrap_or(0));
            self.agent.next_serial();
            self.unsure = keys.len();
            self.agent.blocks.send(Operation::Type(batch).at(0)).await?;
            self.agent.cx.wire.drain().await?;
            self.agent.cx.wire.sleep(ECHO).await?;
            if expects_calls && let Some(seen) = self.ping(true).await? {
                return Ok(seen);
            }
        }
        let every_row = std::mem::replace(&mut self.wants_every_row, true);
        self.agent.blocks.send(Operation::Look { every_row }.at(0)).await?;
        self.agent.blocks.framing.let_go();
        let Some(screen) = self.reply().await? else { return Ok(Seen::Nothing) };
        (self.is_lost, self.wants_every_row) = (false, false);
        Ok(Seen::Screen { typed: std::mem::take(&mut self.typed), screen })
    }

    async fn press_stop(&mut self) -> Result<bool> {
        if self.ping(false).await?.is_some() {
            return Ok(false);
        }
        self.agent.press_stop().await.map(|()| true)
    }
}
