//! Linear temporal logic.
//!
//! The explorer builds the state graph, and its product with the automaton of the negated formula is
//! searched for an accepted cycle. That is done each time the graph has grown fourfold, so a near
//! counterexample is found early, even in an infinite system, for a third more work.

mod automaton;
mod formula;
mod lasso;
mod parse;
mod product;
#[cfg(test)]
pub(crate) mod reference;

use rustc_hash::FxHashMap;

use automaton::Automaton;
pub(crate) use formula::{Builder, Formula, MAX_NESTING, Property};
use lasso::{Hunt, Lasso};
pub(crate) use parse::parse;
use product::Product;

use super::explorer::{Explorer, Growth, explore};
use super::graph::{Edges, Graph, Path, StateId, unrepeatable};
use super::{Budget, Coverage, Diagram, Ending, Narrator, SearchLimit, SearchOptions, Verdict};
use crate::source::Result;
use crate::system::Explore;

/// How many states are expanded before the first look for a cycle.
const FIRST_LOOK: usize = 1024;

/// A formula to be checked on a system.
pub(crate) struct Question<'a, S: Explore> {
    pub(crate) property: &'a Property,
    pub(crate) atoms: &'a [S::Proposition],
    /// Whether a reduction explored this action in place of others that were possible. Fairness
    /// must not take those others for impossible.
    pub(crate) preempts: fn(&S::Action) -> bool,
    /// How far to follow a run on which the formula has already failed, in search of its cycle.
    pub(crate) patience: usize,
}

pub(crate) struct Answer<S: Explore> {
    pub(crate) counterexample: Option<(Path<S>, Ending)>,
    pub(crate) coverage: Coverage,
    pub(crate) graph: Graph<S>,
}

impl<'a, S: Explore> Question<'a, S> {
    pub(crate) fn new(property: &'a Property, atoms: &'a [S::Proposition]) -> Self {
        Self { property, atoms, preempts: |_| false, patience: 4096 }
    }

    pub(crate) fn verdict(
        &self,
        system: &S,
        worker: &mut S::Worker,
        narrator: &impl Narrator<S>,
        options: &SearchOptions,
    ) -> Result<Verdict> {
        let Answer { counterexample, coverage, graph } = self.answer(system, worker, options)?;
        let counterexample = counterexample
            .map(|(path, ending)| narrator.counterexample(worker, &path, ending))
            .transpose()?;
        let draw = || Diagram::draw(system, worker, narrator, &graph, coverage.states, Vec::new());
        let diagram = options.diagram.then(draw).transpose()?;
        Ok(Verdict { counterexample, coverage, notes: graph.notes(coverage), diagram })
    }

    pub(crate) fn answer(
        &self,
        system: &S,
        worker: &mut S::Worker,
        options: &SearchOptions,
    ) -> Result<Answer<S>> {
        let mut graph = Graph::new(system.initial(worker)?);
        graph.edges = Some(Edges::new(options.fair));
        let atoms = self.atoms;
        let labeller = |worker: &mut S::Worker, state: &S::State| {
            let mut atoms = atoms.iter().enumerate();
            atoms.try_fold(0, |label, (bit, atom)| {
                Ok(label | u64::from(system.test(worker, state, atom)?) << bit)
            })
        };
        let found = explore(system, worker, &mut graph, options, &labeller, |explorer| self.hunt(explorer))?;
        let coverage = graph.coverage(graph.len(), found.as_ref().err().copied());
        let counterexample = match found {
            Ok(Some(lasso)) => {
                let mut path = replay(system, worker, &graph, &lasso)?;
                let ending = match lasso.ending {
                    Ending::Any => self.complete(system, worker, &mut path, coverage, options),
                    ending => ending,
                };
                Some((path, ending))
            }
            _ => None,
        };
        Ok(Answer { counterexample, coverage, graph })
    }

    /// Makes a lasso of a path on which the formula has failed, if one is near.
    fn complete(
        &self,
        system: &S,
        worker: &mut S::Worker,
        path: &mut Path<S>,
        coverage: Coverage,
        options: &SearchOptions,
    ) -> Ending {
        let length = path.actions.len();
        let mut budget = Budget::new(options);
        let mut seen = FxHashMap::default();
        let mut next = Vec::new();
        for at in (length..).take(self.patience) {
            match seen.insert(path.states[at].clone(), at) {
                // Always taking the first successor need not be fair.
                Some(_) if options.fair => break,
                Some(start) => return Ending::Cycle(start),
                None if budget.exceeded(|| coverage).is_some() => break,
                // The verdict stands, even if the system cannot go on.
                None if system.successors(worker, &path.states[at], &mut next).is_err() => break,
                None => {}
            }
            let Some((action, state)) = next.drain(..).next() else { return Ending::Stutter };
            path.actions.push(action);
            path.states.push(state);
        }
        path.actions.truncate(length);
        path.states.truncate(length + 1);
        Ending::Any
    }

    /// A counterexample, the certainty that there is none, or the limit that prevented both.
    fn hunt(&self, explorer: &mut Explorer<'_, '_, '_, S>) -> Result<Result<Option<Lasso>, SearchLimit>> {
        let mut automaton = Automaton::new(self.property);
        let mut labels = Vec::new();
        let mut bound = FIRST_LOOK;
        loop {
            let growth = advance(explorer, bound, &mut labels)?;
            let graph = explorer.graph();
            let Some(edges) = &graph.edges else { unreachable!("the graph was made to keep its edges") };
            let coverage = graph.coverage(graph.len(), None);
            let product = match growth {
                Growth::Ended(Some(limit @ (SearchLimit::Memory | SearchLimit::Cancelled))) => Err(limit),
                _ => Product::build(edges, &labels, &mut automaton, &mut explorer.budget, coverage)?,
            };
            let product = match product {
                Ok(product) => product,
                Err(limit) => return Ok(Err(limit)),
            };
            let mut preempts = vec![false; edges.names.len()];
            edges.names.iter().for_each(|(action, &at)| preempts[at as usize] = (self.preempts)(action));
            let hunt = Hunt { product: &product, automaton: &automaton, edges, preempts };
            let found = hunt.lasso().or_else(|| hunt.bad_prefix());
            match growth {
                _ if found.is_some() => return Ok(Ok(found)),
                Growth::Ended(limit) => return Ok(limit.map_or(Ok(None), Err)),
                Growth::Continues => bound *= 4,
            }
        }
    }
}

/// Expands and labels the states before `bound`.
fn advance<S: Explore>(
    explorer: &mut Explorer<'_, '_, '_, S>,
    bound: usize,
    labels: &mut Vec<u64>,
) -> Result<Growth> {
    loop {
        let growth = explorer.grow(bound)?;
        let expanded = explorer.graph().expanded;
        while labels.len() < expanded {
            labels.extend(explorer.label(labels.len() as StateId..expanded as StateId)?);
        }
        if expanded == bound || matches!(growth, Growth::Ended(_)) {
            return Ok(growth);
        }
    }
}

fn replay<S: Explore>(
    system: &S,
    worker: &mut S::Worker,
    graph: &Graph<S>,
    lasso: &Lasso,
) -> Result<Path<S>> {
    let mut path = Path::<S> { states: vec![graph.state(0).clone()], actions: Vec::new() };
    let mut next = Vec::new();
    for &(from, choice) in &lasso.choices {
        system.successors(worker, graph.state(from), &mut next)?;
        let (action, state) = next.drain(..).nth(choice as usize).ok_or_else(unrepeatable)?;
        path.actions.push(action);
        path.states.push(state);
    }
    Ok(path)
}
