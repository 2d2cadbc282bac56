//! The messages, and the only code that calls MPI. All calls come from the main thread.

use mpi::Threading;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::smc::Identity;
use crate::smc::worker::{Block, Order};
use crate::source::{Error, Result};

pub(super) const LEADER: i32 = 0;

/// The point of the sweep to work on. `None` means that there are no more.
pub(super) type Assignment = Option<usize>;

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// The first request of an assignment: the job that this rank has loaded.
    Ready(Identity),
    /// The values of each block follow, as messages of their own.
    Trade { blocks: Vec<Block>, wishes: Vec<u64> },
    /// Why this rank cannot go on.
    Failed(String),
}

/// Orders for the first so many wishes. `None` means that the assignment is over.
pub(super) type Reply = Option<Vec<Order>>;

/// This process's place in an MPI job.
pub(crate) struct Cluster {
    world: SimpleCommunicator,
    /// Dropping it leaves the job.
    _universe: Universe,
}

impl Cluster {
    /// Joins the job that launched this process, if one did.
    pub(crate) fn join() -> Result<Option<Self>> {
        if !super::launched_by_mpi() {
            return Ok(None);
        }
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Error::input("MPI is already in use"))?;
        Ok(Some(Self { world: universe.world(), _universe: universe }))
    }

    pub(crate) fn leads(&self) -> bool {
        self.world.rank() == LEADER
    }

    pub(super) fn followers(&self) -> std::ops::Range<i32> {
        LEADER + 1..self.world.size()
    }

    pub(super) fn send(&self, rank: i32, message: &impl Serialize) {
        let bytes = serde_json::to_vec(message).expect("messages are plain data");
        self.world.process_at_rank(rank).send(&bytes[..]);
    }

    pub(super) fn has_message_from(&self, rank: i32) -> bool {
        self.world.process_at_rank(rank).immediate_probe().is_some()
    }

    /// Sleeps while it waits. MPI's own waiting spins, and would take a core from the runs.
    pub(super) fn receive<T: DeserializeOwned>(&self, rank: i32) -> T {
        while !self.has_message_from(rank) {
            std::thread::sleep(super::POLL);
        }
        let (bytes, _) = self.world.process_at_rank(rank).receive_vec::<u8>();
        serde_json::from_slice(&bytes).expect("every rank runs the same build of sscc")
    }

    pub(super) fn request(&self, request: &Request) -> Reply {
        self.send(LEADER, request);
        if let Request::Trade { blocks, .. } = request {
            blocks.iter().for_each(|block| self.world.process_at_rank(LEADER).send(&block.values[..]));
        }
        self.receive(LEADER)
    }

    pub(super) fn receive_request(&self, rank: i32) -> Request {
        let mut request = self.receive(rank);
        if let Request::Trade { blocks, .. } = &mut request {
            blocks
                .iter_mut()
                .for_each(|block| block.values = self.world.process_at_rank(rank).receive_vec().0);
        }
        request
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.world.abort(101);
        }
        if self.leads() {
            self.followers().for_each(|rank| self.send(rank, &Assignment::None));
        }
    }
}
