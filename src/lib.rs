//! Specify, simulate and verify stochastic multi-agent systems in rewriting logic.
//!
//! Agents own nested spaces, each with a store of constraints. Processes tell, ask, move between spaces
//! and choose at random, and every step takes a random time. A [`Model`] answers "can this happen?" by
//! [`search`](Model::search) and [`ltl`](Model::ltl), and "how likely, how long?" by [`smc()`].
//!
//! ```
//! use sscc::{Limits, Model, Query, SmcOptions, smc};
//!
//! let model = Model::parse(
//!     "int X;
//!      space root { time tell = Exp(1); }
//!      run exc(0.3: tell(X > 5), 0.7: tell(X < 0));",
//! )?;
//! model.assert_reachable("entails(root, X > 0)");
//! model.assert_unreachable("not consistent(root)");
//!
//! let query = Query::parse(r#"P[ F "entails(root, X > 0)" ]"#)?;
//! let estimates = smc(&model.machine(&Limits::new()), &query, &SmcOptions::new().alpha(0.001))?;
//! let chance = &estimates.queries[0];
//! assert!(chance.lower < 0.3 && 0.3 < chance.upper);
//! # Ok::<(), sscc::Error>(())
//! ```
//!
//! [`Maude`] runs rewrite theories written in Maude's language. A simulator of your own gets the same
//! analyses by implementing [`Sample`] or [`Explore`]. Nothing here prints; an [`Error`] shows its file,
//! line and cause when you print it.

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
mod varint;

pub use calculus::Limits;
pub use calculus::export::Tick;
pub use machine::explore::Snapshot;
pub use machine::{Machine, MachineRun};
pub use maude::{Maude, MaudeSystem};
pub use model::{Blocked, Engine, Model, ModelBuilder, Params, Process, Run, RunOptions, RunSpace, RunStep};
pub use quatex::Query;
pub use search::{
    Counterexample, Coverage, Ending, Search, SearchLimit, SearchOptions, Solution, Trace, TraceStep,
    Verdict, ltl, search, search_with,
};
pub use smc::{Estimate, Estimates, Method, Progress, SmcOptions, smc};
pub use source::{Error, ErrorKind, Location, Result, Warning};
pub use system::{Explore, Observation, Observing, Sample, Stream};
pub use theory::Theory;

/// The Rust in the manual runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/search.md")]
struct Manual;
