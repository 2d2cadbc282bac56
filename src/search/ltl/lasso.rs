//! Finding an accepted, fair cycle in the product, and a short way to it.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Set};
use super::product::{Link, Product, STUTTER};
use crate::search::Ending;
use crate::search::graph::{Edges, StateId};

/// A counterexample, as each state passed and the successor chosen there.
pub(super) struct Lasso {
    pub(super) choices: Vec<(StateId, u32)>,
    pub(super) ending: Ending,
}

/// A link, with the pair that it leaves.
type Hop = (u32, Link);

pub(super) struct Hunt<'a, A> {
    pub(super) product: &'a Product,
    pub(super) automaton: &'a Automaton<'a>,
    pub(super) edges: &'a Edges<A>,
    /// For each action, whether it was explored in place of the others that were possible.
    pub(super) preempts: Vec<bool>,
}

/// What a cycle has yet to do to be a counterexample.
struct Debt {
    /// The `until`s that every hop so far has put off.
    put_off: Set,
    /// The actions that have been possible all along, and not been taken.
    starved: FxHashSet<u32>,
}

impl Debt {
    fn size(&self) -> usize {
        self.put_off.count_ones() as usize + self.starved.len()
    }
}

impl<A: Eq + Hash> Hunt<'_, A> {
    /// The counterexample whose cycle is nearest to the start.
    pub(super) fn lasso(&self) -> Option<Lasso> {
        let mut best: Option<(u32, Vec<u32>)> = None;
        let component = self.product.components(|members, component| {
            let entry = members.iter().copied().min().unwrap_or(0);
            if best.as_ref().is_none_or(|(nearest, _)| entry < *nearest) && self.accepts(members, component) {
                best = Some((entry, members.to_vec()));
            }
        });
        let (entry, members) = best?;
        let prefix = self.approach(entry)?;
        let cycle = self.cycle(entry, &members, &component)?;
        let (mut prefix, mut cycle) = (self.choices(&prefix), self.choices(&cycle));
        if cycle.is_empty() {
            return Some(Lasso { choices: prefix, ending: Ending::Stutter });
        }
        // The automaton may go round the system's cycle several times, or join it late.
        let repeats =
            |period: &usize| cycle.len() % period == 0 && cycle[*period..] == cycle[..cycle.len() - period];
        cycle.truncate((1..cycle.len()).find(repeats).unwrap_or(cycle.len()));
        let shared = prefix.iter().rev().zip(cycle.iter().rev().cycle()).take_while(|(a, b)| a == b).count();
        prefix.truncate(prefix.len() - shared);
        let turn = shared % cycle.len();
        cycle.rotate_right(turn);
        let ending = Ending::Cycle(prefix.len());
        Some(Lasso { choices: [prefix, cycle].concat(), ending })
    }

    /// Steps after which the formula fails whatever comes next.
    pub(super) fn bad_prefix(&self) -> Option<Lasso> {
        let doomed =
            self.product.pairs.iter().position(|pair| self.automaton.is_satisfied(pair.obligations))?;
        let mut hops = self.approach(doomed as u32)?;
        // The last hop only reads the state at which the formula fails.
        hops.pop();
        Some(Lasso { choices: self.choices(&hops), ending: Ending::Any })
    }

    fn accepts(&self, members: &[u32], component: &[u32]) -> bool {
        let home = component[members[0] as usize];
        let hops = members.iter().flat_map(|&pair| self.hops(pair));
        let mut inner = hops.filter(|(_, link)| component[link.to as usize] == home).peekable();
        if inner.peek().is_none() {
            return false;
        }
        let mut debt = self.debt(members);
        inner.any(|hop| {
            self.pay(&mut debt, hop);
            debt.size() == 0
        })
    }

    /// A cycle through `entry` that pays the whole debt of its component.
    fn cycle(&self, entry: u32, members: &[u32], component: &[u32]) -> Option<Vec<Hop>> {
        let inside = |pair: u32| component[pair as usize] == component[entry as usize];
        let mut debt = self.debt(members);
        let mut hops: Vec<Hop> = Vec::new();
        loop {
            let at = hops.last().map_or(entry, |(_, link)| link.to);
            let leg = match debt.size() {
                0 if at == entry => return Some(hops),
                0 => self.nearest(at, inside, |(_, link)| link.to == entry)?,
                _ => self.nearest(at, inside, |hop| self.lessens(&debt, hop))?,
            };
            leg.iter().for_each(|&hop| self.pay(&mut debt, hop));
            hops.extend(leg);
        }
    }

    fn debt(&self, members: &[u32]) -> Debt {
        let possible = members.iter().filter_map(|&pair| self.possible(pair)).flatten();
        Debt { put_off: Set::MAX, starved: possible.copied().collect() }
    }

    fn pay(&self, debt: &mut Debt, hop @ (from, link): Hop) {
        debt.put_off &= self.automaton.transitions[link.transition as usize].put_off;
        if !debt.starved.is_empty() {
            debt.starved.retain(|&action| !self.excuses(hop, self.possible(from), action));
        }
    }

    fn lessens(&self, debt: &Debt, hop @ (from, link): Hop) -> bool {
        debt.put_off & !self.automaton.transitions[link.transition as usize].put_off != 0
            || debt.starved.iter().any(|&action| self.excuses(hop, self.possible(from), action))
    }

    /// Whether a cycle with this hop is fair to `action`: it is taken here, or is not possible.
    fn excuses(&self, (from, link): Hop, possible: Option<&[u32]>, action: u32) -> bool {
        possible.is_some_and(|possible| !possible.contains(&action))
            || self.actions(from).get(link.choice as usize) == Some(&action)
    }

    /// The actions explored from a pair's state; none if fairness is not asked for.
    fn actions(&self, pair: u32) -> &[u32] {
        let out = self.edges.of(self.product.pairs[pair as usize].state);
        out.and_then(|out| self.edges.actions.get(out)).unwrap_or(&[])
    }

    /// All the actions that are possible in a pair's state, unless a reduction hid some.
    fn possible(&self, pair: u32) -> Option<&[u32]> {
        let actions = self.actions(pair);
        (!actions.first().is_some_and(|&action| self.preempts[action as usize])).then_some(actions)
    }

    fn hops(&self, pair: u32) -> impl Iterator<Item = Hop> {
        self.product.links[self.product.links_of(pair)].iter().map(move |&link| (pair, link))
    }

    fn approach(&self, pair: u32) -> Option<Vec<Hop>> {
        if pair == 0 { Some(Vec::new()) } else { self.nearest(0, |_| true, |(_, link)| link.to == pair) }
    }

    /// A shortest way from `start`, through allowed pairs, whose last hop is wanted.
    fn nearest(
        &self,
        start: u32,
        allowed: impl Fn(u32) -> bool,
        wanted: impl Fn(Hop) -> bool,
    ) -> Option<Vec<Hop>> {
        let mut reached_by: FxHashMap<u32, Hop> = FxHashMap::default();
        let mut queue = VecDeque::from([start]);
        while let Some(pair) = queue.pop_front() {
            for hop @ (_, link) in self.hops(pair).filter(|(_, link)| allowed(link.to)) {
                if wanted(hop) {
                    let before = |(from, _): &Hop| reached_by.get(from).copied();
                    let mut way: Vec<_> = std::iter::successors(Some(hop), before).collect();
                    way.reverse();
                    return Some(way);
                }
                if link.to != start && !reached_by.contains_key(&link.to) {
                    reached_by.insert(link.to, hop);
                    queue.push_back(link.to);
                }
            }
        }
        None
    }

    fn choices(&self, hops: &[Hop]) -> Vec<(StateId, u32)> {
        let moving = hops.iter().filter(|(_, link)| link.choice != STUTTER);
        moving.map(|&(from, link)| (self.product.pairs[from as usize].state, link.choice)).collect()
    }
}
