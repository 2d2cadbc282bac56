//! The `.sscc` language: reading, checking, and export as a rewrite theory.
//!
//! Text becomes tokens, then syntax, then a [`Program`], which is all that the engines see.

mod compile;
mod duration;
mod event;
pub(crate) mod export;
mod lexer;
mod limits;
mod lint;
mod observation;
mod parser;
mod print;
mod program;
mod syntax;

pub(crate) use duration::{Duration, Law, float};
pub(crate) use event::{Effect, Event, Playback};
pub(crate) use limits::Bounds;
pub use limits::Limits;
pub(crate) use observation::{Observation, Place, Pool, Quantifier, World};
pub(crate) use program::{
    AgentId, Branch, DurationId, Formula, FormulaId, Label, Process, ProcessId, Program, Space, SpaceId,
    Timed, store_size,
};

/// How deep expressions may nest. Evaluating one recurses on the caller's stack.
const MAX_TERM_NESTING: usize = 200;

/// Runs one level of a recursion over syntax, on a new stretch of stack if this one is nearly used.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 4 << 20, level)
}
