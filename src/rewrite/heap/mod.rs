//! Terms as cells of 32-bit words, in one vector for each worker.
//!
//! A cell is never changed once it is shared, but for facts about it that become known: its flags,
//! a smaller sort, the features of a rope. So cells point to older cells only. Every cell is in
//! normal form modulo the axioms, which makes equality structural.

mod bag;
mod build;
mod cell;
mod collect;
mod features;
mod layout;
mod list;
mod literal;
mod order;
mod pack;
mod pick;
mod rope;
mod transfer;
mod unpacked;
mod words;

use std::sync::Arc;

use super::{Signature, SortId, SymbolId, unchecked};
pub(super) use cell::{Header, Ref, Stamp};
pub(super) use collect::Collector;
use collect::Generations;
pub(super) use features::Features;
use layout::Numerals;
pub(super) use layout::{Layout, Mould, Role, Shape};
pub(super) use pick::{Key, Probe, Wanted};
use unpacked::Unpacked;
use words::Words;

/// Cells, with the tables that building them reads.
#[derive(Clone)]
pub(super) struct Heap {
    words: Words,
    signature: Arc<Signature>,
    layouts: Vec<Layout>,
    diagrams: Arc<[u32]>,
    subsorts: Arc<[bool]>,
    numerals: Numerals,
    /// `false` and `true`.
    truths: [Ref; 2],
    generations: Generations,
    unpacked: Unpacked,
    scratch: Vec<Ref>,
}

impl Heap {
    /// A heap with no terms yet, and no identities.
    pub(crate) fn new(signature: &Arc<Signature>, roles: &[Role]) -> Self {
        let mut layouts: Vec<Layout> = roles
            .iter()
            .enumerate()
            .map(|(index, &role)| Layout::new(signature, SymbolId(index as u16), role))
            .collect();
        features::assign(signature, &mut layouts);
        let nothing = layouts[SymbolId::SEQUENCE.index()].mould.header.with(Header::NORMAL);
        let mut heap = Self {
            words: Words::default(),
            numerals: Numerals::new(signature, &layouts),
            layouts,
            diagrams: signature.diagrams.table(),
            subsorts: signature.sorts().table(),
            signature: Arc::clone(signature),
            truths: [Ref::NOTHING; 2],
            generations: Generations::default(),
            unpacked: Unpacked::default(),
            scratch: Vec::new(),
        };
        heap.words.push([nothing.word(), Ref::small(0), Ref::small(0)]);
        heap.truths = heap.make_truths();
        heap
    }

    #[inline]
    pub(crate) fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    #[inline(always)]
    pub(crate) fn layout(&self, symbol: SymbolId) -> &Layout {
        unchecked::get(&self.layouts, symbol.index())
    }

    #[inline(always)]
    pub(crate) fn header(&self, term: Ref) -> Header {
        if term.is_small() {
            self.numerals.header(term.value().into())
        } else {
            self.words[term.address()].header()
        }
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, term: Ref) -> SymbolId {
        if term.is_small() { SymbolId::INTEGER } else { self.words[term.address()].header().symbol() }
    }

    #[inline(always)]
    pub(crate) fn bears(&self, term: Ref, stamp: Stamp) -> bool {
        !term.is_small() && stamp.is_on(self.words[term.address()].header())
    }

    #[inline]
    pub(crate) fn shape(&self, term: Ref) -> Shape {
        self.layout(self.symbol(term)).shape
    }

    #[inline]
    pub(crate) fn sort(&self, term: Ref) -> SortId {
        self.header(term).sort()
    }

    /// Whether the sort of `term` is at most that of `row`, which comes from `Sorts::row`.
    #[inline(always)]
    pub(crate) fn fits(&self, term: Ref, row: u32) -> bool {
        self.subsorts[row.wrapping_add(self.sort(term).0.into()) as usize]
    }

    #[inline(always)]
    pub(crate) fn is_normal(&self, term: Ref) -> bool {
        self.header(term).has(Header::NORMAL)
    }

    /// Records what has become known about a term.
    #[inline]
    pub(crate) fn mark(&mut self, term: Ref, flags: u32) {
        if !term.is_small() {
            self.words[term.address()] = self.header(term).with(flags).word();
        }
    }

    /// Records the sort that a membership gives.
    pub(crate) fn refine(&mut self, term: Ref, sort: SortId) {
        if !term.is_small() {
            self.words[term.address()] = self.header(term).with_sort(sort).word();
        }
    }

    /// A word after the header: an argument of a free or binary cell, or a tower's height and base.
    #[inline(always)]
    pub(crate) fn field(&self, term: Ref, index: usize) -> Ref {
        self.words[term.address() + 1 + index]
    }

    #[inline(always)]
    pub(crate) fn fields(&self, term: Ref, count: usize) -> &[Ref] {
        self.words.span(term.address() + 1, count)
    }

    /// The arguments of a free or binary term.
    #[inline]
    pub(crate) fn arguments(&self, term: Ref) -> &[Ref] {
        self.fields(term, self.layout(self.symbol(term)).arity.into())
    }

    /// The direct subterms of any term.
    pub(crate) fn children(&self, term: Ref) -> smallvec::SmallVec<[Ref; 8]> {
        match self.shape(term) {
            Shape::Literal => smallvec::SmallVec::new(),
            Shape::Free | Shape::Binary => smallvec::SmallVec::from_slice(self.arguments(term)),
            Shape::List | Shape::Bag if self.is_leaf(term) => smallvec::SmallVec::from_slice(self.leaf(term)),
            Shape::Tower => smallvec::smallvec![self.field(term, 1)],
            Shape::List | Shape::Bag => self.elements(term).collect(),
        }
    }

    /// The least sort of `symbol` over these sorts is `step`ped from its layout's `diagram`.
    #[inline(always)]
    fn step(&self, state: u32, sort: SortId) -> u32 {
        self.diagrams[state.wrapping_add(sort.0.into()) as usize]
    }

    /// Where the next cell will be.
    #[inline(always)]
    fn next(&self) -> Ref {
        Ref::at(self.words.used())
    }
}
