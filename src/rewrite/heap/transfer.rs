//! Terms into and out of the heap.

use num_bigint::BigInt;
use num_rational::BigRational;
use smallvec::SmallVec;

use super::{Heap, Ref, Shape};
use crate::rewrite::depth::Depth;
use crate::rewrite::{Node, SortId, Symbol, SymbolId, Term, Variable};

impl Heap {
    /// Builds a term from the leaves up. `adjust` sees each node as it is built, with its arguments,
    /// and says what to go on with.
    pub(crate) fn load(
        &mut self,
        term: &Term,
        mut adjust: impl FnMut(&Self, &Node, Ref, &[Ref]) -> Ref,
    ) -> Ref {
        let mut built = Vec::new();
        for node in term.nodes() {
            let first = built.len() - node.arity();
            let cell = self.build(node, &built[first..]);
            let cell = adjust(self, node, cell, &built[first..]);
            built.truncate(first);
            built.push(cell);
        }
        built.pop().unwrap_or(Ref::NOTHING)
    }

    pub(crate) fn build(&mut self, node: &Node, arguments: &[Ref]) -> Ref {
        let no_sort = SortId::default();
        if let Node::Apply(symbol, _) | Node::Iterate(symbol, _) = *node {
            let Symbol { domain, attributes, .. } = self.signature.symbol(symbol);
            let fits = attributes.assoc || domain.len() == arguments.len() && symbol.0 >= SymbolId::RESERVED;
            assert!(fits, "the term belongs to another module");
        }
        match node {
            Node::Apply(symbol, _) => self.apply(*symbol, arguments),
            Node::Iterate(symbol, count) => {
                let height = self.big_integer(&BigInt::from((**count).clone()));
                self.stack(*symbol, height, arguments[0])
            }
            Node::Variable(variable) => self.variable(variable),
            Node::Integer(value) => self.big_integer(value),
            Node::Rational(value) => self.rational(value).unwrap_or(Ref::NOTHING),
            Node::Float(value) => self.float(*value),
            Node::String(bytes) => self.string(bytes),
            Node::Qid(name) => self.qid(name.as_bytes()),
            Node::SmtInteger(value) => {
                self.literal_of(SymbolId::SMT_INTEGER, value.to_string().as_bytes(), no_sort)
            }
            Node::SmtReal(value) => {
                self.literal_of(SymbolId::SMT_REAL, value.to_string().as_bytes(), no_sort)
            }
        }
    }

    /// The term as a tree, unless that has more than `max_nodes`.
    pub(crate) fn export(&self, term: Ref, max_nodes: usize) -> Option<Term> {
        enum Task {
            Visit(Ref),
            Finish(Node),
        }
        let mut exported = Term::default();
        let mut tasks = vec![Task::Visit(term)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Finish(node) => exported.push(node),
                Task::Visit(term) => {
                    let node = self.top(term);
                    if exported.nodes().len() + tasks.len() + node.arity() > max_nodes {
                        return None;
                    }
                    let children = if node.arity() > 0 { self.children(term) } else { SmallVec::new() };
                    tasks.push(Task::Finish(node));
                    tasks.extend(children.into_iter().rev().map(Task::Visit));
                }
            }
        }
        Some(exported)
    }

    /// The node at the top of a term.
    pub(crate) fn top(&self, term: Ref) -> Node {
        let symbol = self.symbol(term);
        let text = || String::from_utf8_lossy(self.bytes(term));
        match (symbol, self.layout(symbol).shape) {
            (SymbolId::INTEGER, _) => Node::Integer(self.big(term)),
            (SymbolId::FLOAT, _) => Node::Float(self.as_float(term).unwrap_or_default()),
            (SymbolId::STRING, _) => Node::String(self.bytes(term).into()),
            (SymbolId::QID, _) => Node::Qid(text().into()),
            (SymbolId::SMT_INTEGER, _) => Node::SmtInteger(text().parse().unwrap_or_default()),
            (SymbolId::SMT_REAL, _) => {
                Node::SmtReal(Box::new(text().parse::<BigRational>().unwrap_or_default()))
            }
            (_, Shape::Literal) => Node::Variable(Variable { name: text().into(), sort: self.sort(term) }),
            (_, Shape::List | Shape::Bag) => Node::Apply(symbol, self.len(term) as u32),
            (_, Shape::Tower) if self.as_i64(self.field(term, 0)) == Some(1) => Node::Apply(symbol, 1),
            (_, Shape::Tower) => {
                Node::Iterate(symbol, Box::new(self.big(self.field(term, 0)).into_parts().1))
            }
            _ => match self.as_rational(term) {
                Some(value) => Node::Rational(Box::new(value)),
                None => Node::Apply(symbol, self.layout(symbol).arity.into()),
            },
        }
    }

    /// `template`, unreduced, with terms in place of the subterms that `value` knows.
    pub(crate) fn instantiate(
        &mut self,
        template: Ref,
        value: &impl Fn(Ref) -> Option<Ref>,
        depth: Depth,
    ) -> Ref {
        if let Some(known) = value(template) {
            return known;
        }
        let mut children = self.children(template);
        let mut changed = false;
        for child in &mut children {
            let instance = depth.descend(|depth| self.instantiate(*child, value, depth));
            changed |= std::mem::replace(child, instance) != instance;
        }
        match self.shape(template) {
            _ if !changed => template,
            Shape::Tower => self.replace(template, 0, children[0]),
            _ => self.apply(self.symbol(template), &children),
        }
    }
}
