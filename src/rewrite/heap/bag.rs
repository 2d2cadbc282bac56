//! Associative and commutative terms: sorted ropes, in which equal elements are the same reference.
//!
//! Two things index a bag, whatever its elements are. The order finds elements by their operator and
//! leading arguments, such as an object by its identifier. A summary of features in each node leads
//! to elements by a constant among their arguments, such as an object by its class.

use std::cmp::Ordering;

use super::rope::{FEATURES, LEAF};
use super::{Heap, Ref, Shape};
use crate::rewrite::SymbolId;

/// A Bloom filter over the top symbols of some elements and the constants just below them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u32);

impl Features {
    /// Set in a node once its features have been worked out, which happens on demand.
    const KNOWN: u32 = 1;
    /// Some element occurs twice.
    pub(crate) const REPEAT: Self = Self(2);

    #[inline]
    pub(crate) fn of(symbol: SymbolId) -> Self {
        Self(4 << (symbol.0 % 29))
    }

    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl std::ops::BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// What is known of the elements that a pattern can match. They are neighbours in the order.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub(crate) symbol: SymbolId,
    /// The leading arguments.
    pub(crate) keys: Vec<Key>,
}

#[derive(Clone, Debug)]
pub(crate) enum Key {
    Constant(Ref),
    Register(u32),
    /// An argument that is known in part, which ends the keys.
    Partly(Probe),
}

impl Heap {
    /// Where `term` lies relative to the terms that `probe` describes.
    #[inline]
    fn locate(&self, term: Ref, probe: &Probe, registers: &[Ref]) -> Ordering {
        if self.symbol(term) != probe.symbol {
            return self.rank(term).cmp(&self.layout(probe.symbol).order);
        }
        if probe.keys.is_empty() { Ordering::Equal } else { self.locate_by_keys(term, probe, registers) }
    }

    fn locate_by_keys(&self, term: Ref, probe: &Probe, registers: &[Ref]) -> Ordering {
        for (key, &argument) in probe.keys.iter().zip(self.fields(term, probe.keys.len())) {
            let order = match key {
                Key::Constant(value) => self.compare(argument, *value),
                Key::Register(register) => self.compare(argument, registers[*register as usize]),
                Key::Partly(inner) => self.locate(argument, inner, registers),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    /// How many elements come `before`, which must hold of a prefix.
    #[inline]
    fn partition_point(&self, mut rope: Ref, before: impl Fn(Ref) -> bool) -> usize {
        let mut passed = 0;
        while !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            (rope, passed) =
                if before(self.first(right)) { (right, passed + self.len(left)) } else { (left, passed) };
        }
        passed + self.leaf(rope).partition_point(|&element| before(element))
    }

    /// The features of any term, as a bag of `symbol`.
    #[inline]
    pub(crate) fn features(&mut self, symbol: SymbolId, term: Ref) -> Features {
        if self.symbol(term) == symbol { self.summary(term) } else { self.element_features(term) }
    }

    #[inline]
    fn element_features(&self, element: Ref) -> Features {
        let symbol = self.symbol(element);
        let (layout, mut features) = (self.layout(symbol), Features::of(symbol));
        if layout.shape == Shape::Free {
            for &argument in self.fields(element, layout.arity.into()) {
                let below = self.symbol(argument);
                if self.layout(below).arity == 0 {
                    features |= Features::of(below);
                }
            }
        }
        features
    }

    #[inline]
    fn summary(&mut self, rope: Ref) -> Features {
        match self.field(rope, FEATURES).count() {
            0 => self.summarise(rope),
            known => Features(known as u32),
        }
    }

    fn summarise(&mut self, rope: Ref) -> Features {
        let mut features = Features(Features::KNOWN);
        let repeats = if self.is_leaf(rope) {
            self.leaf(rope).iter().for_each(|&element| features |= self.element_features(element));
            self.leaf(rope).windows(2).any(|pair| pair[0] == pair[1])
        } else {
            let (left, right) = self.halves(rope);
            features |= self.summary(left);
            features |= self.summary(right);
            self.get(left, self.len(left) - 1) == self.first(right)
        };
        if repeats {
            features |= Features::REPEAT;
        }
        self.words[rope.address() + 1 + FEATURES] = Ref::counter(features.0 as usize);
        features
    }

    /// The first index from `from` on whose element may have `wanted`.
    pub(crate) fn scan(&mut self, rope: Ref, from: usize, wanted: Features) -> Option<usize> {
        if from >= self.len(rope) || wanted == Features::default() {
            return (from < self.len(rope)).then_some(from);
        }
        if !self.summary(rope).contains(wanted) {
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

    /// The first element from index `from` on that fits the probe, may have the features, is not
    /// taken, and is not a copy of one that could have been picked instead.
    #[inline]
    pub(crate) fn pick(
        &mut self,
        bag: Ref,
        from: usize,
        (probe, wanted): (Option<&Probe>, Features),
        registers: &[Ref],
        taken: impl Fn(usize) -> bool,
    ) -> Option<(usize, Ref)> {
        let locate =
            |heap: &Self, element| probe.map_or(Ordering::Equal, |p| heap.locate(element, p, registers));
        if self.is_leaf(bag) {
            let elements = self.leaf(bag);
            let keyed = probe.is_some_and(|probe| !probe.keys.is_empty());
            let from = if keyed && from == 0 {
                elements.partition_point(|&e| locate(self, e).is_lt())
            } else {
                from
            };
            for (index, &element) in elements.iter().enumerate().skip(from) {
                if probe.is_some_and(|probe| self.symbol(element) != probe.symbol) {
                    if from > 0 {
                        break;
                    }
                } else if keyed && locate(self, element).is_ne() {
                    break;
                } else if !taken(index) && (index == 0 || elements[index - 1] != element || taken(index - 1))
                {
                    return Some((index, element));
                }
            }
            return None;
        }
        let mut index = if from == 0 { self.partition_point(bag, |e| locate(self, e).is_lt()) } else { from };
        loop {
            index = self.scan(bag, index, wanted)?;
            let element = self.get(bag, index);
            if locate(self, element).is_ne() {
                return None;
            } else if taken(index) {
                index += 1;
            } else if index > 0 && self.get(bag, index - 1) == element && !taken(index - 1) {
                index = self.run_end(bag, element);
            } else {
                return Some((index, element));
            }
        }
    }

    /// The index after the last copy of `element`.
    pub(crate) fn run_end(&self, bag: Ref, element: Ref) -> usize {
        self.partition_point(bag, |other| self.compare(other, element).is_le())
    }

    /// The index of the first copy of `wanted` in any term that is not taken.
    pub(crate) fn find(
        &self,
        symbol: SymbolId,
        term: Ref,
        wanted: Ref,
        taken: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let before = |element| self.compare(element, wanted).is_lt();
        let start = if self.symbol(term) == symbol { self.partition_point(term, before) } else { 0 };
        let free = (start..self.width(symbol, term)).find(|&index| !taken(index))?;
        self.equal(self.element(symbol, term, free), wanted).then_some(free)
    }

    /// Any term less the elements at these ascending indices.
    pub(crate) fn without(&mut self, symbol: SymbolId, term: Ref, indices: &[usize]) -> Ref {
        if indices.is_empty() {
            return term;
        }
        if indices.len() == self.width(symbol, term) {
            return self.layout(symbol).unit;
        }
        let rest = self.remove(symbol, term, 0, indices);
        self.seal(symbol, rest, self.parts_are_normal(symbol, term))
    }

    fn remove(&mut self, symbol: SymbolId, rope: Ref, start: usize, indices: &[usize]) -> Ref {
        if indices.is_empty() {
            return rope;
        }
        if self.is_leaf(rope) {
            let (leaf, mut from) = (self.open_leaf(), 0);
            for &index in indices {
                self.copy_elements(rope, from, index - start);
                from = index - start + 1;
            }
            self.copy_elements(rope, from, self.len(rope));
            return self.close_leaf(symbol, leaf);
        }
        let (left, right) = self.halves(rope);
        let middle = start + self.len(left);
        let (before, after) = indices.split_at(indices.partition_point(|&index| index < middle));
        let (left, right) =
            (self.remove(symbol, left, start, before), self.remove(symbol, right, middle, after));
        self.join(symbol, left, right)
    }

    /// The term made of the elements of any term at these ascending indices.
    pub(crate) fn select(&mut self, symbol: SymbolId, term: Ref, indices: &[usize]) -> Ref {
        let elements: Vec<Ref> = indices.iter().map(|&index| self.element(symbol, term, index)).collect();
        let part = self.rope(symbol, &elements);
        self.seal(symbol, part, self.parts_are_normal(symbol, term))
    }

    /// Any term less the elements of another, if it has them all.
    pub(crate) fn subtract(&mut self, symbol: SymbolId, term: Ref, part: Ref) -> Option<Ref> {
        let mut indices: smallvec::SmallVec<[usize; 8]> = smallvec::SmallVec::new();
        for at in 0..self.width(symbol, part) {
            let taken = |index| indices.last().is_some_and(|&last| index <= last);
            indices.push(self.find(symbol, term, self.element(symbol, part, at), taken)?);
        }
        Some(self.without(symbol, term, &indices))
    }

    /// The rope of all the elements of `arguments`: those of the others go into the largest.
    pub(super) fn merge(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        let mut added = std::mem::take(&mut self.scratch);
        let mut largest = Ref::NOTHING;
        for &argument in arguments {
            if self.symbol(argument) == symbol {
                let larger = self.len(argument) > self.len(largest);
                let smaller = if larger { std::mem::replace(&mut largest, argument) } else { argument };
                if smaller != Ref::NOTHING {
                    added.extend(self.elements(smaller));
                }
            } else if !self.is_unit(symbol, argument) {
                added.push(argument);
            }
        }
        self.sort_elements(&mut added);
        let rope = self.insert(symbol, largest, &added);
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

    /// Adds sorted elements. The leaf that each reaches holds a copy of it, if the rope does.
    fn insert(&mut self, symbol: SymbolId, rope: Ref, added: &[Ref]) -> Ref {
        if added.is_empty() {
            return rope;
        }
        if !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            let split = added.partition_point(|&element| self.compare(element, self.first(right)).is_lt());
            let (left, right) =
                (self.insert(symbol, left, &added[..split]), self.insert(symbol, right, &added[split..]));
            return self.join(symbol, left, right);
        }
        let (leaf, mut from) = (self.open_leaf(), 0);
        let start = self.words.used();
        for &element in added {
            let old = self.leaf(rope);
            let (to, element) = match old[from..].binary_search_by(|&other| self.compare(other, element)) {
                Ok(copy) => (from + copy, old[from + copy]),
                Err(place) => (from + place, element),
            };
            self.copy_elements(rope, from, to);
            self.words.push([element]);
            from = to;
        }
        self.copy_elements(rope, from, self.len(rope));
        if self.words.used() - start <= LEAF {
            return self.close_leaf(symbol, leaf);
        }
        let elements = self.words.since(start).to_vec();
        self.words.truncate(leaf.address());
        self.rope(symbol, &elements)
    }
}
