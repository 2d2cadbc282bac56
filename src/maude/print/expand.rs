//! Spells out what a style does not abbreviate: numerals, fractions and flat argument lists.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Printer;
use crate::rewrite::{Builtin, Node, Term};

impl Printer<'_> {
    /// `None` if the style leaves every term as it is.
    pub(super) fn expanded(self, term: &Term) -> Option<Term> {
        if self.style.numbers && self.style.rationals && self.style.flat {
            return None;
        }
        let (signature, mut plain) = (&self.scope.signature, Term::default());
        for node in term.nodes() {
            match (node, signature.builtin(Builtin::Divide)) {
                (Node::Integer(value), _) => self.push_integer(&mut plain, value),
                (Node::Rational(value), Some(divide)) if !self.style.rationals => {
                    self.push_integer(&mut plain, value.numer());
                    self.push_integer(&mut plain, value.denom());
                    plain.push(Node::Apply(divide, 2));
                }
                (&Node::Apply(symbol, arity), _)
                    if !self.style.flat && signature.symbol(symbol).attributes.assoc =>
                {
                    (1..arity).for_each(|_| plain.push(Node::Apply(symbol, 2)));
                }
                _ => plain.push(node.clone()),
            }
        }
        Some(plain)
    }

    fn push_integer(self, term: &mut Term, value: &BigInt) {
        let operator = |builtin| self.scope.signature.builtin(builtin);
        let Some(successor) =
            operator(Builtin::Successor).filter(|_| !self.style.numbers && !value.is_zero())
        else {
            return term.push(Node::Integer(value.clone()));
        };
        term.push(Node::Integer(BigInt::ZERO));
        let count = value.magnitude();
        term.push(if count.is_one() {
            Node::Apply(successor, 1)
        } else {
            Node::Iterate(successor, count.clone().into())
        });
        if let Some(minus) = operator(Builtin::Negate).filter(|_| value.is_negative()) {
            term.push(Node::Apply(minus, 1));
        }
    }
}
