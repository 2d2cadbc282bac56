//! How precise an answer must be, and what may be spent on it.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::Progress;
use crate::quatex::Width;
use crate::source::{Error, Result};

pub(crate) const DEFAULT_SEED: u64 = 1;
pub(crate) const DEFAULT_ALPHA: f64 = 0.05;
pub(crate) const DEFAULT_MAX_SAMPLES: u64 = 10_000_000;
const DEFAULT_MAX_STEPS: u64 = 100_000_000;

/// Tail probabilities below this are lost to rounding.
const LEAST_RISK: f64 = 1e-12;
const MOST_THREADS: usize = 1024;

type Hook = Arc<dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync>;

/// Options for [`smc`](super::smc).
///
/// ```
/// let options = sscc::SmcOptions::new().alpha(0.01).relative_delta(0.02).seed(7);
/// ```
#[derive(Clone)]
pub struct SmcOptions {
    pub(super) criteria: Criteria,
    pub(super) seed: u64,
    pub(super) max_samples: u64,
    pub(super) max_steps: u64,
    jobs: usize,
    pub(super) hook: Option<Hook>,
}

/// The options that decide when a question is settled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Criteria {
    pub(super) alpha: f64,
    beta: Option<f64>,
    pub(super) delta: Option<Width>,
    pub(super) indifference: Option<f64>,
    pub(super) samples: Option<u64>,
}

impl Criteria {
    pub(super) fn beta(&self) -> f64 {
        self.beta.unwrap_or(self.alpha)
    }
}

impl SmcOptions {
    /// 95% intervals of the default width, from seed 1, on every core.
    pub fn new() -> Self {
        Self {
            criteria: Criteria {
                alpha: DEFAULT_ALPHA,
                beta: None,
                delta: None,
                indifference: None,
                samples: None,
            },
            seed: DEFAULT_SEED,
            max_samples: DEFAULT_MAX_SAMPLES,
            max_steps: DEFAULT_MAX_STEPS,
            jobs: 0,
            hook: None,
        }
    }

    /// The chance that an interval misses the truth, or that a test rejects a true claim.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.criteria.alpha = alpha;
        self
    }

    /// The chance that a test accepts a false claim. By default it is the same as `alpha`.
    pub fn beta(mut self, beta: f64) -> Self {
        self.criteria.beta = Some(beta);
        self
    }

    /// The full width that an interval may have, unless its question says `with delta`.
    ///
    /// The default is 0.01 for a probability. For any other value it is 1% of the estimate or 2%
    /// of the standard deviation, whichever is more.
    pub fn delta(mut self, width: f64) -> Self {
        self.criteria.delta = Some(Width::Absolute(width));
        self
    }

    /// The same as a fraction of the estimate: 0.02 is 2%.
    pub fn relative_delta(mut self, fraction: f64) -> Self {
        self.criteria.delta = Some(Width::Relative(fraction));
        self
    }

    /// How near to its threshold a probability must be for a test to be allowed either verdict.
    ///
    /// The default is 0.01, or a tenth of the way from the threshold to 0 or 1 if that is less.
    pub fn indifference(mut self, distance: f64) -> Self {
        self.criteria.indifference = Some(distance);
        self
    }

    /// Takes exactly this many runs, however wide the intervals then are.
    pub fn samples(mut self, runs: u64) -> Self {
        self.criteria.samples = Some(runs);
        self
    }

    /// Gives up on narrowing an interval after this many runs. The default is ten million.
    pub fn max_samples(mut self, runs: u64) -> Self {
        self.max_samples = runs;
        self
    }

    /// Makes it an error for a question to be unanswered after this many steps of one run. The
    /// default is a hundred million. The system may have a limit of its own.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = steps;
        self
    }

    /// Run `i` draws from [`Stream::new(seed, i)`](crate::Stream::new).
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The number of threads; 0 means one for each core. The result does not depend on it.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs;
        self
    }

    /// Calls `hook` with the work done so far, at the start and then twenty times a second. If it
    /// breaks, the work stops, and the estimates so far come back marked as
    /// [`cancelled`](super::Estimates::cancelled).
    pub fn on_progress(
        mut self,
        hook: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.hook = Some(Arc::new(hook));
        self
    }

    pub(super) fn threads(&self) -> usize {
        match self.jobs {
            0 => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            jobs => jobs.min(MOST_THREADS),
        }
    }

    /// Reports every option that is out of range, at once.
    pub(crate) fn validate(&self) -> Result<()> {
        let Criteria { alpha, beta, delta, indifference, samples } = self.criteria;
        let width = delta.map(|(Width::Absolute(width) | Width::Relative(width))| width);
        let risk = ("is a chance of error, at least 1e-12 and below 1", LEAST_RISK..1.0);
        let distance = ("lies strictly between 0 and 1", f64::MIN_POSITIVE..1.0);
        let positive = ("must be above 0", f64::MIN_POSITIVE..f64::INFINITY);
        let options = [
            ("alpha", Some(alpha), &risk),
            ("beta", beta, &risk),
            ("delta", width, &positive),
            ("indifference", indifference, &distance),
            ("the number of samples", samples.map(|runs| runs as f64), &positive),
            ("the cap on samples", Some(self.max_samples as f64), &positive),
        ];
        Error::all(options.into_iter().filter_map(|(name, value, (rule, range))| {
            let value = value.filter(|value| !range.contains(value))?;
            Some(Error::input(format!("{name} {rule}, but is {value}")))
        }))
    }
}

impl Default for SmcOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for SmcOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SmcOptions")
            .field("criteria", &self.criteria)
            .field("seed", &self.seed)
            .field("max_samples", &self.max_samples)
            .field("max_steps", &self.max_steps)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}
