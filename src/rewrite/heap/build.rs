//! Applies operators, modulo their axioms.

use num_bigint::{BigInt, Sign};

use super::{Header, Heap, Mould, Ref, Shape};
use crate::rewrite::{SortId, SymbolId};

impl Heap {
    pub(crate) fn set_identity(&mut self, symbol: SymbolId, identity: Ref) {
        let layout = &mut self.layouts[symbol.index()];
        layout.identity = identity;
        if layout.left_identity && layout.right_identity {
            layout.unit = identity;
        }
    }

    /// A cell of a symbol that no axiom touches.
    #[inline(always)]
    pub(crate) fn make<const N: usize>(&mut self, mould: Mould, arguments: [Ref; N]) -> Ref {
        self.make_with(mould, N, |index| arguments[index])
    }

    #[inline(always)]
    pub(crate) fn make_with(&mut self, mould: Mould, arity: usize, argument: impl Fn(usize) -> Ref) -> Ref {
        let (cell, mut state, mut shared) = (self.next(), mould.diagram, Header::ALL);
        self.words.take(1 + arity);
        for index in 0..arity {
            let argument = argument(index);
            let header = self.header(argument);
            state = self.step(state, header.sort());
            shared &= header.0;
            self.words[cell.address() + 1 + index] = argument;
        }
        self.words[cell.address()] = mould.header.over(shared, state).word();
        cell
    }

    /// Any operator. An associative one takes any number of arguments, and skips `NOTHING`.
    #[inline(never)]
    pub(crate) fn apply(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        match self.layout(symbol).shape {
            Shape::Bag | Shape::List => self.associate(symbol, arguments),
            Shape::Binary => self.pair(symbol, arguments[0], arguments[1]),
            Shape::Tower => {
                let once = self.integer(1);
                self.stack(symbol, once, arguments[0])
            }
            _ if symbol == self.numerals.zero => self.integer(0),
            _ if symbol == self.numerals.negate && self.sign(arguments[0]) == Some(Sign::Plus) => {
                self.negated(arguments[0])
            }
            _ => self.make_with(self.layout(symbol).mould, arguments.len(), |index| arguments[index]),
        }
    }

    #[inline(always)]
    pub(crate) fn is_identity(&self, symbol: SymbolId, term: Ref) -> bool {
        self.equal(term, self.layout(symbol).identity)
    }

    /// Whether `term` adds nothing to an associative operator.
    #[inline(always)]
    pub(crate) fn is_unit(&self, symbol: SymbolId, term: Ref) -> bool {
        term == Ref::NOTHING || self.equal(term, self.layout(symbol).unit)
    }

    fn associate(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        let layout = self.layout(symbol);
        let (mut proper, mut len, mut only, mut normal) = (0, 0, layout.unit, layout.role.is_inert());
        for &argument in arguments {
            normal &= self.is_normal(argument);
            match self.width(symbol, argument) {
                0 if proper == 0 && argument != Ref::NOTHING => only = argument,
                0 => {}
                width => (proper, len, only) = (proper + 1, len + width, argument),
            }
        }
        if proper < 2 {
            return only;
        }
        let rope = match layout.comm {
            true => self.merge(symbol, arguments),
            false => self.concatenate(symbol, arguments, len),
        };
        self.seal(symbol, rope, normal)
    }

    fn pair(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        let layout = self.layout(symbol);
        if layout.left_identity && self.is_identity(symbol, left) {
            right
        } else if layout.right_identity && self.is_identity(symbol, right)
            || layout.idem && self.equal(left, right)
        {
            left
        } else if layout.comm && self.compare(left, right).is_gt() {
            self.make(layout.mould, [right, left])
        } else {
            self.make(layout.mould, [left, right])
        }
    }

    /// Applies an `iter` operator `height` times.
    #[inline]
    pub(crate) fn stack(&mut self, symbol: SymbolId, height: Ref, base: Ref) -> Ref {
        if symbol == self.numerals.successor && height.is_small() && base.is_small() && base.value() >= 0 {
            return self.integer(i64::from(height.value()) + i64::from(base.value()));
        }
        self.stack_any(symbol, height, base)
    }

    #[inline(never)]
    fn stack_any(&mut self, symbol: SymbolId, height: Ref, base: Ref) -> Ref {
        if self.sign(height) == Some(Sign::NoSign) {
            return base;
        }
        if self.is_numeral(symbol, base) {
            return self.sum(height, base);
        }
        let (height, base) = if self.symbol(base) == symbol {
            (self.sum(height, self.field(base, 0)), self.field(base, 1))
        } else {
            (height, base)
        };
        let below = self.header(base);
        let sort: SortId = match self.as_i64(height) {
            Some(1) => self.signature.range(symbol, [below.sort()]),
            _ => self.signature.iterated_range(symbol, self.big(height).magnitude(), below.sort()),
        };
        let (cell, header) = (self.next(), self.layout(symbol).mould.header.over(below.0, sort.0.into()));
        self.words.push([header.word(), height, base]);
        cell
    }

    /// Whether `term` is a natural number and `symbol` the successor.
    fn is_numeral(&self, symbol: SymbolId, term: Ref) -> bool {
        symbol == self.numerals.successor && self.sign(term).is_some_and(|sign| sign != Sign::Minus)
    }

    /// How many times `symbol` stands at the top of `term`.
    pub(crate) fn height(&self, symbol: SymbolId, term: Ref) -> Ref {
        match self.symbol(term) == symbol {
            true => self.field(term, 0),
            false if self.is_numeral(symbol, term) => term,
            false => Ref::small(0),
        }
    }

    /// What lies under `count` applications of an `iter` operator, if `term` has so many.
    #[inline]
    pub(crate) fn peel(&mut self, symbol: SymbolId, count: Ref, term: Ref) -> Option<Ref> {
        if symbol == self.numerals.successor && count.is_small() && term.is_small() && term.value() >= 0 {
            return (term.value() >= count.value()).then(|| Ref::small(term.value() - count.value()));
        }
        self.peel_any(symbol, count, term)
    }

    #[inline(never)]
    fn peel_any(&mut self, symbol: SymbolId, count: Ref, term: Ref) -> Option<Ref> {
        let left = self.difference(self.height(symbol, term), count);
        if self.sign(left) == Some(Sign::Minus) {
            return None;
        }
        if self.symbol(term) != symbol {
            return Some(if self.sign(count) == Some(Sign::NoSign) { term } else { left });
        }
        let rest = self.stack(symbol, left, self.field(term, 1));
        if self.symbol(rest) == symbol && self.parts_are_normal(symbol, term) {
            self.mark(rest, Header::NORMAL);
        }
        Some(rest)
    }

    /// Equations match with extension, so none applies to a part of a reduced term.
    #[inline]
    pub(super) fn parts_are_normal(&self, symbol: SymbolId, whole: Ref) -> bool {
        self.is_normal(whole) && !self.layout(symbol).role.refined
    }

    /// What the built-in `-_` is applied to in `term`.
    #[inline(never)]
    pub(crate) fn negand(&mut self, term: Ref) -> Option<Ref> {
        if self.symbol(term) == self.numerals.negate {
            return Some(self.field(term, 0));
        }
        (self.sign(term)? == Sign::Minus).then(|| self.negated(term))
    }

    pub(crate) fn negated(&mut self, integer: Ref) -> Ref {
        self.difference(Ref::small(0), integer)
    }

    #[inline]
    pub(crate) fn sum(&mut self, left: Ref, right: Ref) -> Ref {
        self.combine_integers(left, right, i64::checked_add, |a, b| a + b)
    }

    #[inline]
    pub(crate) fn difference(&mut self, left: Ref, right: Ref) -> Ref {
        self.combine_integers(left, right, i64::checked_sub, |a, b| a - b)
    }

    #[inline]
    fn combine_integers(
        &mut self,
        left: Ref,
        right: Ref,
        narrow: impl Fn(i64, i64) -> Option<i64>,
        wide: impl Fn(BigInt, BigInt) -> BigInt,
    ) -> Ref {
        match self.as_i64(left).zip(self.as_i64(right)).and_then(|(a, b)| narrow(a, b)) {
            Some(value) => self.integer(value),
            None => self.big_integer(&wide(self.big(left), self.big(right))),
        }
    }

    /// `term` with another subterm in place of the one that [`children`](Self::children) has at `index`.
    /// An integer counts as the operator that it stands for.
    pub(crate) fn replace(&mut self, term: Ref, index: usize, child: Ref) -> Ref {
        let symbol = self.symbol(term);
        match self.layout(symbol).shape {
            Shape::Bag => self.exchange(symbol, term, &[index], &[child]),
            Shape::List => {
                let before = self.slice(symbol, term, 0, index);
                let after = self.slice(symbol, term, index + 1, self.len(term));
                self.apply(symbol, &[before, child, after])
            }
            Shape::Tower => self.stack(symbol, self.field(term, 0), child),
            Shape::Literal if self.sign(term) == Some(Sign::Plus) => {
                self.stack(self.numerals.successor, term, child)
            }
            Shape::Literal => self.apply(self.numerals.negate, &[child]),
            _ => {
                let mut arguments = self.children(term);
                arguments[index] = child;
                self.apply(symbol, &arguments)
            }
        }
    }
}
