//! What a task can do, and what comes of it, whatever the timing.

use num_traits::One;
use smallvec::{SmallVec, smallvec};

use super::scene::Scene;
use super::state::{Branches, Draw, Task};
use crate::calculus::{Branch, FormulaId, Process, ProcessId, SpaceId, World};
use crate::source::{Error, Result};

/// An `ind` settles this many uncertain branches in one transition.
const BRANCHES_AT_ONCE: usize = 8;
/// As many, where each transition must be a whole step.
const BRANCHES_IN_A_STEP: usize = 16;

/// One step that a task can take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Act {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    pub(super) choice: Choice,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    None,
    /// Of an `exc` or an `ind`.
    Branches(Branches),
    /// Not yet a step: an `ind` that has decided only so many of its branches.
    Draw(u32, Branches),
    /// Where a `watch` goes.
    Neighbour(SpaceId),
    /// No step: the clock moves on to a last task, which finds that it has to wait.
    Wait,
}

/// How the outcomes of an `ind` are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcomes {
    /// Only the one with every branch. It reaches all the stores that the others do, since a
    /// process can be slow.
    Fullest,
    InParts,
    Whole,
}

#[derive(Default)]
pub(super) struct Effect {
    pub(super) told: Option<FormulaId>,
    pub(super) created: Option<SpaceId>,
    pub(super) scheduled: SmallVec<[(SpaceId, Task); 4]>,
}

impl Scene<'_> {
    /// Lists the steps of a task that can act.
    pub(super) fn acts(
        &mut self,
        space: SpaceId,
        task: Task,
        outcomes: Outcomes,
        acts: &mut Vec<Act>,
    ) -> Result<()> {
        let program = self.program;
        let act = |choice| Act { space, task, choice };
        match &program[task.process] {
            Process::Exc(branches) => {
                acts.extend((0..branches.len() as u32).map(|at| act(Choice::Branches(smallvec![at]))))
            }
            Process::Ind(branches) => {
                acts.extend(draws(branches, self.state().draw.as_ref(), outcomes)?.map(act))
            }
            Process::Watch(_, guard)
                if !task.begun && !self.entails(space, &program[*guard].constraint)? =>
            {
                let mut neighbours: SmallVec<[_; 8]> = self.neighbours(space).collect();
                neighbours.sort_by(|&a, &b| self.map.order(a, b));
                acts.extend(neighbours.into_iter().map(|to| act(Choice::Neighbour(to))));
            }
            _ => acts.push(act(Choice::None)),
        }
        Ok(())
    }

    pub(super) fn effect(&mut self, &Act { space, task, ref choice }: &Act) -> Effect {
        let mut effect = Effect::default();
        let here = |process: ProcessId| (space, process.into());
        match (&self.program[task.process], choice) {
            (_, Choice::Wait) => {}
            _ if task.begun => effect.scheduled.push(here(task.process)),
            (_, Choice::Neighbour(to)) => effect.scheduled.push((*to, Task { begun: true, ..task })),
            (Process::Exc(branches) | Process::Ind(branches), Choice::Branches(chosen)) => {
                effect.scheduled.extend(chosen.iter().map(|&at| here(branches[at as usize].process)));
            }
            (Process::Tell(formula), _) => effect.told = Some(*formula),
            (Process::In(next, agent), _) => {
                let child = self.map.child(space, *agent);
                effect.created = (!self.exists(child)).then_some(child);
                effect.scheduled.push((child, (*next).into()));
            }
            (Process::Out(next, agent), _) => {
                let stuck = (space, Task { begun: true, ..task });
                effect
                    .scheduled
                    .push(self.exit(space, *agent).map_or(stuck, |parent| (parent, (*next).into())));
            }
            (process, _) => effect.scheduled.extend(process.continuations().map(here)),
        }
        effect
    }
}

/// The ways to decide the next few branches of an `ind`.
fn draws(
    branches: &[Branch],
    so_far: Option<&Draw>,
    outcomes: Outcomes,
) -> Result<impl Iterator<Item = Choice>> {
    let (first, before) = so_far.map_or((0, Branches::new()), |draw| (draw.decided, draw.chosen.clone()));
    let is_open = |at: u32| outcomes != Outcomes::Fullest && !branches[at as usize].probability.is_one();
    let most = if outcomes == Outcomes::Whole { BRANCHES_IN_A_STEP } else { BRANCHES_AT_ONCE };
    let all = branches.len() as u32;
    let mut uncertain = (first..all).filter(|&at| is_open(at));
    let open: Vec<u32> = uncertain.by_ref().take(most).collect();
    let end = uncertain.next().unwrap_or(all);
    if end < all && outcomes == Outcomes::Whole {
        return Err(Error::limit(format!(
            "a formula with `next` cannot be checked on an `ind` of over {most} uncertain branches"
        )));
    }
    // The fullest comes first, as the likeliest to get somewhere.
    Ok((0..1u32 << open.len()).map(move |skipped| {
        let is_taken = |at: &u32| !open.binary_search(at).is_ok_and(|bit| skipped >> bit & 1 == 1);
        let chosen = before.iter().copied().chain((first..end).filter(is_taken)).collect();
        if end == all { Choice::Branches(chosen) } else { Choice::Draw(end, chosen) }
    }))
}
