//! Formulas in normal form.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::linear::Inequality;
use super::{Expr, VarId};

/// A formula with negation pushed into its atoms. `All([])` is true and `Any([])` is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Flag(VarId, bool),
    Linear(Inequality),
    /// What only Z3 understands.
    Opaque(Expr),
    All(Box<[Fact]>),
    Any(Box<[Fact]>),
}

/// An interned [`Shape`]: two facts from one `Formulas` are equal when their numbers are.
#[derive(Clone, Debug)]
pub(super) struct Fact(pub(super) Arc<FactData>);

#[derive(Debug)]
pub(super) struct FactData {
    pub(super) id: u32,
    pub(super) strength: Strength,
    pub(super) shape: Shape,
    /// The first spelling that was seen. It is what Z3 gets.
    pub(super) expr: Expr,
    pub(super) variables: Box<[VarId]>,
    /// Set for each fact that a store can hold. It is a copy outside the table of facts, so that a
    /// fact and its negation do not keep each other alive.
    pub(super) negation: OnceLock<Fact>,
}

/// Within one family, a fact implies every fact of no lower `slack`. Bounds on the same sum, from
/// the same side, are a family; any other fact is a family of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strength {
    pub(crate) family: u32,
    pub(crate) slack: (i64, bool),
}

impl std::ops::Deref for Fact {
    type Target = FactData;

    fn deref(&self) -> &FactData {
        &self.0
    }
}

impl PartialEq for Fact {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Fact {}

impl Hash for Fact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.id);
    }
}

impl Fact {
    /// An equal fact that shares no node with this one, and knows no negation.
    pub(super) fn detached(&self) -> Self {
        let shape = match &self.shape {
            Shape::All(parts) => Shape::All(parts.iter().map(Self::detached).collect()),
            Shape::Any(parts) => Shape::Any(parts.iter().map(Self::detached).collect()),
            atom => atom.clone(),
        };
        let (expr, variables) = (self.expr.clone(), self.variables.clone());
        Self(Arc::new(FactData { shape, expr, variables, negation: OnceLock::new(), ..*self.0 }))
    }

    /// Whether this is a flag or an inequality, which by itself can hold and can fail.
    pub(super) fn is_literal(&self) -> bool {
        match &self.shape {
            Shape::Flag(..) => true,
            Shape::Linear(bound) => !bound.terms.is_empty(),
            _ => false,
        }
    }

    pub(super) fn conjuncts(&self) -> &[Self] {
        match &self.shape {
            Shape::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn disjuncts(&self) -> &[Self] {
        match &self.shape {
            Shape::Any(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

/// A formula that can be told or asked. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub(super) id: u32,
    pub(super) holds: Fact,
    pub(super) fails: Fact,
}

impl Constraint {
    /// A fact of a store, as a goal.
    pub(super) fn of(fact: &Fact) -> Self {
        let fails = fact.negation.get().expect("each conjunct of a constraint has its negation");
        Self { id: fact.id, holds: fact.clone(), fails: fails.clone() }
    }

    /// A small number that constraints share exactly when they have the same normal form.
    #[inline]
    pub(crate) fn id(&self) -> u32 {
        self.id
    }

    /// A formula that says the same.
    pub(crate) fn formula(&self) -> &Expr {
        &self.holds.expr
    }

    pub(crate) fn strength(&self) -> Strength {
        self.holds.strength
    }

    /// In ascending order. Constraints with none in common say nothing about each other.
    pub(crate) fn variables(&self) -> &[VarId] {
        &self.holds.variables
    }
}
