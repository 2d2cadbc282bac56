//! The searches that rewrite conditions make, breadth first and only as far as they are asked.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use crate::rewrite::depth::deep;
use crate::rewrite::heap::Ref;
use crate::rewrite::program::Program;
use crate::source::Result;

/// About what a state takes besides its bytes, and a search in native stack.
const STATE_BYTES: usize = 64;
const SEARCH_BYTES: usize = 2048;

pub(super) struct Search {
    /// The slot of its cursor. Searches nest as their slots do.
    slot: usize,
    states: Vec<Rc<[u8]>>,
    seen: FxHashSet<Rc<[u8]>>,
    /// How many states have had their successors added.
    expanded: usize,
    /// The memory of this search and all that it is nested in.
    pub(super) bytes_with_outer: usize,
}

impl Search {
    fn add(&mut self, state: &[u8]) {
        if !self.seen.contains(state) {
            let state: Rc<[u8]> = state.into();
            self.bytes_with_outer += state.len() + STATE_BYTES;
            self.seen.insert(Rc::clone(&state));
            self.states.push(state);
        }
    }
}

impl Machine {
    /// The next term that the one in slot `term` rewrites to. The cursor counts those given so far.
    pub(super) fn reach(&mut self, program: &Program, term: usize, cursor: usize) -> Result<Option<Ref>> {
        let given = self.stack[cursor].count();
        self.stack[cursor] = Ref::counter(given + 1);
        let depth = self.searches.partition_point(|search| search.slot < cursor);
        if given == 0 {
            self.searches.truncate(depth);
            let bytes_with_outer =
                SEARCH_BYTES + self.searches.last().map_or(0, |outer| outer.bytes_with_outer);
            let mut search = Search {
                slot: cursor,
                states: Vec::new(),
                seen: FxHashSet::default(),
                expanded: 0,
                bytes_with_outer,
            };
            self.make_key(self.stack[term])?;
            search.add(&self.key);
            self.searches.push(search);
            return Ok(Some(self.stack[term]));
        }
        loop {
            self.searches.truncate(depth + 1);
            let search = &mut self.searches[depth];
            if let Some(state) = search.states.get(given).cloned() {
                return self.unpack(program, &state).map(Some);
            }
            let Some(state) = search.states.get(search.expanded).cloned() else { return Ok(None) };
            search.expanded += 1;
            let mut successors = Vec::new();
            deep(|| {
                self.packed_successors(program, &state, &mut Vec::new(), &mut |_, next| {
                    successors.push(next.to_vec())
                })
            })?;
            successors.iter().for_each(|next| self.searches[depth].add(next));
        }
    }
}
