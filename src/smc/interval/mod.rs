//! Confidence intervals, as plain functions of counts and moments.

pub(super) mod anytime;
pub(super) mod binomial;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::moments::Moments;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Interval {
    pub(super) const EVERYTHING: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// Rounds outwards, so that a tiny radius does not vanish beside a large centre.
    pub(super) fn around(centre: f64, radius: f64) -> Self {
        Self { lower: (centre - radius).next_down(), upper: (centre + radius).next_up() }
    }

    pub(super) fn width(self) -> f64 {
        self.upper - self.lower
    }
}

/// The distance from 0 that a standard normal value exceeds with probability `alpha`.
pub(super) fn normal_critical(alpha: f64) -> f64 {
    -Normal::standard().inverse_cdf(alpha / 2.0)
}

/// Student's interval, widened for values of this `skew` by the first term of Cornish and Fisher's
/// expansion. With no skew it is the textbook one.
pub(super) fn student(moments: &Moments, alpha: f64, skew: f64) -> Interval {
    if moments.count < 2 {
        return Interval::EVERYTHING;
    }
    let critical = student_critical(moments.count - 1, alpha);
    let allowance = skew.abs() * (2.0 * critical * critical + 1.0) / (6.0 * (moments.count as f64).sqrt());
    Interval::around(moments.mean(), (critical + allowance) * moments.standard_error())
}

fn student_critical(freedom: u64, alpha: f64) -> f64 {
    let freedom = freedom as f64;
    if freedom < 1000.0 {
        let law = StudentsT::new(0.0, 1.0, freedom).expect("there is a degree of freedom");
        return -law.inverse_cdf(alpha / 2.0);
    }
    // Fisher's expansion, where inverting the incomplete beta function grows slow and inexact.
    let z = normal_critical(alpha);
    let square = z * z;
    let terms = [
        (square + 1.0) / 4.0,
        ((5.0 * square + 16.0) * square + 3.0) / 96.0,
        (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0,
    ];
    z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / freedom))
}

/// The least number in `low..=high` that passes `test`, which `high` is taken to pass.
fn least(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low + (high - low) / 2;
        if test(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_agree_with_scipy() {
        let known = [
            (1, 0.05, 12.70620474),
            (9, 0.05, 2.262157163),
            (99, 0.01, 2.626405457),
            (999, 1e-09, 6.168489815),
            (1_000, 1e-06, 4.922289523),
            (5_000, 0.05, 1.960438552),
            (1_000_000_000, 0.05, 1.959963987),
        ];
        for (freedom, alpha, expected) in known {
            let found = student_critical(freedom, alpha);
            assert!((found / expected - 1.0).abs() < 1e-7, "{freedom}, {alpha}: {found}");
        }
    }
}
