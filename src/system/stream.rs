//! The random numbers of one run.

use std::convert::Infallible;

use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha8Rng;

/// ChaCha stream number `run` of a seed: all the randomness that one run may use.
///
/// It is a generator in the sense of `rand` 0.10, so `rand_distr` samples from it.
#[derive(Clone, Debug)]
pub struct Stream {
    generator: ChaCha8Rng,
    seed: u64,
}

impl Stream {
    /// The stream that run number `run` gets under `seed`.
    pub fn new(seed: u64, run: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(run);
        Self { generator, seed }
    }

    /// The next number, uniform in `[0, 1)`.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn run(&self) -> u64 {
        self.generator.get_stream()
    }

    /// How many 32-bit words were drawn. A run that draws none is the same under every seed.
    pub(crate) fn drawn(&self) -> u128 {
        self.generator.get_word_pos()
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.generator.next_u32())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.generator.next_u64())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.generator.fill_bytes(bytes);
        Ok(())
    }
}
