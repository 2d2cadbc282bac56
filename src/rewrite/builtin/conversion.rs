//! Conversions among rationals, floats and strings.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::float::FloatCore;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Builtin, float_text, parse_float};
use crate::rewrite::SymbolId;
use crate::rewrite::heap::{Heap, Ref};

/// No float has more significant digits than this.
const MAX_DIGITS: usize = 767;

pub(super) fn convert(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    let radix = || heap.as_i64(right).filter(|radix| (2..=36).contains(radix)).map(|radix| radix as u32);
    let text = || std::str::from_utf8(heap.text(SymbolId::STRING, left)?).ok();
    match builtin {
        Builtin::RationalToFloat => Some(heap.float(float_towards_zero(heap, left)?)),
        Builtin::FloatToRational => float_to_rational(heap, heap.as_float(left)?),
        Builtin::RationalToString => {
            let (value, radix) = (heap.as_rational(left)?, radix()?);
            let mut text = value.numer().to_str_radix(radix);
            if !value.is_integer() {
                text = format!("{text}/{}", value.denom().to_str_radix(radix));
            }
            Some(heap.string(text.as_bytes()))
        }
        Builtin::StringToRational => heap.rational(&parse_rational(text()?, radix()?)?),
        Builtin::FloatToString => Some(heap.string(float_text(heap.as_float(left)?).as_bytes())),
        _ => Some(heap.float(parse_float(text()?)?)),
    }
}

fn float_to_rational(heap: &mut Heap, value: f64) -> Option<Ref> {
    let (mantissa, exponent, sign) = FloatCore::integer_decode(value);
    let twos = mantissa.trailing_zeros();
    match -i32::from(exponent) - twos as i32 {
        shift @ 0..127 if mantissa != 0 => {
            let numerator = heap.integer(i64::from(sign) * (mantissa >> twos) as i64);
            let denominator = heap.wide_integer(1 << shift);
            heap.fraction(numerator, denominator)
        }
        _ => heap.rational(&BigRational::from_float(value)?),
    }
}

/// The value of an integer, a rational or a float.
pub(crate) fn nearest_float(heap: &Heap, term: Ref) -> Option<f64> {
    heap.as_float(term)
        .or(heap.as_i64(term).map(|value| value as f64))
        .or_else(|| heap.as_rational(term)?.to_f64())
}

/// Maude's `float` rounds this way.
fn float_towards_zero(heap: &Heap, term: Ref) -> Option<f64> {
    let exact =
        |term| heap.as_i64(term).filter(|value| value.unsigned_abs() <= 1 << 53).map(|value| value as f64);
    let (numerator, denominator) = heap.as_fraction(term)?;
    let (nearest, overshoots) = match exact(numerator).zip(exact(denominator)) {
        Some((a, b)) => (a / b, (a.abs() / b).mul_add(b, -a.abs()) > 0.0),
        None => {
            let value = heap.as_rational(term)?;
            let nearest = value.to_f64()?;
            (nearest, BigRational::from_float(nearest).is_some_and(|back| back.abs() > value.abs()))
        }
    };
    Some(if overshoots { nearest.abs().next_down().copysign(nearest) } else { nearest })
}

fn parse_rational(text: &str, radix: u32) -> Option<BigRational> {
    let natural = |digits: &str| {
        let plain = digits.bytes().all(|byte| byte.is_ascii_alphanumeric());
        BigUint::parse_bytes(digits.as_bytes(), radix).filter(|_| plain).map(BigInt::from)
    };
    let magnitude = text.strip_prefix('-').unwrap_or(text);
    let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
    let value = BigRational::new(natural(numerator)?, natural(denominator).filter(|value| !value.is_zero())?);
    Some(if magnitude.len() < text.len() { -value } else { value })
}

/// A float as its sign, so many digits or else all, and the place of its point.
pub(super) fn decimal(heap: &mut Heap, value: Ref, digits: Ref) -> Option<Ref> {
    let (value, count) = (heap.as_float(value)?, usize::from(u16::try_from(heap.as_i64(digits)?).ok()?));
    let written = format!("{:.*e}", if count == 0 { MAX_DIGITS } else { count - 1 }, value.abs());
    let (digits, point) = match written.split_once('e') {
        Some((digits, exponent)) => {
            (digits.replace('.', ""), exponent.parse::<i64>().ok()? + i64::from(value != 0.0))
        }
        None => ("Infinity".to_owned(), 0),
    };
    let digits = if count == 0 { digits.trim_end_matches('0') } else { &digits };
    let sign = i64::from(value > 0.0) - i64::from(value < 0.0);
    let parts = [heap.integer(sign), heap.string(digits.as_bytes()), heap.integer(point)];
    Some(heap.apply(heap.signature().builtin(Builtin::DecimalTriple)?, &parts))
}
