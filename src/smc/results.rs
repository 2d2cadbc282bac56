//! What sampling finds.

use std::fmt;

use super::estimator::History;

/// The answers to the questions of a query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimates {
    /// The seed of the runs.
    pub seed: u64,
    /// The chance that any one interval misses the truth.
    pub alpha: f64,
    /// How many runs were taken. They are numbered from 0.
    pub samples: u64,
    /// Whether the progress hook stopped the work.
    pub cancelled: bool,
    /// In the order of the query. A parametric question has one for each value of its parameter.
    pub queries: Vec<Estimate>,
    /// Whether sampling stopped for no other reason than that every question had what it needed.
    pub(crate) complete: bool,
}

impl Estimates {
    /// Whether every interval is as narrow as was asked, and every test has a verdict.
    pub fn converged(&self) -> bool {
        self.queries.iter().all(|estimate| estimate.converged)
    }
}

/// The answer to one question.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The question, as it was written.
    pub query: String,
    /// The variable of a parametric question, and its value here.
    pub parameter: Option<(String, f64)>,
    /// The estimate: the mean of the runs' values or, for a quantile, that quantile of them. It is
    /// NaN if there are no values.
    pub mean: f64,
    /// The standard deviation of the runs' values. It is NaN if there are fewer than two.
    pub sd: f64,
    /// The lower end of the confidence interval, which is infinite if too little is known.
    pub lower: f64,
    /// The upper end, likewise.
    pub upper: f64,
    /// How many values the estimate rests on.
    pub samples: u64,
    /// How many more runs the question discarded.
    pub discarded: u64,
    /// How the interval was found.
    pub method: Method,
    /// Whether the interval is as narrow as was asked or, for a test, there is a verdict.
    pub converged: bool,
    /// The verdict of a test such as `P >= 0.9 [ ... ]`.
    pub holds: Option<bool>,
    /// For a long-run average, the time or the steps left out at the start of each run.
    pub warm_up: Option<f64>,
    pub(crate) details: Details,
}

/// What only the reports need.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Details {
    /// The instances of one parametric question have the same number here.
    pub(crate) series: usize,
    pub(crate) quantile: Option<f64>,
    pub(crate) test: Option<TestTerms>,
    /// Student's interval, on too few values for their skew.
    pub(crate) shaky: bool,
    pub(crate) history: History,
}

/// What the verdict of a test promises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TestTerms {
    pub(crate) beta: f64,
    /// The probabilities between which either verdict may come.
    pub(crate) indifference: (f64, f64),
}

impl Estimate {
    /// Whether the confidence interval holds `value`.
    pub fn contains(&self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }
}

/// How an interval was found. Printing it gives the name that the reports use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Nothing was drawn at random, so every run gives the same value.
    Exact,
    /// The exact binomial interval, for values that are all 0 or 1.
    ClopperPearson,
    /// Student's t, whose level is right only in the limit of many runs.
    StudentT,
    /// Runs were random, yet all gave the same value. The interval allows for a rare other value
    /// that lies between zero and twice that one.
    NoVariation,
    /// Two of the values in sorted order, for a quantile.
    OrderStatistics,
    /// Wald's sequential probability ratio test.
    Sprt,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::ClopperPearson => "clopper-pearson",
            Self::StudentT => "student-t",
            Self::NoVariation => "no-variation",
            Self::OrderStatistics => "order-statistics",
            Self::Sprt => "sprt",
        })
    }
}

/// How far sampling has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The runs taken so far.
    pub samples: u64,
    /// A guess at how many there will be in the end.
    pub expected_samples: u64,
    /// The questions that need more runs.
    pub open_queries: usize,
}
