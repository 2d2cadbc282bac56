//! Strings, which are bytes, and quoted identifiers.

use num_bigint::Sign;

use super::{Builtin, text};
use crate::rewrite::SymbolId;
use crate::rewrite::heap::{Heap, Ref};

pub(super) fn compute(heap: &mut Heap, builtin: Builtin, left: Ref, right: Ref) -> Option<Ref> {
    let string = |term| heap.text(SymbolId::STRING, term);
    let bytes = match builtin {
        Builtin::Concatenate => [string(left)?, string(right)?].concat(),
        Builtin::UpperCase => string(left)?.to_ascii_uppercase(),
        Builtin::LowerCase => string(left)?.to_ascii_lowercase(),
        Builtin::Char => vec![heap.as_i64(left)?.try_into().ok()?],
        Builtin::Length => return Some(heap.integer(string(left)?.len() as i64)),
        Builtin::Ascii => {
            let &[only] = string(left)? else { return None };
            return Some(heap.integer(only.into()));
        }
        Builtin::QidToString => return (heap.symbol(left) == SymbolId::QID).then(|| heap.spelling(left)),
        Builtin::StringToQid => {
            let name = text::token(std::str::from_utf8(string(left)?).ok()?)?;
            return Some(heap.qid(name.as_bytes()));
        }
        _ => return None,
    };
    Some(heap.string(&bytes))
}

/// A natural as an index. One that is too large lies past the end of any string.
fn index(heap: &Heap, term: Ref) -> Option<usize> {
    let narrow = heap.as_i64(term).and_then(|value| value.try_into().ok());
    (heap.sign(term)? != Sign::Minus).then_some(narrow.unwrap_or(usize::MAX))
}

pub(super) fn substring(heap: &mut Heap, text: Ref, start: Ref, length: Ref) -> Option<Ref> {
    let rest = heap.text(SymbolId::STRING, text)?.get(index(heap, start)?..).unwrap_or_default();
    let part = rest[..rest.len().min(index(heap, length)?)].to_vec();
    Some(heap.string(&part))
}

/// The first occurrence that starts at `start` or later, or the last that starts there or earlier.
pub(super) fn find(heap: &mut Heap, builtin: Builtin, text: Ref, part: Ref, start: Ref) -> Option<Ref> {
    let (text, part) = (heap.text(SymbolId::STRING, text)?, heap.text(SymbolId::STRING, part)?);
    let (start, occurs) = (index(heap, start)?, |at: &usize| text[*at..].starts_with(part));
    let found = match builtin {
        Builtin::Find => (start..text.len() + 1).find(occurs),
        _ => (0..=start.min(text.len())).rfind(occurs),
    };
    match found {
        Some(at) => Some(heap.integer(at as i64)),
        None => Some(heap.apply(heap.signature().builtin(Builtin::NotFound)?, &[])),
    }
}
