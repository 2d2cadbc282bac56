//! From a path of packed states to a trace that a person can read.
//!
//! The path is taken again with every copy of every process, and with the clock if there is one. So
//! a trace is a run of the model itself, not of what was explored in its place.

use std::cell::RefCell;

use super::act::{Act, Choice};
use super::chronicle::{Chronicle, Scribe};
use super::state::Packed;
use super::system::{Actor, System, Worker};
use crate::calculus::{Effect, Event, Process, ProcessId, SpaceId, World};
use crate::search::{Counterexample, Ending, Narrator, Path, Trace};
use crate::source::Result;

/// Copies that were merged take their steps too, up to this many in a trace.
const MAX_ECHOES: u64 = 100_000;
/// Copies of one waiting process are listed up to this many times.
const MAX_LISTED: u64 = 1000;

pub(super) struct Storyteller<'a> {
    pub(super) explored: &'a System<'a>,
    pub(super) real: &'a System<'a>,
    pub(super) clocked: bool,
    pub(super) scribe: RefCell<Scribe<'a>>,
}

impl<'a> Storyteller<'a> {
    /// The real steps behind each transition of `path`.
    pub(super) fn acts(&self, worker: &mut Worker<'a>, path: &Path<System<'a>>) -> Result<Vec<Vec<Act>>> {
        let mut explored = Vec::new();
        for (actor, pair) in path.actions.iter().zip(path.states.windows(2)) {
            let mut taken = None;
            self.explored.expand(worker, &pair[0], |act, _, state| {
                if taken.is_none() && actor.takes(act) && state == pair[1] {
                    taken = Some(act.clone());
                }
            })?;
            explored.extend(taken.map(|act| (worker.scene.state().tasks.count(act.space, act.task), act)));
        }
        self.real.restart(worker)?;
        let mut echoes = MAX_ECHOES;
        let mut acts = Vec::new();
        for (kept, act) in explored {
            let merged =
                worker.scene.state().tasks.count(act.space, act.task).saturating_sub(kept).min(echoes);
            echoes -= merged;
            let times = if matches!(act.choice, Choice::Draw(..)) { 0 } else { 1 + merged as usize };
            (0..times).try_for_each(|_| self.real.advance(worker, &act))?;
            acts.push(vec![act; times]);
        }
        Ok(acts)
    }

    pub(super) fn tell(&self, worker: &mut Worker<'a>, acts: &[Act]) -> Result<Trace> {
        let mut scribe = self.scribe.borrow_mut();
        let mut chronicle = Chronicle::new(&mut scribe);
        // For each `watch` under way: where to, which, and from where.
        let mut journeys: Vec<(SpaceId, ProcessId, SpaceId)> = Vec::new();
        self.real.restart(worker)?;
        chronicle.begin(|space| worker.scene.map.path(space));
        for act in acts {
            self.real.advance(worker, act)?;
            let scene = &worker.scene;
            let mut event = Event { space: act.space, process: act.task.process, effect: Effect::Plain };
            let mut chosen = Vec::new();
            match (&scene.program[event.process], &act.choice) {
                (_, Choice::Wait) => {
                    chronicle.record_wait(scene.time());
                    continue;
                }
                (_, Choice::Neighbour(to)) => {
                    journeys.push((*to, event.process, act.space));
                    event.effect = Effect::Heads(*to);
                }
                (Process::Watch(..), _) if act.task.begun => {
                    let journey = journeys
                        .iter()
                        .position(|&(to, process, _)| (to, process) == (act.space, event.process));
                    event.space = journey.map_or(act.space, |at| journeys.remove(at).2);
                    event.effect = Effect::Arrived(act.space);
                }
                (Process::Exc(branches) | Process::Ind(branches), Choice::Branches(taken)) => {
                    chosen.extend(taken.iter().map(|&at| branches[at as usize].process));
                }
                (Process::In(_, agent), _) => {
                    event.effect = scene.child(act.space, *agent).map_or(Effect::Stuck, Effect::Arrived)
                }
                (Process::Out(_, agent), _) => {
                    event.effect = scene.exit(act.space, *agent).map_or(Effect::Stuck, Effect::Arrived)
                }
                _ => {}
            }
            chronicle
                .record(event, &chosen, self.clocked.then(|| scene.time()), |space| scene.map.path(space));
        }
        let mut waiting = worker.scene.waiting()?;
        let map = &worker.scene.map;
        waiting.sort_by(|a, b| map.order(a.0, b.0));
        let each = waiting.into_iter().flat_map(|(space, task, copies)| {
            (0..copies.min(MAX_LISTED)).map(move |_| (space, task.process))
        });
        Ok(chronicle.finish(each, |space| map.path(space)))
    }
}

impl<'a> Narrator<System<'a>> for Storyteller<'a> {
    fn state(&self, worker: &mut Worker<'a>, state: &Packed) -> Result<String> {
        let scene = &mut worker.scene;
        scene.load(state);
        let state = scene.state();
        let booked = state.agenda.iter().map(|booked| (booked.space, booked.task, 1));
        let tasks: Vec<_> = state.tasks.iter().chain(booked).collect();
        let mut text = String::new();
        for space in scene.ordered_spaces() {
            let mut told = state.knowledge.told.within(space).map(|(formula, _)| formula).peekable();
            let mut own = tasks.iter().filter(|task| task.0 == space).peekable();
            if told.peek().is_some() || own.peek().is_some() || !scene.map.is_declared(space) {
                let place = self.scribe.borrow_mut().place(space, scene.map.path(space), told);
                text += &format!("{}: {}\n", place.name, place.content);
            }
            for &(_, task, copies) in own {
                let times = if copies > 1 { format!("{copies} times ") } else { String::new() };
                text += &format!("    {times}{}\n", scene.program.show(task.process));
            }
        }
        Ok(text)
    }

    fn action(&self, worker: &mut Worker<'a>, actor: &Actor) -> Result<String> {
        let scene = &worker.scene;
        Ok(format!("{}: {}", scene.map.path(actor.space), scene.program.show(actor.task.process)))
    }

    fn trace(&self, worker: &mut Worker<'a>, path: &Path<System<'a>>) -> Result<Trace> {
        let acts = self.acts(worker, path)?;
        self.tell(worker, &acts.concat())
    }

    fn counterexample(
        &self,
        worker: &mut Worker<'a>,
        path: &Path<System<'a>>,
        ending: Ending,
    ) -> Result<Counterexample> {
        let acts = self.acts(worker, path)?;
        let ending = match ending {
            Ending::Cycle(start) => Ending::Cycle(acts[..start].iter().map(Vec::len).sum()),
            other => other,
        };
        Ok(Counterexample { trace: self.tell(worker, &acts.concat())?, ending })
    }
}
