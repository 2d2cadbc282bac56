//! How fast, and in how much memory, the explorer works: `cargo bench --bench search [CASE...]`.
//!
//! Each case runs in a process of its own, so that the peak of memory is its own too. If
//! `SSCC_PEER_PYTHON` names a Python with the `maude` package, Maude is measured in the same run.

use std::process::Command;
use std::time::Instant;

use serde_json::Value;

const AGENTS: &str =
    "param n = 200; int X, Y; run for i in 1..n { (tell(X == i) || ask X > 0 -> tell(Y > X)) in i };";
const NEVER_INCONSISTENT: &str = "exists s: not consistent(s)";
const PHILOSOPHERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/maude/philosophers.maude");
const DEADLOCK: &str = "table(9, 9) =>! C:Configuration";

/// Runs a command under GNU time, prints a row, and returns the number of states.
fn measure(name: &str, command: &[&str], states: impl Fn(&str) -> Option<u64>) -> u64 {
    let began = Instant::now();
    let output =
        Command::new("time").args(["-f", "%M"]).args(command).output().expect("GNU time is installed");
    let seconds = began.elapsed().as_secs_f64();
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let states =
        states(&stdout).unwrap_or_else(|| panic!("{name} gave no complete answer:\n{stdout}{stderr}"));
    let kibibytes: f64 =
        stderr.lines().last().and_then(|line| line.parse().ok()).expect("time prints the peak");
    println!(
        "{name:<36} {states:>10} {seconds:>9.3} {:>10.0} {:>8.0}",
        states as f64 / seconds,
        kibibytes / 1024.0
    );
    states
}

fn search(name: &str, arguments: &[&str]) -> u64 {
    measure(name, &[&[env!("CARGO_BIN_EXE_sscc"), "search", "--json"], arguments].concat(), |output| {
        let result: Value = serde_json::from_str(output).ok()?;
        result["states"].as_u64().filter(|_| result["complete"] == true)
    })
}

fn main() {
    let cases: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |case: &str| cases.is_empty() || cases.iter().any(|wanted| wanted == case);
    let model = tempfile::Builder::new().suffix(".sscc").tempfile().expect("a temporary file can be made");
    std::fs::write(&model, AGENTS).expect("a temporary file can be written");
    let agents = &*model.path().to_string_lossy();

    println!("{:<36} {:>10} {:>9} {:>10} {:>8}", "work", "states", "seconds", "states/s", "MiB");
    if is_wanted("agents") {
        search("200 agents", &[agents, NEVER_INCONSISTENT]);
    }
    if is_wanted("unreduced") {
        let full = [agents, NEVER_INCONSISTENT, "-Dn=9", "--no-reduction", "--max-states=11000000"];
        for (name, jobs) in [
            ("9 agents, no reduction, one core", "--jobs=1"),
            ("9 agents, no reduction, all cores", "--jobs=0"),
        ] {
            // Each agent is at one of six points, once the first `||` has started them all.
            assert_eq!(search(name, &[&full[..], &[jobs]].concat()), 1 + 6_u64.pow(9));
        }
    }
    if is_wanted("philosophers") {
        let states = search("philosophers, one core", &[PHILOSOPHERS, DEADLOCK, "--all", "--jobs=1"]);
        assert_eq!(search("philosophers, all cores", &[PHILOSOPHERS, DEADLOCK, "--all"]), states);
        if let Ok(python) = std::env::var("SSCC_PEER_PYTHON") {
            let load = "import maude, sys; maude.init(); maude.load(sys.argv[1])";
            let last_count =
                |output: &str| output.rsplit("states: ").next()?.split_whitespace().next()?.parse().ok();
            assert_eq!(
                measure("philosophers, Maude", &[&python, "-c", load, PHILOSOPHERS], last_count),
                states
            );
        }
    }
}
