//! Terms as they pass in and out of the engine: flat, so that no depth can overflow a stack.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use smallvec::SmallVec;

use super::{SortId, SymbolId};

/// Two variables are the same if both name and sort are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub(crate) name: Arc<str>,
    pub(crate) sort: SortId,
}

/// The top of a term.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    /// An operator and how many arguments it has: two or more if it is associative.
    Apply(SymbolId, u32),
    /// An `iter` operator applied so many times to one argument. Only counts over 1 come out.
    Iterate(SymbolId, Box<BigUint>),
    Variable(Variable),
    /// Zero, its successors and their negations always come out in this form.
    Integer(BigInt),
    /// In lowest terms, and not whole.
    Rational(Box<BigRational>),
    Float(f64),
    /// Strings are bytes.
    String(Arc<[u8]>),
    /// A quoted identifier, without its quote.
    Qid(Arc<str>),
    SmtInteger(BigInt),
    SmtReal(Box<BigRational>),
}

impl Node {
    pub(crate) fn arity(&self) -> usize {
        match self {
            Self::Apply(_, arity) => *arity as usize,
            Self::Iterate(..) => 1,
            _ => 0,
        }
    }
}

/// A term in postfix order: arguments, then their operator. It belongs to one signature.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Term {
    entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq)]
struct Entry {
    node: Node,
    /// How many entries the subterm that ends here takes.
    size: u32,
}

impl Term {
    /// A term of one node.
    pub(crate) fn leaf(node: Node) -> Self {
        let mut term = Self::default();
        term.push(node);
        term
    }

    pub(crate) fn apply<'a>(symbol: SymbolId, arguments: impl IntoIterator<Item = Subterm<'a>>) -> Self {
        let mut term = Self::default();
        let arity = arguments.into_iter().map(|argument| term.append(argument)).count();
        term.push(Node::Apply(symbol, arity as u32));
        term
    }

    /// Adds a node whose arguments are the last subterms added.
    pub(crate) fn push(&mut self, node: Node) {
        let end = self.entries.len();
        let start = (0..node.arity()).fold(end, |start, _| start - self.entries[start - 1].size as usize);
        self.entries.push(Entry { node, size: (end - start + 1) as u32 });
    }

    /// Adds a whole subterm, to be an argument of a node pushed later.
    pub(crate) fn append(&mut self, subterm: Subterm<'_>) {
        self.entries.extend_from_slice(subterm.0);
    }

    pub(crate) fn root(&self) -> Subterm<'_> {
        Subterm::ending(&self.entries)
    }

    /// Every node, arguments first.
    pub(crate) fn nodes(&self) -> impl DoubleEndedIterator<Item = &Node> + ExactSizeIterator {
        self.entries.iter().map(|entry| &entry.node)
    }

    /// Every occurrence of a variable, from left to right.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.nodes().filter_map(|node| match node {
            Node::Variable(variable) => Some(variable),
            _ => None,
        })
    }
}

/// A view of a part of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subterm<'a>(&'a [Entry]);

impl<'a> Subterm<'a> {
    fn ending(entries: &'a [Entry]) -> Self {
        let size = entries.last().map_or(0, |entry| entry.size as usize);
        Self(&entries[entries.len() - size..])
    }

    pub(crate) fn node(self) -> &'a Node {
        &self.0[self.0.len() - 1].node
    }

    /// From left to right.
    pub(crate) fn arguments(self) -> SmallVec<[Self; 4]> {
        let mut rest = &self.0[..self.0.len() - 1];
        let mut arguments = SmallVec::new();
        while !rest.is_empty() {
            let last = Self::ending(rest);
            rest = &rest[..rest.len() - last.0.len()];
            arguments.push(last);
        }
        arguments.reverse();
        arguments
    }

    /// Every node, arguments first.
    pub(crate) fn nodes(self) -> impl DoubleEndedIterator<Item = &'a Node> + ExactSizeIterator {
        self.0.iter().map(|entry| &entry.node)
    }

    pub(crate) fn to_term(self) -> Term {
        Term { entries: self.0.to_vec() }
    }
}
