//! The product of the state graph with the automaton, and its strongly connected components.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use crate::search::graph::{BEYOND, Edges, StateId};
use crate::search::{Budget, Coverage, SearchLimit};
use crate::source::Result;

/// The `choice` of the link by which a final state repeats itself.
pub(super) const STUTTER: u32 = u32::MAX;

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) state: StateId,
    pub(super) obligations: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) to: u32,
    /// Which of its successors the system takes.
    pub(super) choice: u32,
    /// Which transition the automaton takes.
    pub(super) transition: u32,
}

/// The reachable pairs, numbered breadth first. A state not yet expanded has no links, so every
/// cycle found here is one of the whole system too.
pub(super) struct Product {
    pub(super) pairs: Vec<Pair>,
    ends: Vec<usize>,
    pub(super) links: Vec<Link>,
}

impl Product {
    pub(super) fn build<A: Eq + std::hash::Hash>(
        edges: &Edges<A>,
        labels: &[u64],
        automaton: &mut Automaton<'_>,
        budget: &mut Budget<'_>,
        coverage: Coverage,
    ) -> Result<Result<Self, SearchLimit>> {
        let initial = Pair { state: 0, obligations: Automaton::INITIAL };
        let mut product = Self { pairs: vec![initial], ends: vec![0], links: Vec::new() };
        let mut numbers = FxHashMap::from_iter([(initial, 0)]);
        while let Some(&Pair { state, obligations }) = product.pairs.get(product.ends.len() - 1) {
            if product.ends.len().is_multiple_of(1024)
                && let Some(limit) = budget.exceeded(|| coverage)
            {
                return Ok(Err(limit));
            }
            if let Some(out) = edges.of(state) {
                let stutter = out.is_empty().then_some((STUTTER, state));
                let moves = (0..).zip(edges.targets[out].iter().copied()).chain(stutter);
                for transition in automaton.read(obligations, labels[state as usize])? {
                    let obligations = automaton.transitions[transition as usize].to;
                    for (choice, state) in moves.clone().filter(|&(_, state)| state != BEYOND) {
                        let pair = Pair { state, obligations };
                        let to = *numbers.entry(pair).or_insert_with(|| {
                            product.pairs.push(pair);
                            product.pairs.len() as u32 - 1
                        });
                        product.links.push(Link { to, choice, transition });
                    }
                }
            }
            product.ends.push(product.links.len());
        }
        Ok(Ok(product))
    }

    pub(super) fn links_of(&self, pair: u32) -> Range<usize> {
        self.ends[pair as usize]..self.ends[pair as usize + 1]
    }

    /// Numbers the components by Tarjan's algorithm. `visit` gets the members of each, and the
    /// numbers given so far, which include theirs.
    pub(super) fn components(&self, mut visit: impl FnMut(&[u32], &[u32])) -> Vec<u32> {
        let mut component = vec![UNSEEN; self.pairs.len()];
        // A pair's place on the stack serves as its index.
        let mut place = vec![UNSEEN; self.pairs.len()];
        let mut stack = vec![0];
        let mut calls = vec![(0, self.links_of(0), 0)];
        place[0] = 0;
        while let Some((pair, links, low)) = calls.last_mut() {
            if let Some(link) = links.next() {
                let to = self.links[link].to;
                if place[to as usize] == UNSEEN {
                    place[to as usize] = stack.len() as u32;
                    calls.push((to, self.links_of(to), stack.len() as u32));
                    stack.push(to);
                } else if component[to as usize] == UNSEEN {
                    *low = place[to as usize].min(*low);
                }
                continue;
            }
            let (pair, low) = (*pair, *low);
            calls.pop();
            if low == place[pair as usize] {
                let members = &stack[low as usize..];
                members.iter().for_each(|&member| component[member as usize] = pair);
                visit(members, &component);
                stack.truncate(low as usize);
            } else if let Some((_, _, outer)) = calls.last_mut() {
                *outer = low.min(*outer);
            }
        }
        component
    }
}
