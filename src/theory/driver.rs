//! Applies the theory's rules to one run.

use super::Theory;
use super::scene::{Atlas, Scene};
use crate::rewrite::{Held, Term, Worker};
use crate::source::{Error, Result};

/// The rule `tick`, and then the rule of the process whose turn it is.
const RULES_PER_TURN: u64 = 2;
/// How often a run that goes on is held against the limits on processes and spaces.
const TURNS_PER_CENSUS: u64 = 4096;

pub(super) struct Driver {
    worker: Worker,
    state: Held,
    turns: u64,
}

impl Driver {
    pub(super) fn new(theory: &Theory) -> Result<Self> {
        let mut worker = Worker::new(theory.rules.clone());
        Ok(Self { state: worker.load(&theory.initial)?, worker, turns: 0 })
    }

    pub(super) fn start(&mut self, theory: &Theory, seed: u32) -> Result<()> {
        self.worker.restart(seed);
        let initial = self.worker.load(&theory.initial)?;
        (self.state, self.turns) = (self.worker.reduce(&initial)?, 0);
        Ok(())
    }

    /// Gives so many processes their turn, and says whether there were that many.
    pub(super) fn turns(&mut self, theory: &Theory, turns: u64) -> Result<bool> {
        let (state, rules) = self.worker.rewrite(&self.state, Some(RULES_PER_TURN * turns))?;
        let censuses = self.turns / TURNS_PER_CENSUS;
        (self.state, self.turns) = (state, self.turns + rules / RULES_PER_TURN);
        if self.turns > theory.limits.steps && self.steps(theory)? > theory.limits.steps {
            return Err(theory.limits.too_many_steps(self.time(theory)?));
        }
        if self.turns / TURNS_PER_CENSUS > censuses {
            self.scene(theory, &mut Atlas::new(&theory.program))?;
        }
        let goes_on = rules == RULES_PER_TURN * turns;
        if !goes_on && self.worker.matches(&theory.at_rest, &self.state, 1)?.is_empty() {
            return Err(self.stuck(theory));
        }
        Ok(goes_on)
    }

    pub(super) fn finish(&mut self, theory: &Theory) -> Result<()> {
        while self.turns(theory, TURNS_PER_CENSUS)? {}
        Ok(())
    }

    pub(super) fn steps(&mut self, theory: &Theory) -> Result<u64> {
        Ok(self.read(theory, &theory.steps)? as u64)
    }

    pub(super) fn time(&mut self, theory: &Theory) -> Result<f64> {
        self.read(theory, &theory.time)
    }

    fn read(&mut self, theory: &Theory, reading: &Term) -> Result<f64> {
        let state = reading.variables().next().expect("a reading has the state for its variable");
        let term = self.worker.instantiate(reading, &[(state, &self.state)])?;
        let value = self.worker.reduce(&term)?;
        self.worker.number(&value).ok_or_else(|| self.stuck(theory))
    }

    pub(super) fn scene(&self, theory: &Theory, atlas: &mut Atlas) -> Result<Scene> {
        let scene = Scene::read(&theory.lexicon, atlas, self.worker.export(&self.state)?.root())
            .ok_or_else(|| self.stuck(theory))?;
        if scene.processes.len() > theory.limits.processes {
            return Err(theory.limits.too_many_processes());
        }
        if scene.spaces.len() > theory.program.spaces.len() + theory.limits.spaces {
            return Err(theory.limits.too_many_spaces());
        }
        Ok(scene)
    }

    pub(super) fn drew_random(&self) -> bool {
        self.worker.drew_random()
    }

    /// A draw beyond the range of floats is what can leave an equation of the theory without a result.
    fn stuck(&self, theory: &Theory) -> Error {
        let error = Error::limit("the theory is stuck in the middle of a step");
        match self.worker.export(&self.state) {
            Ok(state) => error.note(format!("the state is {:.2000}", theory.module.print(&state))),
            Err(_) => error,
        }
    }
}
