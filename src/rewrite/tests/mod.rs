//! The engine against references that share no code with it.

mod matching;
mod naive;
mod ropes;
