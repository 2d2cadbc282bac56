//! The models that ship with sscc, against the exact values in their headers.

use std::process::Command;

use crate::support::{Output, folder, sscc, sscc_in};

#[track_caller]
fn assert_covers(output: &Output, exact: f64) {
    assert_eq!(output.code, 0, "{}", output.stderr);
    let estimate = &output.json()["queries"][0];
    let (lower, upper) = (estimate["lower"].as_f64().unwrap(), estimate["upper"].as_f64().unwrap());
    assert!(lower <= exact && exact <= upper && upper - lower < 0.2 * exact, "{exact}: {estimate}");
}

fn estimate(model: &str, question: &str, more: &[&str]) -> Output {
    sscc(
        &[&["smc", &format!("theories/{model}.sscc"), "-e", question, "--alpha", "0.001", "--json"], more]
            .concat(),
    )
}

#[test]
fn containers_ends_at_2_6_on_both_engines() {
    let report = sscc(&["run", "theories/containers.sscc", "--json"]).json();
    assert_eq!((&report["end_time"], &report["finished"]), (&2.6.into(), &true.into()));
    assert_eq!(report["spaces"]["0.1.root"]["store"], "Y > 5 and Y < 10");
    assert_eq!(sscc(&["run", "theories/containers.sscc", "--json", "--engine", "theory"]).json(), report);
}

#[test]
fn the_means_agree_with_the_exact_values() {
    assert_covers(&sscc(&["smc", "quatex/exec-time.quatex", "--alpha", "0.05", "--json"]), 22.755);
    assert_covers(&estimate("tasks", "E[end_time]", &["--samples", "100000"]), 22.755);
    assert_covers(&estimate("relay", "E[end_time]", &["--samples", "100000"]), 22.2016);
    assert_covers(&estimate("sensors", "E[final(alarm)]", &["--samples", "20000"]), 0.270628);
    assert_covers(&estimate("precedence", "E[final(ordered)]", &["--samples", "20000"]), 0.688399);
    let robots = [24.0184, 61.5485, 181.1443, 200.6599, 389.3110, 468.8748, 632.5058, 666.0327, 1010.8089];
    for (number, exact) in (5..).zip(robots) {
        assert_covers(
            &estimate(&format!("robot-{number:02}"), "E[end_time]", &["--samples", "10000"]),
            exact,
        );
    }
}

#[test]
fn the_theory_gives_the_same_means() {
    assert_covers(&estimate("tasks", "E[end_time]", &["--samples", "1000", "--engine", "theory"]), 22.755);
    assert_covers(
        &estimate("robot-05", "E[end_time]", &["--samples", "1500", "--engine", "theory"]),
        24.0184,
    );
}

#[test]
fn an_ask_with_a_time_out_gives_up_with_probability_one_over_e() {
    assert_covers(
        &sscc(&["smc", "quatex/timeout.quatex", "--samples", "10000", "--alpha", "0.001", "--json"]),
        (-1f64).exp(),
    );
}

const END_TIME: &str = "End() = s.rval(1) ; eval E[ # End() ] ;";

#[test]
fn an_exported_model_runs_on_the_core() {
    let exported = sscc(&["export", "theories/tasks.sscc"]).stdout;
    let stepwise = sscc(&["export", "theories/containers.sscc", "--stepwise"]).stdout;
    let fifth = "At(n) = if n == 0 then s.rval(1) else # At(n - 1) fi ; eval E[ At(5) ] ;";
    let folder = folder(&[
        ("a.maude", &exported),
        ("a.quatex", END_TIME),
        ("b.maude", &stepwise),
        ("b.quatex", fifth),
    ]);
    assert_covers(&sscc_in(folder.path(), &["smc", "a.quatex", "--samples", "1000", "--json"]), 22.755);
    // A move of 0.5 and a tell of 0.15 end the fifth step.
    assert_covers(&sscc_in(folder.path(), &["smc", "b.quatex", "--json"]), 0.65);
}

#[test]
fn exported_observations_have_the_values_that_the_machine_gives() {
    let model = "int S[1..2], é; real T; bool B;
        space root { time tell = 1, ask = 0.5, in = 0.25, out = 1/3; store T > 1 and é + 1 < T / 2; }
        for i in 1..2 { space w[i].root { store S[1] div 2 == -3 xor B; } }
        run tell(S[2] >= 1) in zoë || tell(true) out 3 || ask B -> 0;
        observe a = count s: exists t: s != t and equivalent(s, t);
        observe b = final(blocked) + spaces div -3 - steps mod 3 + size({root, zoë.root});
        observe c = forall s: consistent(s) implies entails(s, é < 0 or T != 3.5);
        observe d = empty(9.root) xor not finished;";
    let query = "A() = s.rval(2) ; B() = s.rval(3) ; C() = s.rval(4) ; D() = s.rval(5) ;
                 eval E[ # A() ] ; eval E[ # B() ] ; eval E[ # C() ] ; eval E[ # D() ] ;";
    let folder = folder(&[("m.sscc", model), ("q.quatex", query)]);
    std::fs::write(folder.path().join("q.maude"), sscc_in(folder.path(), &["export", "m.sscc"]).stdout)
        .unwrap();
    let estimates = sscc_in(folder.path(), &["smc", "q.quatex", "--json"]).json();
    let run = sscc::Model::parse(model).unwrap().run(&Default::default()).unwrap();
    for (index, name) in ["a", "b", "c", "d"].into_iter().enumerate() {
        assert_eq!(
            estimates["queries"][index]["mean"].as_f64(),
            run.observation(name),
            "{name}: {estimates}"
        );
    }
}

#[test]
#[ignore = "needs Maude"]
fn an_exported_model_runs_under_umaudemc() {
    let folder =
        folder(&[("m.maude", &sscc(&["export", "theories/tasks.sscc"]).stdout), ("q.quatex", END_TIME)]);
    let output = Command::new(std::env::var("SSCC_PEER_PYTHON").unwrap())
        .args("-m umaudemc scheck m.maude initState q.quatex --assign pmaude --nsims 200-200 --seed 1 --alpha 0.001 --format json".split(' '))
        .current_dir(folder.path())
        .env("PWD", folder.path()) // Maude trusts this over the working directory.
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let estimate = &serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["queries"][0];
    assert!(
        (estimate["mean"].as_f64().unwrap() - 22.755).abs() < estimate["radius"].as_f64().unwrap(),
        "{estimate}"
    );
}

#[test]
fn the_case_studies_have_the_answers_that_arithmetic_gives() {
    assert_covers(&estimate("rumour", "E[final(people)]", &[]), 1.0 + 3.0 * 0.64 + 8.0 * 0.64 * 0.64);
    assert_covers(&estimate("commit", "E[final(committed == n)]", &[]), 0.99f64.powi(9));
    assert_covers(&estimate("failover", "E[end_time]", &[]), 3.0 * 0.9 * 102.0);
}
