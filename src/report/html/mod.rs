//! Reports as pages.

mod page;
mod smc;

pub(crate) use page::{Escaped, Page};
pub(crate) use smc::smc_page;
