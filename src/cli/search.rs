//! `sscc search`.

use std::path::PathBuf;

use super::explore::{ExploreFlags, Forms};
use super::files::is_maude;
use super::{Common, Exit};
use crate::Model;
use crate::maude::explored;
use crate::source::{Error, Result, Source};

/// Find a state that meets a goal, or prove that there is none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sscc search theories/relay.sscc 'exists s: entails(s, Y > 9)'
  sscc search theories/relay.sscc 'blocked > 0' --final
  sscc search benches/maude/philosophers.maude 'table(3, 3) =>! C:Configuration'")]
pub(super) struct Search {
    /// A .sscc model or a .maude file
    file: PathBuf,
    /// An observation; for a Maude file, `TERM =>* PATTERN such that CONDITION`
    goal: String,
    /// Look only at states where the run has ended
    #[arg(long = "final")]
    final_only: bool,
    /// List every solution, not just the first
    #[arg(long)]
    all: bool,
    /// In a Maude file, the module [default: the last]
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    #[command(flatten)]
    flags: ExploreFlags,
}

impl Search {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let search = self.flags.explore(common, |options| {
            let options = options.final_only(self.final_only).all(self.all);
            if is_maude(&self.file) {
                let goal = Source::new("the goal", &self.goal);
                let (module, query) =
                    self.flags.session(&self.file, common)?.search_query(&goal, self.module.as_deref())?;
                return explored::search(&module, query, &options);
            } else if self.module.is_some() {
                return Err(Error::input("--module is for Maude files"));
            }
            Model::load_with(&self.file, &common.params())?.search(&self.goal, &options)
        })?;
        let forms = Forms {
            text: &search,
            json: &|| search.to_json(),
            dot: &|| search.to_dot(),
            page: &|| search.page(&self.file.display().to_string(), &self.goal),
            coverage: search.coverage(),
        };
        self.flags.deliver(common, &forms)?;
        Ok(match (search.complete(), search.found()) {
            (false, _) => Exit::NoAnswer,
            (true, true) => Exit::Yes,
            (true, false) => Exit::No,
        })
    }
}
