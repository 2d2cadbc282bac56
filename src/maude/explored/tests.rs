//! `modelCheck` on random small systems, against Maude's own.

use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Maude;
use crate::search::Ltl;

const SYSTEMS: u64 = 150;
const FORMULAS: usize = 8;

/// A module of up to six states, and questions about it.
fn script(seed: u64) -> String {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let states = rng.random_range(1..=6);
    let mut text = String::from(
        "mod SYSTEM is inc MODEL-CHECKER . pr NAT . op at : Nat -> State . ops p q : -> Prop .\n",
    );
    for from in 0..states {
        for _ in 0..rng.random_range(0..=3) {
            text += &format!("rl at({from}) => at({}) .\n", rng.random_range(0..states));
        }
        for name in ["p", "q"].into_iter().filter(|_| rng.random()) {
            text += &format!("eq at({from}) |= {name} = true .\n");
        }
    }
    text += "endm\n";
    let signs = [
        ("not", "~"),
        ("always", "[]"),
        ("eventually", "<>"),
        ("next", "O"),
        ("and", "/\\"),
        ("or", "\\/"),
        ("implies", "->"),
        ("iff", "<->"),
        ("until", "U"),
        ("release", "R"),
    ];
    for _ in 0..FORMULAS {
        let words = Ltl::random(rng, 3, 2, true).text(&["p", "q"]);
        text += &format!(
            "red modelCheck(at(0), {}) .\n",
            signs.iter().fold(words, |text, (word, sign)| text.replace(word, sign))
        );
    }
    text
}

fn verdicts(output: &str) -> Vec<bool> {
    let results = output.lines().filter(|line| line.starts_with("result "));
    results
        .inspect(|line| assert!(line.ends_with(": true") || line.contains("counterexample("), "{line}"))
        .map(|line| line.ends_with(": true"))
        .collect()
}

#[test]
#[ignore = "needs Maude"]
fn verdicts_agree_with_maudes_model_checker() {
    let scripts: Vec<_> = (0..SYSTEMS).map(script).collect();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("systems.maude");
    std::fs::write(&file, format!("load model-checker\n{}", scripts.concat())).unwrap();
    let peer = Command::new(
        std::env::var_os("SSCC_PEER_PYTHON").expect("SSCC_PEER_PYTHON names a Python with Maude"),
    )
    .args(["-c", "import maude, sys; maude.init(advise=False); maude.load(sys.argv[1])"])
    .arg(file)
    .output()
    .unwrap();
    let expected = verdicts(&String::from_utf8_lossy(&peer.stdout));
    assert_eq!(expected.len(), scripts.len() * FORMULAS, "{}", String::from_utf8_lossy(&peer.stderr));
    assert!(expected.contains(&true) && expected.contains(&false));
    let mut maude = Maude::new();
    maude.input("load model-checker\n").unwrap();
    for (script, expected) in scripts.iter().zip(expected.chunks(FORMULAS)) {
        assert_eq!(verdicts(&maude.input(script).unwrap()), expected, "{script}");
    }
}

#[test]
fn a_counterexample_is_written_as_maude_writes_it() {
    let mut maude = Maude::new();
    let module = "load model-checker
                  mod M is inc MODEL-CHECKER . ops a b c : -> State . op p : -> Prop .
                    rl [go] : a => b . rl b => c . eq c |= p = true . endm";
    maude.input(module).unwrap();
    let squeezed = maude.reduce("modelCheck(a, [] ~ p)").unwrap().replace(' ', "");
    assert_eq!(squeezed, "counterexample({a,'go}{b,unlabeled},{c,deadlock})");
    assert_eq!(maude.reduce("modelCheck(a, <> [] p)").unwrap(), "true");
}
