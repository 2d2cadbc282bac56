//! Writes terms and statements as Maude does, and so that they parse back.

mod expand;
mod layout;
mod statement;
mod term;

use super::scope::{Scope, Variables};

/// What `set print` changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) mixfix: bool,
    /// Parentheses round every mixfix term.
    pub(crate) parentheses: bool,
    /// `f(a, b, c)` and not `f(a, f(b, c))`, where `f` is associative.
    pub(crate) flat: bool,
    /// Whether `format` attributes count.
    pub(crate) format: bool,
    /// `2` and not `s_^2(0)`.
    pub(crate) numbers: bool,
    /// `1/2` and not `1 / 2`.
    pub(crate) rationals: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { mixfix: true, parentheses: false, flat: true, format: true, numbers: true, rationals: true }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub(crate) scope: &'a Scope,
    pub(crate) variables: &'a Variables,
    pub(crate) style: Style,
}
