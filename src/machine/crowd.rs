//! A store with many facts or many waiting asks, where a tell must cost only what it touches.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashSet;

use super::task::Task;
use crate::calculus::{FormulaId, Program};
use crate::constraint::{Constraint, NearbyMap, Oracle, PartedStore, StoreId, VarId};
use crate::source::Result;

pub(super) struct Crowd {
    pub(super) store: PartedStore,
    queues: NearbyMap<u32, Queue>,
    /// The families of the guards that mention each variable.
    mentions: NearbyMap<VarId, Families>,
    affected: Vec<u32>,
}

/// The asks whose guards are of one family, the weakest on top: until it holds, none does.
struct Queue {
    /// The guard under whose variables the family is listed.
    listed: FormulaId,
    /// Kept apart from the others, so that a lone ask allocates nothing.
    weakest: Ask,
    others: BinaryHeap<Ask>,
}

/// With the slack of its guard.
type Ask = ((i64, bool), FormulaId, Task);

/// A set whose first member allocates nothing.
#[derive(Default)]
struct Families {
    first: Option<u32>,
    others: FxHashSet<u32>,
}

impl Families {
    fn insert(&mut self, family: u32) {
        self.others.extend(self.first.replace(family));
    }

    fn remove(&mut self, family: u32) {
        if self.first.take_if(|first| *first == family).is_none() {
            self.others.remove(&family);
        }
    }

    fn iter(&self) -> impl Iterator<Item = &u32> {
        self.first.iter().chain(&self.others)
    }
}

impl Crowd {
    pub(super) fn new(oracle: &mut Oracle, store: StoreId) -> Self {
        Self {
            store: PartedStore::new(oracle, store),
            queues: NearbyMap::default(),
            mentions: NearbyMap::default(),
            affected: Vec::new(),
        }
    }

    pub(super) fn wait(&mut self, program: &Program, guard: FormulaId, task: Task) {
        let constraint = &program[guard].constraint;
        let strength = constraint.strength();
        let ask = (strength.slack, guard, task);
        match self.queues.entry(strength.family) {
            Entry::Occupied(entry) => {
                let queue = entry.into_mut();
                queue.others.push(ask.min(queue.weakest));
                queue.weakest = ask.max(queue.weakest);
            }
            Entry::Vacant(entry) => {
                for variable in constraint.variables() {
                    self.mentions.entry(*variable).or_default().insert(strength.family);
                }
                entry.insert(Queue { listed: guard, weakest: ask, others: BinaryHeap::new() });
            }
        }
    }

    /// Tells, and hands over each ask that can now go on.
    pub(super) fn tell(
        &mut self,
        program: &Program,
        oracle: &mut Oracle,
        told: &Constraint,
        mut wake: impl FnMut(Task),
    ) -> Result<()> {
        self.store.tell(oracle, told);
        if self.queues.is_empty() {
            return Ok(());
        }
        if !self.store.consistent(oracle)? {
            self.waiting().for_each(wake);
            (self.queues, self.mentions) = Default::default();
            return Ok(());
        }
        self.affected.clear();
        self.affected.extend(
            self.store
                .affected_by(told)
                .filter_map(|variable| self.mentions.get(&variable))
                .flat_map(Families::iter),
        );
        self.affected.sort_unstable();
        self.affected.dedup();
        for family in &self.affected {
            let queue = self.queues.get_mut(family).expect("only families with a queue are listed");
            while self.store.entails(oracle, &program[queue.weakest.1].constraint)? {
                wake(queue.weakest.2);
                let Some(next) = queue.others.pop() else {
                    for variable in program[queue.listed].constraint.variables() {
                        self.mentions.entry(*variable).or_default().remove(*family);
                    }
                    self.queues.remove(family);
                    break;
                };
                queue.weakest = next;
            }
        }
        Ok(())
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = Task> {
        self.queues
            .values()
            .flat_map(|queue| queue.others.iter().chain([&queue.weakest]))
            .map(|(.., task)| *task)
    }
}
