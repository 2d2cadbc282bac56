//! Reports as pages.

mod page;
mod run;
mod smc;
mod traces;

pub(crate) use page::{Escaped, Page};
pub(crate) use smc::smc_page;
pub(crate) use traces::MAX_STEPS;
