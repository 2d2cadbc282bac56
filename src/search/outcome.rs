//! What a search or a check of a formula found.

use std::sync::Arc;

use super::{Coverage, Diagram, Trace};

/// The result of a search. Printing it gives the solutions with their traces, or what was proved.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Search {
    pub(crate) solutions: Vec<Solution>,
    pub(crate) coverage: Coverage,
    pub(crate) notes: Vec<String>,
    pub(crate) diagram: Option<Diagram>,
}

/// A state that meets the goal, and a way to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) bindings: Vec<(String, String)>,
    /// Shared by the solutions of one state.
    pub(crate) trace: Arc<Trace>,
}

/// The result of checking a formula. Printing it gives the verdict, and any counterexample.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Verdict {
    pub(crate) counterexample: Option<Counterexample>,
    pub(crate) coverage: Coverage,
    pub(crate) notes: Vec<String>,
    pub(crate) diagram: Option<Diagram>,
}

/// A run on which a formula fails.
#[derive(Clone, Debug, PartialEq)]
pub struct Counterexample {
    pub(crate) trace: Trace,
    pub(crate) ending: Ending,
}

/// How a counterexample goes on after the last step of its trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The steps from this index on repeat for ever.
    Cycle(usize),
    /// The run has ended, and stays in its last state.
    Stutter,
    /// It does not matter: the formula has already failed.
    Any,
}

impl Search {
    /// Whether there is a solution.
    pub fn found(&self) -> bool {
        !self.solutions.is_empty()
    }

    /// Whether the search did all that was asked, with no limit in the way. If so, finding nothing
    /// is a proof.
    pub fn complete(&self) -> bool {
        self.coverage.limit.is_none()
    }

    /// The solutions, in the order of discovery.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// How much was explored.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// What a reader must know to weigh the result, such as that a clock may rule a trace out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Panics unless there is a solution, and returns the first.
    #[track_caller]
    pub fn assert_reachable(&self) -> &Solution {
        assert!(self.found(), "the goal should be reachable\n{self}");
        &self.solutions[0]
    }

    /// Panics, with the trace of a solution if there is one, unless it is proved that there is none.
    #[track_caller]
    pub fn assert_unreachable(&self) {
        assert!(self.complete() && !self.found(), "the goal should be proved unreachable\n{self}");
    }
}

impl Solution {
    /// The names that the goal binds, each with its value.
    pub fn bindings(&self) -> &[(String, String)] {
        &self.bindings
    }

    /// The way from the initial state to this one.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

impl Verdict {
    /// Whether the formula holds on every run, or `None` if a limit left that open.
    pub fn holds(&self) -> Option<bool> {
        match self.counterexample {
            Some(_) => Some(false),
            None => self.coverage.limit.is_none().then_some(true),
        }
    }

    /// A run on which the formula fails.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// How much was explored.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// What a reader must know to weigh the result, such as that a clock may rule a trace out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Panics, with the counterexample if there is one, unless the formula is proved.
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.holds() == Some(true), "the formula should be proved\n{self}");
    }
}

impl Counterexample {
    /// The steps up to the cycle, and once round it.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// What follows those steps.
    pub fn ending(&self) -> Ending {
        self.ending
    }
}
