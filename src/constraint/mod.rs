//! Formulas, stores and entailment: the only place that knows Z3 and egg.
//!
//! An [`Expr`] is a formula as it was written. [`Formulas`] turns it, once, into a [`Constraint`]: an
//! interned conjunction of facts in normal form. An [`Oracle`], one to a thread, interns stores and
//! decides what they entail, from memory if it can, else directly, else by Z3.

mod describe;
mod direct;
mod expr;
mod fact;
mod formulas;
mod linear;
mod literals;
mod nearby;
mod oracle;
mod parted;
mod print;
mod simplify;
mod solver;
mod stores;
#[cfg(test)]
mod tests;

pub(crate) use describe::describe;
pub(crate) use expr::{Expr, Node, Op, Sort, VarId};
pub(crate) use fact::{Constraint, Strength};
pub(crate) use formulas::Formulas;
pub(crate) use nearby::NearbyMap;
pub(crate) use oracle::Oracle;
pub(crate) use parted::PartedStore;
pub(crate) use print::decimal;
pub(crate) use stores::StoreId;
