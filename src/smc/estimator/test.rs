//! Wald's sequential test of a claim about a probability.
//!
//! Bounds of `1 / beta` and `alpha` on the likelihood ratio, a little wider than Wald's own, make both
//! risks upper bounds at any number of runs. They are nearly reached, so a margin is kept from them.

use super::{Finding, SEQUENTIAL_SHARE};
use crate::quatex::Claim;
use crate::smc::interval::{Interval, anytime};
use crate::smc::moments::Moments;
use crate::smc::options::Criteria;
use crate::smc::results::{Method, TestTerms};

const DEFAULT_INDIFFERENCE: f64 = 0.01;

pub(super) struct Test {
    claim: Claim,
    alpha: f64,
    terms: TestTerms,
    /// What a run that gives 0, and one that gives 1, adds to the logarithm of the likelihood ratio
    /// in favour of the claim.
    weights: [f64; 2],
}

impl Test {
    pub(super) fn new(claim: Claim, criteria: &Criteria) -> Self {
        let distance = criteria.indifference.unwrap_or(match claim.threshold.min(1.0 - claim.threshold) {
            0.0 => DEFAULT_INDIFFERENCE,
            room => DEFAULT_INDIFFERENCE.min(room / 10.0),
        });
        let (low, high) = ((claim.threshold - distance).max(0.0), (claim.threshold + distance).min(1.0));
        let sign = if claim.above { 1.0 } else { -1.0 };
        let weights = [sign * ((-high).ln_1p() - (-low).ln_1p()), sign * (high / low).ln()];
        let terms = TestTerms { beta: criteria.beta(), indifference: (low, high) };
        Self { claim, alpha: criteria.alpha, terms, weights }
    }

    pub(super) fn terms(&self) -> TestTerms {
        self.terms
    }

    /// How far the evidence is from rejecting the claim, and from accepting it.
    fn distances(&self, moments: &Moments) -> [f64; 2] {
        let counts = [moments.count - moments.ones, moments.ones];
        let seen = counts.into_iter().zip(self.weights).filter(|&(count, _)| count > 0);
        let evidence: f64 = seen.map(|(count, weight)| count as f64 * weight).sum();
        [
            evidence - (SEQUENTIAL_SHARE * self.alpha).ln(),
            -(SEQUENTIAL_SHARE * self.terms.beta).ln() - evidence,
        ]
    }

    fn verdict(&self, moments: &Moments) -> Option<bool> {
        let [to_reject, to_accept] = self.distances(moments);
        (to_reject <= 0.0 || to_accept <= 0.0).then_some(to_accept <= 0.0)
    }

    /// The fewest further runs that could bring a verdict: 0 if there is one.
    pub(super) fn runs_to_a_verdict(&self, moments: &Moments) -> u64 {
        if self.verdict(moments).is_some() {
            return 0;
        }
        let [to_reject, to_accept] = self.distances(moments);
        let [zero, one] = self.weights;
        let runs = f64::min(to_reject / zero.min(one).abs(), to_accept / zero.max(one).abs());
        u64::from(runs as u32).max(1)
    }

    pub(super) fn finding(&self, moments: &Moments, exact: bool) -> Finding {
        let value = moments.mean();
        if exact {
            let holds = Some((value == 1.0) == self.claim.above);
            return Finding {
                value,
                interval: Interval { lower: value, upper: value },
                method: Method::Exact,
                holds,
            };
        }
        let interval = anytime::probability(moments.ones, moments.count, self.alpha);
        Finding { value, interval, method: Method::Sprt, holds: self.verdict(moments) }
    }
}
