//! Z3, for whatever cannot be decided directly.

use rustc_hash::FxHashMap;
use z3::ast::{Bool, Int, Real};
use z3::{Config, Model, Params, SatResult};

use super::fact::Fact;
use super::{Expr, Node, Op, Sort};
use crate::source::{Error, ErrorKind, Result};

/// Effort, in Z3's own units, for the incremental solver and then for a fresh one. What the first
/// achieves depends on its past, so only the second may give up.
const QUICK_EFFORT: u32 = 200_000;
const FULL_EFFORT: u32 = 20_000_000;
/// Z3 does not count all of its work on non-linear formulas, so a clock stands behind the effort.
const QUICK_MILLISECONDS: u32 = 1_000;
const FULL_MILLISECONDS: u32 = 10_000;
const MAX_REMEMBERED: usize = 1 << 14;

/// An incremental solver in this thread's context.
pub(super) struct Solver {
    z3: z3::Solver,
    /// The facts on Z3's stack, one to a scope.
    asserted: Vec<u32>,
    translated: FxHashMap<u32, Bool>,
    /// For each goal, the last assignment that satisfied it.
    witnesses: FxHashMap<u32, Witness>,
    remembered: usize,
}

/// A waiting ask puts the same goal to a growing store, and one assignment often answers many times.
struct Witness {
    model: Model,
    satisfies: FxHashMap<u32, bool>,
}

impl Solver {
    pub(super) fn new() -> Self {
        Self {
            z3: limited(QUICK_EFFORT, QUICK_MILLISECONDS),
            asserted: Vec::new(),
            translated: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            remembered: 0,
        }
    }

    /// Whether `facts` and `goal` can all hold.
    pub(super) fn satisfiable(&mut self, facts: &[&Fact], goal: &Fact) -> Result<bool> {
        if self.remembered > MAX_REMEMBERED + 2 * facts.len() {
            *self = Self::new();
        }
        if self.witness_serves(facts, goal) {
            return Ok(true);
        }
        let shared = self.asserted.iter().zip(facts).take_while(|(id, fact)| **id == fact.id).count();
        self.z3.pop((self.asserted.len() - shared) as u32);
        self.asserted.truncate(shared);
        for fact in facts[shared..].iter().chain([&goal]) {
            let formula = self.translate(fact);
            self.z3.push();
            self.z3.assert(&formula);
            self.asserted.push(fact.id);
        }
        match self.z3.check() {
            SatResult::Unsat => Ok(false),
            SatResult::Sat => {
                if let Some(model) = self.z3.get_model() {
                    self.witnesses.insert(goal.id, Witness { model, satisfies: FxHashMap::default() });
                }
                Ok(true)
            }
            SatResult::Unknown => {
                *self = Self::new();
                let conjuncts = facts.iter().chain([&goal]).map(|fact| fact.expr.clone());
                satisfiable_afresh(&Expr::formula(Op::And, conjuncts.collect()))
            }
        }
    }

    fn witness_serves(&mut self, facts: &[&Fact], goal: &Fact) -> bool {
        let Some(mut witness) = self.witnesses.remove(&goal.id) else { return false };
        let serves = facts.iter().chain([&goal]).all(|fact| {
            // Evaluation takes a division by zero for 0, whatever the model says elsewhere.
            let total = fact.variables.first() != Some(&super::VarId::ZERO_DIVISION);
            total
                && *witness.satisfies.entry(fact.id).or_insert_with(|| {
                    self.remembered += 1;
                    witness.model.eval(&self.translate(fact), true).and_then(|value| value.as_bool())
                        == Some(true)
                })
        });
        self.witnesses.insert(goal.id, witness);
        serves
    }

    fn translate(&mut self, fact: &Fact) -> Bool {
        let translate = || {
            self.remembered += 1;
            boolean(&fact.expr)
        };
        self.translated.entry(fact.id).or_insert_with(translate).clone()
    }
}

/// Asks a new solver in a new context, whose answer depends on the formula alone.
pub(super) fn satisfiable_afresh(formula: &Expr) -> Result<bool> {
    let answer = z3::with_z3_config(&Config::new(), || {
        let solver = limited(FULL_EFFORT, FULL_MILLISECONDS);
        solver.assert(boolean(formula));
        solver.check()
    });
    match answer {
        SatResult::Sat => Ok(true),
        SatResult::Unsat => Ok(false),
        SatResult::Unknown => {
            let mut shown = formula.to_string();
            if let Some((cut, _)) = shown.char_indices().nth(300) {
                shown.replace_range(cut.., " ...");
            }
            Err(Error::new(ErrorKind::Undecided, format!("Z3 could not decide whether `{shown}` can hold"))
                .note("its answer was \"unknown\", as it can be for products and quotients of variables"))
        }
    }
}

pub(super) fn limited(effort: u32, milliseconds: u32) -> z3::Solver {
    let mut limits = Params::new();
    limits.set_u32("rlimit", effort);
    limits.set_u32("timeout", milliseconds);
    // Z3 would otherwise take Ctrl-C for itself, and answer "unknown".
    limits.set_bool("ctrl_c", false);
    let solver = z3::Solver::new();
    solver.set_params(&limits);
    solver
}

pub(super) fn boolean(expr: &Expr) -> Bool {
    let (op, arguments) = match expr.node() {
        Node::Truth(value) => return Bool::from_bool(*value),
        Node::Var(id, _) => return Bool::new_const(id.0),
        Node::Apply(op, arguments) => (*op, arguments),
        Node::Number(_) => unreachable!("a number is no formula"),
    };
    let nth = |index: usize| boolean(&arguments[index]);
    let all = || arguments.iter().map(boolean).collect::<Vec<_>>();
    macro_rules! compare {
        ($translate:ident) => {{
            let (left, right) = ($translate(&arguments[0]), $translate(&arguments[1]));
            match op {
                Op::Lt => left.lt(&right),
                Op::Le => left.le(&right),
                Op::Gt => left.gt(&right),
                Op::Ge => left.ge(&right),
                Op::Eq => left.eq(&right),
                _ => left.eq(&right).not(),
            }
        }};
    }
    match op {
        Op::Not => nth(0).not(),
        Op::And => Bool::and(&all()),
        Op::Or => Bool::or(&all()),
        Op::Implies => nth(0).implies(nth(1)),
        Op::IfThenElse => nth(0).ite(&nth(1), &nth(2)),
        Op::Eq if arguments[0].sort() == Sort::Bool => nth(0).iff(nth(1)),
        Op::Xor | Op::Ne if arguments[0].sort() == Sort::Bool => nth(0).xor(nth(1)),
        _ if arguments.iter().all(|argument| argument.sort() == Sort::Int) => compare!(integer),
        _ => compare!(real),
    }
}

fn integer(expr: &Expr) -> Int {
    let (op, arguments) = match expr.node() {
        Node::Number(value) => return value.to_string().parse().expect("digits are a numeral"),
        Node::Var(id, _) => return Int::new_const(id.0),
        Node::Apply(op, arguments) => (*op, arguments),
        Node::Truth(_) => unreachable!("a truth value is no integer"),
    };
    let nth = |index: usize| integer(&arguments[index]);
    let all = || arguments.iter().map(integer).collect::<Vec<_>>();
    match op {
        Op::Add => Int::add(&all()),
        Op::Mul => Int::mul(&all()),
        Op::Neg => nth(0).unary_minus(),
        Op::IntDiv => nth(0).div(nth(1)),
        Op::Mod => nth(0).modulo(nth(1)),
        Op::ToInt => real(&arguments[0]).to_int(),
        Op::IfThenElse => boolean(&arguments[0]).ite(&nth(1), &nth(2)),
        _ => unreachable!("`{}` gives no integer", op.symbol()),
    }
}

fn real(expr: &Expr) -> Real {
    let (op, arguments) = match expr.node() {
        Node::Number(value) => {
            return Real::from_rational_str(&value.numer().to_string(), &value.denom().to_string())
                .expect("digits are a numeral");
        }
        _ if expr.sort() == Sort::Int => return integer(expr).to_real(),
        Node::Var(id, _) => return Real::new_const(id.0),
        Node::Apply(op, arguments) => (*op, arguments),
        Node::Truth(_) => unreachable!("a truth value is no real"),
    };
    let nth = |index: usize| real(&arguments[index]);
    let all = || arguments.iter().map(real).collect::<Vec<_>>();
    match op {
        Op::Add => Real::add(&all()),
        Op::Mul => Real::mul(&all()),
        Op::Neg => nth(0).unary_minus(),
        Op::Div => nth(0).div(nth(1)),
        Op::ToReal => nth(0),
        Op::IfThenElse => boolean(&arguments[0]).ite(&nth(1), &nth(2)),
        _ => unreachable!("`{}` gives no real", op.symbol()),
    }
}
