//! Numbers for the spaces that runs create, which all threads share.
//!
//! Which space gets which number depends on the threads' timing, so no result may depend on the
//! numbers: [`Map::order`] compares paths instead.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::calculus::{AgentId, Program, SpaceId};

#[derive(Default)]
pub(super) struct Atlas(Mutex<Created>);

#[derive(Default)]
struct Created {
    /// The parent and the agent of each.
    spaces: Vec<(SpaceId, AgentId)>,
    numbers: FxHashMap<(SpaceId, AgentId), SpaceId>,
}

impl Created {
    fn push(&mut self, declared: usize, origin: (SpaceId, AgentId)) {
        self.numbers.insert(origin, SpaceId((declared + self.spaces.len()) as u32));
        self.spaces.push(origin);
    }
}

/// One thread's copy of the atlas, with the declared spaces.
pub(super) struct Map<'a> {
    program: &'a Program,
    atlas: &'a Atlas,
    copy: Created,
}

impl<'a> Map<'a> {
    pub(super) fn new(program: &'a Program, atlas: &'a Atlas) -> Self {
        Self { program, atlas, copy: Created::default() }
    }

    pub(super) fn is_declared(&self, space: SpaceId) -> bool {
        space.index() < self.program.spaces.len()
    }

    /// Catches up with the other threads as far as `space`.
    pub(super) fn learn(&mut self, space: SpaceId) {
        if space.index() >= self.program.spaces.len() + self.copy.spaces.len() {
            self.synchronise(None);
        }
    }

    /// The number of a space, if this thread has met it in any state.
    pub(super) fn known(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        let origin = (parent, agent);
        self.program.children.get(&origin).or_else(|| self.copy.numbers.get(&origin)).copied()
    }

    pub(super) fn child(&mut self, parent: SpaceId, agent: AgentId) -> SpaceId {
        self.known(parent, agent).unwrap_or_else(|| {
            self.synchronise(Some((parent, agent)));
            self.copy.numbers[&(parent, agent)]
        })
    }

    fn synchronise(&mut self, wanted: Option<(SpaceId, AgentId)>) {
        let declared = self.program.spaces.len();
        let mut shared = self.atlas.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(origin) = wanted.filter(|origin| !shared.numbers.contains_key(origin)) {
            shared.push(declared, origin);
        }
        shared.spaces[self.copy.spaces.len()..].iter().for_each(|&origin| self.copy.push(declared, origin));
    }

    /// The parent and the agent of any space but the root.
    pub(super) fn origin(&self, space: SpaceId) -> Option<(SpaceId, AgentId)> {
        match self.program.spaces.get(space.index()) {
            _ if space == SpaceId::ROOT => None,
            Some(declared) => Some((declared.parent, declared.agent)),
            None => Some(self.copy.spaces[space.index() - self.program.spaces.len()]),
        }
    }

    /// The agents of its path, innermost first.
    pub(super) fn agents(&self, space: SpaceId) -> impl Iterator<Item = AgentId> {
        std::iter::successors(self.origin(space), |&(parent, _)| self.origin(parent)).map(|(_, agent)| agent)
    }

    pub(super) fn path(&self, space: SpaceId) -> String {
        self.program.path(self.agents(space))
    }

    /// The space itself, or its nearest ancestor that is declared.
    pub(super) fn declared_ancestor(&self, mut space: SpaceId) -> SpaceId {
        while let Some((parent, _)) = self.origin(space).filter(|_| !self.is_declared(space)) {
            space = parent;
        }
        space
    }

    /// An order that is the same in every exploration: declared spaces first, the others by path.
    pub(super) fn order(&self, a: SpaceId, b: SpaceId) -> Ordering {
        if a == b || self.is_declared(a) || self.is_declared(b) {
            return a.cmp(&b);
        }
        self.agents(a).cmp(self.agents(b))
    }
}
