//! Observations made ready for the machine, and the values that they had last.
//!
//! A query looks after every step, and most steps change no store. So what reads only spaces and
//! stores is evaluated again only once they have changed.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::calculus::Observation;

/// More probes than this share places, which costs only time.
const REMEMBERED: usize = 256;

/// An observation of a model, made ready for a [`Machine`](super::Machine).
pub struct MachineProbe {
    pub(super) observation: Observation,
    /// Set, and unique, if its value can be remembered.
    number: Option<usize>,
}

impl MachineProbe {
    pub(super) fn new(observation: Observation) -> Self {
        use Observation::{Blocked, Final, Finished, Steps, Time};
        static MADE: AtomicUsize = AtomicUsize::new(1);
        let is_fleeting =
            observation.any(&mut |part| matches!(part, Time | Steps | Finished | Blocked | Final(_)));
        Self { observation, number: (!is_fleeting).then(|| MADE.fetch_add(1, Ordering::Relaxed)) }
    }
}

#[derive(Clone, Copy, Default)]
struct Reading {
    probe: usize,
    revision: u64,
    value: f64,
}

pub(super) struct Readings(Box<[Reading; REMEMBERED]>);

impl Readings {
    pub(super) fn new() -> Self {
        Self(Box::new([Reading::default(); REMEMBERED]))
    }

    /// The value of `probe`, if it was noted at this `revision` of the spaces and stores.
    #[inline]
    pub(super) fn recall(&self, probe: &MachineProbe, revision: u64) -> Option<f64> {
        let reading = &self.0[probe.number? % REMEMBERED];
        (Some(reading.probe) == probe.number && reading.revision == revision).then_some(reading.value)
    }

    #[inline]
    pub(super) fn note(&mut self, probe: &MachineProbe, revision: u64, value: f64) {
        if let Some(number) = probe.number {
            self.0[number % REMEMBERED] = Reading { probe: number, revision, value };
        }
    }
}
