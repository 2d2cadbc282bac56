//! Equality, and the total order that keeps commutative arguments sorted. It is Maude's order, so
//! that terms print and match as they do there, and it is the same in every heap of a theory.

use std::cmp::Ordering;

use num_bigint::Sign;

use super::{Heap, Ref, Shape};
use crate::rewrite::SymbolId;
use crate::rewrite::depth::Depth;

impl Heap {
    #[inline(always)]
    pub(crate) fn equal(&self, left: Ref, right: Ref) -> bool {
        self.equal_at(left, right, Depth::default())
    }

    #[inline(always)]
    fn equal_at(&self, left: Ref, right: Ref, depth: Depth) -> bool {
        left == right || self.are_alike(left, right) && self.equal_cells(left, right, depth)
    }

    /// Whether two terms are cells of one symbol.
    #[inline(always)]
    fn are_alike(&self, left: Ref, right: Ref) -> bool {
        !left.is_small() && !right.is_small() && self.symbol(left) == self.symbol(right)
    }

    /// Two cells of one symbol. A chain of operators of one argument takes no more than this loop.
    #[inline(never)]
    fn equal_cells(&self, mut left: Ref, mut right: Ref, depth: Depth) -> bool {
        loop {
            let layout = self.layout(self.symbol(left));
            if layout.shape != Shape::Free || layout.arity > 1 {
                return self.equal_insides(left, right, depth);
            }
            if layout.arity == 0 {
                return true;
            }
            (left, right) = (self.field(left, 0), self.field(right, 0));
            if left == right || !self.are_alike(left, right) {
                return left == right;
            }
        }
    }

    #[inline(never)]
    fn equal_insides(&self, left: Ref, right: Ref, depth: Depth) -> bool {
        let symbol = self.symbol(left);
        let layout = self.layout(symbol);
        match layout.shape {
            Shape::Literal => {
                // The length comes first, and the last word is padded with zeros.
                let same = |index| self.field(left, index) == self.field(right, index);
                (0..self.image(left).len() - 1).all(same)
                    && (symbol != SymbolId::VARIABLE || self.sort(left) == self.sort(right))
            }
            Shape::List | Shape::Bag => {
                self.len(left) == self.len(right)
                    && depth.descend(|depth| self.equal_ropes(left, right, depth))
            }
            _ => (0..layout.arity.into()).all(|index| {
                let (a, b) = (self.field(left, index), self.field(right, index));
                depth.descend(|depth| self.equal_at(a, b, depth))
            }),
        }
    }

    /// Whether two ropes of one length have equal elements.
    #[inline(never)]
    fn equal_ropes(&self, left: Ref, right: Ref, depth: Depth) -> bool {
        if self.is_leaf(left) {
            let (a, b) = (self.leaf(left), self.leaf(right));
            return (0..a.len()).all(|index| self.equal_at(a[index], b[index], depth));
        }
        self.elements(left).zip(self.elements(right)).all(|(a, b)| self.equal_at(a, b, depth))
    }

    #[inline(always)]
    pub(crate) fn compare(&self, left: Ref, right: Ref) -> Ordering {
        self.compare_at(left, right, Depth::default())
    }

    #[inline(always)]
    fn compare_at(&self, left: Ref, right: Ref, depth: Depth) -> Ordering {
        if left == right {
            Ordering::Equal
        } else if left.is_small() && right.is_small() && (left.value() | right.value()) >= 0 {
            left.value().cmp(&right.value())
        } else {
            let (symbol, other) = (self.symbol(left), self.symbol(right));
            if symbol == SymbolId::INTEGER || other == SymbolId::INTEGER {
                self.compare_with_integer(left, right)
            } else if symbol == other {
                depth.descend(|depth| self.compare_cells(symbol, left, right, depth))
            } else {
                self.layout(symbol).order.cmp(&self.layout(other).order)
            }
        }
    }

    #[inline(never)]
    fn compare_cells(&self, symbol: SymbolId, left: Ref, right: Ref, depth: Depth) -> Ordering {
        let layout = self.layout(symbol);
        match layout.shape {
            Shape::Literal => self.compare_literals(symbol, left, right),
            Shape::Bag => self.compare_bags(left, right, depth),
            Shape::List => self.compare_lists(left, right, depth),
            Shape::Free | Shape::Binary | Shape::Tower => {
                for index in 0..layout.arity.into() {
                    let order = self.compare_at(self.field(left, index), self.field(right, index), depth);
                    if order.is_ne() {
                        return order;
                    }
                }
                Ordering::Equal
            }
        }
    }

    #[inline(never)]
    fn compare_lists(&self, left: Ref, right: Ref, depth: Depth) -> Ordering {
        if self.len(left) == self.len(right) && self.is_leaf(left) {
            let (a, b) = (self.leaf(left), self.leaf(right));
            let mut orders = (0..a.len()).map(|index| self.compare_at(a[index], b[index], depth));
            return orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal);
        }
        let mut orders =
            self.elements(left).zip(self.elements(right)).map(|(a, b)| self.compare_at(a, b, depth));
        self.len(left)
            .cmp(&self.len(right))
            .then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
    }

    /// The place of a term's top symbol. An integer has that of the operator it stands for.
    #[inline(always)]
    pub(super) fn rank(&self, term: Ref) -> u32 {
        let symbol = match self.symbol(term) {
            SymbolId::INTEGER => match self.sign(term) {
                Some(Sign::Plus) => self.numerals.successor,
                Some(Sign::Minus) => self.numerals.negate,
                _ => self.numerals.zero,
            },
            symbol => symbol,
        };
        self.layout(symbol).order
    }

    /// By rank, then by magnitude, and then integers first.
    #[inline(never)]
    fn compare_with_integer(&self, left: Ref, right: Ref) -> Ordering {
        if self.rank(left) != self.rank(right) {
            return self.rank(left).cmp(&self.rank(right));
        }
        if let Some((a, b)) = self.as_i64(left).zip(self.as_i64(right)) {
            return a.unsigned_abs().cmp(&b.unsigned_abs());
        }
        let key = |term| match self.shape(term) {
            Shape::Literal => (false, self.big(term).into_parts().1, false),
            Shape::Tower => (false, self.big(self.field(term, 0)).into_parts().1, true),
            _ => (true, Default::default(), true),
        };
        key(left).cmp(&key(right))
    }

    #[inline]
    fn compare_literals(&self, symbol: SymbolId, left: Ref, right: Ref) -> Ordering {
        match symbol {
            SymbolId::FLOAT => {
                self.as_float(left).partial_cmp(&self.as_float(right)).unwrap_or(Ordering::Equal)
            }
            // Characters are signed.
            SymbolId::STRING => compare_bytes(self.bytes(left), self.bytes(right), 0x80),
            SymbolId::VARIABLE if self.sort(left) != self.sort(right) => {
                self.sort(left).cmp(&self.sort(right))
            }
            _ => compare_bytes(self.bytes(left), self.bytes(right), 0),
        }
    }

    /// By the number of distinct elements, and then each by its multiplicity and itself.
    #[inline(never)]
    fn compare_bags(&self, left: Ref, right: Ref, depth: Depth) -> Ordering {
        let (left, right) = (self.children(left), self.children(right));
        let (a, b) = (left.chunk_by(Ref::eq), right.chunk_by(Ref::eq));
        let runs =
            |(a, b): (&[Ref], &[Ref])| a.len().cmp(&b.len()).then_with(|| self.compare_at(a[0], b[0], depth));
        (a.clone().count().cmp(&b.clone().count()))
            .then_with(|| a.zip(b).map(runs).find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
    }
}

/// Lexicographic order once the bits of `flip` are flipped. Names are too short to gain by `memcmp`.
#[inline]
fn compare_bytes(left: &[u8], right: &[u8], flip: u8) -> Ordering {
    match (0..left.len().min(right.len())).find(|&index| left[index] != right[index]) {
        Some(index) => (left[index] ^ flip).cmp(&(right[index] ^ flip)),
        None => left.len().cmp(&right.len()),
    }
}
