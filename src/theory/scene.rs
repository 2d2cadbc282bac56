//! A configuration of the theory, read back so that the model's observations apply to it.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::lexicon::{Lexicon, rational};
use crate::calculus::{AgentId, FormulaId, ProcessId, Program, SpaceId, float};
use crate::rewrite::Subterm;

/// Numbers the spaces of a run, so that a space keeps its number from scene to scene.
#[derive(Default)]
pub(super) struct Atlas {
    pub(super) owners: Vec<(SpaceId, AgentId)>,
    pub(super) children: FxHashMap<(SpaceId, AgentId), SpaceId>,
}

impl Atlas {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            owners: program.spaces.iter().map(|space| (space.parent, space.agent)).collect(),
            children: program.children.clone(),
        }
    }

    fn space(&mut self, lexicon: &Lexicon, mut path: Subterm<'_>) -> Option<SpaceId> {
        let mut agents = Vec::new();
        while let [agent, parent] = path.arguments()[..] {
            agents.push(lexicon.agent(agent)?);
            path = parent;
        }
        Some(agents.into_iter().rev().fold(SpaceId::ROOT, |parent, agent| {
            *self.children.entry((parent, agent)).or_insert_with(|| {
                self.owners.push((parent, agent));
                SpaceId(self.owners.len() as u32 - 1)
            })
        }))
    }
}

#[derive(Default)]
pub(super) struct Scene {
    pub(super) spaces: Vec<SpaceId>,
    /// What was told in each space, and its weight.
    pub(super) stores: FxHashMap<SpaceId, (Vec<FormulaId>, u64)>,
    /// By the theory's process numbers.
    pub(super) processes: BTreeMap<u64, (SpaceId, ProcessId)>,
    /// When each process that does not wait is due, and whether that is now.
    pub(super) due: BTreeMap<u64, (f64, bool)>,
    /// Where each process that is an `in` or an `out` would arrive, if that space exists.
    pub(super) headings: BTreeMap<u64, SpaceId>,
    pub(super) clock: f64,
    pub(super) steps: u64,
}

impl Scene {
    /// Nothing, if the term is no configuration between two steps.
    pub(super) fn read(lexicon: &Lexicon, atlas: &mut Atlas, configuration: Subterm<'_>) -> Option<Self> {
        let mut scene = Self::default();
        for object in lexicon
            .elements(configuration, "__", "none")
            .into_iter()
            .filter(|element| lexicon.operator(*element) != "ready")
        {
            let [name, class, attributes] = object.arguments()[..] else { return None };
            let attributes = attributes.arguments();
            let attribute = |wanted: &str| {
                attributes.iter().find(|attribute| lexicon.operator(**attribute) == wanted)?.arguments().pop()
            };
            match lexicon.operator(class) {
                "Agent" => {
                    let [facts, weight] = attribute("store:_")?.arguments()[..] else { return None };
                    let facts = lexicon
                        .elements(facts, "_&_", "nothing")
                        .into_iter()
                        .map(|fact| lexicon.formula(fact));
                    let space = atlas.space(lexicon, name)?;
                    scene.spaces.push(space);
                    scene.stores.insert(space, (facts.collect::<Option<_>>()?, count(weight)?));
                }
                "Process" => {
                    let (number, code) = (count(name.arguments().pop()?)?, attribute("code:_")?);
                    let space = atlas.space(lexicon, attribute("space:_")?)?;
                    scene.processes.insert(number, (space, lexicon.process(code)?));
                    let heading = match lexicon.operator(code) {
                        "_in_" => {
                            atlas.children.get(&(space, lexicon.agent(code.arguments().pop()?)?)).copied()
                        }
                        "_out_" => Some(atlas.owners[space.index()].0),
                        _ => None,
                    };
                    scene.headings.extend(heading.map(|heading| (number, heading)));
                }
                "Simulation" => {
                    let clock = rational(attribute("clock:_")?)?;
                    (scene.clock, scene.steps) = (float(&clock), count(attribute("steps:_")?)?);
                    let mut heaps = attribute("agenda:_")?.arguments().into_vec();
                    while let Some(heap) = heaps.pop() {
                        let [_, entry, left, right] = heap.arguments()[..] else { continue };
                        let [time, number] = entry.arguments()[..] else { return None };
                        let time = rational(time)?;
                        scene.due.insert(count(number)?, (float(&time), time == clock));
                        heaps.extend([left, right]);
                    }
                }
                _ => return None,
            }
        }
        Some(scene)
    }

    /// The processes that are not on the agenda.
    pub(super) fn waiting(&self) -> impl Iterator<Item = (SpaceId, ProcessId)> {
        self.processes.iter().filter(|(number, _)| !self.due.contains_key(number)).map(|(_, placed)| *placed)
    }
}

fn count(term: Subterm<'_>) -> Option<u64> {
    rational(term)?.to_u64()
}
