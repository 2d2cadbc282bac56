//! From the text of a module to a [`Module`]: imports, then sorts, then operators, then terms.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::expression::{Context, resolve};
use super::statement::statement;
use super::{Library, placed};
use crate::maude::algebra::{Body, Declarations, Operator, Part, Role, Type, Unit};
use crate::maude::mixfix::{Grammar, Parser};
use crate::maude::module::Module;
use crate::maude::name::Name;
use crate::maude::scope::{Scope, Variables};
use crate::maude::syntax::{ModuleText, OperatorText, TypeText, Word};
use crate::rewrite::{Sorts, SymbolId, Term};
use crate::source::{Error, Result, Source};

impl Library {
    pub(super) fn elaborate(&mut self, text: &ModuleText, includes: &[Name]) -> Result<Module> {
        let here = |error| placed(error, &text.source, text.name.span);
        let mut unit = self.imports(text, includes).map_err(here)?;
        let mut own = sort_declarations(text, &unit)?;
        let sorts = Declarations::sorts_of(unit.declarations().chain([&own])).map_err(here)?;
        let mut faults = Vec::new();
        own.operators =
            keep(text.operators.iter().map(|written| operator(written, &sorts, &text.source)), &mut faults);
        let variables = variables(&text.variables, &sorts, &text.source, &mut faults);
        // The operators of one `ops` share their faults.
        faults.dedup_by_key(|fault| fault.location());
        Error::all(faults)?;
        let scope = Scope::new(sorts, unit.declarations().chain([&own])).map_err(here)?;
        let body = body(text, &own, &scope, &variables)?;
        let role = if text.is_theory { Role::Theory } else { Role::Module };
        unit.extend([Part::new(role, own, scope.names_in(&body), Arc::new(body))]);
        Ok(Module::new(
            text.name.name.clone(),
            (text.source.clone(), text.span),
            Arc::new(unit),
            scope,
            variables,
        ))
    }

    fn imports(&mut self, text: &ModuleText, includes: &[Name]) -> Result<Unit> {
        let source = &text.source;
        let mut unit = self.parameters(source, &text.parameters)?;
        for name in includes.iter().filter(|&name| *name != text.name.name) {
            unit.include(&self.module(name)?.unit);
        }
        let (parameters, mut faults) = (unit.free.clone(), Vec::new());
        for import in &text.imports {
            match self.closed(Context { source, parameters: &parameters }, import) {
                Ok(imported) if imported.is_theory() && !text.is_theory => {
                    faults.push(
                        source.error(import.span, "a module cannot import a theory; make it a parameter"),
                    );
                }
                Ok(imported) => unit.include(&imported),
                Err(fault) => faults.push(fault),
            }
        }
        Error::all(faults).map(|()| unit)
    }
}

/// The values among `results`. The errors go to `faults`.
pub(super) fn keep<T>(results: impl Iterator<Item = Result<T>>, faults: &mut Vec<Error>) -> Vec<T> {
    results.filter_map(|result| result.map_err(|fault| faults.push(fault)).ok()).collect()
}

fn sort_declarations(text: &ModuleText, imported: &Unit) -> Result<Declarations> {
    let sorts: Vec<Name> = text.sorts.iter().map(|word| word.name.clone()).collect();
    let known: FxHashSet<&str> =
        imported.declarations().flat_map(|part| &part.sorts).chain(&sorts).map(|name| &**name).collect();
    let mut reported = FxHashSet::default();
    let used = text.subsorts.iter().flat_map(|(small, large)| [small, large]);
    Error::all(used.filter(|word| !known.contains(&*word.name) && reported.insert(&word.name)).map(
        |word| {
            let error = text.source.error(word.span, format!("there is no sort `{}`", word.name));
            error.suggest(&word.name, known.iter().copied())
        },
    ))?;
    Ok(Declarations {
        sorts,
        subsorts: text
            .subsorts
            .iter()
            .map(|(small, large)| (small.name.clone(), large.name.clone()))
            .collect(),
        operators: Vec::new(),
        tests_sorts: text.statements.iter().any(|statement| statement.body.tests_sorts(&text.source)),
    })
}

fn operator(text: &OperatorText, sorts: &Sorts, source: &Source) -> Result<Operator> {
    let place = |(written, position): (&TypeText, u32)| {
        if !text.attributes.polymorphic.contains(&position) {
            resolve(written, sorts, source)?;
        }
        Ok(Type { sort: written.sorts[0].name.clone(), kind: written.kind })
    };
    if !text.attributes.polymorphic.is_empty() && text.identity.is_some() {
        return Err(source.error(text.name.span, "a polymorphic operator cannot have an identity"));
    }
    Ok(Operator {
        name: text.name.name.clone(),
        domain: text.profile.domain.iter().zip(1..).map(place).collect::<Result<_>>()?,
        range: place((&text.profile.range, 0))?,
        attributes: text.attributes.clone(),
        place: (source.clone(), text.name.span),
    })
}

pub(super) fn variables(
    texts: &[(Word, TypeText)],
    sorts: &Sorts,
    source: &Source,
    faults: &mut Vec<Error>,
) -> Variables {
    let mut variables = Variables::default();
    for (word, written) in texts {
        match resolve(written, sorts, source) {
            Ok(sort) if *variables.entry(word.name.clone()).or_insert(sort) == sort => {}
            Ok(_) => faults
                .push(source.error(word.span, format!("variable `{}` already has another sort", word.name))),
            Err(fault) => faults.push(fault),
        }
    }
    variables
}

fn body(text: &ModuleText, own: &Declarations, scope: &Scope, variables: &Variables) -> Result<Body> {
    if text.statements.is_empty() && text.operators.iter().all(|operator| operator.identity.is_none()) {
        return Ok(Body::default());
    }
    let parser = Parser { scope, grammar: &Grammar::new(scope), variables, source: &text.source };
    let mut faults = Vec::new();
    let identities = text
        .operators
        .iter()
        .zip(&own.operators)
        .filter_map(|(text, operator)| identity(parser, text, operator).transpose());
    let identities = keep(identities, &mut faults);
    let statements =
        keep(text.statements.iter().filter_map(|text| statement(parser, text).transpose()), &mut faults);
    Error::all(faults).map(|()| Body { identities, statements })
}

fn identity(
    parser: Parser<'_>,
    text: &OperatorText,
    operator: &Operator,
) -> Result<Option<(SymbolId, Term)>> {
    let Some(bubble) = &text.identity else { return Ok(None) };
    let symbol = parser.scope.find(&operator.full_name())?;
    let side = usize::from(!operator.attributes.left_identity);
    let element = parser.term(bubble, Some(parser.scope.signature.symbol(symbol).domain[side]))?;
    if element.variables().next().is_some() {
        return Err(parser.source.error(bubble.span(), "an identity cannot have variables"));
    }
    Ok(Some((symbol, element)))
}
