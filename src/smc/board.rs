//! Hands out blocks of runs, and counts their values in, in the order of the runs.
//!
//! Workers never wait for one another: they run ahead, and what turns out not to be needed is
//! thrown away, errors included. So the size of a block and who took it leave no trace.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::job::{Job, Plan};
use super::worker::{Block, Order, Source};
use crate::source::{Error, ErrorKind, Result};

/// How many values may wait for an earlier run, or to be dumped.
const MOST_WAITING: usize = 1 << 22;
const MOST_IN_A_BLOCK: usize = 1 << 15;

pub(super) struct Board<'a> {
    state: Mutex<State<'a>>,
    /// Signalled when there may be runs to hand out again.
    room: Condvar,
    closing: Condvar,
    closed: AtomicBool,
}

pub(super) struct State<'a> {
    pub(super) job: Job<'a>,
    /// The first run that has not been handed out.
    cursor: u64,
    /// Counts the times that the cursor went back, which voids the blocks that were out.
    round: u64,
    /// Blocks that wait for an earlier one, by their first run.
    early: BTreeMap<u64, Block>,
    /// A run that failed on another machine, and is to be repeated here for its error.
    suspect: Option<u64>,
    failure: Option<Error>,
}

impl<'a> Board<'a> {
    pub(super) fn new(job: Job<'a>) -> Self {
        let (cursor, closed) = (job.tally.runs, AtomicBool::new(job.is_over()));
        let state = State { job, cursor, round: 0, early: BTreeMap::new(), suspect: None, failure: None };
        Self { state: Mutex::new(state), room: Condvar::new(), closing: Condvar::new(), closed }
    }

    /// A worker that panicked has closed the board, and its panic is passed on when it is joined.
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn with_job<T>(&self, work: impl FnOnce(&mut Job<'a>) -> T) -> T {
        let result = work(&mut self.lock().job);
        self.room.notify_all();
        result
    }

    pub(super) fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    pub(super) fn wait_until_closed(&self, timeout: Duration) {
        drop(self.closing.wait_timeout_while(self.lock(), timeout, |_| !self.is_closed()));
    }

    /// The caller holds the lock, so that no waiting thread misses the news.
    fn close_locked(&self, _state: &State<'a>) {
        self.closed.store(true, Ordering::Relaxed);
        self.room.notify_all();
        self.closing.notify_all();
    }

    pub(super) fn finish(self) -> Result<Job<'a>> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        // A system may be told of a cancellation first. The runs before that one still count.
        state.failure.filter(|error| error.kind() != ErrorKind::Cancelled).map_or(Ok(state.job), Err)
    }

    fn deposit(&self, state: &mut State<'a>, block: Block) {
        if self.is_closed() {
            return;
        }
        state.deposit(block);
        if state.failure.is_some() || state.job.is_over() {
            self.close_locked(state)
        } else {
            self.room.notify_all()
        }
    }

    /// Takes in blocks from another machine, and gives an order for each wish while there are any.
    #[cfg(feature = "mpi")]
    pub(super) fn trade(&self, blocks: Vec<Block>, wishes: &[u64]) -> Vec<Order> {
        let mut state = self.lock();
        blocks.into_iter().for_each(|block| self.deposit(&mut state, block));
        if state.suspect == Some(state.cursor) {
            return Vec::new();
        }
        wishes.iter().map_while(|&wish| state.order(wish)).collect()
    }
}

impl Source for Board<'_> {
    fn exchange(&self, done: Option<Block>, wish: u64) -> Option<Order> {
        let mut state = self.lock();
        if let Some(block) = done {
            self.deposit(&mut state, block);
        }
        while !self.is_closed() {
            if let Some(order) = state.order(wish) {
                return Some(order);
            }
            state = self.room.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn closed(&self) -> &AtomicBool {
        &self.closed
    }

    fn close(&self, failure: Option<Error>) {
        let mut state = self.lock();
        if !self.is_closed() {
            state.failure = failure;
        }
        self.close_locked(&state);
    }
}

impl State<'_> {
    fn order(&mut self, wish: u64) -> Option<Order> {
        let Job { plan, tally, cells, .. } = &self.job;
        let ahead = (self.cursor - tally.runs) as usize * plan.len();
        let crowded = ahead > MOST_WAITING || cells.as_ref().is_some_and(|cells| cells.len() > MOST_WAITING);
        let most = (MOST_IN_A_BLOCK / plan.len().max(1)).max(1) as u64;
        let runs = self.cursor..self.job.horizon().min(self.cursor + wish.min(most));
        if crowded || runs.is_empty() {
            return None;
        }
        self.cursor = runs.end;
        Some(Order { plan: Plan::clone(plan), runs, round: self.round })
    }

    fn deposit(&mut self, block: Block) {
        if block.order.round == self.round {
            self.early.insert(block.order.runs.start, block);
        }
        while let Some(block) = self.early.remove(&self.job.tally.runs) {
            let usable = self.job.absorb(&block.order.plan, &block.values, &block.certain);
            if self.job.is_over() {
                return;
            }
            if self.job.tally.runs < block.order.runs.end {
                // A run failed. That counts only if it was asked for just what is needed.
                if usable && block.order.plan == self.job.plan {
                    (self.failure, self.suspect) = (block.failure, Some(self.job.tally.runs));
                }
                self.early.clear();
                (self.cursor, self.round) = (self.job.tally.runs, self.round + 1);
            }
        }
    }
}
