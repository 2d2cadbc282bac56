//! Every choice, under a clock whose durations are all constants.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::act::{Act, Choice, Effect};
use super::scene::Scene;
use super::state::{Appointment, State, Task};
use super::system::{Schedule, Turn};
use crate::calculus::{self, Duration, Process, Program, SpaceId, World, store_size};
use crate::machine::time::ticks_per_unit;
use crate::source::{Error, Result};

pub(super) struct Timed {
    /// Each duration in ticks, if it is a constant that fits.
    ticks: Vec<Option<u64>>,
    factor: u64,
    keeps_clock: bool,
    /// How often a repeated tell is counted.
    repeats: u64,
}

fn too_fine() -> Error {
    Error::limit("the durations are too long, or too finely divided, for an exact clock")
}

impl Timed {
    /// States forget the clock and the sizes of stores, unless they are to be kept or make a difference.
    pub(super) fn new(program: &Program, keeps_clock: bool, keeps_sizes: bool) -> Result<Self> {
        let scale = ticks_per_unit(program);
        let whole =
            |value: &BigRational| Some(value * &scale).filter(BigRational::is_integer)?.to_integer().to_u64();
        let ticks = program.durations.iter().map(|duration| match duration {
            Duration::Constant(value) => whole(value),
            Duration::Random(..) => None,
        });
        let factor = whole(&program.factor).ok_or_else(too_fine)?;
        let repeats = if keeps_sizes || factor > 0 { u64::MAX } else { 1 };
        Ok(Self { ticks: ticks.collect(), factor, keeps_clock, repeats })
    }

    fn duration(&self, scene: &Scene<'_>, space: SpaceId, kind: calculus::Timed) -> Result<u64> {
        let duration = scene.program[scene.map.declared_ancestor(space)].timing[kind as usize];
        self.ticks[duration.index()].ok_or_else(|| match &scene.program[duration] {
            Duration::Constant(_) => too_fine(),
            random => {
                let (kind, path) = (kind.keyword(), scene.map.path(space));
                Error::input(format!(
                    "--timed needs constant durations, but `{kind}` in {path} takes {random}"
                ))
                .help("without --timed every timing is covered, and --seed N follows one run")
            }
        })
    }

    fn schedule(
        &self,
        scene: &Scene<'_>,
        space: SpaceId,
        task: Task,
        delay: u64,
        state: &mut State,
    ) -> Result<()> {
        let own = match scene.program[task.process] {
            Process::Out(..) if task.begun => {
                state.tasks.add(space, task, u64::MAX);
                return Ok(());
            }
            Process::Tell(_) => self.duration(scene, space, calculus::Timed::Tell)?,
            Process::In(..) => self.duration(scene, space, calculus::Timed::In)?,
            Process::Out(..) => self.duration(scene, space, calculus::Timed::Out)?,
            _ => 0,
        };
        state.agenda.push(Appointment { space, task, delay: delay.checked_add(own).ok_or_else(too_fine)? });
        Ok(())
    }

    /// How long a step holds back what it schedules.
    fn delay(&self, scene: &Scene<'_>, act: &Act) -> Result<u64> {
        match (&scene.program[act.task.process], &act.choice) {
            (Process::Ask(..), Choice::None) => {
                let reading = self.factor.checked_mul(store_size(scene.weight(act.space)));
                let own = self.duration(scene, act.space, calculus::Timed::Ask)?;
                reading.and_then(|reading| reading.checked_add(own)).ok_or_else(too_fine)
            }
            (_, Choice::Neighbour(to)) => {
                let is_parent = scene.map.origin(act.space).is_some_and(|(parent, _)| parent == *to);
                self.duration(
                    scene,
                    act.space,
                    if is_parent { calculus::Timed::Out } else { calculus::Timed::In },
                )
            }
            _ => Ok(0),
        }
    }
}

/// Where in the agenda the next step is. Among those due first, asks and watches hold back for as long
/// as a `tell`, an `in` or an `out` is due; otherwise first scheduled is first.
fn next_due(scene: &mut Scene<'_>) -> Result<Option<usize>> {
    let program = scene.program;
    let moves = |task: Task| {
        task.begun || matches!(program[task.process], Process::Tell(_) | Process::In(..) | Process::Out(..))
    };
    let looks =
        |task: Task| !task.begun && matches!(program[task.process], Process::Ask(..) | Process::Watch(..));
    let agenda = &scene.state().agenda;
    let first_move = agenda.iter().filter(|booked| moves(booked.task)).map(|booked| booked.delay).min();
    let mut next: Option<(usize, u64)> = None;
    for at in 0..agenda.len() {
        let Appointment { space, task, delay } = scene.state().agenda[at];
        let holds_back = looks(task) && first_move.is_some_and(|first| first <= delay);
        if !holds_back && next.is_none_or(|(_, soonest)| delay < soonest) && scene.can_act(space, task)? {
            next = Some((at, delay));
        }
    }
    Ok(next.map(|(at, _)| at))
}

fn last_due(state: &State) -> Option<&Appointment> {
    state.agenda.iter().filter(|booked| booked.delay > 0).max_by_key(|booked| booked.delay)
}

impl Schedule for Timed {
    fn start(&self, scene: &mut Scene<'_>, state: &mut State) -> Result<()> {
        scene
            .program
            .starts
            .iter()
            .try_for_each(|&(space, process)| self.schedule(scene, space, process.into(), 0, state))
    }

    fn actors(&self, scene: &mut Scene<'_>, actors: &mut Vec<(SpaceId, Task)>) -> Result<Turn> {
        let (booked, turn) = match next_due(scene)? {
            Some(at) => (scene.state().agenda.get(at), Turn::Open),
            None => (last_due(scene.state()), Turn::Idle),
        };
        actors.extend(booked.map(|booked| (booked.space, booked.task)));
        Ok(turn)
    }

    fn apply(&self, scene: &mut Scene<'_>, act: &Act, effect: &Effect, state: &mut State) -> Result<()> {
        let copies = state
            .agenda
            .iter()
            .enumerate()
            .filter(|(_, booked)| (booked.space, booked.task) == (act.space, act.task));
        let elapsed = match copies.min_by_key(|(_, booked)| booked.delay) {
            Some((at, _)) if act.choice != Choice::Wait => state.agenda.remove(at).delay,
            _ => last_due(state).map_or(0, |booked| booked.delay),
        };
        state.agenda.iter_mut().for_each(|booked| booked.delay = booked.delay.saturating_sub(elapsed));
        if self.keeps_clock {
            state.clock = state.clock.checked_add(elapsed).ok_or_else(too_fine)?;
        }
        if let Some(formula) = effect.told.filter(|&formula| scene.program[formula].weight > 0) {
            state.knowledge.told.add(act.space, formula, self.repeats);
        }
        let delay = self.delay(scene, act)?;
        effect.scheduled.iter().try_for_each(|&(space, task)| self.schedule(scene, space, task, delay, state))
    }
}
