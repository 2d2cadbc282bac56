//! `sscc examples`.

use std::path::PathBuf;

use serde_json::json;

use super::common::print;
use super::{Common, Exit};
use crate::source::{Error, Result, write_whole};

macro_rules! samples {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../", $path)))),*] };
}

const SAMPLES: &[(&str, &str)] = samples! {
    "quatex/exec-time.quatex" "quatex/queue.quatex" "quatex/timeout.quatex" "theories/commit.sscc"
    "theories/containers.sscc" "theories/failover.sscc" "theories/jugs.maude"
    "theories/precedence.sscc" "theories/queue.maude"
    "theories/relay.sscc" "theories/robot-05.sscc" "theories/robot-06.sscc" "theories/robot-07.sscc"
    "theories/robot-08.sscc" "theories/robot-09.sscc" "theories/robot-10.sscc" "theories/robot-11.sscc"
    "theories/robot-12.sscc" "theories/robot-13.sscc" "theories/rumour.sscc" "theories/sensors.sscc"
    "theories/sscc.maude" "theories/sscc/agenda.maude" "theories/sscc/durations.maude"
    "theories/sscc/observe.maude" "theories/sscc/processes.maude" "theories/sscc/state.maude"
    "theories/sscc/stores.maude" "theories/sscc/watch.maude" "theories/tasks.sscc" "theories/timeout.maude"
};

/// Write out the sample models and queries, and the rewrite theory
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sscc examples demo && sscc smc demo/quatex/exec-time.quatex")]
pub(super) struct Examples {
    /// Where to put theories/ and quatex/
    #[arg(default_value = ".")]
    folder: PathBuf,
}

impl Examples {
    pub(super) fn execute(self, common: &Common) -> Result<Exit> {
        let files: Vec<_> =
            SAMPLES.iter().map(|(path, text)| (self.folder.join(path), text.as_bytes())).collect();
        let edited = files
            .iter()
            .filter(|(path, text)| path.exists() && std::fs::read(path).ok().as_deref() != Some(text));
        Error::all(edited.map(|(path, _)| {
            Error::input(format!(
                "{} exists and differs from the sample, so nothing was written",
                path.display()
            ))
            .help("name another folder")
        }))?;
        for (path, text) in &files {
            let folder = path.parent().expect("every sample is in a folder");
            std::fs::create_dir_all(folder)
                .map_err(|cause| Error::input(format!("cannot make {}: {cause}", folder.display())))?;
            write_whole(path, |out| out.write_all(text))?;
        }
        if common.json {
            let paths: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
            print(format_args!("{:#}", json!({"format": 1, "files": paths})))?;
        } else {
            let [theories, queries] = ["theories", "quatex"].map(|name| self.folder.join(name));
            print(format_args!(
                "Wrote {} files to {} and {}.",
                files.len(),
                theories.display(),
                queries.display()
            ))?;
        }
        Ok(Exit::Yes)
    }
}
