//! Terms as bytes that do not depend on the heap: equal terms, and only they, have equal bytes.
//!
//! A term is written top first. Each node starts with a number: a small natural stands for itself,
//! and symbols count down from the last declared, so that a model's own take one byte.

use super::{Header, Heap, Ref, Shape};
use crate::rewrite::depth::Depth;
use crate::rewrite::{SortId, SymbolId};

/// Tags below this are naturals.
const SMALL: u32 = 30;
/// The element before it in a bag, again.
const REPEAT: u32 = 31;
const SYMBOLS: u32 = 32;

#[inline]
fn write(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn read(bytes: &mut &[u8]) -> u32 {
    let (mut number, mut shift) = (0, 0);
    while let Some((&byte, rest)) = bytes.split_first() {
        *bytes = rest;
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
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
            depth.descend(|depth| self.pack_cell(term, bytes, limit, depth));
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
                let mut previous = Ref::NOTHING;
                for element in self.elements(term) {
                    if layout.comm && std::mem::replace(&mut previous, element) == element {
                        write(bytes, REPEAT);
                    } else {
                        self.pack_child(element, bytes, limit, depth);
                    }
                }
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

    /// The reduced term that was packed. Where memberships or a strategy play a part, it is not
    /// flagged as reduced, and reducing it again restores what the bytes leave out.
    pub(crate) fn unpack(&mut self, mut bytes: &[u8]) -> Ref {
        let mut pending = std::mem::take(&mut self.scratch);
        self.unpack_onto(&mut pending, &mut bytes, true, Depth::default());
        let term = pending.pop().unwrap_or(Ref::NOTHING);
        self.scratch = pending;
        term
    }

    #[inline(always)]
    fn unpack_onto(&mut self, pending: &mut Vec<Ref>, bytes: &mut &[u8], reduced: bool, depth: Depth) {
        let term = match read(bytes) {
            natural @ ..SMALL => Ref::counter(natural as usize),
            SMALL => Ref::counter(read(bytes) as usize),
            REPEAT => pending[pending.len() - 1],
            tag => {
                let symbol = SymbolId((self.layouts.len() as u32 + SYMBOLS - tag) as u16);
                depth.descend(|depth| self.unpack_cell(symbol, pending, bytes, reduced, depth))
            }
        };
        pending.push(term);
    }

    fn unpack_cell(
        &mut self,
        symbol: SymbolId,
        pending: &mut Vec<Ref>,
        bytes: &mut &[u8],
        reduced: bool,
        depth: Depth,
    ) -> Ref {
        let &super::Layout { shape, arity, role, .. } = self.layout(symbol);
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
            self.unpack_onto(pending, bytes, reduced, depth);
        }
        let children = &pending[first..];
        let term = match shape {
            Shape::List | Shape::Bag => self.rope(symbol, children),
            Shape::Tower => self.stack(symbol, children[0], children[1]),
            _ => self.make_with(symbol, children.len(), |index| children[index]),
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
