//! The classes of literals that can each have a sort.

use super::SymbolId;

/// Integers and rationals are not here: their sorts follow from the operators that build them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralClass {
    Float,
    FiniteFloat,
    String,
    Char,
    Qid,
    /// `'Nat`
    SortQid,
    /// ``'`[Nat`]``
    KindQid,
    /// `'0.Nat`
    ConstantQid,
    /// `'N:Nat`
    VariableQid,
    SmtInteger,
    SmtReal,
}

impl LiteralClass {
    pub(super) const COUNT: usize = Self::SmtReal as usize + 1;

    #[inline]
    pub(in crate::rewrite) fn of_float(value: f64) -> Self {
        if value.is_finite() { Self::FiniteFloat } else { Self::Float }
    }

    #[inline]
    pub(in crate::rewrite) fn of_string(bytes: &[u8]) -> Self {
        if bytes.len() == 1 { Self::Char } else { Self::String }
    }

    pub(in crate::rewrite) fn of_qid(name: &[u8]) -> Self {
        let split = name.iter().rposition(|byte| b".:".contains(byte));
        let Some(class) = type_class(&name[split.map_or(0, |at| at + 1)..]) else { return Self::Qid };
        match split {
            None => class,
            Some(0) => Self::Qid,
            Some(at) if name[at] == b'.' => Self::ConstantQid,
            Some(_) => Self::VariableQid,
        }
    }

    #[inline]
    pub(super) fn wider(self) -> Self {
        match self {
            Self::FiniteFloat => Self::Float,
            Self::Char => Self::String,
            Self::SortQid | Self::KindQid | Self::ConstantQid | Self::VariableQid => Self::Qid,
            _ => self,
        }
    }

    #[inline]
    pub(in crate::rewrite) fn symbol(self) -> SymbolId {
        match self.wider() {
            Self::Float => SymbolId::FLOAT,
            Self::String => SymbolId::STRING,
            Self::SmtInteger => SymbolId::SMT_INTEGER,
            Self::SmtReal => SymbolId::SMT_REAL,
            _ => SymbolId::QID,
        }
    }
}

/// Whether `name` reads as a sort, perhaps with parameters, or as a kind.
fn type_class(name: &[u8]) -> Option<LiteralClass> {
    if let Some(inside) = name.strip_prefix(b"`[").and_then(|rest| rest.strip_suffix(b"`]")) {
        return (!inside.is_empty()).then_some(LiteralClass::KindQid);
    }
    let mut depth = 0;
    for pair in name.windows(2).filter(|pair| pair[0] == b'`') {
        match pair[1] {
            b'{' => depth += 1,
            b'}' if depth > 0 => depth -= 1,
            b',' if depth > 0 => {}
            _ => return None,
        }
    }
    (depth == 0 && name.first().is_some_and(|first| !b"`\"".contains(first))).then_some(LiteralClass::SortQid)
}
