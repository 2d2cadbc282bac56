//! The spaces that exist, and who neighbours whom.

use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::calculus::{AgentId, Program, SpaceId, Timed};
use crate::system::Stream;

/// Up to this many neighbours, a child is found faster by a scan than by a hash.
const MAX_SCANNED: u32 = 8;

/// What a walk reads of a space, kept small so that large hierarchies stay in the cache.
#[derive(Clone, Copy)]
struct Site {
    /// Its neighbours are `edges[first..][..degree]`: the parent, then the children by age.
    first: u32,
    degree: u32,
    /// Its row in the machine's table of samplers.
    timing: u32,
}

#[derive(Clone, Copy)]
struct Link {
    parent: SpaceId,
    agent: AgentId,
    /// The edges that are set aside for it. A declared space has none to spare.
    room: u32,
}

#[derive(Clone)]
pub(super) struct Tree {
    sites: Vec<Site>,
    links: Vec<Link>,
    edges: Vec<SpaceId>,
    /// The numbers of spaces and of edges at the start.
    declared: (usize, usize),
    /// How each declared space stood before it got a new child.
    changed: Vec<(SpaceId, Site)>,
    /// The children that a run made, past the first few neighbours of their parent.
    unscanned: FxHashMap<(SpaceId, AgentId), SpaceId>,
}

impl Tree {
    pub(super) fn new(program: &Program, timings: impl Iterator<Item = u32>) -> Self {
        let mut neighbours = vec![Vec::new(); program.spaces.len()];
        for (index, space) in program.spaces.iter().enumerate().skip(1) {
            neighbours[index].push(space.parent);
            neighbours[space.parent.index()].push(SpaceId(index as u32));
        }
        let (mut sites, mut links, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for ((space, own), timing) in program.spaces.iter().zip(neighbours).zip(timings) {
            sites.push(Site { first: edges.len() as u32, degree: own.len() as u32, timing });
            links.push(Link { parent: space.parent, agent: space.agent, room: own.len() as u32 });
            edges.extend(own);
        }
        Self {
            declared: (sites.len(), edges.len()),
            sites,
            links,
            edges,
            changed: Vec::new(),
            unscanned: FxHashMap::default(),
        }
    }

    /// Goes back to the declared spaces, at the cost of only what the run changed.
    pub(super) fn reset(&mut self) {
        while let Some((space, site)) = self.changed.pop() {
            self.sites[space.index()] = site;
            self.links[space.index()].room = site.degree;
        }
        self.sites.truncate(self.declared.0);
        self.links.truncate(self.declared.0);
        self.edges.truncate(self.declared.1);
        self.unscanned.clear();
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    pub(super) fn created(&self) -> usize {
        self.len() - self.declared.0
    }

    #[inline]
    pub(super) fn timing(&self, space: SpaceId) -> usize {
        self.sites[space.index()].timing as usize
    }

    #[inline]
    pub(super) fn parent(&self, space: SpaceId) -> SpaceId {
        self.links[space.index()].parent
    }

    #[inline]
    pub(super) fn owner(&self, space: SpaceId) -> Option<(SpaceId, AgentId)> {
        let link = &self.links[space.index()];
        (space != SpaceId::ROOT).then_some((link.parent, link.agent))
    }

    #[inline]
    pub(super) fn child(&self, program: &Program, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        let site = self.sites[parent.index()];
        let scanned = &self.edges[site.first as usize..][..site.degree.min(MAX_SCANNED) as usize];
        let children = &scanned[usize::from(parent != SpaceId::ROOT)..];
        match children.iter().find(|child| self.links[child.index()].agent == agent) {
            None if site.degree > MAX_SCANNED => self
                .unscanned
                .get(&(parent, agent))
                .or_else(|| program.children.get(&(parent, agent)))
                .copied(),
            found => found.copied(),
        }
    }

    pub(super) fn create(&mut self, parent: SpaceId, agent: AgentId) -> SpaceId {
        let child = SpaceId(self.len() as u32);
        let mut site = self.sites[parent.index()];
        if site.degree == self.links[parent.index()].room {
            if parent.index() < self.declared.0 {
                self.changed.push((parent, site));
            }
            let (old, room) =
                (site.first as usize..(site.first + site.degree) as usize, (2 * site.degree).max(4));
            site.first = self.edges.len() as u32;
            self.edges.extend_from_within(old);
            self.edges.resize((site.first + room) as usize, parent);
            self.links[parent.index()].room = room;
        }
        if site.degree >= MAX_SCANNED {
            self.unscanned.insert((parent, agent), child);
        }
        self.edges[(site.first + site.degree) as usize] = child;
        self.sites[parent.index()] = Site { degree: site.degree + 1, ..site };
        self.sites.push(Site { first: self.edges.len() as u32, degree: 1, timing: site.timing });
        self.links.push(Link { parent, agent, room: 4 });
        self.edges.extend([parent; 4]);
        child
    }

    #[inline]
    pub(super) fn is_alone(&self) -> bool {
        self.len() == 1
    }

    /// One neighbour, evenly, and the move that leads there. The root must not be alone.
    #[inline(always)]
    pub(super) fn neighbour(&self, space: SpaceId, stream: &mut Stream) -> (SpaceId, Timed) {
        let site = self.sites[space.index()];
        // With only one, nothing is drawn, so that a run without chance is seen to have none.
        let pick = if site.degree > 1 { stream.random_range(0..site.degree) } else { 0 };
        let neighbour = self.edges[(site.first + pick) as usize];
        (neighbour, if neighbour < space { Timed::Out } else { Timed::In })
    }
}
