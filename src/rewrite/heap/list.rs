//! Associative terms: joining and slicing.
//!
//! Most equations take from the front of a list or add to it. So the first leaf may hang straight
//! from the root, as a *finger* beside a balanced body, where changing it copies no path.

use super::rope::LEAF;
use super::{Header, Heap, Layout, Ref};
use crate::rewrite::SymbolId;

impl Heap {
    /// The rope of all the `len` elements of `arguments`.
    #[inline]
    pub(super) fn concatenate(&mut self, symbol: SymbolId, arguments: &[Ref], len: usize) -> Ref {
        if self.has_one_sided_identity(symbol) {
            return self.concatenate_without_identities(symbol, arguments);
        }
        if len <= LEAF {
            return self.concatenate_in_leaf(symbol, arguments);
        }
        let (mut finger, mut body) = (Ref::NOTHING, Ref::NOTHING);
        for &argument in arguments.iter().rev() {
            let width = self.width(symbol, argument);
            if width == 0 {
                continue;
            }
            if finger != Ref::NOTHING && width + self.len(finger) <= LEAF {
                finger = self.concatenate_in_leaf(symbol, &[argument, finger]);
                continue;
            }
            let after = self.join(symbol, finger, body);
            let (front, back) = self.finger_and_body(symbol, argument);
            (finger, body) = (front, self.join(symbol, back, after));
        }
        if finger == Ref::NOTHING || body == Ref::NOTHING {
            return self.join(symbol, finger, body);
        }
        self.node(symbol, finger, body)
    }

    #[inline]
    fn has_one_sided_identity(&self, symbol: SymbolId) -> bool {
        self.layout(symbol).identity != self.layout(symbol).unit
    }

    /// The elements of any term but the unit, as a leaf and then a balanced rope. Either may be empty.
    #[inline(always)]
    fn finger_and_body(&mut self, symbol: SymbolId, term: Ref) -> (Ref, Ref) {
        match () {
            () if self.symbol(term) != symbol => (self.concatenate_in_leaf(symbol, &[term]), Ref::NOTHING),
            () if self.is_leaf(term) => (term, Ref::NOTHING),
            () if self.is_leaf(self.halves(term).0) => self.halves(term),
            () => (Ref::NOTHING, term),
        }
    }

    #[inline(never)]
    fn concatenate_without_identities(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        arguments.iter().filter(|&&argument| argument != Ref::NOTHING).fold(
            Ref::NOTHING,
            |before, &argument| {
                let (finger, body) = self.finger_and_body(symbol, argument);
                let after = self.join(symbol, finger, body);
                let (before, after) = self.drop_identity(symbol, before, after);
                self.join(symbol, before, after)
            },
        )
    }

    #[inline]
    fn concatenate_in_leaf(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        let &Layout { mould, role, .. } = self.layout(symbol);
        let (leaf, mut sort, mut shared) = (self.open_leaf(), None, Header::ALL);
        for &argument in arguments {
            let header = self.header(argument);
            if header.symbol() == symbol {
                self.copy_elements(argument, 0, self.len(argument));
                shared &= header.0 | Header::QUIET_TOP;
            } else if self.is_unit(symbol, argument) {
                continue;
            } else {
                self.words.push([argument]);
                shared &= header.0;
            }
            sort = Some(
                sort.map_or(header.sort(), |sort| self.sort_of_pair(mould.diagram, sort, header.sort())),
            );
        }
        // The sort of a list must not depend on which of its parts have met the memberships.
        match sort.filter(|_| !role.refined) {
            Some(sort) => self.stamp_leaf(symbol, leaf, sort, shared),
            None => return self.close_leaf(symbol, leaf),
        }
        leaf
    }

    /// An identity of one side survives only at the far end, so it goes where two ropes meet.
    fn drop_identity(&mut self, symbol: SymbolId, before: Ref, after: Ref) -> (Ref, Ref) {
        let Some(last) = self.len(before).checked_sub(1) else { return (before, after) };
        if self.layout(symbol).left_identity && self.is_identity(symbol, self.get(before, last)) {
            (self.cut(symbol, before, 0, last), after)
        } else if self.layout(symbol).right_identity && self.is_identity(symbol, self.first(after)) {
            (before, self.cut(symbol, after, 1, self.len(after)))
        } else {
            (before, after)
        }
    }

    /// The term made of a range of the elements of any term.
    #[inline(never)]
    pub(crate) fn slice(&mut self, symbol: SymbolId, term: Ref, from: usize, to: usize) -> Ref {
        match to - from {
            0 => self.layout(symbol).unit,
            1 => self.element(symbol, term, from),
            _ => {
                let is_long_suffix = from > 0 && to == self.len(term) && to - from > LEAF;
                let part = if is_long_suffix {
                    self.suffix(symbol, term, from)
                } else {
                    self.cut(symbol, term, from, to)
                };
                self.seal(symbol, part, self.parts_are_normal(symbol, term))
            }
        }
    }

    /// The elements from `from` on, which fill more than a leaf, with the first few as a finger.
    #[inline]
    fn suffix(&mut self, symbol: SymbolId, rope: Ref, from: usize) -> Ref {
        let (leaf, start) = self.leaf_at(rope, from);
        let finger = self.cut(symbol, leaf, from - start, self.len(leaf));
        let body = self.cut(symbol, rope, start + self.len(leaf), self.len(rope));
        self.node(symbol, finger, body)
    }

    #[inline(always)]
    fn cut(&mut self, symbol: SymbolId, rope: Ref, from: usize, to: usize) -> Ref {
        if to - from == self.len(rope) { rope } else { self.trim(symbol, rope, from, to) }
    }

    fn trim(&mut self, symbol: SymbolId, rope: Ref, from: usize, to: usize) -> Ref {
        if self.is_leaf(rope) {
            let leaf = self.open_leaf();
            self.copy_elements(rope, from, to);
            return self.close_leaf(symbol, leaf);
        }
        let (left, right) = self.halves(rope);
        let middle = self.len(left);
        if to <= middle {
            self.cut(symbol, left, from, to)
        } else if from >= middle {
            self.cut(symbol, right, from - middle, to - middle)
        } else {
            let (left, right) =
                (self.cut(symbol, left, from, middle), self.cut(symbol, right, 0, to - middle));
            self.join(symbol, left, right)
        }
    }
}
