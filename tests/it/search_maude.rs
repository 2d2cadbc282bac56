//! `sscc search` and `sscc ltl` on Maude files.

use serde_json::json;

use crate::support::{Output, folder, sscc, sscc_in};

const DIAL: &str = "
load model-checker
mod DIAL is
  inc MODEL-CHECKER .
  pr NAT .
  op at : Nat -> State [ctor] .
  op on : Nat -> Prop [ctor] .
  var N : Nat .
  crl [turn] : at(N) => at((N + 1) rem 4) if N < 4 .
  rl [break] : at(2) => at(9) .
  eq at(N) |= on(N) = true .
endm
";

fn on_dial(command: &str, arguments: &[&str]) -> Output {
    sscc_in(folder(&[("dial.maude", DIAL)]).path(), &[&[command, "dial.maude"], arguments].concat())
}

#[test]
fn each_arrow_gives_its_own_solutions() {
    let cases = [
        ("at(0) =>* at(N)", 0, &["0", "1", "2", "3", "9"][..]),
        ("at(0) =>+ at(N) such that N < 2", 0, &["0", "1"]),
        ("at(9) =>+ at(N)", 1, &[]),
        ("at(2) =>1 at(N)", 0, &["3", "9"]),
        ("at(0) =>! at(N)", 0, &["9"]),
        ("[2] at(0) =>* at(N)", 0, &["0", "1"]),
        ("[, 1] at(0) =>* at(N)", 3, &["0", "1"]),
    ];
    for (query, code, expected) in cases {
        let output = on_dial("search", &[query, "--all", "--json"]);
        let json = output.json();
        let mut values: Vec<_> = json["solutions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|found| found["bindings"]["N"].as_str().unwrap())
            .collect();
        values.sort_unstable();
        assert_eq!((output.code, &values[..]), (code, expected), "{query}");
    }
}

#[test]
fn a_trace_names_its_rules_and_states() {
    let json = on_dial("search", &["at(1) =>! S:State", "--json"]).json();
    assert_eq!(
        json["solutions"][0]["trace"],
        json!([{"action": "turn", "state": "at(2)"}, {"action": "break", "state": "at(9)"}])
    );
    let round = on_dial("search", &["at(0) =>+ at(0)", "--json"]).json();
    assert_eq!(round["solutions"][0]["trace"].as_array().unwrap().len(), 4);
}

#[test]
fn formulas_are_checked_on_the_propositions_of_the_module() {
    let code = |formula| on_dial("ltl", &[formula, "--init", "at(0)"]).code;
    assert_eq!(
        ["[] (on(1) -> O on(2))", "<> on(9)", "[] <> on(0) \\/ <> [] on(9)", "<> at(1)"].map(code),
        [0, 1, 0, 2]
    );
    assert_eq!(on_dial("ltl", &["<> on(9)"]).code, 2);
}

#[test]
fn philosophers_have_one_deadlock_on_any_number_of_threads() {
    let search = |jobs| {
        sscc(&[
            "search",
            "benches/maude/philosophers.maude",
            "table(7, 7) =>! C:Configuration",
            "--all",
            "--json",
            "--jobs",
            jobs,
        ])
    };
    let (alone, together) = (search("1"), search("3"));
    // Rings of n moods in which no eater's right neighbour holds a fork: a(n) = 3 a(n-1) + 2 a(n-2).
    let (states, _) = (0..7).fold((2, 3), |(this, next), _| (next, 3 * next + 2 * this));
    assert_eq!(
        (&alone.json()["states"], alone.json()["solutions"].as_array().unwrap().len()),
        (&json!(states), 1)
    );
    assert_eq!(alone.stdout, together.stdout);
}
