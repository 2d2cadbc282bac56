//! Z3, asked about the formulas as they were written, judges every shortcut.

use num_rational::BigRational;
use rand::RngExt;
use z3::SatResult;

use super::*;
use crate::system::Stream;

fn apply<const N: usize>(op: Op, arguments: [&Expr; N]) -> Expr {
    Expr::apply(op, arguments.map(Expr::clone).into()).unwrap()
}

fn ratio(numerator: i64, denominator: i64) -> Expr {
    Expr::number(BigRational::new(numerator.into(), denominator.into()))
}

struct Generator {
    stream: Stream,
    numbers: Vec<Expr>,
    flags: Vec<Expr>,
    /// 0 keeps to bounds and differences, 1 adds sums, 2 adds what only Z3 can do.
    level: u64,
}

impl Generator {
    fn new(formulas: &mut Formulas, seed: u64) -> Self {
        let sorts = [[Sort::Int; 3], [Sort::Real; 3], [Sort::Int, Sort::Real, Sort::Int]][seed as usize % 3];
        Self {
            stream: Stream::new(seed, 0),
            numbers: ["X", "Y", "Z"]
                .iter()
                .zip(sorts)
                .map(|(name, sort)| formulas.variable(name, sort))
                .collect(),
            flags: ["A", "B"].map(|name| formulas.variable(name, Sort::Bool)).into(),
            level: seed / 3 % 3,
        }
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.stream.random_range(0..options.len())].clone()
    }

    fn constant(&mut self) -> Expr {
        let denominators: &[i64] = if self.level == 2 { &[1, 1, 2, 11] } else { &[1, 1, 2] };
        ratio(self.stream.random_range(-2..4), self.pick(denominators))
    }

    fn term(&mut self) -> Expr {
        let [x, y] = [(); 2].map(|()| self.pick(&self.numbers.clone()));
        match self.stream.random_range(0..3 + 2 * self.level) {
            0 | 1 => x,
            2 => apply(Op::Add, [&x, &apply(Op::Neg, [&y])]),
            3 => apply(Op::Add, [&apply(Op::Mul, [&self.constant(), &x]), &y]),
            4 => apply(Op::Div, [&apply(Op::Add, [&x, &y]), &ratio(-2, 1)]),
            5 if x.sort() == Sort::Int => apply(Op::Mod, [&x, &ratio(self.pick(&[0, 2, 3]), 1)]),
            _ => apply(Op::Add, [&x, &self.constant()]),
        }
    }

    fn formula(&mut self, depth: u32) -> Expr {
        match self.stream.random_range(0..if depth == 0 { 6 } else { 10 }) {
            0 => self.pick(&self.flags.clone()),
            1..=5 => {
                let op = self.pick(&[Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Eq, Op::Ne]);
                apply(op, [&self.term(), &self.constant()])
            }
            6 => apply(Op::Not, [&self.formula(depth - 1)]),
            _ => {
                let op =
                    self.pick(&[Op::And, Op::Or, Op::Implies, Op::Xor, Op::Eq][..3 + self.level as usize]);
                let left = self.formula(depth - 1);
                let right = match self.stream.random_range(0..6) {
                    0 => apply(Op::Or, [&apply(Op::Not, [&left]), &self.formula(0)]),
                    1 => Expr::truth(self.stream.random()),
                    _ => self.formula(depth - 1),
                };
                apply(op, [&left, &right])
            }
        }
    }
}

#[test]
fn every_shortcut_agrees_with_z3() {
    let judge = solver::limited(0, 60_000);
    let satisfiable = |formulas: &[Expr]| {
        judge.push();
        formulas.iter().for_each(|formula| judge.assert(solver::boolean(formula)));
        let answer = judge.check();
        judge.pop(1);
        assert_ne!(answer, SatResult::Unknown);
        answer == SatResult::Sat
    };
    let mut seen = [0; 3];
    let mut formulas = Formulas::default();
    let mut oracle = Oracle::default();
    for seed in 0..300 {
        let mut generator = Generator::new(&mut formulas, seed);
        let goals = [0, 0, 2].map(|depth| generator.formula(depth));
        let (mut told, mut store, mut parted) = (Vec::new(), StoreId::EMPTY, PartedStore::default());
        for round in 0..6 {
            told.push(generator.formula(round % 3));
            let constraint = formulas.constraint(&told[told.len() - 1]);
            let before = store;
            store = oracle.tell(store, &constraint);
            parted.tell(&mut oracle, &constraint);
            let consistent = satisfiable(&told);
            assert_eq!(oracle.consistent(store).unwrap(), consistent, "seed {seed}: {told:?}");
            assert_eq!(parted.consistent(&mut oracle).unwrap(), consistent, "seed {seed}");
            assert_eq!(
                oracle.entails_store(before, store).unwrap(),
                oracle.entails(before, &constraint).unwrap()
            );
            if seed % 50 == 0 {
                oracle.forget(parted.stores_mut().chain([&mut store]));
            }
            for goal in &goals {
                let entailed = !satisfiable(&[&told[..], &[apply(Op::Not, [goal])]].concat());
                let constraint = formulas.constraint(goal);
                assert_eq!(oracle.entails(store, &constraint).unwrap(), entailed, "seed {seed}: {goal}");
                assert_eq!(
                    parted.entails(&mut oracle, &constraint).unwrap(),
                    entailed,
                    "seed {seed}: {goal}"
                );
                seen[usize::from(entailed) + usize::from(!consistent)] += 1;
            }
        }
    }
    assert!(seen.iter().all(|count| *count > 300), "open, entailed and inconsistent cases: {seen:?}");
}

#[test]
fn spellings_of_one_constraint_are_one() {
    let mut formulas = Formulas::default();
    let (x, a, two) = (formulas.variable("X", Sort::Int), formulas.variable("A", Sort::Bool), ratio(2, 1));
    let above = apply(Op::Gt, [&x, &two]);
    let spellings = [
        apply(Op::Lt, [&two, &x]),
        apply(Op::Not, [&apply(Op::Le, [&x, &two])]),
        apply(Op::Ge, [&apply(Op::Mul, [&two, &x]), &ratio(5, 1)]),
        apply(Op::And, [&above, &apply(Op::Or, [&a, &apply(Op::Lt, [&two, &x])])]),
        apply(Op::Or, [&apply(Op::And, [&above, &a]), &apply(Op::And, [&apply(Op::Not, [&a]), &above])]),
    ];
    for spelling in spellings {
        assert_eq!(formulas.constraint(&spelling).id(), formulas.constraint(&above).id(), "{spelling}");
    }
}

#[test]
fn nothing_lies_between_two_integers_but_reals_do() {
    for (sort, consistent) in [(Sort::Int, false), (Sort::Real, true)] {
        let (mut formulas, mut oracle) = (Formulas::default(), Oracle::default());
        let x = formulas.variable("X", sort);
        let between =
            apply(Op::And, [&apply(Op::Gt, [&x, &ratio(2, 1)]), &apply(Op::Lt, [&x, &ratio(3, 1)])]);
        let store = oracle.store([&formulas.constraint(&between)]);
        assert_eq!(oracle.consistent(store).unwrap(), consistent);
    }
}

#[test]
fn a_store_is_shown_without_what_adds_nothing() {
    let (mut formulas, mut oracle) = (Formulas::default(), Oracle::default());
    let [x, y] = ["X", "Y"].map(|name| formulas.variable(name, Sort::Real));
    let told = [
        apply(Op::Gt, [&x, &ratio(1, 1)]),
        apply(Op::Not, [&apply(Op::Le, [&apply(Op::Add, [&y, &ratio(-1, 2)]), &ratio(1, 3)])]),
        Expr::truth(true),
        apply(Op::Eq, [&x, &ratio(5, 1)]),
    ];
    assert_eq!(describe(&told, &mut formulas, &mut oracle), "Y - 0.5 > 1/3 and X == 5");
    assert_eq!(describe([], &mut formulas, &mut oracle), "true");
}
