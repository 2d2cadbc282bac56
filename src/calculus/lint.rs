//! Warnings: what is allowed, and cannot be what was meant.
//!
//! They rest on where each process could ever run, taking every ask to succeed and every branch to be
//! taken. That overestimates, so a warning is always true, though some that are true go unsaid.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::Calls;
use super::lexer::{self, Kind};
use super::syntax::{Declaration, File, Item, Part};
use super::{AgentId, FormulaId, Process, ProcessId, Program, SpaceId, parser};
use crate::constraint::{Oracle, PartedStore};
use crate::source::{Error, Result, Span};

/// Past this many spaces that a run might create, a new one is taken to be anywhere.
const MAX_NEW_SPACES: usize = 10_000;
/// Past this many pairs of a process and a space, the analysis gives up and warns of nothing.
const MAX_PAIRS: usize = 4_000_000;

/// A space, or `None` for any.
type Whereabouts = Option<SpaceId>;

impl Program {
    pub(crate) fn warnings(&self) -> Result<Vec<Error>> {
        let mut warnings = self.unused(&parser::file(&self.source)?)?;
        if let Some(reach) = Reach::new(self) {
            warnings.extend(reach.hopeless());
        }
        warnings.sort_by_key(|(span, _)| span.start);
        Ok(warnings.into_iter().map(|(span, message)| self.source.error(span, message)).collect())
    }

    fn unused(&self, file: &File) -> Result<Vec<(Span, String)>> {
        let mut mentions: FxHashMap<String, usize> = FxHashMap::default();
        for token in lexer::tokens(&self.source)?.into_iter().filter(|token| token.kind == Kind::Name) {
            *mentions.entry(lexer::composed(self.source.slice(token.span))).or_default() += 1;
        }
        let mut declared: Vec<_> = file.parameters.iter().map(|(name, _)| ("parameter", name)).collect();
        let mut roots = Vec::new();
        for declaration in Item::entries(&file.declarations) {
            match declaration {
                Declaration::Variables(_, variables) => {
                    declared.extend(variables.iter().map(|(name, _)| ("variable", name)))
                }
                Declaration::Run(process) => roots.push(process),
                Declaration::Space(_, parts) => {
                    roots.extend(Item::entries(parts).into_iter().filter_map(|part| match part {
                        Part::Run(process) => Some(process),
                        _ => None,
                    }))
                }
                _ => {}
            }
        }
        declared.retain(|(_, name)| mentions[&*name.text] == 1);
        declared.extend(
            Calls::new(&self.source, &file.definitions)?.unreached(roots).map(|name| ("process", name)),
        );
        Ok(declared
            .into_iter()
            .map(|(what, name)| (name.span, format!("the {what} `{}` is never used", name.text)))
            .collect())
    }
}

struct Reach<'a> {
    program: &'a Program,
    owners: Vec<(SpaceId, AgentId)>,
    children: FxHashMap<(SpaceId, AgentId), SpaceId>,
    pairs: FxHashSet<(ProcessId, Whereabouts)>,
}

impl<'a> Reach<'a> {
    fn new(program: &'a Program) -> Option<Self> {
        let owners = program.spaces.iter().map(|space| (space.parent, space.agent)).collect();
        let mut reach =
            Self { program, owners, children: program.children.clone(), pairs: FxHashSet::default() };
        let mut pending: Vec<_> =
            program.starts.iter().map(|(space, process)| (*process, Some(*space))).collect();
        while let Some((process, place)) = pending.pop() {
            if !reach.pairs.insert((process, place)) {
                continue;
            }
            let next = match (&program[process], place) {
                _ if reach.pairs.len() > MAX_PAIRS => return None,
                (Process::In(_, agent), Some(space)) => reach.child(space, *agent),
                (Process::Out(_, agent), Some(space)) if !reach.is_owned(space, *agent) => continue,
                (Process::Out(..), Some(space)) => Some(reach.owners[space.index()].0),
                (Process::Watch(..), _) => None,
                _ => place,
            };
            pending.extend(program[process].continuations().map(|process| (process, next)));
        }
        Some(reach)
    }

    fn child(&mut self, parent: SpaceId, agent: AgentId) -> Whereabouts {
        if self.owners.len() < self.program.spaces.len() + MAX_NEW_SPACES {
            self.children.entry((parent, agent)).or_insert_with(|| {
                self.owners.push((parent, agent));
                SpaceId(self.owners.len() as u32 - 1)
            });
        }
        self.children.get(&(parent, agent)).copied()
    }

    fn is_owned(&self, space: SpaceId, agent: AgentId) -> bool {
        space != SpaceId::ROOT && self.owners[space.index()].1 == agent
    }

    /// The `out`s and guards that can act nowhere, in no member of their family.
    fn hopeless(&self) -> Vec<(Span, String)> {
        let mut knowledge = Knowledge::new(self);
        let mut verdicts: BTreeMap<(u32, u32), Option<ProcessId>> = BTreeMap::new();
        let mut pairs: Vec<_> = self.pairs.iter().copied().collect();
        pairs.sort_unstable();
        for (process, place) in pairs {
            let Span { start, end } = self.program.origins[process.index()];
            let verdict = verdicts.entry((start, end)).or_insert(Some(process));
            let can_act = verdict.is_none()
                || match self.program[process] {
                    Process::Out(_, agent) => place.is_none_or(|space| self.is_owned(space, agent)),
                    Process::Ask(guard, _) => knowledge.could_entail(place, guard),
                    Process::Watch(_, guard) => knowledge.could_entail(None, guard),
                    _ => true,
                };
            verdict.take_if(|_| can_act);
        }
        let warning = |process: ProcessId| match self.program[process] {
            Process::Ask(guard, _) | Process::Watch(_, guard) => {
                format!("nothing that is told where this runs can entail `{}`", self.program[guard].written)
            }
            _ => "this `out` can never fire: it never runs in a space of that agent".to_owned(),
        };
        verdicts
            .into_iter()
            .filter_map(|((start, end), process)| Some((Span { start, end }, warning(process?))))
            .collect()
    }
}

/// The most that a store could come to say.
struct Knowledge<'a> {
    program: &'a Program,
    told: FxHashMap<Whereabouts, Vec<FormulaId>>,
    stores: FxHashMap<Whereabouts, PartedStore>,
    oracle: Oracle,
    /// Set once Z3 has failed to decide: more questions would only take long.
    is_stumped: bool,
}

impl<'a> Knowledge<'a> {
    fn new(reach: &Reach<'a>) -> Self {
        let program = reach.program;
        let mut told: FxHashMap<Whereabouts, Vec<FormulaId>> = FxHashMap::default();
        for (index, space) in program.spaces.iter().enumerate().filter(|(_, space)| !space.store.is_empty()) {
            told.insert(Some(SpaceId(index as u32)), space.store.clone());
        }
        for (process, place) in &reach.pairs {
            if let Process::Tell(formula) = program[*process] {
                told.entry(*place).or_default().push(formula);
            }
        }
        Self { program, told, stores: FxHashMap::default(), oracle: Oracle::default(), is_stumped: false }
    }

    fn could_entail(&mut self, place: Whereabouts, guard: FormulaId) -> bool {
        // If a tell could happen anywhere, all tells are taken together, once.
        let place = place.filter(|_| !self.told.contains_key(&None));
        let store = self.stores.entry(place).or_insert_with(|| {
            let told: Vec<&Vec<FormulaId>> = if place.is_some() {
                Vec::from_iter(self.told.get(&place))
            } else {
                self.told.values().collect()
            };
            let whole = self
                .oracle
                .store(told.into_iter().flatten().map(|formula| &self.program[*formula].constraint));
            PartedStore::new(&mut self.oracle, whole)
        });
        self.is_stumped
            || store.entails(&mut self.oracle, &self.program[guard].constraint).unwrap_or_else(|_| {
                self.is_stumped = true;
                true
            })
    }
}
