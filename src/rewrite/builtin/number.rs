//! Naturals, integers and rationals: in machine words where they fit, and unbounded where not.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::Builtin;
use crate::rewrite::heap::{Heap, Ref};

/// A number of more bits than this counts as out of memory: multiplying it would take minutes.
const MAX_BITS: u64 = 1 << 27;

#[inline]
pub(super) fn compute(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    match heap.as_i64(left).zip(heap.as_i64(right)).and_then(|(a, b)| narrow(builtin, a, b)) {
        Some(value) => Some(heap.integer(value)),
        None => general(heap, builtin, left, right),
    }
}

#[inline(always)]
fn narrow(builtin: Builtin, a: i64, b: i64) -> Option<i64> {
    match builtin {
        Builtin::Add => a.checked_add(b),
        Builtin::Subtract => a.checked_sub(b),
        Builtin::Multiply => a.checked_mul(b),
        Builtin::Quotient => a.checked_div(b),
        Builtin::Remainder => a.checked_rem(b),
        Builtin::Negate => a.checked_neg(),
        Builtin::Abs => a.checked_abs(),
        Builtin::Distance if a >= 0 && b >= 0 => Some((a - b).abs()),
        Builtin::Power => a.checked_pow(b.try_into().ok()?),
        Builtin::Min => Some(a.min(b)),
        Builtin::Max => Some(a.max(b)),
        Builtin::Gcd => a.unsigned_abs().gcd(&b.unsigned_abs()).try_into().ok(),
        Builtin::BitAnd => Some(a & b),
        Builtin::BitOr => Some(a | b),
        Builtin::BitXor => Some(a ^ b),
        Builtin::ShiftRight if b >= 0 => Some(a >> b.min(63)),
        Builtin::ShiftLeft if (0..63).contains(&b) => a.checked_mul(1 << b),
        Builtin::Floor | Builtin::Ceiling | Builtin::Truncate => Some(a),
        _ => None,
    }
}

#[inline(never)]
fn general(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    if let Builtin::Min | Builtin::Max = builtin {
        return Some(if order(heap, left, right)?.is_lt() == (builtin == Builtin::Min) {
            left
        } else {
            right
        });
    }
    let result = match narrow_fraction(heap, builtin, left, right) {
        Some((numerator, denominator)) => {
            let (numerator, denominator) = (heap.wide_integer(numerator), heap.wide_integer(denominator));
            heap.fraction(numerator, denominator)?
        }
        None => wide(heap, builtin, left, right)?,
    };
    // A fraction in lowest terms is a term like any other, to which statements may apply.
    let is_same =
        || heap.as_fraction(result).is_some_and(|(n, d)| heap.equal(n, left) && heap.equal(d, right));
    let is_fraction = heap.sign(result).is_none();
    (builtin != Builtin::Divide || heap.is_normal(result) || !is_fraction || !is_same()).then_some(result)
}

/// The numerator and denominator of a rational, if they fit and can be negated.
#[inline]
fn parts(heap: &Heap, term: Ref) -> Option<(i128, i128)> {
    let (numerator, denominator) = heap.as_fraction(term)?;
    Some((heap.as_i128(numerator).filter(|&value| value != i128::MIN)?, heap.as_i128(denominator)?))
}

/// Two numbers, the second positive, each divided by their greatest common divisor.
#[inline]
fn cancel(a: i128, b: i128) -> (i128, i128) {
    let twos = a.trailing_zeros().min(b.trailing_zeros());
    let (a, b) = (a >> twos, b >> twos);
    // The denominator of what was a float is a power of two.
    if b & (b - 1) == 0 {
        return (a, b);
    }
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => {
            let divisor = a.unsigned_abs().gcd(&b.unsigned_abs()) as i64;
            ((a / divisor).into(), (b / divisor).into())
        }
        _ => {
            let divisor = a.unsigned_abs().gcd(&b.unsigned_abs()) as i128;
            (a / divisor, b / divisor)
        }
    }
}

/// The numerators of two fractions over their least common denominator, and that.
#[inline]
fn align((a, b): (i128, i128), (c, d): (i128, i128)) -> Option<[i128; 3]> {
    let (own, other) = cancel(b, d);
    Some([a.checked_mul(other)?, c.checked_mul(own)?, b.checked_mul(other)?])
}

fn narrow_fraction(heap: &Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<(i128, i128)> {
    let ((a, b), (c, d)) = (parts(heap, left)?, parts(heap, right)?);
    let (numerator, denominator) = match builtin {
        Builtin::Add | Builtin::Subtract => {
            let [a, c, common] = align((a, b), (if builtin == Builtin::Add { c } else { -c }, d))?;
            (a.checked_add(c)?, common)
        }
        Builtin::Multiply => (a.checked_mul(c)?, b.checked_mul(d)?),
        Builtin::Divide if c != 0 => (a.checked_mul(d * c.signum())?, b.checked_mul(c.abs())?),
        Builtin::Negate => (-a, b),
        _ => return None,
    };
    Some(cancel(numerator, denominator))
}

pub(super) fn order(heap: &Heap, left: Ref, right: Ref) -> Option<Ordering> {
    if let Some([a, b, _]) = parts(heap, left).zip(parts(heap, right)).and_then(|(a, b)| align(a, b)) {
        return Some(a.cmp(&b));
    }
    let (a, b) = (heap.as_rational(left)?, heap.as_rational(right)?);
    Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())))
}

fn wide(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    let (a, b) = (heap.as_rational(left)?, heap.as_rational(right)?);
    if builtin == Builtin::Divides {
        return (!a.is_zero())
            .then(|| heap.truth(((b.numer() * a.denom()) % (b.denom() * a.numer())).is_zero()));
    }
    if estimated_bits(builtin, &a, &b) > MAX_BITS {
        return Some(heap.exhaust(left));
    }
    let whole =
        (a.is_integer() && b.is_integer()).then(|| on_integers(builtin, a.numer(), b.numer())).flatten();
    let value = match whole {
        Some(value) => BigRational::new_raw(value, 1.into()),
        None => on_rationals(builtin, &a, &b)?,
    };
    heap.rational(&value)
}

fn estimated_bits(builtin: Builtin, a: &BigRational, b: &BigRational) -> u64 {
    let bits = |value: &BigRational| value.numer().bits().max(value.denom().bits());
    let count = || if b.is_integer() && b.is_positive() { b.numer().to_u64().unwrap_or(u64::MAX) } else { 0 };
    match builtin {
        Builtin::Power => (bits(a) - 1).saturating_mul(count()),
        Builtin::ShiftLeft if !a.is_zero() => bits(a).saturating_add(count()),
        _ => bits(a) + bits(b),
    }
}

fn on_integers(builtin: Builtin, a: &BigInt, b: &BigInt) -> Option<BigInt> {
    Some(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a - b,
        Builtin::Multiply => a * b,
        Builtin::Quotient if !b.is_zero() => a / b,
        Builtin::Remainder if !b.is_zero() => a % b,
        Builtin::Distance if !a.is_negative() && !b.is_negative() => (a - b).abs(),
        Builtin::BitAnd => a & b,
        Builtin::BitOr => a | b,
        Builtin::BitXor => a ^ b,
        Builtin::BitNot => !a,
        Builtin::ShiftLeft if !b.is_negative() => a << b.to_u64().unwrap_or(0),
        Builtin::ShiftRight if !b.is_negative() => a >> b.to_u64().unwrap_or(u64::MAX).min(a.bits() + 1),
        _ => return None,
    })
}

fn on_rationals(builtin: Builtin, a: &BigRational, b: &BigRational) -> Option<BigRational> {
    Some(match builtin {
        Builtin::Add => a + b,
        Builtin::Subtract => a - b,
        Builtin::Multiply => a * b,
        Builtin::Divide if !b.is_zero() => a / b,
        Builtin::Quotient if !b.is_zero() => (a / b).trunc(),
        Builtin::Remainder if !b.is_zero() => a - (a / b).trunc() * b,
        Builtin::Power if b.is_integer() => {
            let exponent = b.numer().to_biguint()?;
            BigRational::new_raw(Pow::pow(a.numer(), &exponent), Pow::pow(a.denom(), &exponent))
        }
        Builtin::Gcd => BigRational::new_raw(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())).reduced(),
        Builtin::Lcm => BigRational::new(a.numer().lcm(b.numer()), a.denom().gcd(b.denom())),
        Builtin::Negate => -a,
        Builtin::Abs => a.abs(),
        Builtin::Floor => a.floor(),
        Builtin::Ceiling => a.ceil(),
        Builtin::Truncate => a.trunc(),
        Builtin::Fraction => a.fract(),
        _ => return None,
    })
}

pub(super) fn modular_power(heap: &mut Heap, base: Ref, exponent: Ref, modulus: Ref) -> Option<Ref> {
    let natural = |term| heap.as_big(term)?.to_biguint();
    let modulus = natural(modulus).filter(|modulus| !modulus.is_zero())?;
    let power = natural(base)?.modpow(&natural(exponent)?, &modulus);
    Some(heap.big_integer(&BigInt::from_biguint(Sign::Plus, power)))
}
