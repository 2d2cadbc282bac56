//! Statistical model checking: sampling in parallel, stopping rules and intervals.

mod board;
mod checkpoint;
mod cluster;
mod estimator;
mod identity;
mod interval;
mod job;
mod moments;
mod options;
mod results;
mod session;
mod study;
mod worker;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use cluster::{Cluster, launched_by_mpi};
pub(crate) use identity::Identity;
pub(crate) use job::Cell;
pub use options::SmcOptions;
pub(crate) use options::{DEFAULT_ALPHA, DEFAULT_MAX_SAMPLES, DEFAULT_SEED};
pub use results::{Estimate, Estimates, Method, Progress};
pub(crate) use session::Session;
pub(crate) use study::{Row, Study, by_question};

use crate::quatex::Query;
use crate::source::Result;
use crate::system::Sample;

/// Answers the questions of `query` from random runs of `system`.
///
/// All questions share the runs, and each stops taking part once it has its answer. The result
/// depends on the seed, and not on the number of threads.
///
/// # Errors
///
/// An option is out of range, the query names something that the system lacks, or a run fails or
/// gives no finite value. A failed run is never left out, and the error names it. Reaching the cap
/// on runs is no error: see [`Estimates::converged`].
pub fn smc<S: Sample>(system: &S, query: &Query, options: &SmcOptions) -> Result<Estimates> {
    Session::default().run(system, &query.compile()?, options)
}
