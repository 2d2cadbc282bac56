//! MODEL-CHECKER's `modelCheck`.

use std::sync::Arc;

use super::{Rewriting, unpacked};
use crate::rewrite::{
    Condition, External, Limits, Node, Pattern, Signature, SortId, Subterm, SymbolId, Term, Theory, Variable,
};
use crate::search::{Ending, Formula, FormulaBuilder, MAX_NESTING, Question, SearchOptions};
use crate::source::{Error, Result};
use crate::system::Explore;

/// The meaning of `symbol`, which takes a state and a formula in negation normal form.
pub(crate) fn model_checker(signature: &Signature, symbol: SymbolId) -> Result<External> {
    let vocabulary = Vocabulary::find(signature, symbol)?;
    Ok(Arc::new(move |theory, call| vocabulary.check(theory, call)))
}

/// The operators that formulas and results are made of.
pub(super) struct Vocabulary {
    pub(super) state: SortId,
    satisfies: SymbolId,
    truth: SymbolId,
    counterexample: SymbolId,
    transition: SymbolId,
    list: SymbolId,
    nil: SymbolId,
    unlabeled: SymbolId,
    deadlock: SymbolId,
}

impl Vocabulary {
    pub(super) fn find(signature: &Signature, model_check: SymbolId) -> Result<Self> {
        let find = |name: &str, arity: usize, range: SortId| {
            let fits = |&&id: &&SymbolId| {
                signature.symbol(id).range == range && signature.symbol(id).domain.len() == arity
            };
            let missing =
                || Error::input(format!("the model checker needs the operator `{name}` under that name"));
            signature.named(name).iter().find(fits).copied().ok_or_else(missing)
        };
        let domain = |id: SymbolId, at: usize| signature.symbol(id).domain[at];
        let result = signature.symbol(model_check).range;
        let [state, _] = signature.symbol(model_check).domain[..] else {
            return Err(Error::input("the model checker takes a state and a formula"));
        };
        let counterexample = find("counterexample", 2, result)?;
        let transitions = domain(counterexample, 0);
        let transition = find("`{_`,_`}", 2, transitions)?;
        Ok(Self {
            state,
            satisfies: find("_|=_", 2, result)?,
            truth: find("true", 0, result)?,
            counterexample,
            transition,
            list: find("__", 2, transitions)?,
            nil: find("nil", 0, transitions)?,
            unlabeled: find("unlabeled", 0, domain(transition, 1))?,
            deadlock: find("deadlock", 0, domain(transition, 1))?,
        })
    }

    fn check(&self, theory: &Arc<Theory>, call: &Term) -> Result<Option<Term>> {
        let [initial, formula] = call.root().arguments()[..] else { return Ok(None) };
        let mut reader =
            Reader { signature: theory.signature(), builder: FormulaBuilder::default(), atoms: Vec::new() };
        let Some(formula) = reader.formula(formula, 0)? else { return Ok(None) };
        let atoms: Vec<_> = reader.atoms.iter().map(|&atom| self.satisfying(atom)).collect::<Result<_>>()?;
        let property = reader.builder.finish(formula);

        let system =
            Rewriting { theory: theory.clone(), initial: initial.to_term(), limits: Limits::default() };
        let (mut worker, options) = (system.new_worker()?, SearchOptions::new());
        let question = Question { patience: options.max_states, ..Question::new(&property, &atoms) };
        let answer = question.answer(&system, &mut worker, &options)?;
        answer.graph.completeness(answer.coverage)?;
        let Some((path, ending)) = answer.counterexample else { return Ok(Some(constant(self.truth))) };

        let label = |&rule| {
            theory.rule(rule).label.clone().map_or(constant(self.unlabeled), |l| Term::leaf(Node::Qid(l)))
        };
        let mut labels: Vec<_> = path.actions.iter().map(label).collect();
        let start = match ending {
            Ending::Cycle(start) => start,
            Ending::Stutter => {
                labels.push(constant(self.deadlock));
                path.actions.len()
            }
            Ending::Any => {
                return Err(Error::limit(
                    "the formula fails, but on no run whose cycle is within the limits",
                ));
            }
        };
        let mut transitions = Vec::new();
        for (state, label) in path.states.iter().zip(labels) {
            transitions
                .push(Term::apply(self.transition, [unpacked(&mut worker, state)?.root(), label.root()]));
        }
        let (prefix, cycle) = (self.listed(&transitions[..start]), self.listed(&transitions[start..]));
        Ok(Some(Term::apply(self.counterexample, [prefix.root(), cycle.root()])))
    }

    /// The pattern of the states `S` for which `S |= proposition` is true.
    pub(super) fn satisfying(&self, proposition: Subterm<'_>) -> Result<Pattern> {
        let state = Term::leaf(Node::Variable(Variable { name: "#state".into(), sort: self.state }));
        let question = Term::apply(self.satisfies, [state.root(), proposition]);
        Pattern::new(state, vec![Condition::Equal(question, constant(self.truth))], false)
    }

    fn listed(&self, transitions: &[Term]) -> Term {
        match transitions {
            [] => constant(self.nil),
            [only] => only.clone(),
            _ => Term::apply(self.list, transitions.iter().map(Term::root)),
        }
    }
}

pub(super) fn is_proposition(signature: &Signature, term: Subterm<'_>) -> bool {
    let sorts = signature.sorts();
    signature
        .least_sort(term)
        .zip(sorts.find("Prop"))
        .is_some_and(|(sort, proposition)| sorts.leq(sort, proposition))
}

fn constant(symbol: SymbolId) -> Term {
    Term::apply(symbol, [])
}

struct Reader<'a> {
    signature: &'a Signature,
    builder: FormulaBuilder,
    atoms: Vec<Subterm<'a>>,
}

impl<'a> Reader<'a> {
    /// `None` if a part is neither an operator of LTL nor a proposition.
    fn formula(&mut self, term: Subterm<'a>, depth: usize) -> Result<Option<Formula>> {
        if depth > MAX_NESTING {
            return Err(Error::input(format!("the formula is nested more than {MAX_NESTING} deep")));
        }
        if is_proposition(self.signature, term) {
            let index = self.atoms.iter().position(|&atom| atom == term).unwrap_or(self.atoms.len());
            if index == self.atoms.len() {
                self.atoms.push(term);
            }
            return self.builder.atom(index).map(Some);
        }
        let Node::Apply(symbol, _) = term.node() else { return Ok(None) };
        let operands = term.arguments().into_iter().map(|operand| self.formula(operand, depth + 1));
        let Some(operands) = operands.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let builder = &mut self.builder;
        Ok(Some(match (&*self.signature.symbol(*symbol).name, &operands[..]) {
            ("True", []) => builder.constant(true),
            ("False", []) => builder.constant(false),
            ("~_", &[a]) => !a,
            ("O_", &[a]) => builder.next(a),
            ("_/\\_", &[a, b]) => builder.and(a, b),
            ("_\\/_", &[a, b]) => builder.or(a, b),
            ("_U_", &[a, b]) => builder.until(a, b),
            ("_R_", &[a, b]) => builder.release(a, b),
            _ => return Ok(None),
        }))
    }
}
