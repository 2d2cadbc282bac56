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
mod solver;
#[cfg(test)]
mod tests;
mod trace;

use std::fmt::Debug;

pub(crate) use budget::Budget;
pub use budget::{Coverage, SearchLimit};
pub(crate) use finder::{Among, Finder, Hit};
pub(crate) use graph::{Graph, Path, StateId};
#[cfg(test)]
pub(crate) use ltl::reference::Ltl;
pub(crate) use ltl::{Builder as FormulaBuilder, Formula, MAX_NESTING, Question, parse as parse_formula};
use narrate::Debugged;
pub(crate) use narrate::{Diagram, Narrator};
pub use options::SearchOptions;
pub(crate) use options::{DEFAULT_MAX_MEMORY, DEFAULT_MAX_SPACES, DEFAULT_MAX_STATES, Timing};
pub use outcome::{Counterexample, Ending, Search, Solution, Verdict};
pub(crate) use solver::Solver;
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
    Solver::new(system, &Debugged, options).solve(test, |worker, found| {
        let path = found.path(system, worker)?;
        Ok(vec![Solution { bindings: Vec::new(), trace: Debugged.trace(worker, &path)?.into() }])
    })
}
