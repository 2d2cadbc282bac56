//! One thread's view of the state at hand.

use super::atlas::{Atlas, Map};
use super::state::{State, Task};
use crate::calculus::{AgentId, FormulaId, Observation, Process, Program, SpaceId, World, float};
use crate::constraint::{Oracle, StoreId};
use crate::machine::time::ticks_per_unit;
use crate::source::Result;

/// What all threads know of a program's spaces and tells.
pub(super) struct Stage<'a> {
    pub(super) program: &'a Program,
    atlas: Atlas,
    /// The declared children of each declared space.
    children: Vec<Vec<SpaceId>>,
    /// How many ticks of [`State::clock`] make a unit of time.
    ticks_per_unit: f64,
}

impl<'a> Stage<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut children = vec![Vec::new(); program.spaces.len()];
        for (child, space) in (0..).zip(&program.spaces).skip(1) {
            children[space.parent.index()].push(SpaceId(child));
        }
        Self { program, atlas: Atlas::default(), children, ticks_per_unit: float(&ticks_per_unit(program)) }
    }
}

pub(super) struct Scene<'a> {
    pub(super) program: &'a Program,
    stage: &'a Stage<'a>,
    pub(super) map: Map<'a>,
    oracle: Oracle,
    /// The store that each declared space starts with, once it has been needed.
    declared: Vec<Option<StoreId>>,
    state: State,
    /// The store last worked out, since questions about one space come together.
    recent: Option<(SpaceId, StoreId)>,
}

impl<'a> Scene<'a> {
    pub(super) fn new(stage: &'a Stage<'a>) -> Self {
        let program = stage.program;
        Self {
            program,
            stage,
            map: Map::new(program, &stage.atlas),
            oracle: Oracle::default(),
            declared: vec![None; program.spaces.len()],
            state: State::default(),
            recent: None,
        }
    }

    pub(super) fn state(&self) -> &State {
        &self.state
    }

    pub(super) fn load(&mut self, bytes: &[u8]) {
        self.edit(|state| state.unpack(bytes));
    }

    pub(super) fn edit(&mut self, change: impl FnOnce(&mut State)) {
        change(&mut self.state);
        if let Some(&newest) = self.state.knowledge.created.last() {
            self.map.learn(newest);
        }
        self.recent = None;
        if self.oracle.is_full() {
            self.oracle.forget([]);
            self.declared.fill(None);
        }
    }

    fn created(&self) -> &[SpaceId] {
        &self.state.knowledge.created
    }

    pub(super) fn exists(&self, space: SpaceId) -> bool {
        self.map.is_declared(space) || self.created().binary_search(&space).is_ok()
    }

    /// Where an `out` leads, unless it names the wrong agent.
    pub(super) fn exit(&self, space: SpaceId, agent: AgentId) -> Option<SpaceId> {
        self.map.origin(space).filter(|&(_, own)| own == agent).map(|(parent, _)| parent)
    }

    /// The spaces that exist, in an order that does not depend on their numbers.
    pub(super) fn ordered_spaces(&self) -> Vec<SpaceId> {
        let mut created = self.created().to_vec();
        created.sort_by(|&a, &b| self.map.order(a, b));
        (0..self.program.spaces.len() as u32).map(SpaceId).chain(created).collect()
    }

    /// The parent and the children that exist, in no particular order.
    pub(super) fn neighbours(&self, space: SpaceId) -> impl Iterator<Item = SpaceId> {
        let parent = |space| self.map.origin(space).map(|(parent, _)| parent);
        let declared = self.stage.children.get(space.index()).into_iter().flatten().copied();
        let created = self.created().iter().copied().filter(move |&child| parent(child) == Some(space));
        parent(space).into_iter().chain(declared).chain(created)
    }

    pub(super) fn declared_store(&self, space: SpaceId) -> &'a [FormulaId] {
        self.program.spaces.get(space.index()).map_or(&[], |declared| &declared.store)
    }

    /// Whether `task` would take a step if it were due.
    pub(super) fn can_act(&mut self, space: SpaceId, task: Task) -> Result<bool> {
        let program = self.program;
        Ok(match program[task.process] {
            Process::Out(..) => !task.begun,
            _ if task.begun => true,
            Process::Ask(guard, _) => self.entails(space, &program[guard].constraint)?,
            Process::Watch(_, guard) => {
                self.neighbours(space).next().is_some() || self.entails(space, &program[guard].constraint)?
            }
            _ => true,
        })
    }

    /// The tasks that are due, each with its number of copies.
    fn due(&self) -> Vec<(SpaceId, Task, u64)> {
        let booked = self.state.agenda.iter().filter(|booked| booked.delay == 0);
        self.state.tasks.iter().chain(booked.map(|booked| (booked.space, booked.task, 1))).collect()
    }

    /// The tasks that are due and cannot act.
    pub(super) fn waiting(&mut self) -> Result<Vec<(SpaceId, Task, u64)>> {
        let mut waiting = Vec::new();
        for entry @ (space, task, _) in self.due() {
            if !self.can_act(space, task)? {
                waiting.push(entry);
            }
        }
        Ok(waiting)
    }
}

impl World for Scene<'_> {
    fn spaces(&self) -> usize {
        self.program.spaces.len() + self.created().len()
    }

    fn space(&self, index: usize) -> SpaceId {
        index.checked_sub(self.program.spaces.len()).map_or(SpaceId(index as u32), |at| self.created()[at])
    }

    fn child(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        self.map.known(parent, agent).filter(|&child| self.exists(child))
    }

    fn oracle(&mut self) -> &mut Oracle {
        &mut self.oracle
    }

    fn store(&mut self, space: SpaceId) -> StoreId {
        if let Some((_, store)) = self.recent.filter(|&(recent, _)| recent == space) {
            return store;
        }
        let Self { program, oracle, .. } = self;
        let constraint = |formula: FormulaId| &program[formula].constraint;
        let start = self.declared.get_mut(space.index()).map_or(StoreId::EMPTY, |start| {
            *start.get_or_insert_with(|| oracle.store(program[space].store.iter().copied().map(constraint)))
        });
        let store = self
            .state
            .knowledge
            .told
            .within(space)
            .fold(start, |store, (formula, _)| oracle.tell(store, constraint(formula)));
        self.recent = Some((space, store));
        store
    }

    fn weight(&self, space: SpaceId) -> u64 {
        let declared = self.declared_store(space).iter().map(|&formula| (formula, 1));
        declared
            .chain(self.state.knowledge.told.within(space))
            .map(|(formula, count)| self.program[formula].weight * count)
            .sum()
    }

    fn time(&self) -> f64 {
        self.state.clock as f64 / self.stage.ticks_per_unit
    }

    fn steps(&self) -> u64 {
        self.state.steps
    }

    fn finished(&mut self) -> Result<bool> {
        for (space, task, _) in self.due() {
            if self.can_act(space, task)? {
                return Ok(false);
            }
        }
        Ok(self.state.agenda.iter().all(|booked| booked.delay == 0))
    }

    fn blocked(&mut self) -> Result<u64> {
        Ok(self.waiting()?.iter().map(|&(.., copies)| copies).sum())
    }

    /// A question that reads `final` is put to final states only.
    fn at_end(&mut self, observation: &Observation, bound: &[SpaceId]) -> Result<f64> {
        observation.value(self, &mut bound.to_vec())
    }
}
