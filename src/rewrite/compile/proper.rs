//! A term whose operator has one declaration has its range just when all the arguments fit, so one
//! test of its header can stand for a test of the sort of each.

use super::Compiler;
use crate::rewrite::heap::{Ref, Shape, Stamp};
use crate::rewrite::program::Register;
use crate::rewrite::{Declaration, SortId, SymbolId};

/// Looking deeper would make the time to compile a pattern quadratic.
const MAX_DEPTH: usize = 8;

impl Compiler<'_> {
    fn sole_declaration(&self, symbol: SymbolId) -> Option<&Declaration> {
        let (role, signature) = (self.heap().layout(symbol).role, &self.facts.signature);
        match &signature.symbol(symbol).declarations[..] {
            [only] if !(role.refined || role.lazy || signature.sorts().is_kind(only.range)) => Some(only),
            _ => None,
        }
    }

    /// Whether every reduced term that a free pattern matches has the range of its sole declaration.
    pub(super) fn is_proper(&self, pattern: Ref) -> bool {
        self.has_proper_arguments(pattern, 0)
    }

    fn has_proper_arguments(&self, pattern: Ref, depth: usize) -> bool {
        self.sole_declaration(self.heap().symbol(pattern)).is_some_and(|declaration| {
            let mut arguments = self.heap().arguments(pattern).iter().zip(&declaration.domain);
            arguments.all(|(&argument, &sort)| self.stays_within(argument, sort, depth + 1))
        })
    }

    /// Whether every reduced term that a pattern matches is sure to have `sort`.
    fn stays_within(&self, pattern: Ref, sort: SortId, depth: usize) -> bool {
        let (heap, symbol) = (self.heap(), self.heap().symbol(pattern));
        let fits = self.facts.signature.sorts().leq(heap.sort(pattern), sort);
        match heap.shape(pattern) {
            _ if self.constants.is_variable(pattern) || self.constants.is_ground(pattern) => fits,
            _ if depth > MAX_DEPTH => false,
            Shape::List | Shape::Bag => {
                let layout = heap.layout(symbol);
                !layout.role.refined
                    && layout.identity == layout.unit
                    && self.facts.is_closed(symbol, sort)
                    && heap.elements(pattern).all(|element| self.stays_within(element, sort, depth + 1))
            }
            _ => fits && self.is_free(pattern) && self.has_proper_arguments(pattern, depth),
        }
    }

    pub(super) fn stamp(&self, symbol: SymbolId, proper: bool) -> Stamp {
        Stamp::new(symbol, self.sole_declaration(symbol).filter(|_| proper).map(|only| only.range))
    }

    /// The sorts of the arguments of a proper term, by their registers from `first` on.
    pub(super) fn domain(&self, symbol: SymbolId, first: Register) -> Vec<(Register, SortId)> {
        (first..)
            .zip(self.sole_declaration(symbol).into_iter().flat_map(|only| only.domain.clone()))
            .collect()
    }
}
