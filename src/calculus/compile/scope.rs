//! What names mean at some point of a model, and the expansion of families.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constant::Constant;
use crate::calculus::syntax::{Item, Loop, Name, Range, Term};
use crate::calculus::{AgentId, with_stack};
use crate::constraint::{Expr, Formulas};
use crate::source::{Error, Result, Source, Span};

/// The limit on a model's size once it is expanded. An operand, a process or a turn of a loop is
/// one part.
const MAX_PARTS: u64 = 20_000_000;

/// The values of loop indices and arguments, innermost last.
pub(super) type Locals = Vec<(Arc<str>, Constant)>;

/// The names of a model. They outlive its compilation, since queries and goals use them too.
#[derive(Default)]
pub(in crate::calculus) struct Vocabulary {
    pub(in crate::calculus) formulas: Formulas,
    pub(super) parameters: FxHashMap<Arc<str>, Constant>,
    /// By full name, such as `S[3]`.
    pub(super) variables: FxHashMap<Arc<str>, Expr>,
    /// The names that are declared with indices.
    pub(super) indexed: FxHashSet<Arc<str>>,
    pub(super) observed: FxHashMap<Arc<str>, Observed>,
    pub(super) agents: FxHashMap<Arc<str>, AgentId>,
}

/// An `observe`, which is compiled afresh wherever it is named.
#[derive(Clone)]
pub(super) struct Observed {
    pub(super) source: Source,
    pub(super) locals: Locals,
    pub(super) term: Arc<Term>,
}

impl Vocabulary {
    pub(in crate::calculus) fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().map(|name| &**name)
    }
}

pub(super) struct Scope<'a> {
    pub(super) source: Source,
    pub(super) vocabulary: &'a mut Vocabulary,
    pub(super) locals: Locals,
    parts: u64,
}

impl<'a> Scope<'a> {
    pub(super) fn new(source: &Source, vocabulary: &'a mut Vocabulary) -> Self {
        Self { source: source.clone(), vocabulary, locals: Vec::new(), parts: 0 }
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        self.source.error(span, message)
    }

    /// Counts towards the limit on expansion.
    pub(super) fn spend(&mut self, parts: u64, span: Span) -> Result<()> {
        self.parts = self.parts.saturating_add(parts);
        if self.is_spent() {
            let error = self.error(span, format!("the model expands past the limit of {MAX_PARTS} parts"));
            return Err(
                error.help("check the ranges of loops, and that a recursion with arguments comes to an end")
            );
        }
        Ok(())
    }

    pub(super) fn is_spent(&self) -> bool {
        self.parts > MAX_PARTS
    }

    /// The value of a loop index, an argument or a parameter.
    pub(super) fn lookup(&self, name: &str) -> Option<&Constant> {
        let local = self.locals.iter().rev().find(|(local, _)| **local == *name);
        local.map(|(_, value)| value).or_else(|| self.vocabulary.parameters.get(name))
    }

    pub(super) fn constant_names(&self) -> impl Iterator<Item = &str> {
        self.locals.iter().map(|(name, _)| &**name).chain(self.vocabulary.parameter_names())
    }

    /// A name with the values of its indices, such as `S[3]`.
    pub(super) fn full_name(&mut self, name: &Name, indices: &[Term]) -> Result<Arc<str>> {
        if indices.is_empty() {
            return Ok(name.text.clone());
        }
        let values =
            indices.iter().map(|index| Ok(self.integer(index)?.to_string())).collect::<Result<Vec<_>>>()?;
        Ok(format!("{}[{}]", name.text, values.join(",")).into())
    }

    pub(super) fn agent(&mut self, term: &Term) -> Result<AgentId> {
        let name = match self.argument(term)? {
            Constant::Agent(name) => name,
            Constant::Number(number) if number.is_integer() && number >= BigInt::ZERO.into() => {
                number.to_string().into()
            }
            other => {
                return Err(self.error(
                    term.span,
                    format!("an agent is a name or a whole number from 0, but this is {other}"),
                ));
            }
        };
        let next = AgentId(self.vocabulary.agents.len() as u32);
        Ok(*self.vocabulary.agents.entry(name).or_insert(next))
    }

    /// The values of a range, which are paid for in advance so that a huge one is refused at once.
    pub(super) fn values(&mut self, range: &Range) -> Result<impl Iterator<Item = BigInt> + use<>> {
        let last = range.last.as_ref().unwrap_or(&range.first);
        let first = self.integer(&range.first)?;
        let count = (self.integer(last)? - &first + 1u8).max(BigInt::ZERO).to_u64().unwrap_or(u64::MAX);
        self.spend(count, range.first.span.to(last.span))?;
        Ok((0..count).map(move |offset| &first + offset))
    }
}

/// Whatever compiles within a [`Scope`], and so can expand families.
pub(super) trait Expand<'a>: Sized {
    fn scope(&mut self) -> &mut Scope<'a>;

    /// Calls `body` once for each value of the index.
    fn repeat(&mut self, head: &Loop, mut body: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.scope().values(&head.range)?.try_for_each(|value| {
            self.scope().locals.push((head.index.text.clone(), Constant::Number(value.into())));
            let outcome = body(self);
            self.scope().locals.pop();
            outcome
        })
    }

    /// Calls `visit` for each entry that `items` stand for.
    fn expand<'s, T>(
        &mut self,
        items: &'s [Item<T>],
        visit: &mut dyn FnMut(&mut Self, &'s T) -> Result<()>,
    ) -> Result<()> {
        items.iter().try_for_each(|item| match item {
            Item::One(entry) => visit(self, entry),
            Item::For(head, body) => with_stack(|| self.repeat(head, |this| this.expand(body, visit))),
            Item::If(condition, then, otherwise) => {
                let chosen = if self.scope().truth(condition)? { then } else { otherwise };
                with_stack(|| self.expand(chosen, visit))
            }
        })
    }
}

impl<'a> Expand<'a> for Scope<'a> {
    fn scope(&mut self) -> &mut Self {
        self
    }
}
