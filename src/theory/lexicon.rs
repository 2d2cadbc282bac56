//! From the theory's terms back to the parts of the model that they were exported from.

use std::sync::Arc;

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::calculus::export::{Constraint, mu_of};
use crate::calculus::{AgentId, FormulaId, Label, Process, ProcessId, Program, with_stack};
use crate::rewrite::{Node, Signature, Subterm};

/// A process without its probabilities' sampling words, and with equal parts numbered alike.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    operator: &'static str,
    formula: Option<FormulaId>,
    agent: Option<AgentId>,
    parts: Vec<ProcessId>,
    probabilities: Vec<BigRational>,
}

pub(super) struct Lexicon {
    signature: Arc<Signature>,
    agents: FxHashMap<Vec<u8>, AgentId>,
    /// By exported text.
    formulas: FxHashMap<String, FormulaId>,
    calls: FxHashMap<Vec<u8>, ProcessId>,
    shapes: FxHashMap<Shape, ProcessId>,
}

impl Lexicon {
    pub(super) fn new(program: &Program, signature: Arc<Signature>) -> Self {
        let agents =
            (0..).zip(&program.agents).map(|(id, name)| (name.as_bytes().to_vec(), AgentId(id))).collect();
        let mut formulas = FxHashMap::default();
        let first_formula: Vec<FormulaId> = (0..)
            .zip(&program.formulas)
            .map(|(id, formula)| {
                *formulas.entry(Constraint(&formula.written).to_string()).or_insert(FormulaId(id))
            })
            .collect();
        let (mut calls, mut shapes) = (FxHashMap::default(), FxHashMap::default());
        // Parts come before the whole, except for calls, which stand for themselves.
        let mut first_process: Vec<ProcessId> = (0..program.processes.len() as u32).map(ProcessId).collect();
        for (id, process) in (0..).map(ProcessId).zip(&program.processes) {
            let (operator, formula, agent, branches) = match process {
                Process::Call(_) => {
                    if let Label::Name(name) = &program.labels[&id] {
                        calls.insert(name.as_bytes().to_vec(), id);
                    }
                    continue;
                }
                Process::Nil => ("stop", None, None, None),
                Process::Tell(formula) => ("tell", Some(formula), None, None),
                Process::Ask(guard, _) => ("ask_->_", Some(guard), None, None),
                Process::In(_, agent) => ("_in_", None, Some(*agent), None),
                Process::Out(_, agent) => ("_out_", None, Some(*agent), None),
                Process::Par(_) => ("par", None, None, None),
                Process::Exc(branches) => ("exc", None, None, Some(branches)),
                Process::Ind(branches) => ("ind", None, None, Some(branches)),
                Process::Watch(_, guard) => ("watch", Some(guard), None, None),
            };
            let shape = Shape {
                operator,
                formula: formula.map(|formula| first_formula[formula.index()]),
                agent,
                parts: process.continuations().map(|part| first_process[part.index()]).collect(),
                probabilities: branches
                    .into_iter()
                    .flatten()
                    .map(|branch| (*branch.probability).clone())
                    .collect(),
            };
            first_process[id.index()] = *shapes.entry(shape).or_insert(id);
        }
        Self { signature, agents, formulas, calls, shapes }
    }

    /// The name of a term's top operator, or nothing for a literal.
    pub(super) fn operator(&self, term: Subterm<'_>) -> &str {
        match term.node() {
            Node::Apply(symbol, _) => &self.signature.symbol(*symbol).name,
            _ => "",
        }
    }

    /// The elements of a list or set that is built by `operator` and has the identity `empty`.
    pub(super) fn elements<'t>(&self, term: Subterm<'t>, operator: &str, empty: &str) -> Vec<Subterm<'t>> {
        match self.operator(term) {
            top if top == operator => term.arguments().into_vec(),
            top if top == empty => Vec::new(),
            _ => vec![term],
        }
    }

    pub(super) fn agent(&self, term: Subterm<'_>) -> Option<AgentId> {
        self.agents.get(bytes(term)?).copied()
    }

    pub(super) fn formula(&self, term: Subterm<'_>) -> Option<FormulaId> {
        self.formulas.get(&self.text(term)?).copied()
    }

    /// A constraint, spelled as it was exported.
    fn text(&self, term: Subterm<'_>) -> Option<String> {
        let operator = self.operator(term);
        let symbol = operator.trim_matches('_');
        Some(match (term.node(), term.arguments().as_slice()) {
            (Node::String(name), _) => format!("\"{}\"", String::from_utf8_lossy(name)),
            (Node::Apply(..), []) => operator.to_owned(),
            (_, []) => rational(term)?.to_string(),
            (_, [operand]) if symbol == operator => format!("{operator}({})", self.text(*operand)?),
            (_, [operand]) => format!("({symbol} {})", self.text(*operand)?),
            (_, [left, right]) => format!("({} {symbol} {})", self.text(*left)?, self.text(*right)?),
            _ => return None,
        })
    }

    /// A process of the model. The move that a watch makes counts as that watch.
    pub(super) fn process(&self, term: Subterm<'_>) -> Option<ProcessId> {
        with_stack(|| {
            let arguments = term.arguments();
            let mut shape = Shape {
                operator: "",
                formula: None,
                agent: None,
                parts: Vec::new(),
                probabilities: Vec::new(),
            };
            let operators =
                ["stop", "tell", "ask_->_", "_in_", "_out_", "par", "exc", "ind", "watch", "call", "mu"];
            shape.operator = operators.into_iter().find(|operator| *operator == self.operator(term))?;
            match (shape.operator, arguments.as_slice()) {
                ("call", [name]) => return self.calls.get(bytes(*name)?).copied(),
                ("mu", [name, _]) => return mu_of(std::str::from_utf8(bytes(*name)?).ok()?),
                ("tell", [formula]) => shape.formula = Some(self.formula(*formula)?),
                ("ask_->_", [guard, next]) | ("watch", [next, guard]) => {
                    (shape.formula, shape.parts) = (Some(self.formula(*guard)?), vec![self.process(*next)?]);
                }
                ("_in_" | "_out_", [next, agent]) => {
                    (shape.agent, shape.parts) = (Some(self.agent(*agent)?), vec![self.process(*next)?]);
                    if self.operator(*next) == "watch" && !self.shapes.contains_key(&shape) {
                        return shape.parts.pop();
                    }
                }
                ("par", [all]) => {
                    shape.parts = self
                        .elements(*all, "_||_", "nobody")
                        .into_iter()
                        .map(|part| self.process(part))
                        .collect::<Option<_>>()?;
                }
                ("exc" | "ind", [branches]) => {
                    for branch in self.elements(*branches, "_|_", "noBranch") {
                        let [probability, process] = branch.arguments()[..] else { return None };
                        shape.probabilities.push(rational(probability)?);
                        shape.parts.push(self.process(process)?);
                    }
                }
                _ => {}
            }
            self.shapes.get(&shape).copied()
        })
    }
}

fn bytes(term: Subterm<'_>) -> Option<&[u8]> {
    match term.node() {
        Node::String(bytes) => Some(bytes),
        _ => None,
    }
}

pub(super) fn rational(term: Subterm<'_>) -> Option<BigRational> {
    match term.node() {
        Node::Integer(value) => Some(value.clone().into()),
        Node::Rational(value) => Some((**value).clone()),
        _ => None,
    }
}
