//! Whole processes, ours and the peers', with their time and memory.

use std::process::Command;
use std::time::Instant;

use serde_json::Value;

pub(crate) struct Outcome {
    pub(crate) stdout: String,
    pub(crate) succeeded: bool,
    /// Processor time.
    pub(crate) seconds: f64,
    pub(crate) elapsed: f64,
    pub(crate) megabytes: f64,
}

impl Outcome {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("expected JSON, found: {}", self.stdout))
    }
}

pub(crate) const SSCC: &str = env!("CARGO_BIN_EXE_sscc");

/// Runs a command under GNU time, and stops it after `limit` seconds.
fn measure(command: &[&str], limit: u32) -> Outcome {
    let began = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%U %S %M", "timeout", &limit.to_string()])
        .args(command)
        .output()
        .expect("GNU time is installed");
    let elapsed = began.elapsed().as_secs_f64();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let usage: Vec<f64> = stderr.lines().last().unwrap_or_default().split(' ').flat_map(str::parse).collect();
    let [user, system, kibibytes] = usage[..] else { panic!("GNU time printed: {stderr}") };
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    // GNU time counts hundredths, so the clock is the better measure of what is brief.
    let seconds = if elapsed < 0.3 { elapsed } else { user + system };
    Outcome {
        stdout,
        succeeded: output.status.success(),
        seconds,
        elapsed,
        megabytes: kibibytes * 1024.0 / 1e6,
    }
}

pub(crate) fn sscc(arguments: &[&str]) -> Outcome {
    measure(&[&[SSCC], arguments].concat(), 600)
}

fn python() -> String {
    std::env::var("SSCC_PEER_PYTHON")
        .expect("scripts/benchmark.sh installs the peers and sets SSCC_PEER_PYTHON")
}

/// Runs `peer.py`, whose last line is the time that Maude took without Python's own start-up.
pub(crate) fn maude(arguments: &[&str], limit: u32) -> Outcome {
    let mut outcome = measure(&[&[&python(), "benches/speed/peer.py"], arguments].concat(), limit);
    if outcome.succeeded {
        let (printed, seconds) =
            outcome.stdout.trim_end().rsplit_once('\n').expect("the time has a line of its own");
        (outcome.seconds, outcome.stdout) =
            (seconds.parse().expect("the last line is a time"), printed.to_owned());
    }
    outcome
}

pub(crate) fn umaudemc(arguments: &[&str]) -> Outcome {
    measure(&[&[&python(), "-m", "umaudemc"], arguments].concat(), 600)
}
