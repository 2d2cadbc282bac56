//! Syntax to a [`Program`]: names are resolved, sorts checked and families expanded.

mod calls;
mod constant;
mod formula;
mod graph;
mod layout;
mod observe;
mod parameters;
mod scope;

use std::sync::{Arc, Mutex};

use num_rational::BigRational;

pub(super) use calls::Calls;
use graph::Builder;
use layout::Layout;
pub(super) use scope::Vocabulary;
use scope::{Expand, Observed, Scope};

use super::syntax::{Declaration, File, Name, Range, Term, TermKind};
use super::{Duration, Observation, Program, SpaceId, parser};
use crate::constraint::Sort;
use crate::source::{Error, Result, Source, Span};
use crate::system;

/// What these count towards the limit on expansion, in rough proportion to their memory.
const PARTS_OF_A_FORMULA: u64 = 24;
const PARTS_OF_A_VARIABLE: u64 = 8;
const MAX_ERRORS: usize = 100;

impl Program {
    /// Reads a model. `overrides` are the names of parameters, each with the text of a constant.
    pub(crate) fn compile(source: &Source, overrides: &[(String, String)]) -> Result<Self> {
        let file = parser::file(source)?;
        let calls = Calls::new(source, &file.definitions)?;
        let mut vocabulary = Vocabulary::default();
        let mut scope = Scope::new(source, &mut vocabulary);
        parameters::define(&mut scope, &file.parameters, overrides)?;
        let mut compiler = Compiler {
            builder: Builder::new(scope, &calls),
            layout: Layout::new(),
            factor: None,
            observations: Vec::new(),
            errors: Vec::new(),
        };
        compiler.pass(&file, |compiler, declaration| declare_names(&mut compiler.builder.scope, declaration));
        Error::all(std::mem::take(&mut compiler.errors))?;
        compiler.pass(&file, Compiler::declaration);
        compiler.definitions(&file);

        let Compiler { builder: Builder { graph, .. }, mut layout, factor, observations, mut errors } =
            compiler;
        errors.sort_by_cached_key(|error| error.location().map(|at| (at.line, at.column)));
        errors.dedup_by_key(|error| error.location());
        Error::all(errors)?;
        layout.inherit();
        let mut agents: Vec<_> = vocabulary.agents.iter().collect();
        agents.sort_unstable_by_key(|(_, id)| **id);
        Ok(Self {
            source: source.clone(),
            processes: graph.processes,
            origins: graph.origins,
            labels: graph.labels,
            formulas: graph.formulas,
            agents: agents.into_iter().map(|(name, _)| name.clone()).collect(),
            spaces: layout.spaces,
            children: layout.children,
            durations: layout.durations,
            factor: factor.unwrap_or_default(),
            starts: layout.starts,
            observations,
            vocabulary: Mutex::new(vocabulary),
        })
    }

    /// Reads a goal, an atom or the string of a query. Agents that the model never mentions get
    /// numbers past the end of [`agents`](Self::agents).
    pub(crate) fn observation(&self, source: &Source) -> Result<Observation> {
        Scope::new(source, &mut self.vocabulary()).observation(&parser::term(source)?)
    }

    /// What a query's `s.rval` means on a model.
    pub(crate) fn probe(&self, asked: system::Observation<'_>) -> Result<Observation> {
        match asked {
            system::Observation::Text(text) => self.observation(&Source::new("the observation", text)),
            system::Observation::Value(1) => Ok(Observation::Final(Box::new(Observation::Time))),
            _ => Err(Error::input("a .sscc model numbers one observation only: `s.rval(1)`, its end time")
                .help("give any other in quotes, as in `s.rval(\"entails(root, DONE)\")`")),
        }
    }
}

struct Compiler<'a> {
    builder: Builder<'a>,
    layout: Layout,
    factor: Option<BigRational>,
    observations: Vec<(Arc<str>, Observation)>,
    errors: Vec<Error>,
}

impl<'a> Expand<'a> for Compiler<'a> {
    fn scope(&mut self) -> &mut Scope<'a> {
        &mut self.builder.scope
    }
}

impl Compiler<'_> {
    /// Visits every declaration. An error ends only the declaration, or the family, that it is in.
    fn pass(&mut self, file: &File, mut visit: impl FnMut(&mut Self, &Declaration) -> Result<()>) {
        for item in &file.declarations {
            let outcome = self.expand(std::slice::from_ref(item), &mut visit);
            if !self.goes_on(outcome) {
                return;
            }
        }
    }

    fn goes_on(&mut self, outcome: Result<()>) -> bool {
        self.errors.extend(outcome.err());
        self.errors.len() < MAX_ERRORS && !self.builder.scope.is_spent()
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        let scope = &mut self.builder.scope;
        match declaration {
            Declaration::Variables(..) => {}
            Declaration::Factor(term) => {
                let Ok(Duration::Constant(factor)) = Duration::constant(scope.number(term)?) else {
                    return Err(scope.error(term.span, "the factor must be 0, or between 1e-100 and 1e100"));
                };
                if self.factor.replace(factor).is_some() {
                    return Err(declared_twice(&scope.source, "factor", term.span));
                }
            }
            Declaration::Space(path, parts) => self.layout.declare(&mut self.builder, path, parts)?,
            Declaration::Run(process) => self.layout.start(&mut self.builder, SpaceId::ROOT, process)?,
            Declaration::Observe(name, indices, term) => {
                self.observations.push((scope.full_name(name, indices)?, scope.observation(term)?));
            }
        }
        Ok(())
    }

    /// Compiles what was called, and each definition without arguments so that it is checked too.
    fn definitions(&mut self, file: &File) {
        let mut plain =
            file.definitions.iter().enumerate().filter(|(_, definition)| definition.arguments.is_empty());
        let mut outcome = Some(Ok(()));
        while outcome.is_some_and(|outcome| self.goes_on(outcome)) {
            outcome = self.builder.next_body().or_else(|| {
                let (number, definition) = plain.next()?;
                Some(self.builder.instance((number, Vec::new()), definition.name.span).map(drop))
            });
        }
    }
}

/// Variables and observations may be used before they are declared, so they are entered first.
fn declare_names(scope: &mut Scope, declaration: &Declaration) -> Result<()> {
    match declaration {
        Declaration::Variables(sort, variables) => Error::all(
            variables.iter().filter_map(|(name, ranges)| declare_variables(scope, *sort, name, ranges).err()),
        ),
        Declaration::Observe(name, indices, term) => {
            let full = scope.full_name(name, indices)?;
            if observe::BUILT_IN.contains(&&*full) {
                return Err(scope.error(name.span, format!("`{full}` is a built-in observation")));
            }
            scope.spend(PARTS_OF_A_VARIABLE + scope.locals.len() as u64, name.span)?;
            let observed =
                Observed { source: scope.source.clone(), locals: scope.locals.clone(), term: term.clone() };
            match scope.vocabulary.observed.insert(full.clone(), observed) {
                Some(_) => Err(declared_twice(&scope.source, &full, name.span)),
                None => Ok(()),
            }
        }
        _ => Ok(()),
    }
}

fn declare_variables(scope: &mut Scope, sort: Sort, name: &Name, ranges: &[Range]) -> Result<()> {
    let mut names = vec![name.text.to_string()];
    for (position, range) in ranges.iter().enumerate() {
        let values = scope.values(range)?;
        scope.spend(names.len() as u64 * values.size_hint().0 as u64 * PARTS_OF_A_VARIABLE, name.span)?;
        let values: Vec<_> = values.collect();
        let open = if position == 0 { "[" } else { "," };
        let close = if position + 1 == ranges.len() { "]" } else { "" };
        names = names
            .iter()
            .flat_map(|start| values.iter().map(move |value| format!("{start}{open}{value}{close}")))
            .collect();
        scope.vocabulary.indexed.insert(name.text.clone());
    }
    for full in names {
        let variable = scope.vocabulary.formulas.variable(&full, sort);
        if scope.vocabulary.parameters.contains_key(&name.text)
            || scope.vocabulary.variables.insert(full.as_str().into(), variable).is_some()
        {
            return Err(declared_twice(&scope.source, &full, name.span));
        }
    }
    Ok(())
}

fn declared_twice(source: &Source, name: &str, span: Span) -> Error {
    source.error(span, format!("`{name}` is declared twice"))
}

/// The last segment of a path, and the agents before it.
fn segments(path: &Term) -> (&Term, &[Term]) {
    match &path.kind {
        TermKind::Path(segments) => segments.split_last().expect("a path has two segments or more"),
        _ => (path, &[]),
    }
}
