//! Looking at a state, however it was reached: for the bindings of a goal, and for a user's closure.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::interest::Interest;
use super::scene::Scene;
use crate::calculus::{Observation, Program, Quantifier, SpaceId};
use crate::constraint::Op;
use crate::source::{Error, Result, Source};

/// Each name that a goal binds, with the path of its space.
pub(super) type Bindings = Vec<(String, String)>;

pub(super) trait Look {
    fn holds(&mut self, observation: &Observation, bound: &mut Vec<SpaceId>) -> Result<bool>;
    fn value(&mut self, observation: &Observation) -> Result<f64>;
    /// In an order that does not depend on the threads.
    fn spaces(&self) -> Vec<SpaceId>;
    fn path(&self, space: SpaceId) -> String;
}

impl Look for Scene<'_> {
    fn holds(&mut self, observation: &Observation, bound: &mut Vec<SpaceId>) -> Result<bool> {
        observation.holds(self, bound)
    }

    fn value(&mut self, observation: &Observation) -> Result<f64> {
        observation.value(self, &mut Vec::new())
    }

    fn spaces(&self) -> Vec<SpaceId> {
        self.ordered_spaces()
    }

    fn path(&self, space: SpaceId) -> String {
        self.map.path(space)
    }
}

/// Up to `most` ways in which the `exists` of a goal that holds are met. Those under a negation, a
/// comparison or another quantifier bind nothing.
pub(super) fn witnesses(
    look: &mut dyn Look,
    goal: &Observation,
    bound: &mut Vec<SpaceId>,
    most: usize,
) -> Result<Vec<Bindings>> {
    let mut ways = Vec::new();
    match goal {
        Observation::Quantified(Quantifier::Exists, name, body) => {
            for space in look.spaces() {
                bound.push(space);
                if ways.len() < most && look.holds(body, bound)? {
                    let own = [(name.to_string(), look.path(space))];
                    ways.extend(
                        witnesses(look, body, bound, most - ways.len())?
                            .iter()
                            .map(|rest| [&own[..], rest].concat()),
                    );
                }
                bound.pop();
            }
        }
        Observation::Final(body) => return witnesses(look, body, bound, most),
        Observation::Chain(first, rest) if rest.iter().all(|(op, _)| *op == Op::And) => {
            ways = witnesses(look, first, bound, most)?;
            for (_, part) in rest {
                let more = witnesses(look, part, bound, most)?;
                ways = ways
                    .iter()
                    .flat_map(|way| more.iter().map(move |rest| [&way[..], rest].concat()))
                    .take(most)
                    .collect();
            }
        }
        Observation::Chain(first, rest) if rest.iter().all(|(op, _)| *op == Op::Or) => {
            for part in std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part)) {
                if look.holds(part, bound)? {
                    return witnesses(look, part, bound, most);
                }
            }
        }
        _ => ways.push(Bindings::new()),
    }
    Ok(ways)
}

/// The observations that a closure has asked for, each compiled once.
#[derive(Default)]
pub(super) struct Asked(RwLock<FxHashMap<String, Arc<Observation>>>);

/// A state of a model, as the closure of [`Model::search_with`](crate::Model::search_with) sees it.
pub struct Snapshot<'a> {
    pub(super) program: &'a Program,
    pub(super) asked: &'a Asked,
    pub(super) look: &'a mut dyn Look,
}

impl Snapshot<'_> {
    /// The paths of the spaces that exist.
    pub fn spaces(&self) -> Vec<String> {
        self.look.spaces().into_iter().map(|space| self.look.path(space)).collect()
    }

    /// The value of an observation; truth is 1 or 0. It may not read `time`, `steps`, `size` or `final`.
    pub fn observe(&mut self, observation: &str) -> Result<f64> {
        let known = self.asked.0.read().unwrap_or_else(PoisonError::into_inner).get(observation).cloned();
        let compiled = known.map_or_else(|| self.compile(observation), Ok)?;
        self.look.value(&compiled)
    }

    /// Whether the store of the space at `path` entails `constraint`.
    pub fn entails(&mut self, path: &str, constraint: &str) -> Result<bool> {
        Ok(self.observe(&format!("entails({path}, {constraint})"))? != 0.0)
    }

    fn compile(&self, text: &str) -> Result<Arc<Observation>> {
        let observation = Arc::new(self.program.observation(&Source::new("the observation", text))?);
        let interest = Interest::wanting([(&*observation, true)]);
        if interest.reads_a_count() || interest.reads_final {
            let error = Error::input("a closure cannot read `time`, `steps`, `size` or `final`");
            return Err(
                error.help("give the goal as text, so that the search knows what its states must keep")
            );
        }
        self.asked
            .0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(text.to_owned(), observation.clone());
        Ok(observation)
    }
}
