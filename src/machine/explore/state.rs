//! A state of a model, laid out for working on and packed for keeping.

use smallvec::SmallVec;

use super::bag::{Bag, Task, put, take};
use crate::calculus::{Program, SpaceId};

pub(super) type Packed = Box<[u8]>;

/// Branches of an `ind`, by their positions.
pub(super) type Branches = SmallVec<[u32; 4]>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// Without a clock, the tasks are in here too.
    pub(super) bag: Bag,
    /// Under a clock, the tasks, in the order in which they were scheduled.
    pub(super) agenda: Vec<Appointment>,
    /// Stays 0 unless the question reads it, since it would keep equal states apart.
    pub(super) steps: u64,
    /// In ticks. It too stays 0 unless it is read.
    pub(super) clock: u64,
    pub(super) draw: Option<Draw>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Appointment {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    /// Ticks until it is due. A task that waits stays due, and keeps its place.
    pub(super) delay: u64,
}

/// An `ind` with too many outcomes to list at once, part of the way through its branches. Nothing
/// else has changed yet, so this looks just like the state before.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Draw {
    pub(super) space: SpaceId,
    pub(super) task: Task,
    pub(super) decided: u32,
    pub(super) chosen: Branches,
}

impl State {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.bag.copy_from(&other.bag);
        self.agenda.clone_from(&other.agenda);
        self.draw.clone_from(&other.draw);
        (self.steps, self.clock) = (other.steps, other.clock);
    }

    /// `bytes` is scratch.
    pub(super) fn pack(&self, program: &Program, bytes: &mut Vec<u8>) -> Packed {
        bytes.clear();
        let counts = self.steps > 0 || self.clock > 0;
        put((self.agenda.len() as u64) << 2 | u64::from(self.draw.is_some()) << 1 | u64::from(counts), bytes);
        if counts {
            [self.steps, self.clock].into_iter().for_each(|number| put(number, bytes));
        }
        if let Some(Draw { space, task, decided, chosen }) = &self.draw {
            let head = [space.0.into(), task.code(), (*decided).into(), chosen.len() as u64];
            head.into_iter()
                .chain(chosen.iter().map(|&branch| branch.into()))
                .for_each(|number| put(number, bytes));
        }
        for Appointment { space, task, delay } in &self.agenda {
            let numbers = [space.0.into(), task.code(), *delay];
            numbers.into_iter().for_each(|number| put(number, bytes));
        }
        self.bag.pack(program.formulas.len() as u64, bytes);
        bytes[..].into()
    }

    pub(super) fn unpack(&mut self, program: &Program, mut bytes: &[u8]) {
        let mut next = || take(&mut bytes);
        let head = next();
        (self.steps, self.clock) = if head & 1 == 1 { (next(), next()) } else { (0, 0) };
        self.draw = (head & 2 == 2).then(|| Draw {
            space: SpaceId(next() as u32),
            task: Task::decode(next()),
            decided: next() as u32,
            chosen: (0..next()).map(|_| next() as u32).collect(),
        });
        self.agenda.clear();
        self.agenda.extend((0..head >> 2).map(|_| Appointment {
            space: SpaceId(next() as u32),
            task: Task::decode(next()),
            delay: next(),
        }));
        self.bag.unpack(program.formulas.len() as u64, bytes);
    }
}
