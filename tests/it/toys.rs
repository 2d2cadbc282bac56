//! Systems whose answers follow from arithmetic.

use sscc::{Error, ErrorKind, Estimate, Observation, Query, Result, Sample, SmcOptions, Stream, smc};

#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    pub(crate) x: f64,
    pub(crate) time: f64,
}

/// One number and a clock. It starts at 0, and the function takes a step or says that the run has ended.
pub(crate) struct Toy<F>(F);

pub(crate) fn toy<F: Fn(&mut State, &mut Stream) -> bool + Sync>(step: F) -> Toy<F> {
    Toy(step)
}

impl<F: Fn(&mut State, &mut Stream) -> bool + Sync> Sample for Toy<F> {
    type Run = State;
    /// What to add to `x`: `s.rval(n)` and `"x plus n"` add `n`.
    type Probe = f64;

    fn new_run(&self) -> Result<State> {
        Ok(State::default())
    }

    fn probe(&self, observation: Observation<'_>) -> Result<f64> {
        let addend = match observation {
            Observation::Text("x") => Some(0.0),
            Observation::Text(text) => text.strip_prefix("x plus ").and_then(|number| number.parse().ok()),
            Observation::Value(number) | Observation::Truth(number) => Some(number as f64),
            _ => None,
        };
        addend.ok_or_else(|| Error::new(ErrorKind::Input, "no such observation"))
    }

    fn start(&self, run: &mut State, _: &mut Stream) -> Result<()> {
        *run = State::default();
        Ok(())
    }

    fn step(&self, run: &mut State, stream: &mut Stream) -> Result<bool> {
        Ok(self.0(run, stream))
    }

    fn time(&self, run: &mut State) -> Result<f64> {
        Ok(run.time)
    }

    fn observe(&self, run: &mut State, addend: &f64, _: &Stream) -> Result<f64> {
        Ok(run.x + addend)
    }
}

/// Counts to ten, one step every half unit of time.
pub(crate) fn counter() -> impl Sample<Run = State> {
    toy(|state, _| {
        let going = state.x < 10.0;
        *state = if going { State { x: state.x + 1.0, time: state.time + 0.5 } } else { *state };
        going
    })
}

/// Every step draws `x` afresh, so `E[ # x ]` is the mean of a draw.
pub(crate) fn draws(draw: impl Fn(&mut Stream) -> f64 + Sync) -> impl Sample {
    toy(move |state, stream| {
        *state = State { x: draw(stream), time: state.time + 1.0 };
        true
    })
}

pub(crate) fn coin(p: f64) -> impl Sample {
    draws(move |stream| f64::from(stream.uniform() < p))
}

pub(crate) fn exponential(stream: &mut Stream) -> f64 {
    -(1.0 - stream.uniform()).ln()
}

/// Arrivals at rate 1, and service at the given rate. `x` is the number of jobs.
pub(crate) fn queue(service: f64) -> impl Sample {
    toy(move |state, stream| {
        let rate = if state.x > 0.0 { 1.0 + service } else { 1.0 };
        state.time += exponential(stream) / rate;
        state.x += if stream.uniform() * rate < 1.0 { 1.0 } else { -1.0 };
        true
    })
}

pub(crate) fn estimates(system: &impl Sample, query: &str, options: &SmcOptions) -> Result<Vec<Estimate>> {
    Ok(smc(system, &Query::parse(query)?, options)?.queries)
}

pub(crate) fn estimate(system: &impl Sample, query: &str, options: &SmcOptions) -> Estimate {
    estimates(system, query, options).unwrap().remove(0)
}
