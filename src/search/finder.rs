//! Reachability: the states that pass a test, nearest first, in a search that can be resumed.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::explorer::{Explorer, Growth, explore};
use super::graph::{Graph, StateId};
use super::{Coverage, SearchLimit, SearchOptions};
use crate::source::Result;
use crate::system::Explore;

/// Which states may be solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Among {
    Reachable,
    /// Those reached by one step or more. The initial state counts once a cycle returns to it.
    Successors,
    Final,
}

/// A state that passed the test.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub(crate) id: StateId,
    /// How many states a search that never ran ahead would have found by now.
    pub(crate) states: usize,
}

pub(crate) struct Finder<S: Explore> {
    graph: Graph<S>,
    cursor: Cursor,
}

struct Cursor {
    among: Among,
    /// The next candidate: an index into the final states, or else into all.
    next: usize,
    /// Whether the initial state is still to be offered when a cycle returns to it.
    awaits_homecoming: bool,
    hits: VecDeque<Hit>,
    ended: Option<Option<SearchLimit>>,
}

impl<S: Explore> Finder<S> {
    pub(crate) fn new(initial: S::State, among: Among) -> Self {
        let skips_initial = among == Among::Successors;
        let cursor = Cursor {
            among,
            next: usize::from(skips_initial),
            awaits_homecoming: skips_initial,
            hits: VecDeque::new(),
            ended: None,
        };
        Self { graph: Graph::new(initial), cursor }
    }

    /// Counts the work that `meter` reads off a worker.
    pub(crate) fn metered(mut self, meter: fn(&S::Worker) -> u64) -> Self {
        self.graph.meter = Some(meter);
        self
    }

    /// The work that it took to reach `hit`, or else all so far.
    pub(crate) fn work(&self, hit: Option<Hit>) -> u64 {
        let last = match hit {
            None => return self.graph.work.last().copied().unwrap_or(0),
            Some(hit) if self.cursor.among == Among::Final => Some(hit.id),
            Some(hit) => (hit.id != 0).then(|| self.graph.parents[hit.id as usize]),
        };
        last.and_then(|id| self.graph.work.get(id as usize)).copied().unwrap_or(0)
    }

    pub(crate) fn graph(&self) -> &Graph<S> {
        &self.graph
    }

    /// Hands each further hit to `visit`, until it breaks or none is left.
    pub(crate) fn run(
        &mut self,
        system: &S,
        worker: &mut S::Worker,
        options: &SearchOptions,
        test: impl Fn(&mut S::Worker, &S::State) -> Result<bool> + Sync,
        mut visit: impl FnMut(&mut S::Worker, &Graph<S>, Hit) -> Result<ControlFlow<()>>,
    ) -> Result<Coverage> {
        let cursor = &mut self.cursor;
        let labeller = |worker: &mut S::Worker, state: &S::State| test(worker, state).map(u64::from);
        explore(system, worker, &mut self.graph, options, &labeller, |explorer| {
            let limit = loop {
                if let Some(hit) = cursor.hits.pop_front() {
                    let graph = explorer.graph();
                    if visit(explorer.worker, &graph, hit)?.is_break() {
                        return Ok(graph.coverage(hit.states, None));
                    }
                } else if !cursor.test_some(explorer)? {
                    match cursor.ended {
                        Some(limit) => break limit,
                        None => cursor.grow(explorer)?,
                    }
                    continue;
                }
                if let Some(limit) = explorer.interrupted() {
                    break Some(limit);
                }
            };
            let graph = explorer.graph();
            Ok(graph.coverage(graph.len(), limit))
        })
    }
}

impl Cursor {
    fn grow<S: Explore>(&mut self, explorer: &mut Explorer<'_, '_, '_, S>) -> Result<()> {
        // Once the limit on depth has cut, what is left to expand can add only final states.
        if self.among != Among::Final && explorer.graph().cut {
            self.ended = Some(Some(SearchLimit::Depth));
        } else if let Growth::Ended(limit) = explorer.grow(usize::MAX)? {
            self.ended = Some(limit);
        }
        Ok(())
    }

    /// Tests the next few candidates, and says whether there were any.
    fn test_some<S: Explore>(&mut self, explorer: &mut Explorer<'_, '_, '_, S>) -> Result<bool> {
        let graph = explorer.graph();
        let homecoming = graph.homecoming.filter(|_| self.awaits_homecoming);
        if homecoming.is_some_and(|home| home.states == self.next) {
            if explorer.label([0].into_iter())? == [1] {
                self.hits.push_back(Hit { id: 0, states: self.next });
            }
            self.awaits_homecoming = false;
            return Ok(true);
        }
        let among_finals = self.among == Among::Final;
        let end = if among_finals {
            graph.finals.len()
        } else {
            homecoming.map_or(graph.len(), |home| home.states)
        };
        if self.next == end {
            return Ok(false);
        }
        let ids = (self.next..end).map(|at| if among_finals { graph.finals[at] } else { at as StateId });
        let labels = explorer.label(ids.clone())?;
        self.next += labels.len();
        for (id, _) in ids.zip(labels).filter(|&(_, label)| label != 0) {
            let states = if among_finals { graph.found_by(id) } else { id as usize + 1 };
            self.hits.push_back(Hit { id, states });
        }
        Ok(true)
    }
}
