//! Random theories, run by Maude and by us. `SSCC_THEORIES` sets how many of each family.

use std::collections::BTreeSet;

use super::peer::{answers, maude};
use super::theories::Generator;
use crate::support::{folder, sscc};

/// One answer is a set of results, matchers or solutions, each a set of lines, and a count of states.
type Answer = (BTreeSet<BTreeSet<String>>, Option<String>);

fn answer(generator: &Generator, text: &str) -> Answer {
    let canonical = |line: &str| {
        let (head, mut term) =
            line.split_once(" --> ").or_else(|| line.strip_prefix("result ")?.split_once(": "))?;
        Some(format!("{head} = {}", generator.canonical(&mut term)))
    };
    let blocks = text.split("\n\n").filter(|block| !block.trim().is_empty() && !block.contains("No "));
    let states = text.lines().rfind(|line| line.starts_with("states: "));
    (blocks.map(|block| block.lines().filter_map(canonical).collect()).collect(), states.map(String::from))
}

fn compare(family: fn(&mut Generator) -> String) {
    let count = std::env::var("SSCC_THEORIES").map_or(200, |count| count.parse().unwrap());
    let mut generators: Vec<_> = (1..=count).map(Generator::new).collect();
    let texts: Vec<String> = generators.iter_mut().map(family).collect();
    let folder = folder(&[("random.maude", &texts.concat())]);
    let file = folder.path().join("random.maude");
    let output = sscc(&["run", file.to_str().unwrap()]);
    assert_eq!(output.code, 0, "{}", output.stderr);
    let (theirs, ours) = (answers(&maude(&file)), answers(&output.stdout));
    let (mut theirs, mut ours) = (theirs.split("==\n"), ours.split("==\n"));
    assert_eq!((theirs.next(), ours.next()), (Some(""), Some("")), "Maude has warnings");
    let (mut differences, mut compared, mut fruitful) = (Vec::new(), 0, 0);
    for (generator, text) in generators.iter().zip(&texts) {
        let (module, commands) = text.split_once("endm\n").unwrap_or(("", text));
        for command in commands.lines() {
            let [theirs, ours] = [theirs.next(), ours.next()].map(|text| answer(generator, text.unwrap()));
            (compared, fruitful) = (compared + 1, fruitful + usize::from(!theirs.0.is_empty()));
            if theirs != ours {
                differences
                    .push(format!("{module}endm\n{command}\n--- Maude: {theirs:?}\n--- sscc:  {ours:?}\n"));
            }
        }
    }
    differences.sort_by_key(String::len);
    let shortest = differences.iter().take(5).cloned().collect::<Vec<_>>().join("\n");
    assert!(differences.is_empty(), "{} of {compared} commands differ:\n{shortest}", differences.len());
    assert!(fruitful * 2 > compared, "only {fruitful} of {compared} commands have an answer");
}

#[test]
#[ignore = "needs Maude"]
fn random_patterns_have_the_same_matches() {
    compare(Generator::matching);
}

#[test]
#[ignore = "needs Maude"]
fn random_equations_give_the_same_normal_forms() {
    compare(Generator::reducing);
}

#[test]
#[ignore = "needs Maude"]
fn random_functions_have_the_same_values() {
    compare(Generator::programming);
}

#[test]
#[ignore = "needs Maude"]
fn random_rules_reach_the_same_states() {
    compare(Generator::searching);
}

#[test]
#[ignore = "needs Maude"]
fn random_configurations_reach_the_same_states() {
    compare(Generator::configuring);
}

#[test]
#[ignore = "needs Maude"]
fn random_arithmetic_gives_the_same_numbers() {
    compare(Generator::computing);
}
