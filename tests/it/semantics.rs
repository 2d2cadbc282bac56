//! Each row of the semantics, on both engines, against a value worked out by arithmetic.

use sscc::{Engine, Limits, Model, Query, Run, RunOptions, SmcOptions, smc};

/// Powers of ten, so that an end time shows what was paid for.
const HEADER: &str = "int X, Y; bool A, B; space root { time tell = 1, ask = 10, in = 100, out = 1000; }";

fn run_whole(text: &str) -> Run {
    let model = Model::parse(text).unwrap();
    let on = |engine| model.run(&RunOptions::default().engine(engine).trace(true)).unwrap();
    assert_eq!(on(Engine::Machine), on(Engine::Theory));
    on(Engine::Machine)
}

fn run(body: &str) -> Run {
    run_whole(&format!("{HEADER} {body}"))
}

fn ending(body: &str) -> (f64, u64) {
    let run = run(body);
    (run.end_time, run.steps)
}

fn store<'a>(run: &'a Run, path: &str) -> &'a str {
    &run.space(path).unwrap().store
}

#[track_caller]
fn assert_mean(body: &str, observation: &str, expected: f64) {
    let machine = Model::parse(&format!("{HEADER} {body}")).unwrap().machine(&Limits::default());
    let query = Query::parse(&format!("eval E[ s.rval(\"final({observation})\") ];")).unwrap();
    let estimate =
        smc(&machine, &query, &SmcOptions::new().alpha(0.0001).samples(40_000)).unwrap().queries.remove(0);
    assert!(estimate.lower <= expected && expected <= estimate.upper, "{estimate:?}");
}

#[test]
fn nil_takes_a_step_and_no_time() {
    assert_eq!(ending("run 0;"), (0.0, 1));
    assert_eq!(ending(""), (0.0, 0));
    assert_eq!(ending("run 0 || tell(A);"), (1.0, 3));
}

#[test]
fn a_tell_changes_its_own_store_even_into_an_inconsistent_one() {
    let run = run("run (tell(X > 3) || tell(X < 2)) in 1 || tell(A);");
    assert_eq!((run.end_time, store(&run, "root"), store(&run, "1.root")), (101.0, "A", "X > 3 and X < 2"));
    assert_eq!(run.spaces.iter().map(|space| space.consistent).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn an_ask_waits_for_free_and_then_pays_once() {
    assert_eq!(
        ending("run ask X > 1 -> tell(B) || tell(X > 5) out 1 in 1;"),
        (100.0 + 1000.0 + 1.0 + 10.0 + 1.0, 6)
    );
    assert_eq!(ending("run ask true -> ask A -> tell(B) || tell(A) out 1 in 1;").0, 1101.0 + 10.0 + 1.0);
    let run = run("run ask X > 1 -> tell(B) || tell(X > 0);");
    assert_eq!((run.end_time, run.steps, run.finished), (1.0, 2, true));
    assert_eq!(run.blocked[0].reason, "the store does not entail X > 1");
}

#[test]
fn a_last_look_in_vain_moves_the_clock_without_a_step() {
    assert_eq!(ending("run ask true -> ask A -> 0;"), (10.0, 1));
}

#[test]
fn an_ask_pays_for_the_size_of_what_was_written() {
    let cost = |tells: &str| {
        ending(&format!("factor 1/4; run {tells} || ask true -> ask true -> 0;")).0 - 10.25 - 10.0
    };
    assert_eq!(cost("tell(true)"), 0.25);
    assert_eq!(cost("tell(X > 0 and Y < 15)"), 3.0 * 0.25);
    assert_eq!(
        cost("tell(A) || tell(A) || tell(true) || tell(not B or X + 1 > Y)"),
        (1.0 + 2.0 + 5.0) * 0.25
    );
}

#[test]
fn an_inconsistent_store_entails_everything() {
    assert_eq!(ending("run tell(false) || ask Y == 7 -> 0;"), (11.0, 4));
}

#[test]
fn integers_have_gaps_and_reals_have_none() {
    let waiting = |sort: &str| {
        run_whole(&format!("{sort} V; space root {{ store V > 1; time ask = 1; }} run ask V >= 2 -> 0;"))
            .blocked
            .len()
    };
    assert_eq!((waiting("int"), waiting("real")), (0, 1));
}

#[test]
fn in_creates_a_space_that_inherits_each_duration_from_the_nearest_ancestor() {
    let run = run("space 1.root { time tell = 2; } run tell(A) in b in 1;");
    assert_eq!((run.end_time, store(&run, "b.1.root"), store(&run, "1.root")), (202.0, "A", "true"));
}

#[test]
fn out_leaves_its_own_space_and_is_stuck_in_any_other() {
    assert_eq!(ending("space 1.root { time out = 5; run tell(A) out 1; }"), (6.0, 2));
    let run = run("space 1.root { run tell(A) out 2 || tell(B); } run 0 out 1;");
    assert_eq!((run.end_time, run.steps, run.blocked.len(), store(&run, "1.root")), (1000.0, 4, 2, "B"));
}

#[test]
fn exc_takes_one_branch_with_its_probability() {
    let model = "run exc(1/3: tell(X == 1), 1/3: tell(X == 2), 0: tell(A), 1/3: tell(X == 3));";
    (1..=3).for_each(|branch| assert_mean(model, &format!("entails(root, X == {branch})"), 1.0 / 3.0));
    assert_eq!(ending("run exc(0: 0 in 1, 1: tell(A));"), (1.0, 2));
}

#[test]
fn ind_takes_each_branch_independently() {
    let model = "run ind(0.5: tell(A), 0.2: tell(B));";
    assert_mean(model, "entails(root, A and B)", 0.1);
    assert_mean(model, "time", 1.0 - 0.5 * 0.8);
}

#[test]
fn a_recursive_call_under_no_ask_is_under_ask_true() {
    // A quarter of the turns stop, so three go on, on average.
    assert_mean("run mu x. exc(0.75: x, 0.25: 0);", "time", 30.0);
    assert_mean("run mu x. exc(0.25: 0, 0.75: ask true -> x);", "time", 30.0);
    assert_mean("proc P = exc(0.75: Q, 0.25: 0); proc Q = P; run P;", "time", 60.0);
    assert_mean("proc P = exc(0.75: Q, 0.25: 0); proc Q = ask true -> P; run P;", "time", 30.0);
    assert_eq!(ending("proc P = Q; proc Q = 0; run P;"), (0.0, 3));
    assert_eq!(ending("proc P(n) = if n > 0 { P(n - 1) }; run P(3);"), (30.0, 8));
}

#[test]
fn watch_picks_evenly_among_parent_and_children() {
    assert_eq!(ending("space 1.root { store A; } run watch(tell(B), A);"), (101.0, 4));
    // From 1.root one move in three finds A. Each of the other two costs a round trip of 1100.
    let model = "space 1.1.root { store A; } space 2.1.root {} space 1.root { run watch(0, A); }";
    assert_mean(model, "time", 2.0 * 1100.0 + 100.0);
}

#[test]
fn a_watch_alone_waits_for_a_neighbour_or_a_tell() {
    assert_eq!(run("run watch(0, A);").blocked.len(), 1);
    assert_eq!(ending("run watch(tell(B), A) || tell(A);"), (2.0, 4));
    assert_eq!(ending("run watch(0, A) || tell(A) in 1;"), (200.0, 7));
}

#[test]
fn at_one_instant_tells_come_before_looks() {
    // The ask is scheduled first, yet it reads a store of size 3.
    let model = "bool A, B; factor 1; space root { time tell = 0, ask = 0; } run ask true -> 0 || tell(A) || tell(B);";
    assert_eq!(run_whole(model).end_time, 3.0);
}

#[test]
fn constant_durations_add_up_exactly() {
    // 0.1 + 0.2 is 0.3, so the tell is seen by the last ask, which pays 0.2 and 0.1 for each of 3 units.
    let model = "bool A, B; factor 0.1; space root { time tell = 0.3, ask = 0.2; }
                 run ask true -> ask true -> 0 || tell(A and B);";
    assert_eq!(run_whole(model).end_time, 0.8);
}

#[test]
fn until_stops_after_all_that_is_due_by_then() {
    let model = Model::parse(&format!(
        "{HEADER} run tell(A) in 1 || tell(B); observe t = time; observe e = end_time;"
    ))
    .unwrap();
    for engine in [Engine::Machine, Engine::Theory] {
        let until = |time| model.run(&RunOptions::default().engine(engine).until(time)).unwrap();
        let run = until(100.0);
        assert_eq!((run.finished, run.steps, store(&run, "1.root")), (false, 3, "true"));
        assert_eq!((until(50.0).observation("t"), until(50.0).observation("e")), (Some(50.0), None));
        assert_eq!((until(500.0).end_time, until(500.0).observation("e")), (101.0, Some(101.0)));
    }
}

#[test]
fn observations_read_stores_spaces_and_counters() {
    let observations = [
        ("entails({root, 1.root}, Y > 3)", 1.0),
        ("entails(root, Y > 3)", 0.0),
        ("consistent({root, 2.root})", 0.0),
        ("empty(7.root) and empty(3.2.root) and not empty(root)", 1.0),
        ("equivalent(root, 4.root)", 1.0),
        ("size({root, 1.root, root}) + 10 * size(9.root)", 13.0),
        ("count s: exists t: s != t and equivalent(s, t)", 2.0),
        ("forall s: consistent(s) implies s != 9.root", 1.0),
        ("count s: entails(2.s, X < 0)", 1.0),
        ("spaces + 10 * blocked + 100 * finished", 115.0),
        ("-7 div 2 + steps mod 3 + (0.1 + 0.2 == 0.3)", -4.0 + 2.0 + 1.0),
        ("sum(i in 1..4: not empty(i.root))", 3.0),
    ];
    let declared: String = observations
        .iter()
        .enumerate()
        .map(|(index, (text, _))| format!("observe o{index} = {text};"))
        .collect();
    let run = run(&format!(
        "space 1.root {{ store Y > X; }} space 2.root {{ store X < 0; }} space 3.2.root {{ store A or not A; }}
         space 4.root {{ store not X <= 2; }} run tell(2 < X) || ask A -> 0; {declared}"
    ));
    for (index, (text, expected)) in observations.into_iter().enumerate() {
        assert_eq!(run.observation(&format!("o{index}")), Some(expected), "{text}");
    }
}

#[test]
fn crowds_of_asks_wake_when_their_guards_hold_and_no_sooner() {
    let crowded = |body: &str| {
        Model::parse(&format!("{HEADER} bool F[0..400]; {body}"))
            .unwrap()
            .run(&RunOptions::default())
            .unwrap()
    };
    let chain = crowded("run tell(F[0]) || for i in 0..399 { ask F[399 - i] -> tell(F[400 - i]) };");
    assert_eq!((chain.end_time, chain.blocked.len()), (1.0 + 400.0 * 11.0, 0));
    let ladder = crowded(
        "run tell(X > 0) || for i in 0..399 { ask X > i -> tell(X > if i < 250 { i + 1 } else { 0 }) };",
    );
    assert_eq!((ladder.end_time, ladder.blocked.len()), (1.0 + 251.0 * 11.0, 149));
    let linked = crowded("run tell(Y > 30) || tell(X >= Y) out 1 in 1 || for i in 1..50 { ask X > i -> 0 };");
    assert_eq!((linked.end_time, linked.blocked.len()), (1111.0, 20));
    let broken =
        crowded("run tell(A) || tell(not A) || for i in 0..400 { ask F[i] -> 0 } || ask false -> 0;");
    assert_eq!((broken.end_time, broken.blocked.len()), (11.0, 0));
}

#[test]
fn an_observation_is_current_after_every_step_of_run_after_run() {
    use sscc::{Observation, Sample, Stream};

    let model = sscc::Model::load(crate::support::repo("theories/tasks.sscc")).unwrap();
    let machine = model.machine(&sscc::Limits::new());
    let text = "(count s: entails(s, Y > 2)) + 10 * spaces + 1000 * size({root, 1.root})";
    // One that reads the clock is never remembered.
    let [remembered, fresh] = [text.to_owned(), format!("{text} + 0 * time")]
        .map(|text| machine.probe(Observation::Text(&text)).unwrap());
    let mut run = machine.new_run().unwrap();
    for index in 0..20 {
        let mut stream = Stream::new(1, index);
        machine.start(&mut run, &mut stream).unwrap();
        loop {
            let [found, expected] =
                [&remembered, &fresh].map(|probe| machine.observe(&mut run, probe, &stream).unwrap());
            assert_eq!(found, expected);
            if !machine.step(&mut run, &mut stream).unwrap() {
                break;
            }
        }
    }
}
