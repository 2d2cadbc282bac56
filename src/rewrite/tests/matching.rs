//! Matching finds just the assignments that trying them all does.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::naive::{Bridge, OPERATORS, Tree, VARIABLES, apply, has, leaf};
use crate::rewrite::{Conclusion, Held, Pattern, Statement, Worker};

const CASES: u64 = 4000;
const MAX_SUBJECT: usize = 9;

/// A pattern and a subject over a few of the operators. Most subjects are instances.
fn case(seed: u64) -> Option<(Tree, Tree)> {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let operators: Vec<_> =
        (0..random.random_range(1..4)).map(|_| OPERATORS[random.random_range(4..OPERATORS.len())]).collect();
    fn tree(
        random: &mut ChaCha8Rng,
        operators: &[(&'static str, usize, &str, &str)],
        leaves: &[&'static str],
        depth: u32,
    ) -> Tree {
        if depth == 0 || random.random_range(0..=depth) == 0 {
            return leaf(leaves[random.random_range(0..leaves.len())]);
        }
        let (name, arity, ..) = operators[random.random_range(0..operators.len())];
        apply(name, (0..arity).map(|_| tree(random, operators, leaves, depth - 1)).collect())
    }
    let constants = ["a", "a", "b", "b", "e", "u"];
    let pattern = tree(random, &operators, &["X", "X", "Y", "Y", "E", "a", "e"], 3);
    let [x, y, other] = [2, 1, 3].map(|depth| tree(random, &operators, &constants, depth));
    let instance =
        pattern.substitute(&[("X", &x), ("Y", &y), ("E", &leaf(constants[random.random_range(0..4)]))]);
    let subject = match random.random_range(0..4) {
        0 => other,
        1 if has(instance.0, 'A') => apply(instance.0, vec![instance, y]),
        _ => instance,
    };
    (subject.size() <= MAX_SUBJECT).then_some((pattern, subject))
}

fn variables(pattern: &Tree) -> Vec<&'static str> {
    VARIABLES.into_iter().filter(|name| pattern.mentions(name)).collect()
}

/// The engine's matches, each with the portion matched last.
fn found(bridge: &Bridge, pattern: &Tree, subject: &Tree, extension: bool) -> Vec<Vec<Tree>> {
    let mut worker = Worker::new(bridge.theory().finish().unwrap());
    let compiled = Pattern::new(bridge.term(pattern), Vec::new(), extension).unwrap();
    let whole = worker.load(&bridge.term(subject)).unwrap();
    let place = |name| compiled.variables().iter().position(|variable| &*variable.name == name).unwrap();
    let matches = worker.matches(&compiled, &whole, usize::MAX).unwrap();
    let read = |held: &Held| bridge.tree(worker.export(held).unwrap().root());
    let row = |found: &crate::rewrite::worker::Match| {
        let bindings = variables(pattern).into_iter().map(|name| &found.bindings[place(name)]);
        bindings.chain([found.portion.as_ref().unwrap_or(&whole)]).map(read).collect()
    };
    matches.iter().map(row).collect()
}

fn expected(pattern: &Tree, portions: Vec<Tree>) -> BTreeSet<Vec<Tree>> {
    let of = |portion: Tree| {
        pattern
            .matches(&variables(pattern), &portion)
            .into_iter()
            .map(move |values| [values, vec![portion.clone()]].concat())
    };
    portions.into_iter().flat_map(of).collect()
}

#[test]
fn every_match_is_found_once_and_no_other() {
    let (bridge, mut several) = (Bridge::new(), 0);
    for (seed, (pattern, subject)) in (0..CASES).filter_map(|seed| Some((seed, case(seed)?))) {
        let mut found = found(&bridge, &pattern, &subject, false);
        found.sort();
        let expected = Vec::from_iter(expected(&pattern, vec![subject.clone()]));
        assert_eq!(found, expected, "seed {seed}: {pattern:?} against {subject:?}");
        several += usize::from(found.len() > 1);
    }
    assert!(several > 300, "only {several} cases had a choice");
}

/// Extension is for a pattern and a subject of one associative operator, with no lopsided identity.
fn extends(pattern: &Tree, subject: &Tree) -> bool {
    pattern.0 == subject.0 && has(subject.0, 'A') && has(subject.0, 'L') == has(subject.0, 'R')
}

#[test]
fn extension_matches_every_portion() {
    let (bridge, mut partial) = (Bridge::new(), 0);
    for (pattern, subject) in
        (0..CASES).filter_map(case).filter(|(pattern, subject)| extends(pattern, subject))
    {
        let found = BTreeSet::from_iter(found(&bridge, &pattern, &subject, true));
        assert_eq!(found, expected(&pattern, subject.portions()), "{pattern:?} against {subject:?}");
        partial += usize::from(found.iter().any(|row| row.last() != Some(&subject)));
    }
    assert!(partial > 100, "only {partial} cases matched a part");
}

/// Equations take other paths than patterns do: a decision tree, an index and greedy choices.
#[test]
fn an_equation_applies_just_if_its_left_side_matches() {
    let bridge = Bridge::new();
    let wrap = |tree: &Tree| Tree("free", vec![Tree("g", vec![Tree("g", vec![leaf("u")])]), tree.clone()]);
    for (seed, (pattern, subject)) in (0..CASES).filter_map(|seed| Some((seed, case(seed)?))) {
        let names = variables(&pattern);
        let report = names.iter().fold(leaf("a"), |rest, &name| Tree("free", vec![rest, leaf(name)]));
        let mut theory = bridge.theory();
        theory
            .statement(Statement::new(bridge.term(&wrap(&pattern)), Conclusion::Equals(bridge.term(&report))))
            .unwrap();
        let mut worker = Worker::new(theory.finish().unwrap());
        let term = worker.load(&bridge.term(&wrap(&subject))).unwrap();
        let reduced = worker.reduce(&term).unwrap();
        let result = bridge.tree(worker.export(&reduced).unwrap().root());
        let instance =
            |values: &Vec<Tree>| report.substitute(&names.iter().copied().zip(values).collect::<Vec<_>>());
        let mut allowed: Vec<Tree> = pattern.matches(&names, &subject).iter().map(instance).collect();
        allowed.extend(allowed.is_empty().then(|| wrap(&subject)));
        assert!(allowed.contains(&result), "seed {seed}: {pattern:?} against {subject:?} gave {result:?}");
    }
}
