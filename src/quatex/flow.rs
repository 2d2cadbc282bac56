//! What follows from the call graph: which functions take steps, and which parameters are observed.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Definition, Expr, Form};
use crate::source::{Error, Result};

pub(super) struct Flow<'q> {
    functions: FxHashMap<&'q str, usize>,
    stepping: Closure<usize>,
    /// Pairs of a function and one of its parameters.
    observed: Closure<(usize, usize)>,
}

impl<'q> Flow<'q> {
    pub(super) fn new(definitions: &'q [Definition]) -> Result<Self> {
        let mut flow =
            Self { functions: FxHashMap::default(), stepping: Closure::new(), observed: Closure::new() };
        let repeated = definitions.iter().enumerate().filter_map(|(index, definition)| {
            let earlier = &definitions[flow.functions.insert(&definition.name, index)?].place;
            let error = definition.place.error(format!("`{}` is defined twice", definition.name));
            let line = earlier.source.line(earlier.span.start);
            Some(error.note(format!("it is also defined at {}:{line}", earlier.source.name())))
        });
        Error::all(repeated)?;
        for (index, definition) in definitions.iter().enumerate() {
            flow.visit(index, definition, &definition.body);
        }
        flow.stepping.close();
        flow.observed.close();
        Ok(flow)
    }

    pub(super) fn function(&self, name: &str) -> Option<usize> {
        self.functions.get(name).copied()
    }

    /// Whether a call may come to `#` or `discard`.
    pub(super) fn takes_steps(&self, name: &str) -> bool {
        self.function(name).is_some_and(|function| self.stepping.facts.contains(&function))
    }

    /// Whether an argument may reach `s.rval` unchanged.
    pub(super) fn observes(&self, function: usize, parameter: usize) -> bool {
        self.observed.facts.contains(&(function, parameter))
    }

    fn visit(&mut self, caller: usize, definition: &Definition, expr: &Expr) {
        let parameter = |expr: &Expr| match &expr.form {
            Form::Name(name) => {
                definition.parameters.iter().position(|known| known == name).map(|at| (caller, at))
            }
            _ => None,
        };
        if matches!(expr.form, Form::Next(_) | Form::Discard) {
            self.stepping.facts.insert(caller);
        }
        let children: &[Expr] = match &expr.form {
            Form::Next(later) => std::slice::from_ref(later),
            Form::Binary(_, sides) => &sides[..],
            Form::If(parts) => &parts[..],
            Form::Observe(_, argument) => {
                self.observed.facts.extend(parameter(argument));
                std::slice::from_ref(argument)
            }
            Form::Call(name, Ok(arguments)) => {
                if let Some(callee) = self.function(name) {
                    self.stepping.implies(callee, caller);
                    let passed_on =
                        arguments.iter().enumerate().filter_map(|(at, expr)| Some((at, parameter(expr)?)));
                    passed_on.for_each(|(at, own)| self.observed.implies((callee, at), own));
                }
                arguments
            }
            _ => &[],
        };
        children.iter().for_each(|child| self.visit(caller, definition, child));
    }
}

/// Facts, and everything that they imply.
struct Closure<T> {
    facts: FxHashSet<T>,
    implied: FxHashMap<T, Vec<T>>,
}

impl<T: Copy + Eq + Hash> Closure<T> {
    fn new() -> Self {
        Self { facts: FxHashSet::default(), implied: FxHashMap::default() }
    }

    fn implies(&mut self, premise: T, conclusion: T) {
        self.implied.entry(premise).or_default().push(conclusion);
    }

    fn close(&mut self) {
        let mut fresh: Vec<T> = self.facts.iter().copied().collect();
        while let Some(fact) = fresh.pop() {
            let conclusions = self.implied.remove(&fact).unwrap_or_default();
            fresh.extend(conclusions.into_iter().filter(|&conclusion| self.facts.insert(conclusion)));
        }
    }
}
