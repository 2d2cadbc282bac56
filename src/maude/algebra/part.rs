//! The pieces that modules are made of, in which everything goes by name.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parameter;
use crate::maude::name::Name;
use crate::maude::syntax::Attributes;
use crate::rewrite::{SortId, Sorts, Statement, SymbolId, Term};
use crate::source::{Error, Result, Source, Span};

/// A sort, or the kind of that sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub(crate) sort: Name,
    pub(crate) kind: bool,
}

impl Type {
    pub(crate) fn resolve(&self, sorts: &Sorts) -> Result<SortId> {
        let sort = sorts.find(&self.sort).ok_or_else(|| missing_sort(&self.sort))?;
        Ok(if self.kind { sorts.kind(sort) } else { sort })
    }
}

fn missing_sort(name: &str) -> Error {
    Error::input(format!("there is no sort `{name}`"))
}

#[derive(Clone, Debug)]
pub(crate) struct Operator {
    pub(crate) name: Name,
    pub(crate) domain: Vec<Type>,
    pub(crate) range: Type,
    pub(crate) attributes: Attributes,
    pub(crate) place: (Source, Span),
}

impl Operator {
    pub(crate) fn full_name(&self) -> OperatorName {
        let profile = self.domain.iter().chain([&self.range]).map(|place| place.sort.clone()).collect();
        OperatorName { name: self.name.clone(), profile }
    }
}

/// An operator, told from its namesakes by a sort in the kind of each argument and of the result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OperatorName {
    pub(crate) name: Name,
    pub(crate) profile: Vec<Name>,
}

impl OperatorName {
    pub(crate) fn kinds(&self, sorts: &Sorts) -> Option<Vec<SortId>> {
        self.profile.iter().map(|name| sorts.find(name).map(|sort| sorts.kind(sort))).collect()
    }
}

/// What a symbol in a stored term stands for.
#[derive(Clone, Debug, Hash)]
pub(crate) enum Target {
    Operator(OperatorName),
    /// `_:: S`, for the sort of this name.
    SortTest(Name),
    /// A view has mapped the operator to a term.
    Term(Template),
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// The variables that stand for the arguments.
    pub(crate) parameters: Vec<Name>,
    pub(crate) term: Arc<Term>,
    pub(crate) names: Names,
}

impl Hash for Template {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.term), &self.names).hash(state);
    }
}

/// The present meaning of the sorts, symbols and labels in stored terms.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Names {
    pub(crate) sorts: BTreeMap<SortId, Type>,
    pub(crate) symbols: BTreeMap<SymbolId, Target>,
    pub(crate) labels: BTreeMap<Name, Name>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub(crate) sorts: Vec<Name>,
    pub(crate) subsorts: Vec<(Name, Name)>,
    pub(crate) operators: Vec<Operator>,
    /// Whether statements use `::`. It is declared only then, being an operator for each sort.
    pub(crate) tests_sorts: bool,
}

impl Declarations {
    /// The sorts of all of `parts` together.
    pub(crate) fn sorts_of<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Result<Sorts> {
        let (mut names, mut index) = (Vec::new(), FxHashMap::default());
        for name in parts.clone().flat_map(|part| &part.sorts) {
            index.entry(&**name).or_insert_with(|| {
                names.push(name.clone());
                names.len() - 1
            });
        }
        let find = |name: &Name| index.get(&**name).copied().ok_or_else(|| missing_sort(name));
        let pairs =
            parts.flat_map(|part| &part.subsorts).map(|(small, large)| Ok((find(small)?, find(large)?)));
        Sorts::new(&names, &pairs.collect::<Result<Vec<_>>>()?)
    }
}

/// The terms of a part.
#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) identities: Vec<(SymbolId, Term)>,
    pub(crate) statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Module,
    Theory,
    /// A copy of a theory, which an argument for this parameter replaces.
    Parameter(Name),
}

#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) role: Role,
    pub(crate) declarations: Declarations,
    pub(crate) names: Names,
    pub(crate) body: Arc<Body>,
    /// The same for parts that come from one text and are named alike, by whatever route.
    digest: u64,
}

impl Part {
    pub(crate) fn new(role: Role, declarations: Declarations, names: Names, body: Arc<Body>) -> Arc<Self> {
        let mut hasher = DefaultHasher::new();
        (Arc::as_ptr(&body), &role, &declarations.sorts, &declarations.subsorts, &names).hash(&mut hasher);
        for operator in &declarations.operators {
            (&operator.name, &operator.domain, &operator.range, &operator.attributes).hash(&mut hasher);
        }
        Arc::new(Self { role, declarations, names, body, digest: hasher.finish() })
    }
}

/// The value of a module expression.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unit {
    /// Each once, and after those that it imports.
    parts: Vec<Arc<Part>>,
    /// The parameters that still want an argument.
    pub(crate) free: Vec<Parameter>,
}

impl Unit {
    pub(crate) fn parts(&self) -> &[Arc<Part>] {
        &self.parts
    }

    pub(crate) fn extend(&mut self, parts: impl IntoIterator<Item = Arc<Part>>) {
        let mut present: FxHashSet<u64> = self.parts.iter().map(|part| part.digest).collect();
        self.parts.extend(parts.into_iter().filter(|part| present.insert(part.digest)));
    }

    pub(crate) fn include(&mut self, other: &Self) {
        self.extend(other.parts.iter().cloned());
    }

    pub(crate) fn declarations(&self) -> impl Iterator<Item = &Declarations> + Clone {
        self.parts.iter().map(|part| &part.declarations)
    }

    /// What the theories in it declare, as against the modules that they import.
    pub(crate) fn theory_declarations(&self) -> impl Iterator<Item = &Declarations> {
        self.parts.iter().filter(|part| part.role == Role::Theory).map(|part| &part.declarations)
    }

    pub(crate) fn is_theory(&self) -> bool {
        self.theory_declarations().next().is_some()
    }

    pub(crate) fn sorts(&self) -> Result<Sorts> {
        Declarations::sorts_of(self.declarations())
    }

    pub(crate) fn same_as(&self, other: &Self) -> bool {
        self.parts.iter().map(|part| part.digest).eq(other.parts.iter().map(|part| part.digest))
    }
}
