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
        self.words.span(leaf.address() + 1 + FIRST, self.len(leaf))
    }

    #[inline(always)]
    pub(super) fn halves(&self, branch: Ref) -> (Ref, Ref) {
        (self.field(branch, LEFT), self.field(branch, RIGHT))
    }

    #[inline(always)]
    pub(super) fn first(&self, rope: Ref) -> Ref {
        self.field(rope, FIRST)
    }

    #[inline(always)]
    pub(crate) fn levels(&self, rope: Ref) -> usize {
        if self.is_leaf(rope) { 0 } else { self.field(rope, HEIGHT).count() }
    }

    #[inline(always)]
    pub(super) fn get(&self, rope: Ref, index: usize) -> Ref {
        let (leaf, start) = if index == 0 { (rope, 0) } else { self.leaf_at(rope, index) };
        self.field(leaf, FIRST + index - start)
    }

    /// The leaf that has the element at `index`, and the index of its first.
    #[inline(always)]
    pub(super) fn leaf_at(&self, mut rope: Ref, index: usize) -> (Ref, usize) {
        let mut start = 0;
        while !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            let middle = start + self.len(left);
            (rope, start) = if index < middle { (left, start) } else { (right, middle) };
        }
        (rope, start)
    }

    #[inline]
    pub(crate) fn elements(&self, rope: Ref) -> Elements<'_> {
        let mut elements = Elements { heap: self, leaf: [].iter(), pending: SmallVec::new() };
        elements.enter(rope);
        elements
    }

    /// How many elements any term is to an associative operator.
    #[inline(always)]
    pub(crate) fn width(&self, symbol: SymbolId, term: Ref) -> usize {
        if self.symbol(term) == symbol { self.len(term) } else { usize::from(!self.is_unit(symbol, term)) }
    }

    /// One of the [`width`](Self::width) elements of any term.
    #[inline(always)]
    pub(crate) fn element(&self, symbol: SymbolId, term: Ref, index: usize) -> Ref {
        if self.symbol(term) == symbol { self.get(term, index) } else { term }
    }

    /// The term that a rope stands for.
    #[inline(always)]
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

    #[inline]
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
                let next = self.sort_of_pair(layout.mould.diagram, sort, header.sort());
                absorbed = (next == sort).then_some(header.sort());
                sort = next;
            }
        }
        self.stamp_leaf(symbol, leaf, sort, shared);
        leaf
    }

    /// Ends a leaf that has elements, given its sort and the bits that all their headers share.
    #[inline(always)]
    pub(super) fn stamp_leaf(&mut self, symbol: SymbolId, leaf: Ref, sort: SortId, shared: u32) {
        let header = self.layout(symbol).mould.header.over(shared & !Header::NORMAL, sort.0.into());
        self.words[leaf.address()] = header.word();
        self.words[leaf.address() + 1] = Ref::counter(self.words.used() - leaf.address() - 1 - FIRST);
    }

    #[inline(always)]
    pub(super) fn sort_of_pair(&self, diagram: u32, left: SortId, right: SortId) -> SortId {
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

    /// The node over two ropes, neither empty, whatever their heights.
    #[inline(always)]
    pub(super) fn node(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        let len = self.len(left) + self.len(right);
        if len > MAX_LEN {
            return self.exhaust(left);
        }
        let (a, b) = (self.words[left.address()].header(), self.words[right.address()].header());
        let (mould, shared) =
            (self.layout(symbol).mould, a.0 & b.0 & Header::QUIET_INSIDE | Header::QUIET_TOP);
        let sort = self.sort_of_pair(mould.diagram, a.sort(), b.sort());
        if len <= LEAF {
            let leaf = self.open_leaf();
            self.copy_elements(left, 0, self.len(left));
            self.copy_elements(right, 0, self.len(right));
            self.stamp_leaf(symbol, leaf, sort, shared);
            return leaf;
        }
        let header = mould.header.over(shared, sort.0.into());
        let (branch, height) = (self.next(), 1 + self.levels(left).max(self.levels(right)));
        let (len, features, height) = (Ref::counter(len), Ref::counter(0), Ref::counter(height));
        self.words.push([header.word(), len, features, self.first(left), left, right, height]);
        branch
    }

    /// One rope after another, of any heights.
    #[inline(always)]
    pub(super) fn join(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        if left == Ref::NOTHING || right == Ref::NOTHING {
            return if left == Ref::NOTHING { right } else { left };
        }
        let (a, b) = (self.levels(left), self.levels(right));
        // A leaf goes down to its neighbour, with which it may merge.
        if a == b || a.abs_diff(b) == 1 && a.min(b) > 0 {
            self.node(symbol, left, right)
        } else {
            self.graft(symbol, left, right, a > b)
        }
    }

    /// Joins the lower of two ropes to the near half of the higher, and rotates as in an AVL tree.
    fn graft(&mut self, symbol: SymbolId, left: Ref, right: Ref, left_is_higher: bool) -> Ref {
        let (a, b) = self.halves(if left_is_higher { left } else { right });
        let (before, after) = if left_is_higher { (b, right) } else { (left, a) };
        let inner = self.join(symbol, before, after);
        let (left, right) = if left_is_higher { (a, inner) } else { (inner, b) };
        if self.levels(left).abs_diff(self.levels(right)) <= 1 {
            self.node(symbol, left, right)
        } else {
            self.rotate(symbol, left, right)
        }
    }

    /// The node over two ropes whose heights differ by two.
    #[inline(never)]
    fn rotate(&mut self, symbol: SymbolId, left: Ref, right: Ref) -> Ref {
        let left_is_higher = self.levels(left) > self.levels(right);
        let (a, b) = self.halves(if left_is_higher { left } else { right });
        let (outer, inner) = if left_is_higher { (a, b) } else { (b, a) };
        let [first, last] = if left_is_higher { [a, right] } else { [left, b] };
        let (left, right) = if self.levels(inner) > self.levels(outer) {
            let (a, b) = self.halves(inner);
            (self.node(symbol, first, a), self.node(symbol, b, last))
        } else if left_is_higher {
            (first, self.node(symbol, inner, last))
        } else {
            (self.node(symbol, first, inner), last)
        };
        self.node(symbol, left, right)
    }

    /// Adds each element in which a rule may apply, with its index, and flags the nodes that have none.
    pub(crate) fn find_restless(&mut self, rope: Ref, start: usize, found: &mut Vec<(usize, Ref)>) {
        if self.header(rope).has(Header::QUIET_INSIDE) {
            return;
        }
        let before = found.len();
        if self.is_leaf(rope) {
            for (index, &element) in (start..).zip(self.leaf(rope)) {
                if !self.header(element).has(Header::QUIET) {
                    found.push((index, element));
                }
            }
        } else {
            let (left, right) = self.halves(rope);
            self.find_restless(left, start, found);
            self.find_restless(right, start + self.len(left), found);
        }
        if found.len() == before {
            self.mark(rope, Header::QUIET_INSIDE);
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
