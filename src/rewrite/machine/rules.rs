//! Where rules apply, in Maude's order: positions breadth first, and at each its rules in turn.

use num_bigint::Sign;
use smallvec::SmallVec;

use super::Machine;
use crate::rewrite::heap::{Features, Header, Ref, Shape};
use crate::rewrite::program::{Entry, Program, RuleCode};
use crate::rewrite::{Builtin, RuleId, SymbolId};
use crate::source::Result;

/// The positions of a term that have been come upon. Their subterms are pinned, from `first` on.
struct Walk {
    first: usize,
    positions: SmallVec<[Position; 16]>,
}

#[derive(Clone, Copy)]
struct Position {
    parent: u32,
    index: u32,
    /// Whether what is put here is reduced.
    eager: bool,
    /// Whether a rule may still apply here or below.
    busy: bool,
}

impl Machine {
    /// Reduces a term, and applies at most `bound` rules. Returns the result and how many applied.
    pub(crate) fn rewrite(&mut self, program: &Program, term: Ref, bound: u64) -> Result<(Ref, u64)> {
        let mut term = self.enter(program, Entry::Force, term)?;
        for steps in 0..bound {
            let mut walk = self.start_walk(term);
            let next = self.rewrite_once(program, &mut walk)?;
            term = next.unwrap_or(self.pinned[walk.first]);
            self.pinned.truncate(walk.first);
            if next.is_none() {
                return Ok((term, steps));
            }
        }
        Ok((term, bound))
    }

    fn rewrite_once(&mut self, program: &Program, walk: &mut Walk) -> Result<Option<Ref>> {
        let (mut at, draws) = (0, self.random.draws());
        let (mut found, mut drew) = (None, false);
        while at < walk.positions.len() {
            found = self.apply_a_rule(program, walk.first + at, walk.positions[at].eager)?;
            if found.is_some() {
                break;
            }
            drew = draws != self.random.draws();
            walk.positions[at].busy = false;
            self.expand(walk, at);
            at += 1;
        }
        // A condition that drew a random number may hold under another seed.
        if !drew {
            for at in (0..walk.positions.len()).rev() {
                match walk.positions[at] {
                    Position { busy: true, parent, .. } => walk.positions[parent as usize].busy = true,
                    _ => self.heap.mark(self.pinned[walk.first + at], Header::QUIET),
                }
            }
        }
        found.map(|result| self.rebuild(program, walk, at, result)).transpose()
    }

    /// Applies the rule whose turn it is, or the next that can, at the top of a pinned term.
    pub(super) fn apply_a_rule(
        &mut self,
        program: &Program,
        slot: usize,
        eager: bool,
    ) -> Result<Option<Ref>> {
        let header = self.heap.header(self.pinned[slot]);
        if header.has(Header::QUIET_TOP) {
            return Ok(None);
        }
        self.poll_idle()?;
        let symbol = header.symbol();
        if self.theory.signature().symbol(symbol).attributes.builtin == Some(Builtin::Counter) {
            let next = self.counters.entry(symbol).or_default();
            let count = self.heap.integer(*next);
            *next += 1;
            self.rewrites += 1;
            return self.enter(program, Entry::Force, count).map(Some);
        }
        let (rules, turn) = (&program.rules[symbol.index()], self.turns[symbol.index()] as usize);
        let (features, before, draws) = (self.features(slot), self.results.len(), self.random.draws());
        for number in
            (turn..rules.len()).chain(0..turn).filter(|&number| features.contains(rules[number].needs))
        {
            self.try_rule(program, &rules[number], slot, eager, 1)?;
            if self.results.len() > before {
                self.turns[symbol.index()] = if number + 1 == rules.len() { 0 } else { number as u32 + 1 };
                return Ok(self.results.pop());
            }
        }
        if draws == self.random.draws() {
            self.heap.mark(self.pinned[slot], Header::QUIET_TOP);
        }
        Ok(None)
    }

    #[inline]
    fn features(&mut self, slot: usize) -> Features {
        let term = self.pinned[slot];
        if self.heap.shape(term) == Shape::Bag {
            self.heap.features(self.heap.symbol(term), term)
        } else {
            Features::default()
        }
    }

    fn try_rule(
        &mut self,
        program: &Program,
        rule: &RuleCode,
        slot: usize,
        eager: bool,
        limit: usize,
    ) -> Result<()> {
        let before = self.results.len();
        let start = match (eager, limit) {
            (false, _) => rule.lazy,
            (true, 1) => rule.first,
            (true, _) => rule.every,
        };
        self.enumerate(program, start, self.pinned[slot], limit)?;
        self.rewrites += (self.results.len() - before) as u64;
        Ok(())
    }

    /// Adds to `results` what every rule makes of a reduced term anywhere, and returns the rule of each.
    pub(crate) fn successors(&mut self, program: &Program, term: Ref) -> Result<SmallVec<[RuleId; 32]>> {
        let (mut walk, mut applied, mut at) = (self.start_walk(term), SmallVec::new(), 0);
        while at < walk.positions.len() {
            let slot = walk.first + at;
            let header = self.heap.header(self.pinned[slot]);
            if !header.has(Header::QUIET_TOP) {
                let features = self.features(slot);
                for rule in
                    program.rules[header.symbol().index()].iter().filter(|rule| features.contains(rule.needs))
                {
                    let before = self.results.len();
                    self.try_rule(program, rule, slot, walk.positions[at].eager, usize::MAX)?;
                    for result in before..self.results.len() {
                        self.results[result] = self.rebuild(program, &walk, at, self.results[result])?;
                        applied.push(rule.rule);
                    }
                }
            }
            self.expand(&mut walk, at);
            at += 1;
        }
        self.pinned.truncate(walk.first);
        Ok(applied)
    }

    pub(crate) fn packed_successors(
        &mut self,
        program: &Program,
        state: &[u8],
        bytes: &mut Vec<u8>,
        visit: &mut dyn FnMut(RuleId, &[u8]),
    ) -> Result<()> {
        let (term, first) = (self.unpack(program, state)?, self.results.len());
        for (rule, result) in self.successors(program, term)?.into_iter().zip(first..) {
            bytes.clear();
            self.pack(self.results[result], bytes)?;
            visit(rule, bytes);
        }
        self.results.truncate(first);
        self.check_exhaustion()
    }

    fn start_walk(&mut self, term: Ref) -> Walk {
        self.pinned.push(term);
        let top = Position { parent: 0, index: 0, eager: true, busy: true };
        Walk { first: self.pinned.len() - 1, positions: smallvec::smallvec![top] }
    }

    /// Adds the positions just below one in which a rule may apply. Of the copies in a bag, one will do.
    #[inline]
    fn expand(&mut self, walk: &mut Walk, at: usize) {
        let term = self.pinned[walk.first + at];
        let header = self.heap.header(term);
        if !header.has(Header::QUIET_INSIDE) {
            self.add_children(walk, at, term);
        }
    }

    fn add_children(&mut self, walk: &mut Walk, at: usize, term: Ref) {
        let (symbol, eager) = (self.heap.symbol(term), walk.positions[at].eager);
        let (shape, children) = (self.heap.layout(symbol).shape, &mut self.children);
        children.clear();
        match (shape, self.heap.sign(term)) {
            (Shape::List | Shape::Bag, _) => self.heap.find_restless(term, 0, children),
            (Shape::Free | Shape::Binary, _) => {
                children.extend(self.heap.arguments(term).iter().copied().enumerate())
            }
            (Shape::Tower, _) => children.push((0, self.heap.field(term, 1))),
            (Shape::Literal, Some(Sign::Plus)) => children.push((0, self.heap.integer(0))),
            (Shape::Literal, Some(Sign::Minus)) => children.push((0, self.heap.negated(term))),
            (Shape::Literal, _) => {}
        }
        let mut previous = Ref::NOTHING;
        for &(index, child) in &self.children {
            let is_copy = shape == Shape::Bag && std::mem::replace(&mut previous, child) == child;
            if !is_copy
                && !self.heap.header(child).has(Header::QUIET)
                && let Some(reduced) = access(&self.heap, symbol, index)
            {
                self.pinned.push(child);
                let (parent, index) = (at as u32, index as u32);
                walk.positions.push(Position { parent, index, eager: eager && reduced, busy: true });
            }
        }
    }

    /// The whole term, reduced, with `result` at a position.
    fn rebuild(&mut self, program: &Program, walk: &Walk, mut at: usize, mut result: Ref) -> Result<Ref> {
        while at > 0 {
            let Position { parent, index, .. } = walk.positions[at];
            at = parent as usize;
            let old = self.pinned[walk.first + at];
            let entry =
                if self.heap.layout(self.heap.symbol(old)).role.lazy { Entry::Force } else { Entry::Settle };
            result = self.heap.replace(old, index as usize, result);
            if walk.positions[at].eager {
                result = self.enter(program, entry, result)?;
            }
        }
        Ok(result)
    }
}

/// Whether an argument of `symbol` is kept reduced, or `None` if it is frozen.
#[inline]
pub(super) fn access(heap: &crate::rewrite::heap::Heap, symbol: SymbolId, index: usize) -> Option<bool> {
    let (layout, attributes) = (heap.layout(symbol), &heap.signature().symbol(symbol).attributes);
    // Axioms mix the arguments up, so what is said of one holds for all.
    let names = |positions: &[usize]| match layout.shape {
        Shape::Free => positions.contains(&(index + 1)),
        _ => positions.iter().any(|&position| position > 0),
    };
    let reduced = !layout.role.lazy || attributes.builtin == Some(Builtin::If) || names(&attributes.strategy);
    (!names(&attributes.frozen)).then_some(reduced)
}
