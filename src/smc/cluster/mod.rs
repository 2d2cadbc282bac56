//! Spreads blocks of runs over the ranks of an MPI job.
//!
//! Rank 0 leads: it keeps the board and reports. For each point of a sweep it sends every other
//! rank an assignment. From then on that rank speaks first and the leader answers at once, so
//! neither can be left sending to the other, until the answer is that the job is over.

#[cfg(feature = "mpi")]
mod follower;
#[cfg(feature = "mpi")]
mod leader;
#[cfg(feature = "mpi")]
mod wire;

#[cfg(not(feature = "mpi"))]
mod absent;

#[cfg(not(feature = "mpi"))]
pub(crate) use absent::Cluster;
#[cfg(feature = "mpi")]
pub(crate) use wire::Cluster;

/// How long a rank sleeps before it looks for a message again.
#[cfg(feature = "mpi")]
const POLL: std::time::Duration = std::time::Duration::from_micros(200);

/// Whether `mpirun` or `srun` started this process as one of several.
pub(crate) fn launched_by_mpi() -> bool {
    let several = |name| std::env::var(name).is_ok_and(|size| size != "1");
    let under_pmix = std::env::var_os("PMIX_RANK").is_some();
    several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") || under_pmix && several("SLURM_STEP_NUM_TASKS")
}
