//! The two kinds of word: references and headers.

use bytemuck::{Pod, Zeroable};

use crate::rewrite::{SortId, SymbolId};

/// A term: an odd word is an integer of 31 bits, an even one twice the address of a cell.
/// Counters and lengths are kept as integers too, so the collector need not tell them from terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Ref(pub(super) u32);

impl Ref {
    /// No term: an empty sequence, or a register not yet written.
    pub(crate) const NOTHING: Self = Self(0);
    /// Small integers lie strictly between this and its negation.
    pub(super) const SMALL_BOUND: u64 = 1 << 30;

    #[inline(always)]
    pub(crate) const fn small(value: i32) -> Self {
        Self((value << 1 | 1) as u32)
    }

    #[inline(always)]
    pub(crate) const fn counter(value: usize) -> Self {
        Self((value << 1 | 1) as u32)
    }

    #[inline(always)]
    pub(super) fn at(address: usize) -> Self {
        Self((address << 1) as u32)
    }

    #[inline(always)]
    pub(crate) fn is_small(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn value(self) -> i32 {
        self.0 as i32 >> 1
    }

    /// The value of a counter. That of `NOTHING` is 0.
    #[inline(always)]
    pub(crate) fn count(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn address(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn header(self) -> Header {
        Header(self.0)
    }
}

/// The first word of a cell: 16 bits of symbol, 12 of sort, and flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub(super) u32);

impl Header {
    /// No rule applies strictly inside the term.
    pub(crate) const QUIET_INSIDE: u32 = 1 << 28;
    /// No rule applies at its top.
    pub(crate) const QUIET_TOP: u32 = 1 << 29;
    pub(crate) const QUIET: u32 = Self::QUIET_INSIDE | Self::QUIET_TOP;
    /// It is reduced, and has its least sort.
    pub(crate) const NORMAL: u32 = 1 << 30;
    /// During a collection: the other bits are the cell's new address.
    pub(super) const MOVED: u32 = 1 << 31;
    /// What the arguments of a constant have in common.
    pub(super) const ALL: u32 = u32::MAX;
    const SORT: u32 = 0xfff << 16;

    #[inline(always)]
    pub(crate) fn symbol(self) -> SymbolId {
        SymbolId(self.0 as u16)
    }

    #[inline(always)]
    pub(crate) fn sort(self) -> SortId {
        SortId(((self.0 & Self::SORT) >> 16) as u16)
    }

    #[inline(always)]
    pub(crate) fn has(self, flags: u32) -> bool {
        self.0 & flags == flags
    }

    #[inline(always)]
    pub(super) fn with(self, flags: u32) -> Self {
        Self(self.0 | flags)
    }

    #[inline(always)]
    pub(super) fn with_sort(self, sort: SortId) -> Self {
        Self(self.0 & !Self::SORT | u32::from(sort.0) << 16)
    }

    /// Completes a symbol's blank header, given the bits that all its arguments' headers share.
    #[inline(always)]
    pub(super) fn over(self, shared: u32, sort: u32) -> Self {
        let quiet_inside = shared >> 1 & shared & Self::QUIET_INSIDE;
        Self(self.0 & (shared | !Self::NORMAL) | quiet_inside | sort << 16 & Self::SORT)
    }

    #[inline(always)]
    pub(super) fn word(self) -> Ref {
        Ref(self.0)
    }
}

/// What a header must say: a symbol, and perhaps one sort.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp {
    mask: u32,
    bits: u32,
}

impl Stamp {
    pub(crate) fn new(symbol: SymbolId, sort: Option<SortId>) -> Self {
        Self {
            mask: u32::from(u16::MAX) | sort.map_or(0, |_| Header::SORT),
            bits: Header(symbol.0.into()).with_sort(sort.unwrap_or_default()).0,
        }
    }

    #[inline(always)]
    pub(super) fn is_on(self, header: Header) -> bool {
        header.0 & self.mask == self.bits
    }
}
