//! The code of a symbol: its strategy, built-in, equations and memberships.

use super::assembler::Assembler;
use super::body::Then;
use super::statement::Clause;
use super::tree::Row;
use super::{Compiler, Scope, State, Value};
use crate::rewrite::heap::{Ref, Shape, Stamp};
use crate::rewrite::program::{Entry, Growth, Op, Place, Register, Service, Step, Subject};
use crate::rewrite::{Builtin, SymbolId};

impl Compiler<'_> {
    pub(super) fn routines(
        &mut self,
        symbol: SymbolId,
        equations: &[&Clause<'_>],
        memberships: &[&Clause<'_>],
        external: bool,
    ) {
        let layout = self.heap().layout(symbol);
        let (shape, role) = (layout.shape, layout.role);
        // A lazy operator with axioms does all of its strategy itself, and a free one none.
        let settles_by_evaluating = shape != Shape::Free;
        if shape == Shape::Free || !role.lazy && shape != Shape::Literal {
            self.open(symbol, Entry::Force, 1);
            if !settles_by_evaluating {
                self.open(symbol, Entry::Settle, 1);
            }
            self.force(symbol);
        } else {
            self.open(symbol, Entry::Force, 1);
        }
        if settles_by_evaluating {
            self.open(symbol, Entry::Settle, 1);
        }
        self.open(symbol, Entry::Evaluate, self.parameters(symbol).len());
        if self.facts.signature.symbol(symbol).attributes.memo {
            self.memoise(symbol);
        }
        self.follow_strategy(symbol, equations, external);
        let term = self.subject(symbol);
        self.code.emit(Op::Accept { term });
        if term != 0 && role.refined {
            self.code.emit(Op::Move { from: term, to: 0 });
        } else if term != 0 {
            self.conclude(term, Then::Return(0));
        }
        self.open(symbol, Entry::Classify, 1);
        for membership in memberships {
            let next = self.code.label();
            self.code.free = 1;
            self.membership(membership, 0, next, Assembler::entry(symbol, Entry::Classify));
            self.code.place(next);
        }
        self.conclude(0, Then::Return(0));
    }

    fn open(&mut self, symbol: SymbolId, entry: Entry, parameters: usize) {
        self.code.place(Assembler::entry(symbol, entry));
        self.code.free = 0;
        self.code.registers(parameters);
        self.scope = Scope::default();
    }

    /// The registers in which [`Entry::Evaluate`] gets its arguments.
    fn parameters(&self, symbol: SymbolId) -> Vec<Register> {
        let layout = self.heap().layout(symbol);
        (0..if layout.shape == Shape::Free { layout.arity.into() } else { 1 }).collect()
    }

    /// The term that is being evaluated, which for a free symbol has not been built yet.
    pub(super) fn subject(&mut self, symbol: SymbolId) -> Register {
        if self.heap().layout(symbol).shape == Shape::Free {
            self.construct(symbol, &self.parameters(symbol))
        } else {
            0
        }
    }

    /// Reduces the eager arguments of the term in the first register, and then its top.
    fn force(&mut self, symbol: SymbolId) {
        if self.heap().layout(symbol).shape != Shape::Free {
            let register = self.force_arguments(symbol);
            self.reduce(Value { register, state: State::Shallow }, Then::Return(0));
            return;
        }
        let mut arguments = self.fields(symbol);
        for step in self.facts.strategy(symbol).into_iter().take_while(|&step| step != 0) {
            arguments[step - 1] = self.enter(Entry::Force, arguments[step - 1], Then::Continue);
        }
        self.call(Assembler::entry(symbol, Entry::Evaluate), &arguments, Then::Return(0));
    }

    fn fields(&mut self, symbol: SymbolId) -> Vec<Register> {
        let arity = self.heap().layout(symbol).arity;
        let to = self.code.registers(arity.into());
        self.code.emit(Op::unpack(Stamp::new(symbol, None), arity, 0, to));
        (to..to + u32::from(arity)).collect()
    }

    /// The term with axioms in the first register, over reduced arguments.
    fn force_arguments(&mut self, symbol: SymbolId) -> Register {
        match self.heap().layout(symbol).shape {
            Shape::List | Shape::Bag => {
                let (subject, done) = (Subject { symbol, term: 0 }, self.code.label());
                let width = self.step_to(|to| Step::Width { subject, least: 0, exact: false, to });
                let built = self.constant(Ref::NOTHING);
                let range = [Place::default(), Place { base: Some(width), offset: -1 }];
                self.scope.fail = done;
                let (_, index) = self.choose(1, |cursor, to| Step::Advance {
                    range,
                    growth: Growth::Ascending,
                    cursor,
                    to,
                });
                let element = self.step_to(|to| Step::Element {
                    subject,
                    at: Place { base: Some(index), offset: 0 },
                    to,
                });
                let element = self.enter(Entry::Force, element, Then::Continue);
                let from = self.construct(symbol, &[built, element]);
                self.code.emit(Op::Move { from, to: built });
                self.code.emit_to(Op::Jump, self.scope.fail);
                self.code.place(done);
                built
            }
            Shape::Tower => {
                let fields = self.fields(symbol);
                let (base, to) = (self.enter(Entry::Force, fields[1], Then::Continue), self.code.register());
                self.code.emit(Op::Stack { symbol, height: fields[0], base, to });
                to
            }
            _ => {
                let fields = self.fields(symbol);
                let arguments: Vec<_> =
                    fields.into_iter().map(|field| self.enter(Entry::Force, field, Then::Continue)).collect();
                self.construct(symbol, &arguments)
            }
        }
    }

    fn memoise(&mut self, symbol: SymbolId) {
        let (free, term) = (self.code.free, self.subject(symbol));
        let (recalled, unknown, body) = (self.code.register(), self.code.label(), self.code.label());
        self.code.emit_to(Op::Service(Box::new(Service::Recall { term, to: recalled })), unknown);
        self.conclude(recalled, Then::Return(1));
        self.code.place(unknown);
        let value = self.call(body, &self.parameters(symbol), Then::Continue);
        self.code.emit(Op::Service(Box::new(Service::Remember { term, recalled, value })));
        self.conclude(value, Then::Return(0));
        self.code.place(body);
        self.code.free = free;
    }

    /// Tries the equations wherever the strategy says, and falls through if none ever applies.
    fn follow_strategy(&mut self, symbol: SymbolId, equations: &[&Clause<'_>], external: bool) {
        let layout = self.heap().layout(symbol);
        let (is_free, lazy, free) = (layout.shape == Shape::Free, layout.role.lazy, self.code.free);
        let builtin = self.facts.signature.symbol(symbol).attributes.builtin;
        let mut steps = self.facts.strategy(symbol);
        if is_free || !lazy {
            steps.drain(..steps.iter().take_while(|&&step| step != 0).count());
        }
        // Axioms mix the arguments up, so they are reduced all or none.
        steps.dedup_by(|a, b| a == b || !is_free && *a != 0 && *b != 0);
        for (number, &step) in steps.iter().enumerate() {
            let is_last = number + 1 == steps.len();
            if step == 0 && builtin == Some(Builtin::If) && !is_last {
                self.select_branch();
            } else if step == 0 {
                if external || builtin.is_some_and(|builtin| builtin.computes() && builtin != Builtin::If) {
                    self.try_builtin(symbol);
                }
                let due: Vec<_> =
                    equations.iter().copied().filter(|clause| is_last || !clause.statement.owise).collect();
                self.try_equations(symbol, &due);
            } else if is_free {
                let from = self.enter(Entry::Force, step as u32 - 1, Then::Continue);
                self.code.emit(Op::Move { from, to: step as u32 - 1 });
            } else {
                self.force_in_place(symbol);
            }
            self.code.free = free;
        }
    }

    fn force_in_place(&mut self, symbol: SymbolId) {
        let term = self.force_arguments(symbol);
        let (collapsed, done) = (self.code.label(), self.code.label());
        self.code.emit_to(Op::Unpack0 { stamp: Stamp::new(symbol, None), term }, collapsed);
        self.code.emit(Op::Move { from: term, to: 0 });
        self.code.emit_to(Op::Jump, done);
        self.code.place(collapsed);
        self.enter(Entry::Force, term, Then::Return(0));
        self.code.place(done);
    }

    fn select_branch(&mut self) {
        let (otherwise, stuck) = (self.code.label(), self.code.label());
        self.code.emit_to(Op::Branch { term: 0 }, otherwise);
        self.code.emit_to(Op::Jump, stuck);
        self.enter(Entry::Force, 1, Then::Return(0));
        self.code.place(otherwise);
        self.enter(Entry::Force, 2, Then::Return(0));
        self.code.place(stuck);
    }

    fn try_builtin(&mut self, symbol: SymbolId) {
        let (free, to, stuck) = (self.code.free, self.code.register(), self.code.label());
        self.code.emit_to(Op::Service(Box::new(Service::Builtin { symbol, to })), stuck);
        self.enter(Entry::Force, to, Then::Return(1));
        self.code.place(stuck);
        self.code.free = free;
    }

    fn try_equations<'c>(&mut self, symbol: SymbolId, equations: &[&'c Clause<'c>]) {
        if self.heap().layout(symbol).shape == Shape::Free {
            let row = |&clause: &&'c Clause<'c>| {
                let Clause { left, .. } = *clause;
                let own = self.heap().symbol(left) == symbol;
                Row {
                    clause,
                    goals: if own { self.arguments(left, State::Shallow, 0) } else { Vec::new() },
                    matched: Vec::new(),
                    sorts: Vec::new(),
                }
            };
            let (rows, stuck) = (equations.iter().map(row).collect(), self.code.label());
            self.decide(symbol, rows, stuck);
            return self.code.place(stuck);
        }
        for clause in equations {
            let (free, next) = (self.code.free, self.code.label());
            self.equation(symbol, clause, Value { register: 0, state: State::Shallow }, next);
            self.code.place(next);
            self.code.free = free;
        }
    }
}
