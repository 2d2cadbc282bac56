//! Mean, variance and skew in one pass.

use serde::{Deserialize, Serialize};

/// Welford's recurrence, on the distances from the first value, so that a large common part
/// costs no precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Moments {
    pub(super) count: u64,
    pub(super) ones: u64,
    zeros: u64,
    origin: f64,
    offset: f64,
    squares: f64,
    cubes: f64,
}

impl Moments {
    #[inline]
    pub(super) fn push(&mut self, value: f64) {
        if self.count == 0 {
            self.origin = value;
        }
        let before = self.count as f64;
        self.count += 1;
        self.ones += u64::from(value == 1.0);
        self.zeros += u64::from(value == 0.0);
        let distance = value - self.origin - self.offset;
        let shift = distance * (1.0 / (before + 1.0));
        let square = distance * shift * before;
        self.offset += shift;
        self.cubes += shift * (square * (before - 1.0) - 3.0 * self.squares);
        self.squares += square;
    }

    #[cfg(test)]
    pub(super) fn of_trials(ones: u64, count: u64) -> Self {
        let (zeros, squares) = (count - ones, (ones * (count - ones)) as f64 / count as f64);
        Self { count, ones, zeros, squares, ..Self::default() }
    }

    /// Whether every value is 0 or 1.
    pub(super) fn binary(&self) -> bool {
        self.ones + self.zeros == self.count
    }

    /// Whether all values are equal.
    pub(super) fn flat(&self) -> bool {
        self.squares == 0.0
    }

    pub(super) fn mean(&self) -> f64 {
        if self.binary() { self.ones as f64 / self.count as f64 } else { self.origin + self.offset }
    }

    pub(super) fn sd(&self) -> f64 {
        if self.count < 2 { f64::NAN } else { (self.squares / (self.count - 1) as f64).sqrt() }
    }

    pub(super) fn standard_error(&self) -> f64 {
        self.sd() / (self.count as f64).sqrt()
    }

    pub(super) fn skew(&self) -> f64 {
        if self.flat() { 0.0 } else { self.cubes / self.squares * (self.count as f64 / self.squares).sqrt() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::Stream;

    #[test]
    fn one_pass_agrees_with_two_whatever_the_common_part() {
        let mut stream = Stream::new(1, 0);
        let values: Vec<f64> = (0..10_000).map(|_| (stream.uniform().powi(3) * 64.0).floor()).collect();
        let mean = values.iter().sum::<f64>() / 1e4;
        let central = |power| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>();
        for common in [0.0, 1e9, -1e15] {
            let mut moments = Moments::default();
            values.iter().for_each(|value| moments.push(common + value));
            assert!((moments.mean() - (common + mean)).abs() <= 1e-12 + common.abs() * f64::EPSILON);
            assert!((moments.sd() - (central(2) / 9999.0).sqrt()).abs() < 1e-10);
            assert!((moments.skew() - 100.0 * central(3) / central(2).powf(1.5)).abs() < 1e-10);
        }
    }
}
