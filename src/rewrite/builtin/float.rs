//! Floats. An operation that has no number for a result does not apply.

use super::Builtin;
use crate::rewrite::heap::{Heap, Ref};

#[inline]
pub(super) fn compute(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    let (a, b) = (heap.as_float(left)?, heap.as_float(right)?);
    let value = match builtin {
        Builtin::FloatNegate => -a,
        Builtin::FloatAdd => a + b,
        Builtin::FloatSubtract => a - b,
        Builtin::FloatMultiply => a * b,
        Builtin::FloatDivide if b != 0.0 => a / b,
        Builtin::FloatRemainder => a % b,
        Builtin::FloatPower if !(a == 0.0 && b < 0.0 || a <= -1.0 && b == f64::INFINITY) => a.powf(b),
        Builtin::FloatAbs => a.abs(),
        Builtin::FloatFloor => a.floor(),
        Builtin::FloatCeiling => a.ceil(),
        Builtin::FloatMin => a.min(b),
        Builtin::FloatMax => a.max(b),
        Builtin::Sqrt => a.sqrt(),
        Builtin::Exp => a.exp(),
        Builtin::Log => a.ln(),
        Builtin::Sin => a.sin(),
        Builtin::Cos => a.cos(),
        Builtin::Tan => a.tan(),
        Builtin::Asin => a.asin(),
        Builtin::Acos => a.acos(),
        Builtin::Atan => a.atan(),
        Builtin::Atan2 => a.atan2(b),
        _ => return None,
    };
    (!value.is_nan()).then(|| heap.float(value))
}
