//! The values of module expressions: sums, renamings and instances.

use std::sync::Arc;

use super::{Library, placed};
use crate::maude::algebra::{
    Mapping, OperatorMap, Parameter, Replacement, Role, Unit, View, instantiate, instantiate_view,
};
use crate::maude::syntax::{Argument, Expression, Form, MapText, ParameterText, Profile, TypeText, Word};
use crate::rewrite::{SortId, Sorts};
use crate::source::{Result, Source};

/// Where an expression is written: its file, and the parameters of the module or view round it.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) source: &'a Source,
    pub(super) parameters: &'a [Parameter],
}

impl Library {
    /// The parameters of a module or view, with the copies of their theories.
    pub(super) fn parameters(&mut self, source: &Source, texts: &[ParameterText]) -> Result<Unit> {
        let mut unit = Unit::default();
        for ParameterText { name, theory } in texts {
            let value = self.closed(Context { source, parameters: &[] }, theory)?;
            if !value.is_theory() {
                return Err(source.error(theory.span, "a parameter needs a theory, and this is a module"));
            } else if unit.free.iter().any(|earlier| earlier.name == name.name) {
                return Err(source.error(name.span, format!("there are two parameters `{}`", name.name)));
            }
            let parameter = Parameter { name: name.name.clone(), theory: value };
            unit.include(&parameter.copy()?);
            unit.free.push(parameter);
        }
        Ok(unit)
    }

    /// The value of an expression that must have no free parameters.
    pub(super) fn closed(&mut self, context: Context<'_>, expression: &Expression) -> Result<Arc<Unit>> {
        let unit = self.expression(context, expression)?;
        match unit.free.first() {
            None => Ok(unit),
            Some(free) => {
                let message = format!("this needs an argument in braces for its parameter `{}`", free.name);
                Err(context.source.error(expression.span, message))
            }
        }
    }

    fn expression(&mut self, context: Context<'_>, expression: &Expression) -> Result<Arc<Unit>> {
        self.form(context, &expression.form).map_err(|error| placed(error, context.source, expression.span))
    }

    fn form(&mut self, context: Context<'_>, form: &Form) -> Result<Arc<Unit>> {
        let unit = match form {
            Form::Named(name) => return Ok(self.module(name)?.unit.clone()),
            Form::Sum(summands) => {
                let mut sum = Unit::default();
                for summand in summands {
                    sum.include(&*self.closed(context, summand)?);
                }
                sum
            }
            Form::Renamed(inner, maps) => rename(&*self.expression(context, inner)?, maps, context.source)?,
            Form::Instance(inner, arguments) => {
                instantiate(&*self.expression(context, inner)?, &self.arguments(context, arguments)?)?
            }
        };
        Ok(Arc::new(unit))
    }

    fn arguments(&mut self, context: Context<'_>, arguments: &[Argument]) -> Result<Vec<Arc<View>>> {
        let value = |argument: &Argument| {
            self.argument(context, argument)
                .map_err(|error| placed(error, context.source, argument.name.span))
        };
        arguments.iter().map(value).collect()
    }

    fn argument(
        &mut self,
        context: Context<'_>,
        Argument { name, arguments }: &Argument,
    ) -> Result<Arc<View>> {
        match context.parameters.iter().find(|parameter| parameter.name == name.name) {
            Some(parameter) if arguments.is_empty() => parameter.as_view().map(Arc::new),
            _ => arguments.iter().try_fold(self.view(&name.name)?, |view, list| {
                instantiate_view(&view, &self.arguments(context, list)?).map(Arc::new)
            }),
        }
    }
}

fn rename(unit: &Unit, maps: &[MapText], source: &Source) -> Result<Unit> {
    let mut mapping = Mapping::new(unit.sorts()?);
    for map in maps {
        match map {
            MapText::Sort(from, to) => drop(mapping.sorts.insert(from.name.clone(), to.name.clone())),
            MapText::Label(from, to) => drop(mapping.labels.insert(from.name.clone(), to.name.clone())),
            MapText::Operator { from, profile, to, notation } => {
                // Maude passes over the lines of a renaming that name nothing.
                let Ok(kinds) =
                    profile.as_ref().map(|profile| kinds(profile, &mapping.before, source)).transpose()
                else {
                    continue;
                };
                let to = Replacement::Name(to.name.clone(), notation.clone());
                mapping.operators.push(OperatorMap { from: from.name.clone(), kinds, to });
            }
            MapText::Term { from, .. } => {
                return Err(source.error(from.span(), "only a view can map to a term"));
            }
        }
    }
    let mut renamed = Unit::default();
    renamed.extend(unit.parts().iter().map(|part| match part.role {
        Role::Parameter(_) => part.clone(),
        _ => mapping.part(part, part.role.clone()),
    }));
    renamed.free.clone_from(&unit.free);
    Ok(renamed)
}

pub(super) fn kinds(profile: &Profile, sorts: &Sorts, source: &Source) -> Result<Vec<SortId>> {
    let places = profile.domain.iter().chain([&profile.range]);
    places.map(|place| Ok(sorts.kind(resolve(place, sorts, source)?))).collect()
}

pub(super) fn sort(word: &Word, sorts: &Sorts, source: &Source) -> Result<SortId> {
    sorts.find(&word.name).ok_or_else(|| {
        let known = sorts.kinds().flat_map(|kind| sorts.members(kind).skip(1)).map(|sort| sorts.name(sort));
        source.error(word.span, format!("there is no sort `{}`", word.name)).suggest(&word.name, known)
    })
}

pub(super) fn resolve(text: &TypeText, sorts: &Sorts, source: &Source) -> Result<SortId> {
    let first = sort(&text.sorts[0], sorts, source)?;
    for other in &text.sorts[1..] {
        if sorts.kind(sort(other, sorts, source)?) != sorts.kind(first) {
            return Err(
                source.error(other.span, format!("this sort is not in the kind of `{}`", sorts.name(first)))
            );
        }
    }
    Ok(if text.kind { sorts.kind(first) } else { first })
}
