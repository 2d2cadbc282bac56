//! SSCC's semantics, compiled and tuned.
//!
//! A step allocates nothing, and its cost does not grow with the number of spaces or of waiting asks.
//! Starting the next run costs only what the last one touched.

mod agenda;
mod crowd;
pub(crate) mod explore;
mod heap;
mod sampler;
mod state;
mod stores;
mod time;
mod tree;
mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::calculus::{self, Limits, Playback, Process, Program, Timed, float};
use crate::source::{Error, Result};
use crate::system::{Observation, Sample, Stream};
use agenda::{Role, Task};
use sampler::Sampler;
use state::State;
use time::Time;
use tree::Tree;
use view::{Scout, View};

const DEFAULT_MAX_STEPS: u64 = 100_000_000;

/// A model on the tuned machine, ready to be sampled. See [`Model::machine`](crate::Model::machine).
pub struct Machine {
    program: Arc<Program>,
    limits: Limits,
    max_steps: u64,
    ticks_per_unit: f64,
    /// In ticks.
    factor: f64,
    /// For each process, its role, and which duration it pays if it is a mover.
    roles: Vec<(Role, Timed)>,
    samplers: Vec<[Sampler; 4]>,
    tree: Tree,
}

impl Machine {
    pub(crate) fn new(program: Arc<Program>, limits: &Limits) -> Self {
        let ticks_per_unit = time::ticks_per_unit(&program);
        let (mut samplers, mut rows) = (Vec::new(), FxHashMap::default());
        let timings = program.spaces.iter().map(|space| {
            *rows.entry(space.timing).or_insert_with(|| {
                samplers.push(space.timing.map(|duration| Sampler::new(&program[duration], &ticks_per_unit)));
                samplers.len() as u32 - 1
            })
        });
        let tree = Tree::new(&program, timings);
        let roles = program.processes.iter().map(|process| match process {
            Process::Tell(_) => (Role::Mover, Timed::Tell),
            Process::In(..) => (Role::Mover, Timed::In),
            Process::Out(..) => (Role::Mover, Timed::Out),
            Process::Ask(..) | Process::Watch(..) => (Role::Looker, Timed::Ask),
            _ => (Role::Other, Timed::Ask),
        });
        Self {
            limits: limits.clone(),
            max_steps: limits.steps.unwrap_or(DEFAULT_MAX_STEPS),
            factor: time::in_ticks(&program.factor, &ticks_per_unit),
            ticks_per_unit: float(&ticks_per_unit),
            roles: roles.collect(),
            samplers,
            tree,
            program,
        }
    }

    /// Starts `run` on `stream`, to be followed step by step.
    pub(crate) fn play<'a>(
        &'a self,
        run: &'a mut MachineRun,
        stream: &'a mut Stream,
    ) -> Result<impl Playback + 'a> {
        self.start(run, stream)?;
        Ok(View { machine: self, state: &mut run.state, scout: Some(&mut run.scout), stream })
    }

    fn read(&self, time: Time) -> f64 {
        time.ticks() / self.ticks_per_unit
    }

    #[cold]
    fn locate(&self, error: Error, task: Task) -> Error {
        error.at(&self.program.source, self.program.origins[task.process.index()])
    }
}

/// The state of a run on a [`Machine`].
pub struct MachineRun {
    state: State,
    scout: Scout,
}

/// An observation of a model, made ready for a [`Machine`].
pub struct MachineProbe(calculus::Observation);

impl Sample for Machine {
    type Run = MachineRun;
    type Probe = MachineProbe;

    fn new_run(&self) -> Result<MachineRun> {
        Ok(MachineRun { state: State::new(self), scout: Scout::new() })
    }

    fn probe(&self, observation: Observation<'_>) -> Result<MachineProbe> {
        self.program.probe(observation).map(MachineProbe)
    }

    fn start(&self, run: &mut MachineRun, stream: &mut Stream) -> Result<()> {
        run.scout.restart(stream);
        run.state.start(self, stream)
    }

    fn step(&self, run: &mut MachineRun, stream: &mut Stream) -> Result<bool> {
        let before = run.state.agenda.clock.ticks();
        // The last thing due may be an ask that has to wait. That is no step, but a query must see the end.
        Ok(run.state.step(self, stream, f64::INFINITY)?.is_some() || run.state.agenda.clock.ticks() != before)
    }

    fn time(&self, run: &mut MachineRun) -> Result<f64> {
        Ok(self.read(run.state.agenda.clock))
    }

    fn observe(&self, run: &mut MachineRun, probe: &MachineProbe, _: &Stream) -> Result<f64> {
        run.state.stores.bound_memory();
        let mut view = View { machine: self, state: &mut run.state, scout: Some(&mut run.scout), stream: () };
        probe.0.value(&mut view, &mut Vec::new())
    }

    fn drew_ahead(&self, run: &MachineRun) -> bool {
        run.scout.drew()
    }
}
