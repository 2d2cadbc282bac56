//! Every interleaving: any task that can act may be the next to.

use rustc_hash::FxHashMap;

use super::act::{Act, Effect};
use super::interest::Interest;
use super::reduction::{Reduction, distinguishable_copies};
use super::scene::Scene;
use super::state::{State, Task};
use super::system::{Schedule, Turn};
use crate::calculus::{FormulaId, Program, SpaceId};
use crate::search::SearchOptions;
use crate::source::Result;

pub(super) struct Untimed {
    /// For each formula, the first that says the same.
    synonyms: Vec<FormulaId>,
    /// For each process, the most copies kept in one space. If empty, all are.
    copies: Vec<u64>,
    reduction: Option<Reduction>,
}

impl Untimed {
    /// `on_the_way` is the part of the `interest` to which the order of steps can matter.
    pub(super) fn new(
        program: &Program,
        interest: &Interest,
        on_the_way: &Interest,
        options: &SearchOptions,
    ) -> Self {
        let reduces = options.reduction && !on_the_way.counts_steps && !on_the_way.reads_steps;
        Self {
            copies: distinguishable_copies(program, interest, options.final_only),
            reduction: reduces.then(|| Reduction::new(program, on_the_way)),
            ..Self::plain(program)
        }
    }

    /// With every interleaving and every copy.
    pub(super) fn plain(program: &Program) -> Self {
        let mut first = FxHashMap::default();
        let formulas = (0..).map(FormulaId).zip(&program.formulas);
        let synonyms =
            formulas.map(|(id, formula)| *first.entry(formula.constraint.id()).or_insert(id)).collect();
        Self { synonyms, copies: Vec::new(), reduction: None }
    }

    fn schedule(&self, space: SpaceId, task: Task, state: &mut State) {
        let most = self.copies.get(task.process.index()).copied().unwrap_or(u64::MAX);
        state.tasks.add(space, task, most);
    }
}

impl Schedule for Untimed {
    fn start(&self, scene: &mut Scene<'_>, state: &mut State) -> Result<()> {
        scene.program.starts.iter().for_each(|&(space, process)| self.schedule(space, process.into(), state));
        Ok(())
    }

    fn actors(&self, scene: &mut Scene<'_>, actors: &mut Vec<(SpaceId, Task)>) -> Result<Turn> {
        actors.extend(scene.state().tasks.iter().map(|(space, task, _)| (space, task)));
        actors.sort_by(|a, b| scene.map.order(a.0, b.0));
        let watched = self.reduction.as_ref().is_some_and(|reduction| reduction.is_watched(scene));
        let mut able = 0;
        for at in 0..actors.len() {
            let (space, task) = actors[at];
            if !scene.can_act(space, task)? {
                continue;
            }
            if let Some(reduction) = &self.reduction
                && reduction.is_harmless(scene, space, task, watched)?
            {
                actors.clear();
                actors.push((space, task));
                return Ok(Turn::Alone);
            }
            actors[able] = (space, task);
            able += 1;
        }
        actors.truncate(able);
        Ok(Turn::Open)
    }

    fn apply(&self, scene: &mut Scene<'_>, act: &Act, effect: &Effect, state: &mut State) -> Result<()> {
        state.tasks.remove(act.space, act.task);
        if let Some(formula) = effect.told.map(|formula| self.synonyms[formula.index()]) {
            let is_declared =
                scene.declared_store(act.space).iter().any(|own| self.synonyms[own.index()] == formula);
            if !is_declared && scene.program[formula].weight > 0 {
                state.knowledge.told.add(act.space, formula, 1);
            }
        }
        effect.scheduled.iter().for_each(|&(space, task)| self.schedule(space, task, state));
        Ok(())
    }
}
