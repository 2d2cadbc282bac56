//! A copying collector with two generations.
//!
//! The heap is the theory's constants, then the old cells, then the young. A cell points only to
//! older ones, so the young are collected with no write barrier, and at the cost of those that live.

use super::{Header, Heap, Ref, Shape, Words, rope};

/// The words allocated between collections, at least: few enough to stay in the cache.
const NURSERY: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Generations {
    /// Where the constants end, and the old cells.
    constants: usize,
    old: usize,
    /// The lengths at which the young, and then all cells, are due to be collected.
    young_due: usize,
    all_due: usize,
    /// Some term was too large to build, and what was built in its place is wrong.
    exhausted: bool,
    survivors: Words,
}

/// Moves the cells that its roots reach.
pub(crate) struct Collector<'a> {
    heap: &'a mut Heap,
    /// Cells from here on move.
    from: usize,
    /// Where the first survivor will be.
    to: usize,
    survivors: Words,
    roots: usize,
}

impl Heap {
    /// Makes every cell so far a constant, which never moves.
    pub(crate) fn freeze(&mut self) {
        let len = self.words.used();
        self.generations = Generations {
            constants: len,
            old: len,
            young_due: len + NURSERY,
            all_due: len,
            ..Default::default()
        };
    }

    #[inline(always)]
    pub(crate) fn is_due(&self) -> bool {
        self.words.used() >= self.generations.young_due
    }

    pub(crate) fn bytes_used(&self) -> usize {
        self.words.used() * size_of::<Ref>()
    }

    /// Notes that a term cannot be built, and returns a stand-in to go on with until that is seen.
    #[cold]
    pub(crate) fn exhaust<T>(&mut self, stand_in: T) -> T {
        self.generations.exhausted = true;
        self.generations.young_due = 0;
        stand_in
    }

    #[inline]
    pub(crate) fn take_exhausted(&mut self) -> bool {
        std::mem::take(&mut self.generations.exhausted)
    }

    /// Frees what `roots` does not keep: the young only, unless it is time for `all`.
    pub(crate) fn collect(&mut self, all: bool, roots: impl FnOnce(&mut Collector<'_>)) {
        let Generations { constants, old, all_due, .. } = self.generations;
        let from = if all || old > all_due { constants } else { old };
        self.evacuate(from, &[], roots);
    }

    /// Takes on the constants of `larger`, which begin with those of this heap.
    pub(crate) fn adopt_constants(&mut self, larger: &Self, roots: impl FnOnce(&mut Collector<'_>)) {
        let from = self.generations.constants;
        self.evacuate(from, larger.words.since(from), roots);
        self.generations.constants = larger.words.used();
    }

    fn evacuate(&mut self, from: usize, constants: &[Ref], roots: impl FnOnce(&mut Collector<'_>)) {
        self.unpacked.forget();
        let survivors = std::mem::take(&mut self.generations.survivors);
        let mut collector = Collector { heap: self, from, to: from + constants.len(), survivors, roots: 0 };
        roots(&mut collector);
        collector.trace();
        let Collector { mut survivors, roots, .. } = collector;
        self.words.truncate(from);
        self.words.extend(constants);
        self.words.extend(survivors.since(0));
        if survivors.used() > 4 * NURSERY {
            survivors = Words::default();
        }
        survivors.truncate(0);
        let (len, generations) = (self.words.used(), &mut self.generations);
        if from == generations.constants {
            generations.all_due = len + (len - from).max(2 * NURSERY);
        }
        // A deep stack is walked at every collection, which must then be rarer.
        generations.young_due = len + NURSERY.max(2 * roots);
        generations.old = len;
        generations.survivors = survivors;
    }
}

impl Collector<'_> {
    pub(crate) fn keep(&mut self, roots: &mut [Ref]) {
        self.roots += roots.len();
        for root in roots {
            *root = self.forward(*root);
        }
    }

    #[inline(always)]
    fn forward(&mut self, term: Ref) -> Ref {
        if term.is_small() || term.address() < self.from { term } else { self.copy(term.address()) }
    }

    #[inline]
    fn copy(&mut self, address: usize) -> Ref {
        let cell = self.heap.words.since(address);
        if cell[0].header().has(Header::MOVED) {
            return Ref::at((cell[0].0 & !Header::MOVED) as usize);
        }
        let moved = self.to + self.survivors.used();
        match cell[..self.heap.extent(cell).0] {
            [a] => self.survivors.push([a]),
            [a, b] => self.survivors.push([a, b]),
            [a, b, c] => self.survivors.push([a, b, c]),
            ref words => self.survivors.extend(words),
        }
        self.heap.words[address] = Ref(moved as u32 | Header::MOVED);
        Ref::at(moved)
    }

    /// Cheney's scan: the survivors are their own queue.
    fn trace(&mut self) {
        let mut at = 0;
        while at < self.survivors.used() {
            let (size, has_terms) = self.heap.extent(self.survivors.since(at));
            if has_terms {
                for field in at + 1..at + size {
                    self.survivors[field] = self.forward(self.survivors[field]);
                }
            }
            at += size;
        }
    }
}

impl Heap {
    /// The words of the cell at the start of `words`, and whether its fields are terms.
    #[inline(always)]
    fn extent(&self, words: &[Ref]) -> (usize, bool) {
        let layout = self.layout(words[0].header().symbol());
        match layout.shape {
            Shape::Free | Shape::Binary | Shape::Tower => (1 + usize::from(layout.arity), true),
            Shape::List | Shape::Bag => (rope::node_size(words[1].count()), true),
            Shape::Literal => (2 + words[1].count().div_ceil(4), false),
        }
    }
}
