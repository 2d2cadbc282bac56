//! What is known about one question, and whether that is enough.
//!
//! An estimator gets its values in the order of the runs, and looks at them after numbers of runs
//! that depend on those values alone. So it stops at the same run however the work was shared out.

mod history;
mod mean;
mod quantile;
mod test;
mod warm_up;

use serde::{Deserialize, Serialize};

use super::interval::Interval;
use super::moments::Moments;
use super::options::Criteria;
use super::results::{Details, Estimate, Method};
use crate::quatex::{Goal, Path, Question, Width, Window};
pub(crate) use history::History;
use test::Test;
use warm_up::WarmUp;

/// A value that needed no random number is taken as exact once so many runs agree on it.
const FIRST_LOOK: u64 = 10;
/// No other estimate stops sooner.
const LEAST_RUNS: u64 = 100;

/// Where a rule decides the number of runs, intervals are made at this share of `alpha`. The rest
/// pays for the rule's liking for samples that happen to look tight.
const SEQUENTIAL_SHARE: f64 = 0.8;

/// A question with the options that bear on it.
#[derive(Clone, Copy)]
pub(super) struct Brief<'a> {
    pub(super) question: &'a Question,
    pub(super) criteria: &'a Criteria,
}

impl Brief<'_> {
    fn delta(self) -> Option<Width> {
        self.question.delta.or(self.criteria.delta)
    }

    fn sequential(self) -> bool {
        self.criteria.samples.is_none()
    }

    fn alpha(self) -> f64 {
        self.criteria.alpha * if self.sequential() { SEQUENTIAL_SHARE } else { 1.0 }
    }

    /// The widest that the interval around `estimate` may be.
    fn allowed_width(self, estimate: f64, moments: &Moments) -> f64 {
        match self.delta() {
            Some(Width::Absolute(width)) => width,
            Some(Width::Relative(fraction)) => fraction * estimate.abs(),
            None if moments.binary() => 0.01,
            None => f64::max(0.01 * estimate.abs(), 0.02 * moments.sd()),
        }
    }
}

/// What the values so far say.
struct Finding {
    value: f64,
    interval: Interval,
    method: Method,
    holds: Option<bool>,
}

/// The fields are stored in checkpoints, under these names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Estimator {
    moments: Moments,
    discarded: u64,
    /// Run 0 gave its value before it drew anything.
    certain: bool,
    /// The number of values at which to look next.
    next_look: u64,
    /// A guess at how many values will be enough.
    needed: u64,
    settled: bool,
    /// Every value, for a quantile.
    values: Vec<f64>,
    warm_up: Option<WarmUp>,
    history: History,
}

impl Estimator {
    /// `history` is the room for values to show in a picture.
    pub(super) fn new(question: &Question, history: usize) -> Self {
        let warm_up = match question.path {
            Path::Average { weight, least_warm_up, .. } => Some(WarmUp::new(weight, least_warm_up)),
            _ => None,
        };
        Self::after(warm_up, History::new(history))
    }

    fn after(warm_up: Option<WarmUp>, history: History) -> Self {
        Self {
            moments: Moments::default(),
            discarded: 0,
            certain: false,
            next_look: 1,
            needed: 0,
            settled: false,
            values: Vec::new(),
            warm_up,
            history,
        }
    }

    pub(super) fn settled(&self) -> bool {
        self.settled
    }

    pub(super) fn is_pacing(&self) -> bool {
        self.warm_up.as_ref().is_some_and(WarmUp::is_pacing)
    }

    /// What it needs from each run. The first is the question's own value.
    pub(super) fn windows(&self) -> Vec<Window> {
        match &self.warm_up {
            _ if self.settled => Vec::new(),
            Some(warm_up) => warm_up.windows(),
            None => vec![Window::Whole],
        }
    }

    pub(super) fn set_certain(&mut self, certain: bool) {
        // A window of one run is not the long run.
        self.certain = certain && self.warm_up.is_none();
    }

    /// The runs that are left to take, exactly if their number is fixed and otherwise at a guess.
    pub(super) fn runs_left(&self, criteria: &Criteria) -> u64 {
        let (count, runs) = (self.moments.count, self.moments.count + self.discarded);
        let guess = self.needed.max(self.next_look).saturating_sub(count) as f64 * runs.max(1) as f64
            / count.max(1) as f64;
        if self.settled {
            0
        } else {
            criteria.samples.map_or(guess as u64, |samples| samples.saturating_sub(runs))
        }
    }

    /// Takes a run's values, one for each window. Returns whether the windows have changed.
    #[inline]
    pub(super) fn push(&mut self, values: &[f64], brief: Brief<'_>) -> bool {
        let value = values[0];
        if let Some(warm_up) = &mut self.warm_up {
            if warm_up.is_pacing() {
                return warm_up.pace(value);
            }
            warm_up.compare(value, values[1]);
        }
        if value.is_nan() {
            self.discarded += 1;
        } else {
            self.moments.push(value);
            self.history.value(value);
            if let Goal::Quantile(_) = brief.question.goal {
                self.values.push(value);
            }
        }
        let last = match brief.criteria.samples {
            Some(samples) => self.moments.count + self.discarded == samples,
            None => self.certain && self.discarded == FIRST_LOOK && self.moments.count == 0,
        };
        (last || self.moments.count == self.next_look) && self.look(brief, last)
    }

    #[inline(never)]
    fn look(&mut self, brief: Brief<'_>, last: bool) -> bool {
        let count = self.moments.count;
        self.values.sort_by(f64::total_cmp);
        self.next_look = look_after(count);
        let allowed = brief.allowed_width(self.moments.mean(), &self.moments);
        if let Some(longer) = self.warm_up.as_ref().and_then(|warm_up| warm_up.longer(allowed, last)) {
            *self = Self::after(Some(longer), self.history.restarted());
            return true;
        }
        if self.history.is_due(count) {
            let finding = self.finding(&self.values, brief);
            self.history.interval(count, finding.value, finding.interval);
        }
        self.settled = last || brief.sequential() && self.is_enough(brief);
        self.settled
    }

    fn is_enough(&mut self, brief: Brief<'_>) -> bool {
        let count = self.moments.count;
        self.needed = match brief.question.goal {
            _ if self.is_exact() => FIRST_LOOK,
            Goal::Mean | Goal::Probability => mean::runs_needed(&self.moments, brief),
            Goal::Quantile(level) => quantile::runs_needed(&self.values, level, &self.moments, brief),
            Goal::Test(claim) => {
                let soonest = count + Test::new(claim, brief.criteria).runs_to_a_verdict(&self.moments);
                self.next_look = self.next_look.min(soonest);
                soonest
            }
        };
        self.needed <= count
    }

    fn is_exact(&self) -> bool {
        self.certain && self.moments.flat() && self.moments.count > 0 && self.discarded == 0
    }

    fn finding(&self, sorted: &[f64], brief: Brief<'_>) -> Finding {
        let value = self.moments.mean();
        match brief.question.goal {
            Goal::Test(claim) => Test::new(claim, brief.criteria).finding(&self.moments, self.is_exact()),
            _ if self.is_exact() => Finding {
                value,
                interval: Interval { lower: value, upper: value },
                method: Method::Exact,
                holds: None,
            },
            Goal::Mean | Goal::Probability => mean::finding(&self.moments, brief),
            Goal::Quantile(level) => quantile::finding(sorted, level, brief),
        }
    }

    pub(super) fn into_estimate(mut self, brief: Brief<'_>) -> Estimate {
        self.values.sort_by(f64::total_cmp);
        let Finding { value, interval, method, holds } = self.finding(&self.values, brief);
        self.history.interval(self.moments.count, value, interval);
        let narrow = brief.delta().is_none() || interval.width() <= brief.allowed_width(value, &self.moments);
        let mut details =
            Details { series: brief.question.series, history: self.history, ..Details::default() };
        details.shaky = method == Method::StudentT && self.moments.count < mean::runs_for_skew(&self.moments);
        match brief.question.goal {
            Goal::Quantile(level) => details.quantile = Some(level),
            Goal::Test(claim) => details.test = Some(Test::new(claim, brief.criteria).terms()),
            Goal::Mean | Goal::Probability => {}
        }
        let answered = match details.test {
            Some(_) => holds.is_some(),
            None => narrow && interval.width().is_finite() && self.moments.count > 0,
        };
        Estimate {
            query: brief.question.label.clone(),
            parameter: brief.question.parameter.clone(),
            mean: value,
            sd: self.moments.sd(),
            lower: interval.lower,
            upper: interval.upper,
            samples: self.moments.count,
            discarded: self.discarded,
            method,
            converged: self.settled && answered,
            holds,
            warm_up: self.warm_up.and_then(|warm_up| warm_up.length()),
            details,
        }
    }
}

/// Looks come every ten values at first, and then whenever there are a twentieth more.
fn look_after(count: u64) -> u64 {
    if count < FIRST_LOOK { FIRST_LOOK } else { count + FIRST_LOOK.max(count / 20) }
}

/// The number of values at which a width that falls as its square root would come to `allowed`.
/// It is more than `count` just if the width is more than allowed now.
fn extrapolate(count: u64, width: f64, allowed: f64) -> u64 {
    let runs = (count as f64 * (width / allowed).powi(2)) as u64;
    if width <= allowed { count } else { runs.max(count + 1) }
}
