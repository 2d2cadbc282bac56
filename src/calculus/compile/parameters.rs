//! The values of parameters, which may use each other in any order.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::constant::Constant;
use super::scope::{Scope, Vocabulary};
use crate::calculus::parser;
use crate::calculus::syntax::{Name, Term, TermKind};
use crate::source::{Error, Result, Source};

/// Puts each parameter in the vocabulary, with its value from `overrides` if it has one there.
pub(super) fn define(
    scope: &mut Scope,
    declared: &[(Name, Term)],
    overrides: &[(String, String)],
) -> Result<()> {
    let mut numbers = FxHashMap::default();
    let repeated = declared
        .iter()
        .enumerate()
        .filter(|(number, (name, _))| numbers.insert(&*name.text, *number).is_some());
    Error::all(repeated.map(|(_, (name, _))| super::declared_twice(&scope.source, &name.text, name.span)))?;

    let mut given = FxHashMap::default();
    for (name, text) in overrides {
        if !numbers.contains_key(name.as_str()) {
            let error = Error::input(format!("{} has no parameter `{name}`", scope.source.name()));
            return Err(error.suggest(name, numbers.keys().copied()));
        }
        let source = Source::new(format!("the value of {name}"), text);
        given.insert(
            name.as_str(),
            Scope::new(&source, &mut Vocabulary::default()).constant(&parser::term(&source)?)?,
        );
    }

    let mut uses = DiGraph::<(), ()>::new();
    declared.iter().for_each(|_| _ = uses.add_node(()));
    for (user, (_, term)) in declared.iter().enumerate() {
        for used in names(term).into_iter().filter_map(|name| numbers.get(name)) {
            uses.add_edge(NodeIndex::new(*used), NodeIndex::new(user), ());
        }
    }
    let order = toposort(&uses, None).map_err(|cycle| {
        let name = &declared[cycle.node_id().index()].0;
        scope.error(name.span, format!("`{}` is defined in terms of itself", name.text))
    })?;
    for (name, term) in order.into_iter().map(|node| &declared[node.index()]) {
        let value = match (scope.constant(term)?, given.remove(&*name.text)) {
            (own, None) => own,
            (own, Some(value)) if std::mem::discriminant(&own) == std::mem::discriminant(&value) => value,
            (own, Some(value)) => {
                let kind = if matches!(own, Constant::Truth(_)) { "a truth value" } else { "a number" };
                return Err(scope
                    .error(name.span, format!("`{}` is {kind}, and cannot be set to {value}", name.text)));
            }
        };
        scope.vocabulary.parameters.insert(name.text.clone(), value);
    }
    Ok(())
}

/// The names that a constant's expression holds.
fn names(term: &Term) -> Vec<&str> {
    let mut names = Vec::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match &term.kind {
            TermKind::Name(name, _) => names.push(&*name.text),
            TermKind::Prefix(_, operand) => pending.push(operand),
            TermKind::Chain(first, rest) => {
                pending.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]))
            }
            TermKind::Fold(_, head, body) => {
                pending.extend(head.range.last.iter().chain([&head.range.first, body]))
            }
            TermKind::If(parts) => pending.extend(&**parts),
            _ => {}
        }
    }
    names
}
