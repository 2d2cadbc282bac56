//! The terms of statements, as cells. Equal subterms are one cell, which is how the compiler finds
//! the values that it can reuse.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::rewrite::heap::{Heap, Ref, Shape};
use crate::rewrite::{Node, SymbolId, Term};

/// Longer associative terms are not worth looking up.
const MAX_SHARED_WIDTH: usize = 64;

pub(super) struct Constants {
    pub(super) heap: Heap,
    cells: FxHashMap<(SymbolId, SmallVec<[Ref; 4]>), Ref>,
    /// The cells with a variable in them.
    open: FxHashSet<Ref>,
}

impl Constants {
    pub(super) fn new(heap: Heap, identities: &[(SymbolId, Term)]) -> Self {
        let mut constants = Self { heap, cells: FxHashMap::default(), open: FxHashSet::default() };
        for truth in [false, true].map(|value| constants.heap.truth(value)) {
            constants.cells.insert((constants.heap.symbol(truth), SmallVec::new()), truth);
        }
        // An identity may hold another operator's, which must be known before it is in normal form.
        for (symbol, element) in identities.iter().chain(identities) {
            let identity = constants.add(element);
            constants.heap.set_identity(*symbol, identity);
        }
        constants
    }

    pub(super) fn add(&mut self, term: &Term) -> Ref {
        let Self { heap, cells, open } = self;
        heap.load(term, |heap, node, cell, arguments| {
            // A term that collapsed is one of its arguments.
            if cell.is_small() || arguments.contains(&cell) {
                return cell;
            }
            let symbol = heap.symbol(cell);
            let key = match heap.shape(cell) {
                Shape::Literal => Some(heap.image(cell).into()),
                Shape::Free | Shape::Binary | Shape::Tower => Some(heap.arguments(cell).into()),
                Shape::List | Shape::Bag => {
                    (heap.len(cell) <= MAX_SHARED_WIDTH).then(|| heap.elements(cell).collect())
                }
            };
            let cell = key.map_or(cell, |key| *cells.entry((symbol, key)).or_insert(cell));
            if matches!(node, Node::Variable(_)) || arguments.iter().any(|argument| open.contains(argument)) {
                open.insert(cell);
            }
            cell
        })
    }

    pub(super) fn is_ground(&self, term: Ref) -> bool {
        !self.open.contains(&term)
    }

    pub(super) fn is_variable(&self, term: Ref) -> bool {
        self.heap.symbol(term) == SymbolId::VARIABLE
    }

    /// Every occurrence of a variable.
    pub(super) fn variables(&self, term: Ref) -> Vec<Ref> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            if self.is_variable(term) {
                found.push(term);
            } else if !self.is_ground(term) {
                pending.extend(self.heap.children(term));
            }
        }
        found
    }
}
