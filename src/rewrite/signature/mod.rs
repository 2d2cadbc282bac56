//! Sorts and operators: what a parser and a printer need to know of a module.

mod builder;
mod diagram;
mod literal;
mod sorts;

use std::sync::Arc;

use num_bigint::{BigUint, Sign};
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::{Builtin, Node, Subterm};
pub(crate) use builder::SignatureBuilder;
use diagram::Diagrams;
pub(crate) use literal::LiteralClass;
pub(crate) use sorts::{SortId, Sorts};

/// An operator with all its overloads in the same kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SymbolId(pub(super) u16);

impl SymbolId {
    // The engine's own symbols head the cells that have no operator.
    pub(super) const INTEGER: Self = Self(0);
    pub(super) const FLOAT: Self = Self(1);
    pub(super) const STRING: Self = Self(2);
    pub(super) const QID: Self = Self(3);
    pub(super) const SMT_INTEGER: Self = Self(4);
    pub(super) const SMT_REAL: Self = Self(5);
    pub(super) const VARIABLE: Self = Self(6);
    /// A sequence of terms of any kind.
    pub(super) const SEQUENCE: Self = Self(7);
    pub(super) const RESERVED: u16 = 8;

    /// Below [`Signature::symbol_count`].
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// One overload of an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) domain: Vec<SortId>,
    pub(crate) range: SortId,
    pub(crate) ctor: bool,
}

/// What all the overloads of an operator share.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub(crate) assoc: bool,
    pub(crate) comm: bool,
    pub(crate) idem: bool,
    pub(crate) iter: bool,
    /// `id:` sets both sides. The element itself goes to the theory's builder.
    pub(crate) left_identity: bool,
    pub(crate) right_identity: bool,
    pub(crate) memo: bool,
    /// Arguments count from 1, and 0 is the top. Empty means every argument and then the top.
    pub(crate) strategy: Vec<usize>,
    /// The arguments, from 1, in which no rule applies.
    pub(crate) frozen: Vec<usize>,
    pub(crate) builtin: Option<Builtin>,
}

impl Attributes {
    pub(super) fn is_binary(&self) -> bool {
        self.assoc || self.comm || self.idem || self.left_identity || self.right_identity
    }

    fn merge(&mut self, other: &Self) -> Result<(), &'static str> {
        let axioms = |a: &Self| [a.assoc, a.comm, a.idem, a.iter, a.left_identity, a.right_identity];
        if axioms(self) != axioms(other) {
            return Err("is declared again with other axioms");
        }
        self.memo |= other.memo;
        self.builtin = self.builtin.or(other.builtin);
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(crate) name: Arc<str>,
    /// The kinds of the arguments.
    pub(crate) domain: Vec<SortId>,
    /// The kind of the result.
    pub(crate) range: SortId,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) attributes: Attributes,
    /// Terms are ordered by the arity of their operators first, and then by declaration.
    pub(super) order: u32,
    pub(super) diagram: u32,
}

impl Symbol {
    fn new(name: Arc<str>, domain: Vec<SortId>, range: SortId, attributes: Attributes) -> Self {
        Self { name, domain, range, declarations: Vec::new(), attributes, order: 0, diagram: 0 }
    }
}

/// The sorts and operators of a flattened module.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    sorts: Sorts,
    pub(super) symbols: Vec<Symbol>,
    by_name: FxHashMap<Arc<str>, Vec<SymbolId>>,
    builtins: FxHashMap<Builtin, SymbolId>,
    literals: [Option<SortId>; LiteralClass::COUNT],
    pub(super) diagrams: Diagrams,
}

impl Signature {
    pub(crate) fn sorts(&self) -> &Sorts {
        &self.sorts
    }

    #[inline]
    pub(crate) fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    /// The size of a table indexed by symbol.
    pub(crate) fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    /// The declared operators, in order.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (SymbolId::RESERVED..self.symbols.len() as u16).map(SymbolId)
    }

    pub(crate) fn named(&self, name: &str) -> &[SymbolId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The first operator that was declared with `builtin`.
    pub(crate) fn builtin(&self, builtin: Builtin) -> Option<SymbolId> {
        self.builtins.get(&builtin).copied()
    }

    /// The least sort of `node` over arguments of the given sorts, which must be of the right
    /// kinds. It is `None` for a literal that this signature lacks. Memberships play no part.
    pub(crate) fn node_sort(&self, node: &Node, arguments: &[SortId]) -> Option<SortId> {
        match node {
            Node::Apply(symbol, _) if arguments.len() > 2 && self.symbol(*symbol).attributes.assoc => {
                arguments.iter().copied().reduce(|left, right| self.range(*symbol, [left, right]))
            }
            Node::Apply(symbol, _) => Some(self.range(*symbol, arguments.iter().copied())),
            Node::Iterate(symbol, count) => Some(self.iterated_range(*symbol, count, arguments[0])),
            Node::Variable(variable) => Some(variable.sort),
            Node::Integer(value) => self.integer_sort(value.sign()),
            Node::Rational(value) => {
                let parts = [self.integer_sort(value.numer().sign())?, self.integer_sort(Sign::Plus)?];
                Some(self.range(self.builtin(Builtin::Divide)?, parts))
            }
            Node::Float(value) => self.literal_sort(LiteralClass::of_float(*value)),
            Node::String(bytes) => self.literal_sort(LiteralClass::of_string(bytes)),
            Node::Qid(name) => self.literal_sort(LiteralClass::of_qid(name.as_bytes())),
            Node::SmtInteger(_) => self.literal_sort(LiteralClass::SmtInteger),
            Node::SmtReal(_) => self.literal_sort(LiteralClass::SmtReal),
        }
    }

    /// The least sort of a term as it is written, by [`node_sort`](Self::node_sort).
    pub(crate) fn least_sort(&self, term: Subterm<'_>) -> Option<SortId> {
        let mut sorts = Vec::new();
        for node in term.nodes() {
            let first = sorts.len() - node.arity();
            let sort = self.node_sort(node, &sorts[first..])?;
            sorts.truncate(first);
            sorts.push(sort);
        }
        sorts.pop()
    }

    /// The sort of a class of literals, or else of the wider class that it belongs to.
    #[inline]
    pub(crate) fn literal_sort(&self, class: LiteralClass) -> Option<SortId> {
        self.literals[class as usize].or(self.literals[class.wider() as usize])
    }

    pub(super) fn range(&self, symbol: SymbolId, arguments: impl IntoIterator<Item = SortId>) -> SortId {
        self.diagrams.run(self.symbol(symbol).diagram, arguments)
    }

    pub(super) fn integer_sort(&self, sign: Sign) -> Option<SortId> {
        Some(match sign {
            Sign::NoSign => self.range(self.builtin(Builtin::Zero)?, []),
            Sign::Plus => self.range(self.builtin(Builtin::Successor)?, self.integer_sort(Sign::NoSign)),
            Sign::Minus => self.range(self.builtin(Builtin::Negate)?, [self.integer_sort(Sign::Plus)?]),
        })
    }

    /// The sorts of a tower repeat sooner or later, so a count of any size takes few steps.
    pub(super) fn iterated_range(&self, symbol: SymbolId, count: &BigUint, argument: SortId) -> SortId {
        let mut seen = vec![argument];
        loop {
            let next = self.range(symbol, seen.last().copied());
            if count.is_one() || count.to_usize() == Some(seen.len()) {
                return next;
            }
            if let Some(start) = seen.iter().position(|&sort| sort == next) {
                let offset = (count - start) % (seen.len() - start);
                return seen[start + offset.to_usize().unwrap_or(0)];
            }
            seen.push(next);
        }
    }
}
