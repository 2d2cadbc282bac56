//! QuaTEx, the query language: reading it, and evaluating it on one run of a system.
//!
//! A [`Query`] is compiled to a [`Program`], whose observations are [`Prepared`] once for a
//! system. Each thread then has an [`Evaluator`], which turns a run's number into one value for
//! each question.

mod compile;
mod evaluator;
mod flow;
mod grid;
mod interpreter;
mod lexer;
mod lower;
mod observer;
mod parser;
mod program;
mod query;
mod syntax;
mod task;

pub(crate) use evaluator::{Conditions, Evaluator};
pub(crate) use grid::grid;
pub(crate) use observer::Prepared;
pub(crate) use program::{Claim, Column, Goal, Path, Program, Question, Width, Window};
pub use query::Query;
pub(crate) use syntax::Weight;
