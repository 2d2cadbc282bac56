//! Terms that are deep or long parse and print, and printed terms parse back.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sscc::Maude;

#[test]
fn a_term_a_million_deep_is_parsed_and_printed() {
    let mut maude = Maude::new();
    maude
        .input(
            "set show command off .\nfmod M is sort S . op z : -> S . op n : S -> S . op ~_ : S -> S . endfm",
        )
        .unwrap();
    let term = format!("{}{}z{}", "n(".repeat(500_000), "~ ".repeat(500_000), ")".repeat(500_000));
    assert!(maude.reduce(&term).unwrap() == term);
}

/// The parser gives up after a number of steps in proportion to the input, so passing means linear.
#[test]
fn long_lists_are_parsed_in_linear_time() {
    let mut maude = Maude::new();
    let constants: Vec<String> = (0..20_000).map(|number| format!("c{number}")).collect();
    let declarations = format!("ops {} : -> Nat . subsort Nat < Oid . op C : -> Cid .", constants.join(" "));
    maude
        .input(&format!("mod M is pr LIST{{Nat}} + MAP{{Nat, Nat}} + CONFIGURATION . {declarations} endm"))
        .unwrap();
    let each =
        |form: &dyn Fn(usize) -> String, joint: &str| (1..=20_000).map(form).collect::<Vec<_>>().join(joint);
    assert_eq!(maude.reduce(&format!("size({})", constants.join(" "))).unwrap(), "20000");
    assert_eq!(
        maude.reduce(&each(&|number| number.to_string(), " + ")).unwrap(),
        (20_000 * 20_001 / 2).to_string()
    );
    assert_eq!(
        maude.reduce(&format!("({})[7]", each(&|key| format!("{key} |-> {key} * 2"), ", "))).unwrap(),
        "14"
    );
    let objects = maude.reduce(&each(&|number| format!("< {number} : C | none >"), " ")).unwrap();
    assert_eq!(objects.matches("| none >").count(), 20_000);
}

fn random_term(random: &mut ChaCha8Rng, operators: &[(&str, usize)], depth: u32) -> String {
    let &(name, arity) = operators.choose(random).filter(|_| depth > 0).unwrap_or(&("(a).S", 0));
    let arguments: Vec<String> = (0..arity).map(|_| random_term(random, operators, depth - 1)).collect();
    if arity == 0 { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

#[test]
fn a_printed_term_parses_back_whatever_the_precedences() {
    let operators = [
        ("_+_", 2),
        ("_*_", 2),
        ("_;_", 2),
        ("-_", 1),
        ("_!", 1),
        ("_`[_`]", 2),
        ("let_in_", 2),
        ("`{_`}", 1),
        ("f", 2),
    ];
    for seed in 0..100 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut module =
            String::from("fmod M is sorts S T . op a : -> S . op a : -> T . op f : T T -> S .\n");
        for (name, arity) in operators {
            let precedence = random.random_range(1..5) * 10;
            let gather: Vec<&str> = (0..arity).map(|_| *["e", "E"].choose(&mut random).unwrap()).collect();
            let assoc = if name == "_;_" && gather != ["E", "E"] { "assoc" } else { "" };
            module += &format!(
                "op {name} : {}-> S [{assoc} prec {precedence} gather ({})] .\n",
                "S ".repeat(arity),
                gather.join(" ")
            );
        }
        let mut maude = Maude::new();
        maude.input(&(module + "endfm")).unwrap();
        for _ in 0..20 {
            let term = random_term(&mut random, &operators, 4);
            let printed = maude.reduce(&term).unwrap();
            assert_eq!(maude.reduce(&format!("({printed}) == {term}")).unwrap(), "true", "seed {seed}");
        }
    }
}
