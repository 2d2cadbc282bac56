//! The flags of `sscc smc`.

use std::path::PathBuf;

use super::inputs::Inputs;
use super::pmaude::{self, ModelFlags};
use super::sweep::Axis;
use crate::cli::files;
use crate::cli::limits::{EngineFlag, LimitFlags};
use crate::cli::maude::RewriteFlags;
use crate::cli::page::ReportFlag;
use crate::quatex::Width;
use crate::smc::{DEFAULT_ALPHA, DEFAULT_MAX_SAMPLES, DEFAULT_SEED, SmcOptions};

const EXAMPLES: &str = "\
Examples:
  sscc smc quatex/exec-time.quatex --alpha 0.05 --delta 0.1%
  sscc smc theories/tasks.sscc -e 'P >= 0.9 [ F<=24 done ]'
  sscc smc quatex/exec-time.quatex --sweep p=0.1..0.9:0.1 --plot tasks.svg";

/// Estimate or test properties of a model from random runs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Smc {
    /// A .quatex query or, with -e, a model
    #[arg(required_unless_present = "questions")]
    pub(super) file: Option<PathBuf>,
    /// Ask this, in place of the questions in the file
    #[arg(short = 'e', long = "eval", value_name = "QUESTION")]
    pub(super) questions: Vec<String>,
    /// The .sscc model, or each .maude file in turn [default: the query's `// model:` comment, or its namesake]
    #[arg(long = "model", value_name = "FILE")]
    pub(super) models: Vec<PathBuf>,
    /// What executes a .sscc model
    #[arg(long, value_enum, default_value_t)]
    pub(super) engine: EngineFlag,
    /// Repeat for each value of a parameter or $constant: p=0.1..0.9:0.1 or n=1,2,5
    #[arg(long = "sweep", value_name = "NAME=VALUES")]
    pub(super) sweeps: Vec<Axis>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    pub(super) seed: u64,
    /// Threads; the result does not depend on them [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<usize>,

    /// The chance that an interval misses the truth, or that a test rejects a true claim
    #[arg(long, value_name = "A", default_value_t = DEFAULT_ALPHA, value_parser = number, allow_negative_numbers = true, help_heading = "Precision")]
    alpha: f64,
    /// The full width of an interval: 0.1, or 2% of the estimate [default: 0.01 for a probability, else about 1%]
    #[arg(long, value_name = "D", value_parser = width, allow_negative_numbers = true, help_heading = "Precision")]
    delta: Option<Width>,
    /// The chance that a test accepts a false claim [default: alpha]
    #[arg(long, value_name = "B", value_parser = number, allow_negative_numbers = true, help_heading = "Precision")]
    beta: Option<f64>,
    /// A test may go either way this near to its threshold [default: 0.01, less near 0 and 1]
    #[arg(long, value_name = "D", value_parser = number, allow_negative_numbers = true, help_heading = "Precision")]
    indifference: Option<f64>,
    /// Take exactly this many runs
    #[arg(long, value_name = "N", conflicts_with = "max_samples", help_heading = "Precision")]
    samples: Option<u64>,
    /// Give up after this many runs, with the interval so far
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SAMPLES, help_heading = "Precision")]
    max_samples: u64,

    /// Print the estimates as CSV
    #[arg(long)]
    pub(super) csv: bool,
    /// Write the values of every run as CSV
    #[arg(long, value_name = "FILE.csv", value_parser = files::output(), conflicts_with = "checkpoint")]
    pub(super) dump: Option<PathBuf>,
    /// Draw curves or histograms
    #[arg(long, value_name = "FILE.svg", value_parser = files::output())]
    pub(super) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) report: ReportFlag,
    /// Save the job here as it goes, and resume from here
    #[arg(long, value_name = "FILE", value_parser = files::output())]
    pub(super) checkpoint: Option<PathBuf>,

    #[command(flatten)]
    pub(super) limits: LimitFlags,
    #[command(flatten)]
    pub(super) maude: ModelFlags,
    #[command(flatten)]
    pub(super) rewriting: RewriteFlags,
}

impl Smc {
    pub(super) fn options(&self, inputs: &Inputs) -> SmcOptions {
        let options = SmcOptions::new().alpha(self.alpha).seed(self.seed).max_samples(self.max_samples);
        let options = match self.delta {
            Some(Width::Absolute(width)) => options.delta(width),
            Some(Width::Relative(fraction)) => options.relative_delta(fraction),
            None => options,
        };
        let options = self.beta.into_iter().fold(options, SmcOptions::beta);
        let options = self.indifference.into_iter().fold(options, SmcOptions::indifference);
        let options = self.samples.into_iter().fold(options, SmcOptions::samples);
        let max_steps = self.limits.max_steps.or(inputs.is_maude().then_some(pmaude::DEFAULT_MAX_STEPS));
        let options = max_steps.into_iter().fold(options, SmcOptions::max_steps);
        self.jobs.into_iter().fold(options, SmcOptions::jobs)
    }
}

/// A finite decimal or fraction.
pub(super) fn number(text: &str) -> Result<f64, String> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (above.trim().parse::<f64>(), below.trim().parse::<f64>()) {
        (Ok(above), Ok(below)) if (above / below).is_finite() => Ok(above / below),
        _ if text.contains(',') => {
            Err(format!("`{text}` is not a number; for a decimal comma write a point"))
        }
        _ => Err(format!("`{text}` is not a number")),
    }
}

fn width(text: &str) -> Result<Width, String> {
    match text.trim().strip_suffix('%') {
        Some(percent) => number(percent).map(|percent| Width::Relative(percent / 100.0)),
        None => number(text).map(Width::Absolute),
    }
}
