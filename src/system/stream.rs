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
}

impl Stream {
    /// The stream that run number `run` gets under `seed`.
    pub fn new(seed: u64, run: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(run);
        Self { generator }
    }

    /// Becomes the stream of another run of the same seed, without deriving the key again.
    #[inline]
    pub(crate) fn restart(&mut self, run: u64) {
        // In this order neither call fills the buffer, which the first draw will do.
        self.generator.set_word_pos(0);
        self.generator.set_stream(run);
    }

    /// The next number, uniform in `[0, 1)`.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A seed for a generator of the system's own. It comes from a part of the stream that no run
    /// reaches, and does not count as a draw.
    pub(crate) fn side_seed(&self) -> u32 {
        let mut generator = self.generator.clone();
        generator.set_word_pos(1 << 67);
        generator.next_u32()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restarted_stream_is_the_same_as_a_new_one() {
        let mut reused = Stream::new(7, 0);
        for (run, draws) in [(3, 0), (4, 1), (9, 32), (2, 33), (3, 100)] {
            reused.restart(run);
            assert_eq!(reused.drawn(), 0);
            let mut fresh = Stream::new(7, run);
            assert!((0..draws).all(|_| reused.uniform() == fresh.uniform()));
            assert_eq!(reused.drawn(), 2 * draws);
        }
    }
}
