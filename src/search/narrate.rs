//! Putting a system's states and paths into words.

use std::fmt::Debug;

use super::graph::{Graph, Path, StateId};
use super::{Counterexample, Ending, Trace, TraceStep, View};
use crate::source::Result;
use crate::system::Explore;

/// A drawing of more states than this could not be laid out, let alone read.
const MAX_DRAWN: usize = 2000;

pub(crate) trait Narrator<S: Explore> {
    fn state(&self, worker: &mut S::Worker, state: &S::State) -> Result<String>;

    fn action(&self, worker: &mut S::Worker, action: &S::Action) -> Result<String>;

    fn trace(&self, worker: &mut S::Worker, path: &Path<S>) -> Result<Trace> {
        let start = View::Whole(self.state(worker, &path.states[0])?);
        let mut steps = Vec::new();
        for (action, state) in path.actions.iter().zip(&path.states[1..]) {
            steps.push(TraceStep::plain(self.action(worker, action)?, self.state(worker, state)?));
        }
        Ok(Trace { start, skipped: 0, steps, waiting: Vec::new() })
    }

    fn counterexample(
        &self,
        worker: &mut S::Worker,
        path: &Path<S>,
        ending: Ending,
    ) -> Result<Counterexample> {
        Ok(Counterexample { trace: self.trace(worker, path)?, ending })
    }
}

/// Tells a user's system by its `Debug` texts.
pub(super) struct Debugged;

impl<S: Explore<State: Debug, Action: Debug>> Narrator<S> for Debugged {
    fn state(&self, _: &mut S::Worker, state: &S::State) -> Result<String> {
        Ok(format!("{state:?}"))
    }

    fn action(&self, _: &mut S::Worker, action: &S::Action) -> Result<String> {
        Ok(format!("{action:?}"))
    }
}

/// The start of a state graph, in words.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagram {
    pub(crate) states: Vec<String>,
    pub(crate) edges: Vec<(StateId, String, StateId)>,
    /// The states that are solutions, in order.
    pub(crate) goals: Vec<StateId>,
    /// States that were found and are not drawn.
    pub(crate) omitted: usize,
}

impl Diagram {
    /// The first `states` of the graph, with the transitions among them.
    pub(crate) fn draw<S: Explore>(
        system: &S,
        worker: &mut S::Worker,
        narrator: &impl Narrator<S>,
        graph: &Graph<S>,
        states: usize,
        goals: Vec<StateId>,
    ) -> Result<Self> {
        let drawn = states.min(MAX_DRAWN);
        let mut diagram = Self { states: Vec::new(), edges: Vec::new(), goals, omitted: states - drawn };
        let mut next = Vec::new();
        for from in 0..drawn as StateId {
            diagram.states.push(narrator.state(worker, graph.state(from))?);
            system.successors(worker, graph.state(from), &mut next)?;
            for (action, state) in next.drain(..) {
                if let Some(to) = graph.id(&state).filter(|&to| (to as usize) < drawn) {
                    diagram.edges.push((from, narrator.action(worker, &action)?, to));
                }
            }
        }
        Ok(diagram)
    }
}
