//! What can be said of a theory before it runs: which terms a pattern may match, and so which
//! statements belong to which symbols.

use std::sync::Arc;

use num_bigint::Sign;

use crate::rewrite::depth::deep;
use crate::rewrite::heap::{Heap, Ref, Role, Shape};
use crate::rewrite::{Builtin, Signature, SortId, SymbolId};

pub(crate) struct Facts {
    pub(super) signature: Arc<Signature>,
    /// By symbol: the least sorts that its terms can have, but for the kind.
    ranges: Vec<Vec<SortId>>,
}

impl Facts {
    /// Takes the left side of each membership, with its sort.
    pub(super) fn new(heap: &Heap, memberships: &[(Ref, SortId)]) -> Self {
        let signature = Arc::clone(heap.signature());
        let declared =
            |symbol: &crate::rewrite::Symbol| symbol.declarations.iter().map(|d| d.range).collect();
        let mut ranges: Vec<Vec<SortId>> = signature.symbols.iter().map(declared).collect();
        ranges[SymbolId::INTEGER.index()] = [Sign::Minus, Sign::NoSign, Sign::Plus]
            .into_iter()
            .filter_map(|s| signature.integer_sort(s))
            .collect();
        let mut facts = Self { signature, ranges };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(left, sort) in memberships {
                for symbol in facts.tops(heap, left) {
                    if !facts.ranges[symbol.index()].contains(&sort) {
                        facts.ranges[symbol.index()].push(sort);
                        changed = true;
                    }
                }
            }
        }
        facts
    }

    /// Whether a term of `symbol` can have `sort`.
    pub(super) fn may_hold(&self, sort: SortId, symbol: SymbolId) -> bool {
        let sorts = self.signature.sorts();
        self.signature.symbol(symbol).range == sort
            || self.ranges[symbol.index()].iter().any(|&range| sorts.leq(range, sort))
    }

    /// The symbols of the terms that a pattern may match.
    pub(super) fn tops(&self, heap: &Heap, pattern: Ref) -> Vec<SymbolId> {
        if self.is_stable(heap, pattern) {
            return vec![heap.symbol(pattern)];
        }
        let kind = self.signature.sorts().kind(heap.sort(pattern));
        let symbols = (0..self.signature.symbol_count() as u16).map(SymbolId);
        symbols
            .filter(|&s| self.signature.symbol(s).range == kind && self.may_have_top(heap, pattern, s))
            .collect()
    }

    /// Whether a pattern matches terms of its own symbol only.
    pub(super) fn is_stable(&self, heap: &Heap, pattern: Ref) -> bool {
        heap.symbol(pattern) != SymbolId::VARIABLE
            && self.numeral_sign(heap, pattern).is_none()
            && self.survivors(heap, pattern).is_empty()
    }

    pub(super) fn may_have_top(&self, heap: &Heap, pattern: Ref, symbol: SymbolId) -> bool {
        match heap.symbol(pattern) {
            SymbolId::VARIABLE => self.may_hold(heap.sort(pattern), symbol),
            top if top == symbol => true,
            _ if symbol == SymbolId::INTEGER && self.numeral_sign(heap, pattern).is_some() => true,
            _ => {
                deep(|| self.survivors(heap, pattern).into_iter().any(|p| self.may_have_top(heap, p, symbol)))
            }
        }
    }

    /// The sign of the integers that a pattern under `s_` or `-_` may match, if there are any.
    fn numeral_sign(&self, heap: &Heap, pattern: Ref) -> Option<Sign> {
        let (sign, below, wrong) = match self.signature.symbol(heap.symbol(pattern)).attributes.builtin? {
            Builtin::Successor => (Sign::Plus, heap.field(pattern, 1), &[Sign::Minus][..]),
            Builtin::Negate => (Sign::Minus, heap.field(pattern, 0), &[Sign::Minus, Sign::NoSign][..]),
            _ => return None,
        };
        let known = heap.sign(below).or_else(|| deep(|| self.numeral_sign(heap, below)));
        let fits = match known {
            Some(sign) => !wrong.contains(&sign),
            None => deep(|| self.may_have_top(heap, below, SymbolId::INTEGER)),
        };
        fits.then_some(sign)
    }

    /// The arguments to which a pattern may collapse, by an identity or by idempotence.
    fn survivors(&self, heap: &Heap, pattern: Ref) -> Vec<Ref> {
        let symbol = heap.symbol(pattern);
        let layout = heap.layout(symbol);
        if layout.identity == Ref::NOTHING && !layout.idem {
            return Vec::new();
        }
        let children = heap.children(pattern);
        if layout.idem {
            return children.to_vec();
        }
        let vanishes: Vec<bool> =
            children.iter().map(|&child| self.may_be_identity(heap, symbol, child)).collect();
        let staying = vanishes.iter().filter(|&&vanishes| !vanishes).count();
        let survives = |&index: &usize| {
            staying == usize::from(!vanishes[index])
                && (index == 0 || layout.left_identity)
                && (index + 1 == children.len() || layout.right_identity)
        };
        (0..children.len()).filter(survives).map(|index| children[index]).collect()
    }

    /// Whether a pattern may match the identity of `symbol`.
    pub(super) fn may_be_identity(&self, heap: &Heap, symbol: SymbolId, pattern: Ref) -> bool {
        let identity = heap.layout(symbol).identity;
        let top = heap.symbol(identity);
        match heap.symbol(pattern) {
            _ if identity == Ref::NOTHING => false,
            SymbolId::VARIABLE => {
                let (sorts, sort) = (self.signature.sorts(), heap.sort(pattern));
                let declared = self.signature.symbol(top).declarations.len();
                let refined = top != SymbolId::INTEGER && self.ranges[top.index()].len() > declared;
                sorts.leq(heap.sort(identity), sort) || refined && self.may_hold(sort, top)
            }
            _ if heap.shape(pattern) == Shape::Literal => heap.equal(pattern, identity),
            _ => deep(|| self.may_have_top(heap, pattern, top)),
        }
    }

    /// Whether a pattern under an associative operator may match any number of elements but one.
    pub(super) fn is_flexible(&self, heap: &Heap, symbol: SymbolId, pattern: Ref) -> bool {
        self.may_have_top(heap, pattern, symbol) || self.may_be_identity(heap, symbol, pattern)
    }

    /// By sort: whether an element of a bag of `symbol` can be in a term of `sort`.
    pub(super) fn admitted(&self, role: Role, symbol: SymbolId, sort: SortId) -> Vec<bool> {
        let sorts = self.signature.sorts();
        let mut admitted = vec![false; sorts.count()];
        sorts
            .members(sort)
            .for_each(|member| admitted[member.index()] = role.refined || sorts.leq(member, sort));
        let grows_into = |admitted: &[bool], member: SortId| {
            !admitted[member.index()]
                && sorts
                    .members(sort)
                    .any(|other| admitted[self.signature.range(symbol, [member, other]).index()])
        };
        while let Some(member) = sorts.members(sort).find(|&member| grows_into(&admitted, member)) {
            admitted[member.index()] = true;
        }
        admitted
    }

    /// Whether every part of a term of `symbol` that has `sort` is sure to have it too.
    pub(super) fn is_hereditary(&self, symbol: SymbolId, sort: SortId) -> bool {
        let fits = |&other: &SortId| self.signature.sorts().leq(other, sort);
        let declarations = &self.signature.symbol(symbol).declarations;
        declarations
            .iter()
            .all(|declaration| !fits(&declaration.range) || declaration.domain.iter().all(fits))
    }

    /// Whether `symbol` is sure to keep terms of `sort` in it.
    pub(super) fn is_closed(&self, symbol: SymbolId, sort: SortId) -> bool {
        let leq = |small, large| self.signature.sorts().leq(small, large);
        let declarations = &self.signature.symbol(symbol).declarations;
        // A least sort is chosen among the ranges that apply, so none may lie to the side.
        declarations.iter().all(|other| leq(other.range, sort) || leq(sort, other.range))
            && declarations.iter().any(|own| leq(own.range, sort) && own.domain.iter().all(|&d| leq(sort, d)))
    }

    /// The order in which a symbol reduces its arguments, from 1, and tries its equations, at 0.
    pub(super) fn strategy(&self, symbol: SymbolId) -> Vec<usize> {
        let symbol = self.signature.symbol(symbol);
        let mut steps = match symbol.attributes.builtin {
            Some(Builtin::If) => vec![1, 0, 2, 3],
            _ if symbol.attributes.strategy.is_empty() => (1..=symbol.domain.len()).collect(),
            _ => symbol.attributes.strategy.clone(),
        };
        if steps.last() != Some(&0) {
            steps.push(0);
        }
        steps
    }

    /// Whether an argument, from 0, is reduced before any equation is tried.
    pub(super) fn is_eager(&self, symbol: SymbolId, argument: usize) -> bool {
        let attributes = &self.signature.symbol(symbol).attributes;
        attributes.strategy.is_empty() && attributes.builtin != Some(Builtin::If)
            || self
                .strategy(symbol)
                .into_iter()
                .take_while(|&step| step != 0)
                .any(|step| step == argument + 1)
    }
}
