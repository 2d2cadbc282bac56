//! The speed table: `scripts/benchmark.sh [GROUP...]`.
//!
//! Each row measures both sides in this one run, and checks that they give the same answer. Times are
//! processor times on one core, unless a row says otherwise.

mod floor;
mod machine;
mod process;
mod rewriting;
mod sampling;
mod search;
mod table;

use std::process::ExitCode;

use table::Table;

type Group = (&'static str, fn(&mut Table));

const GROUPS: [Group; 12] = [
    ("robots", machine::robots),
    ("scale", machine::scale),
    ("stores", machine::stores),
    ("memory", sampling::memory),
    ("threads", sampling::threads),
    ("theory", sampling::theory),
    ("pmaude", sampling::pmaude),
    ("core", rewriting::core),
    ("rec", rewriting::rec),
    ("agents", search::agents),
    ("philosophers", search::philosophers),
    ("start-up", rewriting::start_up),
];

fn main() -> ExitCode {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|name| GROUPS.iter().all(|(group, _)| group != name)) {
        eprintln!("no group is called {unknown}; there are {}", GROUPS.map(|(name, _)| name).join(", "));
        return ExitCode::from(2);
    }
    let mut table = Table::start();
    for (name, group) in GROUPS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            group(&mut table);
        }
    }
    table.finish()
}
