//! Time, kept so that things that are due together are seen to be.

use std::ops::Add;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use crate::calculus::{Duration, Program, float};

/// A time or a delay, in ticks. Constant durations are whole ticks, and are summed apart from the
/// random ones; so `r + 0.1 + 0.2` is exactly `r + 0.3`, whatever was drawn for `r`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Time {
    pub(super) drawn: f64,
    pub(super) whole: f64,
}

impl Time {
    pub(super) const ZERO: Self = Self { drawn: 0.0, whole: 0.0 };

    #[inline]
    pub(super) fn ticks(self) -> f64 {
        self.drawn + self.whole
    }
}

impl Add for Time {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { drawn: self.drawn + other.drawn, whole: self.whole + other.whole }
    }
}

/// The fewest ticks to a unit of time that make every constant whole, as far as an `f64` can hold.
pub(super) fn ticks_per_unit(program: &Program) -> BigRational {
    let constants = program.durations.iter().filter_map(|duration| match duration {
        Duration::Constant(value) => Some(value),
        Duration::Random(..) => None,
    });
    let refine = |scale: BigInt, constant: &BigRational| {
        Some(scale.lcm(constant.denom()))
            .filter(|finer| finer.bits() <= u64::from(f64::MANTISSA_DIGITS))
            .unwrap_or(scale)
    };
    constants.chain([&program.factor]).fold(BigInt::one(), refine).into()
}

pub(super) fn in_ticks(value: &BigRational, ticks_per_unit: &BigRational) -> f64 {
    float(&(value * ticks_per_unit))
}
