//! A store with many facts or many waiting asks, where a tell must cost only what it touches.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::task::Task;
use crate::calculus::{FormulaId, Program};
use crate::constraint::{Constraint, Oracle, PartedStore, StoreId, VarId};
use crate::source::Result;

pub(super) struct Crowd {
    pub(super) store: PartedStore,
    queues: FxHashMap<u32, Queue>,
    /// The families of the guards that mention each variable.
    mentions: FxHashMap<VarId, FxHashSet<u32>>,
    affected: Vec<u32>,
}

/// The asks whose guards are of one family, the weakest on top: until it holds, none does.
struct Queue {
    /// The guard under whose variables the family is listed.
    listed: FormulaId,
    asks: BinaryHeap<((i64, bool), FormulaId, Task)>,
}

impl Crowd {
    pub(super) fn new(oracle: &mut Oracle, store: StoreId) -> Self {
        Self {
            store: PartedStore::new(oracle, store),
            queues: FxHashMap::default(),
            mentions: FxHashMap::default(),
            affected: Vec::new(),
        }
    }

    pub(super) fn wait(&mut self, program: &Program, guard: FormulaId, task: Task) {
        let constraint = &program[guard].constraint;
        let strength = constraint.strength();
        let queue = self.queues.entry(strength.family).or_insert_with(|| {
            for variable in constraint.variables() {
                self.mentions.entry(*variable).or_default().insert(strength.family);
            }
            Queue { listed: guard, asks: BinaryHeap::with_capacity(1) }
        });
        queue.asks.push((strength.slack, guard, task));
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
            self.store.affected_by(told).filter_map(|variable| self.mentions.get(&variable)).flatten(),
        );
        self.affected.sort_unstable();
        self.affected.dedup();
        for family in &self.affected {
            let queue = self.queues.get_mut(family).expect("only families with a queue are listed");
            while let Some(&(_, guard, task)) = queue.asks.peek()
                && self.store.entails(oracle, &program[guard].constraint)?
            {
                queue.asks.pop();
                wake(task);
            }
            if queue.asks.is_empty() {
                for variable in program[queue.listed].constraint.variables() {
                    self.mentions.entry(*variable).or_default().remove(family);
                }
                self.queues.remove(family);
            }
        }
        Ok(())
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = Task> {
        self.queues.values().flat_map(|queue| &queue.asks).map(|(.., task)| *task)
    }
}
