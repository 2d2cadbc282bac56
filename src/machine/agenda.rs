//! What is due, and the order in which it acts: the tick rule.

use std::collections::{BinaryHeap, VecDeque};

use super::calendar::Calendar;
use super::task::{Role, Task};
use super::time::Time;
use crate::calculus::{ProcessId, SpaceId};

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
    later: Calendar<Task>,
}

impl Agenda {
    pub(super) fn clear(&mut self) {
        (self.clock, self.scheduled, self.movers) = (Time::ZERO, 0, 0);
        self.now.clear();
        self.lookers.clear();
        self.later.clear();
    }

    /// A task that comes after all that were made before it.
    #[inline(always)]
    pub(super) fn task(&mut self, process: ProcessId, space: SpaceId, role: Role) -> Task {
        self.scheduled += 1;
        Task::new(process, space, role, self.scheduled)
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, task: Task, delay: Time) {
        let due = self.clock + delay;
        if due.ticks() == self.clock.ticks() { self.enqueue(task) } else { self.later.push(due, task) }
    }

    /// Makes a task due at this instant.
    #[inline(always)]
    pub(super) fn enqueue(&mut self, task: Task) {
        self.movers += task.moves();
        self.now.push_back(task);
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
                && self.now.front().is_none_or(|first| looker.order() < first.order())
            {
                return self.lookers.pop();
            }
            let task = self.now.pop_front()?;
            if self.movers == 0 || !task.is(Role::Looker) {
                self.movers -= task.moves();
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
        let (due, task) = self.later.pop()?;
        self.clock = due;
        if self.later.soonest() == due.ticks() { self.gather_ties(task) } else { Some(task) }
    }

    #[cold]
    fn gather_ties(&mut self, first: Task) -> Option<Task> {
        self.enqueue(first);
        while self.later.soonest() == self.clock.ticks()
            && let Some((_, task)) = self.later.pop()
        {
            self.enqueue(task);
        }
        self.now.make_contiguous().sort_unstable_by_key(|task| task.order());
        self.take_now()
    }

    /// The next instant at which something is due, in ticks, or infinity.
    #[inline]
    pub(super) fn horizon(&self) -> f64 {
        self.later.soonest()
    }

    /// Whether nothing more is due at this instant.
    #[inline]
    pub(super) fn is_idle(&self) -> bool {
        self.now.is_empty() && self.lookers.is_empty()
    }

    /// Whether anything is due after this instant.
    pub(super) fn has_future(&self) -> bool {
        !self.later.is_empty()
    }
}
