//! What is due, and the order in which it acts: the tick rule.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::heap::LeftistHeap;
use super::time::Time;
use crate::calculus::{ProcessId, SpaceId};

/// A process in a space.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Task {
    pub(super) process: ProcessId,
    pub(super) space: SpaceId,
    /// Where a `watch` in the role of a mover is going.
    pub(super) heading: SpaceId,
    pub(super) role: Role,
    /// Counts up as tasks are scheduled. One that waits keeps its place.
    pub(super) order: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u32)]
pub(super) enum Role {
    /// A `tell`, an `in` or an `out`.
    Mover,
    /// An `ask` or a `watch`, which holds back while any mover is due.
    Looker,
    #[default]
    Other,
}

/// The first scheduled is the greatest, so that it tops a `BinaryHeap`.
impl Ord for Task {
    fn cmp(&self, other: &Self) -> Ordering {
        other.order.cmp(&self.order)
    }
}

impl PartialOrd for Task {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Task {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order
    }
}

impl Eq for Task {}

#[derive(Default)]
pub(super) struct Agenda {
    pub(super) clock: Time,
    scheduled: u64,
    /// Due at this instant, first scheduled first.
    now: VecDeque<Task>,
    /// The movers in `now`.
    movers: u32,
    /// Lookers due at this instant that have held back for a mover, or have been woken.
    lookers: BinaryHeap<Task>,
    /// Due no later than anything in `later`. A lone process never goes further than here.
    soonest: Option<(Time, Task)>,
    later: LeftistHeap<(Time, Task)>,
}

impl Agenda {
    pub(super) fn clear(&mut self) {
        (self.clock, self.scheduled, self.movers, self.soonest) = (Time::ZERO, 0, 0, None);
        self.now.clear();
        self.lookers.clear();
        self.later.clear();
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, mut task: Task, delay: Time) {
        task.order = self.scheduled;
        self.scheduled += 1;
        let due = self.clock + delay;
        if due.ticks() == self.clock.ticks() { self.enqueue(task) } else { self.postpone(due, task) }
    }

    #[inline]
    fn enqueue(&mut self, task: Task) {
        self.movers += u32::from(task.role == Role::Mover);
        self.now.push_back(task);
    }

    #[inline]
    fn postpone(&mut self, due: Time, task: Task) {
        let (due, task) = match &mut self.soonest {
            None if due.ticks() <= self.later.least() => return self.soonest = Some((due, task)),
            Some(soonest) if due.ticks() < soonest.0.ticks() => std::mem::replace(soonest, (due, task)),
            _ => (due, task),
        };
        self.later.push(due.ticks(), (due, task));
    }

    /// Makes a looker that waited due again.
    #[inline]
    pub(super) fn wake(&mut self, task: Task) {
        self.lookers.push(task);
    }

    /// Takes the next task of this instant.
    #[inline(always)]
    pub(super) fn take_now(&mut self) -> Option<Task> {
        loop {
            if self.movers == 0
                && let Some(looker) = self.lookers.peek()
                && self.now.front().is_none_or(|first| looker.order < first.order)
            {
                return self.lookers.pop();
            }
            let task = self.now.pop_front()?;
            if task.role != Role::Looker || self.movers == 0 {
                self.movers -= u32::from(task.role == Role::Mover);
                return Some(task);
            }
            self.lookers.push(task);
        }
    }

    /// What is still due at this instant.
    pub(super) fn due_now(&self) -> impl Iterator<Item = &Task> {
        self.now.iter().chain(&self.lookers)
    }

    /// Once this instant is over, moves the clock to the next one and takes its first task.
    #[inline(always)]
    pub(super) fn advance(&mut self) -> Option<Task> {
        let (due, task) = self.soonest.take().or_else(|| self.later.pop())?;
        self.clock = due;
        if self.later.least() == due.ticks() { self.gather_ties(task) } else { Some(task) }
    }

    #[cold]
    fn gather_ties(&mut self, first: Task) -> Option<Task> {
        self.enqueue(first);
        while self.later.least() == self.clock.ticks()
            && let Some((_, task)) = self.later.pop()
        {
            self.enqueue(task);
        }
        self.now.make_contiguous().sort_unstable_by_key(|task| task.order);
        self.take_now()
    }

    /// The next instant at which something is due, in ticks, or infinity.
    #[inline]
    pub(super) fn horizon(&self) -> f64 {
        self.soonest.as_ref().map_or_else(|| self.later.least(), |(due, _)| due.ticks())
    }

    /// Whether nothing more is due at this instant.
    #[inline]
    pub(super) fn is_idle(&self) -> bool {
        self.now.is_empty() && self.lookers.is_empty()
    }

    /// Whether anything is due after this instant.
    pub(super) fn has_future(&self) -> bool {
        self.soonest.is_some() || !self.later.is_empty()
    }
}
