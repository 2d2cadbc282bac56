//! A model as a system that can be explored, under one way of scheduling its tasks.

use super::act::{Act, Choice, Effect, Outcomes};
use super::scene::{Scene, Stage};
use super::state::{Draw, Knowledge, Packed, State, Task};
use crate::calculus::{Observation, SpaceId};
use crate::source::{Error, Result, Source};
use crate::system::Explore;

/// Who may act next, and where the tasks that a step schedules are kept.
pub(super) trait Schedule: Sync {
    /// Schedules the program's first tasks in an empty state.
    fn start(&self, scene: &mut Scene<'_>, state: &mut State) -> Result<()>;

    /// Lists the tasks whose steps are to be explored.
    fn actors(&self, scene: &mut Scene<'_>, actors: &mut Vec<(SpaceId, Task)>) -> Result<Turn>;

    /// Takes a step in `state`, which is a copy of the scene's.
    fn apply(&self, scene: &mut Scene<'_>, act: &Act, effect: &Effect, state: &mut State) -> Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    /// The tasks listed are all that may act next.
    Open,
    /// The task listed stands for others.
    Alone,
    /// Nothing can act any more, but the task listed is not yet due.
    Idle,
}

/// The unit of fairness: a process in a space, whichever way it chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Actor {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    /// Whether others that could act were passed over.
    pub(super) alone: bool,
}

#[derive(Clone, Copy)]
pub(super) struct System<'a> {
    pub(super) stage: &'a Stage<'a>,
    pub(super) schedule: &'a dyn Schedule,
    pub(super) outcomes: Outcomes,
    pub(super) counts_steps: bool,
    pub(super) max_spaces: usize,
}

pub(super) struct Worker<'a> {
    pub(super) scene: Scene<'a>,
    /// The stores on which a search last tested its goal, and the answer.
    pub(super) last_tested: Option<(Knowledge, bool)>,
    next: State,
    actors: Vec<(SpaceId, Task)>,
    acts: Vec<Act>,
    bytes: Vec<u8>,
}

impl<'a> System<'a> {
    pub(super) fn restart(&self, worker: &mut Worker<'a>) -> Result<()> {
        let mut start = State::default();
        worker.scene.edit(|state| *state = State::default());
        self.schedule.start(&mut worker.scene, &mut start)?;
        worker.scene.edit(|state| *state = start);
        Ok(())
    }

    /// Moves the worker's scene on by one step.
    pub(super) fn advance(&self, worker: &mut Worker<'a>, act: &Act) -> Result<()> {
        self.follow(&mut worker.scene, act, &mut worker.next)?;
        worker.scene.edit(|state| std::mem::swap(state, &mut worker.next));
        Ok(())
    }

    /// Makes `next` the state after `act`.
    fn follow(&self, scene: &mut Scene<'a>, act: &Act, next: &mut State) -> Result<()> {
        next.copy_from(scene.state());
        if let Choice::Draw(decided, chosen) = &act.choice {
            next.draw =
                Some(Draw { space: act.space, task: act.task, decided: *decided, chosen: chosen.clone() });
            return Ok(());
        }
        let effect = scene.effect(act);
        next.draw = None;
        next.steps += u64::from(self.counts_steps && act.choice != Choice::Wait);
        if let Some(created) = effect.created {
            if next.knowledge.created.len() >= self.max_spaces {
                return Err(Error::limit(format!(
                    "a run creates more than {} spaces; --max-spaces raises the limit",
                    self.max_spaces
                )));
            }
            next.knowledge.create(created);
        }
        self.schedule.apply(scene, act, &effect, next)
    }

    /// Visits each transition out of `state`.
    pub(super) fn expand(
        &self,
        worker: &mut Worker<'a>,
        state: &Packed,
        mut visit: impl FnMut(&Act, bool, Packed),
    ) -> Result<()> {
        let Worker { scene, next, actors, acts, bytes, .. } = worker;
        scene.load(state);
        actors.clear();
        actors.extend(scene.state().draw.as_ref().map(|draw| (draw.space, draw.task)));
        let turn = if actors.is_empty() { self.schedule.actors(scene, actors)? } else { Turn::Alone };
        acts.clear();
        for &(space, task) in &*actors {
            match turn {
                Turn::Idle => acts.push(Act { space, task, choice: Choice::Wait }),
                _ => scene.acts(space, task, self.outcomes, acts)?,
            }
        }
        for act in acts {
            self.follow(scene, act, next)?;
            visit(act, turn == Turn::Alone, next.pack(bytes));
        }
        Ok(())
    }
}

impl Actor {
    pub(super) fn takes(&self, act: &Act) -> bool {
        (self.space, self.task) == (act.space, act.task)
    }
}

impl<'a> Explore for System<'a> {
    type State = Packed;
    type Action = Actor;
    type Proposition = Observation;
    type Worker = Worker<'a>;

    fn new_worker(&self) -> Result<Worker<'a>> {
        let scene = Scene::new(self.stage);
        Ok(Worker {
            scene,
            last_tested: None,
            next: State::default(),
            actors: Vec::new(),
            acts: Vec::new(),
            bytes: Vec::new(),
        })
    }

    fn initial(&self, worker: &mut Worker<'a>) -> Result<Packed> {
        self.restart(worker)?;
        Ok(worker.scene.state().pack(&mut worker.bytes))
    }

    fn successors(
        &self,
        worker: &mut Worker<'a>,
        state: &Packed,
        next: &mut Vec<(Actor, Packed)>,
    ) -> Result<()> {
        self.expand(worker, state, |act, alone, state| {
            next.push((Actor { space: act.space, task: act.task, alone }, state))
        })
    }

    fn proposition(&self, text: &str) -> Result<Observation> {
        self.stage.program.observation(&Source::new("goal", text))
    }

    fn test(&self, worker: &mut Worker<'a>, state: &Packed, observation: &Observation) -> Result<bool> {
        worker.scene.load(state);
        observation.holds(&mut worker.scene, &mut Vec::new())
    }
}
