//! A large store, kept as its unconnected parts, so that a tell or an ask costs only what it touches.

use smallvec::SmallVec;

use super::fact::Fact;
use super::{Constraint, NearbyMap, Oracle, StoreId, VarId};
use crate::source::Result;

/// Most constraints have few variables, and then a tell or an ask allocates nothing for them.
type Few<T> = SmallVec<[T; 4]>;

#[derive(Default)]
pub(crate) struct PartedStore {
    part_of: NearbyMap<VarId, usize>,
    parts: Vec<Part>,
    /// Parts that changed since consistency was last decided.
    unchecked: Vec<usize>,
    contradicted: bool,
}

struct Part {
    store: StoreId,
    variables: Few<VarId>,
}

impl PartedStore {
    pub(crate) fn new(oracle: &mut Oracle, store: StoreId) -> Self {
        let mut parted = Self::default();
        let facts: Vec<Fact> = oracle.stores.facts(store).cloned().collect();
        facts.iter().for_each(|fact| parted.add(oracle, fact));
        parted
    }

    pub(crate) fn tell(&mut self, oracle: &mut Oracle, constraint: &Constraint) {
        constraint.holds.conjuncts().iter().for_each(|fact| self.add(oracle, fact));
    }

    fn add(&mut self, oracle: &mut Oracle, fact: &Fact) {
        let touched = self.parts_with(&fact.variables);
        let stores: Few<StoreId> = touched.iter().map(|part| self.parts[*part].store).collect();
        let largest = touched.iter().copied().max_by_key(|part| self.parts[*part].variables.len());
        let target = largest.unwrap_or_else(|| {
            self.parts.push(Part { store: StoreId::EMPTY, variables: Few::new() });
            self.parts.len() - 1
        });
        let mut arrivals = Few::from_slice(&fact.variables);
        for &part in touched.iter().filter(|part| **part != target) {
            self.parts[part].store = StoreId::EMPTY;
            arrivals.append(&mut self.parts[part].variables);
        }
        for variable in arrivals {
            if self.part_of.insert(variable, target) != Some(target) {
                self.parts[target].variables.push(variable);
            }
        }
        let store = oracle.stores.join(&stores, [fact]);
        let may_clash = !(touched.is_empty() && fact.is_literal());
        if std::mem::replace(&mut self.parts[target].store, store) != store && may_clash {
            self.unchecked.push(target);
        }
    }

    fn parts_with(&self, variables: &[VarId]) -> Few<usize> {
        let mut parts: Few<usize> =
            variables.iter().filter_map(|variable| self.part_of.get(variable).copied()).collect();
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// The variables of which the store can know more after `constraint` was told.
    pub(crate) fn affected_by(&self, constraint: &Constraint) -> impl Iterator<Item = VarId> {
        self.parts_with(constraint.variables())
            .into_iter()
            .flat_map(|part| self.parts[part].variables.iter().copied())
    }

    pub(crate) fn entails(&mut self, oracle: &mut Oracle, goal: &Constraint) -> Result<bool> {
        let related: Few<StoreId> =
            self.parts_with(goal.variables()).into_iter().map(|part| self.parts[part].store).collect();
        let related = oracle.pool(&related);
        // The plainest cases are quicker to see than to look up in a large memory, which misses the cache.
        let follows = match related {
            StoreId::EMPTY if goal.holds.is_literal() => false,
            _ => oracle.stores.holds(related, &goal.holds) || oracle.entails(related, goal)?,
        };
        Ok(follows || !self.consistent(oracle)?)
    }

    pub(crate) fn consistent(&mut self, oracle: &mut Oracle) -> Result<bool> {
        while let Some(&part) = self.unchecked.last() {
            self.contradicted = self.contradicted || !oracle.consistent(self.parts[part].store)?;
            self.unchecked.pop();
        }
        Ok(!self.contradicted)
    }

    pub(crate) fn whole(&self, oracle: &mut Oracle) -> StoreId {
        oracle.pool(&self.parts.iter().map(|part| part.store).collect::<Vec<_>>())
    }

    /// The stores that the oracle must keep when it forgets.
    pub(crate) fn stores_mut(&mut self) -> impl Iterator<Item = &mut StoreId> {
        self.parts.iter_mut().map(|part| &mut part.store)
    }
}
