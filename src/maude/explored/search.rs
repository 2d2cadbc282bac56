//! The `search` command, one solution at a time.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Rewriting, unpacked};
use crate::rewrite::{Limits, Pattern, RuleId, Term, Theory, Worker};
use crate::search::{Among, Finder, Hit, SearchLimit, SearchOptions, StateId};
use crate::source::{Error, Result};
use crate::system::Explore;

/// How many steps lead to a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrow {
    /// `=>1`
    One,
    /// `=>+`
    Plus,
    /// `=>*`
    Star,
    /// `=>!`
    Final,
}

/// `[solutions, depth] initial arrow pattern`
#[derive(Clone, Debug)]
pub(crate) struct SearchQuery {
    pub(crate) initial: Term,
    pub(crate) arrow: Arrow,
    pub(crate) pattern: Pattern,
    pub(crate) solutions: Option<u64>,
    pub(crate) depth: Option<u64>,
}

impl SearchQuery {
    pub(super) fn among(&self) -> Among {
        match self.arrow {
            Arrow::One | Arrow::Plus => Among::Successors,
            Arrow::Star => Among::Reachable,
            Arrow::Final => Among::Final,
        }
    }

    /// The depth past which the query itself does not look.
    pub(super) fn horizon(&self) -> usize {
        let depth = self.depth.map_or(usize::MAX, |depth| usize::try_from(depth).unwrap_or(usize::MAX));
        if self.arrow == Arrow::One { depth.min(1) } else { depth }
    }
}

pub(crate) struct Solution {
    pub(crate) state: usize,
    /// In the order of the pattern's variables.
    pub(crate) bindings: Vec<Term>,
}

/// A search under way. States are numbered from 0, breadth first.
pub(crate) struct Search {
    system: Rewriting,
    worker: Worker,
    finder: Finder<Rewriting>,
    pattern: Pattern,
    options: SearchOptions,
    /// Whether the limit on depth is the query's own, and so no failure.
    bounded: bool,
    initial_rewrites: u64,
    /// The state of the last solution, until the search runs out.
    hit: Option<Hit>,
    /// Its further matches.
    matches: VecDeque<Vec<Term>>,
}

impl Search {
    /// Counting out `query.solutions` is left to the caller.
    pub(crate) fn new(
        theory: Arc<Theory>,
        query: &SearchQuery,
        limits: Limits,
        options: &SearchOptions,
    ) -> Result<Self> {
        let options = super::within(options.clone(), &limits);
        let system = Rewriting { theory, initial: query.initial.clone(), limits };
        let mut worker = system.new_worker()?;
        let finder = Finder::new(system.initial(&mut worker)?, query.among()).metered(Worker::rewrites);
        let depth = query.horizon().min(options.max_depth);
        Ok(Self {
            system,
            initial_rewrites: worker.rewrites(),
            worker,
            finder,
            pattern: query.pattern.clone(),
            bounded: depth == query.horizon(),
            options: options.max_depth(depth),
            hit: None,
            matches: VecDeque::new(),
        })
    }

    /// `None` is a proof that there are no more. Reaching a limit is an error.
    pub(crate) fn next_solution(&mut self) -> Result<Option<Solution>> {
        if self.matches.is_empty() {
            self.next_state()?;
        }
        let found = self.hit.zip(self.matches.pop_front());
        Ok(found.map(|(hit, bindings)| Solution { state: hit.id as usize, bindings }))
    }

    fn next_state(&mut self) -> Result<()> {
        let Self { system, pattern, hit, matches, .. } = self;
        *hit = None;
        let test = |worker: &mut Worker, state: &_| system.test(worker, state, pattern);
        let coverage =
            self.finder.run(system, &mut self.worker, &self.options, test, |worker, graph, found| {
                *matches = super::bindings(worker, pattern, graph.state(found.id), usize::MAX)?.into();
                *hit = Some(found);
                Ok(ControlFlow::Break(()))
            })?;
        match coverage.limit {
            Some(SearchLimit::Depth) if self.bounded => Ok(()),
            _ => self.finder.graph().completeness(coverage),
        }
    }

    /// The states seen up to the last solution, or all once there are no more.
    pub(crate) fn states(&self) -> usize {
        self.hit.map_or(self.finder.graph().len(), |hit| hit.states)
    }

    /// The rewrites that built those states. Testing them is not counted.
    pub(crate) fn rewrites(&self) -> u64 {
        self.initial_rewrites + self.finder.work(self.hit)
    }

    pub(crate) fn term(&mut self, state: usize) -> Result<Term> {
        let id = self.seen(state)?;
        unpacked(&mut self.worker, self.finder.graph().state(id))
    }

    /// Each state on a shortest way to `state`, after the rule that led to it.
    pub(crate) fn path(&mut self, state: usize) -> Result<Vec<(Option<RuleId>, usize, Term)>> {
        let graph = self.finder.graph();
        let ids = graph.ancestry(self.seen(state)?);
        let path = graph.path(&self.system, &mut self.worker, &ids)?;
        let rules = std::iter::once(None).chain(path.actions.into_iter().map(Some));
        let steps = rules.zip(ids).zip(&path.states);
        steps.map(|((rule, id), state)| Ok((rule, id as usize, unpacked(&mut self.worker, state)?))).collect()
    }

    /// The transitions from `state` to states that have been seen.
    pub(crate) fn arcs(&mut self, state: usize) -> Result<Vec<(RuleId, usize)>> {
        let (graph, id, seen) = (self.finder.graph(), self.seen(state)?, self.states());
        let mut next = Vec::new();
        self.system.successors(&mut self.worker, graph.state(id), &mut next)?;
        let arcs = next.into_iter().filter_map(|(rule, state)| Some((rule, graph.id(&state)? as usize)));
        Ok(arcs.filter(|&(_, to)| to < seen).collect())
    }

    fn seen(&self, state: usize) -> Result<StateId> {
        if state >= self.states() {
            return Err(Error::input(format!(
                "the search has no state {state}: its last is {}",
                self.states() - 1
            )));
        }
        Ok(state as StateId)
    }
}
