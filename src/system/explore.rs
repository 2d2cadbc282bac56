//! A system that can be explored.

use std::hash::Hash;

use crate::source::Result;

/// A system whose states can be enumerated: an initial state, the successors of each, and a test.
///
/// The successors of a state, and their order, must depend on nothing but that state. That is what
/// makes verdicts, counts and traces the same on any number of threads.
pub trait Explore: Sync {
    /// A state. Every state reached is kept and compared in full, so small is good.
    type State: Clone + Eq + Hash + Send + Sync;

    /// The label of a transition. It is also the unit of weak fairness: on a fair run, an action
    /// that stays possible is taken in the end.
    type Action: Clone + Eq + Hash + Send + Sync;

    /// A property of single states, made ready to be tested many times.
    type Proposition: Sync;

    /// Buffers, caches and solvers, or `()`. Each thread makes one, which never leaves it.
    type Worker;

    /// A worker for the calling thread.
    fn new_worker(&self) -> Result<Self::Worker>;

    /// The state in which every run starts.
    fn initial(&self, worker: &mut Self::Worker) -> Result<Self::State>;

    /// Pushes every transition out of `state` onto `next`, which comes empty. A state with none
    /// is final.
    fn successors(
        &self,
        worker: &mut Self::Worker,
        state: &Self::State,
        next: &mut Vec<(Self::Action, Self::State)>,
    ) -> Result<()>;

    /// Prepares a goal or an atom of a formula, or says why this system has no such thing.
    fn proposition(&self, text: &str) -> Result<Self::Proposition>;

    /// Whether `proposition` is true of `state`.
    fn test(
        &self,
        worker: &mut Self::Worker,
        state: &Self::State,
        proposition: &Self::Proposition,
    ) -> Result<bool>;
}
