//! Models put together in code.

use sscc::{Model, Process, RunOptions};

#[test]
fn a_built_model_runs_as_the_one_written_by_hand() {
    let written = Model::parse(
        "int X; real T; bool B; param p = 0.25; factor 1/2;
         space 2.root;
         space 1.root { store X > 3; time tell = Exp(2), ask = 1, in = Unif(0, 1), out = 2; run Loop; }
         proc Loop = exc(p: tell(B) out 1, 1 - p: Loop);
         run ask B -> (ind(0.5: tell(T < 1) in a in b, 1: 0) || watch(tell(X < 9), X > 0));
         observe seen = count s: not empty(s);",
    )
    .unwrap();
    let some = Process::ind([(0.5, Process::tell("T < 1").inside("a").inside("b")), (1.0, Process::par([]))]);
    let built = Model::builder()
        .int("X")
        .real("T")
        .bool("B")
        .param("p", 0.25)
        .factor("1/2")
        .space("2.root")
        .store("1.root", "X > 3")
        .tell_time("1.root", "Exp(2)")
        .ask_time("1.root", 1)
        .in_time("1.root", "Unif(0, 1)")
        .out_time("1.root", 2)
        .run("1.root", Process::call("Loop"))
        .define("Loop", Process::exc([("p", Process::tell("B").out_of(1)), ("1 - p", Process::call("Loop"))]))
        .run("root", Process::ask("B", Process::par([some, Process::watch(Process::tell("X < 9"), "X > 0")])))
        .observe("seen", "count s: not empty(s)")
        .build()
        .unwrap();
    for seed in 0..20 {
        let options = RunOptions::new().seed(seed).trace(true);
        assert_eq!(built.run(&options).unwrap(), written.run(&options).unwrap());
    }
}

#[test]
fn a_move_carries_a_whole_ask_or_parallel() {
    let both = Process::par([Process::tell("A"), Process::ask("A", Process::tell("B")).inside(2)]);
    let model = Model::builder().bool("A").bool("B").run("root", both.inside(1)).build().unwrap();
    let run = model.run(&RunOptions::new()).unwrap();
    assert_eq!(
        (run.space("1.root").unwrap().store.as_str(), run.blocked[0].space.as_str()),
        ("A", "2.1.root")
    );
}

#[test]
fn an_error_points_into_the_text_that_the_builder_prints() {
    let builder = Model::builder().int("X").run("root", Process::tell("Y > 1"));
    let error = builder.build().unwrap_err();
    assert_eq!(error.message(), "unknown variable `Y`");
    assert_eq!(
        builder.to_string().lines().nth(error.location().unwrap().line - 1),
        Some("  run tell(Y > 1);")
    );
}
