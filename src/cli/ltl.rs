//! `sscc ltl`.

use std::path::PathBuf;

use super::explore::{ExploreFlags, Forms};
use super::{Common, Exit};
use crate::Model;
use crate::source::Result;

/// Check a formula of linear temporal logic on every run
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc ltl theories/relay.sscc 'eventually entails(root, DONE)'")]
pub(super) struct Ltl {
    /// A .sscc model
    file: PathBuf,
    /// Observations joined by always, eventually, next, until, release, not, and, or, implies, iff
    formula: String,
    /// Assume weak fairness: a process that stays able to act does act in the end
    #[arg(long)]
    fair: bool,
    #[command(flatten)]
    flags: ExploreFlags,
}

impl Ltl {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let verdict = self.flags.explore(common, |options| {
            Model::load_with(&self.file, &common.params())?.ltl(&self.formula, &options.fair(self.fair))
        })?;
        let forms = Forms {
            text: &verdict,
            json: &|| verdict.to_json(),
            dot: &|| verdict.to_dot(),
            page: &|| verdict.page(&self.file.display().to_string(), &self.formula),
            coverage: verdict.coverage(),
        };
        self.flags.deliver(common, &forms)?;
        Ok(match verdict.holds() {
            Some(true) => Exit::Yes,
            Some(false) => Exit::No,
            None => Exit::NoAnswer,
        })
    }
}
