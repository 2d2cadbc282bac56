//! What is wrong with a file is said with its place and its cause, and nothing is guessed.

use super::{results, run};
use crate::support::{folder, sscc_in};

const SIGNATURE: &str = "mod M is pr NAT . sorts Thing T . ops a b : -> Thing . op grow : Thing -> Thing . \
                         op _#_ : Thing Thing -> Thing . vars X Y : Thing .\n";

#[track_caller]
fn assert_refused(text: &str, wanted: &[&str]) {
    let output = run(text, &[]);
    assert_eq!(output.code, 2, "{text}\n{}", output.stderr);
    for part in wanted {
        assert!(output.stderr.contains(part), "no `{part}` in:\n{}", output.stderr);
    }
}

#[track_caller]
fn assert_declaration_refused(declaration: &str, wanted: &[&str]) {
    assert_refused(&format!("{SIGNATURE}{declaration}\nendm\n"), wanted);
}

#[test]
fn a_term_with_no_parse_names_the_token_and_what_was_expected() {
    assert_declaration_refused(
        "eq grow(a, b) = a .",
        &["model.maude:2:10", "expected", "`)`", "found `,`", "^"],
    );
    assert_declaration_refused(
        "eq grow(3) = a .",
        &["2:9", "a term of kind [Thing]", "`3` is a term of kind [Nat]"],
    );
    assert_declaration_refused("eq grow(a) = .", &["the term ends here"]);
    assert_declaration_refused("eq grow(a = b .", &["this `(` is never closed"]);
}

#[test]
fn an_ambiguous_term_shows_both_readings() {
    assert_declaration_refused(
        "eq a = b # b # b .",
        &["more than one parse", "((b # b) # b)", "(b # (b # b))"],
    );
    assert_refused("fmod M is sorts A B . op x : -> A . op x : -> B . endfm\nred x .", &["(x).A", "(x).B"]);
}

#[test]
fn an_unbound_variable_is_pointed_at() {
    assert_declaration_refused("rl grow(X) => Y .", &["2:15", "`Y` is used before it is bound", "nonexec"]);
    assert_refused("search 1 =>* N:Nat such that M:Nat > 0 .", &["1:30", "`M`"]);
}

#[test]
fn slips_get_a_suggestion() {
    assert_declaration_refused("eq grwo(a) = a .", &["did you mean `grow`?"]);
    assert_declaration_refused("op c : -> Thign .", &["did you mean `Thing`?"]);
    assert_declaration_refused("eq a = Z:Thnig .", &["did you mean `Thing`?"]);
    assert_declaration_refused("pr STRNG .", &["did you mean `STRING`?"]);
    assert_declaration_refused("pr LIST{Nta} .", &["no view `Nta`", "did you mean `Nat`?"]);
    assert_declaration_refused("op c : -> T [ctro] .", &["did you mean `ctor`?"]);
    assert_declaration_refused("eq a = b if 1 < 2 .", &["did you mean `ceq`?"]);
    assert_declaration_refused("eq a = b\neq b = a .", &["3:1", "` .` before it missing"]);
    assert_declaration_refused("pr MODEL-CHECKER .", &["load model-checker"]);
    assert_refused("red in NAT : 1.5 .", &["import FLOAT"]);
    assert_refused("red 1,5 * 2 .", &["decimal comma"]);
    assert_refused("red 1+2 .", &["put spaces round operators"]);
    assert_refused("red 1 ≤ 2 .", &["write `<=`"]);
}

#[test]
fn the_built_ins_cannot_be_attached_again() {
    assert_declaration_refused(
        "op c : -> T [special (id-hook successor)] .",
        &["2:31", "no hook `successor`"],
    );
    assert_declaration_refused(
        "pr NAT * (sort Nat to N, sort NzNat to P, sort Zero to Z) .",
        &["two copies of the numbers"],
    );
    assert_declaration_refused("pr QID + QID * (sort Qid to Name) .", &["two copies of these literals"]);
}

#[test]
fn faulty_declarations_are_refused() {
    assert_declaration_refused("subsorts Thing < T < Thing .", &["subsort of itself"]);
    assert_declaration_refused("op _+_+_ : T T -> T .", &["has 3 of `_`"]);
    assert_declaration_refused("op c : T -> T [assoc] .", &["two arguments"]);
    assert_declaration_refused("op c : T -> T [ditto] .", &["earlier declaration"]);
    assert_declaration_refused("op c : Thing Thing -> Thing [id: X] .", &["cannot have variables"]);
    assert_declaration_refused("pr LIST .", &["argument in braces"]);
    assert_declaration_refused("pr MAP{Nat} .", &["number of arguments is 1"]);
    assert_declaration_refused("pr SORTABLE-LIST{Nat} .", &["not from the theory"]);
    assert_refused(
        "view V from TOTAL-ORDER to QID is sort Elt to Qid . endv",
        &["no operator `_<=_ : Qid Qid -> Bool`"],
    );
    assert_refused("fmod A is pr A . endfm", &["imports itself"]);
}

#[test]
fn several_errors_are_reported_at_once_but_not_their_consequences() {
    let text = "fmod A is sort S . op a : -> S . eq a = b . eq c = a . endfm\nfmod B is pr A . endfm\nred a .\nred in NAT : d .\n";
    let output = run(text, &[]);
    let errors: Vec<&str> = output.stderr.lines().filter(|line| line.starts_with("error")).collect();
    let undeclared =
        ["b", "c", "d"].map(|name| format!("error: no parse: `{name}` is not declared in this module"));
    assert_eq!((output.code, errors), (2, undeclared.iter().map(String::as_str).collect()));
}

#[test]
fn nothing_runs_after_an_error() {
    let output = run("red 1 + 1 .\nred oops .\nred 2 + 2 .\n", &[]);
    assert!(output.code == 2 && output.stdout.contains("NzNat: 2") && !output.stdout.contains("NzNat: 4"));
}

#[test]
fn what_is_not_supported_is_refused_by_name_where_it_is_used() {
    let strategies = "smod S is strat s @ Nat . endsm\n";
    assert_eq!(results(&run(&format!("{strategies}red in NAT : 1 ."), &[])), ["NzNat: 1"]);
    assert_refused(&format!("{strategies}mod M is inc S . endm"), &["2:14", "the strategy language"]);
    assert_refused("srew 1 using idle .", &["`srew` is not supported"]);
    assert_refused("unify X:Nat =? 1 .", &["narrowing"]);
    assert_refused("load socket", &["external objects"]);
    assert_refused("red in META-LEVEL : metaReduce(['NAT], '0.Zero) .", &["`metaReduce` is not supported"]);
    assert_refused(
        "load model-checker\nred in SAT-SOLVER : satSolve(True) .",
        &["`satSolve` is not supported"],
    );
}

#[test]
fn a_missing_file_and_a_cycle_of_loads_are_errors() {
    let files = [
        ("a.maude", "load b\n"),
        ("b.maude", "\nload a.maude\n"),
        ("c.maude", "sload c\nload helpr"),
        ("helper.maude", ""),
    ];
    let folder = folder(&files);
    let cycle = sscc_in(folder.path(), &["check", "a.maude"]);
    assert!(
        cycle.code == 2 && cycle.stderr.contains("b.maude:2:6") && cycle.stderr.contains("cycle"),
        "{}",
        cycle.stderr
    );
    let missing = sscc_in(folder.path(), &["run", "c.maude"]);
    assert!(missing.code == 2 && missing.stderr.contains("did you mean `helper`?"), "{}", missing.stderr);
}

#[test]
fn nesting_and_ambiguity_past_the_limits_are_refused_quickly() {
    assert_refused(
        &format!("fmod M is pr {}NAT{} . endfm", "(".repeat(5000), ")".repeat(5000)),
        &["limit of 100"],
    );
    assert_declaration_refused(&format!("eq a = b{} .", " # b".repeat(5000)), &["too many ways"]);
}

#[test]
fn a_reduction_that_runs_away_meets_a_limit() {
    let text = format!("{SIGNATURE}eq a = grow(a) . rl b => b . endm\n");
    let memory = run(&format!("{text}red a ."), &["--max-memory", "16"]);
    assert!(
        memory.code == 3
            && memory.stderr.contains("limit of 16 M")
            && memory.stderr.contains("model.maude:3"),
        "{}",
        memory.stderr
    );
    assert_eq!(run(&format!("{text}rew b ."), &["--max-rewrites", "1000"]).code, 3);
}
