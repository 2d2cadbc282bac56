//! Carries terms from the scope in which they were parsed to one that imports them.

use rustc_hash::FxHashMap;

use super::Scope;
use crate::maude::algebra::{Body, Names, OperatorName, Target, Template, Type};
use crate::maude::name::{Name, readable};
use crate::rewrite::{Conclusion, Condition, Node, PrintItem, SortId, Statement, SymbolId, Term, Variable};
use crate::source::{Error, Result};

impl Scope {
    /// Names everything that the terms of `body` use.
    pub(crate) fn names_in(&self, body: &Body) -> Names {
        let mut names = Names::default();
        for (symbol, element) in &body.identities {
            self.name_symbol(*symbol, &mut names);
            self.name_term(element, &mut names);
        }
        for statement in &body.statements {
            names.labels.extend(statement.label.iter().map(|label| (label.clone(), label.clone())));
            self.name_term(&statement.left, &mut names);
            match &statement.conclusion {
                Conclusion::HasSort(sort) => self.name_sort(*sort, &mut names),
                Conclusion::Equals(right) | Conclusion::RewritesTo(right) => {
                    self.name_term(right, &mut names)
                }
            }
            for condition in &statement.conditions {
                match condition {
                    Condition::Sort(term, sort) => {
                        self.name_term(term, &mut names);
                        self.name_sort(*sort, &mut names);
                    }
                    Condition::Equal(left, right)
                    | Condition::Match { pattern: left, subject: right }
                    | Condition::Rewrite { subject: left, pattern: right } => {
                        self.name_term(left, &mut names);
                        self.name_term(right, &mut names);
                    }
                }
            }
        }
        names
    }

    pub(crate) fn name_term(&self, term: &Term, names: &mut Names) {
        for node in term.nodes() {
            match node {
                Node::Apply(symbol, _) | Node::Iterate(symbol, _) => self.name_symbol(*symbol, names),
                Node::Variable(variable) => self.name_sort(variable.sort, names),
                _ => {}
            }
        }
    }

    pub(crate) fn type_of(&self, sort: SortId) -> Type {
        let (sorts, kind) = (self.sorts(), self.sorts().is_kind(sort));
        let named = if kind { sorts.members(sort).nth(1).unwrap_or(sort) } else { sort };
        Type { sort: sorts.name(named).into(), kind }
    }

    fn name_sort(&self, sort: SortId, names: &mut Names) {
        names.sorts.entry(sort).or_insert_with(|| self.type_of(sort));
    }

    fn name_symbol(&self, id: SymbolId, names: &mut Names) {
        names.symbols.entry(id).or_insert_with(|| {
            match self.sort_tests.iter().find(|test| test.symbol == id) {
                Some(test) => Target::SortTest(self.type_of(test.sort).sort),
                None => {
                    let symbol = self.signature.symbol(id);
                    let profile =
                        symbol.domain.iter().chain([&symbol.range]).map(|&kind| self.type_of(kind).sort);
                    Target::Operator(OperatorName { name: symbol.name.clone(), profile: profile.collect() })
                }
            }
        });
    }

    pub(crate) fn find(&self, operator: &OperatorName) -> Result<SymbolId> {
        operator.kinds(self.sorts()).and_then(|kinds| self.symbol(&operator.name, &kinds)).ok_or_else(|| {
            let (domain, range) = operator.profile.split_at(operator.profile.len() - 1);
            let domain: String = domain.iter().map(|sort| format!("{sort} ")).collect();
            Error::input(format!(
                "there is no operator `{} : {domain}-> {}`",
                readable(&operator.name),
                range[0]
            ))
        })
    }
}

enum Meaning<'a> {
    Symbol(SymbolId),
    /// The names of a term's variables, and the term in the new scope.
    Term(&'a [Name], Term),
}

pub(crate) struct Translation<'a> {
    names: &'a Names,
    sorts: FxHashMap<SortId, SortId>,
    symbols: FxHashMap<SymbolId, Meaning<'a>>,
    /// Whether a view has mapped some operator to a term.
    has_templates: bool,
}

impl<'a> Translation<'a> {
    pub(crate) fn new(names: &'a Names, scope: &Scope) -> Result<Self> {
        let sorts = names.sorts.iter().map(|(&old, place)| Ok((old, place.resolve(scope.sorts())?)));
        let symbols = names.symbols.iter().map(|(&old, target)| Ok((old, Self::meaning(target, scope)?)));
        let (sorts, symbols) = (sorts.collect::<Result<_>>()?, symbols.collect::<Result<_>>()?);
        let has_templates = names.symbols.values().any(|target| matches!(target, Target::Term(_)));
        Ok(Self { names, sorts, symbols, has_templates })
    }

    fn meaning(target: &'a Target, scope: &Scope) -> Result<Meaning<'a>> {
        match target {
            Target::Operator(operator) => scope.find(operator).map(Meaning::Symbol),
            Target::Term(Template { parameters, term, names }) => {
                Ok(Meaning::Term(parameters, Translation::new(names, scope)?.term(term)))
            }
            Target::SortTest(sort) => {
                let test = scope.sort_tests.iter().find(|test| Some(test.sort) == scope.sorts().find(sort));
                test.map(|test| Meaning::Symbol(test.symbol))
                    .ok_or_else(|| Error::input(format!("there is no test for the sort `{sort}`")))
            }
        }
    }

    pub(crate) fn symbol(&self, old: SymbolId) -> Option<SymbolId> {
        match self.symbols[&old] {
            Meaning::Symbol(new) => Some(new),
            Meaning::Term(..) => None,
        }
    }

    pub(crate) fn term(&self, old: &Term) -> Term {
        if self.has_templates {
            return self.expanded(old);
        }
        let mut new = Term::default();
        old.nodes().for_each(|node| new.push(self.node(node)));
        new
    }

    fn node(&self, old: &Node) -> Node {
        let symbol = |old: &SymbolId| self.symbol(*old).unwrap_or(*old);
        match old {
            Node::Apply(old, arity) => Node::Apply(symbol(old), *arity),
            Node::Iterate(old, count) => Node::Iterate(symbol(old), count.clone()),
            Node::Variable(variable) => Node::Variable(self.variable(variable)),
            literal => literal.clone(),
        }
    }

    /// The slower way, which keeps subterms apart so that a template can copy and reorder them.
    fn expanded(&self, old: &Term) -> Term {
        let mut done: Vec<Term> = Vec::new();
        for node in old.nodes() {
            let mut arguments = done.split_off(done.len() - node.arity());
            if let Node::Apply(symbol, _) = node
                && let Meaning::Term(parameters, template) = &self.symbols[symbol]
            {
                // An associative operator may have more arguments than its template.
                loop {
                    let last = arguments.split_off(arguments.len() - parameters.len());
                    arguments.push(filled(template, parameters, &last));
                    if arguments.len() == 1 {
                        break done.append(&mut arguments);
                    }
                }
            } else {
                let mut new = Term::default();
                arguments.iter().for_each(|argument| new.append(argument.root()));
                new.push(self.node(node));
                done.push(new);
            }
        }
        done.pop().unwrap_or_default()
    }

    fn variable(&self, old: &Variable) -> Variable {
        Variable { name: old.name.clone(), sort: self.sorts[&old.sort] }
    }

    pub(crate) fn statement(&self, old: &Statement) -> Statement {
        let conditions = old.conditions.iter().map(|condition| match condition {
            Condition::Equal(left, right) => Condition::Equal(self.term(left), self.term(right)),
            Condition::Sort(term, sort) => Condition::Sort(self.term(term), self.sorts[sort]),
            Condition::Match { pattern, subject } => {
                Condition::Match { pattern: self.term(pattern), subject: self.term(subject) }
            }
            Condition::Rewrite { subject, pattern } => {
                Condition::Rewrite { subject: self.term(subject), pattern: self.term(pattern) }
            }
        });
        let print = old.print.iter().map(|item| match item {
            PrintItem::Variable(variable) => PrintItem::Variable(self.variable(variable)),
            PrintItem::Text(_) => item.clone(),
        });
        Statement {
            left: self.term(&old.left),
            conclusion: match &old.conclusion {
                Conclusion::HasSort(sort) => Conclusion::HasSort(self.sorts[sort]),
                Conclusion::Equals(right) => Conclusion::Equals(self.term(right)),
                Conclusion::RewritesTo(right) => Conclusion::RewritesTo(self.term(right)),
            },
            conditions: conditions.collect(),
            label: old.label.as_ref().map(|label| self.names.labels[label].clone()),
            owise: old.owise,
            print: print.collect(),
        }
    }
}

fn filled(template: &Term, parameters: &[Name], arguments: &[Term]) -> Term {
    let mut term = Term::default();
    for node in template.nodes() {
        let position = match node {
            Node::Variable(variable) => parameters.iter().position(|name| *name == variable.name),
            _ => None,
        };
        match position {
            Some(position) => term.append(arguments[position].root()),
            None => term.push(node.clone()),
        }
    }
    term
}
