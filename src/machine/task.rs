//! A process in a space, with its place in the order of scheduling.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use crate::calculus::{ProcessId, SpaceId};

/// Two plain words, so that it travels in registers, also inside an `Option`. As a struct of smaller
/// fields it went through the stack, and stalled the processor at every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    /// Its number, above the role and the flag `ENTAILED`.
    order: NonZeroU64,
    /// The space, above the process.
    place: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Other,
    /// An `ask` or a `watch`, which holds back while any mover is due.
    Looker,
    /// A `tell`, an `in` or an `out`; or a `watch` on its way to the parent.
    Mover,
    /// A `watch` on its way from the parent into the task's space. It is a mover too.
    Entering,
}

const ROLE: u64 = 0b011;
const ENTAILED: u64 = 0b100;
const NEVER_ZERO: NonZeroU64 = NonZeroU64::new(0b1000).unwrap();
const NUMBER_SHIFT: u32 = 4;

impl Task {
    #[inline(always)]
    pub(super) fn new(process: ProcessId, space: SpaceId, role: Role, number: u64) -> Self {
        let order = NEVER_ZERO | (number << NUMBER_SHIFT | role as u64);
        Self { order, place: u64::from(space.0) << 32 | u64::from(process.0) }
    }

    #[inline(always)]
    pub(super) fn process(self) -> ProcessId {
        ProcessId(self.place as u32)
    }

    #[inline(always)]
    pub(super) fn space(self) -> SpaceId {
        SpaceId((self.place >> 32) as u32)
    }

    /// Rises as tasks are scheduled. One that waits keeps its place.
    #[inline(always)]
    pub(super) fn order(self) -> u64 {
        self.order.get()
    }

    #[inline(always)]
    pub(super) fn is(self, role: Role) -> bool {
        self.order() & ROLE == role as u64
    }

    /// 1 for either kind of mover, and otherwise 0.
    #[inline(always)]
    pub(super) fn moves(self) -> u32 {
        u32::from(self.order() & Role::Mover as u64 != 0)
    }

    /// An ask whose guard is known to hold. Stores only grow, so it need not look again.
    #[inline(always)]
    pub(super) fn entailed(self) -> Self {
        Self { order: self.order | ENTAILED, ..self }
    }

    #[inline(always)]
    pub(super) fn is_entailed(self) -> bool {
        self.order() & ENTAILED != 0
    }
}

impl Default for Task {
    fn default() -> Self {
        Self { order: NEVER_ZERO, place: 0 }
    }
}

/// The first scheduled is the greatest, so that it tops a `BinaryHeap`.
impl Ord for Task {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.order.cmp(&self.order)
    }
}

impl PartialOrd for Task {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
