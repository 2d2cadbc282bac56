//! The bytes of the terms unpacked since the last collection.
//!
//! States that a search expands in a row share most of their subterms, and so does a state with its
//! successors. A subterm that was read lately is not built again, and its bytes are copied instead
//! of written afresh.

use std::ops::Range;

use super::Ref;

/// Older bytes are forgotten once there are more than this.
const MAX_BYTES: usize = 1 << 20;
/// A subterm is looked up by so many of its first bytes, among two to this power.
const KEY_BYTES: usize = 4;
const SLOT_BITS: u32 = 10;

#[derive(Clone, Default)]
pub(super) struct Unpacked {
    bytes: Vec<u8>,
    /// The address of the first cell, and by address from there on, where the bytes of each subterm are.
    start: usize,
    spans: Vec<[u32; 2]>,
    /// By a hash of their first bytes, the last two reduced subterms that began so.
    recent: Vec<[Ref; 2]>,
}

impl Unpacked {
    pub(super) fn forget(&mut self) {
        self.bytes.clear();
        self.spans.clear();
        self.recent.clear();
    }

    /// Takes the bytes of a term whose cells will lie from `address` on.
    pub(super) fn begin(&mut self, bytes: &[u8], address: usize) {
        if self.bytes.is_empty() || self.bytes.len() + address - self.start > MAX_BYTES {
            self.forget();
            self.start = address;
            self.recent.resize(1 << SLOT_BITS, [Ref::NOTHING; 2]);
        }
        self.bytes.extend_from_slice(bytes);
    }

    #[inline(always)]
    pub(super) fn span(&self, term: Ref) -> Option<Range<usize>> {
        let &[start, end] = self.spans.get(term.address().wrapping_sub(self.start))?;
        (!term.is_small() && start < end).then_some(start as usize..end as usize)
    }

    #[inline(always)]
    pub(super) fn copy(&self, span: Range<usize>, bytes: &mut Vec<u8>) {
        if span.start < span.end {
            bytes.extend_from_slice(&self.bytes[span]);
        }
    }

    /// The reduced subterm with which the `rest` of the bytes begins, if it is known, and its length.
    #[inline(always)]
    pub(super) fn recall(&self, rest: &[u8]) -> Option<(Ref, usize)> {
        for &cell in &self.recent[slot(rest)?] {
            // The bytes of no term begin with those of another.
            if let Some(span) = self.span(cell).filter(|span| rest.starts_with(&self.bytes[span.clone()])) {
                return Some((cell, span.len()));
            }
        }
        None
    }

    /// Notes that a cell has the first `length` of the `rest` of the bytes.
    #[inline(always)]
    pub(super) fn note(&mut self, cell: Ref, rest: &[u8], length: usize) {
        let Some(place) = cell.address().checked_sub(self.start).filter(|_| !cell.is_small()) else { return };
        if place >= self.spans.len() {
            self.spans.resize(place + (1 << SLOT_BITS), [0; 2]);
        }
        let start = self.bytes.len() - rest.len();
        self.spans[place] = [start as u32, (start + length) as u32];
    }

    /// Offers a reduced cell that was noted to [`recall`](Self::recall).
    #[inline(always)]
    pub(super) fn offer(&mut self, cell: Ref, rest: &[u8]) {
        if let Some(slot) = slot(rest) {
            self.recent[slot] = [cell, self.recent[slot][0]];
        }
    }
}

#[inline(always)]
fn slot(bytes: &[u8]) -> Option<usize> {
    let key = u32::from_le_bytes(*bytes.first_chunk::<KEY_BYTES>()?);
    Some((key.wrapping_mul(0x9e37_79b9) >> (u32::BITS - SLOT_BITS)) as usize)
}
