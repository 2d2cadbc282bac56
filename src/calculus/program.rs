//! A model once it is compiled: families expanded, names resolved and recursion tied into a graph.

use std::ops::Index;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::compile::Vocabulary;
use super::{Duration, Observation};
use crate::constraint::{Constraint, Expr, Oracle, describe};
use crate::source::{Source, Span};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    ProcessId
    FormulaId
    AgentId
    DurationId
    /// Declared spaces come first. Whoever runs a program numbers those that a run creates.
    SpaceId
}

impl SpaceId {
    pub(crate) const ROOT: Self = Self(0);
}

/// The four things that take time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timed {
    Tell,
    Ask,
    In,
    Out,
}

impl Timed {
    pub(crate) const ALL: [Self; 4] = [Self::Tell, Self::Ask, Self::In, Self::Out];

    pub(crate) fn keyword(self) -> &'static str {
        ["tell", "ask", "in", "out"][self as usize]
    }
}

/// A node of the process graph. Each takes one step when it acts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Process {
    Nil,
    Tell(FormulaId),
    Ask(FormulaId, ProcessId),
    In(ProcessId, AgentId),
    Out(ProcessId, AgentId),
    Par(Box<[ProcessId]>),
    Exc(Box<[Branch]>),
    Ind(Box<[Branch]>),
    /// A name or a `mu`, with its body. Every cycle of the graph goes through one.
    Call(ProcessId),
    Watch(ProcessId, FormulaId),
}

impl Process {
    /// What this can schedule, itself aside.
    pub(crate) fn continuations(&self) -> impl Iterator<Item = ProcessId> {
        let (plain, branches): (&[ProcessId], &[Branch]) = match self {
            Self::Nil | Self::Tell(_) => (&[], &[]),
            Self::Ask(_, next)
            | Self::In(next, _)
            | Self::Out(next, _)
            | Self::Call(next)
            | Self::Watch(next, _) => (std::slice::from_ref(next), &[]),
            Self::Par(all) => (all, &[]),
            Self::Exc(branches) | Self::Ind(branches) => (&[], branches),
        };
        plain.iter().copied().chain(branches.iter().map(|branch| branch.process))
    }
}

/// A branch of positive probability; the others are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub(crate) process: ProcessId,
    pub(crate) probability: Arc<BigRational>,
    /// The last of the 2^64 random words that picks this branch: for `exc`, this or an earlier one.
    pub(crate) last_word: u64,
}

/// A constraint of the model.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(crate) written: Expr,
    pub(crate) constraint: Constraint,
    /// What telling it adds to a store: its size and one `and`, or nothing if it is `true`.
    pub(crate) weight: u64,
}

/// The size of a store whose tells weigh `weight` together.
#[inline]
pub(crate) fn store_size(weight: u64) -> u64 {
    weight.max(2) - 1
}

/// A space that exists from the start. A parent comes before its children.
#[derive(Debug, Default)]
pub(crate) struct Space {
    /// The root is its own parent, and its agent means nothing.
    pub(crate) parent: SpaceId,
    pub(crate) agent: AgentId,
    pub(crate) store: Vec<FormulaId>,
    /// By [`Timed`], with what is inherited filled in. A new space has its parent's.
    pub(crate) timing: [DurationId; 4],
}

pub(crate) struct Program {
    pub(crate) source: Source,
    pub(crate) processes: Vec<Process>,
    /// Where each process was written.
    pub(crate) origins: Vec<Span>,
    /// What each [`Process::Call`] is called, with its arguments.
    pub(crate) labels: FxHashMap<ProcessId, Label>,
    pub(crate) formulas: Vec<Formula>,
    pub(crate) agents: Vec<Arc<str>>,
    pub(crate) spaces: Vec<Space>,
    pub(crate) children: FxHashMap<(SpaceId, AgentId), SpaceId>,
    pub(crate) durations: Vec<Duration>,
    pub(crate) factor: BigRational,
    /// What is scheduled at time 0, in the order written.
    pub(crate) starts: Vec<(SpaceId, ProcessId)>,
    pub(crate) observations: Vec<(Arc<str>, Observation)>,
    pub(super) vocabulary: Mutex<Vocabulary>,
}

#[derive(Debug)]
pub(crate) enum Label {
    Name(String),
    Mu(Arc<str>),
}

impl Program {
    pub(super) fn vocabulary(&self) -> MutexGuard<'_, Vocabulary> {
        self.vocabulary.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The names of the parameters.
    pub(crate) fn parameter_names(&self) -> Vec<String> {
        self.vocabulary().parameter_names().map(str::to_owned).collect()
    }

    /// The store that these tells leave, simplified for reading.
    pub(crate) fn describe_store(
        &self,
        told: impl IntoIterator<Item = FormulaId>,
        oracle: &mut Oracle,
    ) -> String {
        describe(
            told.into_iter().map(|formula| &self[formula].written),
            &mut self.vocabulary().formulas,
            oracle,
        )
    }

    /// The path of a space, from its agents, innermost first.
    pub(crate) fn path(&self, agents: impl IntoIterator<Item = AgentId>) -> String {
        agents.into_iter().flat_map(|agent| [&self[agent], "."]).chain(["root"]).collect()
    }
}

macro_rules! tables {
    ($($id:ty => $field:ident: $entry:ty),*) => {$(
        impl Index<$id> for Program {
            type Output = $entry;

            #[inline]
            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.index()]
            }
        }
    )*};
}

tables! {
    ProcessId => processes: Process,
    FormulaId => formulas: Formula,
    AgentId => agents: str,
    DurationId => durations: Duration,
    SpaceId => spaces: Space
}
