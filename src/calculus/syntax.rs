//! A model as it was written.

use std::sync::Arc;

use num_rational::BigRational;

use super::{Quantifier, Timed};
use crate::constraint::{Op, Sort};
use crate::source::Span;

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub(super) text: Arc<str>,
    pub(super) span: Span,
}

/// A constant, a constraint, an agent, a path or an observation: its place decides which.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) kind: TermKind,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum TermKind {
    Number(BigRational),
    Truth(bool),
    /// With its indices, if it has any.
    Name(Name, Vec<Term>),
    Call(Name, Vec<Term>),
    Prefix(Op, Box<Term>),
    /// Operators of one precedence, applied from the left. `a - b` is `a + (-b)`.
    Chain(Box<Term>, Vec<(Op, Term)>),
    Root,
    /// Innermost first, and at least two long.
    Path(Vec<Term>),
    Pool(Vec<Term>),
    Quantified(Quantifier, Vec<Name>, Box<Term>),
    /// `sum`, `all` or `any`.
    Fold(Op, Box<Loop>, Box<Term>),
    /// The condition and the two branches.
    If(Box<[Term; 3]>),
}

/// `first..last`, both included, or one value alone.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) first: Term,
    pub(super) last: Option<Term>,
}

#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub(super) index: Name,
    pub(super) range: Range,
}

/// An entry of a list, or a family that stands for any number of entries.
#[derive(Debug)]
pub(super) enum Item<T> {
    One(T),
    For(Box<Loop>, Vec<Item<T>>),
    If(Box<Term>, Vec<Item<T>>, Vec<Item<T>>),
}

impl<T> Item<T> {
    /// Every entry as it was written, whether or not its family would produce it.
    pub(super) fn entries(items: &[Self]) -> Vec<&T> {
        let mut entries = Vec::new();
        let mut pending: Vec<&Self> = items.iter().rev().collect();
        while let Some(item) = pending.pop() {
            match item {
                Self::One(entry) => entries.push(entry),
                Self::For(_, body) => pending.extend(body.iter().rev()),
                Self::If(_, then, otherwise) => pending.extend(then.iter().chain(otherwise).rev()),
            }
        }
        entries
    }
}

#[derive(Debug)]
pub(super) struct Process {
    pub(super) kind: ProcessKind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum ProcessKind {
    Nil,
    Tell(Box<Term>),
    Ask(Box<Term>, Box<Process>),
    /// `P in a out b`, in the order written.
    Moves(Box<Process>, Vec<Move>),
    Par(Vec<Item<Process>>),
    Exc(Vec<Item<Branch>>),
    Ind(Vec<Item<Branch>>),
    Mu(Name, Box<Process>),
    Call(Name, Vec<Term>),
    Watch(Box<Process>, Box<Term>),
}

#[derive(Debug)]
pub(super) struct Move {
    pub(super) inward: bool,
    pub(super) agent: Term,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Branch {
    pub(super) probability: Term,
    pub(super) process: Process,
}

#[derive(Debug)]
pub(super) enum Declaration {
    Variables(Sort, Vec<(Name, Vec<Range>)>),
    Factor(Term),
    Space(Term, Vec<Item<Part>>),
    Run(Process),
    Observe(Name, Vec<Term>, Arc<Term>),
}

/// A part of a `space`.
#[derive(Debug)]
pub(super) enum Part {
    Store(Term),
    Time(Vec<(Timed, Term)>),
    Run(Process),
}

/// A `proc`.
#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: Name,
    pub(super) arguments: Vec<Name>,
    pub(super) body: Process,
}

/// Parameters and processes belong to no family, so they are kept apart from the rest.
#[derive(Debug, Default)]
pub(super) struct File {
    pub(super) parameters: Vec<(Name, Term)>,
    pub(super) definitions: Vec<Definition>,
    pub(super) declarations: Vec<Item<Declaration>>,
}
