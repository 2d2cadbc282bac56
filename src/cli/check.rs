//! `sscc check`.

use std::path::PathBuf;

use serde_json::json;

use super::common::{location_json, print, say};
use super::files::{is_maude, is_query};
use super::{Common, Exit, maude};
use crate::Model;
use crate::source::{MAX_SHOWN, Result, Warning};

/// Read a model, a query or a Maude file, and report what is wrong with it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc check theories/tasks.sscc")]
pub(super) struct Check {
    /// A .sscc model, a .quatex query or a .maude file
    file: PathBuf,
}

impl Check {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let warnings = if is_query(&self.file) {
            super::smc::check_query(&self.file, common).map(|()| Vec::new())
        } else if is_maude(&self.file) {
            maude::check(&self.file, common).map(|()| Vec::new())
        } else {
            Model::load_with(&self.file, &common.params())?.warnings()
        }?;
        warnings.iter().take(MAX_SHOWN).for_each(|warning| say(format_args!("{warning}\n")));
        if warnings.len() > MAX_SHOWN && !common.json {
            say(format_args!("... and {} more, which --json lists\n", warnings.len() - MAX_SHOWN));
        }
        let file = self.file.display().to_string();
        if common.json {
            let entry = |warning: &Warning| json!({"message": warning.message(), "location": location_json(warning.location())});
            let warnings: Vec<_> = warnings.iter().map(entry).collect();
            print(format_args!(
                "{:#}",
                json!({"format": 1, "file": file, "ok": true, "warnings": warnings})
            ))?;
        } else {
            print(match warnings.len() {
                0 => format!("{file}: ok"),
                1 => format!("{file}: ok, with 1 warning"),
                count => format!("{file}: ok, with {count} warnings"),
            })?;
        }
        Ok(Exit::Yes)
    }
}
