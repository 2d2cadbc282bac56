//! The normal forms of the terms of `memo` operators.

use rustc_hash::FxHashMap;

use crate::rewrite::heap::Ref;

/// About what an entry takes besides its key.
const ENTRY_BYTES: usize = 48;
/// A table larger than this is not carried from one run to the next.
const KEPT_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Memo {
    /// From a packed term to its place in `values`.
    places: FxHashMap<Box<[u8]>, usize>,
    pub(super) values: Vec<Ref>,
    bytes: usize,
    /// Some value came of random numbers, and so belongs to one seed.
    pub(super) is_random: bool,
}

impl Memo {
    pub(super) fn get(&self, key: &[u8]) -> Option<Ref> {
        self.places.get(key).map(|&place| self.values[place])
    }

    pub(super) fn insert(&mut self, key: &[u8], value: Ref) {
        self.bytes += key.len() + ENTRY_BYTES;
        self.places.insert(key.into(), self.values.len());
        self.values.push(value);
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn restart(&mut self) {
        if self.is_random || self.bytes > KEPT_BYTES {
            *self = Self::default();
        }
    }
}
