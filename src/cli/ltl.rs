//! `sscc ltl`.

use std::path::PathBuf;

use super::explore::{ExploreFlags, Forms};
use super::files::is_maude;
use super::{Common, Exit};
use crate::Model;
use crate::maude::explored;
use crate::source::{Error, Result};

/// Check a formula of linear temporal logic on every run
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc ltl theories/relay.sscc 'eventually entails(root, DONE)'")]
pub(super) struct Ltl {
    /// A .sscc model, or a .maude file that includes MODEL-CHECKER
    file: PathBuf,
    /// Observations joined by always, eventually, next, until, release, not, and, or, implies, iff
    formula: String,
    /// Assume weak fairness: a process that stays able to act does act in the end
    #[arg(long)]
    fair: bool,
    /// In a Maude file, the initial state
    #[arg(long, value_name = "TERM")]
    init: Option<String>,
    /// In a Maude file, the module [default: the last]
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    #[command(flatten)]
    flags: ExploreFlags,
}

impl Ltl {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let verdict = self.flags.explore(common, |options| {
            let options = options.fair(self.fair);
            match (is_maude(&self.file), &self.init) {
                (true, Some(initial)) => {
                    let module = self.flags.session(&self.file, common)?.module(self.module.as_deref())?;
                    explored::ltl(&module, initial, &self.formula, &options)
                }
                (true, None) => {
                    Err(Error::input("a Maude file needs its initial state").help("give it with --init TERM"))
                }
                (false, None) if self.module.is_none() => {
                    Model::load_with(&self.file, &common.params())?.ltl(&self.formula, &options)
                }
                (false, _) => Err(Error::input("--init and --module are for Maude files")),
            }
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
