//! Stores, interned by their content.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::fact::Fact;

/// A set of facts, known to one `Oracle`. Order and repeats of tells leave no mark on it, nor does
/// a bound that a tighter one has overtaken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StoreId(pub(super) u32);

impl StoreId {
    pub(crate) const EMPTY: Self = Self(0);
}

/// A store holds at most one fact of a family, and is sorted by family.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    family: u32,
    fact: u32,
}

pub(super) struct Stores {
    /// Every fact that a store here holds, by its number.
    facts: Vec<Option<Fact>>,
    /// All stores, end to end: store `i` is `entries[bounds[i]..bounds[i + 1]]`.
    entries: Vec<Entry>,
    bounds: Vec<usize>,
    index: HashTable<(u64, StoreId)>,
    draft: Vec<Entry>,
}

impl Default for Stores {
    fn default() -> Self {
        Self {
            facts: Vec::new(),
            entries: Vec::new(),
            bounds: vec![0, 0],
            index: HashTable::new(),
            draft: Vec::new(),
        }
    }
}

impl Stores {
    #[inline]
    fn entries(&self, store: StoreId) -> &[Entry] {
        &self.entries[self.bounds[store.0 as usize]..self.bounds[store.0 as usize + 1]]
    }

    #[inline]
    pub(super) fn len(&self, store: StoreId) -> usize {
        self.entries(store).len()
    }

    pub(super) fn facts(&self, store: StoreId) -> impl Iterator<Item = &Fact> + Clone {
        self.entries(store).iter().map(|entry| known(&self.facts, entry))
    }

    /// Whether `fact` is among the very facts of the store.
    pub(super) fn holds(&self, store: StoreId, fact: &Fact) -> bool {
        let entries = self.entries(store);
        let place = entries.binary_search_by_key(&fact.strength.family, |entry| entry.family);
        place.is_ok_and(|at| entries[at].fact == fact.id)
    }

    /// Roughly the bytes that the stores take.
    #[inline]
    pub(super) fn weight(&self) -> usize {
        8 * self.entries.len() + 32 * self.bounds.len()
    }

    /// The store that holds all of `stores` and `facts`.
    pub(super) fn join<'a>(
        &mut self,
        stores: &[StoreId],
        facts: impl IntoIterator<Item = &'a Fact>,
    ) -> StoreId {
        let mut draft = std::mem::take(&mut self.draft);
        draft.clear();
        stores.iter().for_each(|store| draft.extend_from_slice(self.entries(*store)));
        let held = draft.len();
        draft.extend(facts.into_iter().map(|fact| self.register(fact)));
        if stores.len() == 1 && draft.len() <= held + 2 {
            self.insert_tail(&mut draft, held);
        } else {
            draft.sort_by_key(|entry| (entry.family, known(&self.facts, entry).strength.slack));
            draft.dedup_by_key(|entry| entry.family);
        }
        let store = self.intern(&draft);
        self.draft = draft;
        store
    }

    /// Moves the few entries after the first `sorted` into place, which is all that a tell needs.
    fn insert_tail(&self, draft: &mut Vec<Entry>, sorted: usize) {
        let tail: smallvec::SmallVec<[Entry; 2]> = draft.drain(sorted..).collect();
        let slack = |entry: &Entry| known(&self.facts, entry).strength.slack;
        for entry in tail {
            match draft.binary_search_by_key(&entry.family, |held| held.family) {
                Ok(at) if slack(&entry) < slack(&draft[at]) => draft[at] = entry,
                Ok(_) => {}
                Err(at) => draft.insert(at, entry),
            }
        }
    }

    fn register(&mut self, fact: &Fact) -> Entry {
        let index = fact.id as usize;
        if index >= self.facts.len() {
            self.facts.resize(index + 1, None);
        }
        self.facts[index].get_or_insert_with(|| fact.clone());
        Entry { family: fact.strength.family, fact: fact.id }
    }

    fn intern(&mut self, entries: &[Entry]) -> StoreId {
        if entries.is_empty() {
            return StoreId::EMPTY;
        }
        let hash = FxBuildHasher.hash_one(entries);
        if let Some((_, store)) =
            self.index.find(hash, |(own, store)| *own == hash && self.entries(*store) == entries)
        {
            return *store;
        }
        let store = StoreId(self.bounds.len() as u32 - 1);
        self.entries.extend_from_slice(entries);
        self.bounds.push(self.entries.len());
        self.index.insert_unique(hash, (hash, store), |(hash, _)| *hash);
        store
    }

    /// Forgets every store but those in `live`, which get new numbers.
    pub(super) fn retain(&mut self, live: &mut [&mut StoreId]) {
        let kept: Vec<Vec<Entry>> = live.iter().map(|store| self.entries(**store).to_vec()).collect();
        self.entries.clear();
        self.bounds.truncate(2);
        self.index.clear();
        for (store, entries) in live.iter_mut().zip(kept) {
            **store = self.intern(&entries);
        }
    }
}

#[inline]
fn known<'a>(facts: &'a [Option<Fact>], entry: &Entry) -> &'a Fact {
    facts[entry.fact as usize].as_ref().expect("a fact is registered before a store holds it")
}
