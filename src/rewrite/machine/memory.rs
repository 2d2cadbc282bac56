//! Roots, collections and limits.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Machine;
use crate::rewrite::Term;
use crate::rewrite::heap::{Collector, Heap, Ref};
use crate::rewrite::program::{Entry, Program};
use crate::source::{Error, ErrorKind, Result};

/// Addresses and stack offsets have 31 bits, and a heap may overshoot before it is collected.
const MAX_MEMORY: u64 = 3 << 30;
/// Rewrites between two looks at the flag that cancels.
const POLL_INTERVAL: u64 = 1 << 16;
/// The slots by which the stack grows, at least.
const STACK_STEP: usize = 1 << 10;
/// About what a node of an exported term takes.
const NODE_BYTES: usize = 48;

/// A term in a worker's heap, which stays there while this or a clone of it lives.
#[derive(Clone, Debug)]
pub(crate) struct Held(Rc<Cell<Ref>>);

impl Held {
    pub(in crate::rewrite) fn get(&self) -> Ref {
        self.0.get()
    }
}

#[derive(Default)]
pub(super) struct Handles {
    all: Vec<Held>,
    /// How many there may be before those that were dropped are looked for.
    allowance: usize,
}

impl Handles {
    fn prune(&mut self) {
        self.all.retain(|held| Rc::strong_count(&held.0) > 1);
        self.allowance = 2 * self.all.len() + 64;
    }
}

/// When a worker gives up, with an error of kind `Limit` or `Cancelled`. It stays usable after.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    /// Bytes of live terms and stack. More than 3 GiB counts as that.
    pub(crate) memory: usize,
    /// Rewrites of any sort since the worker's last restart.
    pub(crate) rewrites: u64,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 1 << 30, rewrites: u64::MAX, cancel: None }
    }
}

impl Machine {
    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.limits = Limits { memory: (limits.memory as u64).min(MAX_MEMORY) as usize, ..limits };
        self.poll_at = 0;
    }

    pub(crate) fn hold(&mut self, term: Ref) -> Held {
        if self.held.all.len() >= self.held.allowance {
            self.held.prune();
        }
        let held = Held(Rc::new(Cell::new(term)));
        self.held.all.push(held.clone());
        held
    }

    pub(crate) fn hold_results(&mut self) -> Vec<Held> {
        (0..self.results.len()).map(|index| self.hold(self.results[index])).collect()
    }

    #[inline]
    pub(super) fn make_room(&mut self, top: usize) {
        if self.stack.len() < top {
            self.stack.resize(top + STACK_STEP.max(top / 8), Ref::NOTHING);
        }
    }

    /// Collects if it is time, with no code running.
    pub(crate) fn poll_idle(&mut self) -> Result<()> {
        self.poll(self.base)
    }

    /// Sees to the heap and the limits. The stack is in use up to `top`, and has room for that after.
    #[inline]
    pub(super) fn poll(&mut self, top: usize) -> Result<()> {
        if self.heap.is_due() || self.rewrites >= self.poll_at || self.stack.len() < top {
            self.attend(top)?;
        }
        Ok(())
    }

    #[cold]
    fn attend(&mut self, top: usize) -> Result<()> {
        self.check_exhaustion()?;
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::new(ErrorKind::Cancelled, "rewriting was cancelled"));
        }
        if self.rewrites > self.limits.rewrites {
            return Err(Error::limit(format!(
                "rewriting passed the limit of {} rewrites",
                self.limits.rewrites
            )));
        }
        self.poll_at = (self.rewrites + POLL_INTERVAL).min(self.limits.rewrites.saturating_add(1));
        if self.heap.is_due() {
            self.with_roots(top, |heap, roots| heap.collect(false, roots));
        }
        if self.bytes_used(top) > self.limits.memory {
            self.with_roots(top, |heap, roots| heap.collect(true, roots));
            // With less to spare than this, the rest of the work would be collections.
            if self.bytes_used(top) > self.limits.memory - self.limits.memory / 16 {
                return Err(self.out_of_memory());
            }
        }
        self.make_room(top);
        Ok(())
    }

    #[inline]
    pub(super) fn check_exhaustion(&mut self) -> Result<()> {
        if self.heap.take_exhausted() { Err(self.out_of_memory()) } else { Ok(()) }
    }

    fn bytes_used(&self, top: usize) -> usize {
        let searches: usize = self.searches.last().map_or(0, |search| search.bytes_with_outer);
        let slots = top + self.pinned.len() + self.results.len();
        self.heap.bytes_used() + slots * size_of::<Ref>() + self.memo.bytes() + searches
    }

    pub(super) fn memory_limit(&self) -> usize {
        self.limits.memory
    }

    #[cold]
    fn out_of_memory(&self) -> Error {
        Error::limit(format!("rewriting passed the limit of {} MiB of memory", self.limits.memory >> 20))
            .note("a reduction that never ends does this, and so does a term that is too large")
    }

    pub(crate) fn adopt_constants(&mut self, larger: &Heap) {
        self.with_roots(0, |heap, roots| heap.adopt_constants(larger, roots));
    }

    fn with_roots(
        &mut self,
        top: usize,
        collect: impl FnOnce(&mut Heap, &mut dyn FnMut(&mut Collector<'_>)),
    ) {
        // The slots above are dead, and would dangle.
        self.stack.truncate(top);
        self.held.prune();
        collect(&mut self.heap, &mut |collector| {
            for roots in [&mut self.stack, &mut self.pinned, &mut self.results, &mut self.memo.values] {
                collector.keep(roots);
            }
            self.reflection.raised.keep(collector);
            for held in &self.held.all {
                let mut root = [held.get()];
                collector.keep(&mut root);
                held.0.set(root[0]);
            }
        });
    }

    pub(crate) fn export(&self, term: Ref) -> Result<Term> {
        self.heap.export(term, self.limits.memory / NODE_BYTES).ok_or_else(|| self.out_of_memory())
    }

    pub(crate) fn pack(&self, term: Ref, bytes: &mut Vec<u8>) -> Result<()> {
        let limit = bytes.len() + self.limits.memory;
        if self.heap.pack(term, bytes, limit) { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// What reducing restores of a term was done before, so it counts as no rewrites.
    pub(crate) fn unpack(&mut self, program: &Program, bytes: &[u8]) -> Result<Ref> {
        self.poll_idle()?;
        let (term, rewrites) = (self.heap.unpack(bytes), self.rewrites);
        let term = self.enter(program, Entry::Force, term)?;
        self.rewrites = rewrites;
        Ok(term)
    }
}
