//! Checkpoints and Ctrl-C.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::smc::{COIN, assert_contains};
use crate::support::{folder, repo, sscc_in};

/// One question for each kind of estimator.
const QUESTIONS: &str = "E[end_time]; P[F heads]; quantile 0.8 [end_time]; S[heads]; P > 0.29 [F heads]";
const JOB: [&str; 7] = ["smc", "coin.sscc", "-e", QUESTIONS, "--json", "--alpha", "0.001"];

fn spawn(folder: &Path, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sscc"));
    command.args(arguments).current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

/// Every version of the file that is seen must be whole.
fn wait_for_runs(checkpoint: &Path, more_than: u64) -> u64 {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(60) {
        let saved = fs::read(checkpoint).map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap());
        match saved.ok().and_then(|saved| saved["tallies"][0]["runs"].as_u64()) {
            Some(runs) if runs > more_than => return runs,
            _ => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    panic!("the checkpoint never grew");
}

#[test]
fn a_job_killed_twice_resumes_to_the_same_bytes() {
    let files = folder(&[("coin.sscc", COIN)]);
    let job =
        ["smc", "coin.sscc", "-e", "E[end_time]; P[F heads] with delta = 0.01", "--json", "--delta", "1e-9"];
    let mut runs = 0;
    for jobs in ["1", "2"] {
        let endless = ["--max-samples", "1000000000000", "--checkpoint", "job", "--jobs", jobs];
        let mut child = spawn(files.path(), &[&job[..], &endless].concat());
        wait_for_runs(&files.path().join("job"), runs);
        child.kill().and_then(|()| child.wait()).unwrap();
        runs = wait_for_runs(&files.path().join("job"), runs);
    }
    let cap = (runs + 1000).to_string();
    let resumed =
        sscc_in(files.path(), &[&job[..], &["--max-samples", &cap, "--checkpoint", "job"]].concat());
    assert_eq!(resumed.stderr, format!("resuming after {runs} runs\n"));
    assert_eq!(resumed.stdout, sscc_in(files.path(), &[&job[..], &["--max-samples", &cap]].concat()).stdout);
}

#[test]
fn every_estimator_resumes_from_any_run_of_a_sweep() {
    let files = folder(&[("coin.sscc", COIN)]);
    let run = |more: &[&str]| sscc_in(files.path(), &[&JOB[..], &["--sweep", "p=0.3,0.6"], more].concat());
    for cap in ["1", "5", "33", "1001", "20000"] {
        assert_eq!(
            run(&["--checkpoint", "job", "--max-samples", cap]).stdout,
            run(&["--max-samples", cap]).stdout
        );
    }
    let whole = run(&[]);
    assert_eq!((whole.code, &whole.stdout), (0, &run(&["--checkpoint", "job"]).stdout));
    assert_eq!(whole.stdout, run(&["--checkpoint", "job"]).stdout);
}

#[test]
fn a_checkpoint_of_another_job_is_refused_and_left_intact() {
    let files =
        folder(&[("coin.sscc", COIN), ("other.sscc", &COIN.replace("0.3", "0.4")), ("notes", "keep me")]);
    let run = |model, question, more: &[&str]| {
        sscc_in(files.path(), &[&["smc", model, "-e", question, "--checkpoint"], more].concat())
    };
    assert_eq!(run("coin.sscc", "P[F heads]", &["job"]).code, 0);
    let read = |name| fs::read_to_string(files.path().join(name)).unwrap();
    let saved = read("job");
    fs::write(files.path().join("cut"), &saved[..saved.len() / 2]).unwrap();
    fs::write(files.path().join("edited"), saved.replace("\"runs\":", "\"runs\":1")).unwrap();
    fs::write(files.path().join("newer"), saved.replace("\"format\":1", "\"format\":2")).unwrap();
    let refusals = [
        (run("other.sscc", "P[F heads]", &["job"]), "another model"),
        (run("coin.sscc", "P[F heads]", &["job", "-Dp=0.5"]), "other parameters"),
        (run("coin.sscc", "P[G heads]", &["job"]), "another query"),
        (run("coin.sscc", "P[F heads]", &["job", "--seed", "2"]), "made with seed 1"),
        (run("coin.sscc", "P[F heads]", &["job", "--delta", "0.5"]), "--delta"),
        (run("coin.sscc", "P[F heads]", &["cut"]), "damaged"),
        (run("coin.sscc", "P[F heads]", &["edited"]), "damaged"),
        (run("coin.sscc", "P[F heads]", &["newer"]), "has format 2"),
        (run("coin.sscc", "P[F heads]", &["notes"]), "no checkpoint at all"),
    ];
    for (refused, cause) in refusals {
        assert!(refused.code == 2 && refused.stderr.contains(cause), "{cause}: {}", refused.stderr);
    }
    assert_eq!((read("job"), read("notes").as_str()), (saved, "keep me"));
}

/// The file was written by version 0.1.0, after 150 runs of `JOB`. It must never be written again.
#[test]
fn a_checkpoint_of_format_1_still_resumes() {
    let files = folder(&[
        ("coin.sscc", COIN),
        ("job", &fs::read_to_string(repo("tests/fixtures/checkpoint-1.json")).unwrap()),
    ]);
    let resumed = sscc_in(files.path(), &[&JOB[..], &["--checkpoint", "job"]].concat());
    assert_eq!((resumed.code, resumed.stderr.as_str()), (0, "resuming after 150 runs\n"));
    for (query, truth) in resumed.json()["queries"].as_array().unwrap().iter().zip([0.6, 0.3, 2.0, 0.3, 0.3])
    {
        assert_contains(query, truth);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_estimate_so_far() {
    let files = folder(&[("coin.sscc", COIN)]);
    let job = ["smc", "coin.sscc", "-e", "P[F heads]", "--alpha", "1e-6", "--samples", "1000000000000"];
    let child = spawn(files.path(), &[&job[..], &["--json", "--checkpoint", "job"]].concat());
    wait_for_runs(&files.path().join("job"), 0);
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        output.status.code() == Some(3)
            && report["interrupted"] == true
            && report["queries"][0]["converged"] == false
    );
    assert_contains(&report["queries"][0], 0.3);
    assert_eq!(report["samples"], wait_for_runs(&files.path().join("job"), 0));
}
