//! Formulas in negation normal form, with equal parts shared.

use rustc_hash::FxHashMap;

use crate::source::{Error, Result};

/// A state's label has one bit for each atom.
pub(crate) const MAX_ATOMS: usize = 64;
/// The automaton recurses on a formula, so whoever builds one keeps it within this depth.
pub(crate) const MAX_NESTING: usize = 256;

pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(bool),
    /// An atom, and the value that it must have.
    Literal(u8, bool),
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    Next(NodeId),
    Until(NodeId, NodeId),
    Release(NodeId, NodeId),
}

/// A formula together with its negation, so that negating costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Formula {
    yes: NodeId,
    no: NodeId,
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, NodeId>,
}

/// A finished formula.
pub(crate) struct Property {
    pub(super) nodes: Vec<Node>,
    /// Its negation: what a counterexample satisfies.
    pub(super) violation: NodeId,
}

impl Property {
    /// Whether repeating a state can change its truth.
    pub(crate) fn counts_steps(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Next(_)))
    }

    /// Each atom with each value of it that can help to make a run a counterexample.
    pub(crate) fn literals(&self) -> Vec<(usize, bool)> {
        self.literals_outside(|_| false)
    }

    /// Those of the [`literals`](Self::literals) that matter before a run has settled. The others
    /// stand under `always eventually` or `eventually always`, or under `always` if they `only_fall`.
    pub(crate) fn transient_literals(&self, only_falls: impl Fn(usize, bool) -> bool) -> Vec<(usize, bool)> {
        let mut falls: Vec<bool> = Vec::new();
        for node in &self.nodes {
            falls.push(match *node {
                Node::Constant(_) => true,
                Node::Literal(atom, value) => only_falls(atom.into(), value),
                Node::And(a, b) | Node::Or(a, b) => falls[a as usize] && falls[b as usize],
                _ => false,
            });
        }
        let is = |id: NodeId, value| self.nodes[id as usize] == Node::Constant(value);
        let always = |id: NodeId| match self.nodes[id as usize] {
            Node::Release(never, a) if is(never, false) => Some(a),
            _ => None,
        };
        let eventually = |id: NodeId| match self.nodes[id as usize] {
            Node::Until(any, a) if is(any, true) => Some(a),
            _ => None,
        };
        self.literals_outside(|id| {
            always(id).is_some_and(|a| falls[a as usize] || eventually(a).is_some())
                || eventually(id).and_then(always).is_some()
        })
    }

    fn literals_outside(&self, skipped: impl Fn(NodeId) -> bool) -> Vec<(usize, bool)> {
        let mut used = vec![false; self.nodes.len()];
        let mut literals = Vec::new();
        used[self.violation as usize] = true;
        // A node is made after its operands.
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match *node {
                _ if !used[id] || skipped(id as NodeId) => {}
                Node::Constant(_) => {}
                Node::Literal(atom, value) => literals.push((usize::from(atom), value)),
                Node::Next(a) => used[a as usize] = true,
                Node::And(a, b) | Node::Or(a, b) | Node::Until(a, b) | Node::Release(a, b) => {
                    (used[a as usize], used[b as usize]) = (true, true);
                }
            }
        }
        literals
    }
}

impl Builder {
    pub(crate) fn constant(&mut self, value: bool) -> Formula {
        self.pair(Node::Constant(value), Node::Constant(!value))
    }

    pub(crate) fn atom(&mut self, index: usize) -> Result<Formula> {
        if index >= MAX_ATOMS {
            return Err(Error::input(format!("a formula may have {MAX_ATOMS} distinct atoms at most")));
        }
        Ok(self.pair(Node::Literal(index as u8, true), Node::Literal(index as u8, false)))
    }

    pub(crate) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        self.pair(Node::And(a.yes, b.yes), Node::Or(a.no, b.no))
    }

    pub(crate) fn or(&mut self, a: Formula, b: Formula) -> Formula {
        !self.and(!a, !b)
    }

    pub(crate) fn next(&mut self, a: Formula) -> Formula {
        self.pair(Node::Next(a.yes), Node::Next(a.no))
    }

    pub(crate) fn until(&mut self, a: Formula, b: Formula) -> Formula {
        self.pair(Node::Until(a.yes, b.yes), Node::Release(a.no, b.no))
    }

    pub(crate) fn release(&mut self, a: Formula, b: Formula) -> Formula {
        !self.until(!a, !b)
    }

    pub(super) fn eventually(&mut self, a: Formula) -> Formula {
        let anything = self.constant(true);
        self.until(anything, a)
    }

    pub(super) fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.or(both, neither)
    }

    pub(crate) fn finish(self, formula: Formula) -> Property {
        Property { nodes: self.nodes, violation: formula.no }
    }

    fn pair(&mut self, yes: Node, no: Node) -> Formula {
        Formula { yes: self.intern(yes), no: self.intern(no) }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as NodeId - 1
        })
    }
}
