//! A state of a model, laid out for working on and packed for keeping.
//!
//! It holds only what differs from the declarations, and that as numbers: the processes, formulas
//! and paths themselves are interned once, and shared by all states.

use smallvec::SmallVec;

use super::bag::{Bag, Coded};
use crate::calculus::{FormulaId, ProcessId, SpaceId};
use crate::varint::{put, take};

pub(super) type Packed = Box<[u8]>;

/// Branches of an `ind`, by their positions.
pub(super) type Branches = SmallVec<[u32; 4]>;

#[derive(Default)]
pub(super) struct State {
    pub(super) knowledge: Knowledge,
    /// Without a clock, all the tasks. Under one, only those that are stuck.
    pub(super) tasks: Bag<Task>,
    /// Under a clock, the other tasks, in the order in which they were scheduled.
    pub(super) agenda: Vec<Appointment>,
    /// Stays 0 unless the question reads it, since it would keep equal states apart.
    pub(super) steps: u64,
    /// In ticks. It too stays 0 unless it is read.
    pub(super) clock: u64,
    pub(super) draw: Option<Draw>,
}

/// The spaces and their stores.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Knowledge {
    /// The spaces that the run created, in the order of their numbers.
    pub(super) created: Vec<SpaceId>,
    pub(super) told: Bag<FormulaId>,
}

/// A process that is yet to act.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Task {
    pub(super) process: ProcessId,
    /// Marks a `watch` that is still on its way to the space, and an `out` that has got stuck.
    pub(super) begun: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Appointment {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    /// Ticks until it is due. A task that waits stays due, and keeps its place.
    pub(super) delay: u64,
}

/// An `ind` with too many outcomes to list at once, part of the way through its branches. Nothing
/// else has changed yet, so this looks just like the state before.
#[derive(Clone)]
pub(super) struct Draw {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    pub(super) decided: u32,
    pub(super) chosen: Branches,
}

impl From<ProcessId> for Task {
    #[inline]
    fn from(process: ProcessId) -> Self {
        Self { process, begun: false }
    }
}

impl Coded for Task {
    #[inline]
    fn code(self) -> u32 {
        self.process.0 << 1 | u32::from(self.begun)
    }

    #[inline]
    fn decode(code: u32) -> Self {
        Self { process: ProcessId(code >> 1), begun: code & 1 == 1 }
    }
}

impl Knowledge {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.created.clone_from(&other.created);
        self.told.copy_from(&other.told);
    }

    pub(super) fn create(&mut self, space: SpaceId) {
        self.created.insert(self.created.partition_point(|&other| other < space), space);
    }

    /// Spaces go as runs of consecutive numbers, ended by an empty one.
    fn pack(&self, bytes: &mut Vec<u8>) {
        for run in self.created.chunk_by(|a, b| a.0 + 1 == b.0) {
            put(run.len() as u64, bytes);
            put(run[0].0.into(), bytes);
        }
        put(0, bytes);
        self.told.pack(bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.created.clear();
        while let length @ 1.. = take(bytes) as u32 {
            let first = take(bytes) as u32;
            self.created.extend((first..first + length).map(SpaceId));
        }
        self.told.unpack(bytes);
    }
}

impl State {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.knowledge.copy_from(&other.knowledge);
        self.tasks.copy_from(&other.tasks);
        self.agenda.clone_from(&other.agenda);
        self.draw.clone_from(&other.draw);
        (self.steps, self.clock) = (other.steps, other.clock);
    }

    /// `bytes` is scratch.
    pub(super) fn pack(&self, bytes: &mut Vec<u8>) -> Packed {
        bytes.clear();
        let counts = self.steps > 0 || self.clock > 0;
        put((self.agenda.len() as u64) << 2 | u64::from(self.draw.is_some()) << 1 | u64::from(counts), bytes);
        if counts {
            [self.steps, self.clock].into_iter().for_each(|number| put(number, bytes));
        }
        if let Some(Draw { space, task, decided, chosen }) = &self.draw {
            let head = [space.0, task.code(), *decided, chosen.len() as u32];
            head.iter().chain(chosen).for_each(|&number| put(number.into(), bytes));
        }
        for Appointment { space, task, delay } in &self.agenda {
            [space.0.into(), task.code().into(), *delay].into_iter().for_each(|number| put(number, bytes));
        }
        self.knowledge.pack(bytes);
        self.tasks.pack(bytes);
        bytes[..].into()
    }

    pub(super) fn unpack(&mut self, mut bytes: &[u8]) {
        let mut next = || take(&mut bytes);
        let head = next();
        (self.steps, self.clock) = if head & 1 == 1 { (next(), next()) } else { (0, 0) };
        self.draw = (head & 2 == 2).then(|| Draw {
            space: SpaceId(next() as u32),
            task: Task::decode(next() as u32),
            decided: next() as u32,
            chosen: (0..next()).map(|_| next() as u32).collect(),
        });
        self.agenda.clear();
        self.agenda.extend((0..head >> 2).map(|_| Appointment {
            space: SpaceId(next() as u32),
            task: Task::decode(next() as u32),
            delay: next(),
        }));
        self.knowledge.unpack(&mut bytes);
        self.tasks.unpack(&mut bytes);
    }
}
