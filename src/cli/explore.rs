//! What `search` and `ltl` share: their flags, progress, and the forms of their results.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar};

use super::common::{print, say};
use super::interrupt::on_interrupt;
use super::maude::refuse_definitions;
use super::page::ReportFlag;
use super::{Common, files};
use crate::maude::Session;
use crate::report::html::Page;
use crate::search::{
    Coverage, DEFAULT_MAX_MEMORY, DEFAULT_MAX_SPACES, DEFAULT_MAX_STATES, SearchLimit, SearchOptions,
};
use crate::source::{Error, Result, Source, write_whole};

/// Work that is over sooner shows no progress.
const QUIET: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub(super) struct ExploreFlags {
    /// Keep to the model's clock; its durations must all be constants
    #[arg(long, conflicts_with = "seed")]
    timed: bool,
    /// Follow only the run that `sscc run --seed N` takes
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Turn partial-order reduction off
    #[arg(long)]
    no_reduction: bool,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<usize>,
    /// Draw the trace in Graphviz's language, in FILE or else in place of the text
    #[arg(long, value_name = "FILE", value_parser = files::output())]
    dot: Option<Option<PathBuf>>,
    /// With --dot, draw the state graph instead
    #[arg(long, requires = "dot")]
    graph: bool,
    #[command(flatten)]
    report: ReportFlag,
    /// States to keep
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STATES as u64, help_heading = "Limits")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    max_states: u64,
    /// Steps from the initial state [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_depth: Option<usize>,
    /// Memory, in MiB
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MAX_MEMORY >> 20, help_heading = "Limits")]
    max_memory: u64,
    /// Spaces that one run of a model creates
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SPACES, help_heading = "Limits")]
    max_spaces: usize,
}

/// A result in each of its forms.
pub(super) struct Forms<'a> {
    pub(super) text: &'a dyn Display,
    pub(super) json: &'a dyn Fn() -> String,
    pub(super) dot: &'a dyn Fn() -> String,
    pub(super) page: &'a dyn Fn() -> Page,
    pub(super) coverage: Coverage,
}

impl ExploreFlags {
    /// Calls `work` with these flags as options, while progress shows and Ctrl-C cancels.
    pub(super) fn explore<T>(
        &self,
        common: &Common,
        work: impl FnOnce(SearchOptions) -> Result<T>,
    ) -> Result<T> {
        if common.json && self.dot == Some(None) {
            return Err(Error::input("--json and --dot would both print").help("give --dot a file to write"));
        }
        let options = SearchOptions::new()
            .reduction(!self.no_reduction)
            .state_graph(self.graph)
            .jobs(self.jobs.unwrap_or(0))
            .max_states(usize::try_from(self.max_states).unwrap_or(usize::MAX))
            .max_depth(self.max_depth.unwrap_or(usize::MAX))
            .max_spaces(self.max_spaces)
            .max_memory(self.max_memory.saturating_mul(1 << 20));
        let options = self
            .seed
            .into_iter()
            .fold(if self.timed { options.timed() } else { options }, SearchOptions::seed);
        let (line, interrupted) = (ProgressBar::new_spinner(), Arc::<AtomicBool>::default());
        on_interrupt(interrupted.clone());
        let shown = line.clone();
        let result = work(options.on_progress(move |coverage| {
            if shown.elapsed() > QUIET {
                let (states, rate) =
                    (coverage.states as u64, coverage.states as f64 / shown.elapsed().as_secs_f64());
                shown.set_message(format!(
                    "{} states, depth {}, {} a second",
                    HumanCount(states),
                    coverage.depth,
                    HumanCount(rate as u64)
                ));
            }
            if interrupted.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }));
        line.finish_and_clear();
        result
    }

    /// Reads a Maude file, and refuses the flags that only a model has a use for.
    pub(super) fn session(&self, file: &Path, common: &Common) -> Result<Session> {
        refuse_definitions(common)?;
        if self.timed || self.seed.is_some() {
            return Err(Error::input("--timed and --seed are for .sscc models, not for Maude files"));
        }
        let mut session = Session::new();
        session.load(&Source::read(file)?)?;
        Ok(session)
    }

    /// Prints the result before it writes any file, so that a bad path loses nothing.
    pub(super) fn deliver(&self, common: &Common, forms: &Forms<'_>) -> Result<()> {
        match &self.dot {
            Some(None) => print((forms.dot)()),
            _ if common.json => print((forms.json)()),
            _ => print(forms.text),
        }?;
        match forms.coverage.limit {
            Some(SearchLimit::States) => say("help: --max-states raises the limit"),
            Some(SearchLimit::Memory) => say("help: --max-memory raises the limit"),
            _ => {}
        }
        if let Some(Some(path)) = &self.dot {
            write_whole(path, |out| writeln!(out, "{}", (forms.dot)()))?;
        }
        self.report.write(None, || Ok((forms.page)()))
    }
}
