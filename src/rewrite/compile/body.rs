//! Code that builds the normal form of a term, innermost first.

use rustc_hash::FxHashSet;

use super::assembler::{Assembler, Label};
use super::{Compiler, State, Value};
use crate::rewrite::depth::deep;
use crate::rewrite::heap::{Layout, Ref, Shape};
use crate::rewrite::program::{Entry, Op, Register, Service, Template};
use crate::rewrite::{Builtin, SymbolId};

/// What becomes of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Then {
    /// The code goes on, with the value in a register.
    Continue,
    /// It is the routine's result, and completes so many rewrites.
    Return(u8),
}

impl Compiler<'_> {
    pub(super) fn evaluate(&mut self, term: Ref) -> Register {
        let register = self.evaluate_then(term, Then::Continue);
        self.scope.reduced.insert(term, register);
        register
    }

    pub(super) fn evaluate_then(&mut self, term: Ref, then: Then) -> Register {
        if let Some(&register) = self.scope.reduced.get(&term) {
            return self.conclude(register, then);
        }
        if let Some(&value) = self.scope.bound.get(&term) {
            return self.reduce(value, then);
        }
        if let Some(value) = self.build_remainder_of(term) {
            return self.reduce(value, then);
        }
        if self.constants.is_ground(term) && self.heap().is_normal(term) {
            let register = self.constant(term);
            return self.conclude(register, then);
        }
        deep(|| self.evaluate_top(term, then))
    }

    fn evaluate_top(&mut self, term: Ref, then: Then) -> Register {
        let symbol = self.heap().symbol(term);
        let layout = self.heap().layout(symbol);
        let builtin = self.facts.signature.symbol(symbol).attributes.builtin;
        match (layout.shape, builtin) {
            (_, Some(Builtin::If)) => self.branch(term, then),
            (Shape::Free, _) if layout.role.lazy => self.evaluate_lazily(term, then),
            (shape, _) if shape == Shape::Literal || layout.role.lazy => {
                let register = self.build(term);
                self.reduce(Value { register, state: State::Raw }, then)
            }
            (Shape::Tower, _) => {
                let base = self.evaluate(self.heap().field(term, 1));
                let height = self.constant(self.heap().field(term, 0));
                self.raise(symbol, height, base, then)
            }
            (_, Some(Builtin::MetaCheck)) if self.has_plain_values() => self.check(term, then),
            (_, Some(builtin)) if builtin.is_direct() && self.has_plain_values() => {
                self.compute(builtin, term, then)
            }
            (Shape::Bag, _) => {
                let register = self.combine(symbol, term, None);
                self.reduce(Value { register, state: State::Shallow }, then)
            }
            _ => {
                let arguments = self.operands(symbol, term);
                self.apply(symbol, &arguments, then)
            }
        }
    }

    /// The arguments of `term` if it is of `symbol`, and else the term as one argument.
    pub(super) fn flattened(&self, symbol: SymbolId, term: Ref) -> Vec<Ref> {
        if self.heap().symbol(term) == symbol { self.heap().children(term).to_vec() } else { vec![term] }
    }

    pub(super) fn operands(&mut self, symbol: SymbolId, term: Ref) -> Vec<Register> {
        self.flattened(symbol, term).into_iter().map(|child| self.operand(symbol, child)).collect()
    }

    /// An argument for `symbol`, reduced.
    pub(super) fn operand(&mut self, symbol: SymbolId, term: Ref) -> Register {
        match self.scope.bound.get(&term) {
            // A part of a term that goes back under the same operator need not be reduced by itself.
            Some(&Value { register, state: State::Shallow })
                if self.scope.parts.get(&term) == Some(&symbol) =>
            {
                register
            }
            _ => self.evaluate(term),
        }
    }

    /// Whether the results of built-ins are reduced as they are: no statement applies to them.
    fn has_plain_values(&self) -> bool {
        let heap = self.heap();
        let divide = self.facts.signature.builtin(Builtin::Divide);
        [SymbolId::INTEGER, SymbolId::FLOAT, SymbolId::STRING, SymbolId::QID]
            .into_iter()
            .chain([false, true].map(|value| heap.symbol(heap.truth(value))))
            .all(|symbol| heap.layout(symbol).role.is_inert())
            && divide.is_none_or(|symbol| !heap.layout(symbol).role.refined)
    }

    /// Tries the built-in in line, two arguments at a time, before the operator's own code.
    fn compute(&mut self, builtin: Builtin, term: Ref, then: Then) -> Register {
        let symbol = self.heap().symbol(term);
        let children = self.heap().children(term);
        let operands: Vec<Register> = children.iter().map(|&child| self.evaluate(child)).collect();
        let mut step = |arguments: &[Register]| {
            let (done, to) = (self.code.label(), self.code.free);
            self.code.reserve(0);
            self.code.emit_to(
                Op::Compute { builtin, arguments: [arguments[0], arguments[arguments.len() - 1]], to },
                done,
            );
            let stuck = self.apply(symbol, arguments, Then::Continue);
            self.join(stuck, to, done)
        };
        let (first, others) = operands.split_at(operands.len().min(2));
        let first = step(first);
        let result = others.iter().fold(first, |result, &operand| step(&[result, operand]));
        self.conclude(result, then)
    }

    /// `metaCheck(M, upTerm(F))` goes straight to the solver, with no metaterm in between.
    fn check(&mut self, term: Ref, then: Then) -> Register {
        let (symbol, metaterm) = (self.heap().symbol(term), self.heap().field(term, 1));
        let quoting = self.facts.signature.symbol(self.heap().symbol(metaterm)).attributes.builtin;
        let formula =
            (quoting == Some(Builtin::UpTerm)).then(|| self.evaluate(self.heap().field(metaterm, 0)));
        let (done, to, known) = (self.code.label(), self.code.register(), self.scope.reduced.clone());
        if let Some(formula) = formula {
            self.code.emit_to(Op::Service(Box::new(Service::Satisfiable { formula, to })), done);
        }
        let arguments = self.operands(symbol, term);
        let general = self.apply(symbol, &arguments, Then::Continue);
        self.scope.reduced = known;
        let result = self.join(general, to, done);
        self.conclude(result, then)
    }

    /// Ends the last of several ways to a value in `to`, after which their other registers are free.
    fn join(&mut self, from: Register, to: Register, done: Label) -> Register {
        if from != to {
            self.code.emit(Op::Move { from, to });
        }
        self.code.place(done);
        self.code.free = to + 1;
        to
    }

    fn branch(&mut self, term: Ref, then: Then) -> Register {
        let [condition, yes, no] = [0, 1, 2].map(|index| self.heap().field(term, index));
        let test = self.evaluate(condition);
        let to = if then == Then::Continue { self.code.register() } else { self.code.free };
        let [stuck, otherwise, done] = [(); 3].map(|()| self.code.label());
        let (known, free) = (self.scope.reduced.clone(), self.code.free);
        self.code.emit_to(Op::Branch { term: test }, otherwise);
        self.code.emit_to(Op::Jump, stuck);
        for (branch, next) in [(yes, otherwise), (no, stuck)] {
            let from = self.evaluate_then(branch, then);
            if then == Then::Continue {
                self.code.emit(Op::Move { from, to });
                self.code.emit_to(Op::Jump, done);
            }
            self.code.place(next);
            self.scope.reduced.clone_from(&known);
            self.code.free = free;
        }
        let arguments = [test, self.build(yes), self.build(no)];
        let from = self.call(Assembler::entry(self.heap().symbol(term), Entry::Evaluate), &arguments, then);
        if then == Then::Continue { self.join(from, to, done) } else { from }
    }

    fn evaluate_lazily(&mut self, term: Ref, then: Then) -> Register {
        let symbol = self.heap().symbol(term);
        let children = self.heap().children(term).into_iter().enumerate();
        let arguments: Vec<Register> = children
            .map(
                |(at, child)| {
                    if self.facts.is_eager(symbol, at) { self.evaluate(child) } else { self.build(child) }
                },
            )
            .collect();
        self.call(Assembler::entry(symbol, Entry::Evaluate), &arguments, then)
    }

    /// A term as it is written, unreduced.
    pub(super) fn build(&mut self, term: Ref) -> Register {
        if let Some(register) = self.at_hand(term) {
            return register;
        }
        let mut seen = FxHashSet::default();
        let variables: Vec<_> = (self.constants.variables(term).into_iter())
            .filter(|&variable| seen.insert(variable))
            .filter_map(|variable| Some((variable, self.at_hand(variable)?)))
            .collect();
        if variables.is_empty() {
            return self.constant(term);
        }
        let to = self.code.register();
        self.code.emit(Op::Instantiate { template: Box::new(Template { term, variables }), to });
        to
    }

    /// The register of a variable, or of a term whose normal form is known.
    fn at_hand(&mut self, term: Ref) -> Option<Register> {
        let known = self.scope.reduced.get(&term).copied();
        known.or_else(|| {
            Some(self.scope.bound.get(&term).copied().or_else(|| self.build_remainder_of(term))?.register)
        })
    }

    pub(super) fn constant(&mut self, value: Ref) -> Register {
        let to = self.code.register();
        self.code.emit(Op::Constant { value, to });
        to
    }

    /// The normal form of `symbol` over reduced arguments.
    pub(super) fn apply(&mut self, symbol: SymbolId, arguments: &[Register], then: Then) -> Register {
        let layout = self.heap().layout(symbol);
        let (free, inert) = (layout.shape == Shape::Free, layout.role.is_inert());
        if free && !inert {
            return self.call(Assembler::entry(symbol, Entry::Evaluate), arguments, then);
        }
        let register = self.construct(symbol, arguments);
        self.reduce(Value { register, state: if free { State::Reduced } else { State::Shallow } }, then)
    }

    /// The normal form of a tower over a reduced base.
    pub(super) fn raise(
        &mut self,
        symbol: SymbolId,
        height: Register,
        base: Register,
        then: Then,
    ) -> Register {
        let to = self.code.register();
        self.code.emit(Op::Stack { symbol, height, base, to });
        let inert =
            [symbol, SymbolId::INTEGER].iter().all(|&symbol| self.heap().layout(symbol).role.is_inert());
        self.reduce(Value { register: to, state: if inert { State::Reduced } else { State::Shallow } }, then)
    }

    /// Applies `symbol`, and tries no equation.
    pub(super) fn construct(&mut self, symbol: SymbolId, arguments: &[Register]) -> Register {
        self.code.reserve(arguments.len());
        let to = self.code.register();
        let &Layout { shape, mould, .. } = self.heap().layout(symbol);
        self.code.emit(match (shape, arguments) {
            (Shape::Free, &[argument]) => Op::Make1 { mould, argument, to },
            (Shape::Free, &[a, b]) => Op::Make2 { mould, arguments: [a, b], to },
            (Shape::Free, _) => Op::Make { symbol, arguments: arguments.into(), to },
            _ => Op::Apply { symbol, arguments: arguments.into(), to },
        });
        to
    }

    pub(super) fn reduce(&mut self, Value { register: term, state }: Value, then: Then) -> Register {
        match state {
            State::Reduced => self.conclude(term, then),
            State::Shallow => self.enter(Entry::Settle, term, then),
            State::Raw => self.enter(Entry::Force, term, then),
        }
    }

    pub(super) fn enter(&mut self, entry: Entry, term: Register, then: Then) -> Register {
        let to = self.code.register();
        match then {
            Then::Continue => self.code.emit(Op::Enter { entry, term, to }),
            Then::Return(rewrites) => {
                self.code.leave(Op::TailEnter { entry, term }, Label::default(), rewrites)
            }
        }
        to
    }

    pub(super) fn call(&mut self, routine: Label, arguments: &[Register], then: Then) -> Register {
        self.code.reserve(arguments.len());
        let to = self.code.register();
        let op = match (then, arguments) {
            (Then::Continue, &[argument]) => Op::Call1 { argument, to },
            (Then::Continue, &[a, b]) => Op::Call2 { arguments: [a, b], to },
            (Then::Continue, &[a, b, c]) => Op::Call3 { arguments: [a, b, c], to },
            (Then::Continue, _) => Op::Call { arguments: arguments.into(), to },
            (_, &[argument]) => Op::Tail1 { argument },
            (_, &[a, b]) => Op::Tail2 { arguments: [a, b] },
            (_, &[a, b, c]) => Op::Tail3 { arguments: [a, b, c] },
            _ => Op::Tail { arguments: self.out_of_the_way(arguments) },
        };
        self.code.leave(op, routine, if let Then::Return(rewrites) = then { rewrites } else { 0 });
        to
    }

    /// The arguments of a tail call, with a copy of each whose register an earlier one overwrites.
    fn out_of_the_way(&mut self, arguments: &[Register]) -> Box<[Register]> {
        // A copy must lie above all the places that are written.
        self.code.free = self.code.free.max(arguments.len() as Register);
        let safe = |(place, &from): (Register, &Register)| {
            if from >= place || arguments[from as usize] == from {
                return from;
            }
            let to = self.code.register();
            self.code.emit(Op::Move { from, to });
            to
        };
        (0..).zip(arguments).map(safe).collect()
    }

    pub(super) fn conclude(&mut self, term: Register, then: Then) -> Register {
        if let Then::Return(rewrites) = then {
            self.code.give_back(term, rewrites);
        }
        term
    }
}
