//! `sscc run`.

use std::path::PathBuf;

use super::common::print;
use super::limits::LimitFlags;
use super::maude::{self, RewriteFlags};
use super::page::ReportFlag;
use super::{Common, Exit};
use crate::report::html::MAX_STEPS;
use crate::source::{Error, Result};
use crate::{Model, RunOptions};

/// Take one run of a model, or run the commands of a Maude file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc run theories/tasks.sscc --seed 7 --trace")]
pub(super) struct Run {
    /// A .sscc model or a .maude file
    file: PathBuf,
    /// The seed of the random numbers [default: 1, or Maude's 0 for a Maude file]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Replay this run of `sscc smc`
    #[arg(long, value_name = "I", default_value_t = 0)]
    run: u64,
    /// Print every step
    #[arg(long)]
    trace: bool,
    /// Stop after all that is due by this time
    #[arg(long, value_name = "T")]
    until: Option<f64>,
    #[command(flatten)]
    report: ReportFlag,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    rewriting: RewriteFlags,
}

impl Run {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        if maude::is_maude(&self.file) {
            if self.run != 0
                || self.trace
                || self.until.is_some()
                || self.limits.are_given()
                || self.report.path().is_some()
            {
                return Err(Error::input(
                    "a Maude file takes only --seed, --max-memory, --max-rewrites and --json",
                ));
            }
            return maude::run(&self.file, self.seed, self.rewriting.limits(), common);
        } else if self.rewriting.are_given() {
            return Err(Error::input("--max-memory and --max-rewrites are for Maude files"));
        }
        let model = Model::load_with(&self.file, &common.params())?;
        let options = RunOptions::default()
            .seed(self.seed.unwrap_or(1))
            .run(self.run)
            .trace(self.trace)
            .limits(self.limits.limits());
        let options = self.until.into_iter().fold(options, RunOptions::until);
        let run = model.run(&options)?;
        if common.json { print(run.to_json()) } else { print(&run) }?;
        self.report.write(Some(self.seed.unwrap_or(1)), || {
            Ok(run.page(&self.file.display().to_string(), model.trace(&options, 0..MAX_STEPS as u64)?))
        })?;
        Ok(Exit::Yes)
    }
}
