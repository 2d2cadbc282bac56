//! How much was explored, and what stopped the rest.

use std::time::{Duration, Instant};

use super::SearchOptions;

/// Why an exploration stopped short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchLimit {
    /// There are more states than [`SearchOptions::max_states`].
    States,
    /// Some states lie deeper than [`SearchOptions::max_depth`].
    Depth,
    /// Memory grew past [`SearchOptions::max_memory`].
    Memory,
    /// The system gave an error of kind [`Limit`](crate::ErrorKind::Limit), as a model does past
    /// [`SearchOptions::max_spaces`]. The result's notes have its message.
    System,
    /// The hook of [`SearchOptions::on_progress`] asked to stop.
    Cancelled,
}

/// How much of a system was explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// Distinct states reached.
    pub states: usize,
    /// Steps from the initial state to the farthest of them.
    pub depth: usize,
    /// What stopped the exploration before it had its answer, if anything did.
    pub limit: Option<SearchLimit>,
}

impl Coverage {
    /// Which limit was reached and how far the work had got, if one was.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let cause = match self.limit? {
            SearchLimit::States => "the limit on states was reached",
            SearchLimit::Depth => "the limit on depth was reached",
            SearchLimit::Memory => "the limit on memory was reached",
            SearchLimit::System => "a limit on one run was reached",
            SearchLimit::Cancelled => "the work was cancelled",
        };
        let plural = if self.states == 1 { "" } else { "s" };
        Some(format!("{cause} after {} state{plural}, to a depth of {}", self.states, self.depth))
    }
}

/// Watches the limits that are not the graph's own: memory, and the caller's patience.
pub(crate) struct Budget<'a> {
    options: &'a SearchOptions,
    memory_at_start: u64,
    next_look: Instant,
}

impl<'a> Budget<'a> {
    const INTERVAL: Duration = Duration::from_millis(10);

    pub(crate) fn new(options: &'a SearchOptions) -> Self {
        Self { options, memory_at_start: resident_bytes(), next_look: Instant::now() }
    }

    /// Reports progress if that is due, and says whether the work must stop.
    pub(crate) fn exceeded(&mut self, coverage: impl FnOnce() -> Coverage) -> Option<SearchLimit> {
        let now = Instant::now();
        if now < self.next_look {
            return None;
        }
        if self.options.hook.as_ref().is_some_and(|hook| hook(&coverage()).is_break()) {
            return Some(SearchLimit::Cancelled);
        }
        if resident_bytes().saturating_sub(self.memory_at_start) > self.options.max_memory {
            return Some(SearchLimit::Memory);
        }
        self.next_look = now + Self::INTERVAL;
        None
    }
}

/// Asking the system counts everything: a user's states, solvers, caches and the allocator's slack.
fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64)
}
