//! The arguments of an associative operator, as a persistent balanced tree with arrays for leaves.
//!
//! A rope of up to `LEAF` elements is a leaf: header, length, features, elements. A longer one is a
//! branch: header, length, features, first element, left, right, height. Every node has the sort of
//! its elements together, so it can serve as a term. `NOTHING` is the empty rope.

use smallvec::SmallVec;

use super::{Header, Heap, Ref};
use crate::rewrite::{SortId, SymbolId};

pub(super) const LEAF: usize = 24;
/// Positions are counters, and sharing makes a rope this long in little memory.
const MAX_LEN: usize = 1 << 29;

pub(super) const FEATURES: usize = 1;
const FIRST: usize = 2;
const LEFT: usize = 3;
const RIGHT: usize = 4;
const HEIGHT: usize = 5;

/// The words of a node of so many elements.
#[inline]
pub(super) fn node_size(len: usize) -> usize {
    if len <= LEAF { 1 + FIRST + len } else { 2 + HEIGHT }
}

impl Heap {
    #[inline(always)]
    pub(crate) fn len(&self, rope: Ref) -> usize {
        self.field(rope, 0).count()
    }

    #[inline(always)]
    pub(super) fn is_leaf(&self, rope: Ref) -> bool {
        self.len(rope) <= LEAF
    }

    #[inline(always)]
    pub(super) fn leaf(&self, leaf: Ref) -> &[Ref] {
        &self.words[leaf.address() + 1 + FIRST..][..self.len(leaf)]
    }

    #[inline(always)]
    pub(super) fn halves(&self, branch: Ref) -> (Ref, Ref) {
        (self.field(branch, LEFT), self.field(branch, RIGHT))
    }

    #[inline(always)]
    pub(super) fn first(&self, rope: Ref) -> Ref {
        self.field(rope, FIRST)
    }

    #[inline]
    fn levels(&self, rope: Ref) -> usize {
        if self.is_leaf(rope) { 0 } else { self.field(rope, HEIGHT).count() }
    }

    #[inline]
    pub(super) fn get(&self, mut rope: Ref, mut index: usize) -> Ref {
        while index > 0 && !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            let before = self.len(left);
            (rope, index) = if index < before { (left, index) } else { (right, index - before) };
        }
        self.field(rope, FIRST + index)
    }

    #[inline]
    pub(crate) fn elements(&self, rope: Ref) -> Elements<'_> {
        let mut elements = Elements { heap: self, leaf: [].iter(), pending: SmallVec::new() };
        elements.enter(rope);
        elements
    }

    /// How many elements any term is to an associative operator.
    #[inline]
    pub(crate) fn width(&self, symbol: SymbolId, term: Ref) -> usize {
        if self.symbol(term) == symbol { self.len(term) } else { usize::from(!self.is_unit(symbol, term)) }
    }

    /// One of the [`width`](Self::width) elements of any term.
    #[inline]
    pub(crate) fn element(&self, symbol: SymbolId, term: Ref, index: usize) -> Ref {
        if self.symbol(term) == symbol { self.get(term, index) } else { term }
    }

    /// The term that a rope stands for.
    #[inline]
    pub(super) fn seal(&mut self, symbol: SymbolId, rope: Ref, normal: bool) -> Ref {
        match self.len(rope) {
            0 => self.layout(symbol).unit,
            1 => self.first(rope),
            _ => {
                self.mark(rope, if normal { Header::NORMAL } else { 0 });
                rope
            }
        }
    }

    /// Starts a leaf. Its elements are pushed next, and then it is closed.
    #[inline(always)]
    pub(super) fn open_leaf(&mut self) -> Ref {
        let leaf = self.next();
        self.words.push([Ref::counter(0); 1 + FIRST]);
        leaf
    }

    #[inline(always)]
    pub(super) fn copy_elements(&mut self, leaf: Ref, from: usize, to: usize) {
        self.words.repeat(leaf.address() + 1 + FIRST + from, to - from);
    }

    pub(super) fn close_leaf(&mut self, symbol: SymbolId, leaf: Ref) -> Ref {
        let elements = self.words.since(leaf.address() + 1 + FIRST);
        let Some((&first, others)) = elements.split_first() else {
            self.words.truncate(leaf.address());
            return Ref::NOTHING;
        };
        let layout = self.layout(symbol);
        let (mut sort, mut shared) = (self.sort(first), self.header(first).0);
        // Elements mostly repeat a sort that no longer changes the result.
        let mut absorbed = None;
        for &element in others {
            let header = self.header(element);
            shared &= header.0;
            if absorbed != Some(header.sort()) {
                let next = self.sort_of_pair(layout.diagram, sort, header.sort());
                absorbed = (next == sort).then_some(header.sort());
                sort = next;
            }
        }
        let (header, len) = (layout.header.over(shared & !Header::NORMAL, sort.0.into()), elements.len());
        self.words[leaf.address()] = header.word();
        self.words[leaf.address() + 1] = Ref::counter(len);
        leaf
    }

    #[inline(always)]
    fn sort_of_pair(&self, diagram: u32, left: SortId, right: SortId) -> SortId {
        SortId(self.step(self.step(diagram, left), right) as u16)
    }

    /// A balanced rope of these elements.
    pub(super) fn rope(&mut self, symbol: SymbolId, elements: &[Ref]) -> Ref {
        if elements.len() <= LEAF {
            let leaf = self.open_leaf();
            self.words.extend(elements);
            return self.close_leaf(symbol, leaf);
        }
        let (left, right) = elements.split_at(elements.len() / 2);
        let (left, right) = (self.rope(symbol, left), self.rope(symbol, right));
        self.node(symbol, left, right)
    }

    /// The node over two ropes, neither empty, that are near in height.
    fn node(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        let len = self.len(left) + self.len(right);
        if len <= LEAF {
            let leaf = self.open_leaf();
            self.copy_elements(left, 0, self.len(left));
            self.copy_elements(right, 0, self.len(right));
            return self.close_leaf(symbol, leaf);
        }
        if len > MAX_LEN {
            return self.exhaust(left);
        }
        let (a, b, layout) = (self.header(left), self.header(right), self.layout(symbol));
        let sort = self.sort_of_pair(layout.diagram, a.sort(), b.sort());
        let header = layout.header.over(a.0 & b.0 & Header::QUIET_INSIDE | Header::QUIET_TOP, sort.0.into());
        let (branch, height) = (self.next(), 1 + self.levels(left).max(self.levels(right)));
        let (len, features, height) = (Ref::counter(len), Ref::counter(0), Ref::counter(height));
        self.words.push([header.word(), len, features, self.first(left), left, right, height]);
        branch
    }

    /// The node over two ropes whose heights differ by two at most, rotated as in an AVL tree.
    pub(super) fn balance(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        if left == Ref::NOTHING || right == Ref::NOTHING {
            return if left == Ref::NOTHING { right } else { left };
        }
        let (mut left, mut right) = (left, right);
        if self.levels(left) > self.levels(right) + 1 {
            let (outer, inner) = self.halves(left);
            (left, right) = if self.levels(inner) > self.levels(outer) {
                let (a, b) = self.halves(inner);
                (self.node(symbol, outer, a), self.node(symbol, b, right))
            } else {
                (outer, self.node(symbol, inner, right))
            };
        } else if self.levels(right) > self.levels(left) + 1 {
            let (inner, outer) = self.halves(right);
            (left, right) = if self.levels(inner) > self.levels(outer) {
                let (a, b) = self.halves(inner);
                (self.node(symbol, left, a), self.node(symbol, b, outer))
            } else {
                (self.node(symbol, left, inner), outer)
            };
        }
        self.node(symbol, left, right)
    }

    /// One rope after another, of any heights.
    pub(super) fn join(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        let (a, b) = (self.levels(left), self.levels(right));
        if left == Ref::NOTHING || right == Ref::NOTHING || a.abs_diff(b) <= 1 && (a == b || a.min(b) > 0) {
            self.balance(symbol, left, right)
        } else if a > b {
            let (outer, inner) = self.halves(left);
            let inner = self.join(symbol, inner, right);
            self.balance(symbol, outer, inner)
        } else {
            let (inner, outer) = self.halves(right);
            let inner = self.join(symbol, left, inner);
            self.balance(symbol, inner, outer)
        }
    }

    /// Calls `visit` on each element in which a rule may apply, with its index.
    pub(crate) fn each_restless(&self, rope: Ref, start: usize, visit: &mut impl FnMut(usize, Ref)) {
        if self.header(rope).has(Header::QUIET_INSIDE) {
            return;
        }
        if self.is_leaf(rope) {
            let elements = (start..).zip(self.leaf(rope));
            elements.filter(|(_, e)| !self.header(**e).has(Header::QUIET)).for_each(|(at, &e)| visit(at, e));
        } else {
            let (left, right) = self.halves(rope);
            self.each_restless(left, start, visit);
            self.each_restless(right, start + self.len(left), visit);
        }
    }
}

/// The elements of a rope, in order.
pub(crate) struct Elements<'a> {
    heap: &'a Heap,
    leaf: std::slice::Iter<'a, Ref>,
    pending: SmallVec<[Ref; 8]>,
}

impl Elements<'_> {
    #[inline]
    fn enter(&mut self, mut rope: Ref) {
        while !self.heap.is_leaf(rope) {
            let (left, right) = self.heap.halves(rope);
            self.pending.push(right);
            rope = left;
        }
        self.leaf = self.heap.leaf(rope).iter();
    }
}

impl Iterator for Elements<'_> {
    type Item = Ref;

    #[inline]
    fn next(&mut self) -> Option<Ref> {
        if self.leaf.len() == 0 {
            let next = self.pending.pop()?;
            self.enter(next);
        }
        self.leaf.next().copied()
    }
}
