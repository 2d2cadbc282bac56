//! The flags that say how a model is run: on which engine, and within which limits.

use crate::{Engine, Limits};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum EngineFlag {
    /// The tuned machine
    #[default]
    Machine,
    /// The rules of the rewrite theory, which are far slower
    Theory,
}

impl From<EngineFlag> for Engine {
    fn from(flag: EngineFlag) -> Self {
        match flag {
            EngineFlag::Machine => Self::Machine,
            EngineFlag::Theory => Self::Theory,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on one run")]
pub(super) struct LimitFlags {
    /// Steps of a run [default: 100000000; 1000000 with --engine theory; 10000000 for a Maude file]
    #[arg(long, value_name = "N")]
    pub(super) max_steps: Option<u64>,
    /// Processes at once [default: 2000000; 10000 with --engine theory]
    #[arg(long, value_name = "N")]
    max_processes: Option<usize>,
    /// Spaces that a run creates [default: 2000000; 2000 with --engine theory]
    #[arg(long, value_name = "N")]
    max_spaces: Option<usize>,
}

impl LimitFlags {
    pub(super) fn are_given(&self) -> bool {
        self.max_steps.is_some() || self.max_processes.is_some() || self.max_spaces.is_some()
    }

    pub(super) fn limits(&self) -> Limits {
        let limits = self.max_steps.into_iter().fold(Limits::default(), Limits::max_steps);
        let limits = self.max_processes.into_iter().fold(limits, Limits::max_processes);
        self.max_spaces.into_iter().fold(limits, Limits::max_spaces)
    }
}
