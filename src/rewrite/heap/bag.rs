//! Associative and commutative terms: sorted ropes, in which equal elements are the same reference.

use std::cmp::Ordering;

use super::rope::LEAF;
use super::{Header, Heap, Ref};
use crate::rewrite::SymbolId;

impl Heap {
    /// Any term less the elements at these ascending indices.
    pub(crate) fn without(&mut self, symbol: SymbolId, term: Ref, indices: &[usize]) -> Ref {
        if indices.is_empty() {
            return term;
        }
        if indices.len() == self.width(symbol, term) {
            return self.layout(symbol).unit;
        }
        let rest = self.edit(symbol, term, 0, indices, &[]);
        self.seal(symbol, rest, self.parts_are_normal(symbol, term))
    }

    /// Applies `symbol` to `arguments` and to what [`without`](Self::without) leaves, in one pass.
    #[inline]
    pub(crate) fn exchange(&mut self, symbol: SymbolId, term: Ref, gone: &[usize], arguments: &[Ref]) -> Ref {
        let kept = self.width(symbol, term) - gone.len();
        if kept == 0 {
            return self.apply(symbol, arguments);
        }
        let is_large =
            |&argument: &Ref| self.symbol(argument) == symbol && self.len(argument) > kept.max(LEAF);
        if self.symbol(term) != symbol || arguments.iter().any(is_large) {
            let rest = self.without(symbol, term, gone);
            let added = self.apply(symbol, arguments);
            return self.apply(symbol, &[rest, added]);
        }
        let rope = match self.substitute(symbol, term, gone, arguments) {
            Some(rope) => rope,
            None => self.add(symbol, term, gone, arguments.iter().copied()),
        };
        let is_part = self.len(rope) == kept;
        let is_inert = self.layout(symbol).role.is_inert();
        let normal = is_part || is_inert && arguments.iter().all(|&argument| self.is_normal(argument));
        self.seal(symbol, rope, normal && self.parts_are_normal(symbol, term))
    }

    /// A leaf with each argument in the place of an element that goes, if that keeps its order and its
    /// sort. It is what becomes of the attributes of an object.
    #[inline(always)]
    fn substitute(&mut self, symbol: SymbolId, old: Ref, gone: &[usize], arguments: &[Ref]) -> Option<Ref> {
        if gone.len() != arguments.len() || !self.is_leaf(old) || self.layout(symbol).role.refined {
            return None;
        }
        let (header, len, mut shared) = (self.header(old), self.len(old), Header::ALL);
        for (&index, &argument) in gone.iter().zip(arguments) {
            let (before, after) = (self.header(self.leaf(old)[index]), self.header(argument));
            if (before.symbol(), before.sort()) != (after.symbol(), after.sort())
                || self.is_unit(symbol, argument)
            {
                return None;
            }
            shared &= after.0;
        }
        let leaf = self.open_leaf();
        let first = self.words.used();
        self.copy_elements(old, 0, len);
        for (&index, &argument) in gone.iter().zip(arguments) {
            self.words[first + index] = argument;
        }
        let rises =
            |index: usize| self.compare(self.words[first + index], self.words[first + index + 1]).is_lt();
        if !gone.iter().all(|&index| (index == 0 || rises(index - 1)) && (index + 1 == len || rises(index))) {
            self.words.truncate(leaf.address());
            return None;
        }
        self.stamp_leaf(symbol, leaf, header.sort(), shared & (header.0 | Header::QUIET_TOP));
        Some(leaf)
    }

    /// The term made of the elements of any term at these ascending indices.
    pub(crate) fn select(&mut self, symbol: SymbolId, term: Ref, indices: &[usize]) -> Ref {
        let elements: Vec<Ref> = indices.iter().map(|&index| self.element(symbol, term, index)).collect();
        let part = self.rope(symbol, &elements);
        self.seal(symbol, part, self.parts_are_normal(symbol, term))
    }

    /// Any term less the elements of another, if it has them all.
    #[inline(never)]
    pub(crate) fn subtract(&mut self, symbol: SymbolId, term: Ref, part: Ref) -> Option<Ref> {
        let mut indices: smallvec::SmallVec<[usize; 8]> = smallvec::SmallVec::new();
        for at in 0..self.width(symbol, part) {
            let taken = |index| indices.last().is_some_and(|&last| index <= last);
            indices.push(self.find(symbol, term, self.element(symbol, part, at), taken)?);
        }
        Some(self.without(symbol, term, &indices))
    }

    /// The rope of all the elements of `arguments`: those of the others go into the largest.
    #[inline]
    pub(super) fn merge(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        let (mut largest, mut place) = (Ref::NOTHING, usize::MAX);
        for (at, &argument) in arguments.iter().enumerate() {
            if self.symbol(argument) == symbol && self.len(argument) > self.len(largest) {
                (largest, place) = (argument, at);
            }
        }
        self.add(symbol, largest, &[], (0..arguments.len()).filter(|&at| at != place).map(|at| arguments[at]))
    }

    /// A rope less the elements at some ascending indices, and with those of `arguments`.
    fn add(
        &mut self,
        symbol: SymbolId,
        rope: Ref,
        gone: &[usize],
        arguments: impl Iterator<Item = Ref>,
    ) -> Ref {
        let mut added = std::mem::take(&mut self.scratch);
        for argument in arguments {
            if self.symbol(argument) == symbol {
                added.extend(self.elements(argument));
            } else if !self.is_unit(symbol, argument) {
                added.push(argument);
            }
        }
        self.sort_elements(&mut added);
        let rope = self.edit(symbol, rope, 0, gone, &added);
        added.clear();
        self.scratch = added;
        rope
    }

    /// Sorts, and makes equal elements the same. A right side's elements mostly come in order.
    #[inline]
    fn sort_elements(&self, elements: &mut [Ref]) {
        if (1..elements.len()).all(|index| self.compare(elements[index - 1], elements[index]).is_lt()) {
            return;
        }
        elements.sort_by(|&a, &b| self.compare(a, b));
        for index in 1..elements.len() {
            if self.equal(elements[index - 1], elements[index]) {
                elements[index] = elements[index - 1];
            }
        }
    }

    /// Drops the elements at ascending indices, of which the rope's first is `start`, and adds sorted ones.
    #[inline(always)]
    fn edit(&mut self, symbol: SymbolId, rope: Ref, start: usize, gone: &[usize], added: &[Ref]) -> Ref {
        match () {
            () if gone.is_empty() && added.is_empty() => rope,
            () if self.is_leaf(rope) => self.edit_leaf(symbol, rope, start, gone, added),
            () => self.edit_branch(symbol, rope, start, gone, added),
        }
    }

    /// The leaf that an added element reaches has a copy of it, if the rope has.
    fn edit_branch(
        &mut self,
        symbol: SymbolId,
        rope: Ref,
        start: usize,
        gone: &[usize],
        added: &[Ref],
    ) -> Ref {
        let (left, right) = self.halves(rope);
        let middle = start + self.len(left);
        let (gone_left, gone_right) = gone.split_at(gone.iter().take_while(|&&index| index < middle).count());
        let (added_left, added_right) = added.split_at(self.place(added, self.first(right)).0);
        let left = self.edit(symbol, left, start, gone_left, added_left);
        let right = self.edit(symbol, right, middle, gone_right, added_right);
        self.join(symbol, left, right)
    }

    fn edit_leaf(&mut self, symbol: SymbolId, old: Ref, start: usize, gone: &[usize], added: &[Ref]) -> Ref {
        let (leaf, mut from) = (self.open_leaf(), 0);
        let first = self.words.used();
        for &index in gone {
            self.copy_elements(old, from, index - start);
            from = index - start + 1;
        }
        self.copy_elements(old, from, self.len(old));
        // A first element that is gone may have left a copy in the leaf before.
        let departed = if start > 0 && gone.first() == Some(&start) { self.first(old) } else { Ref::NOTHING };
        // From the last down, each goes in after those that are greater have moved up.
        let mut end = self.words.used();
        self.words.take(added.len());
        for (before, &element) in added.iter().enumerate().rev() {
            let (at, is_copy) = self.place(self.words.span(first, end - first), element);
            let element = match is_copy {
                _ if added.get(before + 1) == Some(&element) => self.words[end + before + 1],
                true => self.words[first + at],
                false if at == 0 && self.equal(departed, element) => departed,
                false => element,
            };
            while end > first + at {
                end -= 1;
                self.words[end + before + 1] = self.words[end];
            }
            self.words[end + before] = element;
        }
        if self.words.used() - first <= LEAF {
            return self.close_leaf(symbol, leaf);
        }
        let elements = self.words.since(first).to_vec();
        self.words.truncate(leaf.address());
        self.rope(symbol, &elements)
    }

    /// How many of some sorted elements are less than `element`, and whether the next equals it.
    #[inline(always)]
    fn place(&self, elements: &[Ref], element: Ref) -> (usize, bool) {
        let (mut low, mut high, mut is_equal) = (0, elements.len(), false);
        while low < high {
            let middle = (low + high) / 2;
            match self.compare(elements[middle], element) {
                Ordering::Less => low = middle + 1,
                order => (high, is_equal) = (middle, order.is_eq()),
            }
        }
        (low, is_equal)
    }
}
