//! A rewrite theory as a system that can be explored.

mod model_check;
mod question;
mod search;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering;

pub(crate) use model_check::model_checker;
pub(crate) use question::{ltl, search};
pub(crate) use search::{Arrow, Search, SearchQuery};

use crate::rewrite::{Limits, Pattern, RuleId, Term, Theory, Worker};
use crate::search::SearchOptions;
use crate::source::{Error, Result};
use crate::system::Explore;

/// The reduced terms that one term rewrites to, each packed into bytes that all threads agree on.
struct Rewriting {
    theory: Arc<Theory>,
    initial: Term,
    limits: Limits,
}

type Packed = Box<[u8]>;

fn unpacked(worker: &mut Worker, state: &Packed) -> Result<Term> {
    let term = worker.unpack(state)?;
    worker.export(&term)
}

/// The values of the pattern's variables in each of its first `limit` matches.
fn bindings(worker: &mut Worker, pattern: &Pattern, state: &Packed, limit: usize) -> Result<Vec<Vec<Term>>> {
    let term = worker.unpack(state)?;
    let matches = worker.matches(pattern, &term, limit)?;
    matches.iter().map(|found| found.bindings.iter().map(|value| worker.export(value)).collect()).collect()
}

/// Makes an exploration stop when its workers are told to.
fn within(options: SearchOptions, limits: &Limits) -> SearchOptions {
    let Some(cancel) = limits.cancel.clone() else { return options };
    options.on_progress(move |_| match cancel.load(Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    })
}

impl Explore for Rewriting {
    type State = Packed;
    type Action = RuleId;
    type Proposition = Pattern;
    type Worker = Worker;

    fn new_worker(&self) -> Result<Worker> {
        let mut worker = Worker::new(self.theory.clone());
        worker.set_limits(self.limits.clone());
        Ok(worker)
    }

    fn initial(&self, worker: &mut Worker) -> Result<Packed> {
        let term = worker.load(&self.initial)?;
        let term = worker.reduce(&term)?;
        let mut bytes = Vec::new();
        worker.pack(&term, &mut bytes)?;
        Ok(bytes.into())
    }

    fn successors(
        &self,
        worker: &mut Worker,
        state: &Packed,
        next: &mut Vec<(RuleId, Packed)>,
    ) -> Result<()> {
        worker.packed_successors(state, &mut |rule, bytes| next.push((rule, bytes.into())))
    }

    fn proposition(&self, _: &str) -> Result<Pattern> {
        Err(Error::input("a compiled theory has no syntax, so its module must read the proposition"))
    }

    fn test(&self, worker: &mut Worker, state: &Packed, pattern: &Pattern) -> Result<bool> {
        let term = worker.unpack(state)?;
        Ok(!worker.matches(pattern, &term, 1)?.is_empty())
    }
}
