//! Integration tests, in one binary so that they link once.

mod builder;
mod command;
mod coverage;
mod durations;
mod language;
mod long_jobs;
#[cfg(unix)]
mod manual;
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
