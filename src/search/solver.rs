//! A whole search: from the states that pass a test to solutions that a person can read.

use std::ops::ControlFlow;

use super::{Among, Diagram, Finder, Graph, Narrator, Path, Search, SearchOptions, Solution, StateId};
use crate::source::Result;
use crate::system::Explore;

pub(crate) struct Solver<'a, S, N> {
    system: &'a S,
    narrator: &'a N,
    options: &'a SearchOptions,
    pub(crate) among: Among,
    /// The search stops once it has this many solutions.
    pub(crate) wanted: usize,
}

/// A state that passed the test.
pub(crate) struct Found<'a, S: Explore> {
    pub(crate) state: &'a S::State,
    /// How many more solutions are wanted.
    pub(crate) wanted: usize,
    graph: &'a Graph<S>,
    way: &'a dyn Fn() -> Vec<StateId>,
}

impl<S: Explore> Found<'_, S> {
    /// A shortest path to the state.
    pub(crate) fn path(&self, system: &S, worker: &mut S::Worker) -> Result<Path<S>> {
        self.graph.path(system, worker, &(self.way)())
    }
}

impl<'a, S: Explore, N: Narrator<S>> Solver<'a, S, N> {
    pub(crate) fn new(system: &'a S, narrator: &'a N, options: &'a SearchOptions) -> Self {
        let among = if options.final_only { Among::Final } else { Among::Reachable };
        Self { system, narrator, options, among, wanted: if options.all { usize::MAX } else { 1 } }
    }

    /// `solutions` says what each state that passes `test` adds to the result.
    pub(crate) fn solve(
        &self,
        test: impl Fn(&mut S::Worker, &S::State) -> Result<bool> + Sync,
        mut solutions: impl FnMut(&mut S::Worker, &Found<'_, S>) -> Result<Vec<Solution>>,
    ) -> Result<Search> {
        let Self { system, narrator, options, among, wanted } = *self;
        let worker = &mut system.new_worker()?;
        let mut finder = Finder::new(system.initial(worker)?, among);
        let (mut all, mut goals) = (Vec::new(), Vec::new());
        let coverage = finder.run(system, worker, options, test, |worker, graph, hit| {
            let way = &|| match graph.homecoming {
                Some(home) if hit.id == 0 && among == Among::Successors => {
                    [graph.ancestry(home.from), vec![0]].concat()
                }
                _ => graph.ancestry(hit.id),
            };
            goals.push(hit.id);
            all.extend(solutions(
                worker,
                &Found { state: graph.state(hit.id), wanted: wanted - all.len(), graph, way },
            )?);
            Ok(if all.len() < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        goals.sort_unstable();
        let draw = || Diagram::draw(system, worker, narrator, finder.graph(), coverage.states, goals);
        let diagram = options.diagram.then(draw).transpose()?;
        Ok(Search { solutions: all, coverage, notes: finder.graph().notes(coverage), diagram })
    }
}
