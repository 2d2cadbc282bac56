//! Without the `mpi` feature there is never a cluster, which these types say by having no values.

use std::time::Instant;

use crate::smc::Identity;
use crate::smc::board::Board;
use crate::source::Result;

pub(crate) enum Cluster {}

pub(in crate::smc) enum Followers {}

impl Cluster {
    pub(crate) fn join() -> Result<Option<Self>> {
        Ok(None)
    }

    pub(in crate::smc) fn enlist(&self, _point: usize, _identity: &Identity) -> Followers {
        match *self {}
    }
}

impl Followers {
    pub(in crate::smc) fn serve(&mut self, _board: &Board<'_>, _until: Instant) -> Result<()> {
        match *self {}
    }
}
