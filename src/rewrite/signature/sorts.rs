//! Sorts, the subsort order and kinds.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::{Error, Result};

/// A cell's header has twelve bits for its sort.
const MAX_SORTS: usize = 1 << 12;

/// A sort or a kind. A kind is the sort above all the sorts that subsorts connect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SortId(pub(in crate::rewrite) u16);

impl SortId {
    /// Below [`Sorts::count`].
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// The sorts of a module. Each kind is numbered just before its sorts.
#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    sorts: Vec<Sort>,
    by_name: FxHashMap<Arc<str>, SortId>,
    /// A row for each sort, which says for each member of its kind whether that is below it.
    below: Vec<bool>,
}

#[derive(Clone, Debug)]
struct Sort {
    name: Arc<str>,
    /// The kind and its sorts.
    members: Range<u16>,
    row: u32,
}

impl Sorts {
    /// Takes distinct names, and pairs of indices into them with the smaller sort first.
    pub(crate) fn new(names: &[Arc<str>], subsorts: &[(usize, usize)]) -> Result<Self> {
        let components = components(names.len(), subsorts);
        if names.len() + components.len() >= MAX_SORTS {
            return Err(Error::input(format!("a module may have at most {} sorts and kinds", MAX_SORTS - 1)));
        }
        // Number 0 is a kind of its own, for the engine's bookkeeping and for unused literals.
        let nothing = Sort { name: "[]".into(), members: 0..1, row: 0 };
        let mut sorts = Self { sorts: vec![nothing], by_name: FxHashMap::default(), below: vec![true] };
        for component in &components {
            sorts.add_kind(component.iter().map(|&index| names[index].clone()));
        }
        let mut above = vec![Vec::new(); sorts.count()];
        for &(small, large) in subsorts {
            above[sorts.by_name[&names[small]].index()].push(sorts.by_name[&names[large]]);
        }
        for name in names {
            sorts.close_upwards(sorts.by_name[name], &above)?;
        }
        for kind in sorts.kinds().collect::<Vec<_>>() {
            let tops: Vec<&str> = sorts.maximal(kind).map(|sort| sorts.name(sort)).collect();
            sorts.sorts[kind.index()].name = format!("[{}]", tops.join(",")).into();
        }
        Ok(sorts)
    }

    fn add_kind(&mut self, names: impl ExactSizeIterator<Item = Arc<str>>) {
        let first = self.sorts.len() as u16;
        let members = first..first + 1 + names.len() as u16;
        for (id, name) in members.clone().zip(std::iter::once("".into()).chain(names)) {
            if id != first {
                self.by_name.insert(Arc::clone(&name), SortId(id));
            }
            self.sorts.push(Sort { name, members: members.clone(), row: self.below.len() as u32 });
            self.below.extend(members.clone().map(|other| id == first || other == id));
        }
    }

    fn close_upwards(&mut self, sort: SortId, above: &[Vec<SortId>]) -> Result<()> {
        let mut pending = above[sort.index()].clone();
        while let Some(larger) = pending.pop() {
            if larger == sort {
                return Err(Error::input(format!("sort `{}` is a subsort of itself", self.name(sort))));
            }
            let at = self.row(larger).wrapping_add(sort.0.into()) as usize;
            if !std::mem::replace(&mut self.below[at], true) {
                pending.extend(&above[larger.index()]);
            }
        }
        Ok(())
    }

    /// How many sorts and kinds there are.
    pub(crate) fn count(&self) -> usize {
        self.sorts.len()
    }

    pub(crate) fn find(&self, name: &str) -> Option<SortId> {
        self.by_name.get(name).copied()
    }

    /// A kind is named by its maximal sorts, as in `[A,B]`.
    pub(crate) fn name(&self, sort: SortId) -> &str {
        &self.sorts[sort.index()].name
    }

    pub(crate) fn kind(&self, sort: SortId) -> SortId {
        SortId(self.sorts[sort.index()].members.start)
    }

    pub(crate) fn is_kind(&self, sort: SortId) -> bool {
        self.kind(sort) == sort
    }

    pub(crate) fn kinds(&self) -> impl Iterator<Item = SortId> {
        (1..self.count() as u16).map(SortId).filter(|&sort| self.is_kind(sort))
    }

    /// The kind of `sort`, and then every sort of that kind.
    pub(crate) fn members(&self, sort: SortId) -> impl Iterator<Item = SortId> + Clone + use<> {
        self.sorts[sort.index()].members.clone().map(SortId)
    }

    /// The sorts that have only their kind above them.
    pub(crate) fn maximal(&self, kind: SortId) -> impl Iterator<Item = SortId> {
        self.members(kind).skip(1).filter(|&sort| self.is_maximal(sort))
    }

    /// Whether no other sort lies above this one, as none does above a kind.
    pub(in crate::rewrite) fn is_maximal(&self, sort: SortId) -> bool {
        !self.members(sort).skip(1).any(|other| other != sort && self.leq(sort, other))
    }

    /// Whether `small` is `large` or lies below it.
    #[inline]
    pub(crate) fn leq(&self, small: SortId, large: SortId) -> bool {
        self.sorts[large.index()].members.contains(&small.0)
            && self.below[self.row(large).wrapping_add(small.0.into()) as usize]
    }

    /// Added to a sort of the same kind, this finds in [`table`](Self::table) whether that is at most `sort`.
    pub(in crate::rewrite) fn row(&self, sort: SortId) -> u32 {
        let sort = &self.sorts[sort.index()];
        sort.row.wrapping_sub(sort.members.start.into())
    }

    pub(in crate::rewrite) fn table(&self) -> Arc<[bool]> {
        self.below.as_slice().into()
    }
}

/// The connected parts of the subsort graph, each in the order of declaration.
fn components(count: usize, subsorts: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut leader: Vec<usize> = (0..count).collect();
    let find = |leader: &mut [usize], mut sort: usize| {
        while leader[sort] != sort {
            leader[sort] = leader[leader[sort]];
            sort = leader[sort];
        }
        sort
    };
    for &(small, large) in subsorts {
        let (a, b) = (find(&mut leader, small), find(&mut leader, large));
        leader[a.max(b)] = a.min(b);
    }
    let mut components = vec![Vec::new(); count];
    (0..count).for_each(|sort| components[find(&mut leader, sort)].push(sort));
    components.retain(|component| !component.is_empty());
    components
}
