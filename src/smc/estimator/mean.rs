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
/// The samples that pass that guard first are those that lack their large values, and so hide the most.
const SKEW_MARGIN: f64 = 2.0;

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
        let skew = if brief.sequential() { SKEW_MARGIN * moments.skew() } else { 0.0 };
        (student(moments, alpha, skew), Method::StudentT)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smc::estimator::look_after;
    use crate::{Query, SmcOptions};

    /// For each look, and each number of successes, the interval if sampling stops there.
    fn stops(brief: Brief<'_>) -> Vec<(u64, Vec<Option<Interval>>)> {
        let mut looks: Vec<(u64, Vec<Option<Interval>>)> = Vec::new();
        while looks.last().is_none_or(|(_, stops)| stops.contains(&None)) {
            let count = look_after(looks.last().map_or(0, |(count, _)| *count));
            let stop = |ones| {
                let moments = Moments::of_trials(ones, count);
                (runs_needed(&moments, brief) <= count).then(|| finding(&moments, brief).interval)
            };
            looks.push((count, (0..=count).map(stop).collect()));
        }
        looks
    }

    /// The probability of stopping with an interval that misses `p`, summed over all outcomes.
    fn risk(p: f64, looks: &[(u64, Vec<Option<Interval>>)]) -> f64 {
        let (mut going, mut risk) = (vec![1.0], 0.0);
        for (count, stops) in looks {
            while going.len() <= *count as usize {
                going.push(0.0);
                for ones in (0..going.len()).rev() {
                    let chance =
                        going[ones] * (1.0 - p) + ones.checked_sub(1).map_or(0.0, |fewer| going[fewer] * p);
                    going[ones] = if chance < 1e-30 { 0.0 } else { chance };
                }
            }
            for (chance, interval) in
                going.iter_mut().zip(stops).filter_map(|(chance, stop)| Some((chance, (*stop)?)))
            {
                risk += std::mem::take(chance) * f64::from(p < interval.lower || p > interval.upper);
            }
        }
        risk
    }

    #[test]
    fn the_stopping_rule_keeps_the_level_of_a_probability_by_exact_calculation() {
        for (text, alpha, delta) in
            [("P[x]", 0.05, 0.06), ("E[x]", 0.05, 0.1), ("P[x]", 0.001, 0.1), ("P[x]", 0.3, 0.04)]
        {
            let program = Query::parse(text).unwrap().compile().unwrap();
            let criteria = SmcOptions::new().alpha(alpha).delta(delta).criteria;
            let looks = stops(Brief { question: &program.questions[0], criteria: &criteria });
            let worst = (0..120).map(|index| risk(0.5 * 0.95f64.powi(index), &looks)).fold(0.0, f64::max);
            assert!(0.6 * alpha < worst && worst <= alpha, "{text} at {alpha}, {delta}: {worst}");
        }
    }
}
