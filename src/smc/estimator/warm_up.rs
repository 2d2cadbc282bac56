//! Finds how much of a run to leave out of a long-run average.
//!
//! With a warm-up of `w`, each run gives its average over `w..10w`, and also over `w/2..w`. If the
//! two differ on the whole, the start still shows: `w` is doubled, and sampling begins afresh. The
//! early window is sooner and shorter, so a bias shows there long before it matters in the other.

use serde::{Deserialize, Serialize};

use super::LEAST_RUNS;
use crate::quatex::{Weight, Window};
use crate::smc::moments::Moments;

/// The first warm-up is this many steps, or the longest that they take in a few runs.
const FIRST_STEPS: u64 = 128;
const PACING_RUNS: u64 = 8;
/// How many warm-ups long a run is.
const HORIZON: f64 = 10.0;
/// In standard errors. A false alarm costs only time.
const SIGNIFICANT: f64 = 2.5;
/// Fewer runs than this say too little about the spread of the difference.
const LEAST_PAIRS: u64 = LEAST_RUNS / 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct WarmUp {
    length: f64,
    /// The runs still to take to learn the model's scale of time.
    pacing: u64,
    /// Of the early average less the main one.
    drift: Moments,
    /// The size of the drift under the last, shorter warm-up.
    earlier_drift: f64,
}

impl WarmUp {
    pub(super) fn new(weight: Weight, least: f64) -> Self {
        let (length, pacing) = match weight {
            Weight::Steps => (least.max(FIRST_STEPS as f64), 0),
            Weight::Time => (least, PACING_RUNS),
        };
        Self { length, pacing, drift: Moments::default(), earlier_drift: 0.0 }
    }

    pub(super) fn is_pacing(&self) -> bool {
        self.pacing > 0
    }

    pub(super) fn length(&self) -> Option<f64> {
        (!self.is_pacing()).then_some(self.length)
    }

    pub(super) fn windows(&self) -> Vec<Window> {
        match self.length() {
            Some(length) => {
                vec![Window::Between(length, HORIZON * length), Window::Between(length / 2.0, length)]
            }
            None => vec![Window::Pace(FIRST_STEPS)],
        }
    }

    /// Takes the time that a run's first steps took. Returns whether pacing is over.
    pub(super) fn pace(&mut self, clock: f64) -> bool {
        self.length = self.length.max(clock);
        self.pacing -= 1;
        if !self.is_pacing() && self.length == 0.0 {
            self.length = 1.0;
        }
        !self.is_pacing()
    }

    pub(super) fn compare(&mut self, main: f64, early: f64) {
        self.drift.push(early - main);
    }

    /// A longer warm-up, if this one is too short for an interval of `width`.
    pub(super) fn longer(&self, width: f64, last_look: bool) -> Option<Self> {
        let size = self.drift.mean().abs();
        let enough_pairs = last_look || self.drift.count >= LEAST_PAIRS;
        let significant = enough_pairs && size > SIGNIFICANT * self.drift.standard_error();
        // A periodic system shows some drift for ever, from where the windows cut its cycle.
        let fading = size < width / 10.0 && size < 0.75 * self.earlier_drift;
        (significant && !fading).then(|| Self {
            length: 2.0 * self.length,
            pacing: 0,
            drift: Moments::default(),
            earlier_drift: size,
        })
    }
}
