//! Searching a model for a goal.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::act::Outcomes;
use super::interest::{Fear, Interest};
use super::look::{Asked, Bindings, Look, Snapshot, witnesses};
use super::scene::Scene;
use super::seeded::{Runner, Seeded};
use super::shorten::{replay, shorten};
use super::state::{Knowledge, Packed};
use super::story::Storyteller;
use super::system::Worker;
use crate::calculus::{Observation, Program};
use crate::search::{Search, SearchOptions, Solution, Solver, Timing, Trace};
use crate::source::Result;

/// Steps that may be replayed to shorten the only trace, and each of many.
const EFFORT_FOR_ONE: usize = 1 << 20;
const EFFORT_FOR_EACH: usize = 1 << 12;
/// One state gives this many solutions at most.
const MAX_WITNESSES: usize = 100_000;

type Closure<'a> = dyn Fn(&mut Snapshot<'_>) -> Result<bool> + Sync + 'a;

pub(crate) enum Goal<'a> {
    Observation(Observation),
    Closure(&'a Closure<'a>),
}

struct Quest<'a> {
    program: &'a Program,
    goal: Goal<'a>,
    asked: Asked,
    interest: Interest,
    options: SearchOptions,
}

pub(crate) fn search(program: &Arc<Program>, goal: Goal<'_>, options: &SearchOptions) -> Result<Search> {
    let mut interest = match &goal {
        Goal::Observation(observation) => Interest::wanting([(observation, true)]),
        Goal::Closure(_) => Interest { blocked: Fear::BOTH, finished: Fear::BOTH, ..Interest::default() },
    };
    if options.all || matches!(goal, Goal::Closure(_)) {
        interest.watch_all_stores();
    }
    let options = options.clone().final_only(options.final_only || interest.reads_final);
    let quest = Quest { program, goal, asked: Asked::default(), interest, options };
    let Quest { interest, options, .. } = &quest;
    let mut search = match options.timing {
        Timing::Seed(seed) => quest.along(&Seeded { machine: &super::machine(program, options), seed })?,
        timing => {
            let slow_is_absent = timing == Timing::Any
                && options.reduction
                && !options.final_only
                && interest.is_about_knowledge();
            let outcomes = if slow_is_absent { Outcomes::Fullest } else { Outcomes::InParts };
            // The order of steps has no bearing on the state in which a run ends.
            let on_the_way = if options.final_only { &Interest::default() } else { interest };
            super::with_system(program, interest, on_the_way, outcomes, options, |story| {
                quest.throughout(story)
            })?
        }
    };
    search.notes.extend(super::caveat(program, options.timing, search.found()));
    Ok(search)
}

impl Quest<'_> {
    fn is_met(&self, look: &mut dyn Look) -> Result<bool> {
        match &self.goal {
            Goal::Observation(observation) => look.holds(observation, &mut Vec::new()),
            Goal::Closure(closure) => {
                closure(&mut Snapshot { program: self.program, asked: &self.asked, look })
            }
        }
    }

    fn bindings(&self, look: &mut dyn Look) -> Result<Vec<Bindings>> {
        match &self.goal {
            Goal::Observation(goal) => {
                witnesses(look, goal, &mut Vec::new(), if self.options.all { MAX_WITNESSES } else { 1 })
            }
            Goal::Closure(_) => Ok(vec![Bindings::new()]),
        }
    }

    fn along(&self, system: &Seeded<'_>) -> Result<Search> {
        let options = &self.options.clone().jobs(1);
        let test = |runner: &mut Runner, &state: &u64| self.is_met(&mut system.seek(runner, state)?);
        Solver::new(system, system, options).solve(test, |runner, found| {
            let state = *found.state;
            Ok(solutions(self.bindings(&mut system.seek(runner, state)?)?, system.trace_to(state)?))
        })
    }

    fn throughout<'a>(&self, story: &Storyteller<'a>) -> Result<Search> {
        let system = story.explored;
        let test = |worker: &mut Worker<'a>, state: &Packed| self.test(worker, state);
        let mut listed = FxHashSet::default();
        Solver::new(system, story, &self.options).solve(test, |worker, found| {
            let scene = &mut worker.scene;
            scene.load(found.state);
            // Short of the end, states that differ only in their tasks are one solution.
            let identity = (
                scene.state().knowledge.clone(),
                scene.state().clock,
                scene.state().steps,
                self.options.final_only.then(|| found.state.clone()),
            );
            let mut bindings = self.bindings(scene)?;
            bindings.retain(|bindings| listed.insert((identity.clone(), bindings.clone())));
            if bindings.is_empty() {
                return Ok(Vec::new());
            }
            let path = found.path(system, worker)?;
            let mut acts = story.acts(worker, &path)?.concat();
            if !(story.clocked || self.options.final_only || self.interest.reads_steps) {
                let effort = if self.options.all { EFFORT_FOR_EACH } else { EFFORT_FOR_ONE };
                acts = shorten(story.real, worker, acts, effort, |scene| {
                    self.still_serves(scene, &identity.0, &bindings)
                });
                if !self.options.all {
                    replay(story.real, worker, &acts)?;
                    bindings = self.bindings(&mut worker.scene)?;
                }
            }
            Ok(solutions(bindings, story.tell(worker, &acts)?))
        })
    }

    fn test(&self, worker: &mut Worker<'_>, state: &Packed) -> Result<bool> {
        let Worker { scene, last_tested, .. } = worker;
        scene.load(state);
        if scene.state().draw.is_some() {
            return Ok(false);
        }
        if !self.interest.is_about_knowledge() {
            return self.is_met(scene);
        }
        // Most steps change no store, and a goal may range over very many.
        if let Some((knowledge, answer)) = last_tested
            && *knowledge == scene.state().knowledge
        {
            return Ok(*answer);
        }
        let answer = self.is_met(scene)?;
        let last = last_tested.get_or_insert_default();
        last.0.copy_from(&scene.state().knowledge);
        last.1 = answer;
        Ok(answer)
    }

    /// Whether the end of a shorter run will do for the solutions that were found.
    fn still_serves(
        &self,
        scene: &mut Scene<'_>,
        knowledge: &Knowledge,
        bindings: &[Bindings],
    ) -> Result<bool> {
        if !self.options.all {
            return self.is_met(scene);
        }
        Ok(scene.state().knowledge == *knowledge && self.is_met(scene)? && self.bindings(scene)? == bindings)
    }
}

fn solutions(bindings: Vec<Bindings>, trace: Trace) -> Vec<Solution> {
    let trace = Arc::new(trace);
    bindings.into_iter().map(|bindings| Solution { bindings, trace: trace.clone() }).collect()
}
