//! A system that can be sampled.

use super::{Observing, Stream};
use crate::source::Result;

/// What a query asks of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observation<'a> {
    /// `s.rval("text")`, or an atom of a short form.
    Text(&'a str),
    /// `s.rval(n)`.
    Value(u64),
    /// `s.sat(n)`.
    Truth(u64),
}

/// A system whose runs can be started, stepped and observed.
///
/// A run must depend on nothing but its [`Stream`]. That is what makes a result the same on any
/// number of threads, and lets one run be replayed.
pub trait Sample: Sync {
    /// The state of a run. A thread makes one and reuses it for run after run, so it is also the
    /// place for buffers and caches. It never leaves that thread.
    type Run;

    /// An observation, made ready to be evaluated many times.
    type Probe: Send + Sync;

    /// A state for [`start`](Self::start) to fill.
    fn new_run(&self) -> Result<Self::Run>;

    /// Prepares an observation, or says why this system has no such thing.
    fn probe(&self, observation: Observation<'_>) -> Result<Self::Probe>;

    /// Puts `run` in the initial state, whatever it held before.
    fn start(&self, run: &mut Self::Run, stream: &mut Stream) -> Result<()>;

    /// Takes one step, or returns `false` if the run had already ended.
    ///
    /// An ended run keeps its last state while time goes on passing: once this has returned
    /// `false`, a query reads the clock as infinite.
    fn step(&self, run: &mut Self::Run, stream: &mut Stream) -> Result<bool>;

    /// The clock. A system without one returns the number of steps taken.
    fn time(&self, run: &mut Self::Run) -> Result<f64>;

    /// The value of an observation in the current state; truth is 1 or 0.
    ///
    /// It must not change the course of the run. A system that looks ahead, as `final(e)` does,
    /// works on a copy of `stream`, and reports the draws through
    /// [`drew_ahead`](Self::drew_ahead).
    fn observe(&self, run: &mut Self::Run, probe: &Self::Probe, stream: &Stream) -> Result<f64>;

    /// Whether an observation since the last start drew random numbers to look ahead.
    fn drew_ahead(&self, _run: &Self::Run) -> bool {
        false
    }

    /// What a query reads as `steps`, if that is not how often [`step`](Self::step) returned `true`.
    fn steps(&self, _run: &mut Self::Run) -> Result<Option<u64>> {
        Ok(None)
    }

    /// A short cut for a query that waits for nothing but `probe`, which is now 0.
    ///
    /// If that stays 0 until the run's last state, a system may go straight there and return
    /// `true`. One that does must count its own [`steps`](Self::steps), and limit them.
    fn skip_to_end(&self, _run: &mut Self::Run, _probe: &Self::Probe, _stream: &mut Stream) -> Result<bool> {
        Ok(false)
    }

    /// This system with one more observation, which a query reads as `name`. It hides any other
    /// of that name, except `time` and `steps`.
    fn observing<F>(self, name: &str, observation: F) -> Observing<Self, F>
    where
        Self: Sized,
        F: Fn(&mut Self::Run) -> Result<f64> + Sync,
    {
        Observing::new(self, name, observation)
    }
}
