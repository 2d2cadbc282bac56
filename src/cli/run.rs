//! `sscc run`.

use std::path::PathBuf;

use super::common::print;
use super::files::is_maude;
use super::limits::{EngineFlag, LimitFlags};
use super::maude::{self, RewriteFlags};
use super::page::ReportFlag;
use super::smc::{ModelFlags, Replay};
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
    #[arg(long, value_name = "I")]
    run: Option<u64>,
    /// What executes a .sscc model
    #[arg(long, value_enum, default_value_t)]
    engine: EngineFlag,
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
    #[command(flatten)]
    model: ModelFlags,
}

impl Run {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        if is_maude(&self.file) {
            if let Some(run) = self.run.filter(|_| self.report.path().is_none()) {
                let (seed, max_steps) = (self.seed.unwrap_or(1), self.limits.max_steps);
                let replay =
                    Replay { model: &self.model, seed, run, trace: self.trace, until: self.until, max_steps };
                return replay.execute(&self.file, self.rewriting.limits(), common);
            }
            if self.model.are_given()
                || self.trace
                || self.until.is_some()
                || self.limits.are_given()
                || self.report.path().is_some()
            {
                return Err(Error::input(
                    "without --run, a Maude file takes only --seed, --max-memory, --max-rewrites and --json",
                ));
            }
            return maude::run(&self.file, self.seed, self.rewriting.limits(), common);
        } else if self.rewriting.are_given() || self.model.are_given() {
            return Err(Error::input(
                "--init, --module, --max-memory and --max-rewrites are for Maude files",
            ));
        }
        let model = Model::load_with(&self.file, &common.params())?;
        let options = RunOptions::default()
            .seed(self.seed.unwrap_or(1))
            .run(self.run.unwrap_or(0))
            .engine(self.engine.into())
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
