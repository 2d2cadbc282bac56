//! Code for one statement: match, check the condition, conclude.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assembler::Label;
use super::body::Then;
use super::constants::Constants;
use super::pattern::Extension;
use super::tree::Row;
use super::{Compiler, Index, Scope, State, Value};
use crate::rewrite::heap::{Features, Ref, Shape};
use crate::rewrite::program::{Op, Place, Printable, Register, RuleCode, Service, Step};
use crate::rewrite::statement::PatternParts;
use crate::rewrite::{
    Builtin, Conclusion, Condition, Node, PrintItem, RuleId, SortId, Statement, SymbolId, Term,
};

/// A statement with its terms as constants.
pub(super) struct Clause<'a> {
    pub(super) statement: &'a Statement,
    pub(super) left: Ref,
    /// `NOTHING` in a membership.
    right: Ref,
    conditions: Vec<Conjunct>,
    printed: Vec<Ref>,
}

#[derive(Clone, Copy)]
enum Conjunct {
    Equal(Ref, Ref),
    Sort(Ref, SortId),
    Match { pattern: Ref, subject: Ref },
    Rewrite { subject: Ref, pattern: Ref },
}

impl Conjunct {
    fn new(constants: &mut Constants, condition: &Condition) -> Self {
        let mut add = |term| constants.add(term);
        match condition {
            Condition::Equal(left, right) => Self::Equal(add(left), add(right)),
            Condition::Sort(term, sort) => Self::Sort(add(term), *sort),
            Condition::Match { pattern, subject } => {
                Self::Match { pattern: add(pattern), subject: add(subject) }
            }
            Condition::Rewrite { subject, pattern } => {
                Self::Rewrite { subject: add(subject), pattern: add(pattern) }
            }
        }
    }

    fn terms(self) -> [Ref; 2] {
        match self {
            Self::Sort(term, _) => [term, Ref::NOTHING],
            Self::Equal(a, b)
            | Self::Match { pattern: a, subject: b }
            | Self::Rewrite { subject: a, pattern: b } => [a, b],
        }
    }
}

impl<'a> Clause<'a> {
    pub(super) fn new(constants: &mut Constants, statement: &'a Statement) -> Self {
        let right = match &statement.conclusion {
            Conclusion::HasSort(_) => Ref::NOTHING,
            Conclusion::Equals(right) | Conclusion::RewritesTo(right) => constants.add(right),
        };
        let printed = statement.print.iter().map(|item| match item {
            PrintItem::Text(_) => Ref::NOTHING,
            PrintItem::Variable(variable) => constants.add(&Term::leaf(Node::Variable(variable.clone()))),
        });
        let printed = printed.collect();
        let conditions =
            statement.conditions.iter().map(|condition| Conjunct::new(constants, condition)).collect();
        Self { statement, left: constants.add(&statement.left), right, conditions, printed }
    }
}

impl Compiler<'_> {
    fn begin(&mut self, clause: &Clause<'_>, fail: Label) {
        let once = self.occurring_once(clause.left, &clause.conditions);
        let mut unused = once.clone();
        for &term in clause.printed.iter().chain([&clause.right]) {
            for variable in self.constants.variables(term) {
                unused.remove(&variable);
            }
        }
        let greedy = matches!(clause.statement.conclusion, Conclusion::Equals(_));
        let terms = clause.conditions.iter().flat_map(|conjunct| conjunct.terms());
        let tested = terms.flat_map(|term| self.constants.variables(term)).collect();
        let passed_on = self.passed_on(clause).filter(|variable| once.contains(variable));
        self.scope =
            Scope { fail, greedy, tested, once, unused, passed_on, concludes: true, ..Scope::default() };
    }

    /// The variables that occur once in a left side, and not in its condition.
    fn occurring_once(&self, left: Ref, conditions: &[Conjunct]) -> FxHashSet<Ref> {
        let mut counts: FxHashMap<Ref, usize> = FxHashMap::default();
        let terms = conditions.iter().flat_map(|conjunct| conjunct.terms()).map(|term| (term, 2));
        for (term, weight) in terms.chain([(left, 1)]) {
            self.constants
                .variables(term)
                .into_iter()
                .for_each(|variable| *counts.entry(variable).or_default() += weight);
        }
        counts.into_iter().filter_map(|(variable, count)| (count == 1).then_some(variable)).collect()
    }

    /// A part that goes to a variable which takes anything, and which the condition does not
    /// mention, is built only once the condition holds.
    fn can_wait(&self, pattern: Ref) -> bool {
        let (sorts, sort) = (self.facts.signature.sorts(), self.heap().sort(pattern));
        self.scope.once.contains(&pattern) && sorts.is_maximal(sort)
    }

    /// Finishes matching, and checks the condition.
    fn check_condition(&mut self, conditions: &[Conjunct]) {
        for &conjunct in conditions {
            self.settle_deferred(Self::can_wait);
            self.check_conjunct(conjunct);
        }
        self.settle_deferred(Self::can_wait);
        self.scope.last_choices = (0, self.scope.fail);
        self.settle_deferred(|_, _| false);
        // A bag with no variable for its rest leaves only its extension.
        while let Some(super::Deferred::Bag(leftover)) = self.scope.deferred.pop() {
            self.match_leftover(leftover);
        }
    }

    fn check_conjunct(&mut self, conjunct: Conjunct) {
        let reduced = |register| Value { register, state: State::Reduced };
        match conjunct {
            Conjunct::Equal(left, right) => {
                let register = self.evaluate(left);
                if self.is_free(right)
                    && self.heap().arguments(right).is_empty()
                    && self.heap().is_normal(right)
                {
                    return self.match_one(right, reduced(register));
                }
                let terms = [register, self.evaluate(right)];
                self.test(Op::Equal { terms });
            }
            Conjunct::Sort(term, sort) => {
                let term = self.evaluate(term);
                self.test(Op::HasSort { term, row: self.facts.signature.sorts().row(sort) });
            }
            Conjunct::Match { pattern, subject } => {
                let register = self.evaluate(subject);
                self.match_one(pattern, reduced(register));
            }
            Conjunct::Rewrite { subject, pattern } => {
                let term = self.evaluate(subject);
                let (_, reached) =
                    self.choice(1, |cursor, to| Op::Service(Box::new(Service::Reach { term, cursor, to })));
                self.match_one(pattern, reduced(reached));
            }
        }
    }

    fn check_clause(&mut self, clause: &Clause<'_>) {
        self.check_condition(&clause.conditions);
        if !clause.printed.is_empty() {
            let items =
                clause.statement.print.iter().zip(&clause.printed).map(|(item, &variable)| match item {
                    PrintItem::Text(text) => Printable::Text(text.clone()),
                    PrintItem::Variable(_) => Printable::Term(self.build(variable)),
                });
            let print = Service::Print(items.collect());
            self.code.emit(Op::Service(Box::new(print)));
        }
    }

    /// An equation of a free symbol, whose arguments are in the first registers.
    pub(super) fn equation_row(
        &mut self,
        symbol: SymbolId,
        Row { clause, goals, matched, sorts }: Row<'_>,
        fail: Label,
    ) {
        if self.heap().symbol(clause.left) != symbol {
            let term = self.subject(symbol);
            return self.equation(symbol, clause, Value { register: term, state: State::Raw }, fail);
        }
        self.begin(clause, fail);
        self.scope.sorts.extend(sorts);
        matched.into_iter().for_each(|(pattern, value)| self.note_match(pattern, value));
        self.match_all(goals);
        self.check_clause(clause);
        self.evaluate_then(clause.right, Then::Return(1));
    }

    pub(super) fn equation(&mut self, symbol: SymbolId, clause: &Clause<'_>, subject: Value, fail: Label) {
        self.begin(clause, fail);
        let extension = self.match_extended(clause.left, symbol, subject);
        self.check_clause(clause);
        self.replace(extension, clause.right, true, Then::Return(1));
    }

    /// A membership for the term in `term`, which goes on at `again` if it applies.
    pub(super) fn membership(&mut self, clause: &Clause<'_>, term: Register, fail: Label, again: Label) {
        let Conclusion::HasSort(sort) = clause.statement.conclusion else { return };
        self.begin(clause, fail);
        self.step(Step::Improves { term, sort });
        self.match_one(clause.left, Value { register: term, state: State::Reduced });
        self.check_clause(clause);
        self.step(Step::Refine { term, sort });
        self.code.leave(Op::Jump, again, 1);
    }

    /// The right side of a statement, in what its left side left of the subject.
    fn replace(&mut self, extension: Extension, right: Ref, reduce: bool, then: Then) -> Register {
        let (symbol, before, after) = match extension {
            Extension::None if reduce => return self.evaluate_then(right, then),
            Extension::None => return self.build(right),
            Extension::Tower { symbol, height, .. } if reduce => {
                let base = self.evaluate(right);
                return self.raise(symbol, height, base, then);
            }
            Extension::Tower { symbol, height, .. } => {
                let (base, to) = (self.build(right), self.code.register());
                self.code.emit(Op::Stack { symbol, height, base, to });
                return to;
            }
            Extension::Bag { subject } if reduce && !self.heap().layout(subject.symbol).role.lazy => {
                let register = self.combine(subject.symbol, right, self.scope.rest.clone());
                return self.reduce(Value { register, state: State::Shallow }, then);
            }
            Extension::Bag { subject } => (subject.symbol, None, self.build_extension()),
            Extension::List { subject, range, end } => {
                let [before, after] = [[Place::default(), range[0]], [range[1], end]]
                    .map(|range| Some(self.step_to(|to| Step::Slice { subject, range, to })));
                (subject.symbol, before, after)
            }
        };
        let lazy = !reduce || self.heap().layout(symbol).role.lazy;
        let middle = if lazy { vec![self.build(right)] } else { self.operands(symbol, right) };
        let register =
            self.construct(symbol, &before.into_iter().chain(middle).chain(after).collect::<Vec<_>>());
        let state = if lazy { State::Raw } else { State::Shallow };
        if reduce { self.reduce(Value { register, state }, then) } else { register }
    }

    fn build_extension(&mut self) -> Option<Register> {
        self.scope.rest.clone().map(|rest| self.build_remainder(&rest))
    }

    /// By symbol, the code of the rules that may apply at it.
    pub(super) fn rules(&mut self, clauses: &[Clause<'_>], index: &[Index]) -> Vec<Vec<RuleCode>> {
        let is_rule = |clause: &Clause<'_>| matches!(clause.statement.conclusion, Conclusion::RewritesTo(_));
        let numbers: Vec<usize> = (0..clauses.len()).filter(|&number| is_rule(&clauses[number])).collect();
        let signature = &self.facts.signature;
        let has_laziness = signature.symbols().any(|symbol| {
            self.heap().layout(symbol).role.lazy
                && signature.symbol(symbol).attributes.builtin != Some(Builtin::If)
        });
        let mut compiled: FxHashMap<(usize, Option<SymbolId>), RuleCode> = FxHashMap::default();
        let mut rules_of = |(symbol, index): (usize, &Index)| {
            let symbol = SymbolId(symbol as u16);
            let code = |&number: &usize| {
                // Only extension makes a rule's code depend on the symbol that it meets.
                let plain = self.heap().layout(symbol).shape == Shape::Free;
                let rule = RuleId(numbers.partition_point(|&other| other < number) as u32);
                *compiled.entry((number, (!plain).then_some(symbol))).or_insert_with(|| {
                    let clause = &clauses[number];
                    let own = self.heap().symbol(clause.left) == symbol;
                    let needs = if own { self.needs(clause.left) } else { Features::default() };
                    let first = self.rule(symbol, clause, true, true);
                    let every =
                        if self.scope.was_greedy { self.rule(symbol, clause, true, false) } else { first };
                    let lazy = if has_laziness { self.rule(symbol, clause, false, false) } else { every };
                    RuleCode { rule, needs, first, every, lazy }
                })
            };
            index.rules.iter().map(code).collect()
        };
        index.iter().enumerate().map(&mut rules_of).collect()
    }

    fn rule(&mut self, symbol: SymbolId, clause: &Clause<'_>, eager: bool, greedy: bool) -> u32 {
        let start = self.code.here();
        self.code.free = 0;
        self.begin(clause, Label::default());
        self.scope.greedy = greedy;
        let subject =
            Value { register: self.code.register(), state: if eager { State::Reduced } else { State::Raw } };
        let extension = self.match_extended(clause.left, symbol, subject);
        self.check_clause(clause);
        let result = self.replace(extension, clause.right, eager, Then::Continue);
        // Every way to share the rest between such a variable and the extension has the same result.
        let is_shared = self.heap().symbol(clause.left) == symbol && self.scope.last_choices.0 == 1;
        if is_shared && self.scope.passed_on.is_some_and(|rest| self.can_wait(rest)) {
            self.scope.fail = self.scope.last_choices.1;
        }
        self.test(Op::Service(Box::new(Service::Yield(vec![result]))));
        start
    }

    /// A statement's one variable for the rest of a bag, if it goes back into the bag and nowhere else.
    fn passed_on(&self, clause: &Clause<'_>) -> Option<Ref> {
        let (heap, symbol) = (self.heap(), self.heap().symbol(clause.left));
        if heap.layout(symbol).shape != Shape::Bag {
            return None;
        }
        let mut flexible = heap.elements(clause.left).filter(|&p| self.facts.is_flexible(heap, symbol, p));
        let (Some(rest), None) = (flexible.next(), flexible.next()) else { return None };
        let uses =
            self.constants.variables(clause.right).into_iter().filter(|&variable| variable == rest).count();
        let at_top = self.flattened(symbol, clause.right).contains(&rest);
        (at_top && uses == 1 && !clause.printed.contains(&rest)).then_some(rest)
    }

    pub(super) fn query(&mut self, pattern: &PatternParts, subject_top: Option<SymbolId>) {
        let left = self.constants.add(&pattern.term);
        let conditions: Vec<_> =
            pattern.conditions.iter().map(|c| Conjunct::new(&mut self.constants, c)).collect();
        self.scope.once = self.occurring_once(left, &conditions);
        let subject = Value { register: self.code.register(), state: State::Raw };
        let extension = if pattern.extension {
            self.match_extended(left, subject_top.unwrap_or(self.heap().symbol(left)), subject)
        } else {
            self.match_one(left, subject);
            Extension::None
        };
        self.check_condition(&conditions);
        let mut results = Vec::new();
        for variable in &pattern.variables {
            let variable = self.constants.add(&Term::leaf(Node::Variable(variable.clone())));
            results.push(self.scope.bound[&variable].register);
        }
        let rest = self.build_extension();
        results.push(match (extension, rest) {
            (Extension::Bag { subject }, Some(part)) => {
                self.step_to(|to| Step::Subtract { subject, part, to })
            }
            (Extension::List { subject, range, .. }, _) => {
                self.step_to(|to| Step::Slice { subject, range, to })
            }
            (Extension::Tower { portion, .. }, _) => portion,
            _ => subject.register,
        });
        self.test(Op::Service(Box::new(Service::Yield(results))));
    }
}
