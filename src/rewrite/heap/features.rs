//! Summaries in the nodes of a bag, which lead to elements by their operator or by a constant among
//! their arguments, such as an object by its class.

use super::rope::FEATURES;
use super::{Heap, Layout, Ref, Shape};
use crate::rewrite::{Signature, SymbolId};

/// A node keeps its features as a counter, of which the lowest bits are flags.
const BITS: u8 = 31;
const FLAGS: u8 = 3;
/// How many elements of a leaf are passed over at once.
const STRIDE: usize = 4;

/// A Bloom filter over the top symbols of some elements, and perhaps the constants just below them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u32);

impl Features {
    /// Set in a node once its symbols and repeats have been worked out, which happens on demand.
    const KNOWN: Self = Self(1);
    /// Likewise for its constants, which cost more and are needed less often.
    const CONSTANTS: Self = Self(2);
    /// Some element occurs twice.
    pub(crate) const REPEAT: Self = Self(4);

    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub(super) fn has_constants(self) -> bool {
        self.contains(Self::CONSTANTS)
    }
}

impl std::ops::BitOrAssign for Features {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Gives each symbol a bit. Those of a kind take turns, and those that no equation removes go first.
pub(super) fn assign(signature: &Signature, layouts: &mut [Layout]) {
    let mut turns = vec![0; signature.sorts().count()];
    for defined in [false, true] {
        let symbols = layouts.iter_mut().zip(&signature.symbols);
        for (layout, symbol) in symbols.filter(|(layout, _)| layout.role.defined == defined) {
            let turn = &mut turns[symbol.range.index()];
            (layout.feature, *turn) = (FLAGS + *turn, (*turn + 1) % (BITS - FLAGS));
        }
    }
}

impl Heap {
    /// That some element has this symbol.
    #[inline(always)]
    pub(crate) fn feature(&self, symbol: SymbolId) -> Features {
        Features(1 << self.layout(symbol).feature)
    }

    /// That some element has this constant for an argument. These bits count from the other end.
    #[inline(always)]
    pub(crate) fn feature_below(&self, constant: SymbolId) -> Features {
        Features(1 << (BITS - 1 + FLAGS - self.layout(constant).feature) | Features::CONSTANTS.0)
    }

    /// The symbols and repeats of any term, as a bag of `symbol`.
    #[inline]
    pub(crate) fn features(&mut self, symbol: SymbolId, term: Ref) -> Features {
        match self.symbol(term) {
            top if top == symbol => self.summary(term, false),
            top => self.feature(top),
        }
    }

    /// Whether an element may have the symbol and the constants of `wanted`.
    #[inline(always)]
    pub(super) fn may_have(&self, element: Ref, wanted: Features) -> bool {
        let mut features = self.element_features(element);
        features |= Features::REPEAT;
        features.contains(wanted)
    }

    #[inline(always)]
    fn element_features(&self, element: Ref) -> Features {
        let symbol = self.symbol(element);
        let (layout, mut features) = (self.layout(symbol), self.feature(symbol));
        if layout.shape == Shape::Free {
            for &argument in self.fields(element, layout.arity.into()) {
                let below = self.symbol(argument);
                if self.layout(below).arity == 0 {
                    features |= self.feature_below(below);
                }
            }
        }
        features
    }

    #[inline(always)]
    fn summary(&mut self, rope: Ref, with_constants: bool) -> Features {
        let known = Features(self.field(rope, FEATURES).count() as u32);
        let enough = if with_constants { Features::CONSTANTS } else { Features::KNOWN };
        if known.contains(enough) { known } else { self.summarise(rope, with_constants) }
    }

    #[inline(never)]
    fn summarise(&mut self, rope: Ref, with_constants: bool) -> Features {
        let mut features = Features::KNOWN;
        let repeats = if self.is_leaf(rope) {
            let elements = self.leaf(rope);
            if with_constants {
                elements.iter().for_each(|&element| features |= self.element_features(element));
            } else {
                self.add_symbols(elements, &mut features);
            }
            let mut previous = Ref::NOTHING;
            elements.iter().any(|&element| std::mem::replace(&mut previous, element) == element)
        } else {
            let (left, right) = self.halves(rope);
            features |= self.summary(left, with_constants);
            features |= self.summary(right, with_constants);
            self.get(left, self.len(left) - 1) == self.first(right)
        };
        features.0 &= !Features::CONSTANTS.0;
        features.0 |= if with_constants { Features::CONSTANTS.0 } else { 0 };
        features.0 |= if repeats { Features::REPEAT.0 } else { 0 };
        self.words[rope.address() + 1 + FEATURES] = Ref::counter(features.0 as usize);
        features
    }

    /// The elements of a free symbol are neighbours, so nothing lies between two of them but more.
    #[inline(always)]
    fn add_symbols(&self, elements: &[Ref], features: &mut Features) {
        let mut at = 0;
        while let Some(&element) = elements.get(at) {
            let symbol = self.symbol(element);
            *features |= self.feature(symbol);
            at += 1;
            let is_alone_in_rank = self.layout(symbol).shape == Shape::Free && symbol != self.numerals.negate;
            while is_alone_in_rank && elements.get(at + STRIDE).is_some_and(|&far| self.symbol(far) == symbol)
            {
                at += STRIDE + 1;
            }
        }
    }

    /// The first index from `from` on whose element may have `wanted`.
    pub(crate) fn scan(&mut self, rope: Ref, from: usize, wanted: Features) -> Option<usize> {
        if from >= self.len(rope) || wanted == Features::default() {
            return (from < self.len(rope)).then_some(from);
        }
        if !self.summary(rope, wanted.has_constants()).contains(wanted) {
            return None;
        }
        if self.is_leaf(rope) {
            return Some(from);
        }
        let (left, right) = self.halves(rope);
        let middle = self.len(left);
        // A repeat may straddle the halves, and then neither shows it.
        let straddles = |heap: &Self| {
            wanted.contains(Features::REPEAT)
                && from < middle
                && heap.get(left, middle - 1) == heap.first(right)
        };
        (self.scan(left, from, wanted).or_else(|| straddles(self).then(|| middle - 1)))
            .or_else(|| Some(middle + self.scan(right, from.saturating_sub(middle), wanted)?))
    }
}
