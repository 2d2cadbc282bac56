//! Multisets of things in spaces, and their few bytes.

use std::marker::PhantomData;

use crate::calculus::{FormulaId, SpaceId};
use crate::varint::{put, take};

/// What a [`Bag`] can hold: anything that has a small number.
pub(super) trait Coded: Copy {
    fn code(self) -> u32;
    fn decode(code: u32) -> Self;
}

impl Coded for FormulaId {
    #[inline]
    fn code(self) -> u32 {
        self.0
    }

    #[inline]
    fn decode(code: u32) -> Self {
        Self(code)
    }
}

/// Sorted, so that neither identities nor the order of events tell equal states apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bag<T> {
    /// The space and the code in one word, and the number of copies.
    entries: Vec<(u64, u64)>,
    things: PhantomData<T>,
}

#[inline]
fn key(space: SpaceId, code: u32) -> u64 {
    u64::from(space.0) << 32 | u64::from(code)
}

impl<T: Coded> Bag<T> {
    pub(super) fn count(&self, space: SpaceId, thing: T) -> u64 {
        self.find(key(space, thing.code())).map_or(0, |at| self.entries[at].1)
    }

    /// Adds a copy, unless there are `most` already.
    pub(super) fn add(&mut self, space: SpaceId, thing: T, most: u64) {
        let key = key(space, thing.code());
        match self.find(key) {
            Ok(at) => self.entries[at].1 = most.min(self.entries[at].1 + 1),
            Err(at) => self.entries.insert(at, (key, 1)),
        }
    }

    pub(super) fn remove(&mut self, space: SpaceId, thing: T) {
        match self.find(key(space, thing.code())) {
            Ok(at) if self.entries[at].1 > 1 => self.entries[at].1 -= 1,
            Ok(at) => _ = self.entries.remove(at),
            Err(_) => {}
        }
    }

    #[inline]
    fn find(&self, key: u64) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&key, |entry| entry.0)
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.entries.clone_from(&other.entries);
    }

    /// Each thing with its space and its number of copies.
    pub(super) fn iter(&self) -> impl Iterator<Item = (SpaceId, T, u64)> {
        self.entries.iter().map(|&(key, count)| (SpaceId((key >> 32) as u32), T::decode(key as u32), count))
    }

    pub(super) fn within(&self, space: SpaceId) -> impl Iterator<Item = (T, u64)> {
        let first = self.entries.partition_point(|entry| entry.0 < key(space, 0));
        let own = self.entries[first..].iter().take_while(move |entry| entry.0 >> 32 == u64::from(space.0));
        own.map(|&(key, count)| (T::decode(key as u32), count))
    }

    /// A lone copy in the same space as the thing before it, or in the next, takes one number.
    pub(super) fn pack(&self, bytes: &mut Vec<u8>) {
        put(self.entries.len() as u64, bytes);
        let mut last = 0;
        for &(key, count) in &self.entries {
            let leap = (key >> 32) - (last >> 32);
            let distance = if leap > 0 { key & u64::from(u32::MAX) } else { key - last };
            let form = if count > 1 { 3 } else { leap.min(2) };
            put(distance << 2 | form, bytes);
            if form >= 2 {
                put(leap, bytes);
            }
            if form == 3 {
                put(count, bytes);
            }
            last = key;
        }
    }

    pub(super) fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut key = 0;
        self.entries.clear();
        self.entries.extend((0..take(bytes) as usize).map(|_| {
            let head = take(bytes);
            let leap = if head & 3 >= 2 { take(bytes) } else { head & 3 };
            key = (head >> 2) + if leap > 0 { ((key >> 32) + leap) << 32 } else { key };
            (key, if head & 3 == 3 { take(bytes) } else { 1 })
        }));
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_bag_comes_back_from_its_bytes() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2000 {
            let (mut bag, range) = (Bag::default(), 1 << rng.random_range(1..32));
            for _ in 0..rng.random_range(0..20) {
                bag.add(SpaceId(rng.random_range(0..range)), FormulaId(rng.random_range(0..range)), u64::MAX);
            }
            let (mut bytes, mut copy) = (Vec::new(), Bag::default());
            bag.pack(&mut bytes);
            copy.unpack(&mut &bytes[..]);
            assert_eq!(copy, bag);
        }
    }
}
