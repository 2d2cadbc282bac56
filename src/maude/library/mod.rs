//! The modules and views that are known, by name. Each is worked out from its text when first
//! needed, and again if something that it uses has been redefined.

mod expression;
mod module;
mod statement;
mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::algebra::View;
use super::module::Module;
use super::name::Name;
use super::syntax::{Class, Item, ModuleText, ViewText, Word};
use super::{prelude, refused};
use crate::source::{Error, Result, Source, Span};

/// How long a chain of modules may be that all have to be worked out at once.
const MAX_DEPTH: usize = 150;

type Key = (Class, Name);

#[derive(Clone)]
pub(crate) enum Definition {
    /// With the modules that `set include` adds to it.
    Module(Arc<ModuleText>, Vec<Name>),
    View(Arc<ViewText>),
    /// The one of this name in our own library.
    Standard,
    Refused(&'static str),
    Faulty,
}

#[derive(Clone)]
enum Value {
    Module(Arc<Module>),
    /// With the modules that it names.
    View(Arc<View>, Vec<Arc<Module>>),
}

#[derive(Default)]
pub(crate) struct Library {
    definitions: FxHashMap<Key, Definition>,
    values: FxHashMap<Key, Value>,
    /// For each name, those whose values were worked out from it.
    users: FxHashMap<Key, Vec<Key>>,
    /// What is being worked out, each with the modules that it has named so far.
    under_way: Vec<(Key, Vec<Arc<Module>>)>,
    /// The prelude and its files, which a user's redefinitions do not touch. It has none of its own.
    standard: Option<Box<Library>>,
    /// Set when something fails only because a module that it uses has failed before.
    pub(crate) met_fault: bool,
}

impl Library {
    pub(crate) fn new() -> Self {
        Self { standard: Some(Box::default()), ..Self::default() }
    }

    pub(crate) fn define(&mut self, class: Class, name: Name, definition: Definition) {
        let key = (class, name);
        // Files are often loaded many times over.
        if !self.definitions.get(&key).is_some_and(|old| old.reads_as(&definition)) {
            let mut stale = vec![key.clone()];
            while let Some(key) = stale.pop() {
                self.values.remove(&key);
                stale.extend(self.users.remove(&key).unwrap_or_default());
            }
        }
        self.definitions.insert(key, definition);
    }

    pub(crate) fn module(&mut self, name: &Name) -> Result<Arc<Module>> {
        match self.value((Class::Module, name.clone()))? {
            Value::Module(module) => {
                self.note_named([module.clone()]);
                Ok(module)
            }
            Value::View(..) => unreachable!("the key is a module's"),
        }
    }

    pub(crate) fn view(&mut self, name: &Name) -> Result<Arc<View>> {
        match self.value((Class::View, name.clone()))? {
            Value::View(view, named) => {
                self.note_named(named);
                Ok(view)
            }
            Value::Module(_) => unreachable!("the key is a view's"),
        }
    }

    pub(crate) fn module_at(&mut self, source: &Source, word: &Word) -> Result<Arc<Module>> {
        self.module(&word.name).map_err(|error| placed(error, source, word.span))
    }

    /// The names that can be used, in alphabetical order.
    pub(crate) fn names(&self, class: Class) -> Vec<&str> {
        let defined = self.definitions.keys().filter(|key| key.0 == class).map(|key| &*key.1);
        let standard =
            prelude::contents(prelude::PRELUDE).filter(|entry| entry.0 == class).map(|entry| entry.1);
        let mut names: Vec<&str> = defined.chain(standard.map(|name| -> &str { name })).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn note_named(&mut self, modules: impl IntoIterator<Item = Arc<Module>>) {
        if let Some((_, named)) = self.under_way.last_mut() {
            named.extend(modules);
        }
    }

    fn take_named(&mut self) -> Vec<Arc<Module>> {
        self.under_way.last_mut().map(|(_, named)| std::mem::take(named)).unwrap_or_default()
    }

    fn value(&mut self, key: Key) -> Result<Value> {
        if let Some((user, _)) = self.under_way.last() {
            self.users.entry(key.clone()).or_default().push(user.clone());
        }
        if let Some(value) = self.values.get(&key) {
            return Ok(value.clone());
        } else if let Some(start) = self.under_way.iter().position(|(earlier, _)| *earlier == key) {
            let cycle: Vec<&str> =
                self.under_way[start..].iter().map(|(key, _)| key).chain([&key]).map(|key| &*key.1).collect();
            return Err(Error::input(format!("`{}` imports itself: {}", key.1, cycle.join(" -> "))));
        } else if self.under_way.len() >= MAX_DEPTH {
            return Err(Error::input(format!(
                "imports nest deeper than the limit of {MAX_DEPTH} after a redefinition"
            )));
        }
        let definition = self.definition(&key)?;
        self.under_way.push((key.clone(), Vec::new()));
        let value = self.evaluate(&key, definition);
        self.under_way.pop();
        self.values.insert(key, value.clone()?);
        value
    }

    fn definition(&self, key: &Key) -> Result<Definition> {
        if let Some(definition) = self.definitions.get(key) {
            return Ok(definition.clone());
        }
        let (class, name) = (key.0, &*key.1);
        let noun = if class == Class::Module { "module" } else { "view" };
        let missing = || Error::input(format!("there is no {noun} `{name}`"));
        match (prelude::home(class, name), refused::module(name)) {
            (Some(_), _) if self.standard.is_none() => match prelude::read(class, name)? {
                Some(Item::Module(text)) => Ok(Definition::Module(Arc::new(text), Vec::new())),
                Some(Item::View(text)) => Ok(Definition::View(Arc::new(text))),
                _ => Err(missing()),
            },
            (Some(prelude::PRELUDE), _) => Ok(Definition::Standard),
            (Some(file), _) => Err(missing().help(format!("write `load {file}` first"))),
            (None, Some(feature)) => Ok(Definition::Refused(feature)),
            (None, None) => Err(missing().suggest(name, self.names(class))),
        }
    }

    fn evaluate(&mut self, key: &Key, definition: Definition) -> Result<Value> {
        match definition {
            Definition::Module(text, includes) => {
                let mut module = self.elaborate(&text, &includes)?;
                module.imports = self.take_named();
                Ok(Value::Module(Arc::new(module)))
            }
            Definition::View(text) => {
                Ok(Value::View(Arc::new(self.elaborate_view(&text)?), self.take_named()))
            }
            Definition::Standard => self.standard.get_or_insert_default().value(key.clone()),
            Definition::Refused(feature) => Err(refused::error(&format!("`{}`", key.1), feature)),
            Definition::Faulty => {
                self.met_fault = true;
                Err(Error::input(format!("`{}` cannot be used, since it has errors", key.1)))
            }
        }
    }
}

impl Definition {
    fn reads_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Module(a, includes), Self::Module(b, others)) => {
                includes == others && a.source.slice(a.span) == b.source.slice(b.span)
            }
            (Self::View(a), Self::View(b)) => a.source.slice(a.span) == b.source.slice(b.span),
            (Self::Standard, Self::Standard) => true,
            _ => false,
        }
    }
}

/// Gives an error a place, unless it has one.
pub(crate) fn placed(error: Error, source: &Source, span: Span) -> Error {
    if error.location().is_some() { error } else { error.at(source, span) }
}
