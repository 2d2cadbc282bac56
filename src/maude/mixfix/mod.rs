//! Parses terms, and the statements and commands around them, in the notation of a module.
//!
//! A module's operators give a context-free `grammar` whose categories are its kinds. The `chart`
//! finds every parse, `tree` turns the only one into terms, and `explain` says why there is none.

mod chart;
mod explain;
mod grammar;
mod lexicon;
mod literal;
mod rules;
mod tree;
mod undeclared;

use super::explored::Arrow;
use super::scope::{Scope, Variables};
use super::syntax::Bubble;
use crate::rewrite::{Builtin, Condition, Node, SortId, Term, Variable};
use crate::source::{Error, Result, Source, Span};
use chart::Chart;
pub(crate) use grammar::Grammar;
use lexicon::Input;
pub(crate) use literal::{literals, string};

/// What a bubble is to be parsed as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Term,
    TermOf(SortId),
    /// A term of this kind, perhaps with `such that` and a condition. So are the next two.
    Pattern(SortId),
    Match,
    Search,
    Membership {
        conditional: bool,
    },
    Equation {
        conditional: bool,
    },
    Rule {
        conditional: bool,
    },
}

/// What joins the terms of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// There is one term.
    Alone,
    /// There is one term, and a sort.
    HasSort,
    Equals,
    RewritesTo,
    Assigned,
    Matches,
    Reaches(Arrow),
}

impl Relation {
    pub(crate) fn token(self) -> &'static str {
        match self {
            Self::Alone => "",
            Self::HasSort => ":",
            Self::Equals => "=",
            Self::RewritesTo => "=>",
            Self::Assigned => ":=",
            Self::Matches => "<=?",
            Self::Reaches(Arrow::One) => "=>1",
            Self::Reaches(Arrow::Plus) => "=>+",
            Self::Reaches(Arrow::Star) => "=>*",
            Self::Reaches(Arrow::Final) => "=>!",
        }
    }
}

/// The head of a statement or command, or one conjunct of its condition.
#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) relation: Relation,
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) sort: SortId,
}

pub(crate) struct Parsed {
    pub(crate) head: Clause,
    pub(crate) conditions: Vec<Condition>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parser<'a> {
    pub(crate) scope: &'a Scope,
    pub(crate) grammar: &'a Grammar,
    pub(crate) variables: &'a Variables,
    pub(crate) source: &'a Source,
}

impl Parser<'_> {
    pub(crate) fn parse(self, bubble: &Bubble, goal: Goal) -> Result<Parsed> {
        let input = Input::new(self, &bubble.tokens);
        let chart = Chart::fill(self.grammar, &input, input.tokens.len(), self.grammar.category(goal), false);
        let Some(&root) = chart.accepted.first() else { return Err(self.no_parse(bubble, &input, &chart)) };
        let mut reading = tree::read(self.scope, &chart, root, None);
        if let Some(rival) =
            chart.accepted.get(1).map(|&root| (root, None)).or(reading.fork.map(|at| (root, Some(at))))
        {
            let other = tree::read(self.scope, &chart, rival.0, rival.1);
            return Err(self.ambiguity(bubble, [reading.clauses, other.clauses]));
        }
        let head = reading.clauses.remove(0);
        Ok(Parsed {
            head,
            conditions: reading.clauses.into_iter().map(|clause| self.condition(clause)).collect(),
        })
    }

    pub(crate) fn term(self, bubble: &Bubble, kind: Option<SortId>) -> Result<Term> {
        Ok(self.parse(bubble, kind.map_or(Goal::Term, Goal::TermOf))?.head.left)
    }

    fn condition(self, Clause { relation, left, right, sort }: Clause) -> Condition {
        match (relation, self.scope.signature.builtin(Builtin::True)) {
            (Relation::HasSort, _) => Condition::Sort(left, sort),
            (Relation::Assigned, _) => Condition::Match { pattern: left, subject: right },
            (Relation::RewritesTo, _) => Condition::Rewrite { subject: left, pattern: right },
            (Relation::Alone, Some(truth)) => Condition::Equal(left, Term::leaf(Node::Apply(truth, 0))),
            _ => Condition::Equal(left, right),
        }
    }

    /// The variables and other tokens of a bubble, each with its place.
    pub(crate) fn variables_in(self, bubble: &Bubble) -> Vec<(Span, Option<Variable>)> {
        let input = Input::new(self, &bubble.tokens);
        input.tokens.iter().map(|token| (token.span, input.variable(token).cloned())).collect()
    }

    /// Points at the first use of a variable that nothing binds.
    pub(crate) fn unbound(self, bubble: &Bubble, variable: &Variable) -> Error {
        let place = self.variables_in(bubble).into_iter().find(|(_, found)| found.as_ref() == Some(variable));
        let span = place.map_or(bubble.span(), |(span, _)| span);
        self.source.error(span, format!("variable `{}` is used before it is bound", variable.name))
    }
}
