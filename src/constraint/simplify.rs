//! Shrinks the Boolean structure of a formula by equality saturation.
//!
//! Atoms are opaque here and numbered as they occur, so the members of a family share one skeleton
//! and one saturation. Budgets count nodes and rounds, never time, so the result is repeatable.

use std::sync::LazyLock;
use std::time::Duration;

use egg::{AstSize, Extractor, Id, RecExpr, Rewrite, Runner, define_language, rewrite};
use rustc_hash::FxHashMap;

use super::{Expr, Node, Op};

const MAX_FORMULA_SIZE: u64 = 48;
const MAX_SKELETONS: usize = 128;
const MAX_NODES: usize = 1_000;
const MAX_ROUNDS: usize = 5;

define_language! {
    enum Logic {
        "true" = True,
        "false" = False,
        "not" = Not(Id),
        "and" = And([Id; 2]),
        "or" = Or([Id; 2]),
        "implies" = Implies([Id; 2]),
        Atom(usize),
    }
}

static LAWS: LazyLock<Vec<Rewrite<Logic, ()>>> = LazyLock::new(|| {
    vec![
        rewrite!("not-true"; "(not true)" => "false"),
        rewrite!("not-false"; "(not false)" => "true"),
        rewrite!("not-not"; "(not (not ?a))" => "?a"),
        rewrite!("not-and"; "(not (and ?a ?b))" => "(or (not ?a) (not ?b))"),
        rewrite!("not-or"; "(not (or ?a ?b))" => "(and (not ?a) (not ?b))"),
        rewrite!("implies"; "(implies ?a ?b)" => "(or (not ?a) ?b)"),
        rewrite!("and-commutes"; "(and ?a ?b)" => "(and ?b ?a)"),
        rewrite!("or-commutes"; "(or ?a ?b)" => "(or ?b ?a)"),
        rewrite!("and-associates"; "(and (and ?a ?b) ?c)" => "(and ?a (and ?b ?c))"),
        rewrite!("or-associates"; "(or (or ?a ?b) ?c)" => "(or ?a (or ?b ?c))"),
        rewrite!("and-true"; "(and ?a true)" => "?a"),
        rewrite!("or-false"; "(or ?a false)" => "?a"),
        rewrite!("and-false"; "(and ?a false)" => "false"),
        rewrite!("or-true"; "(or ?a true)" => "true"),
        rewrite!("and-repeats"; "(and ?a ?a)" => "?a"),
        rewrite!("or-repeats"; "(or ?a ?a)" => "?a"),
        rewrite!("contradiction"; "(and ?a (not ?a))" => "false"),
        rewrite!("excluded-middle"; "(or ?a (not ?a))" => "true"),
        rewrite!("and-absorbs"; "(and ?a (or ?a ?b))" => "?a"),
        rewrite!("or-absorbs"; "(or ?a (and ?a ?b))" => "?a"),
        rewrite!("resolution"; "(and ?a (or (not ?a) ?b))" => "(and ?a ?b)"),
        rewrite!("factor-and"; "(or (and ?a ?b) (and ?a ?c))" => "(and ?a (or ?b ?c))"),
        rewrite!("factor-or"; "(and (or ?a ?b) (or ?a ?c))" => "(or ?a (and ?b ?c))"),
    ]
});

/// Names an atom and its negation, so that atoms which mean the same get the same pair.
type Identify<'a> = dyn FnMut(&Expr) -> [u32; 2] + 'a;

#[derive(Default)]
pub(super) struct Simplifier {
    smallest: FxHashMap<RecExpr<Logic>, RecExpr<Logic>>,
}

impl Simplifier {
    /// An equivalent formula that is no larger.
    pub(super) fn simplify(&mut self, formula: &Expr, identify: &mut Identify<'_>) -> Expr {
        if !(2..=MAX_FORMULA_SIZE).contains(&formula.size()) {
            return formula.clone();
        }
        let mut skeleton = Skeleton::default();
        skeleton.add(formula, identify);
        if skeleton.reducible && self.smallest.len() < MAX_SKELETONS {
            self.smallest.entry(skeleton.nodes.clone()).or_insert_with_key(saturate);
        }
        let nodes = self.smallest.get(&skeleton.nodes).unwrap_or(&skeleton.nodes);
        skeleton.fill(nodes, nodes.root())
    }
}

fn saturate(skeleton: &RecExpr<Logic>) -> RecExpr<Logic> {
    let runner = Runner::default()
        .with_node_limit(MAX_NODES)
        .with_iter_limit(MAX_ROUNDS)
        .with_time_limit(Duration::MAX)
        .with_expr(skeleton)
        .run(LAWS.iter());
    let (size, best) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
    // On a tie the user's own order reads better.
    if size < skeleton.len() { best } else { skeleton.clone() }
}

#[derive(Default)]
struct Skeleton {
    nodes: RecExpr<Logic>,
    atoms: Vec<(Expr, [u32; 2])>,
    /// No law can drop an atom unless one repeats or a constant occurs.
    reducible: bool,
}

impl Skeleton {
    fn add(&mut self, formula: &Expr, identify: &mut Identify<'_>) -> Id {
        let node = match formula.node() {
            Node::Truth(value) => {
                self.reducible = true;
                if *value { Logic::True } else { Logic::False }
            }
            Node::Apply(Op::Not, arguments) => Logic::Not(self.add(&arguments[0], identify)),
            Node::Apply(op @ (Op::And | Op::Or | Op::Implies), arguments) => {
                let first = self.add(&arguments[0], identify);
                return arguments[1..].iter().fold(first, |left, argument| {
                    let pair = [left, self.add(argument, identify)];
                    self.nodes.add(match op {
                        Op::And => Logic::And(pair),
                        Op::Or => Logic::Or(pair),
                        _ => Logic::Implies(pair),
                    })
                });
            }
            _ => self.atom(formula, identify(formula)),
        };
        self.nodes.add(node)
    }

    fn atom(&mut self, formula: &Expr, names: [u32; 2]) -> Logic {
        let Some(index) = self.atoms.iter().position(|(_, known)| known.contains(&names[0])) else {
            self.atoms.push((formula.clone(), names));
            return Logic::Atom(self.atoms.len() - 1);
        };
        self.reducible = true;
        if self.atoms[index].1[0] == names[0] {
            Logic::Atom(index)
        } else {
            Logic::Not(self.nodes.add(Logic::Atom(index)))
        }
    }

    fn fill(&self, nodes: &RecExpr<Logic>, id: Id) -> Expr {
        let join = |op, pair: &[Id; 2]| Expr::formula(op, pair.map(|part| self.fill(nodes, part)).into());
        match &nodes[id] {
            Logic::True => Expr::truth(true),
            Logic::False => Expr::truth(false),
            Logic::Atom(index) => self.atoms[*index].0.clone(),
            Logic::Not(inner) => self.fill(nodes, *inner).negated(),
            Logic::And(pair) => join(Op::And, pair),
            Logic::Or(pair) => join(Op::Or, pair),
            Logic::Implies(pair) => join(Op::Implies, pair),
        }
    }
}
