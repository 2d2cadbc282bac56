//! A module that is ready for use: to parse in, to print in, and to compile.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::{Declarations, Unit};
use super::explored::{SearchQuery, model_checker};
use super::mixfix::{Goal, Grammar, Parsed, Parser, Relation};
use super::name::{Name, readable};
use super::print::{Printer, Style};
use super::reflect::pretty_printer;
use super::scope::{Hook, Scope, SortTest, Translation, Variables};
use super::syntax::{Bubble, Command};
use super::{reader, refused};
use crate::rewrite::{
    Builtin, Conclusion, Condition, External, Node, Pattern, RuleId, Signature, SortId, Statement, Term,
    Theory, TheoryBuilder, Variable,
};
use crate::source::{Result, Source, Span};

pub(crate) struct Module {
    name: Name,
    pub(super) text: (Source, Span),
    /// The module's own part is the last.
    pub(super) unit: Arc<Unit>,
    pub(super) scope: Arc<Scope>,
    /// The modules that it names, in which `metaPrettyPrint` may be asked to print.
    pub(super) imports: Vec<Arc<Module>>,
    variables: Variables,
    grammar: OnceLock<Grammar>,
    theory: OnceLock<Result<Arc<Theory>>>,
    with_sort_tests: OnceLock<Result<Arc<Module>>>,
}

impl Module {
    pub(super) fn new(
        name: Name,
        text: (Source, Span),
        unit: Arc<Unit>,
        scope: Scope,
        variables: Variables,
    ) -> Self {
        let (grammar, theory, with_sort_tests) = Default::default();
        Self {
            name,
            text,
            unit,
            scope: Arc::new(scope),
            imports: Vec::new(),
            variables,
            grammar,
            theory,
            with_sort_tests,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn signature(&self) -> &Arc<Signature> {
        &self.scope.signature
    }

    /// Compiled on first use.
    pub(crate) fn theory(&self) -> Result<Arc<Theory>> {
        self.theory.get_or_init(|| self.compile()).clone()
    }

    pub(crate) fn term(&self, source: &Source) -> Result<Term> {
        self.parser(source).term(&reader::bubble(source)?, None)
    }

    pub(crate) fn term_of(&self, source: &Source, kind: SortId) -> Result<Term> {
        self.parser(source).term(&reader::bubble(source)?, Some(self.scope.sorts().kind(kind)))
    }

    /// A term in which `extra` count as declared variables.
    pub(crate) fn term_with(&self, source: &Source, extra: &[Variable]) -> Result<Term> {
        let mut variables = self.variables.clone();
        variables.extend(extra.iter().map(|variable| (variable.name.clone(), variable.sort)));
        Parser { variables: &variables, ..self.parser(source) }.term(&reader::bubble(source)?, None)
    }

    /// A term, perhaps with `such that` and a condition.
    pub(crate) fn pattern(&self, source: &Source, kind: SortId) -> Result<Pattern> {
        let (parser, bubble) = (self.parser(source), reader::bubble(source)?);
        let Parsed { head, conditions } =
            parser.parse(&bubble, Goal::Pattern(self.scope.sorts().kind(kind)))?;
        pattern(parser, &bubble, head.left, conditions, false)
    }

    pub(crate) fn print(&self, term: &Term) -> String {
        self.printer(Style::default()).term(term)
    }

    pub(crate) fn print_rule(&self, rule: RuleId) -> String {
        self.theory()
            .map(|theory| self.printer(Style::default()).statement(theory.rule(rule)))
            .unwrap_or_default()
    }

    pub(super) fn parser<'a>(&'a self, source: &'a Source) -> Parser<'a> {
        let grammar = self.grammar.get_or_init(|| Grammar::new(&self.scope));
        Parser { scope: &self.scope, grammar, variables: &self.variables, source }
    }

    pub(super) fn printer(&self, style: Style) -> Printer<'_> {
        Printer { scope: &self.scope, variables: &self.variables, style }
    }

    /// What a `search` command asks, and its text as Maude would repeat it.
    pub(super) fn search_query(
        &self,
        source: &Source,
        command: &Command,
        style: Style,
    ) -> Result<(SearchQuery, String)> {
        let (parser, printer) = (self.parser(source), self.printer(style));
        let Parsed { head, conditions } = parser.parse(&command.body, Goal::Search)?;
        let Relation::Reaches(arrow) = head.relation else { unreachable!("a search has an arrow") };
        let text = printer.relation(&head.left, head.relation, &head.right)
            + &printer.conditions("such that", &conditions);
        let pattern = pattern(parser, &command.body, head.right, conditions, false)?;
        let [solutions, depth] = command.bounds;
        Ok((SearchQuery { initial: head.left, arrow, pattern, solutions, depth }, text))
    }

    /// This module, or if the bubble tests sorts and no statement does, a copy that has the tests.
    pub(super) fn fit_for(self: Arc<Self>, source: &Source, bubble: &Bubble) -> Result<Arc<Self>> {
        if !self.scope.sort_tests.is_empty() || !bubble.tests_sorts(source) {
            return Ok(self);
        }
        let copy = || {
            let tests = Declarations { tests_sorts: true, ..Declarations::default() };
            let scope = Scope::new(self.scope.sorts().clone(), self.unit.declarations().chain([&tests]))?;
            let copy = Self::new(
                self.name.clone(),
                self.text.clone(),
                self.unit.clone(),
                scope,
                self.variables.clone(),
            );
            Ok(Arc::new(Self { imports: self.imports.clone(), ..copy }))
        };
        self.with_sort_tests.get_or_init(copy).clone()
    }

    /// Every statement that can be executed. As in Maude, the module's own come first.
    pub(super) fn statements(&self) -> Result<Vec<Statement>> {
        let (imported, own) = self.unit.parts().split_at(self.unit.parts().len() - 1);
        let mut statements = Vec::new();
        for part in own.iter().chain(imported) {
            let translation = Translation::new(&part.names, &self.scope)?;
            statements.extend(part.body.statements.iter().map(|statement| translation.statement(statement)));
        }
        Ok(statements)
    }

    fn compile(&self) -> Result<Arc<Theory>> {
        let mut builder = TheoryBuilder::new(self.signature().clone());
        let mut identified = FxHashSet::default();
        for part in self.unit.parts().iter().filter(|part| !part.body.identities.is_empty()) {
            let translation = Translation::new(&part.names, &self.scope)?;
            for (symbol, element) in &part.body.identities {
                if let Some(symbol) = translation.symbol(*symbol).filter(|&symbol| identified.insert(symbol))
                {
                    builder.identity(symbol, translation.term(element));
                }
            }
        }
        for hook in &self.scope.hooks {
            builder.external(hook.symbol, self.external(hook));
        }
        let tests = self.scope.sort_tests.iter().flat_map(|test| self.sort_test_equations(test));
        self.statements()?.into_iter().chain(tests).try_for_each(|statement| builder.statement(statement))?;
        builder.finish()
    }

    /// An operator that we cannot compute is refused only when a reduction comes to it.
    fn external(&self, hook: &Hook) -> External {
        let name = readable(&self.signature().symbol(hook.symbol).name);
        let found = match &*hook.name {
            "ModelCheckerSymbol" => model_checker(self.signature(), hook.symbol),
            "pretty-print" => Ok(pretty_printer(self.scopes())),
            other => Err(refused::error(&format!("`{name}`"), refused::hook(other))),
        };
        found.unwrap_or_else(|error| {
            let error = error.at(&hook.place.0, hook.place.1);
            Arc::new(move |_, _| Err(error.clone()))
        })
    }

    /// Its own scope, and those of all that it imports, by name.
    fn scopes(&self) -> FxHashMap<Name, Arc<Scope>> {
        let (mut scopes, mut pending) = (FxHashMap::default(), vec![self]);
        while let Some(module) = pending.pop() {
            if scopes.insert(module.name.clone(), module.scope.clone()).is_none() {
                pending.extend(module.imports.iter().map(Arc::as_ref));
            }
        }
        scopes
    }

    fn sort_test_equations(&self, test: &SortTest) -> impl Iterator<Item = Statement> {
        let cases = [(test.sort, Builtin::True), (self.scope.sorts().kind(test.sort), Builtin::False)];
        cases.into_iter().filter_map(|(sort, value)| {
            let subject = Term::leaf(Node::Variable(Variable { name: "X".into(), sort }));
            let right = Term::leaf(Node::Apply(self.signature().builtin(value)?, 0));
            Some(Statement::new(Term::apply(test.symbol, [subject.root()]), Conclusion::Equals(right)))
        })
    }
}

/// Compiles a pattern that was parsed from `bubble`.
pub(super) fn pattern(
    parser: Parser<'_>,
    bubble: &Bubble,
    term: Term,
    conditions: Vec<Condition>,
    extension: bool,
) -> Result<Pattern> {
    let whole = Statement { conditions, ..Statement::new(term, Conclusion::HasSort(SortId::default())) };
    match whole.unbound_variable() {
        Some(variable) => Err(parser.unbound(bubble, variable)),
        None => Pattern::new(whole.left, whole.conditions, extension),
    }
}
