//! The rules of a module's grammar: those of its operators, and those of statements and commands.

use super::grammar::Piece::{Hole, Token};
use super::grammar::{Action, Category, Grammar, Piece, Rule};
use super::{Goal, Relation};
use crate::maude::explored::Arrow;
use crate::maude::name::pieces;
use crate::maude::scope::{ANY, PREFIX_ARGUMENT, Scope};
use crate::rewrite::{Builtin, SortId, SymbolId};

/// The categories of which each kind has one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Term,
    /// A sort's name, as in a membership.
    Sort,
    /// A sort's name after a period.
    Qualifier,
    /// A term that is a whole clause.
    Alone,
    Pattern,
}

const FAMILIES: [Family; 5] = [Family::Term, Family::Sort, Family::Qualifier, Family::Alone, Family::Pattern];

/// The categories of which there is one.
#[derive(Clone, Copy)]
enum Phrase {
    AnyTerm,
    Membership,
    Equation,
    Rewrite,
    Matching,
    Reaching,
    Conjunct,
    Condition,
    SuchThat,
    ConditionalMembership,
    ConditionalEquation,
    ConditionalRewrite,
    Match,
    Search,
}

const PHRASES: Category = Phrase::Search as Category + 1;

impl Grammar {
    pub(crate) fn new(scope: &Scope) -> Self {
        let signature = &scope.signature;
        let mut grammar = Self::default();
        grammar.sort_count = scope.sorts().count() as u32;
        let first_helper = grammar.phrase(Phrase::AnyTerm) + PHRASES;
        let helped = signature.symbols().filter(|&id| {
            let attributes = &signature.symbol(id).attributes;
            attributes.assoc || attributes.iter
        });
        grammar.helpers = helped.zip(first_helper..).collect();
        grammar.set_categories(first_helper + grammar.helpers.len() as Category);
        signature.symbols().for_each(|symbol| grammar.add_operator(scope, symbol));
        scope.sorts().kinds().for_each(|kind| grammar.add_kind(kind));
        grammar.add_statements(signature.builtin(Builtin::True).map(|truth| signature.symbol(truth).range));
        grammar
    }

    pub(super) fn of_kind(&self, family: Family, kind: SortId) -> Category {
        family as Category * self.sort_count + kind.index() as Category
    }

    /// The inverse of [`of_kind`](Self::of_kind), with the kind as its index.
    pub(super) fn family(&self, category: Category) -> Option<(Family, usize)> {
        let family = FAMILIES.get((category / self.sort_count) as usize)?;
        Some((*family, (category % self.sort_count) as usize))
    }

    fn phrase(&self, phrase: Phrase) -> Category {
        FAMILIES.len() as Category * self.sort_count + phrase as Category
    }

    pub(super) fn category(&self, goal: Goal) -> Category {
        self.phrase(match goal {
            Goal::TermOf(kind) => return self.of_kind(Family::Alone, kind),
            Goal::Pattern(kind) => return self.of_kind(Family::Pattern, kind),
            Goal::Term => Phrase::AnyTerm,
            Goal::Match => Phrase::Match,
            Goal::Search => Phrase::Search,
            Goal::Membership { conditional: false } => Phrase::Membership,
            Goal::Membership { conditional: true } => Phrase::ConditionalMembership,
            Goal::Equation { conditional: false } => Phrase::Equation,
            Goal::Equation { conditional: true } => Phrase::ConditionalEquation,
            Goal::Rule { conditional: false } => Phrase::Rewrite,
            Goal::Rule { conditional: true } => Phrase::ConditionalRewrite,
        })
    }

    fn tight(&mut self, category: Category, action: Action, pieces: &[Piece<'_>]) {
        self.add(Rule { category, precedence: 0, action }, pieces);
    }

    fn add_operator(&mut self, scope: &Scope, id: SymbolId) {
        let symbol = scope.signature.symbol(id);
        let (range, action) = (symbol.range.index() as Category, Action::Apply(id));
        let argument = |kind: &SortId| Hole(kind.index() as Category, PREFIX_ARGUMENT);
        let mut prefix = vec![Token(&symbol.name)];
        match self.helpers.get(&id).copied() {
            Some(list) if symbol.attributes.assoc => {
                let element = argument(&symbol.range);
                self.tight(list, Action::Group, &[element, Token(","), element]);
                self.tight(list, Action::Group, &[Hole(list, ANY), Token(","), element]);
                prefix.extend([Token("("), Hole(list, ANY), Token(")")]);
            }
            power => {
                for (position, kind) in symbol.domain.iter().enumerate() {
                    prefix.extend([Token(if position == 0 { "(" } else { "," }), argument(kind)]);
                }
                prefix.extend(symbol.domain.first().map(|_| Token(")")));
                if let Some(power) = power {
                    self.tight(range, Action::Iterate, &[&[Hole(power, ANY)], &prefix[1..]].concat());
                }
            }
        }
        self.tight(range, action, &prefix);
        match scope.mixfix(id) {
            Some(mixfix) if mixfix.pieces.len() > 1 || *mixfix.pieces[0] != *symbol.name => {
                let mut holes = symbol.domain.iter().zip(&mixfix.limits);
                let pieces = mixfix.pieces.iter().enumerate().map(|(at, piece)| {
                    let hole = mixfix.is_hole(at).then(|| holes.next()).flatten();
                    hole.map_or(Token(piece), |(kind, &limit)| Hole(kind.index() as Category, limit))
                });
                self.add(
                    Rule { category: range, precedence: mixfix.precedence, action },
                    &pieces.collect::<Vec<_>>(),
                );
            }
            None if symbol.name.contains('`') => {
                let spelled = pieces(&symbol.name).into_iter().map(Token).chain(prefix.into_iter().skip(1));
                self.tight(range, action, &spelled.collect::<Vec<_>>());
            }
            _ => {}
        }
    }

    fn add_kind(&mut self, kind: SortId) {
        let [category, sort, qualifier, alone, pattern] = FAMILIES.map(|family| self.of_kind(family, kind));
        let term = Hole(category, ANY);
        self.tight(category, Action::Group, &[Token("("), term, Token(")")]);
        self.tight(category, Action::Group, &[Token("("), term, Token(")"), Hole(qualifier, ANY)]);
        self.tight(alone, Action::Relate(Relation::Alone), &[term]);
        self.tight(self.phrase(Phrase::AnyTerm), Action::Group, &[Hole(alone, ANY)]);
        self.add_such_that(pattern, alone);
        let membership = [term, Token(":"), Hole(sort, ANY)];
        self.tight(self.phrase(Phrase::Membership), Action::Relate(Relation::HasSort), &membership);
        let relations = [
            (Phrase::Equation, Relation::Equals),
            (Phrase::Rewrite, Relation::RewritesTo),
            (Phrase::Conjunct, Relation::Assigned),
            (Phrase::Matching, Relation::Matches),
        ];
        let arrows = [Arrow::One, Arrow::Plus, Arrow::Star, Arrow::Final];
        for (phrase, relation) in
            relations.into_iter().chain(arrows.map(|arrow| (Phrase::Reaching, Relation::Reaches(arrow))))
        {
            self.tight(self.phrase(phrase), Action::Relate(relation), &[term, Token(relation.token()), term]);
        }
    }

    fn add_such_that(&mut self, whole: Category, head: Category) {
        self.tight(whole, Action::Group, &[Hole(head, ANY)]);
        self.tight(whole, Action::Group, &[Hole(head, ANY), Hole(self.phrase(Phrase::SuchThat), ANY)]);
    }

    fn add_statements(&mut self, truth: Option<SortId>) {
        let [conjunct, condition, such_that] =
            [Phrase::Conjunct, Phrase::Condition, Phrase::SuchThat].map(|phrase| self.phrase(phrase));
        if let Some(truth) = truth {
            self.tight(conjunct, Action::Group, &[Hole(self.of_kind(Family::Alone, truth), ANY)]);
        }
        let conjuncts = Hole(condition, ANY);
        self.tight(condition, Action::Group, &[Hole(conjunct, ANY)]);
        self.tight(condition, Action::Group, &[conjuncts, Token("/\\"), Hole(conjunct, ANY)]);
        self.tight(such_that, Action::Group, &[Token("such"), Token("that"), conjuncts]);
        self.tight(such_that, Action::Group, &[Token("s.t."), conjuncts]);
        for (head, conditional) in [
            (Phrase::Membership, Phrase::ConditionalMembership),
            (Phrase::Equation, Phrase::ConditionalEquation),
            (Phrase::Rewrite, Phrase::ConditionalRewrite),
        ] {
            let head = Hole(self.phrase(head), ANY);
            self.tight(conjunct, Action::Group, &[head]);
            self.tight(self.phrase(conditional), Action::Group, &[head, Token("if"), conjuncts]);
        }
        self.add_such_that(self.phrase(Phrase::Match), self.phrase(Phrase::Matching));
        self.add_such_that(self.phrase(Phrase::Search), self.phrase(Phrase::Reaching));
    }
}
