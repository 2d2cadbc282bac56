//! Finds `initState`, `tick`, `getTime`, `val` and `sat` in a module, and reads observations.

use std::sync::Arc;

use crate::maude::Module;
use crate::rewrite::{Held, Node, SortId, SymbolId, Term, Variable, Worker};
use crate::source::{Error, Result, Source};
use crate::system::Observation;

/// Names that stand for the state in an observation, though the module does not declare them.
const USUAL_NAMES: [&str; 2] = ["C", "S"];

/// A term with a place for the state.
pub(super) struct Template {
    pub(super) text: String,
    term: Term,
    variable: Option<Variable>,
}

impl Template {
    #[inline]
    pub(super) fn fill(&self, worker: &mut Worker, state: &Held) -> Result<Held> {
        worker.instantiate(&self.term, self.variable.as_ref().map(|variable| (variable, state)).as_slice())
    }
}

pub(super) struct Convention {
    pub(super) module: Arc<Module>,
    /// The kind of the states.
    kind: SortId,
    pub(super) tick: Option<Template>,
    pub(super) clock: Option<Template>,
}

pub(super) fn initial(module: &Module, written: Option<&Source>) -> Result<Term> {
    let term = match written {
        Some(source) => module.term(source)?,
        None if module.signature().named("initState").is_empty() => {
            let error = Error::input(format!("the module {} has no `initState`", module.name()));
            return Err(
                error.help("give the initial state with --init TERM, or another module with --module NAME")
            );
        }
        None => module.term(&Source::new("the initial state", "initState"))?,
    };
    match term.variables().next() {
        Some(variable) => Err(Error::input(format!("the initial state has a variable, `{}`", variable.name))),
        None => Ok(term.clone()),
    }
}

impl Convention {
    pub(super) fn new(module: Arc<Module>, initial: &Term) -> Result<Self> {
        let sort = module.signature().least_sort(initial.root());
        let kind = module
            .signature()
            .sorts()
            .kind(sort.ok_or_else(|| Error::input("the initial state has no sort"))?);
        let convention = Self { module, kind, tick: None, clock: None };
        let signature = convention.module.signature();
        let tick = convention
            .operator("tick", 1)
            .filter(|&tick| signature.sorts().kind(signature.symbol(tick).range) == kind);
        let clock = convention.operator("getTime", 1).map(|clock| convention.applying(clock, None));
        Ok(Self { tick: tick.map(|tick| convention.applying(tick, None)), clock, ..convention })
    }

    pub(super) fn observation(&self, observation: Observation<'_>) -> Result<Template> {
        match observation {
            Observation::Text(text) => self.written(text),
            Observation::Value(number) => self.numbered("val", number),
            Observation::Truth(number) => self.numbered("sat", number),
        }
    }

    /// The operator of that name whose last argument is a state.
    fn operator(&self, name: &str, arity: usize) -> Option<SymbolId> {
        let signature = self.module.signature();
        signature.named(name).iter().copied().find(|&symbol| {
            let domain = &signature.symbol(symbol).domain;
            domain.len() == arity && signature.sorts().kind(domain[arity - 1]) == self.kind
        })
    }

    fn variable(&self, name: &str) -> Variable {
        Variable { name: name.into(), sort: self.kind }
    }

    fn applying(&self, symbol: SymbolId, number: Option<u64>) -> Template {
        let variable = self.variable("state");
        let arguments = number
            .map(|number| Node::Integer(number.into()))
            .into_iter()
            .chain([Node::Variable(variable.clone())]);
        let arguments: Vec<Term> = arguments.map(Term::leaf).collect();
        let first = number.map(|number| format!("{number}, ")).unwrap_or_default();
        Template {
            text: format!("{}({first}state)", self.module.signature().symbol(symbol).name),
            term: Term::apply(symbol, arguments.iter().map(Term::root)),
            variable: Some(variable),
        }
    }

    fn numbered(&self, name: &str, number: u64) -> Result<Template> {
        let template = self.operator(name, 2).map(|symbol| self.applying(symbol, Some(number)));
        template
            .filter(|template| self.module.signature().least_sort(template.term.root()).is_some())
            .ok_or_else(|| {
                Error::input(format!(
                    "the module {} has no operator `{name}` on a number and a state",
                    self.module.name()
                ))
            })
    }

    fn written(&self, text: &str) -> Result<Template> {
        let (source, sorts) = (Source::new("the observation", text), self.module.signature().sorts());
        let with_usual_names = |error| {
            self.module.term_with(&source, &USUAL_NAMES.map(|name| self.variable(name))).or(Err(error))
        };
        let term = self.module.term(&source).or_else(with_usual_names)?;
        let variable = term.variables().next().cloned();
        if let Some(first) = &variable {
            if let Some(second) = term.variables().find(|&other| other != first) {
                let error = Error::input(format!(
                    "this observation has two variables, `{}` and `{}`",
                    first.name, second.name
                ));
                return Err(error.note("its one variable stands for the state"));
            }
            if sorts.kind(first.sort) != self.kind {
                let (name, sort) = (&first.name, sorts.name(first.sort));
                return Err(Error::input(format!(
                    "`{name}` stands for the state, but no state has its sort, {sort}"
                )));
            }
        }
        Ok(Template { text: text.trim().to_owned(), term, variable })
    }
}
