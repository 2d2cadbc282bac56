//! Parameters, views and instances. Every sort of argument is first made into a [`View`].

use std::sync::Arc;

use super::{Mapping, OperatorMap, OperatorName, Replacement, Role, Target, Unit};
use crate::maude::name::Name;
use crate::maude::syntax::Notation;
use crate::source::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    pub(crate) theory: Arc<Unit>,
}

/// What stands for each sort and operator of a theory.
#[derive(Clone, Debug)]
pub(crate) struct View {
    pub(crate) name: Name,
    pub(crate) from: Arc<Unit>,
    /// Its free parameters are those of the view.
    pub(crate) to: Unit,
    pub(crate) sorts: Vec<(Name, Name)>,
    pub(crate) operators: Vec<(OperatorName, Target)>,
}

impl Parameter {
    /// The theory as the parameterized module sees it, where `Elt` is `X$Elt`.
    pub(crate) fn copy(&self) -> Result<Unit> {
        Ok(self.copy_by(&self.mapping()?))
    }

    /// This parameter as an argument for another.
    pub(crate) fn as_view(&self) -> Result<View> {
        self.after(self.name.clone(), &View::identity(self.theory.clone()))
    }

    /// A view into this parameter's theory, continued into its copy.
    fn after(&self, name: Name, view: &View) -> Result<View> {
        let mapping = self.mapping()?;
        Ok(view.followed_by(name, &mapping, self.copy_by(&mapping)))
    }

    fn mapping(&self) -> Result<Mapping> {
        let mut mapping = Mapping::new(self.theory.sorts()?);
        let qualified = |name: &Name| Name::from(format!("{}${name}", self.name));
        for declarations in self.theory.theory_declarations() {
            mapping.sorts.extend(declarations.sorts.iter().map(|sort| (sort.clone(), qualified(sort))));
            for constant in declarations.operators.iter().filter(|operator| operator.attributes.pconst) {
                let kinds = constant.full_name().kinds(&mapping.before);
                let to = Replacement::Name(qualified(&constant.name), Notation::default());
                mapping.operators.push(OperatorMap { from: constant.name.clone(), kinds, to });
            }
        }
        Ok(mapping)
    }

    fn copy_by(&self, mapping: &Mapping) -> Unit {
        let mut copy = Unit::default();
        copy.extend(self.theory.parts().iter().map(|part| match part.role {
            Role::Theory => mapping.part(part, Role::Parameter(self.name.clone())),
            _ => part.clone(),
        }));
        copy
    }
}

impl View {
    /// Maps everything that a theory declares to itself.
    pub(crate) fn identity(theory: Arc<Unit>) -> Self {
        let (mut sorts, mut operators) = (Vec::new(), Vec::new());
        for declarations in theory.theory_declarations() {
            sorts.extend(declarations.sorts.iter().map(|sort| (sort.clone(), sort.clone())));
            let names = declarations.operators.iter().map(|operator| operator.full_name());
            operators.extend(names.map(|name| (name.clone(), Target::Operator(name))));
        }
        Self { name: "".into(), to: (*theory).clone(), from: theory, sorts, operators }
    }

    pub(crate) fn followed_by(&self, name: Name, mapping: &Mapping, to: Unit) -> Self {
        Self {
            name,
            from: self.from.clone(),
            to,
            sorts: self.sorts.iter().map(|(from, to)| (from.clone(), mapping.sort(to))).collect(),
            operators: self.operators.iter().map(|(from, to)| (from.clone(), mapping.target(to))).collect(),
        }
    }
}

pub(crate) fn instantiate(unit: &Unit, arguments: &[Arc<View>]) -> Result<Unit> {
    Ok(substitute(unit, arguments)?.0)
}

pub(crate) fn instantiate_view(view: &View, arguments: &[Arc<View>]) -> Result<View> {
    let (to, mapping) = substitute(&view.to, arguments)?;
    let names: Vec<&str> = arguments.iter().map(|argument| &*argument.name).collect();
    Ok(view.followed_by(format!("{}{{{}}}", view.name, names.join(",")).into(), &mapping, to))
}

fn substitute(unit: &Unit, arguments: &[Arc<View>]) -> Result<(Unit, Mapping)> {
    if unit.free.len() != arguments.len() {
        let (wanted, given) = (unit.free.len(), arguments.len());
        return Err(Error::input(format!(
            "the number of arguments is {given}, but that of parameters is {wanted}"
        )));
    }
    let (mut instance, mut mapping) = (Unit::default(), Mapping::new(unit.sorts()?));
    for (parameter, view) in unit.free.iter().zip(arguments) {
        if !view.to.free.is_empty() {
            return Err(Error::input(format!("view `{}` needs arguments of its own", view.name)));
        } else if !view.from.same_as(&parameter.theory) {
            let (view, parameter) = (&view.name, &parameter.name);
            return Err(Error::input(format!("`{view}` is not from the theory of parameter `{parameter}`")));
        }
        let mut view = view.clone();
        if view.to.is_theory() {
            // The parameter stays, with a stronger theory, and `List{X}` becomes `List{View}{X}`.
            let stronger = Parameter { name: parameter.name.clone(), theory: Arc::new(view.to.clone()) };
            view = Arc::new(stronger.after(format!("{}}}{{{}", view.name, parameter.name).into(), &view)?);
            instance.free.push(stronger);
        }
        instance.include(&view.to);
        bind(&mut mapping, parameter, &view)?;
    }
    let kept = unit.parts().iter().filter(|part| {
        !matches!(&part.role, Role::Parameter(name) if unit.free.iter().any(|free| free.name == *name))
    });
    let parts: Vec<_> = kept.map(|part| mapping.part(part, part.role.clone())).collect();
    instance.extend(parts);
    Ok((instance, mapping))
}

fn bind(mapping: &mut Mapping, parameter: &Parameter, view: &View) -> Result<()> {
    let copy = parameter.mapping()?;
    mapping.parameters.insert(parameter.name.clone(), view.name.to_string());
    mapping.sorts.extend(view.sorts.iter().map(|(from, to)| (copy.sort(from), to.clone())));
    for (from, to) in &view.operators {
        let Target::Operator(from) = copy.target(&Target::Operator(from.clone())) else { continue };
        let to = match to {
            Target::Term(template) => Replacement::Term(template.clone()),
            Target::Operator(to) if to.name != from.name => {
                Replacement::Name(to.name.clone(), Notation::default())
            }
            _ => continue,
        };
        mapping.operators.push(OperatorMap { kinds: from.kinds(&mapping.before), from: from.name, to });
    }
    Ok(())
}
