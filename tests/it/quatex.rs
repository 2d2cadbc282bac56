//! The query language, mostly on a counter that reaches 10 at time 5.

use sscc::{Error, ErrorKind, Query, Sample, SmcOptions, Stream, smc};

use crate::support::folder;
use crate::toys::{State, counter, estimates, queue, toy};

fn once() -> SmcOptions {
    SmcOptions::new().samples(1).jobs(1).max_steps(100_000)
}

#[track_caller]
fn check(query: &str, expected: &[f64]) {
    let found: Vec<f64> =
        estimates(&counter(), query, &once()).unwrap().iter().map(|estimate| estimate.mean).collect();
    assert_eq!(found, expected, "{query}");
}

#[track_caller]
fn refused(query: &str, kind: ErrorKind, cause: &str) -> Error {
    let error = estimates(&counter(), query, &once()).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{query}: {error}");
    error
}

#[test]
fn pvesta_queries_are_read() {
    check("f ( ) = { s.rval( 1 ) } ; ;\neval E[ # f ( ) ] ;", &[2.0]);
    check("f(n) = if { s.rval(0) >= n } then { s.sat(5) } else # f({n}) fi; eval E[f({3})];", &[8.0]);
}

#[test]
fn multivesta_queries_are_read() {
    let at = r#"at(n, what) = if (s.rval("steps") == n) then s.rval(what) else # at({n}, what) fi;"#;
    check(
        &format!(r#"{at} eval parametric(E[at(k, "x")], E[at(k, "time")], k, 1, 2, 5);"#),
        &[1.0, 3.0, 5.0, 0.5, 1.5, 2.5],
    );
    check(r#"eval autoBM(E[s.rval("x")]); eval autoRD(E[s.rval("x")], E[s.rval(1)]);"#, &[10.0, 10.0, 11.0]);
}

#[test]
fn umaudemc_queries_are_read() {
    check(
        r#"g(n) = s.rval(f"x plus {n:g}"); eval parametric(E[g(k)], k, 1, 1, 3) with delta = 0.1 * k;"#,
        &[1.0, 2.0, 3.0],
    );
    let files = folder(&[
        ("a.quatex", "import \"b.quatex\"; /* one */ eval E[f($n)]; // two"),
        ("b.quatex", "f(n) = n % 4;"),
    ]);
    let query = Query::load(files.path().join("a.quatex")).unwrap().constant("n", 7.0);
    assert_eq!(smc(&counter(), &query, &once()).unwrap().queries[0].mean, 3.0);
}

#[test]
fn arithmetic_has_the_usual_precedence() {
    check(
        "E[1 + 2 * 3 - 8 / 4]; E[-2 * -3]; E[1 < 2 && 2 < 1 || !0]; E[not 1 > 2]; E[-1 % 3]",
        &[5.0, 6.0, 1.0, 1.0, 2.0],
    );
    check(
        "E[min(2, x) + max(2, 3) + pow(2, 5) + abs(-1) + sqrt(16) + floor(1.5)]; E[1 ≤ 2 ∧ ¬(3 ≠ 3)]",
        &[41.0, 1.0],
    );
    check("fact(n) = if n == 0 then 1 else n * fact(n - 1) fi; E[fact(10)]", &[3_628_800.0]);
}

#[test]
fn a_time_bound_includes_its_last_instant() {
    check("P[F<=2 x == 4]; P[F<=1.99 x == 4]; P[G<=2 x < 4]; P[G<=1.99 x < 4]", &[1.0, 0.0, 0.0, 1.0]);
    check("E[x at 0]; E[x at 1.49]; E[x at 1.5]; E[time at 1.7]", &[0.0, 2.0, 3.0, 1.7]);
    check("P[x < 3 U x == 3]; P[x < 2 U x == 3]; P[x < 9 U<=1 x == 3]", &[1.0, 0.0, 0.0]);
}

#[test]
fn time_goes_on_after_a_run_has_ended() {
    check("P[F x > 10]; P[G x <= 10]; E[x at 1e9]; P[F<=100 time > 50]; S[x]", &[0.0, 1.0, 10.0, 1.0, 10.0]);
    check(r#"f(last) = if s.rval("time") > 200 then last else # f(s.rval(0)) fi; E[f(0)]"#, &[10.0]);
    check("f(n) = if n == 0 then s.rval(0) else # f(n - 1) fi; E[f(50)]", &[10.0]);
    check(r#"f() = if s.rval("steps") >= 50 then s.rval(0) else # f() fi; E[f()]"#, &[10.0]);
}

#[test]
fn recursion_through_next_needs_no_stack() {
    let endless = toy(|_, _| true);
    let query = "f(n) = if n == 1000000 then n else # f(n + 1) fi; E[f(0)]";
    assert_eq!(estimates(&endless, query, &once().max_steps(2_000_000)).unwrap()[0].mean, 1e6);
}

#[test]
fn a_query_with_no_answer_is_named_with_its_run() {
    let error = refused(
        "f() = if s.rval(0) > 10 then 1 else # f() fi; E[f()]",
        ErrorKind::Limit,
        "`E[f()]` never ends",
    );
    assert!(error.to_string().contains("in run 0 of seed 1"));
    refused("E[1 / x]", ErrorKind::Input, "`E[1 / x]` is inf");
    refused("E[if 0 / x > 1 then 1 else 0 fi]", ErrorKind::Input, "not a finite number");
    refused("P[x at 1]", ErrorKind::Input, "neither true (1) nor false (0)");
    refused("f() = f(); E[f()]", ErrorKind::Limit, "without taking a step");
    let error = estimates(&queue(2.0), "P[F x < 0]", &once()).unwrap_err();
    assert!(error.message().contains("no answer after 100000 steps"), "{error}");
}

#[test]
fn mistakes_are_reported_together_with_their_places() {
    let error =
        refused("total() = 1;\nE[totl() + 1];\nE[total(2)]", ErrorKind::Input, "did you mean `total`?");
    assert_eq!(error.location().map(|at| (at.line, at.column)), Some((2, 3)));
    assert!(error.to_string().contains("takes 0 arguments"));
    refused("f() = 1 + # f(); E[f()]", ErrorKind::Input, "`#` must be a whole result");
    refused("P >= 0,9 [F x > 1]", ErrorKind::Input, "decimal comma");
    refused("E[$n]", ErrorKind::Input, "-D n=VALUE");
    refused("E[y]", ErrorKind::Input, "no such observation");
    refused("f() = 1;", ErrorKind::Input, "asks nothing");
}

#[test]
fn a_cycle_of_imports_is_an_error() {
    let files = folder(&[("a.quatex", "import \"b.quatex\";"), ("b.quatex", "import \"a.quatex\";")]);
    assert!(Query::load(files.path().join("a.quatex")).unwrap_err().message().contains("cycle of imports"));
}

#[test]
fn the_deepest_nesting_is_refused_and_overflows_no_stack() {
    for opening in ["(", "-", "f(", "if 1 then ", "# ", "1 + "] {
        refused(&format!("E[{}1]", opening.repeat(100_000)), ErrorKind::Input, "levels of nesting");
    }
    let deep = format!("f(n) = {}f(n + 1){}; E[f(0)]", "1 + abs(".repeat(60), ")".repeat(60));
    refused(&deep, ErrorKind::Limit, "calls are over the limit");
    refused(
        &format!("f(n) = {}f(n + 1); E[f(0)]", "- ".repeat(190)),
        ErrorKind::Limit,
        "calls are over the limit",
    );
}

#[test]
fn damaged_queries_never_panic() {
    let text = r#"f(n, w) = if {s.rval(w) > n} then discard else # f(n - 1, f"x plus {n:g}") fi ;
        eval parametric(E[f(k, "x")], P>=0.5[x < 3 U<=(k) x == 3], k, 1, 1, 3) with delta = 2% ;
        quantile 0.9 [x at 2] ; S[x] with warmup = 3 ; autoBM(E[-x]) ; /* é */ P=?[G<=1 "x" < 9]"#;
    assert_eq!(estimates(&counter(), text, &once()).unwrap().len(), 10);
    let characters: Vec<char> = text.chars().collect();
    for run in 0..3000 {
        let (mut stream, mut damaged) = (Stream::new(1, run), characters.clone());
        let mut place = || (stream.uniform() * (characters.len() - 8) as f64) as usize;
        let (here, there) = (place(), place());
        damaged.splice(here..here + there % 5, characters[there..there + here % 7].iter().copied());
        if let Err(error) = estimates(&counter(), &String::from_iter(damaged), &once()) {
            assert!(error.location().is_some() && !error.to_string().is_empty(), "{error}");
        }
    }
}

/// A query that reads `steps` is shown every state, and so is every query beside it.
#[test]
fn skipping_the_states_that_change_nothing_changes_no_value() {
    let questions = r#"wait() = if s.rval("x") > 3 then s.rval("time") else # wait() fi;
        E[wait()]; P[F<=9 x > 2]; P[x < 3 U<=20 x == 0 && time > 4]; E[x at 7]; S[x]; autoBM(E[x]);"#;
    let watcher = r#"f() = if s.rval("steps") > 20000 then 0 else # f() fi; E[f()]"#;
    let lazy = toy(|state, stream| {
        state.time += stream.uniform();
        state.x = if stream.uniform() < 0.2 { (stream.uniform() * 5.0).floor() } else { state.x };
        true
    });
    let options = SmcOptions::new().samples(40);
    let alone = estimates(&lazy, questions, &options).unwrap();
    assert_eq!(alone, estimates(&lazy, &format!("{questions} {watcher}"), &options).unwrap()[..6]);
}

#[test]
fn a_closure_serves_as_an_observation() {
    let system = counter().observing("square", |state: &mut State| Ok(state.x * state.x));
    assert_eq!(estimates(&system, "E[square + x at 2]", &once()).unwrap()[0].mean, 20.0);
}
