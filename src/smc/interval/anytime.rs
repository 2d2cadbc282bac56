//! Binomial intervals that hold at every number of runs at once, and so under any stopping rule.
//!
//! The likelihood of the trials, averaged over a beta distribution and divided by their likelihood
//! under the true `p`, is a martingale of mean 1. By Ville's inequality it ever reaches `1 / alpha`
//! with probability at most `alpha`. This is Robbins's method of mixtures.

use statrs::function::beta::ln_beta;

use super::{Interval, least};

/// The weight of the mixture for a quantile, in trials. It makes the bounds tightest at some
/// thousands of runs.
const QUANTILE_PRIOR: f64 = 100.0;

/// The probabilities that `ones` successes in `count` trials do not rule out.
pub(in crate::smc) fn probability(ones: u64, count: u64, alpha: f64) -> Interval {
    let lower = |successes: u64| {
        let plausible = |p| ln_evidence(successes, count, p, [0.5, 0.5]) < -alpha.ln();
        // Floats that are not negative are ordered as their bits are.
        let estimate = successes as f64 / count.max(1) as f64;
        f64::from_bits(least(0, estimate.to_bits(), |bits| plausible(f64::from_bits(bits))))
    };
    Interval { lower: lower(ones), upper: 1.0 - lower(count - ones) }
}

/// The most values, of `count`, that can be said to lie below the quantile of `level`.
pub(in crate::smc) fn surely_below(level: f64, count: u64, alpha: f64) -> u64 {
    let weight = QUANTILE_PRIOR / (4.0 * level * (1.0 - level));
    let prior = [level * weight, (1.0 - level) * weight];
    least(0, (level * count as f64) as u64, |below| ln_evidence(below, count, level, prior) < -alpha.ln())
}

fn ln_evidence(successes: u64, count: u64, p: f64, prior: [f64; 2]) -> f64 {
    let (successes, failures) = (successes as f64, (count - successes) as f64);
    let times = |trials: f64, ln_chance: f64| if trials == 0.0 { 0.0 } else { trials * ln_chance };
    let mixed = ln_beta(prior[0] + successes, prior[1] + failures) - ln_beta(prior[0], prior[1]);
    mixed - times(successes, p.ln()) - times(failures, (-p).ln_1p())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The exact probability that `misses(successes, trials)` is ever true in 1,500 trials.
    fn ever(p: f64, misses: impl Fn(u64, u64) -> bool) -> f64 {
        let mut chances = vec![1.0];
        for trials in 1..=1500 {
            let before = |k: u64| chances.get(k as usize).copied().unwrap_or(0.0);
            let after = |k: u64| before(k) * (1.0 - p) + before(k.wrapping_sub(1)) * p;
            chances = (0..=trials).map(|k| if misses(k, trials) { 0.0 } else { after(k) }).collect();
        }
        1.0 - chances.iter().sum::<f64>()
    }

    #[test]
    fn looking_after_every_run_keeps_the_level_of_a_quantile() {
        for level in [0.5, 0.9] {
            let ranks = |level| (0..=1500).map(|count| surely_below(level, count, 0.05)).collect::<Vec<_>>();
            let (below, above) = (ranks(level), ranks(1.0 - level));
            let risk = ever(level, |k, count| k < below[count as usize] || count - k < above[count as usize]);
            assert!(0.005 < risk && risk <= 0.05, "{level}: {risk}");
        }
    }

    #[test]
    fn the_interval_of_a_probability_ends_where_the_evidence_is_twenty_to_one() {
        // Under Jeffreys's prior two successes have probability 3/8, so p^2 = 3/8 / 20.
        let interval = probability(2, 2, 0.05);
        assert!((interval.lower - (3.0f64 / 160.0).sqrt()).abs() < 1e-12 && interval.upper == 1.0);
        assert_eq!(probability(0, 0, 0.05), Interval { lower: 0.0, upper: 1.0 });
    }
}
