//! How often 95% intervals hold the truth, and tests give the right verdict, over 1,000 seeds.
//!
//! `cargo bench --bench coverage` fails if any share is more than about two standard errors short.

mod cases;

use std::process::ExitCode;

const SEEDS: u64 = 1000;
const LEAST_RIGHT: f64 = 0.935;

fn main() -> sscc::Result<ExitCode> {
    println!("| case | right | mean runs |\n| --- | --- | --- |");
    let mut all_hold = true;
    for case in cases::cases() {
        let outcome = case.study(SEEDS)?;
        println!("| {} | {:.1}% | {:.0} |", case.name, 100.0 * outcome.right, outcome.mean_runs);
        all_hold &= outcome.right >= LEAST_RIGHT;
    }
    Ok(if all_hold { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
