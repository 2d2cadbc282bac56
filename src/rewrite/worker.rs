//! Runs a theory on one thread.
#![allow(unused_variables)]

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Pattern, RuleId, SortId, Term, Theory, Variable};
use crate::source::{Error, Result};

/// A term in a worker's heap, which stays there while this or a clone of it lives.
#[derive(Clone, Debug)]
pub(crate) struct Held(std::rc::Rc<std::cell::Cell<u32>>);

/// When a worker gives up, with an error of kind `Limit` or `Cancelled`. It stays usable after.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    /// Bytes of live terms and stack.
    pub(crate) memory: usize,
    /// Rewrites of any sort since the last [`Worker::restart`].
    pub(crate) rewrites: u64,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 1 << 30, rewrites: u64::MAX, cancel: None }
    }
}

/// One way in which a pattern matches.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    /// In the order of [`Pattern::variables`].
    pub(crate) bindings: Vec<Held>,
    /// The part of the subject that was matched, unless it is the whole.
    pub(crate) portion: Option<Held>,
}

/// A part of what a `print` attribute says.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Printed {
    Text(Arc<[u8]>),
    Term(Term),
}

/// A heap and an evaluator. It never leaves the thread that made it.
pub(crate) struct Worker {
    theory: Arc<Theory>,
}

fn pending<T>() -> Result<T> {
    Err(Error::input("the rewriting engine is not built yet"))
}

impl Worker {
    pub(crate) fn new(theory: Arc<Theory>) -> Self {
        Self { theory }
    }

    pub(crate) fn theory(&self) -> &Arc<Theory> {
        &self.theory
    }

    pub(crate) fn set_limits(&mut self, limits: Limits) {}

    /// Turns `print` attributes on.
    pub(crate) fn on_print(&mut self, printer: Box<dyn FnMut(&[Printed])>) {}

    /// Seeds `random`, and resets `counter`, the turns of the rules and the count of rewrites.
    pub(crate) fn restart(&mut self, seed: u32) {}

    /// Whether `random` was evaluated since the last restart.
    pub(crate) fn drew_random(&self) -> bool {
        false
    }

    /// Memberships, equations, built-ins and rules applied since the last restart.
    pub(crate) fn rewrites(&self) -> u64 {
        0
    }

    /// Brings a term in, unreduced. Its variables act as constants.
    pub(crate) fn load(&mut self, term: &Term) -> Result<Held> {
        self.instantiate(term, &[])
    }

    /// Brings a term in, unreduced, with the given terms for its variables.
    pub(crate) fn instantiate(&mut self, term: &Term, bindings: &[(&Variable, &Held)]) -> Result<Held> {
        pending()
    }

    /// Takes a term out. It fails if, without sharing, the term would pass the limit on memory.
    pub(crate) fn export(&self, term: &Held) -> Result<Term> {
        pending()
    }

    /// The least sort; memberships count once the term is reduced.
    pub(crate) fn sort(&self, term: &Held) -> SortId {
        SortId::default()
    }

    /// The value of an integer, a rational or a float.
    pub(crate) fn number(&self, term: &Held) -> Option<f64> {
        None
    }

    pub(crate) fn truth(&self, term: &Held) -> Option<bool> {
        None
    }

    /// Equality modulo the axioms.
    pub(crate) fn equal(&self, left: &Held, right: &Held) -> bool {
        false
    }

    pub(crate) fn reduce(&mut self, term: &Held) -> Result<Held> {
        pending()
    }

    /// Reduces, and applies at most `bound` rules, outermost first. Returns the result and how many
    /// rules applied. To continue, call it again on the result.
    pub(crate) fn rewrite(&mut self, term: &Held, bound: Option<u64>) -> Result<(Held, u64)> {
        pending()
    }

    /// As [`rewrite`](Self::rewrite), but in passes that give each position `gas` rewrites.
    pub(crate) fn frewrite(&mut self, term: &Held, bound: Option<u64>, gas: u64) -> Result<(Held, u64)> {
        pending()
    }

    /// The reduced result of every way to apply one rule to a reduced term. `counter` stays as it is.
    pub(crate) fn successors(&mut self, term: &Held) -> Result<Vec<(RuleId, Held)>> {
        pending()
    }

    /// The first `limit` matches that meet the pattern's condition. The subject is not reduced first.
    pub(crate) fn matches(&mut self, pattern: &Pattern, subject: &Held, limit: usize) -> Result<Vec<Match>> {
        pending()
    }

    /// Whether the solver can satisfy a term of the SMT sort of Booleans; `None` if it is no formula.
    pub(crate) fn satisfiable(&mut self, formula: &Held) -> Result<Option<bool>> {
        pending()
    }

    /// Appends the bytes of a reduced term. In all workers of a theory, terms that are equal modulo
    /// the axioms have the same bytes, and no others do.
    pub(crate) fn pack(&mut self, term: &Held, bytes: &mut Vec<u8>) -> Result<()> {
        pending()
    }

    /// The reduced term that [`pack`](Self::pack) wrote.
    pub(crate) fn unpack(&mut self, bytes: &[u8]) -> Result<Held> {
        pending()
    }

    /// As [`successors`](Self::successors), from and to packed terms, and faster.
    pub(crate) fn packed_successors(
        &mut self,
        state: &[u8],
        visit: &mut dyn FnMut(RuleId, &[u8]),
    ) -> Result<()> {
        pending()
    }
}
