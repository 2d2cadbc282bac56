//! Finds elements in a bag. Its order leads to them by their operator and leading arguments, such as
//! an object by its identifier.

use std::cmp::Ordering;

use super::{Features, Heap, Ref};
use crate::rewrite::SymbolId;

/// So few elements are quicker to test in turn than to search.
const FEW: usize = 8;

/// What is known of the elements that a pattern can match.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub(crate) probe: Option<Probe>,
    /// Those that the probe does not settle.
    pub(crate) features: Features,
    /// Their sort, as [`Heap::fits`] takes it.
    pub(crate) row: Option<u32>,
}

/// Describes elements that are neighbours in the order.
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
    #[inline(always)]
    fn locate(&self, term: Ref, probe: &Probe, registers: &[Ref]) -> Ordering {
        if self.symbol(term) != probe.symbol {
            return self.rank(term).cmp(&self.layout(probe.symbol).order);
        }
        if probe.keys.is_empty() { Ordering::Equal } else { self.locate_by_keys(term, probe, registers) }
    }

    fn locate_by_keys(&self, term: Ref, probe: &Probe, registers: &[Ref]) -> Ordering {
        for (index, key) in probe.keys.iter().enumerate() {
            let argument = self.field(term, index);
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

    fn lower_bound(&self, bag: Ref, probe: &Probe, registers: &[Ref]) -> usize {
        self.partition_point(
            bag,
            #[inline(always)]
            |element| self.locate(element, probe, registers).is_lt(),
        )
    }

    /// How many elements come `before`, which must hold of a prefix.
    #[inline(always)]
    fn partition_point(&self, mut rope: Ref, before: impl Fn(Ref) -> bool) -> usize {
        let mut passed = 0;
        while !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            (rope, passed) =
                if before(self.first(right)) { (right, passed + self.len(left)) } else { (left, passed) };
        }
        let (mut low, mut high) = (0, self.len(rope));
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if before(self.leaf(rope)[middle]) { (middle + 1, high) } else { (low, middle) };
        }
        passed + low
    }

    /// The first element from index `from` on that may be wanted, is not taken, and is not a copy of
    /// one that could have been picked instead.
    #[inline(never)]
    pub(crate) fn pick(
        &mut self,
        bag: Ref,
        from: usize,
        Wanted { probe, features, row }: &Wanted,
        registers: &[Ref],
        taken: impl Fn(usize) -> bool,
    ) -> Option<(usize, Ref)> {
        let mut index = match probe {
            Some(probe) if from == 0 => self.lower_bound(bag, probe, registers),
            _ => from,
        };
        while index < self.len(bag) {
            if *features != Features::default() && !self.is_leaf(bag) {
                index = self.scan(bag, index, *features)?;
            }
            let (leaf, start) = self.leaf_at(bag, index);
            let mut previous = match index {
                0 => Ref::NOTHING,
                _ if index == start => self.get(bag, index - 1),
                _ => self.leaf(leaf)[index - start - 1],
            };
            let mut is_copy = false;
            for &element in &self.leaf(leaf)[index - start..] {
                if probe.as_ref().is_some_and(|probe| self.locate(element, probe, registers).is_ne()) {
                    return None;
                }
                is_copy = element == previous && !taken(index - 1);
                let is_fit = || {
                    row.is_none_or(|row| self.fits(element, row))
                        && (!features.has_constants() || self.may_have(element, *features))
                };
                if !is_copy && !taken(index) && is_fit() {
                    return Some((index, element));
                }
                (index, previous) = (index + 1, element);
            }
            if is_copy && index < self.len(bag) {
                index = self.run_end(bag, previous);
            }
        }
        None
    }

    /// As [`pick`](Self::pick), by an operator of which no element is taken. Only a branch heeds `features`.
    #[inline(always)]
    pub(crate) fn seek(
        &mut self,
        bag: Ref,
        from: usize,
        symbol: SymbolId,
        features: Features,
    ) -> Option<(usize, Ref)> {
        if !self.is_leaf(bag) {
            return self.seek_in_branch(bag, from, symbol, features);
        }
        let elements = self.leaf(bag);
        let index = match from {
            0 => elements.iter().position(|&element| self.symbol(element) == symbol)?,
            _ => (from..elements.len()).find(|&index| elements[index] != elements[from - 1])?,
        };
        (self.symbol(elements[index]) == symbol).then(|| (index, elements[index]))
    }

    #[inline(never)]
    fn seek_in_branch(
        &mut self,
        bag: Ref,
        from: usize,
        symbol: SymbolId,
        features: Features,
    ) -> Option<(usize, Ref)> {
        if features != Features::default() {
            let wanted = Wanted { probe: Some(Probe { symbol, keys: Vec::new() }), features, row: None };
            return self.pick(bag, from, &wanted, &[], |_| false);
        }
        let (len, order) = (self.len(bag), self.layout(symbol).order);
        let index = match from {
            0 => self.partition_point(bag, |element| self.rank(element) < order),
            _ if from < len && self.get(bag, from) == self.get(bag, from - 1) => {
                self.run_end(bag, self.get(bag, from))
            }
            _ => from,
        };
        (index < len)
            .then(|| (index, self.get(bag, index)))
            .filter(|&(_, element)| self.symbol(element) == symbol)
    }

    /// The index after the last copy of `element`.
    pub(crate) fn run_end(&self, bag: Ref, element: Ref) -> usize {
        self.partition_point(bag, |other| self.compare(other, element).is_le())
    }

    /// The index of the first copy of `wanted` in any term that is not taken.
    #[inline(never)]
    pub(crate) fn find(
        &self,
        symbol: SymbolId,
        term: Ref,
        wanted: Ref,
        taken: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        if self.symbol(term) == symbol && self.len(term) <= FEW {
            let elements = self.leaf(term);
            return (0..elements.len()).find(|&index| self.equal(elements[index], wanted) && !taken(index));
        }
        let before = |element| self.compare(element, wanted).is_lt();
        let start = if self.symbol(term) == symbol { self.partition_point(term, before) } else { 0 };
        let free = (start..self.width(symbol, term)).find(|&index| !taken(index))?;
        self.equal(self.element(symbol, term, free), wanted).then_some(free)
    }
}
