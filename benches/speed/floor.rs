//! The same work as some models do, written by hand for each.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Normal};
use z3::ast::{Bool, Int, Real};
use z3::{SatResult, Solver};

fn generator(run: u64) -> ChaCha8Rng {
    let mut generator = ChaCha8Rng::seed_from_u64(2);
    generator.set_stream(run);
    generator
}

/// A robot's walk from the root to the goal.
pub(crate) struct Walk {
    neighbours: Vec<Vec<u32>>,
    goal: u32,
}

impl Walk {
    /// Takes the hierarchy from a finished run, in which the goal holds the warning.
    pub(crate) fn new(run: &sscc::Run) -> Self {
        let numbers: HashMap<&str, u32> =
            run.spaces.iter().map(|space| space.path.as_str()).zip(0..).collect();
        let mut neighbours = vec![Vec::new(); numbers.len()];
        for (child, space) in (0..).zip(&run.spaces) {
            if let Some((_, parent)) = space.path.split_once('.') {
                neighbours[child as usize].push(numbers[parent]);
                neighbours[numbers[parent] as usize].push(child);
            }
        }
        let goal =
            run.spaces.iter().position(|space| space.store.contains("WARNING")).expect("the robot warns");
        Self { neighbours, goal: goal as u32 }
    }

    /// The end time and the number of moves.
    pub(crate) fn run(&self, run: u64) -> (f64, u64) {
        let mut generator = generator(run);
        let [moving, telling] =
            [0.5, 1.0].map(|mean| Normal::<f64>::new(mean, 0.2).expect("the spread is positive"));
        let (mut space, mut time, mut moves) = (0, 0.0, 0);
        while space != self.goal {
            let neighbours = &self.neighbours[space as usize];
            space = neighbours[generator.random_range(0..neighbours.len() as u32) as usize];
            time += moving.sample(&mut generator).max(0.0);
            moves += 1;
        }
        (time + telling.sample(&mut generator).max(0.0), moves)
    }
}

/// One ask, which puts one incremental question to Z3 each time that it looks.
pub(crate) struct Looks {
    solver: Solver,
    /// Each is told with probability `chance`, and they arrive in a random order.
    tells: Vec<Bool>,
    chance: f64,
    denial: Bool,
}

impl Looks {
    pub(crate) fn sensors() -> Self {
        let sensors: Vec<Int> = (0..24).map(|index| Int::new_const(format!("S{index}"))).collect();
        let solver = Solver::new();
        sensors.iter().for_each(|sensor| solver.assert(sensor.ge(Int::from_i64(0))));
        let tells = sensors.iter().map(|sensor| sensor.ge(Int::from_i64(1))).collect();
        Self { solver, tells, chance: 0.5, denial: Int::add(&sensors).lt(Int::from_i64(14)) }
    }

    pub(crate) fn precedence() -> Self {
        let jobs: Vec<Real> = (0..8).map(|index| Real::new_const(format!("T{index}"))).collect();
        let one = Int::from_i64(1).to_real();
        let pairs = (0..8).flat_map(|first| (first + 1..8).map(move |second| (first, second)));
        let tells = pairs.map(|(first, second)| Real::add(&[&jobs[first], &one]).le(&jobs[second])).collect();
        Self { solver: Solver::new(), tells, chance: 0.3, denial: jobs[0].ge(&jobs[7]) }
    }

    /// Whether the ask succeeds.
    pub(crate) fn run(&self, run: u64) -> bool {
        let mut generator = generator(run);
        let mut told: Vec<&Bool> = self.tells.iter().filter(|_| generator.random_bool(self.chance)).collect();
        self.solver.push();
        let mut is_entailed = self.look();
        while !is_entailed && !told.is_empty() {
            self.solver.assert(told.swap_remove(generator.random_range(0..told.len())));
            is_entailed = self.look();
        }
        self.solver.pop(1);
        is_entailed
    }

    fn look(&self) -> bool {
        self.solver.push();
        self.solver.assert(&self.denial);
        let is_entailed = self.solver.check() == SatResult::Unsat;
        self.solver.pop(1);
        is_entailed
    }
}
