//! What each token can be in a module: a part of an operator, a variable, a literal or a sort.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::grammar::{Category, TokenId};
use super::rules::Family;
use super::{Parser, literals};
use crate::rewrite::{Node, SortId, Term, Variable};
use crate::source::Span;

/// The most tokens that the name of one sort or kind is looked for in.
const MAX_SORT_TOKENS: usize = 400;

pub(super) struct Token {
    pub(super) span: Span,
    pub(super) id: Option<TokenId>,
    pub(super) leaves: Range<u32>,
}

/// A phrase that one token makes by itself.
pub(super) struct Leaf {
    pub(super) category: Category,
    pub(super) value: Value,
}

pub(super) enum Value {
    Term(Term),
    /// The node for a token such as `f^3`.
    Power(Node),
    Sort(SortId),
    Qualifier,
}

#[derive(Default)]
pub(super) struct Input {
    pub(super) tokens: Vec<Token>,
    pub(super) leaves: Vec<Leaf>,
}

impl Input {
    pub(super) fn new(parser: Parser<'_>, mut spans: &[Span]) -> Self {
        let mut input = Self { tokens: Vec::with_capacity(spans.len()), leaves: Vec::new() };
        let mut after_colon = false;
        while let Some(&first) = spans.first() {
            let (text, taken) = parser.joined(spans, after_colon);
            let start = input.leaves.len() as u32;
            parser.leaves(&text, after_colon, &mut input.leaves);
            let (span, id) = (first.to(spans[taken - 1]), parser.grammar.token_id(&text));
            input.tokens.push(Token { span, id, leaves: start..input.leaves.len() as u32 });
            after_colon = matches!(&*text, ":" | "::");
            spans = &spans[taken..];
        }
        input
    }

    pub(super) fn leaves_of(&self, token: &Token) -> &[Leaf] {
        &self.leaves[token.leaves.start as usize..token.leaves.end as usize]
    }

    pub(super) fn variable(&self, token: &Token) -> Option<&Variable> {
        self.leaves_of(token).iter().find_map(|leaf| match &leaf.value {
            Value::Term(term) => term.variables().next(),
            _ => None,
        })
    }
}

impl<'a> Parser<'a> {
    /// The next token, joined with those after it if they finish a sort, as in `L:List{Nat}`.
    fn joined(self, spans: &[Span], after_colon: bool) -> (Cow<'a, str>, usize) {
        let first = self.source.slice(spans[0]);
        let mut best = (Cow::Borrowed(first), 1);
        let start = match (spans.get(1).map(|&next| self.source.slice(next)), first.rfind(':')) {
            (Some("{" | "["), Some(colon)) if colon > 0 => colon + 1,
            (Some("{"), None) if first.starts_with('.') => 1,
            (Some("{"), None) if after_colon => 0,
            _ => return best,
        };
        let (mut text, mut depth) = (first.to_owned(), 0_usize);
        for (taken, &span) in spans.iter().enumerate().skip(1).take(MAX_SORT_TOKENS) {
            let piece = self.source.slice(span);
            match piece {
                "{" | "[" => depth += 1,
                _ if depth == 0 => break,
                "}" | "]" => depth -= 1,
                _ => {}
            }
            text.push_str(piece);
            if depth == 0 && self.scope.sort_or_kind(&text[start..]).is_some() {
                best = (Cow::Owned(text.clone()), taken + 1);
            }
        }
        best
    }

    fn leaves(self, text: &str, after_colon: bool, leaves: &mut Vec<Leaf>) {
        let (signature, sorts) = (&self.scope.signature, self.scope.sorts());
        let mut add = |family, sort, value| {
            leaves.push(Leaf { category: self.grammar.of_kind(family, sorts.kind(sort)), value });
        };
        let literals = literals(signature, text);
        let declared =
            self.variables.get_key_value(text).map(|(name, &sort)| Variable { name: name.clone(), sort });
        let variable = declared.or_else(|| {
            let (name, sort) =
                text.rsplit_once(':').filter(|(name, _)| !name.is_empty() && literals.is_empty())?;
            Some(Variable { sort: self.scope.sort_or_kind(sort)?, name: name.into() })
        });
        for term in literals.into_iter().chain(variable.map(|variable| Term::leaf(Node::Variable(variable))))
        {
            if let Some(sort) = signature.least_sort(term.root()) {
                add(Family::Term, sort, Value::Term(term));
            }
        }
        if let Some(sort) = text.strip_prefix('.').and_then(|name| self.scope.sort_or_kind(name)) {
            add(Family::Qualifier, sort, Value::Qualifier);
        }
        if let Some(sort) = after_colon.then(|| self.scope.sort_or_kind(text)).flatten() {
            add(Family::Sort, sort, Value::Sort(sort));
        }
        self.powers(text, leaves);
    }

    fn powers(self, text: &str, leaves: &mut Vec<Leaf>) {
        let Some((name, digits)) = text.rsplit_once('^') else { return };
        let Some(count) = digits.parse::<BigUint>().ok().filter(|count| !count.is_zero()) else { return };
        let signature = &self.scope.signature;
        for &symbol in signature.named(name).iter().filter(|&&id| signature.symbol(id).attributes.iter) {
            let node = if count.is_one() {
                Node::Apply(symbol, 1)
            } else {
                Node::Iterate(symbol, count.clone().into())
            };
            leaves.push(Leaf { category: self.grammar.helpers[&symbol], value: Value::Power(node) });
        }
    }
}
