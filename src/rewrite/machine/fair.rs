//! Rewriting that is fair to positions: in passes from the leaves up, which give each a few rewrites.

use super::Machine;
use super::rules::access;
use crate::rewrite::depth::deep;
use crate::rewrite::heap::{Header, Ref, Shape};
use crate::rewrite::program::{Entry, Program};
use crate::source::Result;

struct Budget {
    /// The rules that may yet apply in all, and at one position in one pass.
    left: u64,
    gas: u64,
}

impl Machine {
    /// Reduces a term, and applies at most `bound` rules. Returns the result and how many applied.
    pub(crate) fn rewrite_fairly(
        &mut self,
        program: &Program,
        term: Ref,
        bound: u64,
        gas: u64,
    ) -> Result<(Ref, u64)> {
        let (term, slot) = (self.enter(program, Entry::Force, term)?, self.pinned.len());
        self.pinned.push(term);
        let mut budget = Budget { left: bound, gas };
        loop {
            let before = budget.left;
            self.pass(program, slot, true, &mut budget)?;
            if budget.left == before || budget.left == 0 {
                return Ok((self.pinned[slot], bound - budget.left));
            }
        }
    }

    /// One pass over a pinned term, which is replaced by the result.
    fn pass(&mut self, program: &Program, slot: usize, eager: bool, budget: &mut Budget) -> Result<()> {
        if !self.heap.header(self.pinned[slot]).has(Header::QUIET_INSIDE) {
            deep(|| self.pass_below(program, slot, eager, budget))?;
        }
        for _ in 0..budget.gas.min(budget.left) {
            let Some(result) = self.apply_a_rule(program, slot, eager)? else { break };
            self.pinned[slot] = result;
            budget.left -= 1;
        }
        Ok(())
    }

    fn pass_below(&mut self, program: &Program, slot: usize, eager: bool, budget: &mut Budget) -> Result<()> {
        let (symbol, first, before) = (self.heap.symbol(self.pinned[slot]), self.pinned.len(), budget.left);
        self.pinned.extend(self.heap.children(self.pinned[slot]));
        let mut quiet = self.pinned.len() > first;
        for child in first..self.pinned.len() {
            if let Some(reduced) = access(&self.heap, symbol, child - first) {
                self.pass(program, child, eager && reduced, budget)?;
                quiet &= self.heap.header(self.pinned[child]).has(Header::QUIET);
            }
        }
        if budget.left < before {
            let layout = self.heap.layout(symbol);
            let entry = if layout.role.lazy { Entry::Force } else { Entry::Settle };
            let rebuilt = match layout.shape {
                Shape::Tower => self.heap.replace(self.pinned[slot], 0, self.pinned[first]),
                _ => self.heap.apply(symbol, &self.pinned[first..]),
            };
            self.pinned[slot] = if eager { self.enter(program, entry, rebuilt)? } else { rebuilt };
        } else if quiet {
            self.heap.mark(self.pinned[slot], Header::QUIET_INSIDE);
        }
        self.pinned.truncate(first);
        Ok(())
    }
}
