//! Threads that each keep a worker of their own, and share out lists of jobs.
//!
//! A thread pool would not do, because a worker may neither leave its thread nor be `'static`.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, Scope};

use crate::source::Result;

/// Workers recurse as deeply as the main thread may.
const STACK_BYTES: usize = 64 << 20;

pub(super) struct Crew<'scope, 'env, W, J, R> {
    scope: &'scope Scope<'scope, 'env>,
    new_worker: &'env (dyn Fn() -> Result<W> + Sync),
    work: &'env (dyn Fn(&mut W, &J) -> R + Sync),
    helpers: Vec<mpsc::Sender<Share<J, R>>>,
}

/// A helper's part in one call of [`Crew::run`].
struct Share<J, R> {
    round: Arc<Round<J>>,
    results: mpsc::Sender<(usize, thread::Result<R>)>,
}

struct Round<J> {
    jobs: Vec<J>,
    taken: AtomicUsize,
}

impl<J> Round<J> {
    fn take(&self) -> Option<(usize, &J)> {
        let at = self.taken.fetch_add(1, Ordering::Relaxed);
        self.jobs.get(at).map(|job| (at, job))
    }
}

impl<'scope, 'env, W, J: Send + Sync + 'scope, R: Send + 'scope> Crew<'scope, 'env, W, J, R> {
    /// A crew of the calling thread alone.
    pub(super) fn new(
        scope: &'scope Scope<'scope, 'env>,
        new_worker: &'env (dyn Fn() -> Result<W> + Sync),
        work: &'env (dyn Fn(&mut W, &J) -> R + Sync),
    ) -> Self {
        Self { scope, new_worker, work, helpers: Vec::new() }
    }

    pub(super) fn size(&self) -> usize {
        self.helpers.len() + 1
    }

    /// Adds a thread. If it cannot start, or gets no worker, the others do its share.
    pub(super) fn hire(&mut self) {
        let (new_worker, work) = (self.new_worker, self.work);
        let (sender, shares) = mpsc::channel::<Share<J, R>>();
        let help = move || {
            let Ok(mut worker) = new_worker() else { return };
            for Share { round, results } in shares {
                while let Some((at, job)) = round.take() {
                    let result = panic::catch_unwind(AssertUnwindSafe(|| work(&mut worker, job)));
                    let panicked = result.is_err();
                    if results.send((at, result)).is_err() || panicked {
                        return;
                    }
                }
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(self.scope, help).ok();
        self.helpers.push(sender);
    }

    /// The results of `jobs`, in their order, whoever did each.
    pub(super) fn run(&self, worker: &mut W, jobs: Vec<J>) -> Vec<R> {
        if jobs.len() == 1 || self.helpers.is_empty() {
            return jobs.iter().map(|job| (self.work)(worker, job)).collect();
        }
        let round = Arc::new(Round { jobs, taken: AtomicUsize::new(0) });
        let (sender, receiver) = mpsc::channel();
        for helper in self.helpers.iter().take(round.jobs.len()) {
            helper.send(Share { round: round.clone(), results: sender.clone() }).ok();
        }
        let mut results = Vec::with_capacity(round.jobs.len());
        while let Some((at, job)) = round.take() {
            results.push((at, (self.work)(worker, job)));
        }
        for (at, result) in receiver.iter().take(round.jobs.len() - results.len()) {
            results.push((at, result.unwrap_or_else(|cause| panic::resume_unwind(cause))));
        }
        results.sort_unstable_by_key(|&(at, _)| at);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
