//! Maude files as models for `sscc smc`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::smc::assert_contains;
use crate::support::{Output, folder, repo, sscc, sscc_in};

/// Throws a die once in each unit of time, until it shows a six.
const DIE: &str = "mod DIE is
      pr RANDOM . pr COUNTER . pr FLOAT .
      sort Config .
      op [_,_] : Nat Float -> Config [ctor] .
      op initState : -> Config .
      op tick : Config -> Config .
      op getTime : Config -> Float .
      op val : Nat Config -> Float .
      op sat : Nat Config -> Bool .
      op face : Config -> Nat .
      vars N M : Nat . var T : Float . var C : Config .
      eq initState = [0, 0.0] .
      ceq tick([N, T]) = [random(counter) rem 6 + 1, T + 1.0] if N < 6 .
      eq getTime([N, T]) = T .
      eq val(0, C) = getTime(C) .
      eq sat(M, [N, T]) = M == N .
      eq face([N, T]) = N .
    endm
    rew tick(initState) .";

fn smc(folder: &Path, question: &str, more: &[&str]) -> Output {
    sscc_in(folder, &[&["smc", "m.maude", "--json", "--alpha", "0.001", "-e", question], more].concat())
}

fn queries(output: &Output) -> Vec<Value> {
    assert_eq!(output.code, 0, "{}", output.stderr);
    output.json()["queries"].as_array().unwrap().clone()
}

#[test]
fn every_kind_of_observation_gives_the_value_that_arithmetic_gives() {
    let files = folder(&[("m.maude", DIE)]);
    let question = r#"six() = if s.sat(6) then s.rval(0) else # six() fi;
        E[six()]; E[# face(C)]; P[F<=2 "face(X:Config) == 6"]; E[face(C) at 1000]; E[# # time]"#;
    let on = |jobs| smc(files.path(), question, &["--samples", "4000", "--jobs", jobs]);
    for (query, truth) in queries(&on("1")).iter().zip([6.0, 3.5, 11.0 / 36.0, 6.0, 11.0 / 6.0]) {
        assert_contains(query, truth);
    }
    assert_eq!(on("1").stdout, on("3").stdout);
}

#[test]
fn the_queue_holds_one_job_at_a_late_time_and_in_the_long_run() {
    let run =
        |more: &[&str]| sscc(&[&["smc", "quatex/queue.quatex", "--json", "--alpha", "0.001"], more].concat());
    assert_contains(&queries(&run(&["--samples", "1000"]))[0], 1.0);
    assert_contains(&queries(&run(&["-e", "S[s.rval(1)]", "--delta", "0.1"]))[0], 1.0);
}

#[test]
fn files_initial_state_and_module_can_be_chosen() {
    let more = "mod LOADED is inc DIE . op at : Nat -> Config . eq at(N:Nat) = [N:Nat, 2.5] . endm fmod LAST is endfm";
    let files = folder(&[("m.maude", DIE), ("more.maude", more)]);
    let found = smc(
        files.path(),
        "E[face(C) + time]",
        &["--model", "more.maude", "--module", "LOADED", "--init", "at(4)"],
    );
    assert!(queries(&found)[0]["mean"] == 6.5 && queries(&found)[0]["method"] == "exact");
    assert!(
        smc(files.path(), "E[time]", &["--model", "more.maude"]).stderr.contains("LAST has no `initState`")
    );
}

#[test]
fn a_model_with_no_tick_chooses_evenly_among_its_successors_and_says_so() {
    let model = "mod FORK is sort S . ops initState a b c : -> S .
        rl initState => a . rl [again] : initState => a . rl initState => b . rl initState => c . endm";
    let found = smc(folder(&[("m.maude", model)]).path(), r#"P[F "S == a"]"#, &["--delta", "0.03"]);
    assert_contains(&queries(&found)[0], 1.0 / 3.0);
    assert!(found.json()["note"].as_str().unwrap().contains("FORK has no `tick`"));
}

#[test]
fn what_does_not_reduce_is_shown_with_its_run_and_is_never_zero() {
    let files = folder(&[("m.maude", DIE)]);
    let refusals = [
        (
            smc(files.path(), "E[s.rval(7)]", &["--seed", "4"]),
            vec!["stuck at val(7, [0,", "in run 0 of seed 4"],
        ),
        (smc(files.path(), "E[# time]", &["--init", "[6, 0.0]"]), vec!["no equation or rule for `tick`"]),
        (smc(files.path(), r#"E["face(C) + N"]"#, &[]), vec!["two variables"]),
        (smc(files.path(), r#"E["N + 1"]"#, &[]), vec!["no state has its sort"]),
        (smc(files.path(), "E[fase(C)]", &[]), vec!["fase"]),
        (smc(files.path(), "E[time]", &["-Dp=1"]), vec!["no parameters"]),
    ];
    for (refused, causes) in refusals {
        assert!(
            refused.code == 2 && causes.iter().all(|cause| refused.stderr.contains(cause)),
            "{}",
            refused.stderr
        );
    }
}

#[test]
fn endless_rewriting_meets_a_limit() {
    let model = "mod M is sort S . op initState : -> S . op tick : S -> S . rl tick(X:S) => tick(X:S) . endm";
    let stopped = smc(folder(&[("m.maude", model)]).path(), "E[# time]", &["--max-rewrites", "100000"]);
    assert!(stopped.code == 3 && stopped.stderr.contains("in run 0 of seed 1"), "{}", stopped.stderr);
}

#[test]
fn a_dumped_run_can_be_replayed() {
    let files = folder(&[("m.maude", DIE)]);
    queries(&smc(
        files.path(),
        "E[s.rval(0) at 1000]",
        &["--samples", "6", "--seed", "3", "--dump", "runs.csv"],
    ));
    for line in std::fs::read_to_string(files.path().join("runs.csv")).unwrap().lines().skip(1) {
        let (run, time) = line.split_once(',').unwrap();
        let replayed =
            sscc_in(files.path(), &["run", "m.maude", "--seed", "3", "--run", run, "--json"]).json();
        assert!(
            replayed["end_time"] == time.parse::<f64>().unwrap() && replayed["finished"] == true,
            "{replayed}"
        );
    }
}

#[test]
fn a_checkpoint_notices_a_change_in_a_loaded_file() {
    let files = folder(&[("m.maude", "load die"), ("die.maude", DIE)]);
    let run = || smc(files.path(), "E[# face(C)]", &["--samples", "10", "--checkpoint", "job"]);
    assert_eq!((run().code, run().code), (0, 0));
    std::fs::write(files.path().join("die.maude"), DIE.replace("rem 6", "rem 8")).unwrap();
    assert!(run().stderr.contains("another model"));
}

#[test]
#[ignore = "needs Maude"]
fn umaudemc_agrees_on_the_queue() {
    let python =
        std::env::var("SSCC_PEER_PYTHON").expect("SSCC_PEER_PYTHON names a Python that has umaudemc");
    let arguments = ["-m", "umaudemc", "scheck", "theories/queue.maude", "initState", "quatex/queue.quatex"];
    let options =
        ["--assign", "pmaude", "--nsims", "300", "--seed", "1", "--alpha", "0.001", "--format", "json"];
    let output = Command::new(python).args(arguments).args(options).current_dir(repo("")).output().unwrap();
    let theirs = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["queries"][0];
    let ours = &queries(&sscc(&["smc", "quatex/queue.quatex", "--json", "--samples", "5000"]))[0];
    let number = |value: &Value| value.as_f64().unwrap();
    assert!(
        (number(&theirs["mean"]) - number(&ours["mean"])).abs() < number(&theirs["radius"]),
        "{theirs} {ours}"
    );
}
