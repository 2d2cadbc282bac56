//! Means and probabilities: which interval they get, and when it may be trusted.

use super::{Brief, Finding, LEAST_RUNS, extrapolate};
use crate::quatex::Goal;
use crate::smc::interval::binomial::clopper_pearson;
use crate::smc::interval::{Interval, normal_critical, student};
use crate::smc::moments::Moments;
use crate::smc::results::Method;

/// Equal values may hide a rare one of any size, unless the question is a probability.
const LEAST_EQUAL_RUNS: u64 = 1000;
/// Twice what Cochran's rule asks for, since a sample tends to show less skew than there is.
const RUNS_PER_SQUARED_SKEW: f64 = 50.0;

pub(super) fn finding(moments: &Moments, brief: Brief<'_>) -> Finding {
    let (value, alpha) = (moments.mean(), brief.alpha());
    let (interval, method) = if moments.count < 2 && brief.question.goal == Goal::Mean {
        (Interval::EVERYTHING, Method::StudentT)
    } else if moments.binary() {
        (clopper_pearson(moments.ones, moments.count, alpha), Method::ClopperPearson)
    } else if moments.flat() {
        let unseen = clopper_pearson(0, moments.count, alpha).upper;
        (Interval::around(value, unseen * value.abs()), Method::NoVariation)
    } else {
        (student(moments, alpha), Method::StudentT)
    };
    Finding { value, interval, method, holds: None }
}

/// No more than there are, once there are enough.
pub(super) fn runs_needed(moments: &Moments, brief: Brief<'_>) -> u64 {
    let count = moments.count;
    let guard = match (moments.flat(), moments.binary()) {
        (true, _) if brief.question.goal == Goal::Mean => LEAST_EQUAL_RUNS,
        (_, true) => LEAST_RUNS,
        _ => runs_for_skew(moments),
    };
    let allowed = brief.allowed_width(moments.mean(), moments);
    match guard.max(extrapolate(count, normal_width(moments, brief.alpha()), allowed)) {
        needed if needed > count => needed,
        _ => extrapolate(count, finding(moments, brief).interval.width(), allowed),
    }
}

pub(super) fn runs_for_skew(moments: &Moments) -> u64 {
    LEAST_RUNS.max((RUNS_PER_SQUARED_SKEW * moments.skew().powi(2)) as u64)
}

/// A first test of the width, which costs less than the interval.
///
/// For a probability it is also what keeps the level. Stopping on the interval's own width gives
/// a rare event one chance after another to look rarer than it is; counting `z^2` more of the rarer
/// outcome takes those chances away.
fn normal_width(moments: &Moments, alpha: f64) -> f64 {
    let (z, count) = (normal_critical(alpha), moments.count as f64);
    if !moments.binary() {
        return 2.0 * z * moments.standard_error();
    }
    let rarer = moments.ones.min(moments.count - moments.ones) as f64;
    let p = ((rarer + z * z) / count).min(0.5);
    2.0 * z * (p * (1.0 - p) / count).sqrt()
}
