//! What stops a run that would not stop itself.

use crate::source::Error;

/// Limits on one run of a model. A run that reaches one is an error of kind
/// [`Limit`](crate::ErrorKind::Limit): it is never dropped, or averaged in.
///
/// ```
/// let limits = sscc::Limits::new().max_steps(1_000_000_000);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    steps: Option<u64>,
    processes: Option<usize>,
    spaces: Option<usize>,
}

/// The limits in force on one engine.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) steps: u64,
    pub(crate) processes: usize,
    pub(crate) spaces: usize,
}

/// Processes and spaces are numbered in 32 bits, and a space has several entries in some tables.
const MOST: usize = 1 << 28;

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The steps that a run may take: by default 100 million on the machine, and 1 million on the
    /// theory, whose steps are slower.
    pub fn max_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The processes that may exist at once, whether due or waiting: by default 2 million on the machine,
    /// and 10,000 on the theory.
    pub fn max_processes(self, processes: usize) -> Self {
        Self { processes: Some(processes.min(MOST)), ..self }
    }

    /// The spaces that a run may create: by default 2 million on the machine, and 2,000 on the theory.
    pub fn max_spaces(self, spaces: usize) -> Self {
        Self { spaces: Some(spaces.min(MOST)), ..self }
    }

    pub(crate) fn or(&self, defaults: Bounds) -> Bounds {
        Bounds {
            steps: self.steps.unwrap_or(defaults.steps),
            processes: self.processes.unwrap_or(defaults.processes),
            spaces: self.spaces.unwrap_or(defaults.spaces),
        }
    }
}

impl Bounds {
    #[cold]
    pub(crate) fn too_many_steps(&self, time: f64) -> Error {
        Error::limit(format!("the run has not ended after {} steps, at time {time}", self.steps))
            .help("if it should take longer, raise --max-steps")
    }

    #[cold]
    pub(crate) fn too_many_processes(&self) -> Error {
        Error::limit(format!("the run has more than {} processes at once", self.processes))
            .help("if it should have more, raise --max-processes")
    }

    #[cold]
    pub(crate) fn too_many_spaces(&self) -> Error {
        Error::limit(format!("the run has created more than {} spaces", self.spaces))
            .help("if it should create more, raise --max-spaces")
    }
}
