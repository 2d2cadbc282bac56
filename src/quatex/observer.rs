//! One thread's run of a system, as a query sees it. Each observation is made once per state.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Key, Program, Texts};
use super::syntax::Place;
use crate::source::{Error, ErrorKind, Result};
use crate::system::{Observation, Sample, Stream};

/// Format strings can name new observations without end. Past this many, they are forgotten
/// between runs.
const MAX_LEARNT: usize = 10_000;

/// A program with its observations prepared for one system. All threads share it.
pub(crate) struct Prepared<'a, S: Sample> {
    pub(crate) system: &'a S,
    pub(crate) program: &'a Program,
    probes: Vec<Arc<S::Probe>>,
}

impl<'a, S: Sample> Prepared<'a, S> {
    /// Reports every observation that the system does not have, at once.
    pub(crate) fn new(system: &'a S, program: &'a Program) -> Result<Self> {
        let (mut probes, mut errors) = (Vec::new(), Vec::new());
        for reading in &program.readings {
            match (prepare(system, reading.key, &program.texts, &reading.place), &reading.near) {
                (Ok(probe), _) => probes.push(probe),
                (Err(error), Some(near)) => errors.push(error.help(format!("did you mean `{near}`?"))),
                (Err(error), None) => errors.push(error),
            }
        }
        Error::all(errors)?;
        Ok(Self { system, program, probes })
    }
}

fn prepare<S: Sample>(system: &S, key: Key, texts: &[String], place: &Place) -> Result<Arc<S::Probe>> {
    let observation = match key {
        Key::Text(text) => Observation::Text(&texts[text as usize]),
        Key::Value(number) => Observation::Value(number),
        Key::Truth(number) => Observation::Truth(number),
    };
    // The system knows the cause, but only the query knows the file and the line.
    system.probe(observation).map(Arc::new).map_err(|error| match error.kind() {
        ErrorKind::Input => error.at(&place.source, place.span),
        _ => error,
    })
}

/// How far a run may go unseen, as long as no observation changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Wait {
    pub(super) time: f64,
    pub(super) steps: u64,
}

impl Wait {
    pub(super) const UNBOUNDED: Self = Self { time: f64::INFINITY, steps: u64::MAX };
}

struct Slot<P> {
    probe: Arc<P>,
    /// The state in which `value` was observed.
    stamp: u64,
    value: f64,
}

pub(super) struct Observer<'a, S: Sample> {
    prepared: &'a Prepared<'a, S>,
    run: S::Run,
    stream: Stream,
    slots: Vec<Slot<S::Probe>>,
    slot_of: FxHashMap<Key, usize>,
    /// The slots read in this state, in the order in which they were first read.
    watched: Vec<usize>,
    pub(super) texts: Texts,
    /// Grows with every change of state, across runs.
    stamp: u64,
    clock: (u64, f64),
    pub(super) steps: u64,
    pub(super) ended: bool,
}

impl<'a, S: Sample> Observer<'a, S> {
    pub(super) fn new(prepared: &'a Prepared<'a, S>, seed: u64) -> Result<Self> {
        let mut observer = Self {
            prepared,
            run: prepared.system.new_run()?,
            stream: Stream::new(seed, 0),
            slots: Vec::new(),
            slot_of: FxHashMap::default(),
            watched: Vec::new(),
            texts: Texts::default(),
            stamp: 0,
            clock: (0, 0.0),
            steps: 0,
            ended: false,
        };
        observer.forget();
        Ok(observer)
    }

    /// Keeps only the strings and observations that the program itself has.
    fn forget(&mut self) {
        let Prepared { program, probes, .. } = self.prepared;
        self.slots =
            probes.iter().map(|probe| Slot { probe: Arc::clone(probe), stamp: 0, value: 0.0 }).collect();
        self.slot_of =
            program.readings.iter().enumerate().map(|(slot, reading)| (reading.key, slot)).collect();
        self.texts = Texts::default();
        for text in &program.texts {
            self.texts.intern(text);
        }
    }

    #[inline]
    pub(super) fn start(&mut self, run: u64) -> Result<()> {
        let program = self.prepared.program;
        if self.texts.list.len() + self.slots.len()
            > program.texts.len() + program.readings.len() + MAX_LEARNT
        {
            self.forget();
        }
        (self.steps, self.ended) = (0, false);
        self.stamp += 1;
        self.watched.clear();
        self.stream.restart(run);
        self.prepared.system.start(&mut self.run, &mut self.stream)
    }

    #[inline]
    pub(super) fn step(&mut self) -> Result<()> {
        self.stamp += 1;
        self.watched.clear();
        self.ended = !self.prepared.system.step(&mut self.run, &mut self.stream)?;
        self.steps += u64::from(!self.ended);
        Ok(())
    }

    /// Goes to the last state at once, if all that was read in this one asks whether it is the last.
    pub(super) fn skip_to_end(&mut self) -> Result<bool> {
        let [only] = self.watched[..] else { return Ok(false) };
        let Slot { probe, value, .. } = &self.slots[only];
        if *value != 0.0 || !self.prepared.system.skip_to_end(&mut self.run, probe, &mut self.stream)? {
            return Ok(false);
        }
        self.stamp += 1;
        self.watched.clear();
        Ok(true)
    }

    pub(super) fn steps_taken(&mut self) -> Result<u64> {
        Ok(self.prepared.system.steps(&mut self.run)?.unwrap_or(self.steps))
    }

    /// Steps until the run ends, `wait` is over, or something that was read in this state changes.
    /// It reads just what a query that sees no change would read, and in the same order.
    pub(super) fn step_until_change(&mut self, wait: Wait) -> Result<()> {
        let system = self.prepared.system;
        self.stamp += 1;
        let mut current = 0;
        'steps: loop {
            if !system.step(&mut self.run, &mut self.stream)? {
                self.ended = true;
                break;
            }
            self.steps += 1;
            if self.steps >= wait.steps
                || wait.time < f64::INFINITY && system.time(&mut self.run)? >= wait.time
            {
                break;
            }
            for (index, &slot) in self.watched.iter().enumerate() {
                let slot = &mut self.slots[slot];
                let value = system.observe(&mut self.run, &slot.probe, &self.stream)?;
                if std::mem::replace(&mut slot.value, value) != value {
                    current = index + 1;
                    break 'steps;
                }
            }
        }
        self.watched.truncate(current);
        self.watched.iter().for_each(|&slot| self.slots[slot].stamp = self.stamp);
        Ok(())
    }

    #[inline]
    pub(super) fn time(&mut self) -> Result<f64> {
        if self.clock.0 != self.stamp {
            let time = if self.ended { f64::INFINITY } else { self.prepared.system.time(&mut self.run)? };
            self.clock = (self.stamp, time);
        }
        Ok(self.clock.1)
    }

    #[inline]
    pub(super) fn read(&mut self, index: usize) -> Result<f64> {
        let slot = &mut self.slots[index];
        if slot.stamp != self.stamp {
            self.watched.push(index);
            slot.value = self.prepared.system.observe(&mut self.run, &slot.probe, &self.stream)?;
            slot.stamp = self.stamp;
        }
        Ok(slot.value)
    }

    /// The slot of an observation that a variable names, prepared now if it is new.
    pub(super) fn slot(&mut self, key: Key, place: &Place) -> Result<usize> {
        if let Some(&slot) = self.slot_of.get(&key) {
            return Ok(slot);
        }
        let probe = prepare(self.prepared.system, key, &self.texts.list, place)?;
        self.slots.push(Slot { probe, stamp: 0, value: 0.0 });
        self.slot_of.insert(key, self.slots.len() - 1);
        Ok(self.slots.len() - 1)
    }

    /// Whether anything seen so far in this run could have been different under another seed.
    pub(super) fn drew(&self) -> bool {
        self.stream.drawn() > 0 || self.prepared.system.drew_ahead(&self.run)
    }
}
