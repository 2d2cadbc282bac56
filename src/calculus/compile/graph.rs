//! Processes, as one graph. A definition is compiled once for each list of arguments it is given.

use std::collections::VecDeque;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::constant::Constant;
use super::scope::{Expand, Scope};
use crate::calculus::syntax::{self, Item, Name, ProcessKind, Term};
use crate::calculus::{Branch, Formula, FormulaId, Label, Process, ProcessId, with_stack};
use crate::constraint::{Expr, Node, decimal};
use crate::source::{Result, Span};

const PARTS_OF_AN_INSTANCE: u64 = 16;

/// A definition, by number, and its arguments.
type Instance = (usize, Vec<Constant>);

#[derive(Default)]
pub(super) struct Graph {
    pub(super) processes: Vec<Process>,
    pub(super) origins: Vec<Span>,
    pub(super) labels: FxHashMap<ProcessId, Label>,
    pub(super) formulas: Vec<Formula>,
}

pub(super) struct Builder<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) graph: Graph,
    calls: &'a Calls<'a>,
    known_formulas: FxHashMap<Expr, FormulaId>,
    /// The members of a family share the parts that do not depend on its index.
    known_processes: FxHashMap<(Process, Span), ProcessId>,
    instances: FxHashMap<Instance, ProcessId>,
    bodiless: VecDeque<(Instance, ProcessId)>,
    /// The `mu`s around the process at hand, each with the number of asks around it.
    binders: Vec<(Arc<str>, ProcessId, usize)>,
}

/// Where a process stands: in which definition, and under how many asks.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    definition: Option<usize>,
    asks: usize,
}

impl<'a> Expand<'a> for Builder<'a> {
    fn scope(&mut self) -> &mut Scope<'a> {
        &mut self.scope
    }
}

impl<'a> Builder<'a> {
    pub(super) fn new(scope: Scope<'a>, calls: &'a Calls<'a>) -> Self {
        Self {
            scope,
            graph: Graph::default(),
            calls,
            known_formulas: FxHashMap::default(),
            known_processes: FxHashMap::default(),
            instances: FxHashMap::default(),
            bodiless: VecDeque::new(),
            binders: Vec::new(),
        }
    }

    pub(super) fn formula(&mut self, term: &Term) -> Result<FormulaId> {
        let written = self.scope.formula(term)?;
        self.intern_formula(written, term.span)
    }

    fn intern_formula(&mut self, written: Expr, span: Span) -> Result<FormulaId> {
        if let Some(known) = self.known_formulas.get(&written) {
            return Ok(*known);
        }
        self.scope.spend(super::PARTS_OF_A_FORMULA, span)?;
        let id = FormulaId(self.graph.formulas.len() as u32);
        let constraint = self.scope.vocabulary.formulas.constraint(&written);
        let weight = if *written.node() == Node::Truth(true) { 0 } else { written.size() + 1 };
        self.known_formulas.insert(written.clone(), id);
        self.graph.formulas.push(Formula { written, constraint, weight });
        Ok(id)
    }

    pub(super) fn process(&mut self, process: &syntax::Process, context: Context) -> Result<ProcessId> {
        self.scope.spend(2, process.span)?;
        with_stack(|| self.form(process, context))
    }

    fn form(&mut self, process: &syntax::Process, context: Context) -> Result<ProcessId> {
        let node = match &process.kind {
            ProcessKind::Nil => Process::Nil,
            ProcessKind::Tell(formula) => Process::Tell(self.formula(formula)?),
            ProcessKind::Ask(guard, next) => Process::Ask(
                self.formula(guard)?,
                self.process(next, Context { asks: context.asks + 1, ..context })?,
            ),
            ProcessKind::Watch(next, guard) => {
                Process::Watch(self.process(next, context)?, self.formula(guard)?)
            }
            ProcessKind::Moves(inner, moves) => {
                return moves.iter().try_fold(self.process(inner, context)?, |inner, step| {
                    self.scope.spend(2, step.span)?;
                    let agent = self.scope.agent(&step.agent)?;
                    Ok(self.intern(
                        if step.inward { Process::In(inner, agent) } else { Process::Out(inner, agent) },
                        step.span,
                    ))
                });
            }
            ProcessKind::Par(items) => {
                let mut all = Vec::new();
                self.expand(items, &mut |builder, branch| {
                    builder.process(branch, context).map(|id| all.push(id))
                })?;
                match all.as_slice() {
                    [] => Process::Nil,
                    [only] => return Ok(*only),
                    _ => Process::Par(all.into()),
                }
            }
            ProcessKind::Exc(items) => {
                let (branches, total) = self.branches(items, true, context)?;
                if !total.is_one() {
                    let message = format!(
                        "the probabilities of `exc` must sum to 1, but these sum to {}",
                        decimal(&total)
                    );
                    return Err(self
                        .scope
                        .error(process.span, message)
                        .note("the sum is exact, so write a third as `1/3`"));
                }
                Process::Exc(branches)
            }
            ProcessKind::Ind(items) => Process::Ind(self.branches(items, false, context)?.0),
            ProcessKind::Mu(name, body) => {
                let id = self.labelled(Label::Mu(name.text.clone()), process.span);
                self.binders.push((name.text.clone(), id, context.asks));
                let body = self.process(body, context);
                self.binders.pop();
                self.graph.processes[id.index()] = Process::Call(body?);
                return Ok(id);
            }
            ProcessKind::Call(name, arguments) => match self.call(name, arguments, context, process.span)? {
                (callee, true) => Process::Ask(self.intern_formula(Expr::truth(true), process.span)?, callee),
                (callee, false) => return Ok(callee),
            },
        };
        Ok(self.intern(node, process.span))
    }

    /// The branches of positive probability, and if they are `exclusive`, their total.
    fn branches(
        &mut self,
        items: &[Item<syntax::Branch>],
        exclusive: bool,
        context: Context,
    ) -> Result<(Box<[Branch]>, BigRational)> {
        let mut branches = Vec::new();
        let mut total = BigRational::zero();
        self.expand(items, &mut |builder, branch| {
            let probability = builder.scope.number(&branch.probability)?;
            if probability.is_negative() || probability > BigRational::one() {
                let message =
                    format!("a probability must be from 0 to 1, but this is {}", decimal(&probability));
                return Err(builder.scope.error(branch.probability.span, message));
            }
            let process = builder.process(&branch.process, context)?;
            if !probability.is_zero() {
                builder.scope.spend(8 + (total.denom().bits() / 16).pow(2), branch.probability.span)?;
                total = if exclusive { &total + &probability } else { probability.clone() };
                let words = (total.numer() << 64u8) / total.denom();
                let last_word = (words - 1u8).max(BigInt::ZERO).to_u64().unwrap_or(u64::MAX);
                branches.push(Branch { process, probability: Arc::new(probability), last_word });
            }
            Ok(())
        })?;
        Ok((branches.into(), total))
    }

    /// What a name stands for, and whether this is a recursive call under no ask.
    fn call(
        &mut self,
        name: &Name,
        arguments: &[Term],
        context: Context,
        span: Span,
    ) -> Result<(ProcessId, bool)> {
        let binder = self.binders.iter().rev().find(|(bound, ..)| *bound == name.text);
        let (callee, expected) = match (binder, self.calls.number(&name.text)) {
            (Some((_, id, asks)), _) if arguments.is_empty() => return Ok((*id, *asks == context.asks)),
            (Some(_), _) => {
                return Err(self
                    .scope
                    .error(span, format!("`{}` is bound by `mu`, and takes no arguments", name.text)));
            }
            (None, Some(callee)) => (callee, self.calls.definitions[callee].arguments.len()),
            (None, None) => {
                let defined = self.calls.definitions.iter().map(|definition| &*definition.name.text);
                let known = defined
                    .chain(self.binders.iter().map(|(bound, ..)| &**bound))
                    .chain(["tell", "exc", "ind", "watch"]);
                return Err(self
                    .scope
                    .error(name.span, format!("unknown process `{}`", name.text))
                    .suggest(&name.text, known));
            }
        };
        if arguments.len() != expected {
            let plural = if expected == 1 { "" } else { "s" };
            return Err(self.scope.error(
                span,
                format!("`{}` takes {expected} argument{plural}, not {}", name.text, arguments.len()),
            ));
        }
        let values = arguments.iter().map(|argument| self.scope.argument(argument)).collect::<Result<_>>()?;
        let recurs =
            context.asks == 0 && context.definition.is_some_and(|caller| self.calls.recurs(caller, callee));
        Ok((self.instance((callee, values), span)?, recurs))
    }

    pub(super) fn instance(&mut self, instance: Instance, span: Span) -> Result<ProcessId> {
        if let Some(known) = self.instances.get(&instance) {
            return Ok(*known);
        }
        self.scope.spend(PARTS_OF_AN_INSTANCE, span)?;
        let name = &self.calls.definitions[instance.0].name;
        let values: Vec<String> = instance.1.iter().map(Constant::to_string).collect();
        let label = if values.is_empty() {
            name.text.to_string()
        } else {
            format!("{}({})", name.text, values.join(", "))
        };
        let id = self.labelled(Label::Name(label), name.span);
        self.instances.insert(instance.clone(), id);
        self.bodiless.push_back((instance, id));
        Ok(id)
    }

    /// Compiles the body of one definition that was called, if any is left.
    pub(super) fn next_body(&mut self) -> Option<Result<()>> {
        let ((number, values), id) = self.bodiless.pop_front()?;
        let definition = &self.calls.definitions[number];
        self.scope.locals = definition.arguments.iter().map(|name| name.text.clone()).zip(values).collect();
        let body = self.process(&definition.body, Context { definition: Some(number), asks: 0 });
        self.scope.locals.clear();
        Some(match (body, &self.graph.labels[&id]) {
            (Ok(body), _) => {
                self.graph.processes[id.index()] = Process::Call(body);
                Ok(())
            }
            (Err(error), Label::Name(call)) if !definition.arguments.is_empty() => {
                Err(error.note(format!("in the call `{call}`")))
            }
            (Err(error), _) => Err(error),
        })
    }

    /// A call whose body is yet to be filled in.
    fn labelled(&mut self, label: Label, span: Span) -> ProcessId {
        let id = self.graph.add(Process::Nil, span);
        self.graph.labels.insert(id, label);
        id
    }

    fn intern(&mut self, process: Process, span: Span) -> ProcessId {
        *self
            .known_processes
            .entry((process, span))
            .or_insert_with_key(|(process, _)| self.graph.add(process.clone(), span))
    }
}

impl Graph {
    fn add(&mut self, process: Process, span: Span) -> ProcessId {
        self.processes.push(process);
        self.origins.push(span);
        ProcessId(self.processes.len() as u32 - 1)
    }
}
