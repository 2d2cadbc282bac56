//! A Maude module as a system that can be sampled, by the convention of PMaude.

mod convention;
mod stepping;

use std::fmt;
use std::sync::Arc;

use super::{Maude, Module};
use crate::rewrite::{Held, Limits, Term, Theory, Worker};
use crate::source::{Error, Result, Source};
use crate::system::{Observation, Sample, Stream};
use convention::{Convention, Template};
use stepping::Phase;

/// A run that takes more rewrites than this is taken to be endless, unless the caller says otherwise.
const DEFAULT_MAX_REWRITES: u64 = 1_000_000_000;
/// How much of a stuck term an error shows.
const SHOWN_CHARACTERS: usize = 1500;

/// A probabilistic Maude model, ready for [`smc`](crate::smc). See [`Maude::sampled`].
pub struct MaudeSystem {
    convention: Convention,
    theory: Arc<Theory>,
    initial: Term,
    limits: Limits,
}

/// The state of a run of a [`MaudeSystem`].
pub struct MaudeRun {
    worker: Worker,
    state: Held,
    /// The seed of `random`.
    seed: u32,
    steps: u64,
    phase: Phase,
}

impl MaudeRun {
    pub(crate) fn state(&self) -> Held {
        self.state.clone()
    }
}

/// An observation, made ready for a [`MaudeSystem`].
pub struct MaudeProbe(Template);

impl Maude {
    /// The last module entered, as a system whose runs start from the term `initial`.
    ///
    /// Each run rewrites that term with its own `random` and `counter`. A step rewrites
    /// `tick(state)` or, if there is no `tick`, applies one rule, choosing evenly among the results.
    /// `s.rval(n)` reduces `val(n, state)`, the clock is `getTime(state)`, and any other observation
    /// is a term whose one variable stands for the state.
    ///
    /// ```
    /// use sscc::{Maude, Query, SmcOptions, smc};
    ///
    /// let mut maude = Maude::new();
    /// maude.input(
    ///     "mod DIE is
    ///        pr RANDOM . pr COUNTER .
    ///        op tick : Nat -> Nat .
    ///        eq tick(N:Nat) = 1 + random(counter) rem 6 .
    ///      endm",
    /// )?;
    /// let found = smc(&maude.sampled("0")?, &Query::parse(r#"E[ # "N:Nat" ]"#)?, &SmcOptions::new())?;
    /// assert!((found.queries[0].mean - 3.5).abs() < 0.05);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    pub fn sampled(&mut self, initial: &str) -> Result<MaudeSystem> {
        let (module, limits) = self.current()?;
        MaudeSystem::new(module, Some(&Source::new("<initial state>", initial)), limits)
    }
}

impl MaudeSystem {
    /// With no `initial` term, runs start from `initState`.
    pub(crate) fn new(module: Arc<Module>, initial: Option<&Source>, limits: Limits) -> Result<Self> {
        let initial = convention::initial(&module, initial)?;
        let rewrites = if limits.rewrites == u64::MAX { DEFAULT_MAX_REWRITES } else { limits.rewrites };
        let (theory, limits) = (module.theory()?, Limits { rewrites, ..limits });
        Ok(Self { convention: Convention::new(module, &initial)?, theory, initial, limits })
    }

    /// What a reader of the results must be told.
    pub(crate) fn remark(&self) -> Option<String> {
        let name = self.convention.module.name();
        let remark = format!(
            "{name} has no `tick`, so each step applies one rule, choosing evenly among the successors"
        );
        self.convention.tick.is_none().then_some(remark)
    }

    /// A state that `run` has been in, as Maude prints it.
    pub(crate) fn show(&self, run: &MaudeRun, state: &Held) -> Result<String> {
        Ok(self.convention.module.print(&run.worker.export(state)?))
    }

    fn evaluate(&self, run: &mut MaudeRun, template: &Template) -> Result<f64> {
        let term = template.fill(&mut run.worker, &run.state)?;
        let result = run.worker.reduce(&term)?;
        let value = run.worker.number(&result).or_else(|| run.worker.truth(&result).map(f64::from));
        value.ok_or_else(|| {
            self.stuck(
                run,
                &result,
                format!("`{}` does not reduce to a number or a truth value", template.text),
            )
        })
    }

    #[cold]
    fn stuck(&self, run: &MaudeRun, term: &Held, message: String) -> Error {
        let printed = self.show(run, term).unwrap_or_else(|_| "a term too large to show".to_owned());
        let mut words = printed.split_whitespace().flat_map(|word| word.chars().chain([' ']));
        let shown: String = words.by_ref().take(SHOWN_CHARACTERS).collect();
        let error = Error::input(message).note(format!(
            "it is stuck at {}{}",
            shown.trim_end(),
            if words.next().is_some() { " ..." } else { "" }
        ));
        error.note(format!("after {} steps, with {} as the seed of Maude's `random`", run.steps, run.seed))
    }
}

impl Sample for MaudeSystem {
    type Run = MaudeRun;
    type Probe = MaudeProbe;

    fn new_run(&self) -> Result<MaudeRun> {
        let mut worker = Worker::new(Arc::clone(&self.theory));
        worker.set_limits(self.limits.clone());
        let state = worker.load(&self.initial)?;
        Ok(MaudeRun { worker, state, seed: 0, steps: 0, phase: Phase::Going })
    }

    fn probe(&self, observation: Observation<'_>) -> Result<MaudeProbe> {
        self.convention.observation(observation).map(MaudeProbe)
    }

    fn start(&self, run: &mut MaudeRun, stream: &mut Stream) -> Result<()> {
        (run.seed, run.steps, run.phase) = (stream.side_seed(), 0, Phase::Going);
        run.worker.restart(run.seed);
        run.state = run.worker.load(&self.initial)?;
        run.state = match self.convention.tick {
            Some(_) => run.worker.rewrite(&run.state, None)?.0,
            None => run.worker.reduce(&run.state)?,
        };
        Ok(())
    }

    fn step(&self, run: &mut MaudeRun, stream: &mut Stream) -> Result<bool> {
        run.phase = match (run.phase, &self.convention.tick) {
            (Phase::Going, Some(tick)) => self.tick(run, tick)?,
            (Phase::Going, None) => run.apply_any_rule(stream)?,
            _ => Phase::Ended,
        };
        run.steps += u64::from(run.phase != Phase::Ended);
        Ok(run.phase != Phase::Ended)
    }

    fn time(&self, run: &mut MaudeRun) -> Result<f64> {
        match &self.convention.clock {
            Some(clock) => self.evaluate(run, clock),
            None => Ok(run.steps as f64),
        }
    }

    fn observe(&self, run: &mut MaudeRun, probe: &MaudeProbe, _: &Stream) -> Result<f64> {
        self.evaluate(run, &probe.0)
    }

    /// `random` draws from a generator of its own, which the stream only seeds.
    fn drew_ahead(&self, run: &MaudeRun) -> bool {
        run.worker.drew_random()
    }
}

impl fmt::Debug for MaudeSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MaudeSystem").field(&self.convention.module.name()).finish()
    }
}
