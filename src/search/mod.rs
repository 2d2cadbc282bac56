//! Reachability and LTL for any system that can be explored.

mod budget;
mod crew;
mod explorer;
mod finder;
mod graph;
mod ltl;
mod narrate;
mod options;
mod outcome;
#[cfg(test)]
mod tests;
mod trace;

use std::fmt::Debug;
use std::ops::ControlFlow;

pub(crate) use budget::Budget;
pub use budget::{Coverage, SearchLimit};
pub(crate) use finder::{Among, Finder, Hit};
pub(crate) use graph::{Graph, Path, StateId};
#[cfg(test)]
pub(crate) use ltl::reference::Ltl;
pub(crate) use ltl::{
    Builder as FormulaBuilder, Formula, MAX_NESTING, Property, Question, parse as parse_formula,
};
use narrate::Debugged;
pub(crate) use narrate::{Diagram, Narrator};
pub use options::SearchOptions;
pub(crate) use options::{DEFAULT_MAX_MEMORY, DEFAULT_MAX_STATES, Timing};
pub use outcome::{Counterexample, Ending, Search, Solution, Verdict};
pub(crate) use trace::{Place, View};
pub use trace::{Trace, TraceStep};

use crate::source::{Result, Source};
use crate::system::Explore;

/// Searches a system of your own, breadth first, for a state where `goal` is true.
///
/// ```
/// use sscc::{Error, ErrorKind, Explore, Result, SearchOptions};
///
/// /// A dial of twelve marks that turns by four or by six.
/// struct Dial;
///
/// impl Explore for Dial {
///     type State = u8;
///     type Action = u8;
///     type Proposition = u8;
///     type Worker = ();
///
///     fn new_worker(&self) -> Result<()> {
///         Ok(())
///     }
///     fn initial(&self, _: &mut ()) -> Result<u8> {
///         Ok(0)
///     }
///     fn successors(&self, _: &mut (), mark: &u8, next: &mut Vec<(u8, u8)>) -> Result<()> {
///         next.extend([4, 6].map(|turn| (turn, (mark + turn) % 12)));
///         Ok(())
///     }
///     fn proposition(&self, text: &str) -> Result<u8> {
///         text.parse().map_err(|_| Error::new(ErrorKind::Input, "expected a mark"))
///     }
///     fn test(&self, _: &mut (), mark: &u8, wanted: &u8) -> Result<bool> {
///         Ok(mark == wanted)
///     }
/// }
///
/// let options = SearchOptions::new();
/// let search = sscc::search(&Dial, "2", &options)?;
/// assert_eq!(search.assert_reachable().trace().steps().len(), 3);
/// sscc::search_with(&Dial, |mark| mark % 2 == 1, &options)?.assert_unreachable();
/// sscc::ltl(&Dial, "always (0 implies next (4 or 6))", &options)?.assert_holds();
/// # Ok::<(), Error>(())
/// ```
pub fn search<S>(system: &S, goal: &str, options: &SearchOptions) -> Result<Search>
where
    S: Explore<State: Debug, Action: Debug>,
{
    let goal = system.proposition(goal)?;
    search_by(system, |worker, state| system.test(worker, state, &goal), options)
}

/// Like [`search`], with a closure for the goal.
pub fn search_with<S>(
    system: &S,
    goal: impl Fn(&S::State) -> bool + Sync,
    options: &SearchOptions,
) -> Result<Search>
where
    S: Explore<State: Debug, Action: Debug>,
{
    search_by(system, |_, state| Ok(goal(state)), options)
}

/// Checks an LTL formula on every run of a system of your own. [`search`] has an example.
///
/// The operators are `always`, `eventually`, `next`, `until`, `release`, `not`, `and`, `or`,
/// `implies` and `iff`. Whatever stands between them goes to [`Explore::proposition`]. A run that
/// ends stays in its last state for ever.
pub fn ltl<S>(system: &S, formula: &str, options: &SearchOptions) -> Result<Verdict>
where
    S: Explore<State: Debug, Action: Debug>,
{
    let source = Source::new("formula", formula);
    let (property, atoms) = parse_formula(&source)?;
    let atoms: Vec<_> =
        atoms.iter().map(|&atom| system.proposition(source.slice(atom))).collect::<Result<_>>()?;
    let question = Question::new(&property, &atoms);
    question.verdict(system, &mut system.new_worker()?, &Debugged, options)
}

fn search_by<S: Explore<State: Debug, Action: Debug>>(
    system: &S,
    test: impl Fn(&mut S::Worker, &S::State) -> Result<bool> + Sync,
    options: &SearchOptions,
) -> Result<Search> {
    solve(system, &mut system.new_worker()?, &Debugged, options, test, |worker, graph, id| {
        let path = graph.path(system, worker, &graph.ancestry(id))?;
        Ok(vec![Solution { bindings: Vec::new(), trace: Debugged.trace(worker, &path)?.into() }])
    })
}

/// A whole search, in which `solutions` says what each state that passes `test` adds to the result.
pub(crate) fn solve<S: Explore>(
    system: &S,
    worker: &mut S::Worker,
    narrator: &impl Narrator<S>,
    options: &SearchOptions,
    test: impl Fn(&mut S::Worker, &S::State) -> Result<bool> + Sync,
    mut solutions: impl FnMut(&mut S::Worker, &Graph<S>, StateId) -> Result<Vec<Solution>>,
) -> Result<Search> {
    let among = if options.final_only { Among::Final } else { Among::Reachable };
    let mut finder = Finder::new(system.initial(worker)?, among);
    let (mut found, mut goals) = (Vec::new(), Vec::new());
    let coverage = finder.run(system, worker, options, test, |worker, graph, hit| {
        goals.push(hit.id);
        found.extend(solutions(worker, graph, hit.id)?);
        Ok(if options.all { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    let draw = || Diagram::draw(system, worker, narrator, finder.graph(), coverage.states, goals);
    let diagram = options.diagram.then(draw).transpose()?;
    Ok(Search { solutions: found, coverage, notes: Vec::new(), diagram })
}
