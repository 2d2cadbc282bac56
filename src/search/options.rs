//! What to explore, and how far.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::Coverage;

pub(crate) const DEFAULT_MAX_STATES: usize = 10_000_000;
pub(crate) const DEFAULT_MAX_SPACES: usize = 10_000;
pub(crate) const DEFAULT_MAX_MEMORY: u64 = 2 << 30;

/// States are numbered in 32 bits, and the last number means "no state".
const MOST_STATES: usize = u32::MAX as usize - 1;

type Hook = Arc<dyn Fn(&Coverage) -> ControlFlow<()> + Send + Sync>;

/// How the clock of a model constrains the order of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Not at all.
    Any,
    /// By durations that are all constant.
    Constant,
    /// By the durations and choices that one seed draws.
    Seed(u64),
}

/// Options for a search or for checking a formula.
///
/// ```
/// let options = sscc::SearchOptions::new().all(true).max_states(100_000).jobs(1);
/// ```
#[derive(Clone)]
#[must_use]
pub struct SearchOptions {
    pub(crate) all: bool,
    pub(crate) final_only: bool,
    pub(crate) fair: bool,
    pub(crate) timing: Timing,
    pub(crate) reduction: bool,
    pub(crate) diagram: bool,
    pub(crate) max_states: usize,
    pub(crate) max_depth: usize,
    pub(crate) max_memory: u64,
    pub(crate) max_spaces: usize,
    jobs: usize,
    pub(super) hook: Option<Hook>,
}

impl SearchOptions {
    /// Stops at the first solution, at ten million states or at 2 GiB, and uses every core.
    pub fn new() -> Self {
        Self {
            all: false,
            final_only: false,
            fair: false,
            timing: Timing::Any,
            reduction: true,
            diagram: false,
            max_states: DEFAULT_MAX_STATES,
            max_depth: usize::MAX,
            max_memory: DEFAULT_MAX_MEMORY,
            max_spaces: DEFAULT_MAX_SPACES,
            jobs: 0,
            hook: None,
        }
    }

    /// Makes a search list every solution.
    pub fn all(mut self, all: bool) -> Self {
        self.all = all;
        self
    }

    /// Makes a search look only at states where the run has ended.
    pub fn final_only(mut self, final_only: bool) -> Self {
        self.final_only = final_only;
        self
    }

    /// Checks a formula on the weakly fair runs alone: those on which no action stays possible for
    /// ever without being taken.
    pub fn fair(mut self, fair: bool) -> Self {
        self.fair = fair;
        self
    }

    /// Explores a model under its real clock. Its durations must all be constants.
    pub fn timed(mut self) -> Self {
        self.timing = Timing::Constant;
        self
    }

    /// Follows only the run that a model takes under `seed`.
    pub fn seed(mut self, seed: u64) -> Self {
        self.timing = Timing::Seed(seed);
        self
    }

    /// Turns a model's partial-order reduction off or on. The verdict is the same either way.
    pub fn reduction(mut self, reduction: bool) -> Self {
        self.reduction = reduction;
        self
    }

    /// Keeps a drawing of the state graph, which `to_dot` then gives instead of the traces.
    pub fn state_graph(mut self, keep: bool) -> Self {
        self.diagram = keep;
        self
    }

    /// The most states to keep.
    pub fn max_states(mut self, states: usize) -> Self {
        self.max_states = states.clamp(1, MOST_STATES);
        self
    }

    /// The most steps to take from the initial state.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// The most bytes by which the resident memory of the process may grow.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = bytes;
        self
    }

    /// The most spaces that one run of a model may create: by default 10,000.
    pub fn max_spaces(mut self, spaces: usize) -> Self {
        self.max_spaces = spaces;
        self
    }

    /// The number of threads; 0 means one for each core. The result does not depend on it.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs;
        self
    }

    /// Calls `hook` with the work done so far, at the start and then up to a hundred times a second.
    /// If it breaks, the work stops with [`SearchLimit::Cancelled`](super::SearchLimit::Cancelled).
    pub fn on_progress(
        mut self,
        hook: impl Fn(&Coverage) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.hook = Some(Arc::new(hook));
        self
    }

    pub(super) fn threads(&self) -> usize {
        const MOST_THREADS: usize = 1024;
        match self.jobs {
            0 => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            jobs => jobs.min(MOST_THREADS),
        }
    }
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for SearchOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SearchOptions")
            .field("all", &self.all)
            .field("final_only", &self.final_only)
            .field("fair", &self.fair)
            .field("timing", &self.timing)
            .field("reduction", &self.reduction)
            .field("max_states", &self.max_states)
            .field("max_depth", &self.max_depth)
            .field("max_memory", &self.max_memory)
            .field("max_spaces", &self.max_spaces)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}
