//! Associative terms: joining and slicing.

use super::rope::LEAF;
use super::{Heap, Ref};
use crate::rewrite::SymbolId;

impl Heap {
    /// The rope of all the elements of `arguments`.
    pub(super) fn concatenate(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Ref {
        let layout = self.layout(symbol);
        let one_sided = layout.identity != layout.unit;
        let len: usize = arguments.iter().map(|&argument| self.width(symbol, argument)).sum();
        if len <= LEAF && !one_sided {
            let leaf = self.open_leaf();
            for &argument in arguments {
                if self.symbol(argument) == symbol {
                    self.copy_elements(argument, 0, self.len(argument));
                } else if !self.is_unit(symbol, argument) {
                    self.words.push([argument]);
                }
            }
            return self.close_leaf(symbol, leaf);
        }
        arguments.iter().fold(Ref::NOTHING, |before, &argument| {
            let after = match self.symbol(argument) == symbol {
                true => argument,
                false if self.is_unit(symbol, argument) => return before,
                false => self.rope(symbol, &[argument]),
            };
            let (before, after) =
                if one_sided { self.drop_identity(symbol, before, after) } else { (before, after) };
            self.join(symbol, before, after)
        })
    }

    /// An identity of one side survives only at the far end, so it goes where two ropes meet.
    fn drop_identity(&mut self, symbol: SymbolId, before: Ref, after: Ref) -> (Ref, Ref) {
        let Some(last) = self.len(before).checked_sub(1) else { return (before, after) };
        if self.layout(symbol).left_identity && self.is_identity(symbol, self.get(before, last)) {
            (self.cut(symbol, before, 0, last), after)
        } else if self.layout(symbol).right_identity && self.is_identity(symbol, self.first(after)) {
            (before, self.cut(symbol, after, 1, self.len(after)))
        } else {
            (before, after)
        }
    }

    /// The term made of a range of the elements of any term.
    pub(crate) fn slice(&mut self, symbol: SymbolId, term: Ref, from: usize, to: usize) -> Ref {
        match to - from {
            0 => self.layout(symbol).unit,
            1 => self.element(symbol, term, from),
            _ => {
                let part = self.cut(symbol, term, from, to);
                self.seal(symbol, part, self.parts_are_normal(symbol, term))
            }
        }
    }

    fn cut(&mut self, symbol: SymbolId, rope: Ref, from: usize, to: usize) -> Ref {
        if to - from == self.len(rope) {
            return rope;
        }
        if self.is_leaf(rope) {
            let leaf = self.open_leaf();
            self.copy_elements(rope, from, to);
            return self.close_leaf(symbol, leaf);
        }
        let (left, right) = self.halves(rope);
        let middle = self.len(left);
        if to <= middle {
            self.cut(symbol, left, from, to)
        } else if from >= middle {
            self.cut(symbol, right, from - middle, to - middle)
        } else {
            let (left, right) =
                (self.cut(symbol, left, from, middle), self.cut(symbol, right, 0, to - middle));
            self.join(symbol, left, right)
        }
    }
}
