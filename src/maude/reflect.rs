//! META-LEVEL's `metaPrettyPrint`, which the core cannot compute because it knows no notation.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::mixfix::literals;
use super::name::Name;
use super::print::{Printer, Style};
use super::reader::{bubble, is_punctuation};
use super::scope::{Scope, Variables};
use crate::rewrite::{Builtin, External, Node, Signature, SortId, Subterm, Term, Variable};
use crate::source::{Error, Result, Source};

/// `scopes` are the modules that it can be asked to print in.
pub(super) fn pretty_printer(scopes: FxHashMap<Name, Arc<Scope>>) -> External {
    Arc::new(move |theory, call| {
        let signature = theory.signature();
        let (Node::Apply(symbol, _), [module, metaterm, options]) =
            (call.root().node(), &call.root().arguments()[..])
        else {
            return Ok(None);
        };
        let Some(Node::Qid(name)) = module.nodes().next() else { return Ok(None) };
        let scope = scopes.get(name).ok_or_else(|| {
            Error::input(format!(
                "`metaPrettyPrint` cannot print in `{name}`, which this module does not import"
            ))
        })?;
        let Some(term) = lower(*metaterm, signature, scope) else { return Ok(None) };
        let text = Printer { scope, variables: &Variables::default(), style: style(*options, signature) }
            .term(&term);
        tokens(&text, signature, signature.symbol(*symbol).range)
    })
}

fn style(options: Subterm<'_>, signature: &Signature) -> Style {
    let has = |name: &str| {
        options.nodes().any(|node| matches!(node, Node::Apply(id, 0) if *signature.symbol(*id).name == *name))
    };
    Style {
        mixfix: has("mixfix"),
        parentheses: has("with-parens"),
        flat: has("flat"),
        format: false,
        numbers: has("number"),
        rationals: has("rat"),
    }
}

/// The list of quoted identifiers, of the given kind, that spells `text`.
fn tokens(text: &str, signature: &Signature, kind: SortId) -> Result<Option<Term>> {
    let (source, mut list) = (Source::new("metaPrettyPrint", text), Term::default());
    let tokens = bubble(&source)?.tokens;
    for token in tokens.iter().map(|&span| source.slice(span)) {
        list.push(Node::Qid(if token.starts_with(is_punctuation) {
            format!("`{token}").into()
        } else {
            token.into()
        }));
    }
    if tokens.len() > 1 {
        let Some(&append) = signature.named("__").iter().find(|&&id| signature.symbol(id).range == kind)
        else {
            return Ok(None);
        };
        list.push(Node::Apply(append, tokens.len() as u32));
    }
    Ok(Some(list))
}

/// The term of `scope` that a metaterm stands for, if there is one.
fn lower(metaterm: Subterm<'_>, meta: &Signature, scope: &Scope) -> Option<Term> {
    enum Task<'a> {
        Visit(Subterm<'a>),
        Apply(&'a str, usize),
    }
    let (mut tasks, mut term, mut kinds) = (vec![Task::Visit(metaterm)], Term::default(), Vec::new());
    while let Some(task) = tasks.pop() {
        let node = match task {
            Task::Apply(name, before) => operator(scope, name, &kinds[before..])?,
            Task::Visit(part) => match (part.node(), &part.arguments()[..]) {
                (Node::Qid(name), _) => leaf(scope, name)?,
                (Node::Apply(id, _), arguments) if Some(*id) == meta.builtin(Builtin::MetaArguments) => {
                    tasks.extend(arguments.iter().rev().copied().map(Task::Visit));
                    continue;
                }
                (Node::Apply(id, _), [name, arguments]) if Some(*id) == meta.builtin(Builtin::MetaApply) => {
                    let Node::Qid(name) = name.node() else { return None };
                    tasks.extend([Task::Apply(name, kinds.len()), Task::Visit(*arguments)]);
                    continue;
                }
                _ => return None,
            },
        };
        let arguments = kinds.split_off(kinds.len() - node.arity());
        kinds.push(scope.sorts().kind(scope.signature.node_sort(&node, &arguments)?));
        term.push(node);
    }
    (kinds.len() == 1).then(|| with_numerals(&term, &scope.signature))
}

fn leaf(scope: &Scope, text: &str) -> Option<Node> {
    let (name, rest) = text.split_at(text.rfind(['.', ':'])?);
    let sort = scope.sort_or_kind(&rest[1..])?;
    if rest.starts_with(':') {
        return Some(Node::Variable(Variable { name: name.into(), sort }));
    }
    let kind = scope.sorts().kind(sort);
    let fits = |literal: &Term| {
        scope.signature.least_sort(literal.root()).is_some_and(|sort| scope.sorts().leq(sort, kind))
    };
    let literal = || {
        literals(&scope.signature, name).into_iter().filter(fits).find(|literal| literal.nodes().len() == 1)
    };
    scope
        .symbol(name, &[kind])
        .map(|id| Node::Apply(id, 0))
        .or_else(|| Some(literal()?.root().node().clone()))
}

fn operator(scope: &Scope, name: &str, kinds: &[SortId]) -> Option<Node> {
    let find = |name| {
        scope.signature.named(name).iter().copied().find(|&id| {
            let symbol = scope.signature.symbol(id);
            symbol.domain == kinds
                || (symbol.attributes.assoc
                    && kinds.len() > 2
                    && kinds.iter().all(|&kind| kind == symbol.range))
        })
    };
    find(name).map(|id| Node::Apply(id, kinds.len() as u32)).or_else(|| {
        let (name, count) = name.rsplit_once('^')?;
        let id = find(name).filter(|&id| scope.signature.symbol(id).attributes.iter)?;
        Some(Node::Iterate(id, Box::new(count.parse().ok()?)))
    })
}

/// Folds the successors of zero, their negations and their quotients into literals.
fn with_numerals(term: &Term, signature: &Signature) -> Term {
    let mut nodes: Vec<Node> = Vec::new();
    for node in term.nodes() {
        let (id, count) = match node {
            Node::Apply(id, _) => (Some(id), One::one()),
            Node::Iterate(id, count) => (Some(id), (**count).clone()),
            _ => (None, Zero::zero()),
        };
        let folded = match (id.and_then(|&id| signature.symbol(id).attributes.builtin), &nodes[..]) {
            (Some(Builtin::Zero), _) => Some(Node::Integer(Zero::zero())),
            (Some(Builtin::Successor), [.., Node::Integer(value)]) if !value.is_negative() => {
                Some(Node::Integer(value + BigInt::from(count)))
            }
            (Some(Builtin::Negate), [.., Node::Integer(value)]) if value.is_positive() => {
                Some(Node::Integer(-value))
            }
            (Some(Builtin::Divide), [.., Node::Integer(top), Node::Integer(bottom)])
                if bottom.is_positive() =>
            {
                Some(Node::Rational(Box::new(BigRational::new_raw(top.clone(), bottom.clone()))))
            }
            _ => None,
        };
        nodes.truncate(nodes.len() - folded.as_ref().map_or(0, |_| node.arity()));
        nodes.push(folded.unwrap_or_else(|| node.clone()));
    }
    let mut folded = Term::default();
    nodes.into_iter().for_each(|node| folded.push(node));
    folded
}
