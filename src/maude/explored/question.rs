//! `sscc search` and `sscc ltl` on a module, with results in the same form as a model's.

use std::sync::Arc;

use super::model_check::{Vocabulary, is_proposition};
use super::{Arrow, Packed, Rewriting, SearchQuery, bindings, unpacked};
use crate::maude::Module;
use crate::rewrite::{Limits, Node, RuleId, Term, Worker};
use crate::search::{
    Narrator, Question, Search, SearchLimit, SearchOptions, Solution, Solver, Verdict, parse_formula,
};
use crate::source::{Error, Result, Source};
use crate::system::Explore;

/// A bound on solutions in the query goes before [`SearchOptions::all`].
pub(crate) fn search(module: &Module, mut query: SearchQuery, options: &SearchOptions) -> Result<Search> {
    if options.final_only {
        if matches!(query.arrow, Arrow::One | Arrow::Plus) {
            return Err(Error::input("--final goes with `=>*`, which it turns into `=>!`"));
        }
        query.arrow = Arrow::Final;
    }
    if query.solutions == Some(0) {
        return Err(Error::input("the bound on solutions must be 1 or more"));
    }
    let system = &rewriting(module, query.initial.clone(), options)?;
    let pattern = &query.pattern;
    let names: Vec<_> = pattern
        .variables()
        .iter()
        .map(|name| module.print(&Term::leaf(Node::Variable(name.clone()))))
        .collect();
    let bounded = &options.clone().max_depth(options.max_depth.min(query.horizon()));
    let mut solver = Solver::new(system, module, bounded);
    solver.among = query.among();
    solver.wanted =
        query.solutions.map_or(solver.wanted, |wanted| usize::try_from(wanted).unwrap_or(usize::MAX));
    let mut search = solver.solve(
        |worker, state| system.test(worker, state, pattern),
        |worker, found| {
            let path = found.path(system, worker)?;
            let trace = Arc::new(module.trace(worker, &path)?);
            let solution = |values: Vec<Term>| Solution {
                bindings: names.iter().cloned().zip(values.iter().map(|value| module.print(value))).collect(),
                trace: trace.clone(),
            };
            Ok(bindings(worker, pattern, found.state, found.wanted)?.into_iter().map(solution).collect())
        },
    )?;
    // `=>1` asks about one step only, so what lies deeper is not missed.
    if query.arrow == Arrow::One
        && bounded.max_depth == 1
        && search.coverage.limit == Some(SearchLimit::Depth)
    {
        search.coverage.limit = None;
    }
    Ok(search)
}

/// The atoms of `formula` are the module's terms of sort `Prop`.
pub(crate) fn ltl(module: &Module, initial: &str, formula: &str, options: &SearchOptions) -> Result<Verdict> {
    let signature = module.signature();
    let Some(&model_check) = signature.named("modelCheck").first() else {
        return Err(Error::input(format!("{} does not include MODEL-CHECKER", module.name()))
            .help("include it, and define the propositions with `_|=_`"));
    };
    let vocabulary = Vocabulary::find(signature, model_check)?;
    let source = Source::new("the formula", formula);
    let (property, spans) = parse_formula(&source)?;
    let atom = |&span| {
        let kind = signature.symbol(model_check).domain[1];
        let term = module.term_of(&Source::new("the formula's atom", source.slice(span)), kind)?;
        if !is_proposition(signature, term.root()) {
            return Err(source.error(span, "expected a term of sort Prop"));
        }
        vocabulary.satisfying(term.root())
    };
    let atoms: Vec<_> = spans.iter().map(atom).collect::<Result<_>>()?;
    let initial = module.term_of(&Source::new("--init", initial), vocabulary.state)?;
    let system = rewriting(module, initial, options)?;
    Question::new(&property, &atoms).verdict(&system, &mut system.new_worker()?, module, options)
}

fn rewriting(module: &Module, initial: Term, options: &SearchOptions) -> Result<Rewriting> {
    let limits =
        Limits { memory: usize::try_from(options.max_memory).unwrap_or(usize::MAX), ..Limits::default() };
    Ok(Rewriting { theory: module.theory()?, initial, limits })
}

impl Narrator<Rewriting> for Module {
    fn state(&self, worker: &mut Worker, state: &Packed) -> Result<String> {
        Ok(self.print(&unpacked(worker, state)?))
    }

    fn action(&self, worker: &mut Worker, &rule: &RuleId) -> Result<String> {
        Ok(worker
            .theory()
            .rule(rule)
            .label
            .as_ref()
            .map_or_else(|| self.print_rule(rule), |label| label.to_string()))
    }
}
