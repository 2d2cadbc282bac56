//! On random models, the exploration against a naive one and against the machine.
//!
//! `SSCC_CASES` multiplies the number of models.

mod naive;
mod random;

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::calculus::{Limits, Playback, World};
use crate::constraint::Oracle;
use crate::search::{Ending, Ltl, Search, SearchOptions};
use crate::source::Source;
use crate::system::{Explore, Sample, Stream};
use crate::{Model, RunOptions};
use naive::Naive;
use random::{CONSTRAINTS, Dice};

/// Seeded dice, each with a model and its text.
fn models(count: u64, timed: bool) -> impl Iterator<Item = (Dice, Model, String)> {
    let times = std::env::var("SSCC_CASES").map_or(1, |times| times.parse().unwrap());
    (0..count * times).map(move |seed| {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
        let text = dice.model(timed);
        (dice, Model::parse(&text).unwrap(), text)
    })
}

/// Some of the models are infinite, in states or in spaces.
fn bounded() -> SearchOptions {
    SearchOptions::new().max_states(1000).max_depth(120).jobs(1)
}

fn answer(search: &Search) -> Option<bool> {
    (search.found() || search.complete()).then(|| search.found())
}

/// Counts the answers of the naive explorer, so that a test can show that it compared enough.
#[derive(Debug, Default)]
struct Tally([usize; 2]);

impl Tally {
    fn agree(&mut self, naive: Option<bool>, others: [Option<bool>; 2], case: &str) {
        let answers: BTreeSet<_> = others.into_iter().chain([naive]).flatten().collect();
        assert!(answers.len() <= 1, "naive {naive:?}; with and without reduction {others:?}\n{case}");
        if let (Some(answer), [Some(_), Some(_)]) = (naive, others) {
            self.0[usize::from(answer)] += 1;
        }
    }
}

#[test]
fn searches_agree_with_a_naive_explorer_and_their_traces_replay() {
    let mut tally = Tally::default();
    for (mut dice, model, text) in models(250, false) {
        let naive = Naive(&model.program);
        for final_only in [false, false, false, true] {
            let (goal, options) = (dice.goal(2), bounded().final_only(final_only));
            let case = format!("{text}\ngoal {goal}, final {final_only}");
            let searches =
                [true, false].map(|reduce| model.search(&goal, &options.clone().reduction(reduce)).unwrap());
            tally.agree(
                answer(&crate::search(&naive, &goal, &options).unwrap()),
                searches.each_ref().map(answer),
                &case,
            );
            let met = naive.proposition(&format!("{goal} and (finished or not {final_only})")).unwrap();
            for solution in searches.iter().flat_map(Search::solutions) {
                let mut ends = naive.replays(&solution.trace, |_| 0).into_iter();
                assert!(
                    ends.any(|(_, end)| naive.test(&mut Oracle::default(), &end, &met).unwrap()),
                    "{case}\n{}",
                    solution.trace
                );
            }
        }
    }
    assert!(tally.0.iter().all(|&count| count > 150), "{tally:?}");
}

#[test]
fn reduction_loses_none_of_all_the_solutions() {
    let mut compared = 0;
    for (index, (mut dice, model, text)) in models(150, false).enumerate() {
        let goal = format!("exists t: not empty(t) and {}", dice.goal(1));
        let [reduced, full] = [true, false].map(|reduce| {
            let options = bounded().max_depth(40).all(true).final_only(index % 3 == 0).reduction(reduce);
            let search = model.search(&goal, &options).unwrap();
            let solutions = search.solutions.iter().map(|solution| {
                // A store is described in the order of its tells, but what it entails does not depend on that.
                let entailed = |store: &str| {
                    let alone =
                        Model::parse(&format!("int X, Y; bool A, B; space root {{ store {store}; }}"))
                            .unwrap();
                    CONSTRAINTS
                        .map(|c| alone.search(&format!("entails(root, {c})"), &bounded()).unwrap().found())
                };
                let end = solution.trace.end();
                let stores: BTreeSet<_> =
                    end.places().iter().map(|place| (place.name.clone(), entailed(&place.content))).collect();
                (solution.bindings.clone(), stores)
            });
            (search.complete() && search.solutions.len() < 30)
                .then(|| (search.solutions.len(), solutions.collect::<BTreeSet<_>>()))
        });
        if let (Some(reduced), Some(full)) = (reduced, full) {
            assert_eq!(reduced, full, "{text}\n{goal}");
            compared += full.0;
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn ltl_verdicts_agree_with_a_naive_explorer_and_counterexamples_break_the_formula() {
    let mut tally = Tally::default();
    for (mut dice, model, text) in models(200, false) {
        let naive = Naive(&model.program);
        for (fair, with_next) in [(false, false), (true, false), (false, false), (true, true)] {
            let atoms = [dice.goal(0), dice.goal(1)];
            let formula = Ltl::random(&mut dice.0, 3, 2, with_next);
            let (written, options) = (formula.text(&[&atoms[0], &atoms[1]]), bounded().fair(fair));
            let case = format!("{text}\nformula {written}, fair {fair}");
            let verdicts =
                match [true, false].map(|reduce| model.ltl(&written, &options.clone().reduction(reduce))) {
                    [Ok(reduced), Ok(full)] => [reduced, full],
                    [Err(error), _] if with_next && error.message().contains("one ask follows another") => {
                        continue;
                    }
                    other => panic!("{other:?}\n{case}"),
                };
            let expected = crate::ltl(&naive, &written, &options).unwrap().holds();
            tally.agree(expected, verdicts.each_ref().map(|verdict| verdict.holds()), &case);

            let (atoms, oracle) =
                (atoms.map(|atom| naive.proposition(&atom).unwrap()), &mut Oracle::default());
            for run in verdicts
                .iter()
                .filter_map(|verdict| verdict.counterexample())
                .filter(|run| run.trace.steps.len() < 40)
            {
                let steps = run.trace.steps.len();
                let (length, cycle) =
                    if let Ending::Cycle(start) = run.ending { (steps, start) } else { (steps + 1, steps) };
                let runs = naive.replays(&run.trace, |config| {
                    atoms.each_ref().map(|atom| naive.test(oracle, config, atom).unwrap())
                });
                let breaks =
                    |labels: &[[bool; 2]]| !formula.holds(length, cycle, &|at, atom| labels[at][atom]);
                assert!(runs.iter().any(|(labels, _)| breaks(labels)), "{case}\n{run}");
            }
        }
    }
    assert!(tally.0.iter().all(|&count| count > 120), "{tally:?}");
}

/// For each of the first states of a run, a goal that says all there is to see of it.
fn portraits(model: &Model, seed: u64, clocked: bool) -> Vec<String> {
    let (machine, program, mut stream) =
        (model.machine(&Limits::default()), &model.program, Stream::new(seed, 0));
    let mut run = machine.new_run().unwrap();
    let mut playback = machine.play(&mut run, &mut stream).unwrap();
    let mut portraits = Vec::new();
    for _ in 0..20 {
        let ended = playback.next(f64::INFINITY).unwrap().is_none();
        let mut features = vec!["spaces".to_owned(), "blocked".into(), "finished".into()];
        for path in (0..playback.spaces()).map(|index| playback.path(program, playback.space(index))) {
            features.extend(CONSTRAINTS.map(|constraint| format!("entails({path}, {constraint})")));
            features.extend(clocked.then(|| format!("size({path})")));
        }
        features.extend(["time", "steps"].map(String::from).into_iter().filter(|_| clocked));
        let described = features.iter().map(|feature| {
            let observation = program.observation(&Source::new("feature", feature)).unwrap();
            match observation.value(&mut playback, &mut Vec::new()).unwrap() {
                value if observation.is_truth() => {
                    format!("{}{feature}", if value == 0.0 { "not " } else { "" })
                }
                value => format!("{feature} == {value}"),
            }
        });
        portraits.push(described.collect::<Vec<_>>().join(" and "));
        if ended {
            break;
        }
    }
    portraits.dedup();
    portraits
}

#[test]
fn every_state_that_a_simulation_visits_is_found() {
    let mut found = 0;
    for (seed, (_, model, text)) in (0..).zip(models(60, false)) {
        for goal in portraits(&model, seed, false) {
            let search = model.search(&goal, &bounded()).unwrap();
            assert_ne!(answer(&search), Some(false), "{text}\n{goal}");
            found += usize::from(search.found());
        }
    }
    assert!(found > 200, "{found}");
}

#[test]
fn the_timed_search_and_the_seeded_one_find_each_state_of_a_run() {
    for (seed, (_, model, text)) in (0..).zip(models(60, true)) {
        for goal in portraits(&model, seed, true) {
            assert_ne!(
                answer(&model.search(&goal, &bounded().timed()).unwrap()),
                Some(false),
                "{text}\n{goal}"
            );
            assert!(model.search(&goal, &bounded().seed(seed)).unwrap().found(), "{text}\n{goal}");
        }
    }
}

#[test]
fn a_timed_model_that_makes_no_choice_has_the_machines_run_and_no_other() {
    let mut compared = 0;
    for (_, model, text) in
        models(400, true).filter(|(.., text)| !["exc", "ind", "watch"].iter().any(|form| text.contains(form)))
    {
        let Ok(run) = model.run(&RunOptions::default().trace(true).limits(Limits::default().max_steps(100)))
        else {
            continue;
        };
        let search = model.search("true", &bounded().timed().final_only(true).all(true)).unwrap();
        let [solution] = search.solutions() else { panic!("{text}\n{search}") };
        let steps =
            solution.trace.steps.iter().filter_map(|step| Some((step.time?, step.space()?, step.action())));
        let expected = run.trace.iter().map(|step| (step.time, &*step.space, &*step.action));
        assert_eq!(steps.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{text}");
        assert_eq!(solution.trace.steps.last().and_then(|step| step.time), Some(run.end_time), "{text}");
        compared += 1;
    }
    assert!(compared > 40, "{compared}");
}
