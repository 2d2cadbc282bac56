//! Which process names which, as written: that decides what counts as a recursive call.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::calculus::syntax::{Definition, Item, Name, Process, ProcessKind};
use crate::calculus::with_stack;
use crate::source::{Error, Result, Source};

pub(in crate::calculus) struct Calls<'f> {
    pub(super) definitions: &'f [Definition],
    numbers: FxHashMap<&'f str, usize>,
    /// Two definitions share a number if each reaches the other by calls under no ask.
    cycles: Vec<usize>,
}

impl<'f> Calls<'f> {
    pub(in crate::calculus) fn new(source: &Source, definitions: &'f [Definition]) -> Result<Self> {
        let mut numbers = FxHashMap::default();
        let mut errors = Vec::new();
        for (number, Definition { name, arguments, .. }) in definitions.iter().enumerate() {
            let mut seen = FxHashMap::default();
            let again = numbers.insert(&*name.text, number).map(|_| name);
            let repeated = again
                .into_iter()
                .chain(arguments.iter().filter(|argument| seen.insert(&argument.text, ()).is_some()));
            errors.extend(repeated.map(|name| super::declared_twice(source, &name.text, name.span)));
        }
        Error::all(errors)?;

        let mut calls = Self { definitions, numbers, cycles: vec![0; definitions.len()] };
        let mut unguarded = DiGraph::<(), ()>::new();
        definitions.iter().for_each(|_| _ = unguarded.add_node(()));
        for (caller, definition) in definitions.iter().enumerate() {
            calls.each_call(&definition.body, false, &mut Vec::new(), &mut |callee| {
                unguarded.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
            });
        }
        for (cycle, members) in kosaraju_scc(&unguarded).into_iter().enumerate() {
            members.into_iter().for_each(|member| calls.cycles[member.index()] = cycle);
        }
        Ok(calls)
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Whether a call under no ask, from one definition to another, can come back under no ask.
    pub(super) fn recurs(&self, caller: usize, callee: usize) -> bool {
        self.cycles[caller] == self.cycles[callee]
    }

    /// The definitions that no chain of calls from `roots` leads to.
    pub(in crate::calculus) fn unreached(&self, roots: Vec<&'f Process>) -> impl Iterator<Item = &'f Name> {
        let mut reached = vec![false; self.definitions.len()];
        let mut pending = roots;
        while let Some(process) = pending.pop() {
            self.each_call(process, true, &mut Vec::new(), &mut |callee| {
                if !std::mem::replace(&mut reached[callee], true) {
                    pending.push(&self.definitions[callee].body);
                }
            });
        }
        self.definitions
            .iter()
            .zip(reached)
            .filter(|(_, reached)| !reached)
            .map(|(definition, _)| &definition.name)
    }

    /// Visits the definitions that `process` names; those under an ask only if `past_asks`.
    fn each_call(
        &self,
        process: &'f Process,
        past_asks: bool,
        bound: &mut Vec<&'f str>,
        visit: &mut dyn FnMut(usize),
    ) {
        let outer = bound.len();
        let parts: Vec<&Process> = match &process.kind {
            ProcessKind::Call(name, _) if !bound.contains(&&*name.text) => {
                return self.number(&name.text).into_iter().for_each(visit);
            }
            ProcessKind::Ask(_, inner) if past_asks => vec![inner],
            ProcessKind::Moves(inner, _) | ProcessKind::Watch(inner, _) => vec![inner],
            ProcessKind::Mu(name, inner) => {
                bound.push(&name.text);
                vec![inner]
            }
            ProcessKind::Par(items) => Item::entries(items),
            ProcessKind::Exc(items) | ProcessKind::Ind(items) => {
                Item::entries(items).into_iter().map(|branch| &branch.process).collect()
            }
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| with_stack(|| self.each_call(part, past_asks, bound, visit)));
        bound.truncate(outer);
    }
}
