//! `sscc search` and `sscc ltl` on models, as a user runs them.

use std::fs;

use serde_json::{Value, json};
use sscc::{Model, SearchOptions};

use crate::support::{Output, folder, repo, sscc, sscc_in};

const RELAY: &str = "theories/relay.sscc";
const CONTAINERS: &str = "theories/containers.sscc";

/// Runs a command on a model given as text.
fn on(model: &str, command: &str, arguments: &[&str]) -> Output {
    sscc_in(folder(&[("model.sscc", model)]).path(), &[&[command, "model.sscc"], arguments].concat())
}

fn code(model: &str, command: &str, arguments: &[&str]) -> i32 {
    on(model, command, arguments).code
}

fn agents(count: usize) -> String {
    format!("int X, Y; run for i in 1..{count} {{ (tell(X == i) || ask X > 0 -> tell(Y > X)) in i }};")
}

#[test]
fn relay_reaches_what_the_paper_found_and_provably_not_the_rest() {
    let found = sscc(&["search", RELAY, "exists s: entails(s, Y > 9)", "--json"]);
    let solution = &found.json()["solutions"][0];
    assert_eq!((found.code, &solution["bindings"]), (0, &json!({"s": "2.1.root"})));
    assert_eq!(solution["spaces"]["2.1.root"]["store"], "W == 5 and Y == 32");

    let twins = "exists s, t: s != t and not empty(s) and equivalent(s, t)";
    let clashing =
        fs::read_to_string(repo(RELAY)).unwrap().replace("space root {", "space root { store X < 5;");
    for flags in [&["--json"][..], &["--json", "--no-reduction"]] {
        let none = sscc(&[&["search", RELAY, twins], flags].concat());
        assert_eq!(
            (none.code, &none.json()["found"], &none.json()["complete"]),
            (1, &json!(false), &json!(true))
        );
        let one = on(&clashing, "search", &[&["exists s: not consistent(s)"], flags].concat());
        assert_eq!(one.json()["solutions"][0]["bindings"]["s"], "root");
        let two = "exists s, t: s != t and not consistent(s) and not consistent(t)";
        assert_eq!(code(&clashing, "search", &[&[two], flags].concat()), 1);
    }
}

#[test]
fn the_clock_rules_out_an_order_that_the_untimed_search_finds_and_warns_of() {
    let model =
        "bool A; space 1.root { time tell = 1; run tell(A); } space 2.root { time tell = 2; run tell(A); }";
    let goal = "entails(2.root, A) and not entails(1.root, A)";
    let free = on(model, "search", &[goal]);
    assert!(free.code == 0 && free.stdout.contains("its clock may rule this trace out"));
    assert_eq!(code(model, "search", &[goal, "--timed"]), 1);
    assert!(!sscc(&["search", RELAY, "finished"]).stdout.contains("clock"));
}

#[test]
fn time_and_size_need_a_clock_and_the_clock_needs_constants() {
    for goal in ["time > 1", "size(root) > 1", "end_time > 1"] {
        let refused = sscc(&["search", CONTAINERS, goal]);
        assert!(refused.code == 2 && refused.stderr.contains("--timed") && refused.stderr.contains("--seed"));
    }
    assert_eq!(sscc(&["search", CONTAINERS, "end_time == 2.6", "--timed"]).code, 0);
    assert_eq!(sscc(&["search", CONTAINERS, "time != 2.6", "--timed", "--final"]).code, 1);
    let random = sscc(&["search", RELAY, "finished", "--timed"]);
    assert!(random.code == 2 && random.stderr.contains("Norm("), "{}", random.stderr);
}

#[test]
fn a_seeded_search_follows_the_run_of_that_seed() {
    let steps = |trace: &Value| -> Vec<_> {
        trace
            .as_array()
            .unwrap()
            .iter()
            .map(|step| ["time", "space", "action"].map(|field| step[field].clone()))
            .collect()
    };
    for seed in ["1", "2", "3"] {
        let run = sscc(&["run", "theories/tasks.sscc", "--seed", seed, "--trace", "--json"]).json();
        let search = sscc(&["search", "theories/tasks.sscc", "finished", "--seed", seed, "--json"]).json();
        assert_eq!(steps(&search["solutions"][0]["trace"]), steps(&run["trace"]));
    }
}

#[test]
fn a_deadlock_is_a_final_state_with_someone_waiting() {
    let model = "bool A, B; run exc(0.999: tell(A), 0.001: 0, 0: tell(B)) || ask A -> 0;";
    let deadlock = on(model, "search", &["blocked > 0", "--final", "--all", "--json"]).json();
    assert_eq!(deadlock["solutions"].as_array().unwrap().len(), 1);
    assert_eq!(deadlock["solutions"][0]["blocked"], json!([{"space": "root", "process": "ask A -> 0"}]));
    assert_eq!(code(model, "search", &["entails(root, B)"]), 1);
}

#[test]
fn an_ind_of_ten_branches_has_all_its_outcomes() {
    let model = "int X; run ind(for i in 1..10 { 0.5: tell(X != i) });";
    for flags in [&["--json"][..], &["--json", "--final"]] {
        let all = on(model, "search", &[&["true", "--all"], flags].concat()).json();
        assert_eq!(all["solutions"].as_array().unwrap().len(), 1 << 10);
    }
    assert_eq!(sscc(&["search", "theories/sensors.sscc", "alarm"]).code, 0);
}

#[test]
fn recursion_that_only_repeats_itself_is_finite() {
    let loops =
        ["mu x. (tell(A) || x)", "mu x. (tell(A) in 1 || ask B -> 0 || x)", "mu x. (x || x || tell(A))"];
    for (process, flags) in
        loops.iter().flat_map(|process| [(process, &[][..]), (process, &["--no-reduction"])])
    {
        let model = format!("bool A, B; run {process};");
        assert_eq!(code(&model, "search", &[&["exists s: entails(s, B)"], flags].concat()), 1, "{process}");
        assert_eq!(code(&model, "ltl", &[&["always not finished"], flags].concat()), 0, "{process}");
    }
}

#[test]
fn a_limit_is_no_answer() {
    let endless = "bool A; run mu x. x in 1;";
    for (flag, value, limit) in [
        ("--max-states", "100", "states"),
        ("--max-depth", "50", "depth"),
        ("--max-memory", "0", "memory"),
        ("--max-spaces", "20", "system"),
    ] {
        let search = on(endless, "search", &["entails(root, A)", flag, value, "--json"]);
        assert_eq!(
            (search.code, &search.json()["complete"], &search.json()["limit"]),
            (3, &json!(false), &json!(limit))
        );
        let check = on(endless, "ltl", &["always consistent(root)", flag, value, "--json"]);
        assert_eq!((check.code, &check.json()["holds"]), (3, &Value::Null));
    }
    assert!(on(endless, "search", &["false", "--max-states", "9"]).stdout.starts_with("No answer"));
}

#[test]
fn independent_agents_cost_states_in_proportion_to_their_number() {
    let search = on(&agents(200), "search", &["exists s: not consistent(s)", "--json"]);
    // One `||`, and for each agent `in`, `||`, `tell`, `ask` and `tell`.
    assert_eq!((search.code, &search.json()["states"]), (1, &json!(2 + 200 * 5)));
    assert_eq!(code(&agents(200), "ltl", &["always forall s: consistent(s)"]), 0);
    assert_eq!(code(&agents(200), "ltl", &["eventually (count s: entails(s, Y > 1)) >= 200"]), 0);
    let trace = on(&agents(200), "search", &["entails(150.root, Y > 150)", "--json"]).json();
    assert_eq!(trace["solutions"][0]["trace"].as_array().unwrap().len(), 6);
}

#[test]
fn without_reduction_every_state_is_counted_alike_on_any_number_of_threads() {
    let goal = "(count s: entails(s, Y > 1)) == 6";
    let outputs = ["1", "2", "4"]
        .map(|jobs| on(&agents(6), "search", &[goal, "--no-reduction", "--json", "--jobs", jobs]));
    assert_eq!(outputs[0].json()["states"], 1 + 6_u32.pow(6));
    assert!(outputs.iter().all(|output| output.stdout == outputs[0].stdout));
}

#[test]
fn a_counterexample_is_a_lasso_and_fairness_removes_starvation() {
    let model = "bool DONE; run tell(DONE) || mu x. x;";
    let unfair = on(model, "ltl", &["eventually entails(root, DONE)", "--json"]);
    let lasso = &unfair.json()["counterexample"];
    assert_eq!(
        (unfair.code, &lasso["ending"], lasso["cycle"].as_array().unwrap().len()),
        (1, &json!("cycle"), 2)
    );
    assert_eq!(code(model, "ltl", &["eventually entails(root, DONE)", "--fair"]), 0);

    let once = "bool A; run tell(A);";
    assert_eq!(code(once, "ltl", &["not finished and next always (finished and next entails(root, A))"]), 0);
    assert_eq!(
        on(once, "ltl", &["always empty(root)", "--json"]).json()["counterexample"]["ending"],
        "stutter"
    );
}

#[test]
fn dot_draws_the_trace_or_the_state_graph() {
    let model = "bool A, B; run tell(A); run tell(B);";
    let arrows = |flags: &[&str]| {
        on(model, "search", &[&["finished", "--no-reduction"], flags].concat()).stdout.matches(" -> ").count()
    };
    assert_eq!((arrows(&["--dot"]), arrows(&["--dot", "--graph"])), (2, 4));

    let folder = folder(&[("model.sscc", model)]);
    let output = sscc_in(
        folder.path(),
        &["ltl", "model.sscc", "always empty(root)", "--dot", "out.dot", "--report", "out.html"],
    );
    assert!(output.stdout.starts_with("The formula fails"));
    assert!(fs::read_to_string(folder.path().join("out.dot")).unwrap().starts_with("digraph"));
    assert!(fs::read_to_string(folder.path().join("out.html")).unwrap().contains("sscc ltl model.sscc"));
}

#[test]
fn mistakes_in_a_question_are_bad_input() {
    let cases = [
        (&["search", RELAY, "entails(root, DONNE)"][..], "DONE"),
        (&["search", RELAY, ""], "expected"),
        (&["search", RELAY, "true", "--timed", "--seed", "1"], "--seed"),
        (&["search", RELAY, "true", "--max-states", "0"], "--max-states"),
        (&["ltl", RELAY, "always (finished"], "never closed"),
        (&["ltl", RELAY, "eventually finishd"], "finished"),
        (&["ltl", RELAY, "always final(finished)"], "`final`"),
    ];
    for (arguments, hint) in cases {
        let output = sscc(arguments);
        assert!(output.code == 2 && output.stderr.contains(hint), "{arguments:?}\n{}", output.stderr);
    }
}

#[test]
#[should_panic(expected = "2.1.root  tell(Y == 32)")]
fn a_failed_assertion_on_a_model_prints_the_trace() {
    Model::load(repo(RELAY)).unwrap().assert_unreachable("exists s: entails(s, Y > 9)");
}

#[test]
fn a_closure_sees_every_store_and_is_refused_the_clock() {
    let model = Model::load(repo(RELAY)).unwrap();
    let options = SearchOptions::new();
    let knowing = |count: usize| {
        model.search_with(
            |state| {
                let knows: sscc::Result<Vec<_>> =
                    state.spaces().iter().map(|path| state.entails(path, "Y > 9")).collect();
                Ok(knows?.iter().filter(|&&knows| knows).count() == count)
            },
            &options,
        )
    };
    knowing(2).unwrap().assert_reachable();
    knowing(3).unwrap().assert_unreachable();
    assert!(model.search_with(|state| Ok(state.observe("time")? > 1.0), &options).is_err());
}
