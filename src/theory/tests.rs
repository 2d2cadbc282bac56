//! The machine is held to the theory on random models.

use std::collections::BTreeMap;
use std::fmt::Write;

use rand::RngExt;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::*;
use crate::model::record;
use crate::{Model, Run, RunOptions};

/// Writes small models that always end. Unless they are `random`, nothing in them is.
struct Generator {
    stream: Stream,
    random: bool,
}

impl Generator {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.stream.random_range(0..options.len())]
    }

    fn constraint(&mut self) -> &'static str {
        self.pick(&[
            "true",
            "X > 1",
            "X > 3",
            "X > 3",
            "X < 2",
            "B",
            "B",
            "not B or X > 4",
            "X + 1 <= T and T < 6.5",
            "X == 5",
            "T > 1/2",
            "B xor X mod 2 == 1",
        ])
    }

    fn duration(&mut self) -> &'static str {
        match self.random && self.stream.uniform() < 0.6 {
            true => self.pick(&["Exp(2)", "Norm(0.3, 0.4)", "Unif(0, 1)", "Geom(0.6)", "Gam(0.5, 1)"]),
            false => self.pick(&["0", "0", "0.1", "0.2", "0.3", "1/3"]),
        }
    }

    fn process(&mut self, depth: u32, may_call: bool) -> String {
        let next = |generator: &mut Self| generator.process(depth.saturating_sub(1), may_call);
        match self.stream.random_range(
            0..if depth == 0 {
                3
            } else if self.random {
                16
            } else {
                13
            },
        ) {
            0 if may_call => "P".to_owned(),
            0 => "0".to_owned(),
            1 | 2 => format!("tell({})", self.constraint()),
            3..=5 => format!("(ask {} -> {})", self.constraint(), next(self)),
            6 | 7 => format!("{} in {}", next(self), self.pick(&["1", "a"])),
            8 => format!("{} out {}", next(self), self.pick(&["1", "1", "a"])),
            9..=11 => format!("({} || {} || {})", next(self), next(self), next(self)),
            12 => format!("(mu x. ({} || (ask T < 0 -> x) in 9))", next(self)),
            13 => format!("exc(1/3: {}, 2/3: {})", next(self), next(self)),
            14 => format!("ind(0.3: {}, 0.8: {})", next(self), next(self)),
            _ => format!("watch({}, HOME)", next(self)),
        }
    }

    fn model(seed: u64, random: bool) -> String {
        let mut generator = Self { stream: Stream::new(seed, 0), random };
        let mut text = format!("int X; real T; bool B, HOME; factor {};\n", generator.pick(&["0", "0.1"]));
        for (path, store) in [("root", "true"), ("1.root", "HOME")] {
            let [tell, ask, inward, outward] = [(); 4].map(|()| generator.duration());
            let process = generator.process(3, true);
            writeln!(text, "space {path} {{ store {store}; time tell = {tell}, ask = {ask}, in = {inward}, out = {outward}; run {process}; }}").unwrap();
        }
        let (body, main) = (generator.process(2, false), generator.process(3, true));
        text + &format!(
            "proc P = {body};\nrun {main};\nobserve z = size({{root, a.root}}) + 100 * blocked;\nobserve k = count s: entails(s, X > 2);"
        )
    }
}

fn on_theory(theory: &Theory, state: &mut TheoryRun, run: u64, trace: bool) -> Run {
    let mut playback = theory.play(state, &mut Stream::new(1, run)).unwrap();
    record(&theory.program, &mut playback, &RunOptions::default().run(run).trace(trace)).unwrap()
}

/// The first of some models without chance on which the two engines part ways.
fn first_difference(rules: &str, models: u64) -> Option<String> {
    (0..models).find_map(|seed| {
        let text = Generator::model(seed, false);
        let model = Model::parse(&text).unwrap();
        let theory = Theory::with_rules(model.program.clone(), &Limits::default(), rules).unwrap();
        let by_rules = on_theory(&theory, &mut theory.new_run().unwrap(), 0, true);
        let by_machine = model.run(&RunOptions::default().trace(true)).unwrap();
        (by_rules != by_machine).then(|| format!("{text}\n\n{by_machine}\n\n{by_rules}"))
    })
}

/// The chance of samples this unlike if both came from one distribution, by Pearson's test.
fn likeness<K: Ord>(left: impl Iterator<Item = K>, right: impl Iterator<Item = K>) -> f64 {
    let mut counts: BTreeMap<K, [f64; 2]> = BTreeMap::new();
    left.for_each(|key| counts.entry(key).or_default()[0] += 1.0);
    right.for_each(|key| counts.entry(key).or_default()[1] += 1.0);
    let mut cells = vec![[0.0; 2]];
    for [left, right] in counts.into_values() {
        if cells.last().is_some_and(|[left, right]| left + right >= 40.0) {
            cells.push([0.0; 2]);
        }
        let cell = cells.last_mut().unwrap();
        *cell = [cell[0] + left, cell[1] + right];
    }
    let statistic: f64 = cells.iter().map(|[left, right]| (left - right).powi(2) / (left + right)).sum();
    ChiSquared::new((cells.len() - 1) as f64).map_or(1.0, |law| law.sf(statistic))
}

/// The lesser likeness of the end times and of the final stores, over `runs` runs on each engine.
fn compare_distributions(text: &str, rules: &str, runs: u64) -> f64 {
    let model = Model::parse(text).unwrap();
    let theory = Theory::with_rules(model.program.clone(), &Limits::default(), rules).unwrap();
    let stores =
        "(count s: entails(s, X > 2)) + 10 * (count s: entails(s, B)) + 100 * size(root) + 10000 * spaces";
    let sample = |system: &dyn Fn(&str, u64) -> f64, text| {
        (0..runs).map(|run| system(text, run).to_bits()).collect::<Vec<_>>()
    };
    let machine = model.machine(&Limits::default());
    let (by_machine, by_rules) = (ending(&machine), ending(&theory));
    ["time", stores]
        .into_iter()
        .map(|text| likeness(sample(&by_machine, text).into_iter(), sample(&by_rules, text).into_iter()))
        .fold(1.0, f64::min)
}

fn ending<S: Sample>(system: &S) -> impl Fn(&str, u64) -> f64 {
    let state = std::cell::RefCell::new(system.new_run().unwrap());
    move |text, run| {
        let (state, mut stream) = (&mut *state.borrow_mut(), Stream::new(7, run));
        system.start(state, &mut stream).unwrap();
        system
            .observe(state, &system.probe(Observation::Text(&format!("final({text})"))).unwrap(), &stream)
            .unwrap()
    }
}

fn changed(from: &str, to: &str) -> String {
    assert_eq!(export::theory().matches(from).count(), 1, "{from}");
    export::theory().replace(from, to)
}

#[test]
fn without_chance_both_engines_take_the_same_steps() {
    if let Some(difference) = first_difference(&export::theory(), 60) {
        panic!("{difference}");
    }
}

#[test]
fn with_chance_both_engines_have_the_same_distributions() {
    for seed in 0..12 {
        let text = Generator::model(seed, true);
        assert!(compare_distributions(&text, &export::theory(), 250) > 1e-4, "{text}");
    }
}

#[test]
fn both_engines_draw_each_law_alike() {
    let laws = "Norm(1,2) Exp(3) Unif(-1,2) Gam(0.4,2) Weib(2,0.7) Chi(3) Log(1,0.5) Erlang(3,2) F(4,9) Geom(0.3) Pascal(3,0.4) Pareto(2,3)";
    for law in laws.split(' ') {
        let text = format!("int X; bool B; space root {{ time tell = {law}; }} run tell(B);");
        assert!(compare_distributions(&text, &export::theory(), 1500) > 1e-4, "{law}");
    }
}

#[test]
fn a_theory_with_one_rule_changed_is_caught() {
    assert!(first_difference(&changed("factor * size(St)", "factor"), 60).is_some());
    assert!(first_difference(&changed(" /\\ not tied(M, L)", ""), 60).is_some());
    let choice = "int X; bool B; run exc(1/3: tell(B), 1/3: tell(X > 3), 1/3: 0);";
    assert!(compare_distributions(choice, &export::theory(), 500) > 1e-4);
    assert!(compare_distributions(choice, &changed("if U < Q then P", "if U < Q + 1/5 then P"), 500) < 1e-4);
}
