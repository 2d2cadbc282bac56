//! The threads that take runs.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::SmcOptions;
use super::job::Plan;
use crate::quatex::{Conditions, Evaluator, Prepared};
use crate::source::{Error, Result};
use crate::system::Sample;

/// Room for the deepest calls that a query may make. Only what is used takes memory.
const STACK_BYTES: usize = 64 << 20;

/// Runs to take, and what to ask of them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) plan: Plan,
    pub(super) runs: Range<u64>,
    pub(super) round: u64,
}

/// What came of an order.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Block {
    pub(super) order: Order,
    /// A row for each run, up to the first that failed.
    #[serde(skip)]
    pub(super) values: Vec<f64>,
    /// See [`Evaluator::certain`]. Only the block with run 0 has it.
    pub(super) certain: Vec<bool>,
    #[serde(skip)]
    pub(super) failure: Option<Error>,
}

/// Where workers get their orders.
pub(super) trait Source: Sync {
    /// Takes a block, and waits for an order of up to `wish` runs. `None` means that work is over.
    fn exchange(&self, done: Option<Block>, wish: u64) -> Option<Order>;

    /// Set once no more values are wanted.
    fn closed(&self) -> &AtomicBool;

    fn close(&self, failure: Option<Error>);
}

/// Closes a source when it goes out of scope, so that a panic leaves no thread waiting.
struct Closer<'a>(&'a dyn Source);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.close(None);
    }
}

/// Has a pool of threads work for `source`, in blocks that take about `pace`, until `oversee`
/// returns on this one.
pub(super) fn employ<S: Sample, T>(
    prepared: &Prepared<'_, S>,
    options: &SmcOptions,
    source: &dyn Source,
    pace: Duration,
    oversee: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let threads = options.threads();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().map_err(
        |cause| Error::limit(format!("cannot start {threads} threads: {cause}")).help("lower --jobs"),
    )?;
    let conditions =
        Conditions { seed: options.seed, max_steps: options.max_steps, abandon: source.closed() };
    pool.in_place_scope(|scope| {
        let _closer = Closer(source);
        scope.spawn_broadcast(move |_, _| {
            let _closer = Closer(source);
            match Evaluator::new(prepared, conditions) {
                Ok(evaluator) => work(evaluator, source, pace),
                Err(error) => source.close(Some(error)),
            }
        });
        oversee()
    })
}

fn work<S: Sample>(mut evaluator: Evaluator<'_, S>, source: &dyn Source, pace: Duration) {
    let (mut done, mut wish) = (None, 1);
    while let Some(order) = source.exchange(done, wish) {
        let (start, runs) = (Instant::now(), order.runs.end - order.runs.start);
        done = Some(fill(&mut evaluator, order, source.closed()));
        let at_pace = runs as f64 * pace.div_duration_f64(start.elapsed());
        wish = (at_pace as u64).clamp(1, 2 * runs);
    }
}

fn fill<S: Sample>(evaluator: &mut Evaluator<'_, S>, order: Order, closed: &AtomicBool) -> Block {
    evaluator.ask(&order.plan);
    let width = order.plan.len();
    let mut values = vec![0.0; width * (order.runs.end - order.runs.start) as usize];
    let (mut rows, mut failure) = (0, None);
    for (run, row) in order.runs.clone().zip(values.chunks_exact_mut(width)) {
        failure = evaluator.evaluate(run, row).err();
        if failure.is_some() || closed.load(Ordering::Relaxed) {
            break;
        }
        rows += 1;
    }
    values.truncate(rows * width);
    let certain = if order.runs.start == 0 { evaluator.certain().to_vec() } else { Vec::new() };
    Block { order, values, certain, failure }
}
