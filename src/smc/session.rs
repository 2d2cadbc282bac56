//! Oversees one job: progress, the dump, the checkpoint and other machines.

use std::time::{Duration, Instant};

use super::board::Board;
use super::checkpoint::Checkpoint;
use super::cluster::Cluster;
use super::job::{Cell, Job, Tally};
use super::worker::employ;
use super::{Estimates, Identity, SmcOptions};
use crate::quatex::{Prepared, Program};
use crate::source::{Error, Result};
use crate::system::Sample;

/// Long enough that taking the board's lock costs nothing, and short enough to waste little at the end.
const BLOCK_TIME: Duration = Duration::from_millis(2);
const TICK: Duration = Duration::from_millis(50);

/// Is given a run's number and its cells, for every run in order.
pub(crate) type Dump<'a> = &'a mut dyn FnMut(u64, &[Cell]) -> Result<()>;

/// What the command adds to [`smc`](super::smc).
#[derive(Default)]
pub(crate) struct Session<'a> {
    /// Whether to keep what pictures need.
    pub(crate) pictures: bool,
    /// Which point of a sweep this is.
    pub(crate) point: usize,
    pub(crate) dump: Option<Dump<'a>>,
    pub(crate) checkpoint: Option<&'a mut Checkpoint>,
    /// The cluster that this process leads, and the job that its ranks must have loaded.
    pub(crate) cluster: Option<(&'a Cluster, &'a Identity)>,
}

impl Session<'_> {
    pub(crate) fn run<S: Sample>(
        mut self,
        system: &S,
        program: &Program,
        options: &SmcOptions,
    ) -> Result<Estimates> {
        options.validate()?;
        if program.questions.is_empty() {
            return Err(
                Error::input("the query asks nothing").help("add a question, such as `eval E[ end_time ];`")
            );
        }
        let prepared = Prepared::new(system, program)?;
        let saved = self.checkpoint.as_ref().and_then(|checkpoint| checkpoint.tally(self.point));
        let pictures = self.pictures || self.checkpoint.is_some();
        let tally = saved.unwrap_or_else(|| Tally::new(&program.questions, pictures));
        let board = Board::new(Job::new(&program.questions, options, tally, self.dump.is_some()));
        if self.tick(&board, options)? && !board.is_closed() {
            employ(&prepared, options, &board, BLOCK_TIME, || self.oversee(&board, options))?;
        }
        self.drain(&board)?;
        self.save(&board)?;
        board.finish().map(Job::into_estimates)
    }

    fn oversee(&mut self, board: &Board<'_>, options: &SmcOptions) -> Result<()> {
        let mut followers = self.cluster.map(|(cluster, identity)| cluster.enlist(self.point, identity));
        loop {
            match &mut followers {
                Some(followers) => followers.serve(board, Instant::now() + TICK)?,
                None => board.wait_until_closed(TICK),
            }
            if board.is_closed() || !self.tick(board, options)? {
                return Ok(());
            }
        }
    }

    /// Returns whether to go on.
    fn tick(&mut self, board: &Board<'_>, options: &SmcOptions) -> Result<bool> {
        self.drain(board)?;
        if self.checkpoint.as_ref().is_some_and(|checkpoint| checkpoint.is_due()) {
            self.save(board)?;
        }
        Ok(options.hook.as_ref().is_none_or(|hook| hook(&board.with_job(|job| job.progress())).is_continue()))
    }

    fn drain(&mut self, board: &Board<'_>) -> Result<()> {
        let Some(dump) = &mut self.dump else { return Ok(()) };
        let (cells, end, width) = board.with_job(|job| {
            (job.cells.replace(Vec::new()).unwrap_or_default(), job.tally.runs, job.tally.estimators.len())
        });
        let rows = cells.chunks_exact(width);
        (end - rows.len() as u64..).zip(rows).try_for_each(|(run, row)| dump(run, row))
    }

    fn save(&mut self, board: &Board<'_>) -> Result<()> {
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        checkpoint.save(self.point, board.with_job(|job| job.tally.clone()))
    }
}
