//! SSCC's semantics, compiled and tuned.
//!
//! A step allocates nothing, and its cost does not grow with the number of spaces or of waiting asks.
//! Starting the next run costs only what the last one touched.

mod agenda;
mod calendar;
mod crowd;
pub(crate) mod explore;
mod heap;
mod probe;
mod sampler;
mod state;
mod stores;
mod task;
mod time;
mod tree;
mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::calculus::{self, Bounds, Limits, Playback, Process, Program, Timed, float};
use crate::source::{Error, Result};
use crate::system::{Observation, Sample, Stream};
use probe::{MachineProbe, Readings};
use sampler::Sampler;
use state::State;
use task::{Role, Task};
use time::Time;
use tree::Tree;
use view::{Scout, View};

const DEFAULT_LIMITS: Bounds = Bounds { steps: 100_000_000, processes: 2_000_000, spaces: 2_000_000 };

/// A model on the tuned machine, ready to be sampled. See [`Model::machine`](crate::Model::machine).
#[derive(Clone)]
pub struct Machine(Arc<Compiled>);

/// The tables that all runs share.
struct Compiled {
    program: Arc<Program>,
    limits: Bounds,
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
        Self(Arc::new(Compiled::new(program, limits)))
    }

    /// Starts `run` on `stream`, to be followed step by step.
    pub(crate) fn play<'a>(
        &'a self,
        run: &'a mut MachineRun,
        stream: &'a mut Stream,
    ) -> Result<impl Playback + 'a> {
        self.start(run, stream)?;
        Ok(View { machine: &self.0, state: &mut run.state, scout: Some(&mut run.scout), stream })
    }
}

impl Compiled {
    fn new(program: Arc<Program>, limits: &Limits) -> Self {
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
            limits: limits.or(DEFAULT_LIMITS),
            factor: time::in_ticks(&program.factor, &ticks_per_unit),
            ticks_per_unit: float(&ticks_per_unit),
            roles: roles.collect(),
            samplers,
            tree,
            program,
        }
    }

    fn read(&self, time: Time) -> f64 {
        time.ticks() / self.ticks_per_unit
    }

    #[cold]
    fn locate(&self, error: Error, task: Task) -> Error {
        error.at(&self.program.source, self.program.origins[task.process().index()])
    }
}

/// The state of a run on a [`Machine`], as a closure that serves as an observation sees it.
///
/// ```
/// use sscc::{Limits, MachineRun, Model, Query, Sample, SmcOptions, smc};
///
/// let model = Model::parse("space root { time tell = 3; } run tell(true);")?;
/// let machine = model.machine(&Limits::default()).observing("squared", |run: &mut MachineRun| {
///     Ok(run.observe("end_time")?.powi(2))
/// });
/// let estimates = smc(&machine, &Query::parse(r#"eval E[ s.rval("squared") ];"#)?, &SmcOptions::new())?;
/// assert_eq!(estimates.queries[0].mean, 9.0);
/// # Ok::<(), sscc::Error>(())
/// ```
pub struct MachineRun {
    machine: Machine,
    state: State,
    scout: Scout,
    readings: Readings,
    asked: FxHashMap<String, Arc<MachineProbe>>,
}

impl MachineRun {
    /// The value of an observation, such as `entails(root, DONE)`; truth is 1 or 0.
    pub fn observe(&mut self, observation: &str) -> Result<f64> {
        if !self.asked.contains_key(observation) {
            let compiled = self.machine.probe(Observation::Text(observation))?;
            self.asked.insert(observation.to_owned(), Arc::new(compiled));
        }
        self.value(&self.asked[observation].clone())
    }

    #[inline]
    fn value(&mut self, probe: &MachineProbe) -> Result<f64> {
        self.readings.recall(probe, self.state.revision).map_or_else(|| self.evaluate(probe), Ok)
    }

    fn evaluate(&mut self, probe: &MachineProbe) -> Result<f64> {
        self.state.stores.bound_memory();
        let mut view = View {
            machine: &self.machine.0,
            state: &mut self.state,
            scout: Some(&mut self.scout),
            stream: (),
        };
        let value = probe.observation.value(&mut view, &mut Vec::new())?;
        self.readings.note(probe, self.state.revision, value);
        Ok(value)
    }
}

impl Sample for Machine {
    type Run = MachineRun;
    type Probe = MachineProbe;

    fn new_run(&self) -> Result<MachineRun> {
        Ok(MachineRun {
            machine: self.clone(),
            state: State::new(&self.0),
            scout: Scout::new(),
            readings: Readings::new(),
            asked: FxHashMap::default(),
        })
    }

    fn probe(&self, observation: Observation<'_>) -> Result<MachineProbe> {
        self.0.program.probe(observation).map(MachineProbe::new)
    }

    fn start(&self, run: &mut MachineRun, stream: &mut Stream) -> Result<()> {
        run.scout.restart(stream);
        run.state.start(&self.0, stream)
    }

    fn step(&self, run: &mut MachineRun, stream: &mut Stream) -> Result<bool> {
        let before = run.state.agenda.clock.ticks();
        // The last thing due may be an ask that has to wait. That is no step, but a query must see the end.
        Ok(run.state.step(&self.0, stream, f64::INFINITY)?.is_some()
            || run.state.agenda.clock.ticks() != before)
    }

    #[inline]
    fn time(&self, run: &mut MachineRun) -> Result<f64> {
        Ok(self.0.read(run.state.agenda.clock))
    }

    #[inline]
    fn observe(&self, run: &mut MachineRun, probe: &MachineProbe, _: &Stream) -> Result<f64> {
        run.value(probe)
    }

    fn steps(&self, run: &mut MachineRun) -> Result<Option<u64>> {
        Ok(Some(run.state.steps))
    }

    fn skip_to_end(&self, run: &mut MachineRun, probe: &MachineProbe, stream: &mut Stream) -> Result<bool> {
        let waits_for_the_end = matches!(probe.observation, calculus::Observation::Finished);
        if waits_for_the_end { run.state.finish(&self.0, stream).map(|()| true) } else { Ok(false) }
    }

    fn drew_ahead(&self, run: &MachineRun) -> bool {
        run.scout.drew()
    }
}
