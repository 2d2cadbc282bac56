//! Every other rank: its main thread carries its workers' blocks to the leader, and orders back.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use super::wire::{Assignment, Cluster, LEADER, Request};
use crate::quatex::{Prepared, Program};
use crate::smc::worker::{Block, Order, Source, employ};
use crate::smc::{Identity, SmcOptions};
use crate::source::{Error, Result};
use crate::system::Sample;

/// Blocks are longer than on the leader, since each costs a round trip.
const BLOCK_TIME: Duration = Duration::from_millis(25);
/// How long a rank goes without asking whether the job is over.
const HEARTBEAT: Duration = Duration::from_millis(20);

/// A worker that waits for an order.
struct Call {
    done: Option<Block>,
    wish: u64,
    answer: mpsc::Sender<Order>,
}

struct Relay {
    calls: mpsc::Sender<Call>,
    closed: AtomicBool,
    failure: Mutex<Option<Error>>,
}

impl Source for Relay {
    fn exchange(&self, done: Option<Block>, wish: u64) -> Option<Order> {
        let (answer, order) = mpsc::channel();
        self.calls.send(Call { done, wish, answer }).ok()?;
        order.recv().ok()
    }

    fn closed(&self) -> &AtomicBool {
        &self.closed
    }

    fn close(&self, failure: Option<Error>) {
        let mut first = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        *first = first.take().or(failure);
        self.closed.store(true, Ordering::Relaxed);
    }
}

impl Cluster {
    /// Has `work` load each point that the leader assigns and [`assist`](Self::assist) with it.
    /// Errors go to the leader, which is the only rank that reports.
    pub(crate) fn follow(&self, mut work: impl FnMut(usize) -> Result<()>) {
        while let Some(point) = self.receive::<Assignment>(LEADER) {
            if let Err(error) = work(point) {
                while self.request(&Request::Failed(error.message().to_owned())).is_some() {}
            }
        }
    }

    /// Takes runs for the leader until it says that the job is over.
    pub(crate) fn assist<S: Sample>(
        &self,
        system: &S,
        program: &Program,
        options: &SmcOptions,
        identity: Identity,
    ) -> Result<()> {
        let prepared = Prepared::new(system, program)?;
        if self.request(&Request::Ready(identity)).is_none() {
            return Ok(());
        }
        let (calls, incoming) = mpsc::channel();
        let relay = Relay { calls, closed: AtomicBool::new(false), failure: Mutex::new(None) };
        employ(&prepared, options, &relay, BLOCK_TIME, || self.carry(&relay, incoming))
    }

    /// Returning drops `incoming` and the calls that wait, which releases the workers.
    fn carry(&self, relay: &Relay, incoming: mpsc::Receiver<Call>) -> Result<()> {
        let mut waiting = VecDeque::new();
        while !relay.closed.load(Ordering::Relaxed) {
            waiting.extend(incoming.recv_timeout(HEARTBEAT).into_iter().chain(incoming.try_iter()));
            let blocks = waiting.iter_mut().filter_map(|call| call.done.take()).collect();
            let wishes = waiting.iter().map(|call| call.wish).collect();
            let Some(orders) = self.request(&Request::Trade { blocks, wishes }) else { return Ok(()) };
            for (call, order) in waiting.drain(..orders.len()).zip(orders) {
                // A worker that is gone has closed the relay.
                call.answer.send(order).ok();
            }
        }
        let failure = relay.failure.lock().unwrap_or_else(PoisonError::into_inner).take();
        Err(failure.unwrap_or_else(|| Error::input("a thread stopped")))
    }
}
