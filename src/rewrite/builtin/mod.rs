//! The operations that the engine computes itself.

mod names;

pub(crate) use names::Builtin;
