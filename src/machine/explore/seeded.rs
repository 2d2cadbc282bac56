//! The one run that the machine takes under a seed, as a system with one successor to a state.

use super::chronicle::trace_of;
use super::look::Look;
use crate::calculus::{Observation, Playback, Program, SpaceId, World};
use crate::machine::view::View;
use crate::machine::{Machine, MachineRun};
use crate::search::{Narrator, Path, Trace};
use crate::source::{Result, Source};
use crate::system::{Explore, Sample, Stream};

/// Of a longer run, a trace keeps the end.
const MAX_TRACE: u64 = 100_000;

pub(super) struct Seeded<'a> {
    pub(super) machine: &'a Machine,
    pub(super) seed: u64,
}

/// A run, which has got to the state numbered `at`.
pub(super) struct Runner {
    run: MachineRun,
    stream: Stream,
    at: u64,
}

impl Seeded<'_> {
    fn stream(&self) -> Stream {
        Stream::new(self.seed, 0)
    }

    /// The run as it is in a state. Going back means starting again, which an exploration seldom does.
    pub(super) fn seek<'w>(
        &'w self,
        runner: &'w mut Runner,
        state: u64,
    ) -> Result<Running<'w, impl Playback + 'w>> {
        let Runner { run, stream, at } = runner;
        if state < *at {
            (*stream, *at) = (self.stream(), 0);
            self.machine.start(run, stream)?;
        }
        while *at < state {
            self.machine.step(run, stream)?;
            *at += 1;
        }
        run.state.stores.bound_memory();
        let playback =
            View { machine: &self.machine.0, state: &mut run.state, scout: Some(&mut run.scout), stream };
        Ok(Running { program: &self.machine.0.program, playback })
    }

    pub(super) fn trace_to(&self, state: u64) -> Result<Trace> {
        let (mut run, mut stream) = (self.machine.new_run()?, self.stream());
        let mut playback = self.machine.play(&mut run, &mut stream)?;
        trace_of(
            &self.machine.0.program,
            &mut playback,
            state.saturating_sub(MAX_TRACE)..state,
            f64::INFINITY,
        )
    }
}

impl Explore for Seeded<'_> {
    /// How many transitions lead to it.
    type State = u64;
    type Action = ();
    type Proposition = Observation;
    type Worker = Runner;

    fn new_worker(&self) -> Result<Runner> {
        Ok(Runner { run: self.machine.new_run()?, stream: self.stream(), at: u64::MAX })
    }

    fn initial(&self, _: &mut Runner) -> Result<u64> {
        Ok(0)
    }

    fn successors(&self, runner: &mut Runner, &state: &u64, next: &mut Vec<((), u64)>) -> Result<()> {
        if !self.seek(runner, state)?.playback.finished()? {
            next.push(((), state + 1));
        }
        Ok(())
    }

    fn proposition(&self, text: &str) -> Result<Observation> {
        self.machine.0.program.observation(&Source::new("goal", text))
    }

    fn test(&self, runner: &mut Runner, &state: &u64, observation: &Observation) -> Result<bool> {
        observation.holds(&mut self.seek(runner, state)?.playback, &mut Vec::new())
    }
}

impl<'a> Narrator<Seeded<'a>> for Seeded<'a> {
    fn state(&self, runner: &mut Runner, &state: &u64) -> Result<String> {
        let playback = self.seek(runner, state)?.playback;
        Ok(format!("step {}, time {:.4}", playback.steps(), playback.time()))
    }

    fn action(&self, _: &mut Runner, (): &()) -> Result<String> {
        Ok(String::new())
    }

    fn trace(&self, _: &mut Runner, path: &Path<Self>) -> Result<Trace> {
        self.trace_to(path.actions.len() as u64)
    }
}

pub(super) struct Running<'a, P> {
    program: &'a Program,
    playback: P,
}

impl<P: Playback> Look for Running<'_, P> {
    fn holds(&mut self, observation: &Observation, bound: &mut Vec<SpaceId>) -> Result<bool> {
        observation.holds(&mut self.playback, bound)
    }

    fn value(&mut self, observation: &Observation) -> Result<f64> {
        observation.value(&mut self.playback, &mut Vec::new())
    }

    fn spaces(&self) -> Vec<SpaceId> {
        (0..self.playback.spaces()).map(|index| self.playback.space(index)).collect()
    }

    fn path(&self, space: SpaceId) -> String {
        self.playback.path(self.program, space)
    }
}
