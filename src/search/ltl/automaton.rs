//! The automaton that accepts a formula's counterexamples, built only for the labels that occur.
//!
//! It is the tableau with acceptance on transitions. A state is a set of obligations. Reading a
//! label meets them in a number of ways, each of which leaves obligations for the next state and may
//! put off some `until`s. A run is accepted if it puts off no `until` for ever.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::formula::{Node, NodeId, Property};
use crate::source::{Error, Result};

/// A set of subformulas, each of which has a bit.
pub(super) type Set = u128;

/// Ways multiply with the independent temporal operators of a formula.
const MAX_WAYS: usize = 1 << 12;

/// One way to meet a formula in the current state.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Way {
    next: Set,
    put_off: Set,
}

impl Way {
    const FREE: Self = Self { next: 0, put_off: 0 };

    fn asks_no_more_than(self, other: Self) -> bool {
        self.next & !other.next == 0 && self.put_off & !other.put_off == 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub(super) to: u32,
    pub(super) put_off: Set,
}

pub(super) struct Automaton<'a> {
    nodes: &'a [Node],
    /// The subformula behind each bit of a [`Set`].
    members: Vec<NodeId>,
    states: Vec<Set>,
    numbers: FxHashMap<Set, u32>,
    pub(super) transitions: Vec<Transition>,
    read: FxHashMap<(u32, u64), Range<u32>>,
}

impl<'a> Automaton<'a> {
    pub(super) const INITIAL: u32 = 0;

    pub(super) fn new(property: &'a Property) -> Self {
        Self {
            nodes: &property.nodes,
            members: vec![property.violation],
            states: vec![1],
            numbers: FxHashMap::from_iter([(1, Self::INITIAL)]),
            transitions: Vec::new(),
            read: FxHashMap::default(),
        }
    }

    /// Whether every continuation is accepted from `state`.
    pub(super) fn is_satisfied(&self, state: u32) -> bool {
        self.states[state as usize] == 0
    }

    /// The transitions that `state` has on `label`, as indices into `transitions`.
    pub(super) fn read(&mut self, state: u32, label: u64) -> Result<Range<u32>> {
        if let Some(known) = self.read.get(&(state, label)) {
            return Ok(known.clone());
        }
        let obligations = self.states[state as usize];
        let mut memo = FxHashMap::default();
        let mut ways = vec![Way::FREE];
        for bit in (0..Set::BITS).filter(|bit| obligations >> bit & 1 == 1) {
            ways = both(&ways, &self.ways(self.members[bit as usize], label, &mut memo)?)?;
        }
        let first = self.transitions.len() as u32;
        for way in ways {
            let to = *self.numbers.entry(way.next).or_insert_with(|| {
                self.states.push(way.next);
                self.states.len() as u32 - 1
            });
            self.transitions.push(Transition { to, put_off: way.put_off });
        }
        let found = first..self.transitions.len() as u32;
        self.read.insert((state, label), found.clone());
        Ok(found)
    }

    fn ways(&mut self, id: NodeId, label: u64, memo: &mut FxHashMap<NodeId, Rc<[Way]>>) -> Result<Rc<[Way]>> {
        if let Some(known) = memo.get(&id) {
            return Ok(known.clone());
        }
        let free_if = |holds| if holds { vec![Way::FREE] } else { Vec::new() };
        let ways: Rc<[Way]> = match self.nodes[id as usize] {
            Node::Constant(value) => free_if(value),
            Node::Literal(atom, value) => free_if((label >> atom & 1 == 1) == value),
            Node::And(a, b) => both(&self.ways(a, label, memo)?, &self.ways(b, label, memo)?)?,
            Node::Or(a, b) => either(&self.ways(a, label, memo)?, &self.ways(b, label, memo)?)?,
            Node::Next(a) => vec![Way { next: self.bit(a)?, put_off: 0 }],
            Node::Until(a, b) => {
                let itself = self.bit(id)?;
                let later = both(&self.ways(a, label, memo)?, &[Way { next: itself, put_off: itself }])?;
                either(&self.ways(b, label, memo)?, &later)?
            }
            Node::Release(a, b) => {
                let later = [Way { next: self.bit(id)?, put_off: 0 }];
                both(&self.ways(b, label, memo)?, &either(&self.ways(a, label, memo)?, &later)?)?
            }
        }
        .into();
        memo.insert(id, ways.clone());
        Ok(ways)
    }

    fn bit(&mut self, id: NodeId) -> Result<Set> {
        let at = self.members.iter().position(|&member| member == id).unwrap_or_else(|| {
            self.members.push(id);
            self.members.len() - 1
        });
        Set::checked_shl(1, at as u32)
            .ok_or_else(|| Error::limit(format!("the formula has over {} temporal operators", Set::BITS - 1)))
    }
}

fn both(left: &[Way], right: &[Way]) -> Result<Vec<Way>> {
    let join = |a: Way, b: &Way| Way { next: a.next | b.next, put_off: a.put_off | b.put_off };
    least(left.iter().flat_map(|&a| right.iter().map(move |b| join(a, b))))
}

fn either(left: &[Way], right: &[Way]) -> Result<Vec<Way>> {
    least(left.iter().chain(right).copied())
}

/// Drops each way that asks for more than another does.
fn least(ways: impl Iterator<Item = Way>) -> Result<Vec<Way>> {
    let mut kept: Vec<Way> = Vec::new();
    for way in ways {
        if !kept.iter().any(|other| other.asks_no_more_than(way)) {
            kept.retain(|&other| !way.asks_no_more_than(other));
            kept.push(way);
        }
        if kept.len() > MAX_WAYS {
            return Err(Error::limit(format!("the formula can fail in over {MAX_WAYS} ways at one state"))
                .help("check its parts one at a time"));
        }
    }
    Ok(kept)
}
