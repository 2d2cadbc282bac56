//! Terms as bytes that do not depend on the heap: equal terms, and only they, have equal bytes.
//!
//! A term is written top first. Each node starts with a number: a small natural stands for itself,
//! and symbols count down from the last declared, so that a model's own take one byte.

use super::{Header, Heap, Ref, Shape};
use crate::rewrite::depth::Depth;
use crate::rewrite::{SortId, SymbolId};
use crate::varint;

/// Tags below this are naturals.
const SMALL: u32 = 30;
/// The element before it in a bag, again.
const REPEAT: u32 = 31;
const SYMBOLS: u32 = 32;

#[inline(always)]
fn write(bytes: &mut Vec<u8>, number: u32) {
    varint::put(number.into(), bytes);
}

#[inline(always)]
fn read(bytes: &mut &[u8]) -> u32 {
    varint::take(bytes) as u32
}

impl Heap {
    /// Appends the bytes of a term. It stops, and returns `false`, once there are more than `limit`.
    pub(crate) fn pack(&self, term: Ref, bytes: &mut Vec<u8>, limit: usize) -> bool {
        self.pack_child(term, bytes, limit, Depth::default());
        bytes.len() <= limit
    }

    #[inline(always)]
    fn pack_child(&self, term: Ref, bytes: &mut Vec<u8>, limit: usize, depth: Depth) {
        if !term.is_small() {
            match self.unpacked.span(term) {
                Some(span) if bytes.len() <= limit => self.unpacked.copy(span, bytes),
                _ => depth.descend(|depth| self.pack_cell(term, bytes, limit, depth)),
            }
        } else if term.count() < SMALL as usize {
            bytes.push(term.count() as u8);
        } else {
            write(bytes, SMALL);
            write(bytes, term.count() as u32);
        }
    }

    fn pack_cell(&self, term: Ref, bytes: &mut Vec<u8>, limit: usize, depth: Depth) {
        if bytes.len() > limit {
            return;
        }
        let symbol = self.symbol(term);
        let layout = self.layout(symbol);
        write(bytes, SYMBOLS + (self.layouts.len() - symbol.index()) as u32);
        match layout.shape {
            Shape::Free | Shape::Binary | Shape::Tower => {
                for &field in self.fields(term, layout.arity.into()) {
                    self.pack_child(field, bytes, limit, depth);
                }
            }
            Shape::List | Shape::Bag => {
                write(bytes, self.len(term) as u32);
                self.pack_elements(term, &mut layout.comm.then_some(Ref::NOTHING), bytes, limit, depth);
            }
            Shape::Literal => {
                if symbol == SymbolId::VARIABLE {
                    write(bytes, self.sort(term).0.into());
                }
                write(bytes, self.bytes(term).len() as u32);
                bytes.extend_from_slice(self.bytes(term));
            }
        }
    }

    /// In a bag, `previous` is the element before.
    fn pack_elements(
        &self,
        rope: Ref,
        previous: &mut Option<Ref>,
        bytes: &mut Vec<u8>,
        limit: usize,
        depth: Depth,
    ) {
        if bytes.len() > limit {
            return;
        }
        if !self.is_leaf(rope) {
            let (left, right) = self.halves(rope);
            self.pack_elements(left, previous, bytes, limit, depth);
            return self.pack_elements(right, previous, bytes, limit, depth);
        }
        // Elements that were neighbours when they were unpacked are copied together.
        let mut pending = 0..0;
        for &element in self.leaf(rope) {
            let is_repeat =
                previous.as_mut().is_some_and(|previous| std::mem::replace(previous, element) == element);
            let span = self.unpacked.span(element).filter(|_| !is_repeat);
            if let Some(span) = span.as_ref().filter(|span| span.start == pending.end) {
                pending.end = span.end;
                continue;
            }
            self.unpacked.copy(std::mem::replace(&mut pending, span.clone().unwrap_or(0..0)), bytes);
            match span {
                Some(_) => {}
                None if is_repeat => write(bytes, REPEAT),
                None => self.pack_child(element, bytes, limit, depth),
            }
        }
        self.unpacked.copy(pending, bytes);
    }

    /// The reduced term that was packed. Where memberships or a strategy play a part, it is not
    /// flagged as reduced, and reducing it again restores what the bytes leave out.
    pub(crate) fn unpack(&mut self, mut bytes: &[u8]) -> Ref {
        self.unpacked.begin(bytes, self.words.used());
        let mut pending = std::mem::take(&mut self.scratch);
        self.unpack_onto(&mut pending, &mut bytes, true, Depth::default());
        let term = pending.pop().unwrap_or(Ref::NOTHING);
        self.scratch = pending;
        term
    }

    #[inline(always)]
    fn unpack_onto(&mut self, pending: &mut Vec<Ref>, bytes: &mut &[u8], reduced: bool, depth: Depth) {
        let rest = *bytes;
        let term = match read(bytes) {
            natural @ ..SMALL => Ref::counter(natural as usize),
            SMALL => Ref::counter(read(bytes) as usize),
            REPEAT => pending[pending.len() - 1],
            tag => {
                let symbol = SymbolId((self.layouts.len() as u32 + SYMBOLS - tag) as u16);
                let cell = depth.descend(|depth| self.unpack_cell(symbol, pending, bytes, reduced, depth));
                self.unpacked.note(cell, rest, rest.len() - bytes.len());
                cell
            }
        };
        pending.push(term);
    }

    /// The elements of lists and bags are what states mostly share.
    #[inline(always)]
    fn unpack_element(&mut self, pending: &mut Vec<Ref>, bytes: &mut &[u8], depth: Depth) {
        let rest = *bytes;
        if let Some((cell, length)) = self.unpacked.recall(rest) {
            self.unpacked.note(cell, rest, length);
            *bytes = &rest[length..];
            return pending.push(cell);
        }
        self.unpack_onto(pending, bytes, true, depth);
        if let Some(&cell) = pending.last().filter(|&&cell| !cell.is_small() && self.is_normal(cell)) {
            self.unpacked.offer(cell, rest);
        }
    }

    fn unpack_cell(
        &mut self,
        symbol: SymbolId,
        pending: &mut Vec<Ref>,
        bytes: &mut &[u8],
        reduced: bool,
        depth: Depth,
    ) -> Ref {
        let &super::Layout { mould, shape, arity, role, .. } = &self.layouts[symbol.index()];
        let count = match shape {
            Shape::Free | Shape::Binary | Shape::Tower => arity.into(),
            Shape::List | Shape::Bag => read(bytes),
            Shape::Literal => {
                let sort = SortId(if symbol == SymbolId::VARIABLE { read(bytes) as u16 } else { 0 });
                let length = read(bytes) as usize;
                let literal = bytes.split_off(..length).unwrap_or_default();
                return self.literal_of(symbol, literal, sort);
            }
        };
        let (first, reduced) = (pending.len(), reduced && !role.lazy);
        for _ in 0..count {
            match shape {
                Shape::List | Shape::Bag if reduced => self.unpack_element(pending, bytes, depth),
                _ => self.unpack_onto(pending, bytes, reduced, depth),
            }
        }
        let children = &pending[first..];
        let term = match shape {
            Shape::List | Shape::Bag => self.rope(symbol, children),
            Shape::Tower => self.stack(symbol, children[0], children[1]),
            _ => self.make_with(mould, children.len(), |index| children[index]),
        };
        if (reduced || role.is_inert())
            && !role.refined
            && children.iter().all(|&child| self.is_normal(child))
        {
            self.mark(term, Header::NORMAL);
        }
        pending.truncate(first);
        term
    }
}
