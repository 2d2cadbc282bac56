//! Exact binomial intervals, for a number of runs that is fixed beforehand.

use statrs::function::factorial::ln_binomial;

use super::{Interval, least};

/// The interval of Clopper and Pearson for `ones` successes in `count` trials.
pub(in crate::smc) fn clopper_pearson(ones: u64, count: u64, alpha: f64) -> Interval {
    let lower = |successes| least_plausible(successes, count, alpha / 2.0);
    Interval { lower: lower(ones), upper: 1.0 - lower(count - ones) }
}

/// The most values, of `count`, that can be said to lie below the quantile of `level`: fewer do
/// with probability at most `alpha / 2`.
pub(in crate::smc) fn surely_below(level: f64, count: u64, alpha: f64) -> u64 {
    let fewer_than = |rank: u64| ln_tail(count - rank + 1, count, 1.0 - level).0;
    // The tail is summed from its largest term, so the search must stay below the mean.
    let past_mean = (level * count as f64) as u64 + 1;
    least(1, past_mean.min(count) + 1, |rank| fewer_than(rank) > (alpha / 2.0).ln()) - 1
}

/// The `p` under which `successes` or more have probability `tail`.
///
/// The logarithm of that probability is concave in `ln p`, so after its first step Newton's method
/// climbs to the root from below, and any error is on the safe side.
fn least_plausible(successes: u64, count: u64, tail: f64) -> f64 {
    if successes == 0 {
        return 0.0;
    }
    let mut ln_p = (successes as f64 / (count + 1) as f64).ln();
    for _ in 0..100 {
        let (ln_chance, slope) = ln_tail(successes, count, ln_p.exp());
        let step = (tail.ln() - ln_chance) / slope;
        ln_p += step;
        if (step * slope).abs() < 1e-9 || step.abs() < 1e-15 {
            break;
        }
    }
    ln_p.exp()
}

/// The logarithm of the probability of `successes` or more, and its derivative by `ln p`.
fn ln_tail(successes: u64, count: u64, p: f64) -> (f64, f64) {
    let failures = count - successes;
    let ln_failures = if failures == 0 { 0.0 } else { failures as f64 * (-p).ln_1p() };
    let ln_first = ln_binomial(count, successes) + successes as f64 * p.ln() + ln_failures;
    let odds = p / (1.0 - p);
    let (mut term, mut sum) = (1.0, 1.0);
    for k in successes..count {
        term *= (count - k) as f64 / (k + 1) as f64 * odds;
        sum += term;
        if term < sum * 1e-14 {
            break;
        }
    }
    (ln_first + sum.ln(), successes as f64 / sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_agree_with_scipy() {
        let known = [
            (0, 30, 0.05, 0.0, 0.115703308222),
            (1, 1, 0.05, 0.025, 1.0),
            (1, 2, 0.9, 0.25838015129, 0.74161984871),
            (7, 20, 0.05, 0.153909204785, 0.592188534533),
            (3, 1_000_000, 0.01, 3.37863669516e-07, 1.09774337091e-05),
            (999, 1_000, 1e-09, 0.975628142888, 0.999999999999),
            (5_000_000, 10_000_000, 0.05, 0.499690052521, 0.500309947479),
        ];
        for (ones, count, alpha, lower, upper) in known {
            let found = clopper_pearson(ones, count, alpha);
            let error = (found.lower - lower).abs() + (found.upper - upper).abs();
            assert!(error < 1e-6 * (upper - lower), "{ones} of {count}: {found:?}");
        }
    }

    #[test]
    fn the_ranks_for_a_median_are_those_of_the_sign_test() {
        for (count, rank) in [(1, 0), (5, 0), (6, 1), (10, 2), (20, 6), (100, 40), (1000, 469)] {
            assert_eq!(surely_below(0.5, count, 0.05), rank, "{count} values");
        }
    }
}
