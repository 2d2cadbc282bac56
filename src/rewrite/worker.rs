//! Runs a theory on one thread.

use std::sync::Arc;

use super::heap::{Heap, Ref};
use super::machine::Machine;
use super::program::{Entry, Program};
use super::{
    Held, Limits, Node, Pattern, RuleId, SortId, SymbolId, Term, Theory, Variable, builtin, compile,
};
use crate::source::Result;

/// One way in which a pattern matches.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    /// In the order of [`Pattern::variables`].
    pub(crate) bindings: Vec<Held>,
    /// The part of the subject that was matched, unless it is the whole.
    pub(crate) portion: Option<Held>,
}

/// A heap and an evaluator. It never leaves the thread that made it.
pub(crate) struct Worker {
    /// The theory's, until a pattern adds to it.
    program: Arc<Program>,
    /// The patterns that the program has code for, and where it starts.
    patterns: Vec<(Pattern, Option<SymbolId>, u32)>,
    machine: Machine,
    bytes: Vec<u8>,
}

impl Worker {
    pub(crate) fn new(theory: Arc<Theory>) -> Self {
        let program = Arc::clone(&theory.program);
        Self { program, patterns: Vec::new(), machine: Machine::new(theory), bytes: Vec::new() }
    }

    pub(crate) fn theory(&self) -> &Arc<Theory> {
        &self.machine.theory
    }

    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.machine.set_limits(limits);
    }

    /// Turns `print` attributes on.
    pub(crate) fn on_print(&mut self, printer: super::machine::Printer) {
        self.machine.printer = Some(printer);
    }

    /// Seeds `random`, and resets `counter`, the turns of the rules and the count of rewrites.
    pub(crate) fn restart(&mut self, seed: u32) {
        self.machine.restart(seed);
    }

    /// Whether `random` was evaluated since the last restart.
    pub(crate) fn drew_random(&self) -> bool {
        self.machine.random.draws() > 0
    }

    /// How often `counter` was rewritten since the last restart.
    pub(crate) fn counter(&self) -> u64 {
        self.machine.counters.values().sum::<i64>() as u64
    }

    /// Memberships, equations, built-ins and rules applied since the last restart.
    pub(crate) fn rewrites(&self) -> u64 {
        self.machine.rewrites
    }

    /// Brings a term in, unreduced. Its variables act as constants.
    pub(crate) fn load(&mut self, term: &Term) -> Result<Held> {
        self.instantiate(term, &[])
    }

    /// Brings a term in, unreduced, with the given terms for its variables.
    pub(crate) fn instantiate(&mut self, term: &Term, bindings: &[(&Variable, &Held)]) -> Result<Held> {
        let loaded = self.machine.heap.load(term, |_, node, cell, _| match node {
            Node::Variable(variable) => {
                bindings.iter().find(|(bound, _)| *bound == variable).map_or(cell, |(_, value)| value.get())
            }
            _ => cell,
        });
        self.hold(loaded)
    }

    /// Takes a term out. It fails if, without sharing, the term would pass the limit on memory.
    pub(crate) fn export(&self, term: &Held) -> Result<Term> {
        self.machine.export(term.get())
    }

    /// The least sort; memberships count once the term is reduced.
    pub(crate) fn sort(&self, term: &Held) -> SortId {
        self.heap().sort(term.get())
    }

    /// The value of an integer, a rational or a float.
    pub(crate) fn number(&self, term: &Held) -> Option<f64> {
        builtin::nearest_float(self.heap(), term.get())
    }

    pub(crate) fn truth(&self, term: &Held) -> Option<bool> {
        self.heap().as_truth(term.get())
    }

    /// Equality modulo the axioms.
    pub(crate) fn equal(&self, left: &Held, right: &Held) -> bool {
        self.heap().equal(left.get(), right.get())
    }

    pub(crate) fn reduce(&mut self, term: &Held) -> Result<Held> {
        let reduced = self.run(|machine, program| machine.enter(program, Entry::Force, term.get()))?;
        self.hold(reduced)
    }

    /// Reduces, and applies at most `bound` rules, outermost first. Returns the result and how many
    /// rules applied. To continue, call it again on the result.
    pub(crate) fn rewrite(&mut self, term: &Held, bound: Option<u64>) -> Result<(Held, u64)> {
        let bound = bound.unwrap_or(u64::MAX);
        let (result, steps) = self.run(|machine, program| machine.rewrite(program, term.get(), bound))?;
        Ok((self.hold(result)?, steps))
    }

    /// As [`rewrite`](Self::rewrite), but in passes that give each position `gas` rewrites.
    pub(crate) fn frewrite(&mut self, term: &Held, bound: Option<u64>, gas: u64) -> Result<(Held, u64)> {
        let bound = bound.unwrap_or(u64::MAX);
        let (result, steps) =
            self.run(|machine, program| machine.rewrite_fairly(program, term.get(), bound, gas))?;
        Ok((self.hold(result)?, steps))
    }

    /// The reduced result of every way to apply one rule to a reduced term. `counter` stays as it is.
    pub(crate) fn successors(&mut self, term: &Held) -> Result<Vec<(RuleId, Held)>> {
        self.run(|machine, program| {
            let rules = machine.successors(program, term.get())?;
            Ok(rules.into_iter().zip(machine.hold_results()).collect())
        })
    }

    /// The first `limit` matches that meet the pattern's condition. The subject is not reduced first.
    pub(crate) fn matches(&mut self, pattern: &Pattern, subject: &Held, limit: usize) -> Result<Vec<Match>> {
        let start = self.code_of(pattern, subject);
        let results = self.run(|machine, program| {
            machine.enumerate(program, start, subject.get(), limit)?;
            Ok(machine.hold_results())
        })?;
        let read = |results: &[Held]| {
            let (portion, bindings) = results.split_last()?;
            Some(Match {
                bindings: bindings.to_vec(),
                portion: (!self.equal(portion, subject)).then(|| portion.clone()),
            })
        };
        Ok(results.chunks(pattern.variables().len() + 1).filter_map(read).collect())
    }

    /// Whether the solver can satisfy a term of the SMT sort of Booleans; `None` if it is no formula.
    pub(crate) fn satisfiable(&mut self, formula: &Held) -> Result<Option<bool>> {
        self.machine.satisfiable(formula.get())
    }

    /// Appends the bytes of a reduced term. In all workers of a theory, terms that are equal modulo
    /// the axioms have the same bytes, and no others do.
    pub(crate) fn pack(&mut self, term: &Held, bytes: &mut Vec<u8>) -> Result<()> {
        self.machine.pack(term.get(), bytes)
    }

    /// The reduced term that [`pack`](Self::pack) wrote.
    pub(crate) fn unpack(&mut self, bytes: &[u8]) -> Result<Held> {
        let term = self.run(|machine, program| machine.unpack(program, bytes))?;
        self.hold(term)
    }

    /// As [`successors`](Self::successors), from and to packed terms, and faster.
    pub(crate) fn packed_successors(
        &mut self,
        state: &[u8],
        visit: &mut dyn FnMut(RuleId, &[u8]),
    ) -> Result<()> {
        let mut bytes = std::mem::take(&mut self.bytes);
        let outcome =
            self.run(|machine, program| machine.packed_successors(program, state, &mut bytes, visit));
        self.bytes = bytes;
        outcome
    }

    fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    fn hold(&mut self, term: Ref) -> Result<Held> {
        let held = self.machine.hold(term);
        self.machine.poll_idle()?;
        Ok(held)
    }

    /// Does some work on the machine, and leaves that clean however it ends.
    fn run<T>(&mut self, work: impl FnOnce(&mut Machine, &Program) -> Result<T>) -> Result<T> {
        let outcome = work(&mut self.machine, &self.program);
        self.machine.unwind();
        outcome
    }

    fn code_of(&mut self, pattern: &Pattern, subject: &Held) -> u32 {
        let is_variable = pattern.0.extension && matches!(pattern.0.term.root().node(), Node::Variable(_));
        let top = is_variable.then(|| self.heap().symbol(subject.get()));
        if let Some((.., start)) =
            self.patterns.iter().find(|known| Arc::ptr_eq(&known.0.0, &pattern.0) && known.1 == top)
        {
            return *start;
        }
        let (program, start) = compile::extend(&self.program, &self.machine.theory.facts, &pattern.0, top);
        self.machine.adopt_constants(&program.heap);
        self.program = Arc::new(program);
        self.patterns.push((pattern.clone(), top, start));
        start
    }
}
