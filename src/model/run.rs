//! One run: how to take it, and what it leaves.

use crate::calculus::Limits;

/// What executes a model. Both have the same semantics, and draw different numbers from one seed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The tuned machine.
    #[default]
    Machine,
    /// The rules of the rewrite theory, on the rewriting core.
    Theory,
}

/// Which run [`Model::run`](crate::Model::run) takes, and how much of it.
#[derive(Clone, Debug)]
#[must_use]
pub struct RunOptions {
    pub(super) seed: u64,
    pub(super) run: u64,
    pub(super) engine: Engine,
    pub(super) trace: bool,
    pub(super) until: f64,
    pub(super) limits: Limits,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            seed: 1,
            run: 0,
            engine: Engine::Machine,
            trace: false,
            until: f64::INFINITY,
            limits: Limits::default(),
        }
    }
}

impl RunOptions {
    /// The whole of run 0 of seed 1, on the machine.
    pub fn new() -> Self {
        Self::default()
    }

    /// The seed: by default 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of the run under that seed, as statistical checking counts them: by default 0.
    pub fn run(self, run: u64) -> Self {
        Self { run, ..self }
    }

    /// The engine: by default the machine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Whether to keep every step in [`Run::trace`].
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Stops after all that is due by this time.
    pub fn until(self, until: f64) -> Self {
        Self { until, ..self }
    }

    /// The limits on the run.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

/// How a run ended, or how it stood when it was stopped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The seed that it drew from.
    pub seed: u64,
    /// Its number under that seed.
    pub run: u64,
    /// The clock when it ended, or the time at which it was stopped.
    pub end_time: f64,
    /// The steps that it took.
    pub steps: u64,
    /// Whether nothing is due any more.
    pub finished: bool,
    /// Every space, each parent just before its descendants, and siblings by their agents.
    pub spaces: Vec<RunSpace>,
    /// The processes that wait or are stuck.
    pub blocked: Vec<Blocked>,
    /// Every step, if [`RunOptions::trace`] asked for them.
    pub trace: Vec<RunStep>,
    pub(crate) observations: Vec<(String, Reading)>,
}

/// The value of an `observe`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reading {
    Truth(bool),
    Number(f64),
    /// It reads the end, and the run was stopped before.
    Unknown,
}

impl Run {
    /// The space at a path such as `0.1.root`, if it exists.
    pub fn space(&self, path: &str) -> Option<&RunSpace> {
        self.spaces.iter().find(|space| space.path == path)
    }

    /// The value of one of the model's `observe`s; truth is 1 or 0. One that reads `final(e)` has
    /// none in a run that was stopped early.
    pub fn observation(&self, name: &str) -> Option<f64> {
        match self.observations.iter().find(|(own, _)| own == name)?.1 {
            Reading::Truth(value) => Some(value.into()),
            Reading::Number(value) => Some(value),
            Reading::Unknown => None,
        }
    }
}

/// A space and its store.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunSpace {
    /// Innermost agent first, such as `0.1.root`.
    pub path: String,
    /// The store, without what the rest of it implies.
    pub store: String,
    /// Whether the store can be satisfied.
    pub consistent: bool,
}

/// A process that cannot act.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blocked {
    /// The path of its space.
    pub space: String,
    /// The process, cut short if it is long.
    pub process: String,
    /// Why it cannot act.
    pub reason: String,
}

/// One process acting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RunStep {
    /// The clock.
    pub time: f64,
    /// The path of its space.
    pub space: String,
    /// What it did, in words.
    pub action: String,
}
