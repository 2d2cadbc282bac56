//! What a question reads of a state, and which changes could turn its answer the wrong way.
//!
//! Stores only grow, and spaces are only added. So each part of an observation moves one way along a
//! run, and a step that can only bring the goal nearer may be taken first.

use crate::calculus::{Observation, Place, Pool, Quantifier};
use crate::constraint::{Op, VarId};

/// Which changes of a value are unwelcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fear {
    pub(super) rise: bool,
    pub(super) fall: bool,
}

impl Fear {
    pub(super) const BOTH: Self = Self { rise: true, fall: true };

    fn flipped(self) -> Self {
        Self { rise: self.fall, fall: self.rise }
    }

    fn add(&mut self, other: Self) {
        *self = Self { rise: self.rise || other.rise, fall: self.fall || other.fall };
    }

    pub(super) fn any(self) -> bool {
        self.rise || self.fall
    }

    /// The fear for a value that is about to be read as a truth value.
    fn as_truth(self, is_truth: bool) -> Self {
        if is_truth || !self.any() { self } else { Self::BOTH }
    }
}

/// Tells that could do harm.
#[derive(Clone, Debug)]
pub(super) struct Worry {
    /// `None` stands for any space.
    pub(super) place: Option<Place>,
    /// Those that bear on these variables, or on consistency. `None` stands for all.
    pub(super) variables: Option<Box<[VarId]>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Interest {
    pub(super) worries: Vec<Worry>,
    pub(super) spaces: Fear,
    pub(super) blocked: Fear,
    pub(super) finished: Fear,
    pub(super) reads_stores: bool,
    pub(super) reads_steps: bool,
    pub(super) reads_time: bool,
    pub(super) reads_size: bool,
    pub(super) reads_final: bool,
    /// Whether a formula has `next`, so that every step counts.
    pub(super) counts_steps: bool,
}

impl Interest {
    /// Of one who wants each of some observations to have a truth value.
    pub(super) fn wanting<'a>(wanted: impl IntoIterator<Item = (&'a Observation, bool)>) -> Self {
        let mut interest = Self::default();
        for (observation, value) in wanted {
            interest.add(observation, Fear { rise: !value, fall: value }.as_truth(observation.is_truth()));
        }
        interest
    }

    /// Whether what is wanted, once there, stays.
    pub(super) fn is_never_lost(&self) -> bool {
        self.worries.is_empty()
            && !(self.spaces.rise || self.finished.rise || self.blocked.any() || self.reads_a_count())
    }

    /// Whether it reads what a state keeps only on demand.
    pub(super) fn reads_a_count(&self) -> bool {
        self.reads_steps || self.reads_time || self.reads_size
    }

    /// Makes every change of a store, and every new space, matter.
    pub(super) fn watch_all_stores(&mut self) {
        self.worries = vec![Worry { place: None, variables: None }];
        self.spaces = Fear::BOTH;
        self.reads_stores = true;
    }

    /// Whether the question is about spaces and stores alone.
    pub(super) fn is_about_knowledge(&self) -> bool {
        !(self.blocked.any() || self.finished.any() || self.reads_a_count())
    }

    fn add(&mut self, observation: &Observation, fear: Fear) {
        match observation {
            Observation::Number(_) | Observation::Truth(_) | Observation::Same(..) => {}
            Observation::Time => self.reads_time = true,
            Observation::Size(_) => self.reads_size = true,
            Observation::Steps => self.reads_steps = true,
            Observation::Finished => self.finished.add(fear),
            Observation::Blocked => self.blocked.add(fear),
            Observation::Spaces => self.spaces.add(fear),
            Observation::Entails(pool, goal) => self.pool(pool, fear.rise, Some(goal.variables())),
            Observation::Consistent(pool) => self.pool(pool, fear.fall, Some(&[])),
            Observation::Empty(pool) => self.pool(pool, fear.fall, None),
            Observation::Equivalent(left, right) => {
                self.pool(left, true, None);
                self.pool(right, true, None);
            }
            Observation::Quantified(quantifier, _, body) => {
                self.spaces.add(if *quantifier == Quantifier::Forall { fear.flipped() } else { fear });
                self.add(body, fear.as_truth(body.is_truth()));
            }
            Observation::Final(body) => {
                self.reads_final = true;
                self.add(body, fear);
            }
            Observation::Prefix(Op::Not, operand) => {
                self.add(operand, fear.flipped().as_truth(operand.is_truth()))
            }
            Observation::Prefix(_, operand) => self.add(operand, fear.flipped()),
            Observation::Chain(first, rest) => self.chain(first, rest, fear),
            Observation::Divisor(divisor, _) => self.add(divisor, Fear::BOTH),
        }
    }

    fn chain(&mut self, first: &Observation, rest: &[(Op, Observation)], mut fear: Fear) {
        for (at, (op, right)) in rest.iter().enumerate().rev() {
            let left_is_truth = match at {
                0 => first.is_truth(),
                _ => rest[at - 1].0.precedence() < Op::Add.precedence(),
            };
            let (for_left, for_right) = match op {
                Op::And | Op::Or => (fear.as_truth(left_is_truth), fear.as_truth(right.is_truth())),
                Op::Implies => (fear.flipped().as_truth(left_is_truth), fear.as_truth(right.is_truth())),
                Op::Lt | Op::Le => (fear.flipped(), fear),
                Op::Gt | Op::Ge => (fear, fear.flipped()),
                Op::Add => (fear, fear),
                _ => (Fear::BOTH, Fear::BOTH),
            };
            self.add(right, for_right);
            fear = for_left;
        }
        self.add(first, fear);
    }

    fn pool(&mut self, pool: &Pool, fears_growth: bool, variables: Option<&[VarId]>) {
        self.reads_stores = true;
        let worry = |place: &Place| Worry {
            place: place.bound.is_none().then(|| place.clone()),
            variables: variables.map(Box::from),
        };
        self.worries.extend(pool.iter().filter(|_| fears_growth).map(worry));
    }
}
