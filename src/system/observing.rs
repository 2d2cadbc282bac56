//! A closure as an observation.

use super::{Observation, Sample, Stream};
use crate::source::Result;

/// A system and an observation added to it. [`Sample::observing`] makes one.
pub struct Observing<S, F> {
    system: S,
    name: String,
    observation: F,
}

impl<S, F> Observing<S, F> {
    pub(super) fn new(system: S, name: &str, observation: F) -> Self {
        Self { system, name: name.to_owned(), observation }
    }
}

impl<S: Sample, F: Fn(&mut S::Run) -> Result<f64> + Sync> Sample for Observing<S, F> {
    type Run = S::Run;
    /// `None` stands for the closure.
    type Probe = Option<S::Probe>;

    fn new_run(&self) -> Result<S::Run> {
        self.system.new_run()
    }

    fn probe(&self, observation: Observation<'_>) -> Result<Self::Probe> {
        match observation {
            Observation::Text(text) if text.trim() == self.name => Ok(None),
            _ => self.system.probe(observation).map(Some),
        }
    }

    fn start(&self, run: &mut S::Run, stream: &mut Stream) -> Result<()> {
        self.system.start(run, stream)
    }

    fn step(&self, run: &mut S::Run, stream: &mut Stream) -> Result<bool> {
        self.system.step(run, stream)
    }

    fn time(&self, run: &mut S::Run) -> Result<f64> {
        self.system.time(run)
    }

    fn observe(&self, run: &mut S::Run, probe: &Self::Probe, stream: &Stream) -> Result<f64> {
        match probe {
            Some(probe) => self.system.observe(run, probe, stream),
            None => (self.observation)(run),
        }
    }

    fn steps(&self, run: &mut S::Run) -> Result<Option<u64>> {
        self.system.steps(run)
    }

    fn skip_to_end(&self, run: &mut S::Run, probe: &Self::Probe, stream: &mut Stream) -> Result<bool> {
        probe.as_ref().map_or(Ok(false), |probe| self.system.skip_to_end(run, probe, stream))
    }

    fn drew_ahead(&self, run: &S::Run) -> bool {
        self.system.drew_ahead(run)
    }
}
