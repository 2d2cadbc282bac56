//! Entailment and consistency, with a bounded memory of answers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::Fact;
use super::literals::Literals;
use super::solver::Solver;
use super::stores::Stores;
use super::{Constraint, StoreId, VarId, direct};
use crate::source::Result;

/// Roughly the bytes that stores and answers may take beyond the stores in use.
const MEMORY: usize = 8 << 20;
/// Stands for the goal `false` among the answers.
const CONTRADICTION: u32 = u32::MAX;

/// Decides what stores entail. It belongs to one thread, and starts Z3 only when it needs to.
///
/// Its memory is bounded as long as the owner calls [`forget`](Self::forget) whenever it
/// [`is_full`](Self::is_full).
#[derive(Default)]
pub(crate) struct Oracle {
    pub(super) stores: Stores,
    tells: FxHashMap<u64, StoreId>,
    answers: FxHashMap<u64, bool>,
    judge: Judge,
    weight_in_use: usize,
}

#[inline]
fn key(store: StoreId, constraint: u32) -> u64 {
    u64::from(store.0) << 32 | u64::from(constraint)
}

impl Oracle {
    #[inline]
    pub(crate) fn tell(&mut self, store: StoreId, constraint: &Constraint) -> StoreId {
        self.told_before(store, constraint).unwrap_or_else(|| self.tell_anew(store, constraint))
    }

    /// What [`tell`](Self::tell) gives, if that is remembered.
    #[inline(always)]
    pub(crate) fn told_before(&self, store: StoreId, constraint: &Constraint) -> Option<StoreId> {
        self.tells.get(&key(store, constraint.id)).copied()
    }

    #[cold]
    fn tell_anew(&mut self, store: StoreId, constraint: &Constraint) -> StoreId {
        let told = self.stores.join(&[store], constraint.holds.conjuncts());
        self.tells.insert(key(store, constraint.id), told);
        told
    }

    /// The store that holds just these.
    pub(crate) fn store<'a>(&mut self, constraints: impl IntoIterator<Item = &'a Constraint>) -> StoreId {
        self.stores.join(&[], constraints.into_iter().flat_map(|constraint| constraint.holds.conjuncts()))
    }

    /// The conjunction of several stores.
    pub(crate) fn pool(&mut self, stores: &[StoreId]) -> StoreId {
        match stores {
            [only] => *only,
            _ => self.stores.join(stores, []),
        }
    }

    /// How many facts a store holds, which is what a question that is not remembered costs.
    #[inline]
    pub(crate) fn len(&self, store: StoreId) -> usize {
        self.stores.len(store)
    }

    #[inline(always)]
    pub(crate) fn entails(&mut self, store: StoreId, goal: &Constraint) -> Result<bool> {
        self.asked_before(store, goal).map_or_else(|| self.entails_anew(store, goal), Ok)
    }

    /// What [`entails`](Self::entails) gives, if that is remembered.
    #[inline(always)]
    pub(crate) fn asked_before(&self, store: StoreId, goal: &Constraint) -> Option<bool> {
        self.answers.get(&key(store, goal.id)).copied()
    }

    #[cold]
    fn entails_anew(&mut self, store: StoreId, goal: &Constraint) -> Result<bool> {
        let mut entailed = true;
        for failure in goal.fails.disjuncts() {
            if self.admits(store, failure)? {
                entailed = false;
                break;
            }
        }
        self.answers.insert(key(store, goal.id), entailed);
        Ok(entailed)
    }

    /// Whether the store and `goal` can both hold.
    fn admits(&mut self, store: StoreId, goal: &Fact) -> Result<bool> {
        let facts = self.stores.facts(store);
        if let Some(answer) = direct::satisfiable(facts.clone().chain([goal]), &mut self.judge.scratch) {
            return Ok(answer);
        }
        let related = Links::new(facts).take_connected(goal);
        Ok(self.judge.satisfiable(&related, goal)? && self.consistent(store)?)
    }

    pub(crate) fn consistent(&mut self, store: StoreId) -> Result<bool> {
        if let Some(contradicts) = self.answers.get(&key(store, CONTRADICTION)) {
            return Ok(!contradicts);
        }
        let consistent = match direct::satisfiable(self.stores.facts(store), &mut self.judge.scratch) {
            Some(answer) => answer,
            None => self.parts_are_consistent(store)?,
        };
        self.answers.insert(key(store, CONTRADICTION), !consistent);
        Ok(consistent)
    }

    /// Unconnected parts are asked about apart, since each recurs in many stores.
    fn parts_are_consistent(&mut self, store: StoreId) -> Result<bool> {
        let facts: Vec<Fact> = self.stores.facts(store).cloned().collect();
        let parts = Links::new(facts.iter()).into_parts();
        if let [part] = parts.as_slice() {
            return self.judge.satisfiable(&part[1..], part[0]);
        }
        let mut verdict = Ok(true);
        for part in parts {
            let part = self.stores.join(&[], part);
            match self.consistent(part) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                undecided => verdict = undecided,
            }
        }
        verdict
    }

    /// Whether `store` entails all that `other` says.
    pub(crate) fn entails_store(&mut self, store: StoreId, other: StoreId) -> Result<bool> {
        if store == other {
            return Ok(true);
        }
        let goals: Vec<Constraint> = self.stores.facts(other).map(Constraint::of).collect();
        for goal in &goals {
            if !self.entails(store, goal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn weight(&self) -> usize {
        self.stores.weight() + 32 * (self.tells.len() + self.answers.len())
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.weight() > MEMORY + 4 * self.weight_in_use
    }

    /// Forgets all answers, and every store but those in `live`, which get new numbers.
    pub(crate) fn forget<'a>(&mut self, live: impl IntoIterator<Item = &'a mut StoreId>) {
        self.stores.retain(&mut live.into_iter().collect::<Vec<_>>());
        self.tells.clear();
        self.answers.clear();
        self.weight_in_use = self.weight();
    }
}

#[derive(Default)]
struct Judge {
    scratch: Literals,
    solver: Option<Solver>,
}

impl Judge {
    fn satisfiable(&mut self, facts: &[&Fact], goal: &Fact) -> Result<bool> {
        match direct::satisfiable(facts.iter().copied().chain([goal]), &mut self.scratch) {
            Some(answer) => Ok(answer),
            None => self.solver.get_or_insert_with(Solver::new).satisfiable(facts, goal),
        }
    }
}

/// Facts, linked by the variables that they share.
struct Links<'a> {
    facts: Vec<&'a Fact>,
    mentions: FxHashMap<VarId, Vec<&'a Fact>>,
    taken: FxHashSet<u32>,
}

impl<'a> Links<'a> {
    fn new(facts: impl Iterator<Item = &'a Fact>) -> Self {
        let facts: Vec<&Fact> = facts.collect();
        let mut mentions: FxHashMap<VarId, Vec<&Fact>> = FxHashMap::default();
        for fact in &facts {
            fact.variables.iter().for_each(|variable| mentions.entry(*variable).or_default().push(fact));
        }
        Self { facts, mentions, taken: FxHashSet::default() }
    }

    /// The facts not yet taken that a chain of shared variables ties to `seed`.
    fn take_connected(&mut self, seed: &Fact) -> Vec<&'a Fact> {
        let mut connected = Vec::new();
        let mut pending = seed.variables.to_vec();
        while let Some(variable) = pending.pop() {
            for fact in self.mentions.remove(&variable).unwrap_or_default() {
                if self.taken.insert(fact.id) {
                    connected.push(fact);
                    pending.extend_from_slice(&fact.variables);
                }
            }
        }
        // A steady order lets the solver keep what two questions share.
        connected.sort_unstable_by_key(|fact| fact.id);
        connected
    }

    fn into_parts(mut self) -> Vec<Vec<&'a Fact>> {
        let mut parts = Vec::new();
        for fact in std::mem::take(&mut self.facts) {
            if self.taken.insert(fact.id) {
                parts.push([vec![fact], self.take_connected(fact)].concat());
            }
        }
        parts
    }
}
