//! Well-sorted expressions over Booleans, integers and reals.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{Euclid, Zero};
use rustc_hash::FxBuildHasher;

/// Everything that walks an expression recurses, so depth is bounded where it is built.
const MAX_DEPTH: u32 = 300;
/// Constants are folded, and repeated squaring would otherwise fill the memory.
const MAX_NUMBER_BITS: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
    Real,
}

/// Variables are numbered densely by [`Formulas`](super::Formulas).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VarId(pub(super) u32);

impl VarId {
    /// Division by zero has some fixed, unknown value. Facts that may divide by zero share that
    /// value, so they all count as mentioning this variable.
    pub(super) const ZERO_DIVISION: Self = Self(0);
}

/// Operators, with SMT-LIB's meaning. `And`, `Or`, `Add` and `Mul` take any number of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Not,
    And,
    Or,
    Xor,
    Implies,
    IfThenElse,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Neg,
    Mul,
    /// Division of reals.
    Div,
    IntDiv,
    Mod,
    ToReal,
    /// The floor.
    ToInt,
}

impl Op {
    /// The comparison that holds exactly when this one does not.
    pub(super) fn opposite(self) -> Option<Self> {
        Some(match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            _ => return None,
        })
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Truth(bool),
    Number(BigRational),
    Var(VarId, Box<str>),
    Apply(Op, Box<[Expr]>),
}

/// An immutable expression. Cloning is cheap, and equality is structural.
#[derive(Clone, Debug)]
pub(crate) struct Expr(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    node: Node,
    sort: Sort,
    depth: u32,
    hash: u64,
}

impl Expr {
    fn new(node: Node, sort: Sort) -> Self {
        let depth = match &node {
            Node::Apply(_, arguments) => {
                1 + arguments.iter().map(|argument| argument.0.depth).max().unwrap_or(0)
            }
            _ => 0,
        };
        let hash = FxBuildHasher.hash_one((&node, sort));
        Self(Arc::new(Inner { node, sort, depth, hash }))
    }

    pub(crate) fn truth(value: bool) -> Self {
        Self::new(Node::Truth(value), Sort::Bool)
    }

    /// An integer if it is whole, else a real. An integer stands wherever a real may.
    pub(crate) fn number(value: BigRational) -> Self {
        let sort = if value.is_integer() { Sort::Int } else { Sort::Real };
        Self::new(Node::Number(value), sort)
    }

    pub(super) fn variable(id: VarId, name: &str, sort: Sort) -> Self {
        Self::new(Node::Var(id, name.into()), sort)
    }

    /// Checks sorts, flattens associative operators and folds arithmetic on numbers. `a - b` is
    /// `Add(a, Neg(b))`. The error is the cause, for the caller to place.
    pub(crate) fn apply(op: Op, arguments: Vec<Self>) -> Result<Self, String> {
        let sort = result_sort(op, &arguments)?;
        if let Some(value) = fold(op, &arguments) {
            if value.numer().bits().max(value.denom().bits()) > MAX_NUMBER_BITS {
                return Err(format!("this number is over the limit of {MAX_NUMBER_BITS} bits"));
            }
            return Ok(Self::number(value));
        }
        let applied = Self::trusted(op, arguments, sort);
        if applied.0.depth > MAX_DEPTH {
            return Err(format!("this constraint nests deeper than the limit of {MAX_DEPTH}"));
        }
        Ok(applied)
    }

    /// A connective or comparison over arguments that are known to suit it.
    pub(super) fn formula(op: Op, arguments: Vec<Self>) -> Self {
        Self::trusted(op, arguments, Sort::Bool)
    }

    fn trusted(op: Op, mut arguments: Vec<Self>, sort: Sort) -> Self {
        if matches!(op, Op::And | Op::Or | Op::Add | Op::Mul) {
            arguments = arguments.iter().flat_map(|argument| argument.operands(op)).cloned().collect();
            match arguments.len() {
                0 => return Self::truth(op == Op::And),
                1 => return arguments.swap_remove(0),
                _ => {}
            }
        }
        Self::new(Node::Apply(op, arguments.into()), sort)
    }

    /// The negation of a formula, without a `not` where another form says the same.
    pub(super) fn negated(&self) -> Self {
        match self.node() {
            Node::Truth(value) => Self::truth(!value),
            Node::Apply(Op::Not, arguments) => arguments[0].clone(),
            Node::Apply(op, arguments) => match op.opposite() {
                Some(opposite) => Self::formula(opposite, arguments.to_vec()),
                None => Self::formula(Op::Not, vec![self.clone()]),
            },
            _ => Self::formula(Op::Not, vec![self.clone()]),
        }
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    pub(crate) fn sort(&self) -> Sort {
        self.0.sort
    }

    pub(crate) fn as_number(&self) -> Option<&BigRational> {
        match self.node() {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The arguments, if this applies `op`; else this alone.
    pub(super) fn operands(&self, op: Op) -> &[Self] {
        match self.node() {
            Node::Apply(own, arguments) if *own == op => arguments,
            _ => std::slice::from_ref(self),
        }
    }

    /// The number of atoms and connectives in a formula.
    pub(crate) fn size(&self) -> u64 {
        match self.node() {
            Node::Apply(_, arguments) if arguments.iter().all(|argument| argument.sort() == Sort::Bool) => {
                let connectives = (arguments.len() as u64 - 1).max(1);
                connectives + arguments.iter().map(Self::size).sum::<u64>()
            }
            _ => 1,
        }
    }

    /// Visits each occurrence of a variable.
    pub(super) fn each_variable(&self, visit: &mut impl FnMut(VarId)) {
        match self.node() {
            Node::Var(id, _) => visit(*id),
            Node::Apply(op, arguments) => {
                let divides = matches!(op, Op::Div | Op::IntDiv | Op::Mod);
                if divides && arguments[1].as_number().is_none_or(Zero::is_zero) {
                    visit(VarId::ZERO_DIVISION);
                }
                arguments.iter().for_each(|argument| argument.each_variable(visit));
            }
            Node::Truth(_) | Node::Number(_) => {}
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.node() == other.node())
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

fn result_sort(op: Op, arguments: &[Expr]) -> Result<Sort, String> {
    let all = |arguments: &[Expr], sort| arguments.iter().all(|argument| argument.sort() == sort);
    let numeric = |arguments: &[Expr]| arguments.iter().all(|argument| argument.sort() != Sort::Bool);
    let widest = |arguments: &[Expr]| if all(arguments, Sort::Int) { Sort::Int } else { Sort::Real };
    let (sort, needs) = match op {
        Op::Not | Op::And | Op::Or | Op::Xor | Op::Implies => {
            (all(arguments, Sort::Bool).then_some(Sort::Bool), "truth values, not numbers")
        }
        Op::Eq | Op::Ne => {
            let alike = all(arguments, Sort::Bool) || numeric(arguments);
            (alike.then_some(Sort::Bool), "two numbers or two truth values")
        }
        Op::Lt | Op::Le | Op::Gt | Op::Ge => {
            (numeric(arguments).then_some(Sort::Bool), "numbers, not truth values")
        }
        Op::Add | Op::Neg | Op::Mul => {
            (numeric(arguments).then(|| widest(arguments)), "numbers, not truth values")
        }
        Op::Div | Op::ToReal => (numeric(arguments).then_some(Sort::Real), "numbers, not truth values"),
        Op::ToInt => (numeric(arguments).then_some(Sort::Int), "a number"),
        Op::IntDiv | Op::Mod => (all(arguments, Sort::Int).then_some(Sort::Int), "integers"),
        Op::IfThenElse => {
            let branches = &arguments[1..];
            let sort = if numeric(branches) {
                Some(widest(branches))
            } else {
                all(branches, Sort::Bool).then_some(Sort::Bool)
            };
            (sort.filter(|_| arguments[0].sort() == Sort::Bool), "a truth value and two branches of one sort")
        }
    };
    sort.ok_or_else(|| format!("`{}` needs {needs}", op.symbol()))
}

fn fold(op: Op, arguments: &[Expr]) -> Option<BigRational> {
    let numbers: Vec<&BigRational> = arguments.iter().map(Expr::as_number).collect::<Option<_>>()?;
    Some(match (op, numbers.as_slice()) {
        (Op::Add, _) => numbers.into_iter().sum(),
        (Op::Mul, _) => numbers.into_iter().product(),
        (Op::Neg, &[value]) => -value,
        (Op::ToReal, &[value]) => value.clone(),
        (Op::ToInt, &[value]) => value.floor(),
        (_, [_, divisor]) if divisor.is_zero() => return None,
        (Op::Div, &[left, right]) => left / right,
        (Op::IntDiv, [left, right]) => left.numer().div_euclid(right.numer()).into(),
        (Op::Mod, [left, right]) => left.numer().rem_euclid(right.numer()).into(),
        _ => return None,
    })
}
