//! A run of the theory as observations and reports see it.

use super::Theory;
use super::driver::Driver;
use super::scene::{Atlas, Scene};
use crate::calculus::{AgentId, Effect, Event, Observation, Playback, Process, ProcessId, SpaceId, World};
use crate::constraint::{Oracle, StoreId};
use crate::source::Result;

/// The state of a run on the [`Theory`].
pub struct TheoryRun {
    pub(super) driver: Driver,
    seed: u32,
    /// Replays the run to its end, for `final(e)`.
    scout: Option<Driver>,
    has_scouted: bool,
    atlas: Option<Atlas>,
    /// Each is read when it is first needed.
    pub(super) now: Option<Scene>,
    end: Option<Scene>,
    oracle: Oracle,
}

impl TheoryRun {
    pub(super) fn new(theory: &Theory) -> Result<Self> {
        let driver = Driver::new(theory)?;
        Ok(Self {
            driver,
            seed: 0,
            scout: None,
            has_scouted: false,
            atlas: None,
            now: None,
            end: None,
            oracle: Oracle::default(),
        })
    }

    pub(super) fn start(&mut self, theory: &Theory, seed: u32) -> Result<()> {
        (self.seed, self.has_scouted, self.atlas, self.now, self.end) = (seed, false, None, None, None);
        self.driver.start(theory, seed)
    }

    pub(super) fn scout(&mut self, theory: &Theory) -> Result<&mut Driver> {
        let scout = match &mut self.scout {
            Some(scout) => scout,
            none => none.insert(Driver::new(theory)?),
        };
        if !self.has_scouted {
            scout.start(theory, self.seed)?;
            scout.finish(theory)?;
            self.has_scouted = true;
        }
        Ok(scout)
    }

    pub(super) fn drew_random(&self) -> bool {
        self.driver.drew_random() || self.has_scouted && self.scout.as_ref().is_some_and(Driver::drew_random)
    }

    pub(super) fn view<'a>(&'a mut self, theory: &'a Theory) -> Result<View<'a>> {
        if self.oracle.is_full() {
            self.oracle.forget([]);
        }
        let atlas = self.atlas.get_or_insert_with(|| Atlas::new(&theory.program));
        if self.now.is_none() {
            self.now = Some(self.driver.scene(theory, atlas)?);
        }
        Ok(View { theory, run: self, is_end: false, chosen: Vec::new() })
    }
}

pub(super) struct View<'a> {
    theory: &'a Theory,
    run: &'a mut TheoryRun,
    is_end: bool,
    chosen: Vec<ProcessId>,
}

impl View<'_> {
    fn scene(&self) -> &Scene {
        if self.is_end { &self.run.end } else { &self.run.now }
            .as_ref()
            .expect("a scene is read before it is viewed")
    }

    fn atlas(&self) -> &Atlas {
        self.run.atlas.as_ref().expect("a view has an atlas")
    }

    /// How many of the processes that are due now would wait if they looked.
    fn about_to_wait(&mut self) -> Result<usize> {
        let (program, scene) = (&self.theory.program, self.scene());
        let due_now =
            scene.due.iter().filter(|(_, (_, is_now))| *is_now).map(|(number, _)| scene.processes[number]);
        let guards = due_now.filter_map(|(space, process)| match program[process] {
            Process::Ask(guard, _) => Some((space, guard)),
            Process::Watch(_, guard) if scene.spaces.len() == 1 => Some((space, guard)),
            _ => None,
        });
        let guards: Vec<_> = guards.collect();
        guards.into_iter().try_fold(0, |count, (space, guard)| {
            Ok(count + usize::from(!self.entails(space, &program[guard].constraint)?))
        })
    }

    /// What a step did, from the processes that it left in place of the one that acted.
    fn effect(
        &self,
        space: SpaceId,
        process: ProcessId,
        heirs: &[(SpaceId, ProcessId)],
        heading: Option<SpaceId>,
    ) -> Effect {
        match (heirs, &self.theory.program[process]) {
            ([(to, _)], _) if *to != space => Effect::Arrived(*to),
            ([], Process::Out(..)) => Effect::Stuck,
            _ => heading.map_or(Effect::Plain, Effect::Heads),
        }
    }
}

impl World for View<'_> {
    fn spaces(&self) -> usize {
        self.scene().spaces.len()
    }

    fn space(&self, index: usize) -> SpaceId {
        self.scene().spaces[index]
    }

    fn child(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        self.atlas()
            .children
            .get(&(parent, agent))
            .copied()
            .filter(|child| self.scene().stores.contains_key(child))
    }

    fn oracle(&mut self) -> &mut Oracle {
        &mut self.run.oracle
    }

    fn store(&mut self, space: SpaceId) -> StoreId {
        let told = self.scene().stores[&space].0.clone();
        self.run.oracle.store(told.into_iter().map(|formula| &self.theory.program[formula].constraint))
    }

    fn weight(&self, space: SpaceId) -> u64 {
        self.scene().stores[&space].1
    }

    fn time(&self) -> f64 {
        self.scene().clock
    }

    fn steps(&self) -> u64 {
        self.scene().steps
    }

    fn finished(&mut self) -> Result<bool> {
        Ok(self.about_to_wait()? == self.scene().due.len())
    }

    fn blocked(&mut self) -> Result<u64> {
        Ok((self.about_to_wait()? + self.scene().waiting().count()) as u64)
    }

    fn at_end(&mut self, observation: &Observation, bound: &[SpaceId]) -> Result<f64> {
        if self.run.end.is_none() {
            let mut atlas = self.run.atlas.take().unwrap_or_default();
            let end = self.run.scout(self.theory).and_then(|scout| scout.scene(self.theory, &mut atlas));
            self.run.atlas = Some(atlas);
            self.run.end = Some(end?);
        }
        observation.value(
            &mut View { theory: self.theory, run: self.run, is_end: true, chosen: Vec::new() },
            &mut bound.to_vec(),
        )
    }
}

impl Playback for View<'_> {
    fn next(&mut self, until: f64) -> Result<Option<Event>> {
        if until == f64::INFINITY {
            // Each step below reads the whole state back, so a run without end meets its limit here first.
            self.run.scout(self.theory)?;
        }
        while self.scene().due.values().any(|(time, _)| *time <= until) {
            self.run.driver.turns(self.theory, 1)?;
            let after = self.run.driver.scene(self.theory, self.run.atlas.get_or_insert_default())?;
            let before = self.run.now.replace(after).expect("a view has a scene");
            let after = self.scene();
            let acted = before.due.keys().find(|number| !after.due.contains_key(number));
            let Some(&(space, process)) =
                acted.filter(|_| after.steps > before.steps).map(|number| &before.processes[number])
            else {
                continue;
            };
            let new = after.processes.iter().filter(|(number, _)| !before.processes.contains_key(number));
            let (numbers, heirs): (Vec<u64>, Vec<_>) = new.map(|(number, placed)| (*number, *placed)).unzip();
            let is_walking = matches!(self.theory.program[process], Process::Watch(_, guard) if !self.entails(space, &self.theory.program[guard].constraint)?);
            let heading = numbers
                .first()
                .and_then(|number| self.scene().headings.get(number).copied())
                .filter(|_| is_walking);
            self.chosen = heirs.iter().map(|(_, heir)| *heir).collect();
            return Ok(Some(Event { space, process, effect: self.effect(space, process, &heirs, heading) }));
        }
        Ok(None)
    }

    fn chosen(&self) -> &[ProcessId] {
        &self.chosen
    }

    fn owner(&self, space: SpaceId) -> Option<(SpaceId, AgentId)> {
        (space != SpaceId::ROOT).then(|| self.atlas().owners[space.index()])
    }

    fn waiting(&self) -> Vec<(SpaceId, ProcessId)> {
        self.scene().waiting().collect()
    }
}
