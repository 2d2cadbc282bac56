//! `sscc smc` as a command: finding the model, output, exit codes and sweeps.

use std::fs;

use serde_json::Value;

use crate::support::{folder, sscc, sscc_in};

/// The run ends at time `slow` with probability `p`, and otherwise at 0.
pub(crate) const COIN: &str = "bool H; param p = 0.3; param slow = 2;
    space root { time tell = slow; } run exc(p: tell(H), 1 - p: 0); observe heads = entails(root, H);";

#[track_caller]
pub(crate) fn assert_contains(query: &Value, truth: f64) {
    let [lower, upper] = ["lower", "upper"].map(|end| query[end].as_f64().unwrap());
    assert!(lower <= truth && truth <= upper, "{truth} is not in {query:#}");
}

#[test]
fn the_papers_query_runs_as_printed_and_gives_the_same_bytes_on_any_threads() {
    let on = |jobs| {
        sscc(&[
            "smc",
            "quatex/exec-time.quatex",
            "--alpha",
            "0.001",
            "--delta",
            "0.02",
            "--json",
            "--jobs",
            jobs,
        ])
    };
    let (alone, report) = (on("1"), on("1").json());
    assert_eq!((alone.code, alone.stderr.as_str(), &alone.stdout), (0, "", &on("5").stdout));
    assert_eq!((&report["format"], &report["seed"], &report["alpha"]), (&1.into(), &1.into(), &0.001.into()));
    let query = &report["queries"][0];
    assert_contains(query, 22.755);
    assert!((query["sd"].as_f64().unwrap() - 0.729).abs() < 0.01);
    assert!(query["converged"] == true && query["method"] == "student-t" && query["parameter"].is_null());
    assert_eq!(query["samples"], report["samples"]);
}

#[test]
fn the_model_is_found_by_flag_then_comment_then_name() {
    let timed = |time| format!("bool H; space root {{ time tell = {time}; }} run tell(H);");
    let files = folder(&[
        ("flag.sscc", &timed(1)),
        ("a comment.sscc", &timed(2)),
        ("q.sscc", &timed(3)),
        ("r.sscc", &timed(4)),
        ("q.quatex", "// model: a comment.sscc\nE[end_time]"),
        ("r.quatex", "E[end_time]"),
        ("s.quatex", "E[end_time]"),
    ]);
    let run = |arguments: &[&str]| sscc_in(files.path(), &[&["smc", "--json"], arguments].concat());
    let mean = |arguments: &[&str]| run(arguments).json()["queries"][0]["mean"].as_f64().unwrap();
    assert_eq!(
        [mean(&["q.quatex", "--model", "flag.sscc"]), mean(&["q.quatex"]), mean(&["r.quatex"])],
        [1.0, 2.0, 4.0]
    );
    assert_eq!(mean(&["q.quatex", "-e", "E[10 * end_time]"]), 20.0);
    assert!(run(&["s.quatex"]).code == 2 && run(&["s.quatex"]).stderr.contains("--model"));
}

#[test]
fn the_exit_code_tells_a_verdict_from_no_answer() {
    let files = folder(&[("coin.sscc", COIN)]);
    let run = |arguments: &[&str]| sscc_in(files.path(), &[&["smc", "coin.sscc", "-e"], arguments].concat());
    assert_eq!(run(&["P >= 0.2 [F heads]"]).code, 0);
    assert_eq!(run(&["P >= 0.4 [F heads]"]).code, 1);
    assert_eq!(run(&["P >= 0.3 [F heads]", "--samples", "10"]).code, 3);
    assert_eq!(run(&["P[F heads]", "--samples", "10"]).code, 0);
    assert_eq!(run(&["P[F heads]", "--alpha", "-1"]).code, 2);
    assert!(run(&["P[F heads]", "--delta", "0,1"]).stderr.contains("decimal comma"));
    assert!(run(&["P[F haeds]"]).stderr.contains("did you mean `heads`?"));
    let capped = run(&["P[F heads]", "--max-samples", "500", "--json"]);
    assert!(
        capped.code == 3
            && capped.json()["queries"][0]["converged"] == false
            && capped.json()["samples"] == 500
    );
}

#[test]
fn a_run_that_never_ends_is_named_and_not_averaged_in() {
    let files = folder(&[("m.sscc", "run exc(0.99: 0, 0.01: mu x. ask true -> x);")]);
    let failed =
        sscc_in(files.path(), &["smc", "m.sscc", "-e", "E[end_time]", "--max-steps", "1000", "--seed", "5"]);
    assert!(failed.code == 3 && failed.stdout.is_empty(), "{}", failed.stdout);
    let run = failed.stderr.split("in run ").nth(1).and_then(|rest| rest.split_once(" of seed 5")).unwrap().0;
    assert_eq!(
        sscc_in(files.path(), &["run", "m.sscc", "--max-steps", "1000", "--seed", "5", "--run", run]).code,
        3
    );
}

#[test]
fn a_definition_reaches_the_model_the_query_or_both() {
    let files = folder(&[("coin.sscc", COIN), ("coin.quatex", "E[end_time + $slow + $extra]")]);
    let run = |more: &[&str]| {
        sscc_in(files.path(), &[&["smc", "coin.quatex", "--json", "-Dp=1", "-Dslow=5"], more].concat())
    };
    assert_eq!(run(&["-D", "extra=1/2"]).json()["queries"][0]["mean"], 10.5);
    assert!(run(&[]).stderr.contains("`$extra` has no value"));
    assert_eq!(run(&["-Dextra=0", "-Dnobody=1"]).code, 2);
}

#[test]
fn a_sweep_uses_common_random_numbers() {
    let files = folder(&[("coin.sscc", COIN)]);
    let sweep = |more: &[&str]| {
        let common = ["smc", "coin.sscc", "-e", "E[end_time]", "--samples", "4000", "--alpha", "0.001"];
        sscc_in(files.path(), &[&common, more].concat())
    };
    let report = sweep(&["--sweep", "p=0.1..0.3:0.1", "--sweep", "slow=2,4", "--json"]).json();
    let queries = report["queries"].as_array().unwrap();
    assert_eq!(queries.len(), 6);
    for (pair, p) in queries.chunks(2).zip([0.1, 0.2, 0.3]) {
        assert_eq!(pair[1]["parameters"], serde_json::json!({"p": p, "slow": 4.0}));
        assert_contains(&pair[0], 2.0 * p);
        assert_eq!(2.0 * pair[0]["mean"].as_f64().unwrap(), pair[1]["mean"]);
    }
    let csv = sweep(&["--sweep", "p=0.1..0.3:0.1", "--csv"]).stdout;
    assert_eq!(
        csv.lines().map(|line| line.split(',').next().unwrap()).collect::<Vec<_>>(),
        ["p", "0.1", "0.2", "0.3"]
    );
    assert!(sweep(&["--sweep", "p=0.5..1.5:0.5"]).stderr.contains("with p=1.5"));
}

#[test]
fn every_run_in_a_dump_can_be_replayed() {
    let files = folder(&[]);
    let dump = files.path().join("runs.csv");
    let arguments =
        ["smc", "quatex/exec-time.quatex", "--seed", "9", "--samples", "5000", "--json", "--dump"];
    let report = sscc(&[&arguments[..], &[dump.to_str().unwrap()]].concat()).json();
    let text = fs::read_to_string(dump).unwrap();
    let rows: Vec<(&str, f64)> = text
        .lines()
        .skip(1)
        .map(|line| line.split_once(',').unwrap())
        .map(|(run, value)| (run, value.parse().unwrap()))
        .collect();
    assert!(rows.len() == 5000 && rows.iter().enumerate().all(|(index, (run, _))| *run == index.to_string()));
    let mean = rows.iter().map(|(_, value)| value).sum::<f64>() / 5000.0;
    assert!((mean - report["queries"][0]["mean"].as_f64().unwrap()).abs() < 1e-9);
    for (run, value) in [rows[0], rows[4321]] {
        assert_eq!(
            sscc(&["run", "theories/tasks.sscc", "--seed", "9", "--run", run, "--json"]).json()["end_time"],
            value
        );
    }
}

#[test]
fn a_failed_job_leaves_an_old_dump_alone() {
    let files = folder(&[("coin.sscc", COIN), ("runs.csv", "old")]);
    assert_eq!(
        sscc_in(files.path(), &["smc", "coin.sscc", "-e", "E[1 / end_time]", "--dump", "runs.csv"]).code,
        2
    );
    assert_eq!(fs::read_to_string(files.path().join("runs.csv")).unwrap(), "old");
}

#[test]
fn pictures_have_a_chart_for_each_question_and_keep_names_as_text() {
    let files = folder(&[("<b>.sscc", COIN)]);
    let question = r#"parametric(P[F<=t heads], t, 1, 1, 3); E[if "1<2" then end_time else 0 fi]"#;
    let arguments = ["smc", "<b>.sscc", "-e", question, "--plot", "p.svg", "--report", "r.html"];
    assert_eq!(sscc_in(files.path(), &arguments).code, 0);
    let [plot, page] = ["p.svg", "r.html"].map(|name| fs::read_to_string(files.path().join(name)).unwrap());
    assert_eq!((plot.matches("role='img'").count(), page.matches("role='img'").count()), (2, 3));
    assert!(plot.contains("P[F&lt;=t heads]") && !plot.contains("1<2") && !plot.contains("NaN"));
    assert!(page.contains("--seed 1") && !page.contains("<b>") && !page.contains("NaN"));
}

#[test]
fn waiting_for_the_end_gives_what_looking_ahead_gives() {
    // The last thing due here is an ask that has to wait, which moves the clock and is no step.
    let model = "bool A, B; space root { time tell = Exp(1), ask = 2; } run tell(A) || ask A -> ask B -> 0;";
    let files = folder(&[("m.sscc", model)]);
    for observed in ["time", "steps", "blocked"] {
        let waits = format!(r#"f() = if s.rval("finished") then s.rval("{observed}") else # f() fi; E[f()]"#);
        let means = [
            waits,
            format!("E[final({observed})]"),
            format!("E[{} at 1e6]", observed.replace("time", "end_time")),
        ]
        .map(|question| {
            let found =
                sscc_in(files.path(), &["smc", "m.sscc", "-e", &question, "--samples", "200", "--json"]);
            found.json()["queries"][0]["mean"].as_f64().unwrap()
        });
        assert_eq!(means, [means[1]; 3], "{observed}");
    }
}

#[test]
fn observations_of_a_model_need_no_quotes() {
    let question = "P[F exists s, t: s != t and entails({s, t}, U == 50) ]; E[1 + (count s: entails(s, DONE)) at 99]; P[not done U entails(root, U < 55)]";
    let report = sscc(&["smc", "theories/tasks.sscc", "-e", question, "--samples", "50", "--json"]).json();
    assert_eq!([0, 1, 2].map(|index| report["queries"][index]["mean"].as_f64().unwrap()), [1.0, 2.0, 1.0]);
}

#[test]
fn check_reads_a_query_against_its_model() {
    let files =
        folder(&[("q.sscc", COIN), ("q.quatex", "P[F tails]"), ("library.quatex", "f(n) = s.rval(n);")]);
    let checked = sscc_in(files.path(), &["check", "q.quatex"]);
    assert!(checked.code == 2 && checked.stderr.contains("q.quatex:1:5"), "{}", checked.stderr);
    assert_eq!(sscc_in(files.path(), &["check", "library.quatex"]).code, 0);
}
