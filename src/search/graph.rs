//! The states found so far, numbered breadth first.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Coverage, SearchLimit};
use crate::source::{Error, ErrorKind, Result};
use crate::system::Explore;

/// A state's place in the order of discovery.
pub(crate) type StateId = u32;

/// The target of a transition that leads past the limit on depth.
pub(super) const BEYOND: StateId = StateId::MAX;

/// States, the tree by which each was first reached, and on request every transition.
///
/// Actions are not kept, but found again by expanding a state. A state thus costs its own size and
/// some twenty bytes.
pub(crate) struct Graph<S: Explore> {
    states: Vec<S::State>,
    /// Never decreases, since states are expanded in order.
    pub(super) parents: Vec<StateId>,
    index: HashTable<Slot>,
    /// The first state at each depth.
    levels: Vec<StateId>,
    /// The states before this one have all their successors in the graph.
    pub(super) expanded: usize,
    /// The expanded states that have no successor.
    pub(super) finals: Vec<StateId>,
    /// The first transition back to the initial state.
    pub(super) homecoming: Option<Homecoming>,
    /// Whether a state was left out for its depth.
    pub(super) cut: bool,
    /// The limit of its own that kept the system from expanding the next state.
    pub(super) obstacle: Option<Error>,
    pub(super) edges: Option<Edges<S::Action>>,
    /// Reads how much work a worker has done, if that is to be counted.
    pub(super) meter: Option<fn(&S::Worker) -> u64>,
    /// The work of expanding each state and all before it.
    pub(super) work: Vec<u64>,
}

/// The hash only finds candidates; the states themselves are compared.
#[derive(Clone, Copy)]
struct Slot {
    id: StateId,
    hash: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Homecoming {
    pub(super) from: StateId,
    /// How many states had been found by then.
    pub(super) states: usize,
}

/// A way through a system: one more state than actions.
pub(crate) struct Path<S: Explore> {
    pub(crate) states: Vec<S::State>,
    pub(crate) actions: Vec<S::Action>,
}

pub(super) fn hash_of(state: &impl Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(state);
    (hash ^ (hash >> 32)) as u32
}

/// The table takes its bucket from the low bits and its tag from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<S: Explore> Graph<S> {
    pub(super) fn new(initial: S::State) -> Self {
        let mut graph = Self {
            states: Vec::new(),
            parents: Vec::new(),
            index: HashTable::new(),
            levels: vec![0],
            expanded: 0,
            finals: Vec::new(),
            homecoming: None,
            cut: false,
            obstacle: None,
            edges: None,
            meter: None,
            work: Vec::new(),
        };
        graph.store(hash_of(&initial), initial, 0);
        graph
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn state(&self, id: StateId) -> &S::State {
        &self.states[id as usize]
    }

    pub(crate) fn id(&self, state: &S::State) -> Option<StateId> {
        self.find(hash_of(state), state)
    }

    pub(super) fn find(&self, hash: u32, state: &S::State) -> Option<StateId> {
        let same = |slot: &Slot| slot.hash == hash && self.state(slot.id) == state;
        self.index.find(widen(hash), same).map(|slot| slot.id)
    }

    /// Adds a state that is not in the graph yet.
    pub(super) fn add(&mut self, hash: u32, state: S::State, parent: StateId) -> StateId {
        if self.levels.last().is_some_and(|&deepest| parent >= deepest) {
            self.levels.push(self.len() as StateId);
        }
        self.store(hash, state, parent)
    }

    fn store(&mut self, hash: u32, state: S::State, parent: StateId) -> StateId {
        let id = self.len() as StateId;
        self.index.insert_unique(widen(hash), Slot { id, hash }, |slot| widen(slot.hash));
        self.states.push(state);
        self.parents.push(parent);
        id
    }

    pub(super) fn depth(&self, id: StateId) -> usize {
        self.levels.partition_point(|&first| first <= id) - 1
    }

    pub(super) fn is_as_deep_as(&self, id: StateId, depth: usize) -> bool {
        self.levels.get(depth).is_some_and(|&first| id >= first)
    }

    /// How many states had been found when the expansion of `id` ended.
    pub(super) fn found_by(&self, id: StateId) -> usize {
        self.parents.partition_point(|&parent| parent <= id)
    }

    /// What the first `states` states cover.
    pub(super) fn coverage(&self, states: usize, limit: Option<SearchLimit>) -> Coverage {
        Coverage { states, depth: self.depth(states as StateId - 1), limit }
    }

    /// What a reader should know of a result with this coverage.
    pub(super) fn notes(&self, coverage: Coverage) -> Vec<String> {
        let obstacle = self.obstacle.iter().filter(|_| coverage.limit == Some(SearchLimit::System));
        obstacle.map(|error| format!("{}.", error.message())).collect()
    }

    /// A limit as an error, for callers that have no other way to say "no answer".
    pub(crate) fn completeness(&self, coverage: Coverage) -> Result<()> {
        let Some(shortfall) = coverage.shortfall() else { return Ok(()) };
        let kind = if coverage.limit == Some(SearchLimit::Cancelled) {
            ErrorKind::Cancelled
        } else {
            ErrorKind::Limit
        };
        Err(self
            .notes(coverage)
            .into_iter()
            .fold(Error::new(kind, format!("no answer: {shortfall}")), Error::note))
    }

    /// The states on a shortest way from the initial one to `id`.
    pub(crate) fn ancestry(&self, id: StateId) -> Vec<StateId> {
        let parent = |&id: &StateId| (id != 0).then(|| self.parents[id as usize]);
        let mut ids: Vec<_> = std::iter::successors(Some(id), parent).collect();
        ids.reverse();
        ids
    }

    /// The path through `ids`, by the first action that leads from each to the next.
    pub(crate) fn path(&self, system: &S, worker: &mut S::Worker, ids: &[StateId]) -> Result<Path<S>> {
        let mut actions = Vec::new();
        let mut next = Vec::new();
        for pair in ids.windows(2) {
            system.successors(worker, self.state(pair[0]), &mut next)?;
            let taken = next.drain(..).find(|(_, state)| state == self.state(pair[1]));
            actions.push(taken.ok_or_else(unrepeatable)?.0);
        }
        Ok(Path { states: ids.iter().map(|&id| self.state(id).clone()).collect(), actions })
    }
}

pub(super) fn unrepeatable() -> Error {
    Error::input("the system gave different successors for one state")
        .help("`successors` must depend on the state alone, and equal states must hash alike")
}

/// The transitions of the expanded states, each state's in the order that the system gave them.
pub(super) struct Edges<A> {
    ends: Vec<usize>,
    pub(super) targets: Vec<StateId>,
    /// Numbers into `names`; empty unless `labelled`.
    pub(super) actions: Vec<u32>,
    pub(super) names: FxHashMap<A, u32>,
    pub(super) labelled: bool,
}

impl<A: Eq + Hash> Edges<A> {
    pub(super) fn new(labelled: bool) -> Self {
        let names = FxHashMap::default();
        Self { ends: vec![0], targets: Vec::new(), actions: Vec::new(), names, labelled }
    }

    pub(super) fn push(&mut self, action: A, target: StateId) {
        self.targets.push(target);
        if self.labelled {
            let fresh = self.names.len() as u32;
            self.actions.push(*self.names.entry(action).or_insert(fresh));
        }
    }

    pub(super) fn end_state(&mut self) {
        self.ends.push(self.targets.len());
    }

    /// Where the transitions of `id` are, if it has been expanded.
    pub(super) fn of(&self, id: StateId) -> Option<Range<usize>> {
        let end = *self.ends.get(id as usize + 1)?;
        Some(self.ends[id as usize]..end)
    }
}
