//! What the heap knows of each symbol.

use num_bigint::Sign;

use super::{Header, Ref};
use crate::rewrite::{Builtin, Signature, SymbolId};

/// How the cells of a symbol are laid out after their header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The arguments.
    Free,
    /// Two arguments, under commutativity, an identity or idempotence.
    Binary,
    /// An `iter` operator: how many times it is applied, and to what.
    Tower,
    /// An associative operator: a rope of two or more elements.
    List,
    /// An associative and commutative one: the same, sorted.
    Bag,
    /// A length and that many bytes.
    Literal,
}

/// What the statements of a theory can do to the terms of a symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Role {
    /// Equations or a built-in may apply at the top.
    pub(crate) defined: bool,
    /// Memberships may.
    pub(crate) refined: bool,
    /// Rules may.
    pub(crate) rewritten: bool,
    /// Some arguments are not reduced first.
    pub(crate) lazy: bool,
}

impl Role {
    /// Whether a term is reduced as soon as its arguments are.
    #[inline]
    pub(crate) fn is_inert(self) -> bool {
        !(self.defined || self.refined || self.lazy)
    }
}

/// What the header of a new cell is made from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mould {
    /// The symbol, and the flags that its role grants.
    pub(super) header: Header,
    pub(super) diagram: u32,
}

#[derive(Clone, Debug)]
#[repr(align(32))]
pub(crate) struct Layout {
    pub(crate) mould: Mould,
    pub(super) order: u32,
    /// The identity, on whichever side, or `NOTHING`.
    pub(crate) identity: Ref,
    /// The identity if it is one on both sides, or `NOTHING`: the value of no elements.
    pub(crate) unit: Ref,
    /// Its bit among the [`Features`](super::Features).
    pub(super) feature: u8,
    pub(crate) shape: Shape,
    pub(crate) arity: u8,
    pub(crate) comm: bool,
    pub(crate) idem: bool,
    pub(crate) left_identity: bool,
    pub(crate) right_identity: bool,
    pub(crate) role: Role,
}

impl Layout {
    pub(super) fn new(signature: &Signature, id: SymbolId, role: Role) -> Self {
        let symbol = signature.symbol(id);
        let axioms = &symbol.attributes;
        let shape = match (axioms.assoc, axioms.comm) {
            _ if id.0 < SymbolId::RESERVED => Shape::Literal,
            (true, true) => Shape::Bag,
            (true, false) => Shape::List,
            _ if axioms.is_binary() => Shape::Binary,
            _ if axioms.iter || axioms.builtin == Some(Builtin::Successor) => Shape::Tower,
            _ => Shape::Free,
        };
        let flag = |holds: bool, flag: u32| if holds { flag } else { 0 };
        let flags = flag(role.is_inert(), Header::NORMAL)
            | flag(!role.rewritten, Header::QUIET_TOP)
            | flag(
                shape == Shape::Literal && !(id == SymbolId::INTEGER && role.rewritten),
                Header::QUIET_INSIDE,
            );
        Self {
            mould: Mould { header: Header(id.0.into()).with(flags), diagram: symbol.diagram },
            order: symbol.order,
            identity: Ref::NOTHING,
            unit: Ref::NOTHING,
            feature: 0,
            shape,
            arity: if shape == Shape::Tower { 2 } else { symbol.domain.len() as u8 },
            comm: axioms.comm,
            idem: axioms.idem,
            left_identity: axioms.left_identity || axioms.comm && axioms.right_identity,
            right_identity: axioms.right_identity || axioms.comm && axioms.left_identity,
            role,
        }
    }
}

/// The operators for which integers stand. One that a module lacks is `SEQUENCE`.
#[derive(Clone, Debug)]
pub(super) struct Numerals {
    pub(super) zero: SymbolId,
    pub(super) successor: SymbolId,
    pub(super) negate: SymbolId,
    pub(super) divide: SymbolId,
    /// By sign.
    headers: [Header; 3],
    /// 0 if statements apply to integers, each of which then needs a header of its own.
    pub(super) small_bound: u64,
}

impl Numerals {
    pub(super) fn new(signature: &Signature, layouts: &[Layout]) -> Self {
        let symbol = |builtin| signature.builtin(builtin).unwrap_or(SymbolId::SEQUENCE);
        let layout = &layouts[SymbolId::INTEGER.index()];
        let kind = signature.symbol(SymbolId::INTEGER).range;
        Self {
            zero: symbol(Builtin::Zero),
            successor: symbol(Builtin::Successor),
            negate: symbol(Builtin::Negate),
            divide: symbol(Builtin::Divide),
            headers: [Sign::Minus, Sign::NoSign, Sign::Plus]
                .map(|sign| layout.mould.header.with_sort(signature.integer_sort(sign).unwrap_or(kind))),
            small_bound: if layout.role.is_inert() { Ref::SMALL_BOUND } else { 0 },
        }
    }

    #[inline(always)]
    pub(super) fn header(&self, value: i64) -> Header {
        self.headers[usize::from(value >= 0) + usize::from(value > 0)]
    }
}
