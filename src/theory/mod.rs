//! Runs a model through the rules of `theories/sscc.maude`, on the rewriting core.
//!
//! The rules alone decide what happens. This module starts them, and reads their configurations back.

mod driver;
mod lexicon;
mod scene;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

use crate::calculus::export::{self, Tick};
use crate::calculus::{self, Bounds, Limits, Playback, Program};
use crate::maude::{Module, Session};
use crate::rewrite::{self, Pattern, Term};
use crate::source::{Result, Source};
use crate::system::{Observation, Sample, Stream};
use lexicon::Lexicon;
use view::TheoryRun;

/// Low enough that a run without end meets one in seconds.
const DEFAULT_LIMITS: Bounds = Bounds { steps: 1_000_000, processes: 10_000, spaces: 2_000 };

/// A model on the rewrite theory, ready to be sampled. See [`Model::theory`](crate::Model::theory).
pub struct Theory {
    program: Arc<Program>,
    limits: Bounds,
    module: Arc<Module>,
    rules: Arc<rewrite::Theory>,
    lexicon: Lexicon,
    initial: Term,
    time: Term,
    steps: Term,
    at_rest: Pattern,
}

impl Theory {
    pub(crate) fn new(program: Arc<Program>, limits: &Limits) -> Result<Self> {
        Self::with_rules(program, limits, &export::theory())
    }

    fn with_rules(program: Arc<Program>, limits: &Limits, rules: &str) -> Result<Self> {
        let mut session = Session::new();
        session.load(&Source::new("sscc.maude", rules))?;
        let model = export::Module { program: &program, tick: Tick::WholeRun, observes: false };
        session.load(&Source::new("the exported model", &model.to_string()))?;
        let module = session.module(None)?;
        let source = |text| Source::new("a term of the theory", text);
        let initial = module.term(&source("tick(initState)"))?;
        let signature = module.signature();
        let configuration = signature.least_sort(initial.root()).expect("a parsed term has a sort");
        Ok(Self {
            limits: limits.or(DEFAULT_LIMITS),
            rules: module.theory()?,
            lexicon: Lexicon::new(&program, signature.clone()),
            initial,
            time: module.term(&source("getTime(C:Config)"))?,
            steps: module.term(&source("steps(C:Config)"))?,
            at_rest: module.pattern(&source("ready C:Config"), signature.sorts().kind(configuration))?,
            module,
            program,
        })
    }

    /// Starts `run` on `stream`, to be followed step by step.
    pub(crate) fn play<'a>(
        &'a self,
        run: &'a mut TheoryRun,
        stream: &mut Stream,
    ) -> Result<impl Playback + 'a> {
        self.start(run, stream)?;
        run.view(self)
    }
}

/// An observation of a model, made ready for the [`Theory`].
pub struct TheoryProbe(calculus::Observation);

impl Sample for Theory {
    type Run = TheoryRun;
    type Probe = TheoryProbe;

    fn new_run(&self) -> Result<TheoryRun> {
        TheoryRun::new(self)
    }

    fn probe(&self, observation: Observation<'_>) -> Result<TheoryProbe> {
        self.program.probe(observation).map(TheoryProbe)
    }

    fn start(&self, run: &mut TheoryRun, stream: &mut Stream) -> Result<()> {
        run.start(self, stream.side_seed())
    }

    fn step(&self, run: &mut TheoryRun, _: &mut Stream) -> Result<bool> {
        run.now = None;
        let (steps, time) = (run.driver.steps(self)?, run.driver.time(self)?);
        while run.driver.turns(self, 1)? {
            if run.driver.steps(self)? > steps {
                return Ok(true);
            }
        }
        Ok(run.driver.time(self)? > time)
    }

    fn time(&self, run: &mut TheoryRun) -> Result<f64> {
        run.driver.time(self)
    }

    fn observe(&self, run: &mut TheoryRun, probe: &TheoryProbe, _: &Stream) -> Result<f64> {
        use calculus::Observation::{Final, Time};
        // The clock is what most queries read, and it can be had without reading the whole state back.
        match &probe.0 {
            Time => run.driver.time(self),
            Final(observed) if matches!(**observed, Time) => run.scout(self)?.time(self),
            observation => observation.value(&mut run.view(self)?, &mut Vec::new()),
        }
    }

    fn steps(&self, run: &mut TheoryRun) -> Result<Option<u64>> {
        run.driver.steps(self).map(Some)
    }

    fn drew_ahead(&self, run: &TheoryRun) -> bool {
        run.drew_random()
    }
}
