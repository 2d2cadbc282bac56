//! Expressions in the syntax of the model language.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::{Expr, Node, Op};

impl Op {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Implies => "implies",
            Self::IfThenElse => "ite",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Add => "+",
            Self::Neg => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::IntDiv => "div",
            Self::Mod => "mod",
            Self::ToReal => "real",
            Self::ToInt => "floor",
        }
    }

    /// Higher binds tighter.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Implies => 1,
            Self::Or => 2,
            Self::Xor => 3,
            Self::And => 4,
            Self::Not => 5,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => 6,
            Self::Add => 7,
            Self::Mul | Self::Div | Self::IntDiv | Self::Mod => 8,
            Self::Neg => 9,
            Self::IfThenElse | Self::ToReal | Self::ToInt => 10,
        }
    }
}

/// A number as an exact decimal where a short one exists, else as a fraction.
pub(crate) fn decimal(value: &BigRational) -> String {
    let scaled = |places| value.abs() * BigInt::from(10).pow(places);
    match (0..=20).find(|&places| scaled(places).is_integer()) {
        Some(0) | None => value.to_string(),
        Some(places) => {
            let digits = format!("{:0>width$}", scaled(places).to_string(), width = places as usize + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places as usize);
            format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" })
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            Node::Truth(value) => write!(f, "{value}"),
            Node::Number(value) => f.write_str(&decimal(value)),
            Node::Var(_, name) => f.write_str(name),
            Node::Apply(Op::Not, arguments) => write!(f, "not {}", Operand(&arguments[0], Op::Not)),
            Node::Apply(Op::Neg, arguments) => write!(f, "-{}", Operand(&arguments[0], Op::Neg)),
            Node::Apply(op @ (Op::IfThenElse | Op::ToReal | Op::ToInt), arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Expr::to_string).collect();
                write!(f, "{}({})", op.symbol(), arguments.join(", "))
            }
            Node::Apply(op, arguments) => {
                write!(f, "{}", Operand(&arguments[0], *op))?;
                arguments[1..].iter().try_for_each(|argument| match (op, argument.node()) {
                    (Op::Add, Node::Apply(Op::Neg, negated)) => write!(f, " - {}", Operand(&negated[0], *op)),
                    (Op::Add, Node::Number(value)) if value.is_negative() => {
                        write!(f, " - {}", decimal(&-value))
                    }
                    _ => write!(f, " {} {}", op.symbol(), Operand(argument, *op)),
                })
            }
        }
    }
}

/// An argument of an operator, in brackets unless it binds tighter.
struct Operand<'a>(&'a Expr, Op);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(expr, parent) = self;
        let own = match expr.node() {
            Node::Apply(op, _) => op.precedence(),
            Node::Number(value) if decimal(value).contains('/') => Op::Div.precedence(),
            _ => u8::MAX,
        };
        if own > parent.precedence() { write!(f, "{expr}") } else { write!(f, "({expr})") }
    }
}
