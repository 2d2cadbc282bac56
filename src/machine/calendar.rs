//! What is due after this instant, soonest first.

use super::heap::LeftistHeap;
use super::time::Time;

/// A few sorted entries are quicker to keep than any heap, and most models have only a few pending.
const NEAR: usize = 16;

/// A leftist heap, with its soonest entries in a sorted ring in front.
#[derive(Default)]
pub(super) struct Calendar<T: Copy + Default> {
    /// Entries `first..end`, modulo the length. None is due later than anything in `far`.
    near: [(Time, T); NEAR],
    first: usize,
    end: usize,
    far: LeftistHeap<(Time, T)>,
}

impl<T: Copy + Default> Calendar<T> {
    pub(super) fn clear(&mut self) {
        (self.first, self.end) = (0, 0);
        self.far.clear();
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.first == self.end && self.far.is_empty()
    }

    /// When the soonest entry is due, in ticks, or infinity.
    #[inline(always)]
    pub(super) fn soonest(&self) -> f64 {
        if self.first == self.end { self.far.least() } else { self.near[self.first % NEAR].0.ticks() }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, due: Time, value: T) {
        if (self.end - self.first == NEAR || !self.far.is_empty()) && self.overflows(due, value) {
            return;
        }
        let mut at = self.end;
        while at > self.first && self.near[(at - 1) % NEAR].0.ticks() > due.ticks() {
            self.near[at % NEAR] = self.near[(at - 1) % NEAR];
            at -= 1;
        }
        self.near[at % NEAR] = (due, value);
        self.end += 1;
    }

    /// Puts the entry in the heap if it belongs there, and otherwise leaves room for it in the ring.
    #[inline(never)]
    fn overflows(&mut self, due: Time, value: T) -> bool {
        let (is_full, last) = (self.end - self.first == NEAR, self.near[self.end.wrapping_sub(1) % NEAR]);
        let is_far = due.ticks() > if is_full { last.0.ticks() } else { self.far.least() };
        if is_far {
            self.far.push(due.ticks(), (due, value));
        } else if is_full {
            self.far.push(last.0.ticks(), last);
            self.end -= 1;
        }
        is_far
    }

    /// Entries that are due together come in no particular order.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(Time, T)> {
        if self.first == self.end {
            self.near[self.end % NEAR] = self.far.pop()?;
            self.end += 1;
        }
        self.first += 1;
        Some(self.near[(self.first - 1) % NEAR])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::Stream;

    #[test]
    fn it_agrees_with_a_sorted_list() {
        let mut stream = Stream::new(1, 0);
        let (mut calendar, mut sorted) = (Calendar::default(), Vec::<f64>::new());
        for turn in 0..40_000 {
            // It fills and drains in waves, so that the ring overflows and empties again and again.
            if stream.uniform() < if turn % 1000 < 450 { 0.65 } else { 0.35 } {
                let key = (stream.uniform() * 300.0).floor();
                calendar.push(Time { drawn: 0.0, whole: key }, key);
                sorted.insert(sorted.partition_point(|other| *other > key), key);
            } else {
                assert_eq!(calendar.pop().map(|(_, key)| key), sorted.pop());
            }
            assert_eq!(calendar.soonest(), sorted.last().copied().unwrap_or(f64::INFINITY));
            assert_eq!(calendar.is_empty(), sorted.is_empty());
        }
    }
}
