//! Breadth-first exploration on many threads, with the outcome of one.
//!
//! Work goes in rounds. All threads expand a run of states against the graph as it stood; then the
//! calling thread adds what is new, in order. Numbers, limits and errors therefore fall exactly
//! where they would without threads, however long the rounds are.

use std::ops::Range;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use super::crew::Crew;
use super::graph::{BEYOND, Graph, Homecoming, StateId, hash_of};
use super::{Budget, SearchLimit, SearchOptions};
use crate::source::{Error, ErrorKind, Result};
use crate::system::Explore;

/// Rounds are sized to last about this long: enough to hide the hand-over between threads, and
/// little enough to keep new states in cache and to notice limits soon.
const ROUND: Duration = Duration::from_millis(4);
/// A small system is done before other threads could set up their workers.
const SOLO: Duration = Duration::from_millis(30);
/// Less work than this is not worth waking a thread for.
const LEAST_JOB: Duration = Duration::from_micros(50);

/// Gives a state one bit for each proposition of interest.
pub(super) type Labeller<'a, S> =
    dyn Fn(&mut <S as Explore>::Worker, &<S as Explore>::State) -> Result<u64> + Sync + 'a;

pub(super) enum Growth {
    Continues,
    /// No more will be expanded: all is done, or a limit was reached.
    Ended(Option<SearchLimit>),
}

enum Job {
    Expand(Range<usize>),
    Label(Vec<StateId>),
}

/// What a job gave, up to the first state on which it failed.
struct Harvest<S: Explore> {
    /// For each state, its label or the length of its part of `transitions`.
    values: Vec<u64>,
    transitions: Vec<(S::Action, Target<S::State>)>,
    /// For each state expanded, whether it is final.
    finals: Vec<bool>,
    /// For each state expanded, the work that it took, if the graph has a meter.
    work: Vec<u64>,
    error: Option<Error>,
}

enum Target<T> {
    Known(StateId),
    New(u32, T),
}

pub(super) struct Explorer<'scope, 'env, 'graph, S: Explore> {
    graph: &'env RwLock<&'graph mut Graph<S>>,
    crew: Crew<'scope, 'env, S::Worker, Job, Harvest<S>>,
    pub(super) worker: &'scope mut S::Worker,
    pub(super) budget: Budget<'env>,
    options: &'env SearchOptions,
    threads: usize,
    started: Instant,
    expanding: Pace,
    labelling: Pace,
}

/// Runs `drive` with an explorer that grows `graph`.
pub(super) fn explore<S: Explore, T>(
    system: &S,
    worker: &mut S::Worker,
    graph: &mut Graph<S>,
    options: &SearchOptions,
    labeller: &Labeller<'_, S>,
    drive: impl FnOnce(&mut Explorer<'_, '_, '_, S>) -> T,
) -> T {
    let graph = RwLock::new(graph);
    let new_worker = || system.new_worker();
    let work = |worker: &mut S::Worker, job: &Job| {
        let graph = graph.read().unwrap_or_else(PoisonError::into_inner);
        let mut harvest = Harvest {
            values: Vec::new(),
            transitions: Vec::new(),
            finals: Vec::new(),
            work: Vec::new(),
            error: None,
        };
        let outcome = match job {
            Job::Expand(ids) => harvest.expand(system, worker, &graph, ids.clone()),
            Job::Label(ids) => ids.iter().try_for_each(|&id| {
                labeller(worker, graph.state(id)).map(|label| harvest.values.push(label))
            }),
        };
        Harvest { error: outcome.err(), ..harvest }
    };
    std::thread::scope(|scope| {
        drive(&mut Explorer {
            graph: &graph,
            crew: Crew::new(scope, &new_worker, &work),
            worker,
            budget: Budget::new(options),
            options,
            threads: options.threads(),
            started: Instant::now(),
            expanding: Pace::default(),
            labelling: Pace::default(),
        })
    })
}

impl<'env, 'graph, S: Explore> Explorer<'_, 'env, 'graph, S> {
    /// The graph. The guard must be gone before the next call of [`grow`](Self::grow).
    pub(super) fn graph(&self) -> RwLockReadGuard<'env, &'graph mut Graph<S>> {
        self.graph.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reports progress, and says whether memory or the caller puts an end to the work.
    pub(super) fn interrupted(&mut self) -> Option<SearchLimit> {
        let graph = self.graph();
        self.budget.exceeded(|| graph.coverage(graph.len(), None))
    }

    /// Expands some more of the states before `bound`.
    ///
    /// It fails only if the very next state does, so the caller sees all that precedes an error.
    pub(super) fn grow(&mut self, bound: usize) -> Result<Growth> {
        let graph = self.graph();
        let (first, found, cut) = (graph.expanded, graph.len(), graph.cut);
        drop(graph);
        if first == found {
            return Ok(Growth::Ended(cut.then_some(SearchLimit::Depth)));
        }
        if let Some(limit) = self.interrupted() {
            return Ok(Growth::Ended(Some(limit)));
        }
        let ids = first..found.min(bound).min(first + self.expanding.states);
        let size = self.job_size(self.expanding, ids.len());
        let jobs = ids.clone().step_by(size).map(|start| Job::Expand(start..ids.end.min(start + size)));
        let began = Instant::now();
        let harvests = self.crew.run(self.worker, jobs.collect());
        self.expanding.adjust(ids.len(), began.elapsed());

        let mut graph = self.graph.write().unwrap_or_else(PoisonError::into_inner);
        for mut harvest in harvests {
            let error = harvest.error.take();
            if !harvest.merge(&mut graph, self.options) {
                return Ok(Growth::Ended(Some(SearchLimit::States)));
            }
            match error {
                None => {}
                Some(_) if graph.expanded > first => break,
                Some(error) if error.kind() == ErrorKind::Limit => {
                    graph.obstacle = Some(error);
                    return Ok(Growth::Ended(Some(SearchLimit::System)));
                }
                Some(error) => return Err(error),
            }
        }
        Ok(Growth::Continues)
    }

    /// The labels of the first few of `ids`. It fails only if the very first does.
    pub(super) fn label(&mut self, ids: impl Iterator<Item = StateId>) -> Result<Vec<u64>> {
        let ids: Vec<_> = ids.take(self.labelling.states).collect();
        let jobs = ids.chunks(self.job_size(self.labelling, ids.len())).map(|ids| Job::Label(ids.to_vec()));
        let began = Instant::now();
        let harvests = self.crew.run(self.worker, jobs.collect());
        self.labelling.adjust(ids.len(), began.elapsed());

        let mut labels = Vec::with_capacity(ids.len());
        for harvest in harvests {
            labels.extend(harvest.values);
            if let Some(error) = harvest.error {
                return if labels.is_empty() { Err(error) } else { Ok(labels) };
            }
        }
        Ok(labels)
    }

    /// How many of `states` to put in a job. Takes on threads once there is work for them.
    fn job_size(&mut self, pace: Pace, states: usize) -> usize {
        let worthwhile = (pace.each.as_nanos() * states as u128 / LEAST_JOB.as_nanos()) as usize;
        let jobs = worthwhile.min(states).min(8 * self.threads);
        if self.crew.size() < self.threads.min(jobs) && self.started.elapsed() > SOLO {
            self.crew.hire();
        }
        if self.crew.size() == 1 { states.max(1) } else { states.div_ceil(jobs.max(1)).max(1) }
    }
}

/// How many states fit in a round, judging by the last one.
#[derive(Clone, Copy)]
struct Pace {
    states: usize,
    each: Duration,
}

impl Default for Pace {
    fn default() -> Self {
        Self { states: 1, each: Duration::ZERO }
    }
}

impl Pace {
    fn adjust(&mut self, states: usize, took: Duration) {
        self.each = took / states.max(1) as u32;
        if took > 2 * ROUND {
            // A handful is kept, so that threads can share states that each outlast a round.
            self.states = (self.states / 2).max(self.states.min(16));
        } else if took < ROUND && states == self.states {
            self.states *= 2;
        }
        if self.states < 16 && states == self.states {
            self.states += 1;
        }
    }
}

impl<S: Explore> Harvest<S> {
    fn expand(
        &mut self,
        system: &S,
        worker: &mut S::Worker,
        graph: &Graph<S>,
        ids: Range<usize>,
    ) -> Result<()> {
        let keeps_edges = graph.edges.is_some();
        let mut next = Vec::new();
        for id in ids {
            let reading = graph.meter.map(|meter| (meter, meter(worker)));
            system.successors(worker, graph.state(id as StateId), &mut next)?;
            self.work.extend(reading.map(|(meter, before)| meter(worker) - before));
            self.finals.push(next.is_empty());
            let before = self.transitions.len();
            for (action, state) in next.drain(..) {
                let hash = hash_of(&state);
                match graph.find(hash, &state) {
                    None => self.transitions.push((action, Target::New(hash, state))),
                    Some(known) if keeps_edges || known == 0 => {
                        self.transitions.push((action, Target::Known(known)));
                    }
                    Some(_) => {}
                }
            }
            self.values.push((self.transitions.len() - before) as u64);
        }
        Ok(())
    }

    /// Adds the expansions to the graph, and says whether there was room for all.
    fn merge(self, graph: &mut Graph<S>, options: &SearchOptions) -> bool {
        let mut transitions = self.transitions.into_iter();
        let mut work = self.work.into_iter();
        for (count, is_final) in self.values.into_iter().zip(self.finals) {
            let from = graph.expanded as StateId;
            let at_horizon = graph.is_as_deep_as(from, options.max_depth);
            for (action, target) in transitions.by_ref().take(count as usize) {
                let to = match target {
                    Target::Known(id) => id,
                    Target::New(hash, state) => match graph.find(hash, &state) {
                        Some(id) => id,
                        None if at_horizon => BEYOND,
                        None if graph.len() >= options.max_states => return false,
                        None => graph.add(hash, state, from),
                    },
                };
                graph.cut |= to == BEYOND;
                if to == 0 && !at_horizon && graph.homecoming.is_none() {
                    graph.homecoming = Some(Homecoming { from, states: graph.len() });
                }
                if let Some(edges) = &mut graph.edges {
                    edges.push(action, to);
                }
            }
            if let Some(edges) = &mut graph.edges {
                edges.end_state();
            }
            if is_final {
                graph.finals.push(from);
            }
            if let Some(work) = work.next() {
                graph.work.push(graph.work.last().unwrap_or(&0) + work);
            }
            graph.expanded += 1;
        }
        true
    }
}
