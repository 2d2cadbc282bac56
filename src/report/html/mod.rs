//! Reports as pages.

mod page;

pub(crate) use page::{Escaped, Page};
