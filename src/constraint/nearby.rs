//! A map whose keys are numbers handed out in order, such as those of variables.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// The members of a family get neighbouring numbers, and tend to be used together. Here they also get
/// neighbouring slots, so that a large map misses the cache less than one that scatters every key.
pub(crate) type NearbyMap<K, V> = HashMap<K, V, BuildHasherDefault<NearbyHasher>>;

/// Runs of this many numbers stay together. The runs themselves are scattered, so no stride collides.
const RUN: u64 = 8;
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Default)]
pub(crate) struct NearbyHasher(u64);

impl Hasher for NearbyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.write_u32(u32::from(*byte)));
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.0 = self.0 << 32 | u64::from(number);
    }

    /// The table takes the slot from the low bits, and a tag from the high ones.
    #[inline]
    fn finish(&self) -> u64 {
        let slot = ((self.0 / RUN).wrapping_mul(GOLDEN) >> 32) * RUN + self.0 % RUN;
        self.0.wrapping_mul(GOLDEN) & u64::MAX << 56 | slot
    }
}
