//! `sscc run`.

use std::path::PathBuf;

use super::common::print;
use super::limits::LimitFlags;
use super::{Common, Exit};
use crate::source::Result;
use crate::{Model, RunOptions};

/// Take one run of a model, or run the commands of a Maude file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc run theories/tasks.sscc --seed 7 --trace")]
pub(super) struct Run {
    /// A .sscc model or a .maude file
    file: PathBuf,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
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
    limits: LimitFlags,
}

impl Run {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let model = Model::load_with(&self.file, &common.params())?;
        let options = RunOptions::default()
            .seed(self.seed)
            .run(self.run)
            .trace(self.trace)
            .limits(self.limits.limits());
        let run = model.run(&self.until.into_iter().fold(options, RunOptions::until))?;
        if common.json { print(run.to_json()) } else { print(run) }?;
        Ok(Exit::Yes)
    }
}
