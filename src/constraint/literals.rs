//! Decides a conjunction of literals: flags, bounds, differences, and one longer sum.
//!
//! "Unsatisfiable" is sound for any input, since it rests on a subset. "Satisfiable" is only claimed
//! in the two fragments where the method is complete: differences with bounds, and one sum in a box.

use smallvec::SmallVec;

use super::VarId;
use super::fact::{Fact, Shape};
use super::linear::Inequality;

/// Past this many differences, Z3 beats the quadratic search for a negative cycle.
const MAX_DIFFERENCES: usize = 512;

/// A limit, less one infinitesimal if it is strict. Infinitesimals are counted in the low bits, so
/// weights add and compare as plain integers.
type Weight = i128;
const INFINITESIMAL_BITS: u32 = 32;
const UNBOUNDED: Weight = Weight::MAX / 4;

fn weight(bound: &Inequality) -> Weight {
    (Weight::from(bound.limit) << INFINITESIMAL_BITS) - Weight::from(bound.strict)
}

/// The limit and strictness of a single bound's weight.
fn split(weight: Weight) -> (i128, bool) {
    ((weight + 1) >> INFINITESIMAL_BITS, weight & 1 == 1)
}

/// What is known of one variable `x`. A flag is a variable that is at least 1 or at most 0.
#[derive(Clone, Copy)]
struct Range {
    variable: VarId,
    /// `x <= above`.
    above: Weight,
    /// `-x <= below`.
    below: Weight,
}

/// Scratch space, kept between calls so that a decision allocates nothing.
#[derive(Default)]
pub(super) struct Literals {
    /// Indexed by variable; an entry counts only if `ranges` points back at it.
    slots: Vec<u32>,
    ranges: Vec<Range>,
    /// `(x, y, w)` is `x - y <= w`.
    differences: Vec<(usize, usize, Weight)>,
    distances: Vec<Weight>,
}

impl Literals {
    /// `None` if the literals are outside both fragments and no contradiction showed.
    pub(super) fn satisfiable(&mut self, literals: &[&Fact]) -> Option<bool> {
        self.ranges.clear();
        self.differences.clear();
        let mut sums: SmallVec<[&Inequality; 4]> = SmallVec::new();
        let mut opaque = false;
        for literal in literals {
            match &literal.shape {
                Shape::Flag(variable, true) => self.bound(*variable, -1, -1),
                Shape::Flag(variable, false) => self.bound(*variable, 1, 0),
                Shape::Linear(bound) => match *bound.terms {
                    [(variable, sign)] => self.bound(variable, sign, weight(bound)),
                    [(x, 1), (y, -1)] | [(y, -1), (x, 1)] if !bound.mixed => {
                        let edge = (self.slot(x), self.slot(y), weight(bound));
                        self.differences.push(edge);
                    }
                    _ => sums.push(bound),
                },
                _ => opaque = true,
            }
        }
        if self.ranges.iter().any(|range| range.above + range.below < 0)
            || !sums.iter().all(|sum| self.fits(sum))
        {
            return Some(false);
        }
        if self.differences.len() > MAX_DIFFERENCES {
            return None;
        }
        if !self.differences.is_empty() && self.has_negative_cycle() {
            return Some(false);
        }
        let complete = sums.is_empty() || (sums.len() == 1 && self.differences.is_empty());
        (complete && !opaque).then_some(true)
    }

    #[inline]
    fn slot(&mut self, variable: VarId) -> usize {
        let index = variable.0 as usize;
        if index >= self.slots.len() {
            self.slots.resize(index + 1, 0);
        }
        if self.ranges.get(self.slots[index] as usize).is_none_or(|range| range.variable != variable) {
            self.slots[index] = self.ranges.len() as u32;
            self.ranges.push(Range { variable, above: UNBOUNDED, below: UNBOUNDED });
        }
        self.slots[index] as usize
    }

    #[inline]
    fn bound(&mut self, variable: VarId, sign: i32, weight: Weight) {
        let slot = self.slot(variable);
        let range = &mut self.ranges[slot];
        let side = if sign > 0 { &mut range.above } else { &mut range.below };
        *side = weight.min(*side);
    }

    /// Whether some point within the bounds satisfies `sum`. Its least value is at a corner, and
    /// the bounds of integers are whole, so that corner suits integers too.
    fn fits(&mut self, sum: &Inequality) -> bool {
        let (mut least, mut open) = (0, false);
        for &(variable, coefficient) in &sum.terms {
            let slot = self.slot(variable);
            let side = if coefficient > 0 { self.ranges[slot].below } else { self.ranges[slot].above };
            if side == UNBOUNDED {
                return true;
            }
            let (limit, strict) = split(side);
            least -= limit * i128::from(coefficient.unsigned_abs());
            open |= strict;
        }
        least < i128::from(sum.limit) || (least == i128::from(sum.limit) && !open && !sum.strict)
    }

    /// Bellman-Ford, with bounds as differences from a node for zero. No difference joins an integer
    /// to a real, so a simple cycle stays within one sort, and whole weights have whole solutions.
    fn has_negative_cycle(&mut self) -> bool {
        let zero = self.ranges.len();
        let rounds = zero.min(2 * self.differences.len()) + 2;
        for (slot, range) in self.ranges.iter().enumerate() {
            let edges = [(slot, zero, range.above), (zero, slot, range.below)];
            self.differences.extend(edges.into_iter().filter(|edge| edge.2 != UNBOUNDED));
        }
        self.distances.clear();
        self.distances.resize(zero + 1, 0);
        // A shortest path has each variable of a difference, zero, and at most two others.
        (0..=rounds).all(|_| {
            let mut shortened = false;
            for &(x, y, weight) in &self.differences {
                if self.distances[y] + weight < self.distances[x] {
                    self.distances[x] = self.distances[y] + weight;
                    shortened = true;
                }
            }
            shortened
        })
    }
}
