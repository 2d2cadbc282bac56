//! `sscc export`.

use std::path::PathBuf;

use serde_json::json;

use super::common::print;
use super::{Common, Exit};
use crate::source::Result;
use crate::{Model, Tick};

/// Print a model as a self-contained Maude file, with initState, tick, val and getTime
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc export theories/tasks.sscc > tasks.maude")]
pub(super) struct Export {
    /// A .sscc model
    model: PathBuf,
    /// Make `tick` take one step, and not the whole run
    #[arg(long)]
    stepwise: bool,
}

impl Export {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let tick = if self.stepwise { Tick::OneStep } else { Tick::WholeRun };
        let text = Model::load_with(&self.model, &common.params())?.export(tick);
        if common.json {
            print(format_args!("{:#}", json!({"format": 1, "maude": text})))
        } else {
            print(text)
        }?;
        Ok(Exit::Yes)
    }
}
