//! Code that matches a pattern: first all that involves no choice, and last the parts of
//! associative terms, which cost the most to build.

use super::bag::Leftover;
use super::body::Then;
use super::list::Stretch;
use super::{Compiler, State, Value};
use crate::rewrite::depth::deep;
use crate::rewrite::heap::{Ref, Shape};
use crate::rewrite::program::{Entry, Op, Place, Register, Step, Subject};
use crate::rewrite::{Builtin, SymbolId};

/// A pattern, and the term that it must match.
pub(super) type Goal = (Ref, Value);

/// Parts of an associative term, and the patterns that they must match.
pub(super) enum Deferred {
    List(Stretch),
    Bag(Leftover),
}

/// What a match at the top leaves of its subject.
#[derive(Clone, Copy, Debug)]
pub(super) enum Extension {
    None,
    /// The rest, which is there once nothing is deferred.
    Bag {
        subject: Subject,
    },
    /// The range that was matched, and where the list ends.
    List {
        subject: Subject,
        range: [Place; 2],
        end: Place,
    },
    /// How many applications stand over the portion that was matched.
    Tower {
        symbol: SymbolId,
        height: Register,
        portion: Register,
    },
}

impl Compiler<'_> {
    pub(super) fn test(&mut self, op: Op) {
        self.code.emit_to(op, self.scope.fail);
    }

    pub(super) fn step(&mut self, step: Step) {
        self.test(Op::Match(Box::new(step)));
    }

    /// Emits a step that has one outcome, in a fresh register.
    pub(super) fn step_to(&mut self, step: impl FnOnce(Register) -> Step) -> Register {
        let to = self.code.register();
        self.step(step(to));
        to
    }

    /// Emits an instruction with a choice, to which later failures come back. Returns its cursor
    /// and the first of its `outputs`.
    pub(super) fn choice(
        &mut self,
        outputs: usize,
        op: impl FnOnce(Register, Register) -> Op,
    ) -> (Register, Register) {
        let cursor = self.constant(Ref::NOTHING);
        let to = self.code.registers(outputs);
        self.retry_at(op(cursor, to));
        (cursor, to)
    }

    pub(super) fn retry_at(&mut self, op: Op) {
        let retry = self.code.label_here();
        self.test(op);
        self.scope.fail = retry;
        self.scope.last_choices.0 += 1;
    }

    pub(super) fn choose(
        &mut self,
        outputs: usize,
        step: impl FnOnce(Register, Register) -> Step,
    ) -> (Register, Register) {
        self.choice(outputs, |cursor, to| Op::Match(Box::new(step(cursor, to))))
    }

    /// Whether a pattern is matched by looking at its symbol and then at each argument.
    pub(super) fn is_free(&self, pattern: Ref) -> bool {
        self.heap().shape(pattern) == Shape::Free && self.builtin(pattern) != Some(Builtin::Negate)
    }

    fn builtin(&self, term: Ref) -> Option<Builtin> {
        self.facts.signature.symbol(self.heap().symbol(term)).attributes.builtin
    }

    /// The goals for the arguments of a free pattern, which are in the registers from `first` on.
    pub(super) fn arguments(&self, pattern: Ref, whole: State, first: Register) -> Vec<Goal> {
        let symbol = self.heap().symbol(pattern);
        let goal = |(at, &argument)| {
            let reduced = whole != State::Raw && self.facts.is_eager(symbol, at);
            (
                argument,
                Value {
                    register: first + at as u32,
                    state: if reduced { State::Reduced } else { State::Raw },
                },
            )
        };
        self.heap().arguments(pattern).iter().enumerate().map(goal).collect()
    }

    /// The state of the direct subterms of a term that axioms touch.
    pub(super) fn state_below(&self, symbol: SymbolId, whole: State) -> State {
        if whole == State::Raw || self.heap().layout(symbol).role.lazy { State::Raw } else { State::Reduced }
    }

    pub(super) fn match_one(&mut self, pattern: Ref, value: Value) {
        self.match_all(vec![(pattern, value)]);
    }

    pub(super) fn match_all(&mut self, mut goals: Vec<Goal>) {
        let (mut variables, mut hard) = (Vec::new(), Vec::new());
        goals.reverse();
        while let Some((pattern, value)) = goals.pop() {
            if self.constants.is_variable(pattern) {
                variables.push((pattern, value));
                continue;
            }
            self.note_match(pattern, value);
            match self.match_top(pattern, value) {
                Some(below) => goals.extend(below.into_iter().rev()),
                None => hard.push((pattern, value)),
            }
        }
        // A test of equality fails far more often than one of sort.
        variables.sort_by_key(|(variable, _)| !self.scope.bound.contains_key(variable));
        variables.into_iter().for_each(|(variable, value)| self.bind(variable, value));
        hard.sort_by_key(|&(pattern, _)| self.has_choice(pattern));
        for (pattern, value) in hard {
            deep(|| self.match_modulo(pattern, value));
        }
    }

    /// A reduced term that a pattern matches need not be built again.
    pub(super) fn note_match(&mut self, pattern: Ref, value: Value) {
        if value.state == State::Reduced {
            self.scope.reduced.insert(pattern, value.register);
        }
    }

    /// Matches the top of a pattern if that takes no choice, and returns the goals below it.
    fn match_top(&mut self, pattern: Ref, Value { register: term, state }: Value) -> Option<Vec<Goal>> {
        let symbol = self.heap().symbol(pattern);
        let layout = self.heap().layout(symbol);
        if self.is_free(pattern) {
            let arity = layout.arity;
            let to = self.code.registers(arity.into());
            let proper = state == State::Reduced && self.is_proper(pattern);
            self.test(Op::unpack(self.stamp(symbol, proper), arity, term, to));
            if proper {
                self.scope.sorts.extend(self.domain(symbol, to));
            }
            return Some(self.arguments(pattern, state, to));
        }
        if self.constants.is_ground(pattern) {
            let constant = self.constant(pattern);
            self.test(Op::Equal { terms: [term, constant] });
            return Some(Vec::new());
        }
        let (below, register) = match layout.shape {
            Shape::Free => (self.heap().field(pattern, 0), self.step_to(|to| Step::Negand { term, to })),
            Shape::Tower => {
                let count = self.heap().field(pattern, 0);
                (self.heap().field(pattern, 1), self.step_to(|to| Step::Peel { symbol, count, term, to }))
            }
            _ => return None,
        };
        Some(vec![(below, self.part(symbol, state, register, below))])
    }

    /// Where one match will do and no condition cares which, Maude hands out elements another way.
    pub(super) fn is_greedy(&mut self, patterns: impl IntoIterator<Item = Ref>) -> bool {
        let greedy =
            self.scope.greedy && !patterns.into_iter().any(|pattern| self.scope.tested.contains(&pattern));
        self.scope.was_greedy |= greedy;
        greedy
    }

    fn has_choice(&self, pattern: Ref) -> bool {
        let (heap, symbol) = (self.heap(), self.heap().symbol(pattern));
        let flexible = || heap.elements(pattern).filter(|&p| self.facts.is_flexible(heap, symbol, p)).count();
        heap.shape(pattern) != Shape::List || flexible() > 1
    }

    fn bind(&mut self, variable: Ref, value: Value) {
        if let Some(earlier) = self.scope.bound.get(&variable) {
            return self.test(Op::Equal { terms: [earlier.register, value.register] });
        }
        let (sorts, sort) = (self.facts.signature.sorts(), self.heap().sort(variable));
        let is_known = self.scope.sorts.get(&value.register).is_some_and(|&known| sorts.leq(known, sort));
        if !sorts.is_kind(sort) && !is_known {
            self.code.test_sort(value.register, sorts.row(sort), self.scope.fail);
        }
        self.scope.bound.insert(variable, value);
    }

    /// Readies for `pattern` a part of a term of `symbol`, which matching has built.
    pub(super) fn part(&mut self, symbol: SymbolId, whole: State, register: Register, pattern: Ref) -> Value {
        if self.state_below(symbol, whole) == State::Raw {
            return Value { register, state: State::Raw };
        }
        let heap = self.heap();
        let numeral = matches!(
            self.facts.signature.symbol(symbol).attributes.builtin,
            Some(Builtin::Successor | Builtin::Negate)
        );
        let (role, integers) = (heap.layout(symbol).role, heap.layout(SymbolId::INTEGER).role);
        let unreduced_value =
            !heap.is_normal(heap.layout(symbol).identity) || numeral && !integers.is_inert();
        if !(role.refined || unreduced_value) && (whole == State::Reduced || role.is_inert()) {
            return Value { register, state: State::Reduced };
        }
        if self.constants.is_variable(pattern) && !self.scope.bound.contains_key(&pattern) {
            self.scope.parts.insert(pattern, symbol);
            if role.refined || unreduced_value {
                self.unless_fits(register, pattern, |this| {
                    _ = this.enter(Entry::Classify, register, Then::Continue)
                });
            }
        }
        Value { register, state: State::Shallow }
    }

    /// Matches a pattern at the top of a statement, against a term of `symbol`, or a part of it.
    pub(super) fn match_extended(&mut self, pattern: Ref, symbol: SymbolId, value: Value) -> Extension {
        let tower = if symbol == SymbolId::INTEGER {
            self.facts.signature.builtin(Builtin::Successor)
        } else {
            Some(symbol)
        };
        let own =
            tower.filter(|&top| top == self.heap().symbol(pattern) || self.constants.is_variable(pattern));
        match own.map(|symbol| (symbol, self.heap().layout(symbol).shape)) {
            Some((symbol, Shape::Bag)) if self.facts.may_have_top(self.heap(), pattern, symbol) => {
                self.match_bag(symbol, pattern, value, true)
            }
            Some((symbol, Shape::List)) if self.facts.may_have_top(self.heap(), pattern, symbol) => {
                self.match_list(symbol, pattern, value, true)
            }
            Some((symbol, Shape::Tower)) if self.constants.is_variable(pattern) => {
                self.match_tower(symbol, Ref::small(1), false, pattern, value)
            }
            Some((symbol, Shape::Tower)) => {
                let (least, base) = (self.heap().field(pattern, 0), self.heap().field(pattern, 1));
                self.match_tower(
                    symbol,
                    least,
                    !self.facts.may_have_top(self.heap(), base, symbol),
                    pattern,
                    value,
                )
            }
            Some((_, Shape::Binary)) if !self.constants.is_variable(pattern) => {
                self.match_modulo(pattern, value)
            }
            _ => match tower.filter(|_| self.heap().sign(pattern) == Some(num_bigint::Sign::Plus)) {
                Some(symbol) => self.match_tower(symbol, pattern, true, pattern, value),
                None => {
                    // All of the subject may go to one variable, so nothing is known of its parts.
                    let state = if value.state == State::Shallow { State::Raw } else { value.state };
                    self.match_one(pattern, Value { state, ..value });
                    Extension::None
                }
            },
        }
    }

    fn match_tower(
        &mut self,
        symbol: SymbolId,
        least: Ref,
        exact: bool,
        pattern: Ref,
        value: Value,
    ) -> Extension {
        let term = value.register;
        let (height, portion) =
            self.choose(1, |cursor, to| Step::Lower { symbol, least, exact, term, cursor, to });
        let state = if value.state == State::Raw { State::Raw } else { State::Shallow };
        self.match_one(pattern, Value { register: portion, state });
        Extension::Tower { symbol, height, portion }
    }

    fn match_modulo(&mut self, pattern: Ref, value: Value) -> Extension {
        let symbol = self.heap().symbol(pattern);
        match self.heap().shape(pattern) {
            Shape::Bag => self.match_bag(symbol, pattern, value, false),
            Shape::List => self.match_list(symbol, pattern, value, false),
            _ => {
                let subject = Subject { symbol, term: value.register };
                let (_, first) = self.choose(2, |cursor, to| Step::Split { subject, cursor, to });
                // Under an identity or idempotence, an argument may be the subject itself.
                let layout = self.heap().layout(symbol);
                let collapses = layout.idem || layout.identity != Ref::NOTHING;
                let sure =
                    !collapses || value.state == State::Reduced && self.heap().is_normal(layout.identity);
                self.match_all(self.arguments(pattern, if sure { value.state } else { State::Raw }, first));
                Extension::None
            }
        }
    }

    /// Builds and matches the deferred parts, but for those that `can_wait`.
    pub(super) fn settle_deferred(&mut self, can_wait: impl Fn(&Self, Ref) -> bool) {
        loop {
            let patterns = |deferred: &Deferred| match deferred {
                Deferred::List(stretch) => vec![stretch.pattern],
                Deferred::Bag(leftover) => leftover.patterns.clone(),
            };
            let due =
                |deferred: &Deferred| !patterns(deferred).into_iter().all(|pattern| can_wait(self, pattern));
            let Some(at) = self.scope.deferred.iter().position(due) else { break };
            match self.scope.deferred.remove(at) {
                Deferred::List(stretch) => self.match_stretch(&stretch),
                Deferred::Bag(leftover) => self.match_leftover(leftover),
            }
        }
    }

    /// Whether all that is asked of a part is its sort, and a subject with that sort settles it.
    pub(super) fn is_unused(&self, symbol: SymbolId, pattern: Ref) -> bool {
        self.scope.unused.contains(&pattern)
            && !self.heap().layout(symbol).role.refined
            && self.facts.is_hereditary(symbol, self.heap().sort(pattern))
    }

    /// Emits code that runs only if `term` lacks the sort of `variable`.
    pub(super) fn unless_fits(&mut self, term: Register, variable: Ref, body: impl FnOnce(&mut Self)) {
        let (row, done) = (self.facts.signature.sorts().row(self.heap().sort(variable)), self.code.label());
        self.code.emit_to(Op::LacksSort { term, row }, done);
        body(self);
        self.code.place(done);
    }
}
