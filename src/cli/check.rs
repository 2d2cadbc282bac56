//! `sscc check`.

use std::path::PathBuf;

use super::{Common, Exit};
use crate::source::{Result, Source};

/// Read a model, a query or a Maude file, and report what is wrong with it
#[derive(clap::Args)]
pub(super) struct Check {
    file: PathBuf,
}

impl Check {
    pub(super) fn execute(self, _common: &Common) -> Result<Exit> {
        Source::read(&self.file)?;
        Ok(Exit::Yes)
    }
}
