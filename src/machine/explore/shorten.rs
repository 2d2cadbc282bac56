//! Drops from an untimed trace the steps that have nothing to do with its goal.

use super::act::{Act, Choice};
use super::scene::Scene;
use super::system::{System, Worker};
use crate::calculus::{Process, World};
use crate::source::Result;

/// Tries to do without ever smaller stretches of `acts`, for as long as `effort`, in steps replayed,
/// lasts. What is returned is a run, and `serves` is true of its end.
pub(super) fn shorten<'a>(
    system: &System<'a>,
    worker: &mut Worker<'a>,
    mut acts: Vec<Act>,
    mut effort: usize,
    mut serves: impl FnMut(&mut Scene<'a>) -> Result<bool>,
) -> Vec<Act> {
    let mut stretch = acts.len().div_ceil(2);
    while stretch > 0 {
        let mut end = acts.len();
        while end > 0 && effort >= acts.len() {
            effort -= acts.len();
            let start = end.saturating_sub(stretch);
            // A solver that gives up on a run that was never explored only leaves the trace longer.
            let rest = replay(system, worker, acts[..start].iter().chain(&acts[end..]));
            if let Ok(rest) = rest
                && serves(&mut worker.scene).unwrap_or(false)
            {
                acts = rest;
            }
            end = start;
        }
        stretch = if stretch == 1 { 0 } else { stretch.div_ceil(2) };
    }
    acts
}

/// Takes those of `acts` that are still possible, and returns them.
pub(super) fn replay<'a, 'b>(
    system: &System<'a>,
    worker: &mut Worker<'a>,
    acts: impl IntoIterator<Item = &'b Act>,
) -> Result<Vec<Act>> {
    system.restart(worker)?;
    let mut taken = Vec::new();
    for act in acts {
        if is_possible(&mut worker.scene, act)? {
            system.advance(worker, act)?;
            taken.push(act.clone());
        }
    }
    Ok(taken)
}

fn is_possible(scene: &mut Scene<'_>, &Act { space, task, ref choice }: &Act) -> Result<bool> {
    let program = scene.program;
    if scene.state().tasks.count(space, task) == 0 {
        return Ok(false);
    }
    match (&program[task.process], choice) {
        (Process::Watch(_, guard), Choice::Neighbour(to)) => {
            Ok(scene.exists(*to) && !scene.entails(space, &program[*guard].constraint)?)
        }
        (Process::Watch(_, guard), _) if !task.begun => scene.entails(space, &program[*guard].constraint),
        _ => scene.can_act(space, task),
    }
}
