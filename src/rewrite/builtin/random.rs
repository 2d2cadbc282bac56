//! `random(n)`: the nth output of the Mersenne Twister MT19937, which is what Maude gives.

use crate::source::{Error, Result};

const WORDS: usize = 624;
const SHIFT: usize = 397;
/// The generator cannot skip, so a later number would take minutes to reach.
const MAX_INDEX: u64 = 1 << 36;
/// So many blocks are kept, so that going back to a number is free.
const KEPT_BLOCKS: usize = 1 << 11;

type Block = [u32; WORDS];

pub(crate) struct Twister {
    seed: u32,
    /// The first blocks of states. None is made before it is asked for.
    blocks: Vec<Block>,
    /// The last block used beyond those, and its number.
    far: Option<Box<(u64, Block)>>,
    draws: u64,
}

impl Twister {
    pub(crate) fn new(seed: u32) -> Self {
        Self { seed, blocks: Vec::new(), far: None, draws: 0 }
    }

    pub(crate) fn restart(&mut self, seed: u32) {
        self.blocks.clear();
        (self.seed, self.far, self.draws) = (seed, None, 0);
    }

    /// How often a result has depended on the seed.
    pub(crate) fn draws(&self) -> u64 {
        self.draws
    }

    pub(crate) fn note_draw(&mut self) {
        self.draws += 1;
    }

    pub(crate) fn get(&mut self, index: u64) -> Result<u32> {
        if index > MAX_INDEX {
            return Err(Error::limit(format!("the argument of `random` is past the limit of {MAX_INDEX}")));
        }
        self.note_draw();
        let mut value = self.block(index / WORDS as u64)[(index % WORDS as u64) as usize];
        value ^= value >> 11;
        value ^= value << 7 & 0x9d2c_5680;
        value ^= value << 15 & 0xefc6_0000;
        Ok(value ^ value >> 18)
    }

    fn block(&mut self, number: u64) -> &Block {
        while self.blocks.len() as u64 <= number && self.blocks.len() < KEPT_BLOCKS {
            let mut block = self.blocks.last().copied().unwrap_or_else(|| seeded(self.seed));
            twist(&mut block);
            self.blocks.push(block);
        }
        if number < KEPT_BLOCKS as u64 {
            return &self.blocks[number as usize];
        }
        self.far.take_if(|far| far.0 > number);
        let far =
            self.far.get_or_insert_with(|| Box::new((KEPT_BLOCKS as u64 - 1, self.blocks[KEPT_BLOCKS - 1])));
        (far.0..number).for_each(|_| twist(&mut far.1));
        far.0 = number;
        &far.1
    }
}

fn seeded(seed: u32) -> Block {
    let mut block = [seed; WORDS];
    for index in 1..WORDS {
        let previous = block[index - 1];
        block[index] = (previous ^ previous >> 30).wrapping_mul(1_812_433_253).wrapping_add(index as u32);
    }
    block
}

fn twist(block: &mut Block) {
    let mix = |high: u32, low: u32, far: u32| {
        let joined = high & 0x8000_0000 | low & 0x7fff_ffff;
        far ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df)
    };
    for index in 0..WORDS - SHIFT {
        block[index] = mix(block[index], block[index + 1], block[index + SHIFT]);
    }
    for index in WORDS - SHIFT..WORDS - 1 {
        block[index] = mix(block[index], block[index + 1], block[index + SHIFT - WORDS]);
    }
    block[WORDS - 1] = mix(block[WORDS - 1], block[0], block[SHIFT - 1]);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nth(twister: &mut Twister, index: u64) -> u32 {
        twister.get(index).unwrap()
    }

    #[test]
    fn the_ten_thousandth_number_is_the_one_that_the_cpp_standard_requires() {
        assert_eq!(nth(&mut Twister::new(5489), 9999), 4_123_659_995);
    }

    #[test]
    fn a_number_does_not_depend_on_those_asked_for_before() {
        let mut twister = Twister::new(0);
        let far = nth(&mut twister, 2_000_000);
        nth(&mut twister, 3_000_000);
        assert_eq!(nth(&mut twister, 2_000_000), far);
        // As Maude 3.5.1 gives them.
        assert_eq!([700, 0].map(|index| nth(&mut twister, index)), [2_772_703_073, 2_357_136_044]);
    }
}
