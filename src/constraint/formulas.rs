//! Interning and normalising, which happen once, at load.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::fact::{Fact, FactData, Shape};
use super::linear::{self, Comparison};
use super::simplify::Simplifier;
use super::{Constraint, Expr, Node, Op, Sort, Strength, VarId};

/// Numbers variables and constraints. An `Oracle` must only see constraints of one `Formulas`.
#[derive(Default)]
pub(crate) struct Formulas {
    variables: FxHashMap<(Box<str>, Sort), Expr>,
    facts: Facts,
    constraints: FxHashMap<Expr, Constraint>,
    simplifier: Simplifier,
}

impl Formulas {
    /// The variable of this name and sort, which is made on first use.
    pub(crate) fn variable(&mut self, name: &str, sort: Sort) -> Expr {
        let id = VarId(self.variables.len() as u32 + 1);
        self.variables.entry((name.into(), sort)).or_insert_with(|| Expr::variable(id, name, sort)).clone()
    }

    /// The normal form of an expression of sort `Bool`.
    pub(crate) fn constraint(&mut self, formula: &Expr) -> Constraint {
        if let Some(known) = self.constraints.get(formula) {
            return known.clone();
        }
        let simple = self.simplified(formula);
        let holds = self.facts.normal(&simple, true);
        for conjunct in holds.conjuncts() {
            conjunct.negation.get_or_init(|| self.facts.normal(&conjunct.expr, false).detached());
        }
        let constraint = Constraint { id: holds.id, holds, fails: self.facts.normal(&simple, false) };
        self.constraints.insert(formula.clone(), constraint.clone());
        constraint
    }

    pub(super) fn simplified(&mut self, formula: &Expr) -> Expr {
        let facts = &mut self.facts;
        self.simplifier.simplify(formula, &mut |atom| [true, false].map(|holds| facts.normal(atom, holds).id))
    }
}

#[derive(Default)]
struct Facts {
    by_shape: FxHashMap<Shape, Fact>,
    families: FxHashMap<Box<[(VarId, i32)]>, u32>,
}

impl Facts {
    /// The fact that `formula` has the truth value `holds`.
    fn normal(&mut self, formula: &Expr, holds: bool) -> Fact {
        let signed = || if holds { formula.clone() } else { formula.negated() };
        match formula.node() {
            Node::Truth(value) => self.join(*value == holds, Vec::new()),
            Node::Var(id, _) => self.intern(Shape::Flag(*id, holds), signed),
            Node::Apply(Op::Not, arguments) => self.normal(&arguments[0], !holds),
            Node::Apply(op @ (Op::And | Op::Or), arguments) => {
                let parts = arguments.iter().map(|argument| self.normal(argument, holds)).collect();
                self.join((*op == Op::And) == holds, parts)
            }
            Node::Apply(Op::Implies, arguments) => {
                let parts = vec![self.normal(&arguments[0], !holds), self.normal(&arguments[1], holds)];
                self.join(!holds, parts)
            }
            Node::Apply(op, arguments) if arguments[0].sort() != Sort::Bool => {
                let op =
                    if holds { *op } else { op.opposite().expect("a formula over numbers compares them") };
                self.comparison(op, &arguments[0], &arguments[1])
            }
            // Expanding `xor` and its like could double the formula at every level.
            _ => self.intern(Shape::Opaque(signed()), signed),
        }
    }

    fn comparison(&mut self, op: Op, left: &Expr, right: &Expr) -> Fact {
        let (lower, upper) = match op {
            Op::Lt | Op::Le => (left, right),
            Op::Gt | Op::Ge => (right, left),
            _ => {
                let halves = if op == Op::Eq { [Op::Le, Op::Ge] } else { [Op::Lt, Op::Gt] };
                let parts = halves.map(|half| self.comparison(half, left, right));
                return self.join(op == Op::Eq, parts.into());
            }
        };
        let strict = matches!(op, Op::Lt | Op::Gt);
        let oriented =
            || Expr::formula(if strict { Op::Lt } else { Op::Le }, vec![lower.clone(), upper.clone()]);
        match linear::compare(lower, upper, strict) {
            Some(Comparison::Constant(value)) => self.join(value, Vec::new()),
            Some(Comparison::Linear(inequality)) => self.intern(Shape::Linear(inequality), oriented),
            None => self.intern(Shape::Opaque(oriented()), oriented),
        }
    }

    /// The conjunction of `parts` if `all`, else their disjunction: flat, sorted and without repeats.
    fn join(&mut self, all: bool, parts: Vec<Fact>) -> Fact {
        type Parts = fn(&Fact) -> &[Fact];
        let (own, dual): (Parts, Parts) =
            if all { (Fact::conjuncts, Fact::disjuncts) } else { (Fact::disjuncts, Fact::conjuncts) };
        let mut flat: Vec<Fact> = parts.iter().flat_map(own).cloned().collect();
        if let Some(absorbing) = flat.iter().find(|part| dual(part).is_empty()) {
            return absorbing.clone();
        }
        flat.sort_unstable_by_key(|part| part.id);
        flat.dedup();
        if let [only] = flat.as_slice() {
            return only.clone();
        }
        let exprs = flat.iter().map(|part| part.expr.clone()).collect();
        let (shape, op) =
            if all { (Shape::All(flat.into()), Op::And) } else { (Shape::Any(flat.into()), Op::Or) };
        self.intern(shape, || Expr::formula(op, exprs))
    }

    fn intern(&mut self, shape: Shape, expr: impl FnOnce() -> Expr) -> Fact {
        if let Some(known) = self.by_shape.get(&shape) {
            return known.clone();
        }
        let id = self.by_shape.len() as u32;
        let strength = match &shape {
            Shape::Linear(bound) => Strength {
                family: *self.families.entry(bound.terms.clone()).or_insert(id),
                slack: (bound.limit, !bound.strict),
            },
            _ => Strength { family: id, slack: (0, false) },
        };
        let expr = expr();
        let mut variables = Vec::new();
        expr.each_variable(&mut |variable| variables.push(variable));
        variables.sort_unstable();
        variables.dedup();
        let fact = Fact(Arc::new(FactData {
            id,
            strength,
            shape: shape.clone(),
            expr,
            variables: variables.into(),
            negation: OnceLock::new(),
        }));
        self.by_shape.insert(shape, fact.clone());
        fact
    }
}
