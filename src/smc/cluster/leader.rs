//! Rank 0: trades with the other ranks on the board's behalf.

use std::time::Instant;

use super::POLL;
use super::wire::{Assignment, Cluster, Reply, Request};
use crate::smc::Identity;
use crate::smc::board::Board;
use crate::source::{Error, Result};

/// The other ranks, while they work on one job. Dropping this releases them.
pub(in crate::smc) struct Followers<'a> {
    cluster: &'a Cluster,
    identity: &'a Identity,
}

impl Cluster {
    pub(in crate::smc) fn enlist<'a>(&'a self, point: usize, identity: &'a Identity) -> Followers<'a> {
        self.followers().for_each(|rank| self.send(rank, &Assignment::Some(point)));
        Followers { cluster: self, identity }
    }
}

impl Followers<'_> {
    /// Answers requests until the board closes or the time is up.
    pub(in crate::smc) fn serve(&mut self, board: &Board<'_>, until: Instant) -> Result<()> {
        while !board.is_closed() && Instant::now() < until {
            let mut idle = true;
            for rank in self.cluster.followers().filter(|&rank| self.cluster.has_message_from(rank)) {
                idle = false;
                self.answer(rank, board)?;
            }
            if idle {
                board.wait_until_closed(POLL);
            }
        }
        Ok(())
    }

    fn answer(&self, rank: i32, board: &Board<'_>) -> Result<()> {
        let orders = match self.cluster.receive_request(rank) {
            Request::Trade { blocks, wishes } => Ok(board.trade(blocks, &wishes)),
            Request::Ready(identity) => identity
                .difference(self.identity)
                .map_or(Ok(Vec::new()), |what| Err(format!("it has {what}"))),
            Request::Failed(cause) => Err(cause),
        };
        let (reply, fault) = orders.map_or_else(|fault| (Vec::new(), Some(fault)), |orders| (orders, None));
        self.cluster.send(rank, &Reply::Some(reply));
        let Some(fault) = fault else { return Ok(()) };
        let error = Error::input(format!("MPI rank {rank} cannot take part: {fault}"));
        Err(error.help("every rank needs the same arguments, and the same files at the same paths"))
    }
}

impl Drop for Followers<'_> {
    fn drop(&mut self) {
        for rank in self.cluster.followers().filter(|_| !std::thread::panicking()) {
            self.cluster.receive_request(rank);
            self.cluster.send(rank, &Reply::None);
        }
    }
}
