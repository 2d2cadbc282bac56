//! A change of names, applied to parts: the common ground of renamings, parameters and views.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Declarations, Names, Operator, OperatorName, Part, Role, Target, Template, Type};
use crate::maude::name::{Name, operator_name, readable, replace_parameters};
use crate::maude::syntax::Notation;
use crate::rewrite::{SortId, Sorts};

#[derive(Clone, Debug)]
pub(crate) enum Replacement {
    Name(Name, Notation),
    Term(Template),
}

pub(crate) struct OperatorMap {
    pub(crate) from: Name,
    /// The kinds of the arguments and the result. Without them, every operator of that name is meant.
    pub(crate) kinds: Option<Vec<SortId>>,
    pub(crate) to: Replacement,
}

pub(crate) struct Mapping {
    /// The sorts of what is mapped, by which [`OperatorMap::kinds`] are numbered.
    pub(crate) before: Sorts,
    pub(crate) sorts: FxHashMap<Name, Name>,
    /// What replaces a parameter between the braces in the name of a sort or a constant.
    pub(crate) parameters: FxHashMap<Name, String>,
    pub(crate) operators: Vec<OperatorMap>,
    pub(crate) labels: FxHashMap<Name, Name>,
}

impl Mapping {
    pub(crate) fn new(before: Sorts) -> Self {
        let (sorts, parameters, labels) = Default::default();
        Self { before, sorts, parameters, operators: Vec::new(), labels }
    }

    pub(crate) fn sort(&self, name: &Name) -> Name {
        match self.sorts.get(name) {
            Some(mapped) => mapped.clone(),
            None if self.parameters.is_empty() || !name.contains('{') => name.clone(),
            None => replace_parameters(name, |word| self.parameters.get(word).map(String::as_str)).into(),
        }
    }

    pub(crate) fn part(&self, part: &Part, role: Role) -> Arc<Part> {
        let old = &part.declarations;
        let declarations = Declarations {
            sorts: old.sorts.iter().map(|sort| self.sort(sort)).collect(),
            subsorts: old
                .subsorts
                .iter()
                .map(|(small, large)| (self.sort(small), self.sort(large)))
                .collect(),
            operators: old.operators.iter().map(|operator| self.operator(operator)).collect(),
            tests_sorts: old.tests_sorts,
        };
        Part::new(role, declarations, self.names(&part.names), part.body.clone())
    }

    /// The name of an operator that nothing is mapped to. A constant's may hold parameters: `empty{X}`.
    fn unmapped(&self, name: &Name, arity: usize) -> Name {
        if arity > 0 || self.parameters.is_empty() || name.starts_with('`') || !name.ends_with("`}") {
            return name.clone();
        }
        let replaced =
            replace_parameters(&readable(name), |word| self.parameters.get(word).map(String::as_str));
        operator_name(replaced.split(' '))
    }

    fn sort_or_kind(&self, old: &Type) -> Type {
        Type { sort: self.sort(&old.sort), kind: old.kind }
    }

    fn replacement(&self, name: &Name, full_name: impl Fn() -> OperatorName) -> Option<&Replacement> {
        let fits = |map: &&OperatorMap| {
            map.from == *name && (map.kinds.is_none() || map.kinds == full_name().kinds(&self.before))
        };
        self.operators.iter().find(fits).map(|map| &map.to)
    }

    fn operator(&self, old: &Operator) -> Operator {
        let mut new = Operator {
            name: self.unmapped(&old.name, old.domain.len()),
            domain: old.domain.iter().map(|place| self.sort_or_kind(place)).collect(),
            range: self.sort_or_kind(&old.range),
            attributes: old.attributes.clone(),
            place: old.place.clone(),
        };
        if let Some(Replacement::Name(name, notation)) = self.replacement(&old.name, || old.full_name()) {
            if *name != old.name || *notation != Notation::default() {
                new.attributes.notation = notation.clone();
            }
            new.name = name.clone();
        }
        new
    }

    pub(crate) fn target(&self, old: &Target) -> Target {
        match old {
            Target::SortTest(sort) => Target::SortTest(self.sort(sort)),
            Target::Term(template) => Target::Term(Template {
                parameters: template.parameters.clone(),
                term: template.term.clone(),
                names: self.names(&template.names),
            }),
            Target::Operator(operator) => {
                let name = match self.replacement(&operator.name, || operator.clone()) {
                    Some(Replacement::Term(template)) => return Target::Term(template.clone()),
                    Some(Replacement::Name(name, _)) => name.clone(),
                    None => self.unmapped(&operator.name, operator.profile.len() - 1),
                };
                let profile = operator.profile.iter().map(|sort| self.sort(sort)).collect();
                Target::Operator(OperatorName { name, profile })
            }
        }
    }

    fn names(&self, old: &Names) -> Names {
        let label = |label: &Name| self.labels.get(label).unwrap_or(label).clone();
        Names {
            sorts: old.sorts.iter().map(|(&id, place)| (id, self.sort_or_kind(place))).collect(),
            symbols: old.symbols.iter().map(|(&id, target)| (id, self.target(target))).collect(),
            labels: old.labels.iter().map(|(written, present)| (written.clone(), label(present))).collect(),
        }
    }
}
