//! Memberships, equations, rules and patterns, as they are given to the engine.

use std::sync::Arc;

use super::{SortId, Term, Variable};
use crate::source::{Error, Result};

/// One conjunct of a condition.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Condition {
    /// `left = right`. A bare Boolean term is `term = true`.
    Equal(Term, Term),
    /// `term : sort`.
    Sort(Term, SortId),
    /// `pattern := subject`.
    Match { pattern: Term, subject: Term },
    /// `subject => pattern`.
    Rewrite { subject: Term, pattern: Term },
}

/// What a statement says of a term that matches its left side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Conclusion {
    /// A membership.
    HasSort(SortId),
    /// An equation.
    Equals(Term),
    /// A rule.
    RewritesTo(Term),
}

/// A part of a `print` attribute.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PrintItem {
    Text(Arc<[u8]>),
    Variable(Variable),
}

/// A membership, an equation or a rule that can be executed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    pub(crate) left: Term,
    pub(crate) conclusion: Conclusion,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) label: Option<Arc<str>>,
    pub(crate) owise: bool,
    pub(crate) print: Vec<PrintItem>,
}

impl Statement {
    pub(crate) fn new(left: Term, conclusion: Conclusion) -> Self {
        Self { left, conclusion, conditions: Vec::new(), label: None, owise: false, print: Vec::new() }
    }

    /// The first variable that is used before a pattern binds it.
    pub(crate) fn unbound_variable(&self) -> Option<&Variable> {
        let right = match &self.conclusion {
            Conclusion::HasSort(_) => None,
            Conclusion::Equals(right) | Conclusion::RewritesTo(right) => Some(right),
        };
        let printed = self.print.iter().filter_map(|item| match item {
            PrintItem::Variable(variable) => Some(variable),
            PrintItem::Text(_) => None,
        });
        match bound_variables(&self.left, &self.conditions) {
            Ok(bound) => {
                right.into_iter().flat_map(Term::variables).chain(printed).find(|v| !bound.contains(v))
            }
            Err(unbound) => Some(unbound),
        }
    }
}

/// A term to match, with a condition on its variables. Any worker of its theory can use it.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(pub(super) Arc<PatternParts>);

#[derive(Debug)]
pub(crate) struct PatternParts {
    pub(super) term: Term,
    pub(super) conditions: Vec<Condition>,
    pub(super) extension: bool,
    pub(super) variables: Vec<Variable>,
}

impl Pattern {
    /// With `extension`, it may match a part of an associative or iterated subject.
    pub(crate) fn new(term: Term, conditions: Vec<Condition>, extension: bool) -> Result<Self> {
        let variables = bound_variables(&term, &conditions).map_err(unbound)?.into_iter().cloned().collect();
        Ok(Self(Arc::new(PatternParts { term, conditions, extension, variables })))
    }

    /// The variables that a match binds, in the order in which they are first written.
    pub(crate) fn variables(&self) -> &[Variable] {
        &self.0.variables
    }
}

pub(super) fn unbound(variable: &Variable) -> Error {
    Error::input(format!("variable `{}` is used before it is bound", variable.name))
}

/// The variables that `left` and the patterns of `conditions` bind, or the first used too early.
fn bound_variables<'a>(
    left: &'a Term,
    conditions: &'a [Condition],
) -> Result<Vec<&'a Variable>, &'a Variable> {
    let mut bound = Vec::new();
    let bind = |bound: &mut Vec<&'a Variable>, pattern: &'a Term| {
        for variable in pattern.variables() {
            if !bound.contains(&variable) {
                bound.push(variable);
            }
        }
    };
    bind(&mut bound, left);
    for condition in conditions {
        let (used, pattern) = match condition {
            Condition::Equal(left, right) => ([Some(left), Some(right)], None),
            Condition::Sort(term, _) => ([Some(term), None], None),
            Condition::Match { pattern, subject } | Condition::Rewrite { subject, pattern } => {
                ([Some(subject), None], Some(pattern))
            }
        };
        if let Some(early) = used.into_iter().flatten().flat_map(Term::variables).find(|v| !bound.contains(v))
        {
            return Err(early);
        }
        pattern.into_iter().for_each(|pattern| bind(&mut bound, pattern));
    }
    Ok(bound)
}
