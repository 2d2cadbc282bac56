//! What a step is, and when a run has ended.

use std::collections::BTreeMap;

use rand::RngExt;

use super::convention::Template;
use super::{MaudeRun, MaudeSystem};
use crate::source::Result;
use crate::system::Stream;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Going,
    /// A tick changed nothing. It still counts as a step, since many models do all their work in
    /// `initState`, and their queries read the clock after one `#`.
    Stalled,
    Ended,
}

impl MaudeSystem {
    pub(super) fn tick(&self, run: &mut MaudeRun, tick: &Template) -> Result<Phase> {
        let (counter, ticking) = (run.worker.counter(), tick.fill(&mut run.worker, &run.state)?);
        let (next, _) = run.worker.rewrite(&ticking, None)?;
        if run.worker.counter() == counter {
            // With the same state and the same counter, every later tick would do as this one did.
            if run.worker.equal(&next, &run.state) {
                return Ok(Phase::Stalled);
            }
            let unreduced = tick.fill(&mut run.worker, &run.state)?;
            if run.worker.equal(&next, &unreduced) {
                let message = "no equation or rule for `tick` applies to the initial state".to_owned();
                return if run.steps > 0 { Ok(Phase::Stalled) } else { Err(self.stuck(run, &next, message)) };
            }
        }
        run.state = next;
        Ok(Phase::Going)
    }
}

impl MaudeRun {
    /// Two ways to the same successor make it no likelier.
    pub(super) fn apply_any_rule(&mut self, stream: &mut Stream) -> Result<Phase> {
        let mut successors = BTreeMap::new();
        for (_, successor) in self.worker.successors(&self.state)? {
            let mut bytes = Vec::new();
            self.worker.pack(&successor, &mut bytes)?;
            successors.insert(bytes, successor);
        }
        let chosen = match successors.len() {
            0 | 1 => 0,
            count => stream.random_range(..count),
        };
        let Some(next) = successors.into_values().nth(chosen) else { return Ok(Phase::Ended) };
        self.state = next;
        Ok(Phase::Going)
    }
}
