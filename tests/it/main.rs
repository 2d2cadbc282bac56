//! Integration tests, in one binary so that they link once.

#![allow(dead_code)] // Until every helper has its caller.

mod coverage;
mod durations;
mod language;
mod long_jobs;
mod maude;
mod pmaude;
mod quatex;
mod samples;
mod search;
mod search_maude;
mod semantics;
mod smc;
mod statistics;
mod support;
mod toys;
mod command;
#[cfg(unix)]
mod manual;
