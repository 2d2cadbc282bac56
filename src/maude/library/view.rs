//! From the text of a view to a [`View`], checking that its target has all that its theory asks for.

use std::sync::Arc;

use super::expression::{Context, kinds, sort};
use super::module::variables;
use super::{Library, placed};
use crate::maude::algebra::{Mapping, Names, OperatorMap, Replacement, Target, Template, Type, Unit, View};
use crate::maude::mixfix::{Grammar, Parser};
use crate::maude::name::readable;
use crate::maude::scope::{Scope, Variables};
use crate::maude::syntax::{Bubble, MapText, Notation, ViewText};
use crate::rewrite::{Node, SortId};
use crate::source::{Error, Result};

impl Library {
    pub(super) fn elaborate_view(&mut self, text: &ViewText) -> Result<View> {
        let source = &text.source;
        let mut to = self.parameters(source, &text.parameters)?;
        let from = self.closed(Context { source, parameters: &[] }, &text.from)?;
        if !from.is_theory() {
            return Err(source.error(text.from.span, "a view starts from a theory, and this is a module"));
        }
        let target = self.closed(Context { source, parameters: &to.free }, &text.to)?;
        to.include(&target);
        view(text, from, to).map_err(|error| placed(error, source, text.name.span))
    }
}

fn view(text: &ViewText, from: Arc<Unit>, to: Unit) -> Result<View> {
    let (source, sorts) = (&text.source, to.sorts()?);
    let mut mapping = Mapping::new(from.sorts()?);
    for map in &text.maps {
        if let MapText::Sort(old, new) = map {
            sort(old, &mapping.before, source)?;
            sort(new, &sorts, source)?;
            mapping.sorts.insert(old.name.clone(), new.name.clone());
        }
    }
    let identity = View::identity(from);
    if let Some((lost, _)) = identity.sorts.iter().find(|(name, _)| sorts.find(&mapping.sort(name)).is_none())
    {
        let error = Error::input(format!("view `{}` has no sort for `{lost}` to become", text.name.name));
        return Err(error.help(format!("add `sort {lost} to ... .`")));
    }
    let needs_operators =
        !identity.operators.is_empty() || text.maps.iter().any(|map| !matches!(map, MapText::Sort(..)));
    let target = needs_operators.then(|| Scope::new(sorts, to.declarations())).transpose()?;
    if let Some(target) = &target {
        mapping.operators = operator_maps(text, &identity, &mapping, target)?;
    }
    let view = identity.followed_by(text.name.name.clone(), &mapping, to);
    for (_, image) in &view.operators {
        if let (Target::Operator(image), Some(target)) = (image, &target) {
            target.find(image).map_err(|error| error.note("the view's theory asks for it in the target"))?;
        }
    }
    Ok(view)
}

fn operator_maps(
    text: &ViewText,
    identity: &View,
    sorts: &Mapping,
    target: &Scope,
) -> Result<Vec<OperatorMap>> {
    let (source, mut maps) = (&text.source, Vec::new());
    for map in &text.maps {
        match map {
            MapText::Operator { from, profile, to, .. } => {
                if !identity.operators.iter().any(|(operator, _)| operator.name == from.name) {
                    return Err(source
                        .error(from.span, format!("the theory has no operator `{}`", readable(&from.name))));
                }
                let kinds =
                    profile.as_ref().map(|profile| kinds(profile, &sorts.before, source)).transpose()?;
                let to = Replacement::Name(to.name.clone(), Notation::default());
                maps.push(OperatorMap { from: from.name.clone(), kinds, to });
            }
            MapText::Term { from, to } => {
                maps.push(term_map(text, [from, to], &identity.from, sorts, target)?)
            }
            MapText::Sort(..) | MapText::Label(..) => {}
        }
    }
    Ok(maps)
}

/// `op f(X, Y) to term ...`
fn term_map(
    text: &ViewText,
    [from, to]: [&Bubble; 2],
    theory: &Unit,
    sorts: &Mapping,
    target: &Scope,
) -> Result<OperatorMap> {
    let (source, scope) = (&text.source, &Scope::new(sorts.before.clone(), theory.declarations())?);
    let mut faults = Vec::new();
    let declared = variables(&text.variables, scope.sorts(), source, &mut faults);
    Error::all(faults)?;
    let left =
        Parser { scope, grammar: &Grammar::new(scope), variables: &declared, source }.term(from, None)?;
    let parameters: Vec<_> = left.variables().map(|variable| variable.name.clone()).collect();
    let is_general = parameters.len() + 1 == left.nodes().len()
        && (1..parameters.len()).all(|at| !parameters[..at].contains(&parameters[at]));
    let symbol = match left.root().node() {
        Node::Apply(symbol, arity)
            if is_general && scope.signature.symbol(*symbol).domain.len() == *arity as usize =>
        {
            scope.signature.symbol(*symbol)
        }
        _ => return Err(source.error(from.span(), "expected one operator, applied to distinct variables")),
    };
    let image = |sort: SortId| {
        let Type { sort, kind } = scope.type_of(sort);
        Type { sort: sorts.sort(&sort), kind }.resolve(target.sorts())
    };
    let mapped = declared
        .iter()
        .map(|(name, &sort)| Ok((name.clone(), image(sort)?)))
        .collect::<Result<Variables>>()?;
    let parser = Parser { scope: target, grammar: &Grammar::new(target), variables: &mapped, source };
    let term = parser.term(to, Some(image(symbol.range)?))?;
    for variable in term.variables() {
        let bound = left
            .variables()
            .find(|bound| bound.name == variable.name)
            .ok_or_else(|| parser.unbound(to, variable))?;
        if target.sorts().kind(image(bound.sort)?) != target.sorts().kind(variable.sort) {
            return Err(parser.unbound(to, variable));
        }
    }
    let mut names = Names::default();
    target.name_term(&term, &mut names);
    Ok(OperatorMap {
        from: symbol.name.clone(),
        kinds: Some(symbol.domain.iter().copied().chain([symbol.range]).collect()),
        to: Replacement::Term(Template { parameters, term: Arc::new(term), names }),
    })
}
