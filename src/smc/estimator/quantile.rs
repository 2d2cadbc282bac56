//! Quantiles, between two of the sorted values. This assumes nothing about their distribution.

use super::{Brief, Finding, LEAST_RUNS, extrapolate};
use crate::smc::interval::{Interval, anytime, binomial};
use crate::smc::moments::Moments;
use crate::smc::results::Method;

pub(super) fn finding(sorted: &[f64], level: f64, brief: Brief<'_>) -> Finding {
    let count = sorted.len();
    // With ties, stopping on the width is a test repeated without end, which only these bounds survive.
    let surely_below = if brief.sequential() { anytime::surely_below } else { binomial::surely_below };
    let rank = |level| surely_below(level, count as u64, brief.criteria.alpha) as usize;
    let lower = rank(level).checked_sub(1).map_or(f64::NEG_INFINITY, |at| sorted[at]);
    let upper = sorted.get(count - rank(1.0 - level)).copied().unwrap_or(f64::INFINITY);
    let at = ((level * count as f64).ceil() as usize).saturating_sub(1);
    let value = sorted.get(at).copied().unwrap_or(f64::NAN);
    Finding { value, interval: Interval { lower, upper }, method: Method::OrderStatistics, holds: None }
}

pub(super) fn runs_needed(sorted: &[f64], level: f64, moments: &Moments, brief: Brief<'_>) -> u64 {
    let Finding { value, interval, .. } = finding(sorted, level, brief);
    if interval.width().is_infinite() {
        return 2 * moments.count;
    }
    LEAST_RUNS.max(extrapolate(moments.count, interval.width(), brief.allowed_width(value, moments)))
}
