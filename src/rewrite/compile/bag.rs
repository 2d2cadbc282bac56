//! Code that matches under an associative and commutative operator.
//!
//! Patterns that take one element each are looked up first, by what is known of them. What is left
//! goes whole to the one variable that can take it, and is shared out only if there are several.

use super::pattern::{Deferred, Extension};
use super::remainder::{Remainder, Taken};
use super::{Compiler, State, Value};
use crate::rewrite::SymbolId;
use crate::rewrite::heap::{Features, Key, Probe, Ref, Shape, Wanted};
use crate::rewrite::program::{Growth, Op, Register, Share, Step, Subject};

/// Keys nested deeper than this seldom narrow a search.
const MAX_PROBE_DEPTH: usize = 8;
/// Finding a good order for more patterns than this would take long.
const MAX_PLANNED: usize = 16;

/// What the single elements of a pattern leave of a bag, and the patterns that must share it.
pub(super) struct Leftover {
    /// Sorted, so that repeats are together.
    pub(super) patterns: Vec<Ref>,
    remainder: Remainder,
    extended: bool,
}

impl Compiler<'_> {
    pub(super) fn match_bag(
        &mut self,
        symbol: SymbolId,
        pattern: Ref,
        value: Value,
        extended: bool,
    ) -> Extension {
        let subject = Subject { symbol, term: value.register };
        let (mut patterns, mut single) = self.partition(symbol, pattern);
        if let [rest] = patterns[..]
            && extended
            && single.len() > 1
            && self.scope.passed_on == Some(rest)
            && self.facts.may_be_identity(self.heap(), symbol, rest)
            && self.heap().is_normal(self.heap().layout(symbol).unit)
        {
            // The extension does the work of such a variable, with no choice to make.
            let register = self.constant(self.heap().layout(symbol).unit);
            self.scope.bound.insert(rest, Value { register, state: State::Reduced });
            patterns.clear();
        }
        let filled =
            patterns.iter().filter(|&&p| !self.facts.may_be_identity(self.heap(), symbol, p)).count();
        let (least, exact) = ((single.len() + filled) as u32, patterns.is_empty() && !extended);
        if exact || filled > 0 {
            self.step_to(|to| Step::Width { subject, least, exact, to });
        }
        if extended {
            self.require_features(subject, pattern, &single);
        }
        let state = self.state_below(symbol, value.state);
        let mut taken = Vec::new();
        while let Some(next) = (0..single.len()).min_by_key(|&at| self.urgency(single[at], &single)) {
            let pattern = single.remove(next);
            let cursor = self.take(subject, &taken, pattern, state, single.contains(&pattern));
            taken.push(Taken { pattern, cursor });
        }
        if !exact {
            let remainder = Remainder { subject, state: value.state, taken };
            self.scope.deferred.push(Deferred::Bag(Leftover { patterns, remainder, extended }));
        }
        if extended { Extension::Bag { subject } } else { Extension::None }
    }

    /// Most statements at a bag fail for lack of some element, which its summary shows at once.
    fn require_features(&mut self, subject: Subject, pattern: Ref, single: &[Ref]) {
        let features = self.needs(pattern);
        if features != Features::default() {
            self.step(Step::Require { subject, features });
        }
        for &variable in single {
            if self.constants.is_variable(variable) {
                let (heap, mut features) = (self.heap(), Features::default());
                self.facts.tops(heap, variable).into_iter().for_each(|top| features |= heap.feature(top));
                self.step(Step::RequireAny { subject, features });
            }
        }
    }

    /// The elements of a pattern that may take any number of elements, and those that take one.
    fn partition(&self, symbol: SymbolId, pattern: Ref) -> (Vec<Ref>, Vec<Ref>) {
        let heap = self.heap();
        let elements = (0..heap.width(symbol, pattern)).map(|index| heap.element(symbol, pattern, index));
        elements.partition(|&element| self.facts.is_flexible(heap, symbol, element))
    }

    /// The features that a bag must have for a pattern of its symbol to match.
    pub(super) fn needs(&self, pattern: Ref) -> Features {
        let (heap, symbol, mut features) = (self.heap(), self.heap().symbol(pattern), Features::default());
        if heap.shape(pattern) == Shape::Bag {
            self.partition(symbol, pattern)
                .1
                .into_iter()
                .for_each(|single| features |= self.top_feature(single));
            let repeats =
                |pair: &[Ref]| pair[0] == pair[1] && !self.facts.may_be_identity(heap, symbol, pair[0]);
            if heap.children(pattern).windows(2).any(repeats) {
                features |= Features::REPEAT;
            }
        }
        features
    }

    /// The feature of the symbol that any element has which a pattern matches.
    fn top_feature(&self, pattern: Ref) -> Features {
        let heap = self.heap();
        if self.facts.is_stable(heap, pattern) {
            heap.feature(heap.symbol(pattern))
        } else {
            Features::default()
        }
    }

    /// As in Maude: what is known in full, then other operators in their order, then variables. But a
    /// pattern waits for another that gives it a key, as an object does for a message to it.
    fn urgency(&self, pattern: Ref, all: &[Ref]) -> u8 {
        let gives_key = |giver: Ref, to: Ref| {
            self.missing_key(to).is_some_and(|key| self.constants.variables(giver).contains(&key))
        };
        let waits_for = |&other: &Ref| {
            !self.constants.is_variable(other) && gives_key(other, pattern) && !gives_key(pattern, other)
        };
        match () {
            () if self.constants.is_ground(pattern) || self.scope.bound.contains_key(&pattern) => 0,
            () if self.constants.variables(pattern).iter().all(|v| self.scope.bound.contains_key(v)) => 1,
            () if self.constants.is_variable(pattern) => 4,
            () if all.len() <= MAX_PLANNED && all.iter().any(waits_for) => 3,
            () => 2,
        }
    }

    /// The unbound variable that is the leftmost leaf of a free pattern, if there is one.
    fn missing_key(&self, mut pattern: Ref) -> Option<Ref> {
        while self.is_free(pattern) {
            pattern = *self.heap().arguments(pattern).first()?;
        }
        (self.constants.is_variable(pattern) && !self.scope.bound.contains_key(&pattern)).then_some(pattern)
    }

    /// Matches a pattern against one element, and returns the register that says which.
    fn take(
        &mut self,
        subject: Subject,
        taken: &[Taken],
        pattern: Ref,
        state: State,
        repeated: bool,
    ) -> Register {
        let top = |pattern| self.facts.is_stable(self.heap(), pattern).then(|| self.heap().symbol(pattern));
        let may_clash = |other: &&Taken| top(other.pattern).zip(top(pattern)).is_none_or(|(a, b)| a == b);
        let taken: Vec<Register> = taken.iter().filter(may_clash).map(|other| other.cursor).collect();
        let known = self.scope.bound.get(&pattern).map(|value| value.register);
        if let Some(value) =
            known.or_else(|| self.constants.is_ground(pattern).then(|| self.constant(pattern)))
        {
            return self.step_to(|to| Step::Find { subject, taken, value, to });
        }
        let wanted = self.wanted(pattern, repeated);
        let (cursor, register) = match wanted.probe {
            Some(Probe { symbol, ref keys }) if keys.is_empty() && taken.is_empty() => {
                let (features, cursor, to) = (wanted.features, self.code.register(), self.code.register());
                self.test(Op::Seek { afresh: true, subject, symbol, features, cursor, to });
                self.retry_at(Op::Seek { afresh: false, subject, symbol, features, cursor, to });
                (cursor, to)
            }
            _ => self.choose(1, |cursor, to| Step::Pick { subject, taken, wanted, cursor, to }),
        };
        self.match_one(pattern, Value { register, state });
        cursor
    }

    fn wanted(&self, pattern: Ref, repeated: bool) -> Wanted {
        let probe = self.probe(pattern, 0);
        let mut features = if probe.is_none() { self.top_feature(pattern) } else { Features::default() };
        let key = probe.as_ref().and_then(|probe| probe.keys.first());
        if self.is_free(pattern) && !matches!(key, Some(Key::Constant(_) | Key::Register(_))) {
            let heap = self.heap();
            let is_constant =
                |&&p: &&Ref| self.constants.is_ground(p) && heap.layout(heap.symbol(p)).arity == 0;
            let constants = heap.arguments(pattern).iter().filter(is_constant);
            constants.for_each(|&constant| features |= heap.feature_below(heap.symbol(constant)));
        }
        if repeated {
            features |= Features::REPEAT;
        }
        let (sorts, sort) = (self.facts.signature.sorts(), self.heap().sort(pattern));
        let is_sorted = self.constants.is_variable(pattern) && !sorts.is_kind(sort);
        Wanted { probe, features, row: is_sorted.then(|| sorts.row(sort)) }
    }

    fn probe(&self, pattern: Ref, depth: usize) -> Option<Probe> {
        if !self.facts.is_stable(self.heap(), pattern) || depth == MAX_PROBE_DEPTH {
            return None;
        }
        let mut keys = Vec::new();
        for &argument in if self.is_free(pattern) { self.heap().arguments(pattern) } else { &[] } {
            if self.constants.is_ground(argument) {
                keys.push(Key::Constant(argument));
            } else if let Some(value) = self.scope.bound.get(&argument) {
                keys.push(Key::Register(value.register));
            } else {
                keys.extend(self.probe(argument, depth + 1).map(Key::Partly));
                break;
            }
        }
        // An integer ranks with `s_` or `-_`, so the terms of those are no neighbours.
        let symbol = self.heap().symbol(pattern);
        let shares_rank = self.heap().shape(pattern) == Shape::Tower
            || !self.is_free(pattern) && self.heap().shape(pattern) == Shape::Free;
        (!shares_rank).then_some(Probe { symbol, keys })
    }

    pub(super) fn match_leftover(&mut self, leftover: Leftover) {
        let Leftover { ref remainder, extended, .. } = leftover;
        let Subject { symbol, term } = remainder.subject;
        match leftover.patterns[..] {
            [] if extended && remainder.taken.len() > 1 => self.scope.rest = Some(leftover.remainder),
            [only] if !extended && self.can_stay_unbuilt(remainder, only) => {
                self.unless_fits(term, only, |this| this.share_out(&leftover));
                self.scope.bound.remove(&only);
                self.scope.unbuilt.insert(only, leftover.remainder);
            }
            [only] if !extended && self.is_unused(symbol, only) => {
                self.unless_fits(term, only, |this| this.share_out(&leftover))
            }
            _ => self.share_out(&leftover),
        }
    }

    /// Builds the remainder, and matches its parts.
    fn share_out(&mut self, &Leftover { ref patterns, ref remainder, extended }: &Leftover) {
        let Remainder { subject, state, ref taken } = *remainder;
        let symbol = subject.symbol;
        let mut rest = Subject { symbol, term: self.build_remainder(remainder) };
        let mut open: Vec<(Ref, u32)> =
            patterns.chunk_by(Ref::eq).map(|run| (run[0], run.len() as u32)).collect();
        open.sort_by_key(|&(_, times)| times == 1);
        if let [(first, 1), (second, 1)] = open[..]
            && taken.is_empty()
            && !extended
            && !self.facts.may_be_identity(self.heap(), symbol, second)
            && self.facts.may_have_top(self.heap(), first, symbol)
            && self.is_greedy([first, second])
        {
            // Of just two variables, the second takes one element and the first the rest.
            open.reverse();
        }
        let mut extension = None;
        loop {
            if let Some(at) = open.iter().position(|(pattern, _)| self.scope.bound.contains_key(pattern)) {
                let (pattern, times) = open.remove(at);
                let part = self.scope.bound[&pattern].register;
                for _ in 0..times {
                    rest.term = self.step_to(|to| Step::Subtract { subject: rest, part, to });
                }
                continue;
            }
            let wants_extension = extended && extension.is_none();
            let (pattern, part) = match open[..] {
                [] if wants_extension => break extension = Some(rest.term),
                [] => {
                    self.step_to(|to| Step::Width { subject: rest, least: 0, exact: true, to });
                    break;
                }
                // The extension grows from nothing, so that variables take all that they can.
                [(_, 1), ..] if wants_extension => {
                    extension = Some(self.share(&mut rest, None, &open, false));
                    continue;
                }
                [(pattern, 1)] => (pattern, rest.term),
                [first, ..] => (first.0, self.share(&mut rest, Some(first), &open[1..], wants_extension)),
            };
            let is_last = open == [(pattern, 1)];
            open.remove(0);
            if self.heap().layout(symbol).unit == Ref::NOTHING {
                self.step(Step::Exists { term: part });
            }
            let value = self.part(symbol, state, part, pattern);
            self.match_one(pattern, value);
            if is_last {
                break;
            }
        }
        if let Some(rest) = extension {
            if taken.len() < 2 {
                self.step(Step::Leaves { subject, rest });
            }
            self.scope.rest =
                Some(Remainder { subject: Subject { symbol, term: rest }, state, taken: Vec::new() });
        }
    }

    /// Chooses the part of `rest` for a pattern that occurs so many times, or else for the extension.
    fn share(
        &mut self,
        rest: &mut Subject,
        taker: Option<(Ref, u32)>,
        others: &[(Ref, u32)],
        extended: bool,
    ) -> Register {
        let (symbol, sorts) = (rest.symbol, self.facts.signature.sorts());
        let role = self.heap().layout(symbol).role;
        let greedy =
            taker.is_some() && self.is_greedy(taker.iter().chain(others).map(|&(pattern, _)| pattern));
        let anything = || vec![true; sorts.count()];
        let admitted = |pattern| match self.constants.is_variable(pattern) {
            true => self.facts.admitted(role, symbol, self.heap().sort(pattern)),
            false => anything(),
        };
        let mut may_leave = vec![extended; sorts.count()];
        for &(pattern, _) in others {
            may_leave.iter_mut().zip(admitted(pattern)).for_each(|(may, admitted)| *may |= admitted);
        }
        let may_take = taker.map_or_else(anything, |(pattern, _)| admitted(pattern));
        let least = u32::from(
            taker.is_some_and(|(pattern, _)| !self.facts.may_be_identity(self.heap(), symbol, pattern)),
        );
        let is_wide = taker.is_none_or(|(pattern, _)| self.facts.may_have_top(self.heap(), pattern, symbol));
        let most = if is_wide { u32::MAX } else { 1 };
        let times = taker.map_or(1, |(_, times)| times);
        let growth = match taker {
            Some(_) if greedy && others.is_empty() => Growth::Descending,
            Some(_) if greedy && least == 0 => Growth::SmallestLast,
            _ => Growth::Ascending,
        };
        let all_left = match others {
            &[(only, 1)] if taker.is_none() && self.constants.is_variable(only) => {
                Some(sorts.row(self.heap().sort(only)))
            }
            _ => None,
        };
        let subject = *rest;
        let (_, part) = self.choose(2, |cursor, to| {
            Step::Choose(Share {
                subject,
                times,
                least,
                most,
                growth,
                may_take,
                may_leave,
                all_left,
                cursor,
                to,
            })
        });
        rest.term = part + 1;
        part
    }
}
