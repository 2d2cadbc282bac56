//! `sscc completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use super::common::print;
use super::{Arguments, Common, Exit};
use crate::source::Result;

/// Print a script that completes sscc's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc completions bash > ~/.local/share/bash-completion/completions/sscc")]
pub(super) struct Completions {
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "sscc", &mut script);
        let script = String::from_utf8_lossy(&script);
        if common.json {
            print(format_args!("{:#}", json!({"format": 1, "script": script})))
        } else {
            print(script)
        }?;
        Ok(Exit::Yes)
    }
}
