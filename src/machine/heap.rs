//! A leftist heap in an arena, which allocates nothing once it has grown.

/// Slot 0 stands for the empty heap, so that ranks need no special case.
const EMPTY: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node<T> {
    key: f64,
    left: u32,
    right: u32,
    /// The length of the right spine, which is never more than that of the left child plus one.
    rank: u32,
    value: T,
}

pub(super) struct LeftistHeap<T> {
    nodes: Vec<Node<T>>,
    root: u32,
    /// Unused slots, chained through `left`.
    free: u32,
}

impl<T: Copy + Default> Default for LeftistHeap<T> {
    fn default() -> Self {
        Self { nodes: vec![Node { key: f64::INFINITY, ..Node::default() }], root: EMPTY, free: EMPTY }
    }
}

impl<T: Copy> LeftistHeap<T> {
    pub(super) fn clear(&mut self) {
        self.nodes.truncate(1);
        (self.root, self.free) = (EMPTY, EMPTY);
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.root == EMPTY
    }

    /// The least key, or infinity if there is none.
    #[inline]
    pub(super) fn least(&self) -> f64 {
        self.nodes[self.root as usize].key
    }

    #[inline]
    pub(super) fn push(&mut self, key: f64, value: T) {
        let node = Node { key, left: EMPTY, right: EMPTY, rank: 1, value };
        let slot = match self.free {
            EMPTY => {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            }
            slot => {
                self.free = std::mem::replace(&mut self.nodes[slot as usize], node).left;
                slot
            }
        };
        self.root = self.merge(self.root, slot);
    }

    /// A value of the least key. Values of equal key come in no particular order.
    #[inline(never)]
    pub(super) fn pop(&mut self) -> Option<T> {
        if self.is_empty() {
            return None;
        }
        let node = &mut self.nodes[self.root as usize];
        let (left, right, value) = (node.left, node.right, node.value);
        node.left = std::mem::replace(&mut self.free, self.root);
        self.root = self.merge(left, right);
        Some(value)
    }

    #[inline]
    fn merge(&mut self, a: u32, b: u32) -> u32 {
        if a == EMPTY || b == EMPTY { a | b } else { self.link(a, b) }
    }

    /// Recurses along the right spines, so no deeper than twice the logarithm of the size.
    fn link(&mut self, a: u32, b: u32) -> u32 {
        let (top, other) =
            if self.nodes[b as usize].key < self.nodes[a as usize].key { (b, a) } else { (a, b) };
        let left = self.nodes[top as usize].left;
        let right = self.merge(self.nodes[top as usize].right, other);
        let (left_rank, right_rank) = (self.nodes[left as usize].rank, self.nodes[right as usize].rank);
        let node = &mut self.nodes[top as usize];
        (node.left, node.right) = if left_rank < right_rank { (right, left) } else { (left, right) };
        node.rank = left_rank.min(right_rank) + 1;
        top
    }
}
