//! Specify, simulate and verify stochastic multi-agent systems in rewriting logic.

#![allow(dead_code, unused_imports)] // Until every layer has its caller.

#[doc(hidden)]
pub mod cli;
mod rewrite;
mod constraint;
mod source;
mod system;

pub use source::{Error, ErrorKind, Location, Result};
pub use system::{Explore, Observation, Sample, Stream};
