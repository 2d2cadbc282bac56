//! The operations that the engine computes itself. Each returns `None` where it does not apply.

mod conversion;
mod float;
mod names;
mod number;
mod random;
mod reflection;
mod smt;
mod string;
mod text;

use std::cmp::Ordering;

use super::SymbolId;
use super::heap::{Heap, Ref};
pub(super) use conversion::nearest_float;
pub(crate) use names::Builtin;
pub(super) use random::Twister;
pub(super) use reflection::{Raised, Reflection};
pub(super) use smt::{Notation, Smt};
pub(crate) use text::{float_text, parse_float, quote, unquote};

/// A built-in that [is direct](Builtin::is_direct). One with a single argument takes it twice.
#[inline(always)]
pub(super) fn compute(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    use Builtin::*;
    let (a, b) = (i64::from(left.value()), i64::from(right.value()));
    let are_small = left.is_small() && right.is_small();
    Some(match builtin {
        Equal => heap.truth(heap.equal(left, right)),
        Unequal => heap.truth(!heap.equal(left, right)),
        Less if are_small => heap.truth(a < b),
        AtMost if are_small => heap.truth(a <= b),
        Greater if are_small => heap.truth(a > b),
        AtLeast if are_small => heap.truth(a >= b),
        Add if are_small => heap.integer(a + b),
        Subtract if are_small => heap.integer(a - b),
        Multiply if are_small => heap.integer(a * b),
        _ => return compute_any(heap, builtin, left, right),
    })
}

#[inline(never)]
fn compute_any(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    use Builtin::*;
    let truths = || heap.as_truth(left).zip(heap.as_truth(right));
    let truth = match builtin {
        Less => order(heap, left, right)?.is_lt(),
        AtMost => order(heap, left, right)?.is_le(),
        Greater => order(heap, left, right)?.is_gt(),
        AtLeast => order(heap, left, right)?.is_ge(),
        And => truths().map(|(a, b)| a && b)?,
        Or => truths().map(|(a, b)| a || b)?,
        Xor => truths().map(|(a, b)| a != b)?,
        Implies => truths().map(|(a, b)| !a || b)?,
        Not => !heap.as_truth(left)?,
        RationalToFloat | FloatToRational | RationalToString | StringToRational | FloatToString
        | StringToFloat => {
            return conversion::convert(heap, builtin, left, right);
        }
        Concatenate | Length | Ascii | Char | UpperCase | LowerCase | QidToString | StringToQid => {
            return string::compute(heap, builtin, left, right);
        }
        _ if heap.symbol(left) == SymbolId::FLOAT => return float::compute(heap, builtin, left, right),
        _ => return number::compute(heap, builtin, left, right),
    };
    Some(heap.truth(truth))
}

/// Compares two numbers, two floats or two strings.
#[inline]
fn order(heap: &Heap, left: Ref, right: Ref) -> Option<Ordering> {
    if let Some((a, b)) = heap.as_i64(left).zip(heap.as_i64(right)) {
        return Some(a.cmp(&b));
    }
    match heap.symbol(left) {
        SymbolId::FLOAT => heap.as_float(left)?.partial_cmp(&heap.as_float(right)?),
        SymbolId::STRING => (heap.symbol(right) == SymbolId::STRING).then(|| heap.compare(left, right)),
        _ => number::order(heap, left, right),
    }
}

/// Any built-in that needs only the heap.
pub(super) fn evaluate(heap: &mut Heap, builtin: Builtin, arguments: &[Ref]) -> Option<Ref> {
    match (builtin, arguments) {
        (Builtin::ModularPower, &[base, exponent, modulus]) => {
            number::modular_power(heap, base, exponent, modulus)
        }
        (Builtin::Substring, &[text, start, length]) => string::substring(heap, text, start, length),
        (Builtin::Find | Builtin::FindLast, &[text, part, start]) => {
            string::find(heap, builtin, text, part, start)
        }
        (Builtin::Decimal, &[value, digits]) => conversion::decimal(heap, value, digits),
        (_, &[only]) => compute(heap, builtin, only, only),
        (_, &[left, right]) => compute(heap, builtin, left, right),
        _ => None,
    }
}

/// Combines the values among the arguments of an associative and commutative built-in.
pub(super) fn fold(heap: &mut Heap, builtin: Builtin, symbol: SymbolId, arguments: &[Ref]) -> Option<Ref> {
    let (mut total, mut others) = (None, Vec::new());
    for &argument in arguments {
        let is_value = heap.as_fraction(argument).is_some() || heap.as_truth(argument).is_some();
        let sum = match total {
            Some(total) => compute(heap, builtin, total, argument),
            None => is_value.then_some(argument),
        };
        others.extend(sum.is_none().then_some(argument));
        total = sum.or(total);
    }
    others.push(total?);
    (others.len() < arguments.len()).then(|| heap.apply(symbol, &others))
}
