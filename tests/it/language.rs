//! Reading models: families, real files, errors, warnings and limits.

use sscc::{ErrorKind, Model, Params, RunOptions};

use crate::support::{folder, sscc_in};

fn printed(text: &str) -> String {
    Model::parse(text).unwrap().run(&RunOptions::default().trace(true)).unwrap().to_string()
}

#[test]
fn a_family_is_what_it_stands_for() {
    let family = "param n = 3, p = 1 / n; int S[1..n]; bool M[0..1][0..1];
        for i in 1..n { if i == 2 { space w[i].root { store S[i] > i; } } else { space (2 * i).root; } }
        space root { for i in 1..2 { store S[i] >= 0; } }
        proc Post(a, k) = tell(S[k] == k * k) in a;
        run 0 || for i in 1..n { Post(w[i], i) } || if n > 5 { 0 in 9 }
         || exc(for i in 1..n { p: tell(M[1, i mod 2]) }) || ind(for i in 1..2 { i / 4: 0 }, 1: 0)
         || tell(sum(i in 1..n: S[i]) < 9 and all(i in 0..1: M[0][i]));";
    let spelled = "int S[1], S[2], S[3]; bool M[0, 0], M[0, 1], M[1, 0], M[1, 1];
        space 2.root {} space w[2].root { store S[2] > 2; } space 6.root {}
        space root { store S[1] >= 0; store S[2] >= 0; }
        proc Post(a, k) = tell(S[k] == k * k) in a;
        run 0 || Post(w[1], 1) || Post(w[2], 2) || Post(w[3], 3)
         || exc(1/3: tell(M[1, 1]), 1/3: tell(M[1, 0]), 1/3: tell(M[1, 1])) || ind(0.25: 0, 0.5: 0, 1: 0)
         || tell(S[1] + S[2] + S[3] < 9 and M[0, 0] and M[0, 1]);";
    assert_eq!(printed(family), printed(spelled));
}

#[test]
fn a_hierarchy_of_a_hundred_thousand_takes_two_lines() {
    let model =
        Model::parse("for i in 1..100 { for j in 1..1000 { space j.i.root; } } observe n = spaces;").unwrap();
    assert_eq!(model.run(&RunOptions::default()).unwrap().observation("n"), Some(100_101.0));
}

#[test]
fn parameters_use_each_other_in_any_order_and_can_be_set() {
    let text = "space root { time tell = b; } run tell(true); param b = 2 * a; param a = 1.5e-1;";
    let end = |params| {
        Model::parse_with(text, &params).map(|model| model.run(&RunOptions::default()).unwrap().end_time)
    };
    assert_eq!((end(Params::new()).unwrap(), end(Params::new().set("a", "1/4")).unwrap()), (0.3, 0.5));
    assert_eq!(end(Params::new().set("c", 1)).unwrap_err().message(), "the model has no parameter `c`");
    assert_eq!(end(Params::new().set("a", "0,5")).unwrap_err().message(), "`0,5` has a decimal comma");
}

#[test]
fn operators_bind_as_the_manual_says() {
    let header = "bool A, B, C; int X;";
    for (bare, bracketed) in [
        ("ask A -> tell(B) in 1 out 2 || 0", "(ask A -> ((tell(B) in 1) out 2)) || 0"),
        ("mu x. ask A -> x || 0", "(mu x. (ask A -> x)) || 0"),
        (
            "ask not A and B or C implies A implies B -> 0",
            "ask ((((not A) and B) or C) implies (A implies B)) -> 0",
        ),
        ("ask not X - 1 - 2 * X === -X -> 0", "ask not (((X - 1) - (2 * X)) == (-X)) -> 0"),
        (
            "ask X ≥ 1 ∧ ¬A ∨ X ≠ 2 → tell(A → X ≤ −1) ∥ 0",
            "ask X >= 1 and not A or X =/== 2 -> tell(A implies X <= -1) || 0",
        ),
    ] {
        assert_eq!(printed(&format!("{header} run {bare};")), printed(&format!("{header} run {bracketed};")));
    }
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = "// café\nint côté;\nspace root { time tell = 1; }\nrun tell(côté > 1) in\tzoë;";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}\n").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\u{a0}").into_bytes(),
        text.replacen("côté", "co\u{302}te\u{301}", 1).into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let folder = folder(&[("plain.sscc", text)]);
    let expected = sscc_in(folder.path(), &["run", "plain.sscc"]).stdout;
    assert!(expected.contains("zoë.root: côté > 1"), "{expected}");
    for bytes in variants {
        std::fs::write(folder.path().join("my model.sscc"), &bytes).unwrap();
        assert_eq!(sscc_in(folder.path(), &["run", "my model.sscc"]).stdout, expected, "{bytes:?}");
    }
}

#[test]
fn bad_input_is_placed_and_explained() {
    // The caret belongs where `@` stands.
    for (text, cause) in [
        ("run tell(X > 1)@\nrun 0;", "expected `;`"),
        ("run tell(X @= 1);", "equality is `==`"),
        ("run tell(@Totl > 1);", "did you mean `Total`?"),
        ("proc Relay = 0; run @Realy;", "did you mean `Relay`?"),
        ("run tell(@X + 1);", "expected a constraint, found a number"),
        ("run tell(@X and B);", "`and` needs truth values"),
        ("real T; run tell(@T mod 2 == 0);", "`mod` needs integers"),
        ("run tell(1 < X @< 5);", "comparisons do not chain"),
        ("run tell(X / @0 > 1);", "division by zero"),
        ("run @exc(0.5: 0, 0.4: 0);", "these sum to 0.9"),
        ("run ind(@1.5: 0);", "from 0 to 1"),
        ("run exc(@0,5: 0, 0,5: 0);", "decimal comma"),
        ("run ind(@X: 0);", "a constant is needed here"),
        ("space root { time tell = Norm(1, @-0.2); }", "`sd` in `Norm(mean, sd)` must be 0 or more"),
        ("space root { time tell = Erlang(@1.5, 1); }", "a whole number"),
        ("space root { time tell = Unif(2, @1); }", "at least `low`"),
        ("space root { time tell = @Exp(0,5); }", "decimal comma"),
        ("space root { time tell = @Nrom(1, 2); }", "did you mean `Norm`?"),
        ("space root { time tell = @-1; }", "0 or more"),
        ("space root { time in = 1, in = @2; }", "set twice"),
        ("space 1.root {} space @1.root {}", "declared twice"),
        ("space @0.1 {}", "must end in `root`"),
        ("run 0 in 1@.2;", "one agent, not a path"),
        ("int @X;", "declared twice"),
        ("int @in;", "reserved word"),
        ("int S[1..3]; run tell(@S[4] > 0);", "outside the declared range"),
        ("proc P(a) = 0; run @P;", "takes 1 argument"),
        ("param @a = a + 1;", "in terms of itself"),
        ("observe a = b; observe b = @a;", "in terms of itself"),
        ("observe a = @X > 1;", "is a constraint variable"),
        ("observe a = entails(@s, B);", "expected a space"),
        ("@/* never closed", "no closing"),
        ("run 0 @$ 0;", "unexpected character"),
        ("for i in @1..1e15 { }", "expands past the limit"),
        ("param a = @1e99999;", "limit of 1000 digits"),
    ] {
        let (before, after) = text.split_once('@').unwrap();
        let error = Model::parse(&format!("int X, Total; bool B;\n{before}{after}")).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
        let place = error.location().unwrap();
        if !text.starts_with("observe a = b") {
            assert_eq!(
                (error.kind(), place.line, place.column),
                (ErrorKind::Input, 2, before.len() + 1),
                "{text}: {error}"
            );
        }
    }
}

#[test]
fn several_errors_are_reported_at_once() {
    let count = |text| Model::parse(text).unwrap_err().to_string().matches("error:").count();
    assert_eq!(count("int X\nrun tell(;\nspace root { stor X; }\nrun 0;\nproc = 0;"), 4);
    assert_eq!(count("proc P = tell(A); run Q; space root { store B; } observe o = p;"), 4);
}

#[test]
fn nesting_past_the_limits_is_refused_and_within_them_is_not() {
    let nest = |open: &str, core: &str, close: &str, depth| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    for deep in [
        format!("run {};", nest("(", "0", ")", 100_000)),
        format!("run {};", nest("ask true -> ", "0", "", 100_000)),
        format!("run tell({});", nest("not (", "true", ")", 100_000)),
        format!("bool B; run tell({});", nest("B xor ", "B", "", 100_000)),
        nest("if true {", "", "}", 100_000),
    ] {
        assert!(Model::parse(&deep).unwrap_err().message().contains("deeper than the limit"));
    }
    let steps = |text: String| Model::parse(&text).unwrap().run(&RunOptions::default()).unwrap().steps;
    assert_eq!(steps(format!("run {};", nest("ask true -> (0 || ", "0", ")", 900))), 2701);
    assert_eq!(steps(format!("run {};", nest("", "0", " out 1 in 1", 50_000))), 100_001);
    assert_eq!(steps(format!("int X; run tell({} > 0);", nest("X + ", "1", "", 50_000))), 1);
}

#[test]
fn check_warns_of_what_can_never_happen_or_is_never_used() {
    let warnings = |text| {
        Model::parse(text)
            .unwrap()
            .warnings()
            .unwrap()
            .iter()
            .map(|warning| warning.message().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        warnings(
            "int X, Y; param p = 1; proc P = P;\nrun 0 out 2 in 1 || tell(X > 5) in 1 || tell(X > 0) || ask X > 1 -> 0;"
        ),
        [
            "the variable `Y` is never used",
            "the parameter `p` is never used",
            "the process `P` is never used",
            "this `out` can never fire: it never runs in a space of that agent",
            "nothing that is told where this runs can entail `X > 1`",
        ]
    );
    let sound = "int X, Y; proc Up = 0 out 1; space 1.root; run Up || Up in 1 || watch(tell(X > Y), true)
                 || tell(Y > 3) || ask X > 4 -> 0 || mu x. (0 out 2 || x in 2);";
    assert_eq!(warnings(sound), [""; 0]);
}

#[test]
fn a_run_that_does_not_end_meets_a_limit_that_a_flag_raises() {
    for (model, flag) in [
        ("space root { time ask = 0; } run mu x. x;", "--max-steps"),
        ("space 1.root; run watch(0, false);", "--max-steps"),
        ("run mu x. (x || x);", "--max-processes"),
        ("run mu x. x in 1;", "--max-spaces"),
    ] {
        let folder = folder(&[("m.sscc", model)]);
        for command in [
            &["run", "m.sscc"][..],
            &["smc", "m.sscc", "-e", "E[end_time]"],
            &["run", "m.sscc", "--engine", "theory"],
        ] {
            let output = sscc_in(folder.path(), &[command, &[flag, "50", "--seed", "9"]].concat());
            assert_eq!((output.code, output.stdout.as_str()), (3, ""), "{}", output.stderr);
            assert!(
                output.stderr.contains(flag) && output.stderr.contains("in run 0 of seed 9"),
                "{}",
                output.stderr
            );
        }
    }
    let folder = folder(&[("m.sscc", "run 0 || 0;")]);
    let code = |limit| sscc_in(folder.path(), &["run", "m.sscc", "--max-steps", limit]).code;
    assert_eq!((code("2"), code("3")), (3, 0));
}

#[test]
fn what_z3_cannot_decide_stops_the_run() {
    let cubes = "int X, Y, Z; run tell(X*X*X + Y*Y*Y + Z*Z*Z == 114) || ask false -> 0;";
    let folder = folder(&[("m.sscc", cubes)]);
    let output = sscc_in(folder.path(), &["run", "m.sscc", "--json"]);
    assert_eq!(
        (output.code, output.json()["error"]["kind"].as_str()),
        (3, Some("undecided")),
        "{}",
        output.stderr
    );
}
