//! Maude files, as a user runs them.

mod bad_input;
mod commands;
mod configurations;
mod differential;
mod functions;
mod large;
mod peer;
mod theories;

use crate::support::{Output, folder, sscc_in};

/// Runs `sscc run` on a file with this text.
fn run(text: &str, flags: &[&str]) -> Output {
    sscc_in(folder(&[("model.maude", text)]).path(), &[&["run", "model.maude"], flags].concat())
}

/// The `result` lines of a run that must succeed.
fn results(output: &Output) -> Vec<&str> {
    assert_eq!(output.code, 0, "{}", output.stderr);
    output.stdout.lines().filter_map(|line| line.strip_prefix("result ")).collect()
}
