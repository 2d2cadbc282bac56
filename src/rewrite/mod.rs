//! Order-sorted rewriting modulo axioms. Nothing here knows SSCC or Maude's syntax.
//!
//! A module comes in three steps, because each is needed to read the next: [`Sorts`], then a
//! [`Signature`], then a [`Theory`]. A theory is immutable and shared. Each thread runs it in a
//! [`Worker`] of its own, and terms pass in and out as [`Term`]s.
//!
//! Inside, `compile` turns statements into a `program` for the register `machine`, which builds its
//! terms in a `heap` and leaves arithmetic and the like to `builtin`.

mod builtin;
mod compile;
mod depth;
mod heap;
mod machine;
mod program;
mod signature;
mod statement;
mod term;
#[cfg(test)]
mod tests;
mod theory;
mod unchecked;
mod worker;

pub(crate) use builtin::{Builtin, float_text, parse_float, quote, unquote};
pub(crate) use machine::{Held, Limits, Printed};
pub(crate) use signature::{
    Attributes, Declaration, LiteralClass, Signature, SignatureBuilder, SortId, Sorts, Symbol, SymbolId,
};
pub(crate) use statement::{Conclusion, Condition, Pattern, PrintItem, Statement};
pub(crate) use term::{Node, Subterm, Term, Variable};
pub(crate) use theory::{External, RuleId, Theory, TheoryBuilder};
pub(crate) use worker::Worker;
