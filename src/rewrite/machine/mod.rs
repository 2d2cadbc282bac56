//! The register machine that runs a program, and the strategies that apply rules with it.
//!
//! Its stack is a vector, so no depth of term or condition overflows the native one. A collection
//! may happen whenever code runs, and moves every cell: a reference that must outlive a run is kept
//! in a register, in `pinned` or `results`, or in a [`Held`].

mod execute;
mod fair;
mod matching;
mod memo;
mod memory;
mod reach;
mod rules;
mod service;
mod share;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builtin::{Raised, Reflection, Smt, Twister};
use super::heap::{Heap, Ref};
use super::program::{Entry, HALT, LINK, Program};
use super::{SymbolId, Theory};
use crate::source::Result;
use execute::{Cursor, Stop};
use memo::Memo;
pub(crate) use memory::{Held, Limits};
use reach::Search;
pub(crate) use service::{Printed, Printer};

pub(super) struct Machine {
    pub(super) theory: Arc<Theory>,
    pub(super) heap: Heap,
    /// Every slot is a valid reference, in use or not.
    stack: Vec<Ref>,
    /// Where the next run puts its frames.
    base: usize,
    pinned: Vec<Ref>,
    /// Room for the children of a position, with their indices.
    children: Vec<(usize, Ref)>,
    /// What rules and patterns have yielded, and how many more matches are wanted.
    results: Vec<Ref>,
    wanted: usize,
    held: memory::Handles,

    limits: Limits,
    pub(super) rewrites: u64,
    /// The count of rewrites at which the limits are next looked at.
    poll_at: u64,

    /// By symbol: the rule whose turn it is.
    turns: Vec<u32>,
    /// The next value of `counter`, and of each renamed copy of it.
    pub(super) counters: FxHashMap<SymbolId, i64>,
    pub(super) random: Twister,
    /// The packed term that a table is asked about.
    key: Vec<u8>,
    memo: Memo,
    searches: Vec<Search>,
    reflection: Reflection,
    smt: Option<Box<Smt>>,
    pub(super) printer: Option<Printer>,
}

impl Machine {
    pub(super) fn new(theory: Arc<Theory>) -> Self {
        Self {
            heap: theory.program.heap.clone(),
            turns: vec![0; theory.signature().symbol_count()],
            theory,
            stack: Vec::new(),
            base: 0,
            pinned: Vec::new(),
            children: Vec::new(),
            results: Vec::new(),
            wanted: 0,
            held: memory::Handles::default(),
            limits: Limits::default(),
            rewrites: 0,
            poll_at: 0,
            counters: FxHashMap::default(),
            random: Twister::new(0),
            key: Vec::new(),
            memo: Memo::default(),
            searches: Vec::new(),
            reflection: Reflection::default(),
            smt: None,
            printer: None,
        }
    }

    pub(super) fn restart(&mut self, seed: u32) {
        self.random.restart(seed);
        self.memo.restart();
        self.reflection.raised = Raised::default();
        self.turns.fill(0);
        self.counters.clear();
        (self.rewrites, self.poll_at) = (0, 0);
    }

    /// Drops what the last piece of work left, finished or not.
    pub(super) fn unwind(&mut self) {
        self.base = 0;
        self.pinned.clear();
        self.results.clear();
        self.searches.clear();
    }

    /// Calls an entry of the term's own symbol, unless the term is reduced.
    pub(super) fn enter(&mut self, program: &Program, entry: Entry, term: Ref) -> Result<Ref> {
        if self.heap.is_normal(term) {
            return Ok(term);
        }
        self.call(program, program.entries[self.heap.symbol(term).index()][entry as usize], term)
    }

    /// Runs the code of a rule or a pattern, which adds at most `limit` matches to `results`.
    pub(super) fn enumerate(&mut self, program: &Program, start: u32, term: Ref, limit: usize) -> Result<()> {
        if limit > 0 {
            let outer = std::mem::replace(&mut self.wanted, limit);
            self.call(program, start, term)?;
            self.wanted = outer;
        }
        Ok(())
    }

    fn call(&mut self, program: &Program, start: u32, argument: Ref) -> Result<Ref> {
        let mut at = Cursor { pc: start as usize, frame: self.base + LINK as usize };
        self.make_room(at.frame + program.window);
        self.stack[self.base] = Ref::counter(HALT as usize);
        self.stack[self.base + 1] = Ref::counter(at.frame);
        self.stack[at.frame] = argument;
        loop {
            match execute::run(
                program,
                &mut self.heap,
                &mut self.stack,
                &mut at,
                &mut self.rewrites,
                self.poll_at,
            ) {
                Stop::Poll => {}
                Stop::Service(service) => {
                    if !self.serve(program, service, &mut at)? {
                        self.check_exhaustion()?;
                        return Ok(self.stack[self.base]);
                    }
                }
            }
            self.poll(at.frame + program.window)?;
        }
    }
}
