//! Which interleavings, and which copies of a process, a question can do without.
//!
//! # Steps taken alone
//!
//! A task that can act stays able to until it does, and steps commute, but for one case: what a
//! `watch` does depends on the tells before it. So from a state with a *harmless* task, that task alone
//! is explored. Any run can be reordered to take it first, and the states on the way then answer the
//! question no worse. A task is harmless unless
//!
//! - its step can move a part of the question the wrong way (see [`Interest`]);
//! - it tells something that bears on the guard of a `watch` that may yet look;
//! - it is a `watch` that is to pick a neighbour, since others may add neighbours or stop it; or
//! - it closes a loop of the program. Each cycle of states thus has one that is expanded in full,
//!   and no task is put off for ever.
//!
//! # Copies
//!
//! Telling twice is telling once. Two copies of a process that makes no choice therefore leave the
//! stores that one would, and the second is dropped unless the question can count it.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::interest::Interest;
use super::scene::Scene;
use super::state::Task;
use crate::calculus::{AgentId, FormulaId, Process, ProcessId, Program, SpaceId, World};
use crate::constraint::{Oracle, VarId};
use crate::source::Result;

pub(super) struct Reduction {
    closes_loop: Vec<bool>,
    leads_to_watch: Vec<bool>,
    topics: Topics,
    /// What the guards of all `watch`es are about.
    watched: Concern,
    /// What the question fears in any space.
    everywhere: Concern,
    /// What it fears at particular paths, innermost first.
    at: FxHashMap<Vec<AgentId>, Concern>,
    creation_harms: bool,
    waiting_harms: bool,
    ending_harms: bool,
}

impl Reduction {
    pub(super) fn new(program: &Program, interest: &Interest) -> Self {
        let leads_to_watch = leads_to(program, |process| matches!(process, Process::Watch(..)));
        let has_watch = leads_to_watch.contains(&true);
        let topics = Topics::new(program, has_watch || interest.blocked.fall || !interest.worries.is_empty());
        let (mut watched, mut everywhere) = (Concern::default(), Concern::default());
        for process in &program.processes {
            if let Process::Watch(_, guard) = process {
                watched.add(&topics, Some(program[*guard].constraint.variables()));
            }
            if let Process::Watch(_, guard) | Process::Ask(guard, _) = process
                && interest.blocked.fall
            {
                everywhere.add(&topics, Some(program[*guard].constraint.variables()));
            }
        }
        let mut at: FxHashMap<_, Concern> = FxHashMap::default();
        for worry in &interest.worries {
            let concern = match &worry.place {
                Some(place) => at.entry(place.agents.iter().rev().copied().collect()).or_default(),
                None => &mut everywhere,
            };
            concern.add(&topics, worry.variables.as_deref());
        }
        Self {
            closes_loop: closes_loop(program),
            leads_to_watch,
            topics,
            watched,
            everywhere,
            at,
            creation_harms: interest.spaces.rise || interest.blocked.fall && has_watch,
            waiting_harms: interest.blocked.rise,
            // Taken early, what would have been the last step lets the step before it end the run.
            ending_harms: interest.finished.rise
                && (interest.reads_stores || interest.spaces.any() || interest.blocked.any()),
        }
    }

    /// Whether a `watch` may yet look.
    pub(super) fn is_watched(&self, scene: &Scene<'_>) -> bool {
        self.watched.exists
            && scene.state().tasks.iter().any(|(_, task, _)| self.leads_to_watch[task.process.index()])
    }

    /// Whether a task that can act may be explored alone.
    pub(super) fn is_harmless(
        &self,
        scene: &mut Scene<'_>,
        space: SpaceId,
        task: Task,
        watched: bool,
    ) -> Result<bool> {
        let program = scene.program;
        let process = &program[task.process];
        // A `watch` that arrives can always go on.
        if task.begun {
            return Ok(true);
        }
        let may_wait = |next: ProcessId| may_wait(&program[next]);
        if self.closes_loop[task.process.index()]
            || self.waiting_harms && process.continuations().any(may_wait)
            || self.ending_harms && may_be_last(program, process)
        {
            return Ok(false);
        }
        Ok(match *process {
            Process::Tell(formula) => {
                let about = |concern: &Concern| concern.includes(&self.topics, formula);
                let here = || {
                    !self.at.is_empty()
                        && self.at.get(&scene.map.agents(space).collect::<Vec<_>>()).is_some_and(about)
                };
                let matters = about(&self.everywhere) || watched && about(&self.watched) || here();
                !matters || scene.state().knowledge.told.count(space, formula) > 0
            }
            Process::In(_, agent) => !self.creation_harms || scene.child(space, agent).is_some(),
            Process::Out(_, agent) => {
                !(self.waiting_harms || self.ending_harms) || scene.exit(space, agent).is_some()
            }
            Process::Watch(_, guard) => scene.entails(space, &program[guard].constraint)?,
            _ => true,
        })
    }
}

pub(super) fn may_wait(process: &Process) -> bool {
    matches!(process, Process::Ask(..) | Process::Watch(..))
}

/// Whether a step of `process` may leave behind nothing that can act.
fn may_be_last(program: &Program, process: &Process) -> bool {
    let mut waits = process.continuations().map(|next| may_wait(&program[next]));
    match process {
        Process::Ind(_) => true,
        Process::Exc(_) => waits.any(|waits| waits),
        _ => waits.all(|waits| waits),
    }
}

/// For each process, how many copies of it in one space the question can tell apart.
pub(super) fn distinguishable_copies(program: &Program, interest: &Interest, at_end: bool) -> Vec<u64> {
    let counted = leads_to(program, |process| {
        matches!(process, Process::Exc(_) | Process::Ind(_) | Process::Watch(..))
            || interest.blocked.any() && matches!(process, Process::Ask(..) | Process::Out(..))
            || interest.reads_steps
            || interest.counts_steps
    });
    // One copy goes ahead; for `finished`, another must be able to lag behind.
    let enough = if interest.finished.any() && !at_end { 2 } else { 1 };
    counted.into_iter().map(|counted| if counted { u64::MAX } else { enough }).collect()
}

/// For each process, whether it is or can schedule, however indirectly, one that is `wanted`.
fn leads_to(program: &Program, wanted: impl Fn(&Process) -> bool) -> Vec<bool> {
    let mut callers = vec![Vec::new(); program.processes.len()];
    for (caller, process) in program.processes.iter().enumerate() {
        process.continuations().for_each(|next| callers[next.index()].push(caller));
    }
    let mut leads: Vec<_> = program.processes.iter().map(wanted).collect();
    let mut pending: Vec<_> = (0..leads.len()).filter(|&at| leads[at]).collect();
    while let Some(at) = pending.pop() {
        pending.extend(callers[at].iter().filter(|&&caller| !std::mem::replace(&mut leads[caller], true)));
    }
    leads
}

/// Whether the program has neither a loop nor a `watch`.
pub(super) fn always_ends(program: &Program) -> bool {
    !closes_loop(program).contains(&true)
        && !program.processes.iter().any(|process| matches!(process, Process::Watch(..)))
}

/// Marks a process on each loop of the program: those with an edge back in a depth-first search.
fn closes_loop(program: &Program) -> Vec<bool> {
    let count = program.processes.len();
    let (mut closes, mut seen, mut open) = (vec![false; count], vec![false; count], vec![false; count]);
    let mut pending: Vec<_> = program.starts.iter().map(|&(_, process)| (process, false)).collect();
    while let Some((process, leaving)) = pending.pop() {
        let at = process.index();
        if leaving {
            open[at] = false;
        } else if !std::mem::replace(&mut seen[at], true) {
            open[at] = true;
            closes[at] = program[process].continuations().any(|next| open[next.index()]);
            pending.push((process, true));
            pending.extend(program[process].continuations().map(|next| (next, false)));
        }
    }
    closes
}

/// The formulas that a store can hold, grouped by the variables that link them.
///
/// A tell bears on a constraint only if its topic is among the constraint's, or can turn inconsistent.
#[derive(Default)]
struct Topics {
    of_variable: FxHashMap<VarId, usize>,
    of_formula: Vec<usize>,
    /// By topic: whether all its formulas are known to hold together.
    consistent: Vec<bool>,
}

impl Topics {
    /// Unless they are `needed`, it spares the solver's time.
    fn new(program: &Program, needed: bool) -> Self {
        if !needed {
            return Self::default();
        }
        let told = program.processes.iter().filter_map(|process| match process {
            Process::Tell(formula) => Some(*formula),
            _ => None,
        });
        let held: Vec<_> =
            told.clone().chain(program.spaces.iter().flat_map(|space| &space.store).copied()).collect();
        let mut linked = UnionFind::new(program.formulas.len());
        let mut of_variable = FxHashMap::default();
        for &formula in &held {
            for &variable in program[formula].constraint.variables() {
                linked.union(formula.index(), *of_variable.entry(variable).or_insert(formula.index()));
            }
        }
        let of_formula = linked.into_labeling();
        of_variable.values_mut().for_each(|topic| *topic = of_formula[*topic]);

        let mut members: FxHashMap<_, Vec<_>> =
            told.map(|formula| (of_formula[formula.index()], Vec::new())).collect();
        for formula in held {
            members
                .entry(of_formula[formula.index()])
                .and_modify(|all| all.push(&program[formula].constraint));
        }
        let mut consistent = vec![false; program.formulas.len()];
        let mut oracle = Oracle::default();
        for (topic, constraints) in members {
            let store = oracle.store(constraints);
            // "Unknown" costs reduction, not correctness.
            consistent[topic] = oracle.consistent(store).unwrap_or(false);
        }
        Self { of_variable, of_formula, consistent }
    }
}

/// A set of tells, given by the constraints that they bear on.
#[derive(Default)]
struct Concern {
    exists: bool,
    all: bool,
    topics: FxHashSet<usize>,
}

impl Concern {
    fn add(&mut self, topics: &Topics, variables: Option<&[VarId]>) {
        self.exists = true;
        self.all |= variables.is_none();
        self.topics
            .extend(variables.into_iter().flatten().filter_map(|variable| topics.of_variable.get(variable)));
    }

    fn includes(&self, topics: &Topics, formula: FormulaId) -> bool {
        self.exists && {
            let topic = topics.of_formula[formula.index()];
            self.all || !topics.consistent[topic] || self.topics.contains(&topic)
        }
    }
}
