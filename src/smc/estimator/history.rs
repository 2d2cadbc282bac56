//! What a picture needs: the first values, and the interval as it narrowed.

use serde::{Deserialize, Serialize};

use super::FIRST_LOOK;
use crate::smc::interval::Interval;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct History {
    /// How many values to keep. With no room, nothing at all is kept.
    room: usize,
    pub(crate) values: Vec<f64>,
    pub(crate) stages: Vec<Stage>,
}

/// The estimate after some number of values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stage {
    pub(crate) samples: u64,
    pub(crate) value: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

impl History {
    pub(super) fn new(room: usize) -> Self {
        Self { room, ..Self::default() }
    }

    pub(super) fn restarted(&self) -> Self {
        Self::new(self.room)
    }

    #[inline]
    pub(super) fn value(&mut self, value: f64) {
        if self.values.len() < self.room {
            self.values.push(value);
        }
    }

    /// Whether there are a fifth more values than at the last stage.
    pub(super) fn is_due(&self, samples: u64) -> bool {
        self.room > 0
            && samples >= self.stages.last().map_or(FIRST_LOOK, |last| last.samples + last.samples / 5)
    }

    pub(super) fn interval(&mut self, samples: u64, value: f64, Interval { lower, upper }: Interval) {
        let new = self.stages.last().is_none_or(|last| last.samples < samples);
        if self.room > 0 && new && (upper - lower + value).is_finite() {
            self.stages.push(Stage { samples, value, lower, upper });
        }
    }
}
