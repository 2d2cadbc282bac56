//! Maude's language: reading, module algebra, commands and printing.
//!
//! The `reader` finds the fixed syntax and leaves terms as tokens. The `library` turns a module's
//! text into a list of parts (`algebra`), whose declarations give a `Scope`: a signature with its
//! notation. In a scope, `mixfix` parses terms and `print` writes them. A [`Session`] follows files
//! and settings, and an [`Interpreter`] runs the commands among them on the rewriting core.

mod algebra;
mod api;
mod commands;
pub(crate) mod explored;
mod library;
mod mixfix;
mod module;
mod name;
mod prelude;
mod print;
mod reader;
mod reflect;
mod refused;
mod sampled;
mod scope;
mod session;
mod syntax;

pub use api::Maude;
pub(crate) use commands::{Event, Interpreter};
pub(crate) use module::Module;
pub(crate) use reader::Reader;
pub use sampled::MaudeSystem;
pub(crate) use session::Session;
