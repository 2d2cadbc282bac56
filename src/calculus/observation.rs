//! Observations, and their value in any state that can answer a few questions.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{AgentId, SpaceId, store_size};
use crate::constraint::{Constraint, Op, Oracle, StoreId};
use crate::source::{Error, Result};

/// Truth is 1 or 0, and any number but 0 is true.
#[derive(Clone, Debug)]
pub(crate) enum Observation {
    Number(f64),
    Truth(bool),
    Time,
    Steps,
    Finished,
    Blocked,
    Spaces,
    Entails(Pool, Constraint),
    Consistent(Pool),
    Empty(Pool),
    Equivalent(Pool, Pool),
    Size(Pool),
    Same(Place, Place),
    /// Binds one more space, after those that are bound around it.
    Quantified(Quantifier, Arc<str>, Box<Observation>),
    Final(Box<Observation>),
    /// `Not` or `Neg`.
    Prefix(Op, Box<Observation>),
    /// Operators applied from the left.
    Chain(Box<Observation>, Vec<(Op, Observation)>),
    /// A divisor, with the error to give when it is 0.
    Divisor(Box<Observation>, Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    Forall,
    Count,
}

/// The space that `agents`, outermost first, lead to from the root or from a bound space.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// Counted from the outermost quantifier.
    pub(crate) bound: Option<usize>,
    pub(crate) agents: Box<[AgentId]>,
}

/// Spaces whose stores are taken together.
pub(crate) type Pool = Box<[Place]>;

/// A state, as observations see it.
pub(crate) trait World {
    /// How many spaces exist.
    fn spaces(&self) -> usize;
    /// Each space that exists, for `index` below [`spaces`](Self::spaces).
    fn space(&self, index: usize) -> SpaceId {
        SpaceId(index as u32)
    }
    fn child(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId>;
    fn oracle(&mut self) -> &mut Oracle;
    fn store(&mut self, space: SpaceId) -> StoreId;
    fn entails(&mut self, space: SpaceId, goal: &Constraint) -> Result<bool> {
        let store = self.store(space);
        self.oracle().entails(store, goal)
    }
    fn consistent(&mut self, space: SpaceId) -> Result<bool> {
        let store = self.store(space);
        self.oracle().consistent(store)
    }
    /// The sum of [`Formula::weight`](super::Formula::weight) over what was told.
    fn weight(&self, space: SpaceId) -> u64;
    fn time(&self) -> f64;
    fn steps(&self) -> u64;
    fn finished(&mut self) -> Result<bool>;
    fn blocked(&mut self) -> Result<u64>;
    /// The value that `observation` will have when the run ends.
    fn at_end(&mut self, observation: &Observation, bound: &[SpaceId]) -> Result<f64>;
}

impl Observation {
    pub(crate) fn holds(&self, world: &mut (impl World + ?Sized), bound: &mut Vec<SpaceId>) -> Result<bool> {
        Ok(self.value(world, bound)? != 0.0)
    }

    /// `bound` holds the spaces that the quantifiers around this have bound.
    pub(crate) fn value(&self, world: &mut (impl World + ?Sized), bound: &mut Vec<SpaceId>) -> Result<f64> {
        Ok(match self {
            Self::Number(value) => *value,
            Self::Truth(value) => f64::from(*value),
            Self::Time => world.time(),
            Self::Steps => world.steps() as f64,
            Self::Finished => world.finished()?.into(),
            Self::Blocked => world.blocked()? as f64,
            Self::Spaces => world.spaces() as f64,
            Self::Entails(pool, goal) => match lone(pool, world, bound) {
                Some(only) => world.entails(only, goal)?.into(),
                None => {
                    let store = pooled(pool, world, bound);
                    world.oracle().entails(store, goal)?.into()
                }
            },
            Self::Consistent(pool) => match lone(pool, world, bound) {
                Some(only) => world.consistent(only)?.into(),
                None => {
                    let store = pooled(pool, world, bound);
                    world.oracle().consistent(store)?.into()
                }
            },
            Self::Empty(pool) => {
                let store = pooled(pool, world, bound);
                world.oracle().entails_store(StoreId::EMPTY, store)?.into()
            }
            Self::Equivalent(left, right) => {
                let (left, right) = (pooled(left, world, bound), pooled(right, world, bound));
                (world.oracle().entails_store(left, right)? && world.oracle().entails_store(right, left)?)
                    .into()
            }
            Self::Size(pool) => {
                store_size(existing(pool, world, bound).iter().map(|space| world.weight(*space)).sum()) as f64
            }
            Self::Same(left, right) => (left.reach(world, bound) == right.reach(world, bound)).into(),
            Self::Quantified(quantifier, _, body) => quantified(*quantifier, body, world, bound)?,
            Self::Final(body) => world.at_end(body, bound)?,
            Self::Prefix(Op::Not, operand) => (!operand.holds(world, bound)?).into(),
            Self::Prefix(_, operand) => 0.0 - operand.value(world, bound)?,
            Self::Chain(first, rest) => {
                let first = first.value(world, bound)?;
                rest.iter()
                    .try_fold(first, |left, (op, right)| apply(*op, left, || right.value(world, bound)))?
            }
            Self::Divisor(divisor, error) => match divisor.value(world, bound)? {
                0.0 => return Err(error.clone()),
                value => value,
            },
        })
    }

    /// Whether its value is a truth value, and not just any number.
    pub(crate) fn is_truth(&self) -> bool {
        match self {
            Self::Number(_)
            | Self::Time
            | Self::Steps
            | Self::Blocked
            | Self::Spaces
            | Self::Size(_)
            | Self::Divisor(..) => false,
            Self::Quantified(quantifier, ..) => *quantifier != Quantifier::Count,
            Self::Final(body) => body.is_truth(),
            Self::Prefix(op, _) => *op == Op::Not,
            Self::Chain(first, rest) => {
                rest.last().map_or_else(|| first.is_truth(), |(op, _)| op.precedence() < Op::Add.precedence())
            }
            _ => true,
        }
    }

    /// This with the clock fixed, as it is read between two steps.
    pub(crate) fn at_time(&self, time: f64) -> Self {
        let part = |part: &Self| Box::new(part.at_time(time));
        match self {
            Self::Time => Self::Number(time),
            Self::Quantified(quantifier, name, body) => {
                Self::Quantified(*quantifier, name.clone(), part(body))
            }
            Self::Prefix(op, operand) => Self::Prefix(*op, part(operand)),
            Self::Chain(first, rest) => Self::Chain(
                part(first),
                rest.iter().map(|(op, operand)| (*op, operand.at_time(time))).collect(),
            ),
            Self::Divisor(divisor, error) => Self::Divisor(part(divisor), error.clone()),
            other => other.clone(),
        }
    }

    pub(crate) fn reads_the_end(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Final(_)))
    }

    /// Whether `test` is true of this or of any part of it.
    pub(crate) fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Quantified(_, _, part)
                | Self::Final(part)
                | Self::Prefix(_, part)
                | Self::Divisor(part, _) => part.any(test),
                Self::Chain(first, rest) => first.any(test) || rest.iter().any(|(_, part)| part.any(test)),
                _ => false,
            }
    }
}

impl Place {
    /// The innermost space on the way that exists, and the agents that lead on from it.
    fn reach(&self, world: &(impl World + ?Sized), bound: &[SpaceId]) -> (SpaceId, &[AgentId]) {
        let mut space = self.bound.map_or(SpaceId::ROOT, |slot| bound[slot]);
        let mut agents = &*self.agents;
        while let Some(child) = agents.first().and_then(|agent| world.child(space, *agent)) {
            (space, agents) = (child, &agents[1..]);
        }
        (space, agents)
    }
}

/// The space of a pool that names just one, if it exists.
#[inline]
fn lone(pool: &[Place], world: &(impl World + ?Sized), bound: &[SpaceId]) -> Option<SpaceId> {
    let [place] = pool else { return None };
    let (space, beyond) = place.reach(world, bound);
    beyond.is_empty().then_some(space)
}

fn existing(pool: &[Place], world: &(impl World + ?Sized), bound: &[SpaceId]) -> SmallVec<[SpaceId; 4]> {
    let reached = pool.iter().map(|place| place.reach(world, bound));
    let mut spaces: SmallVec<_> =
        reached.filter(|(_, beyond)| beyond.is_empty()).map(|(space, _)| space).collect();
    spaces.sort_unstable();
    spaces.dedup();
    spaces
}

fn pooled(pool: &[Place], world: &mut (impl World + ?Sized), bound: &[SpaceId]) -> StoreId {
    let stores: SmallVec<[StoreId; 4]> =
        existing(pool, world, bound).iter().map(|space| world.store(*space)).collect();
    world.oracle().pool(&stores)
}

fn quantified(
    quantifier: Quantifier,
    body: &Observation,
    world: &mut (impl World + ?Sized),
    bound: &mut Vec<SpaceId>,
) -> Result<f64> {
    let mut count = 0.0;
    for index in 0..world.spaces() {
        bound.push(world.space(index));
        let holds = body.holds(world, bound);
        bound.pop();
        match (quantifier, holds?) {
            (Quantifier::Exists, true) => return Ok(1.0),
            (Quantifier::Forall, false) => return Ok(0.0),
            (_, holds) => count += f64::from(holds),
        }
    }
    Ok(if quantifier == Quantifier::Count { count } else { f64::from(quantifier == Quantifier::Forall) })
}

/// A connective reads its right side only if it has to, so that the left can guard a division.
fn apply(op: Op, left: f64, right: impl FnOnce() -> Result<f64>) -> Result<f64> {
    Ok(match op {
        Op::And => (left != 0.0 && right()? != 0.0).into(),
        Op::Or => (left != 0.0 || right()? != 0.0).into(),
        Op::Implies => (left == 0.0 || right()? != 0.0).into(),
        Op::Xor => ((left != 0.0) != (right()? != 0.0)).into(),
        Op::Eq => (left == right()?).into(),
        Op::Ne => (left != right()?).into(),
        Op::Lt => (left < right()?).into(),
        Op::Le => (left <= right()?).into(),
        Op::Gt => (left > right()?).into(),
        Op::Ge => (left >= right()?).into(),
        Op::Add => left + right()?,
        Op::Mul => left * right()?,
        Op::Div => left / right()?,
        Op::IntDiv => left.div_euclid(right()?),
        Op::Mod => left.rem_euclid(right()?),
        Op::Not | Op::Neg | Op::IfThenElse | Op::ToReal | Op::ToInt => unreachable!("no infix operator"),
    })
}
