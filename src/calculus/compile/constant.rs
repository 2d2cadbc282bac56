//! What is computed at load: numbers, conditions, arguments and durations.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Euclid, Zero};

use super::scope::{Expand, Scope};
use crate::calculus::syntax::{Name, Term, TermKind};
use crate::calculus::{Duration, Law, with_stack};
use crate::constraint::{Op, decimal};
use crate::source::{Error, Result, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Number(BigRational),
    Truth(bool),
    Agent(Arc<str>),
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => f.write_str(&decimal(value)),
            Self::Truth(value) => write!(f, "{value}"),
            Self::Agent(name) => f.write_str(name),
        }
    }
}

impl Scope<'_> {
    pub(super) fn number(&mut self, term: &Term) -> Result<BigRational> {
        let value = self.constant(term)?;
        self.as_number(value, term.span)
    }

    pub(super) fn integer(&mut self, term: &Term) -> Result<BigInt> {
        let value = self.number(term)?;
        self.as_integer(value, term.span)
    }

    pub(super) fn truth(&mut self, term: &Term) -> Result<bool> {
        let value = self.constant(term)?;
        self.as_truth(value, term.span)
    }

    /// A constant in a place where an agent may stand: there, a name that means nothing else is one.
    pub(super) fn argument(&mut self, term: &Term) -> Result<Constant> {
        match &term.kind {
            TermKind::Name(name, indices) if !indices.is_empty() || self.lookup(&name.text).is_none() => {
                Ok(Constant::Agent(self.full_name(name, indices)?))
            }
            TermKind::Root => Err(self.error(term.span, "`root` is a space, not an agent")),
            _ => self.constant(term),
        }
    }

    pub(super) fn constant(&mut self, term: &Term) -> Result<Constant> {
        self.spend(1, term.span)?;
        with_stack(|| match &term.kind {
            TermKind::Number(value) => Ok(Constant::Number(value.clone())),
            TermKind::Truth(value) => Ok(Constant::Truth(*value)),
            TermKind::Name(name, indices) => match self.lookup(&name.text) {
                Some(value) if indices.is_empty() => Ok(value.clone()),
                _ => Err(self.not_constant(name)),
            },
            TermKind::Prefix(Op::Not, operand) => Ok(Constant::Truth(!self.truth(operand)?)),
            TermKind::Prefix(_, operand) => Ok(Constant::Number(-self.number(operand)?)),
            TermKind::Chain(first, rest) => {
                let start = self.constant(first)?;
                rest.iter().try_fold(start, |left, (op, right)| self.combine(*op, left, first.span, right))
            }
            TermKind::Fold(op, head, body) => {
                let mut total = if *op == Op::Add {
                    Constant::Number(BigRational::zero())
                } else {
                    Constant::Truth(*op == Op::And)
                };
                self.repeat(head, |scope| {
                    scope.combine(*op, total.clone(), term.span, body).map(|next| total = next)
                })?;
                Ok(total)
            }
            TermKind::If(parts) => {
                let chosen = self.chosen(parts)?;
                self.constant(chosen)
            }
            _ => Err(self.error(term.span, "expected a constant")),
        })
    }

    /// The branch of an `if` that its condition selects.
    pub(super) fn chosen<'t>(&mut self, [condition, then, otherwise]: &'t [Term; 3]) -> Result<&'t Term> {
        Ok(if self.truth(condition)? { then } else { otherwise })
    }

    fn not_constant(&self, name: &Name) -> Error {
        let Name { text, span } = name;
        if self.vocabulary.variables.contains_key(text) || self.vocabulary.indexed.contains(text) {
            self.error(*span, format!("`{text}` is a constraint variable, but a constant is needed here"))
        } else if self.lookup(text).is_some() {
            self.error(*span, format!("`{text}` takes no index"))
        } else {
            self.error(*span, format!("unknown name `{text}`")).suggest(text, self.constant_names())
        }
    }

    fn combine(&mut self, op: Op, left: Constant, left_span: Span, right: &Term) -> Result<Constant> {
        if op.precedence() <= Op::And.precedence() {
            let left = self.as_truth(left, left_span)?;
            return Ok(Constant::Truth(match op {
                Op::And => left && self.truth(right)?,
                Op::Or => left || self.truth(right)?,
                Op::Implies => !left || self.truth(right)?,
                _ => left != self.truth(right)?,
            }));
        }
        if let Op::Eq | Op::Ne = op {
            let value = match left {
                Constant::Number(_) => Constant::Number(self.number(right)?),
                Constant::Truth(_) => Constant::Truth(self.truth(right)?),
                Constant::Agent(_) => self.argument(right)?,
            };
            return Ok(Constant::Truth((left == value) == (op == Op::Eq)));
        }
        let (left, value) = (self.as_number(left, left_span)?, self.number(right)?);
        // Arithmetic on huge numbers is slow, and repeated squaring would fill the memory.
        let words = [&left, &value].map(|number| (number.numer().bits() + number.denom().bits()) / 16);
        self.spend((words[0] + words[1]).pow(2), right.span)?;
        Ok(match op {
            Op::Lt => Constant::Truth(left < value),
            Op::Le => Constant::Truth(left <= value),
            Op::Gt => Constant::Truth(left > value),
            Op::Ge => Constant::Truth(left >= value),
            Op::Add => Constant::Number(left + value),
            Op::Mul => Constant::Number(left * value),
            _ if value.is_zero() => return Err(self.error(right.span, "division by zero")),
            Op::Div => Constant::Number(left / value),
            _ => {
                let (left, value) = (self.as_integer(left, left_span)?, self.as_integer(value, right.span)?);
                Constant::Number(
                    if op == Op::Mod { left.rem_euclid(&value) } else { left.div_euclid(&value) }.into(),
                )
            }
        })
    }

    fn as_number(&self, value: Constant, span: Span) -> Result<BigRational> {
        match value {
            Constant::Number(number) => Ok(number),
            Constant::Truth(_) => Err(self.error(span, "expected a number, found a truth value")),
            Constant::Agent(name) => Err(self
                .error(span, format!("expected a number, found the agent `{name}`"))
                .suggest(&name, self.constant_names())),
        }
    }

    fn as_integer(&self, value: BigRational, span: Span) -> Result<BigInt> {
        if !value.is_integer() {
            return Err(self.error(span, format!("expected a whole number, found {}", decimal(&value))));
        }
        Ok(value.into_raw().0)
    }

    fn as_truth(&self, value: Constant, span: Span) -> Result<bool> {
        match value {
            Constant::Truth(value) => Ok(value),
            other => Err(self.error(span, format!("expected a truth value, found {other}"))),
        }
    }

    pub(super) fn duration(&mut self, term: &Term) -> Result<Duration> {
        let (name, arguments) = match &term.kind {
            TermKind::Call(name, arguments) => (name, arguments),
            TermKind::If(parts) => return self.chosen(parts).and_then(|chosen| self.duration(chosen)),
            _ => return Duration::constant(self.number(term)?).map_err(|cause| self.error(term.span, cause)),
        };
        let Some(law) = Law::ALL.into_iter().find(|law| law.name() == &*name.text) else {
            let known = Law::ALL.map(Law::name);
            let error = self.error(name.span, format!("unknown distribution `{}`", name.text));
            return Err(error
                .suggest(&name.text, known)
                .note(format!("the distributions are {}", known.join(", "))));
        };
        if arguments.len() != law.arity() {
            let error = self.error(term.span, format!("wrong number of parameters for `{}`", law.usage()));
            let tight = arguments.windows(2).any(|pair| pair[0].span.end + 1 == pair[1].span.start);
            return Err(if tight {
                error.help("a decimal comma separates parameters: write `0.5`, not `0,5`")
            } else {
                error
            });
        }
        let values = arguments.iter().map(|argument| self.number(argument)).collect::<Result<_>>()?;
        Duration::random(law, values).map_err(|(at, cause)| self.error(arguments[at].span, cause))
    }
}
