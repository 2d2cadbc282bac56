//! Linear comparisons in a canonical form that machine integers can decide.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Expr, Node, Op, Sort, VarId};

/// Limits are whole multiples of `1 / UNIT`, which covers six decimal places, ninths and sevenths.
/// Any other comparison goes to Z3.
pub(super) const UNIT: i64 = 63_000_000;

/// `sum(terms) <= limit / UNIT`, or `<` if strict. Coefficients are coprime and sorted by variable.
/// Over integers alone, the limit is whole and the comparison is never strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Inequality {
    pub(super) terms: Box<[(VarId, i32)]>,
    pub(super) limit: i64,
    pub(super) strict: bool,
    /// Whether both integers and reals occur.
    pub(super) mixed: bool,
}

pub(super) enum Comparison {
    Constant(bool),
    Linear(Inequality),
}

/// `lower <= upper`, or `<`, in canonical form; `None` if it is not linear or its numbers do not fit.
pub(super) fn compare(lower: &Expr, upper: &Expr, strict: bool) -> Option<Comparison> {
    let mut sum = Sum::default();
    sum.add(lower, &BigRational::one())?;
    sum.add(upper, &-BigRational::one())?;
    sum.terms.retain(|_, (coefficient, _)| !coefficient.is_zero());
    if sum.terms.is_empty() {
        return Some(Comparison::Constant(sum.constant.is_negative() || (sum.constant.is_zero() && !strict)));
    }
    let coefficients = || sum.terms.values().map(|(coefficient, _)| coefficient);
    let scale = BigRational::new(
        coefficients().fold(BigInt::one(), |lcm, coefficient| lcm.lcm(coefficient.denom())),
        coefficients().fold(BigInt::zero(), |gcd, coefficient| gcd.gcd(coefficient.numer())),
    );
    let terms =
        sum.terms.iter().map(|(var, (coefficient, _))| Some((*var, (coefficient * &scale).to_i32()?)));
    let integers = sum.terms.values().filter(|(_, sort)| *sort == Sort::Int).count();
    let whole = integers == sum.terms.len();
    let limit = -&sum.constant * &scale;
    let limit = match (whole, strict) {
        (true, true) => limit.ceil() - BigInt::one(),
        (true, false) => limit.floor(),
        (false, _) => limit,
    } * BigInt::from(UNIT);
    Some(Comparison::Linear(Inequality {
        terms: terms.collect::<Option<_>>()?,
        limit: limit.is_integer().then(|| limit.to_i64()).flatten()?,
        strict: strict && !whole,
        mixed: integers > 0 && !whole,
    }))
}

#[derive(Default)]
struct Sum {
    terms: BTreeMap<VarId, (BigRational, Sort)>,
    constant: BigRational,
}

impl Sum {
    fn add(&mut self, expr: &Expr, factor: &BigRational) -> Option<()> {
        match expr.node() {
            Node::Number(value) => self.constant += value * factor,
            Node::Var(id, _) => {
                self.terms.entry(*id).or_insert_with(|| (BigRational::zero(), expr.sort())).0 += factor
            }
            Node::Apply(Op::Add | Op::ToReal, arguments) => {
                arguments.iter().try_for_each(|argument| self.add(argument, factor))?;
            }
            Node::Apply(Op::Neg, arguments) => self.add(&arguments[0], &-factor)?,
            Node::Apply(Op::Div, arguments) => {
                let divisor = arguments[1].as_number().filter(|divisor| !divisor.is_zero())?;
                self.add(&arguments[0], &(factor / divisor))?;
            }
            Node::Apply(Op::Mul, arguments) => {
                let mut unknowns = arguments.iter().filter(|argument| argument.as_number().is_none());
                let unknown = unknowns.next().filter(|_| unknowns.next().is_none())?;
                let known: BigRational = arguments.iter().filter_map(Expr::as_number).product();
                self.add(unknown, &(factor * known))?;
            }
            _ => return None,
        }
        Some(())
    }
}
