//! The tokens that are numbers, strings and quoted identifiers.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use smallvec::SmallVec;

use crate::rewrite::{Builtin, LiteralClass, Node, Signature, Term, parse_float, unquote};

/// Every literal of the signature that `text` spells.
pub(crate) fn literals(signature: &Signature, text: &str) -> SmallVec<[Term; 2]> {
    let has = |class| signature.literal_sort(class).is_some();
    let mut found = SmallVec::<[Term; 2]>::new();
    let mut offer = |present: bool, node: Node| found.extend(present.then(|| Term::leaf(node)));
    match text.as_bytes().first() {
        Some(b'\'') => offer(has(LiteralClass::Qid), Node::Qid(text[1..].into())),
        Some(b'"') => {
            string(text).into_iter().for_each(|bytes| offer(has(LiteralClass::String), Node::String(bytes)))
        }
        Some(b'0'..=b'9' | b'-' | b'+' | b'.' | b'I') => {
            if let Some(value) = integer(text) {
                offer(has(LiteralClass::SmtInteger), Node::SmtInteger(value.clone()));
                // Zero is a constant like any other.
                offer(!value.is_zero() && has_integer(signature, &value), Node::Integer(value));
            } else if let Some((top, bottom)) = fraction(text) {
                let value = BigRational::new(top.clone(), bottom.clone());
                offer(has(LiteralClass::SmtReal), Node::SmtReal(Box::new(value.clone())));
                found.extend(signature.builtin(Builtin::Divide).map(|divide| {
                    if *value.denom() == bottom && !bottom.is_one() {
                        return Term::leaf(Node::Rational(Box::new(value)));
                    }
                    let parts = [top, bottom].map(|part| Term::leaf(Node::Integer(part)));
                    Term::apply(divide, parts.iter().map(Term::root))
                }));
            } else if let Some(value) = parse_float(text) {
                offer(has(LiteralClass::Float), Node::Float(value));
            }
        }
        _ => {}
    }
    found
}

fn has_integer(signature: &Signature, value: &BigInt) -> bool {
    signature.builtin(if value.is_negative() { Builtin::Negate } else { Builtin::Successor }).is_some()
}

fn integer(text: &str) -> Option<BigInt> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let value: BigInt = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())??;
    (digits.len() == text.len() || !value.is_zero()).then_some(value)
}

fn fraction(text: &str) -> Option<(BigInt, BigInt)> {
    let (top, bottom) = text.split_once('/')?;
    Some((integer(top)?, integer(bottom).filter(BigInt::is_positive)?))
}

/// The bytes of a token that is a string. A backslash at the end of a line joins it to the next.
pub(crate) fn string(text: &str) -> Option<Arc<[u8]>> {
    unquote(&text.replace("\\\n", "")).map(Arc::from)
}
