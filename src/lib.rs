//! Specify, simulate and verify stochastic multi-agent systems in rewriting logic.

#![allow(dead_code, unused_imports)] // Until every layer has its caller.

mod calculus;
#[doc(hidden)]
pub mod cli;
mod constraint;
mod maude;
mod report;
mod rewrite;
mod search;
mod source;
mod system;

pub use search::{
    Counterexample, Coverage, Ending, Limit, Search, SearchOptions, Solution, Step, Trace, Verdict, ltl,
    search, search_with,
};
pub use source::{Error, ErrorKind, Location, Result};
pub use system::{Explore, Observation, Sample, Stream};
