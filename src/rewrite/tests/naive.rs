//! Terms as plain trees, over one signature with every combination of axioms, and matching by
//! trying every assignment.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::rewrite::{
    Attributes, Declaration, Node, SignatureBuilder, SortId, Sorts, Subterm, SymbolId, Term, TheoryBuilder,
    Variable,
};

/// Name, arity, axioms, and identity. Two operators with one identity can collapse into each other.
pub(super) const OPERATORS: [(&str, usize, &str, &str); 20] = [
    ("a", 0, "", ""),
    ("b", 0, "", ""),
    ("e", 0, "", ""),
    ("u", 0, "", ""),
    ("g", 1, "", ""),
    ("iter", 1, "T", ""),
    ("free", 2, "", ""),
    ("A", 2, "A", ""),
    ("C", 2, "C", ""),
    ("I", 2, "I", ""),
    ("AC", 2, "AC", ""),
    ("CI", 2, "CI", ""),
    ("U", 2, "LR", "e"),
    ("L", 2, "L", "u"),
    ("R", 2, "R", "e"),
    ("AU", 2, "ALR", "e"),
    ("AL", 2, "AL", "u"),
    ("AR", 2, "AR", "e"),
    ("CUI", 2, "CLRI", "u"),
    ("ACU", 2, "ACLR", "e"),
];
/// The operators and variables of the smaller of the two sorts.
const ELEMENTS: [&str; 4] = ["a", "b", "g", "E"];
pub(super) const VARIABLES: [&str; 3] = ["X", "Y", "E"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tree(pub(super) &'static str, pub(super) Vec<Tree>);

pub(super) fn leaf(name: &'static str) -> Tree {
    Tree(name, Vec::new())
}

fn operator(name: &str) -> (&'static str, usize, &'static str, &'static str) {
    OPERATORS.into_iter().find(|operator| operator.0 == name).unwrap_or(("", 0, "", ""))
}

pub(super) fn has(name: &str, axiom: char) -> bool {
    operator(name).2.contains(axiom)
}

/// Applies an operator to arguments that are in normal form modulo the axioms.
pub(super) fn apply(name: &'static str, mut arguments: Vec<Tree>) -> Tree {
    let (_, arity, _, identity) = operator(name);
    if arity != 2 {
        return Tree(name, arguments);
    }
    if has(name, 'A') {
        arguments =
            arguments.into_iter().flat_map(|tree| if tree.0 == name { tree.1 } else { vec![tree] }).collect();
    }
    let vanishes = |at: usize, trees: &[Tree]| {
        trees[at].0 == identity && (has(name, 'L') && at + 1 < trees.len() || has(name, 'R') && at > 0)
    };
    while let Some(at) = (0..arguments.len()).find(|&at| vanishes(at, &arguments)) {
        arguments.remove(at);
    }
    if has(name, 'C') {
        arguments.sort();
    }
    if has(name, 'I') {
        arguments.dedup();
    }
    if arguments.len() == 1 { arguments.remove(0) } else { Tree(name, arguments) }
}

impl Tree {
    pub(super) fn substitute(&self, values: &[(&str, &Self)]) -> Self {
        match values.iter().find(|(name, _)| *name == self.0) {
            Some((_, value)) => (*value).clone(),
            None => apply(self.0, self.1.iter().map(|tree| tree.substitute(values)).collect()),
        }
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.0 == name || self.1.iter().any(|tree| tree.mentions(name))
    }

    pub(super) fn size(&self) -> usize {
        1 + self.1.iter().map(Self::size).sum::<usize>()
    }

    /// The terms of two or more of the arguments that associativity can bring together.
    pub(super) fn portions(&self) -> Vec<Self> {
        let is_run = |bits: u32| (bits >> bits.trailing_zeros()).trailing_ones() == bits.count_ones();
        (1u32..1 << self.1.len())
            .filter(|&bits| has(self.0, 'A') && bits.count_ones() > 1 && (has(self.0, 'C') || is_run(bits)))
            .map(|bits| {
                (0..self.1.len()).filter(|at| bits >> at & 1 == 1).map(|at| self.1[at].clone()).collect()
            })
            .map(|arguments| apply(self.0, arguments))
            .collect()
    }

    fn add_pieces(&self, pieces: &mut BTreeSet<Self>) {
        pieces.insert(self.clone());
        pieces.extend(self.portions());
        self.1.iter().for_each(|tree| tree.add_pieces(pieces));
    }

    /// Each assignment to `variables` that makes this pattern equal to `subject`.
    pub(super) fn matches(&self, variables: &[&'static str], subject: &Self) -> BTreeSet<Vec<Self>> {
        let mut values = BTreeSet::from([leaf("e"), leaf("u")]);
        subject.add_pieces(&mut values);
        for (name, left) in [("AL", false), ("AR", true)].into_iter().filter(|(name, _)| self.mentions(name))
        {
            let identity = leaf(operator(name).3);
            let pad = |tree: &Self| {
                apply(
                    name,
                    if left {
                        vec![identity.clone(), tree.clone()]
                    } else {
                        vec![tree.clone(), identity.clone()]
                    },
                )
            };
            values.extend(values.iter().map(pad).collect::<Vec<_>>());
        }
        let mut assignments = vec![Vec::new()];
        for &variable in variables {
            let fitting = values.iter().filter(|value| variable != "E" || ELEMENTS.contains(&value.0));
            let extend =
                |known: Vec<_>| fitting.clone().map(move |value| [&known[..], &[(variable, value)]].concat());
            assignments = assignments.into_iter().flat_map(extend).collect();
        }
        assignments.retain(|assignment| self.substitute(assignment) == *subject);
        assignments
            .into_iter()
            .map(|pairs| pairs.into_iter().map(|(_, value)| value.clone()).collect())
            .collect()
    }
}

/// The same signature in the engine.
pub(super) struct Bridge {
    signature: Arc<crate::rewrite::Signature>,
}

impl Bridge {
    pub(super) fn new() -> Self {
        let mut builder =
            SignatureBuilder::new(Sorts::new(&["Element".into(), "Any".into()], &[(0, 1)]).unwrap());
        for (name, arity, axioms, _) in OPERATORS {
            let [any, range] = ["X", name].map(|name| Self::sort(builder.sorts(), name));
            let [assoc, comm, idem, iter, left_identity, right_identity] =
                ['A', 'C', 'I', 'T', 'L', 'R'].map(|c| axioms.contains(c));
            let attributes =
                Attributes { assoc, comm, idem, iter, left_identity, right_identity, ..Default::default() };
            builder
                .operator(name, Declaration { domain: vec![any; arity], range, ctor: false }, &attributes)
                .unwrap();
        }
        Self { signature: Arc::new(builder.finish()) }
    }

    fn sort(sorts: &Sorts, name: &str) -> SortId {
        sorts.find(if ELEMENTS.contains(&name) { "Element" } else { "Any" }).unwrap()
    }

    pub(super) fn symbol(&self, name: &str) -> SymbolId {
        self.signature.named(name)[0]
    }

    pub(super) fn theory(&self) -> TheoryBuilder {
        let mut builder = TheoryBuilder::new(Arc::clone(&self.signature));
        for (name, .., identity) in OPERATORS.into_iter().filter(|operator| !operator.3.is_empty()) {
            builder.identity(self.symbol(name), self.term(&leaf(identity)));
        }
        builder
    }

    pub(super) fn term(&self, tree: &Tree) -> Term {
        if VARIABLES.contains(&tree.0) {
            let sort = Self::sort(self.signature.sorts(), tree.0);
            return Term::leaf(Node::Variable(Variable { name: tree.0.into(), sort }));
        }
        let arguments: Vec<Term> = tree.1.iter().map(|tree| self.term(tree)).collect();
        Term::apply(self.symbol(tree.0), arguments.iter().map(Term::root))
    }

    pub(super) fn tree(&self, term: Subterm<'_>) -> Tree {
        let name = |symbol| operator(&self.signature.symbol(symbol).name).0;
        let arguments: Vec<Tree> = term.arguments().into_iter().map(|argument| self.tree(argument)).collect();
        match term.node() {
            Node::Apply(symbol, _) => apply(name(*symbol), arguments),
            Node::Iterate(symbol, count) => (0..u32::try_from(&**count).unwrap())
                .fold(arguments[0].clone(), |tree, _| Tree(name(*symbol), vec![tree])),
            other => panic!("{other:?} is not of this signature"),
        }
    }
}
