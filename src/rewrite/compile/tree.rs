//! The equations of a free symbol share one tree of tests on the symbols of their arguments.
//!
//! Neighbouring equations that all test one position become one switch, and a failure under it falls
//! through to the equations after them. That keeps their order, and copies no code.

use rustc_hash::FxHashMap;

use super::assembler::Label;
use super::pattern::Goal;
use super::statement::Clause;
use super::{Compiler, State};
use crate::rewrite::depth::deep;
use crate::rewrite::program::{Op, Register};
use crate::rewrite::{SortId, SymbolId};

/// A table may have this many entries for each case.
const MAX_SPARSENESS: usize = 64;
/// So few cases are quicker to try in turn.
const MAX_UNTABLED: usize = 2;

/// An equation, part of the way through matching.
pub(super) struct Row<'a> {
    pub(super) clause: &'a Clause<'a>,
    pub(super) goals: Vec<Goal>,
    pub(super) matched: Vec<Goal>,
    /// The sorts that the tests so far vouch for.
    pub(super) sorts: Vec<(Register, SortId)>,
}

impl Compiler<'_> {
    pub(super) fn decide(&mut self, symbol: SymbolId, rows: Vec<Row<'_>>, fail: Label) {
        let free = self.code.free;
        let mut rows = rows.into_iter();
        while let Some(first) = rows.as_slice().first() {
            let run = |register| {
                rows.as_slice().iter().take_while(|row| self.column(row, register).is_some()).count()
            };
            let columns = first.goals.iter().rev().map(|(_, value)| (value.register, run(value.register)));
            let best = columns.max_by_key(|&(_, run)| run).filter(|&(_, run)| run > 1);
            let group: Vec<Row<'_>> = rows.by_ref().take(best.map_or(1, |(_, run)| run)).collect();
            let next = if rows.len() == 0 { fail } else { self.code.label() };
            match best {
                Some((register, _)) => deep(|| self.switch(symbol, group, register, next)),
                None => group.into_iter().for_each(|row| self.equation_row(symbol, row, next)),
            }
            self.code.free = free;
            if next != fail {
                self.code.place(next);
            }
        }
    }

    /// Which of a row's goals asks for a free symbol in `register`.
    fn column(&self, row: &Row<'_>, register: Register) -> Option<usize> {
        row.goals.iter().position(|&(pattern, value)| value.register == register && self.is_free(pattern))
    }

    fn switch(&mut self, symbol: SymbolId, rows: Vec<Row<'_>>, term: Register, fail: Label) {
        let to = self.code.free;
        let mut cases: Vec<(SymbolId, Vec<Row<'_>>)> = Vec::new();
        let mut numbers = FxHashMap::default();
        for mut row in rows {
            let Some(at) = self.column(&row, term) else { continue };
            let (pattern, value) = row.goals[at];
            row.goals.splice(at..=at, self.arguments(pattern, value.state, to));
            row.matched.push((pattern, value));
            let top = self.heap().symbol(pattern);
            let number = *numbers.entry(top).or_insert(cases.len());
            cases.resize_with(cases.len().max(number + 1), || (top, Vec::new()));
            cases[number].1.push(row);
        }
        // The cases exclude each other, and one with arguments is likelier than the end of a recursion.
        cases.sort_by_key(|&(top, _)| self.heap().layout(top).arity == 0);
        let lowest = cases.iter().map(|(top, _)| top.0).min().unwrap_or_default();
        let span = cases.iter().map(|(top, _)| usize::from(top.0 - lowest) + 1).max().unwrap_or_default();
        let labels: Vec<Label> = cases.iter().map(|_| self.code.label()).collect();
        let tabled = cases.len() > MAX_UNTABLED && span <= MAX_SPARSENESS * cases.len();
        if tabled {
            let mut table = vec![fail.0; span];
            for ((top, _), label) in cases.iter().zip(&labels) {
                table[usize::from(top.0 - lowest)] = label.0;
            }
            self.code.emit_to(Op::Switch { lowest, term, cases: table.into() }, fail);
        }
        for (number, (top, mut rows)) in cases.into_iter().enumerate() {
            let arity = self.heap().layout(top).arity;
            self.code.place(labels[number]);
            self.code.free = to;
            self.code.registers(arity.into());
            let proper = (rows.iter().filter_map(|row| row.matched.last()))
                .all(|&(pattern, value)| value.state == State::Reduced && self.is_proper(pattern));
            if proper {
                rows.iter_mut().for_each(|row| row.sorts.extend(self.domain(top, to)));
            }
            if !tabled || arity > 0 {
                let next = labels.get(number + 1).copied().filter(|_| !tabled).unwrap_or(fail);
                self.code.emit_to(Op::unpack(self.stamp(top, proper), arity, term, to), next);
            }
            self.decide(symbol, rows, fail);
        }
    }
}
