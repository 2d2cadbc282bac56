//! Specify, simulate and verify stochastic multi-agent systems in rewriting logic.

#![allow(dead_code, unused_imports)] // Until every layer has its caller.

mod calculus;
#[doc(hidden)]
pub mod cli;
mod constraint;
mod machine;
mod maude;
mod model;
mod quatex;
mod report;
mod rewrite;
mod search;
mod smc;
mod source;
mod system;
mod theory;

pub use calculus::Limits;
pub use calculus::export::Tick;
pub use machine::explore::Snapshot;
pub use machine::{Machine, MachineRun};
pub use maude::{Maude, MaudeSystem};
pub use model::{Blocked, Engine, Model, Params, Run, RunOptions, RunSpace, RunStep};
pub use quatex::Query;
pub use search::{
    Counterexample, Coverage, Ending, Search, SearchLimit, SearchOptions, Solution, Trace, TraceStep,
    Verdict, ltl, search, search_with,
};
pub use smc::{Estimate, Estimates, Method, Progress, SmcOptions, smc};
pub use source::{Error, ErrorKind, Location, Result, Warning};
pub use system::{Explore, Observation, Observing, Sample, Stream};
pub use theory::Theory;
