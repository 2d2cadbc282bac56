//! Drawing durations.

use num_rational::BigRational;
use rand::RngExt;
use rand_distr::{Distribution, Exp1, FisherF, Gamma, LogNormal, Pareto, Poisson, StandardNormal, Weibull};

use super::time::{Time, in_ticks};
use crate::calculus::{Duration, Law, float};
use crate::system::Stream;

/// A duration in ticks. The commonest laws are inline, to keep this small and its draw short.
#[derive(Clone)]
pub(super) enum Sampler {
    Constant(f64),
    Normal { mean: f64, sd: f64 },
    Exponential { mean: f64 },
    Other(Box<Other>),
}

#[derive(Clone)]
pub(super) struct Other {
    shape: Shape,
    ticks_per_unit: f64,
}

#[derive(Clone)]
enum Shape {
    Uniform {
        low: f64,
        width: f64,
    },
    Gamma(Gamma<f64>),
    Weibull(Weibull<f64>),
    LogNormal(LogNormal<f64>),
    Fisher(FisherF<f64>),
    Pareto(Pareto<f64>),
    /// Failures before some number of successes: a Poisson count whose mean is drawn from this.
    Failures(Gamma<f64>),
}

impl Sampler {
    pub(super) fn new(duration: &Duration, ticks_per_unit: &BigRational) -> Self {
        let ticks = |value: &BigRational| in_ticks(value, ticks_per_unit);
        match duration {
            Duration::Constant(value) => Self::Constant(ticks(value)),
            Duration::Random(Law::Norm, values) => {
                Self::Normal { mean: ticks(&values[0]), sd: ticks(&values[1]) }
            }
            Duration::Random(Law::Exp, values) => Self::Exponential { mean: ticks(&values[0].recip()) },
            Duration::Random(law, values) => {
                let shape = Shape::new(*law, values).expect("the parameters were checked at load");
                Self::Other(Box::new(Other { shape, ticks_per_unit: float(ticks_per_unit) }))
            }
        }
    }

    #[inline(always)]
    pub(super) fn draw(&self, stream: &mut Stream) -> Time {
        let drawn = match self {
            Self::Constant(whole) => return Time { drawn: 0.0, whole: *whole },
            Self::Normal { mean, sd } => {
                let value = mean + sd * stream.sample::<f64, _>(StandardNormal);
                if value > 0.0 { value } else { 0.0 }
            }
            Self::Exponential { mean } => mean * stream.sample::<f64, _>(Exp1),
            Self::Other(other) => return other.draw(stream),
        };
        Time { drawn, whole: 0.0 }
    }
}

impl Shape {
    fn new(law: Law, values: &[BigRational]) -> Option<Self> {
        let (first, last) = (float(values.first()?), float(values.last()?));
        let odds_of_failure =
            || values.last().map(|p| float(&((p - p * p) / (p * p))).max(f64::MIN_POSITIVE));
        Some(match law {
            Law::Unif => Self::Uniform { low: first, width: last - first },
            Law::Gam => Self::Gamma(Gamma::new(first, last).ok()?),
            Law::Erlang => Self::Gamma(Gamma::new(first, last.recip()).ok()?),
            Law::Chi => Self::Gamma(Gamma::new(first / 2.0, 2.0).ok()?),
            Law::Weib => Self::Weibull(Weibull::new(first, last).ok()?),
            Law::Log => Self::LogNormal(LogNormal::new(first, last).ok()?),
            Law::F => Self::Fisher(FisherF::new(first, last).ok()?),
            Law::Pareto => Self::Pareto(Pareto::new(first, last).ok()?),
            Law::Geom => Self::Failures(Gamma::new(1.0, odds_of_failure()?).ok()?),
            Law::Pascal => Self::Failures(Gamma::new(first, odds_of_failure()?).ok()?),
            Law::Norm | Law::Exp => return None,
        })
    }
}

impl Other {
    #[inline(never)]
    fn draw(&self, stream: &mut Stream) -> Time {
        let units = match &self.shape {
            Shape::Uniform { low, width } => low + width * stream.uniform(),
            Shape::Gamma(law) => law.sample(stream),
            Shape::Weibull(law) => law.sample(stream),
            Shape::LogNormal(law) => law.sample(stream),
            Shape::Fisher(law) => law.sample(stream),
            Shape::Pareto(law) => law.sample(stream),
            Shape::Failures(mean) => {
                let mean = mean.sample(stream);
                // Poisson refuses a mean of 0, and one so large that its spread is lost in rounding.
                let count = Poisson::new(mean).map_or(mean.round(), |law| law.sample(stream));
                return Time { drawn: 0.0, whole: count * self.ticks_per_unit };
            }
        };
        // A ratio of two draws that both underflow has no value, and must not pass for 0.
        let units = if units.is_nan() { f64::INFINITY } else { units.max(0.0) };
        Time { drawn: units * self.ticks_per_unit, whole: 0.0 }
    }
}
