//! Proofs about a model: reachability and LTL.

use std::ops::Range;

use super::{Model, RunOptions};
use crate::machine::explore::{self, Goal, Snapshot};
use crate::search::{Search, SearchOptions, Solution, Trace, Verdict};
use crate::source::{Result, Source};

impl Model {
    /// Searches every interleaving and every choice for a state where the observation `goal` is true.
    ///
    /// ```
    /// use sscc::{Model, SearchOptions};
    ///
    /// let model = Model::parse("int X; run (tell(X > 3) || tell(X < 2)) in 1;")?;
    /// let search = model.search("exists s: not consistent(s)", &SearchOptions::new())?;
    /// assert_eq!(search.solutions()[0].bindings(), [("s".into(), "1.root".into())]);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn search(&self, goal: &str, options: &SearchOptions) -> Result<Search> {
        let goal = self.program.observation(&Source::new("the goal", goal))?;
        explore::search(&self.program, Goal::Observation(goal), options)
    }

    /// Like [`search`](Self::search), with a closure for the goal. What it will read is not known, so
    /// few interleavings can be left out.
    ///
    /// ```
    /// use sscc::{Model, SearchOptions};
    ///
    /// let model = Model::parse("int X; run tell(X == 1) in 1 || tell(X == 2) in 2;")?;
    /// let search = model.search_with(
    ///     |state| Ok(state.spaces().len() == 2 && state.entails("2.root", "X > 1")?),
    ///     &SearchOptions::new(),
    /// )?;
    /// search.assert_reachable();
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn search_with(
        &self,
        goal: impl Fn(&mut Snapshot<'_>) -> Result<bool> + Sync,
        options: &SearchOptions,
    ) -> Result<Search> {
        explore::search(&self.program, Goal::Closure(&goal), options)
    }

    /// Checks an LTL formula over observations on every run.
    ///
    /// ```
    /// use sscc::{Model, SearchOptions};
    ///
    /// let model = Model::parse("bool DONE; run tell(DONE) || mu x. x;")?;
    /// let formula = "eventually entails(root, DONE)";
    /// assert_eq!(model.ltl(formula, &SearchOptions::new())?.holds(), Some(false));
    /// assert_eq!(model.ltl(formula, &SearchOptions::new().fair(true))?.holds(), Some(true));
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn ltl(&self, formula: &str, options: &SearchOptions) -> Result<Verdict> {
        explore::ltl(&self.program, formula, options)
    }

    /// For tests: panics unless some state meets `goal`, and returns the first.
    ///
    /// ```
    /// let model = sscc::Model::parse("int X; run exc(0.5: tell(X > 3), 0.5: tell(X < 2));")?;
    /// model.assert_reachable("entails(root, X > 0)");
    /// model.assert_unreachable("not consistent(root)");
    /// model.assert_holds("eventually not empty(root)");
    /// # Ok::<(), sscc::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_reachable(&self, goal: &str) -> Solution {
        self.search(goal, &SearchOptions::new()).expect("the search should run").assert_reachable().clone()
    }

    /// For tests: panics, with a trace if there is one, unless it is proved that no state meets `goal`.
    #[track_caller]
    pub fn assert_unreachable(&self, goal: &str) {
        self.search(goal, &SearchOptions::new()).expect("the search should run").assert_unreachable();
    }

    /// For tests: panics, with a counterexample if there is one, unless `formula` is proved of every run.
    #[track_caller]
    pub fn assert_holds(&self, formula: &str) {
        self.ltl(formula, &SearchOptions::new()).expect("the check should run").assert_holds();
    }

    /// Some of the steps of a run, with the stores after each.
    pub(crate) fn trace(&self, options: &RunOptions, steps: Range<u64>) -> Result<Trace> {
        self.follow(options, |playback| explore::trace_of(&self.program, playback, steps, options.until))
    }
}
