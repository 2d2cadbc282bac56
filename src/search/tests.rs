//! The explorer against brute force, on graphs small enough for it.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::source::Error;

/// For each state, its transitions as action and target, and one bit for each true proposition.
#[derive(Debug)]
struct Kripke {
    edges: Vec<Vec<(u8, usize)>>,
    labels: Vec<u8>,
}

impl Kripke {
    fn random(rng: &mut ChaCha8Rng, most_states: usize) -> Self {
        let states = rng.random_range(1..=most_states);
        let edges = |rng: &mut ChaCha8Rng| {
            let actions: Vec<u8> = (0..3).filter(|_| rng.random_bool(0.55)).collect();
            actions.into_iter().map(|action| (action, rng.random_range(0..states))).collect()
        };
        let edges = (0..states).map(|_| edges(rng)).collect();
        Self { edges, labels: (0..states).map(|_| rng.random_range(0..4)).collect() }
    }

    /// The states of a trace, which must follow the edges.
    fn replay(&self, trace: &Trace) -> Vec<usize> {
        let mut states = vec![0];
        for step in &trace.steps {
            let out = &self.edges[states[states.len() - 1]];
            states.push(out.iter().find(|(action, _)| action.to_string() == step.action).unwrap().1);
        }
        states
    }

    fn satisfies(&self, formula: &Ltl, states: &[usize], cycle: usize) -> bool {
        formula.holds(states.len(), cycle, &|at, atom| self.labels[states[at]] >> atom & 1 == 1)
    }

    fn is_fair(&self, cycle: &[usize], taken: &[u8]) -> bool {
        let always_possible =
            |action| cycle.iter().all(|&state| self.edges[state].iter().any(|edge| edge.0 == action));
        (0..3).all(|action| taken.contains(&action) || !always_possible(action))
    }

    /// Whether some lasso of seven states at most that starts with `states` breaks the formula.
    fn has_short_violation(&self, formula: &Ltl, fair: bool, states: &[usize], taken: &[u8]) -> bool {
        let out = &self.edges[states[states.len() - 1]];
        if out.is_empty() {
            return !self.satisfies(formula, states, states.len() - 1);
        }
        out.iter().any(|&(action, to)| {
            let taken = [taken, &[action]].concat();
            let mut starts = (0..states.len()).filter(|&at| states[at] == to);
            starts.any(|at| {
                (!fair || self.is_fair(&states[at..], &taken[at..])) && !self.satisfies(formula, states, at)
            }) || states.len() < 7
                && self.has_short_violation(formula, fair, &[states, &[to]].concat(), &taken)
        })
    }
}

impl Explore for Kripke {
    type State = usize;
    type Action = u8;
    type Proposition = u8;
    type Worker = ();

    fn new_worker(&self) -> Result<()> {
        Ok(())
    }

    fn initial(&self, _: &mut ()) -> Result<usize> {
        Ok(0)
    }

    fn successors(&self, _: &mut (), state: &usize, next: &mut Vec<(u8, usize)>) -> Result<()> {
        next.extend(self.edges.get(*state).ok_or_else(|| Error::input(format!("no state {state}")))?);
        Ok(())
    }

    fn proposition(&self, text: &str) -> Result<u8> {
        Ok(u8::from(text == "q"))
    }

    fn test(&self, _: &mut (), state: &usize, bit: &u8) -> Result<bool> {
        Ok(self.labels[*state] >> bit & 1 == 1)
    }
}

/// The points of a square grid, each with a step to the right and a step up.
fn grid(side: usize) -> Kripke {
    let edges = |at: usize| {
        let steps = [(at % side + 1 < side, (0, at + 1)), (at / side + 1 < side, (1, at + side))];
        steps.into_iter().filter(|step| step.0).map(|step| step.1).collect()
    };
    Kripke { edges: (0..side * side).map(edges).collect(), labels: vec![1; side * side] }
}

#[test]
fn every_reachable_state_is_found_by_a_shortest_trace() {
    for seed in 0..300 {
        let system = Kripke::random(&mut ChaCha8Rng::seed_from_u64(seed), 30);
        let mut distances = vec![usize::MAX; system.edges.len()];
        let mut level = BTreeSet::from([0]);
        for distance in 0..system.edges.len() {
            level.iter().for_each(|&state| distances[state] = distance.min(distances[state]));
            level = level.iter().flat_map(|&state| &system.edges[state]).map(|edge| edge.1).collect();
        }
        for final_only in [false, true] {
            let found = search(&system, "p", &SearchOptions::new().all(true).final_only(final_only)).unwrap();
            let traces = found.solutions.iter().map(|solution| system.replay(&solution.trace));
            let ends: BTreeSet<_> =
                traces.map(|states| (states[states.len() - 1], states.len() - 1)).collect();
            let reached =
                distances.iter().copied().enumerate().filter(|&(_, distance)| distance != usize::MAX);
            assert_eq!(found.coverage.states, reached.clone().count());
            let wanted = |state: usize| {
                system.labels[state] & 1 == 1 && (!final_only || system.edges[state].is_empty())
            };
            assert_eq!(ends, reached.filter(|&(state, _)| wanted(state)).collect(), "seed {seed}");
        }
    }
}

#[test]
fn counterexamples_are_real_and_no_short_one_is_missed() {
    let mut verdicts = [0, 0];
    for seed in 0..3000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (system, formula) = (Kripke::random(rng, 4), Ltl::random(rng, 3, 2, true));
        let (text, fair) = (formula.text(&["p", "q"]), seed % 2 == 1);
        let verdict = ltl(&system, &text, &SearchOptions::new().fair(fair)).unwrap();
        let case = format!("seed {seed}: {text} on {system:?}\n{verdict}");
        verdicts[usize::from(verdict.holds().unwrap())] += 1;
        let Some(Counterexample { trace, ending }) = verdict.counterexample else {
            assert!(!system.has_short_violation(&formula, fair, &[0], &[]), "{case}");
            continue;
        };
        let mut states = system.replay(&trace);
        let start = match ending {
            Ending::Cycle(start) => {
                assert_eq!(states.pop(), Some(states[start]), "{case}");
                let taken: Vec<u8> =
                    trace.steps[start..].iter().map(|step| step.action.parse().unwrap()).collect();
                assert!(!fair || system.is_fair(&states[start..], &taken), "{case}");
                start
            }
            _ => {
                assert!(system.edges[states[states.len() - 1]].is_empty(), "{case}");
                states.len() - 1
            }
        };
        assert!(!system.satisfies(&formula, &states, start), "{case}");
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let system = grid(600);
    let results = [1, 2, 5].map(|jobs| {
        let options = SearchOptions::new().jobs(jobs);
        let slowly =
            |&state: &usize| (0..200).fold(state, |same, _| std::hint::black_box(same)) == 500 * 600 + 450;
        let found = search_with(&system, slowly, &options).unwrap();
        let cut = search_with(&system, |_| false, &options.clone().max_states(300_000)).unwrap();
        (found, cut, ltl(&system, "eventually q", &options).unwrap())
    });
    assert_eq!(results[0].0.assert_reachable().trace.steps.len(), 950);
    assert_eq!(results[0].2.coverage.states, 600 * 600);
    assert!(results.iter().all(|result| result == &results[0]));
}

#[test]
fn a_limit_is_never_taken_for_a_proof() {
    let system = grid(10);
    let cases = [
        (SearchOptions::new().max_states(100).max_depth(18), None, 100),
        (SearchOptions::new().max_states(99), Some(SearchLimit::States), 99),
        (SearchOptions::new().max_depth(3), Some(SearchLimit::Depth), 1 + 2 + 3 + 4),
        (SearchOptions::new().on_progress(|_| ControlFlow::Break(())), Some(SearchLimit::Cancelled), 1),
    ];
    for (options, limit, states) in cases {
        let found = search(&system, "q", &options).unwrap();
        assert_eq!((found.coverage.limit, found.coverage.states), (limit, states));
        assert_eq!(found.to_string().contains("No solution"), limit.is_none());
        assert_eq!(ltl(&system, "always p", &options).unwrap().holds(), limit.is_none().then_some(true));
    }
}

#[test]
fn a_violation_within_the_limit_is_still_reported() {
    let verdict = ltl(&grid(100), "next next q", &SearchOptions::new().max_states(50)).unwrap();
    let counterexample = verdict.counterexample().unwrap();
    assert_eq!((counterexample.ending, counterexample.trace.steps.len()), (Ending::Stutter, 2 * 99));
    let line = Kripke { edges: (1..5000).map(|to| vec![(0, to)]).collect(), labels: vec![0; 5000] };
    let counterexample = ltl(&line, "next next q", &SearchOptions::new()).unwrap().counterexample.unwrap();
    assert_eq!((counterexample.ending, counterexample.trace.steps.len()), (Ending::Any, 2));
}

#[test]
fn an_error_of_the_system_ends_a_search_unless_a_solution_comes_first() {
    let system = Kripke { edges: vec![vec![(0, 1), (1, 7)], vec![(0, 2)], vec![]], labels: Vec::new() };
    let options = SearchOptions::new();
    assert!(search_with(&system, |&state| state == 2, &options).unwrap().found());
    assert_eq!(search_with(&system, |_| false, &options).unwrap_err().message(), "no state 7");
}

#[test]
#[should_panic(expected = "1  0\n  2  1\nState\n  3")]
fn a_failed_assertion_prints_the_trace() {
    search_with(&grid(2), |&state| state == 3, &SearchOptions::new()).unwrap().assert_unreachable();
}
