//! Compiles statements to a [`Program`].

mod assembler;
mod bag;
mod body;
mod constants;
mod facts;
mod list;
mod pattern;
mod proper;
mod remainder;
mod routine;
mod statement;
mod tree;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::heap::{Heap, Ref, Role};
use super::program::{Program, Register};
use super::statement::PatternParts;
use super::{Conclusion, Signature, SortId, Statement, SymbolId, Term};
use assembler::{Assembler, Label};
use constants::Constants;
pub(super) use facts::Facts;
use pattern::Deferred;
use remainder::Remainder;
use statement::Clause;

/// How far the term in a register is known to be reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Reduced,
    /// Its arguments are.
    Shallow,
    Raw,
}

#[derive(Clone, Copy, Debug)]
struct Value {
    register: Register,
    state: State,
}

/// What is known at the current point of a statement's code.
#[derive(Default)]
struct Scope {
    /// Where to go when a test fails: the last choice, or the next statement.
    fail: Label,
    /// What variables have matched.
    bound: FxHashMap<Ref, Value>,
    /// Terms whose normal forms are at hand.
    reduced: FxHashMap<Ref, Register>,
    /// Parts of associative terms that are yet to be built.
    deferred: Vec<Deferred>,
    /// The variables that are bound to such parts, unreduced, with the operator of each.
    parts: FxHashMap<Ref, SymbolId>,
    /// The variables that match the remainder of a bag, and have no register.
    unbuilt: FxHashMap<Ref, Remainder>,
    /// The extension of a bag, once nothing is deferred.
    rest: Option<Remainder>,
    /// The variable for the rest of a bag that goes back into the bag, and nowhere else.
    passed_on: Option<Ref>,
    /// The sorts that the terms in some registers are known to have.
    sorts: FxHashMap<Register, SortId>,
    /// Whether this is a statement, and not a pattern of which every binding is wanted.
    concludes: bool,
    /// The variables that occur once on the left and not in the condition.
    once: FxHashSet<Ref>,
    /// Those of them that occur nowhere else.
    unused: FxHashSet<Ref>,
    /// The choices made since the condition held: how many, and where a failure went before them.
    last_choices: (usize, Label),
    /// Whether only the first match is wanted, and whether that has changed the order of a choice.
    greedy: bool,
    was_greedy: bool,
    /// The variables that the condition mentions.
    tested: FxHashSet<Ref>,
}

struct Compiler<'a> {
    facts: &'a Facts,
    constants: Constants,
    code: Assembler,
    scope: Scope,
}

/// The statements that may apply at a symbol, by their index.
#[derive(Clone, Default)]
struct Index {
    equations: Vec<usize>,
    memberships: Vec<usize>,
    rules: Vec<usize>,
}

pub(super) fn compile(
    signature: &Arc<Signature>,
    identities: &[(SymbolId, Term)],
    externals: impl Fn(SymbolId) -> bool,
    statements: &[Statement],
) -> (Program, Facts) {
    let (facts, index) = analyse(signature, identities, statements);
    let role = |(number, index): (usize, &Index)| {
        let id = SymbolId(number as u16);
        let symbol = signature.symbol(id);
        let builtin = symbol.attributes.builtin;
        Role {
            defined: !index.equations.is_empty() || builtin.is_some_and(|b| b.computes()) || externals(id),
            refined: !index.memberships.is_empty(),
            rewritten: !index.rules.is_empty() || builtin == Some(super::Builtin::Counter),
            lazy: (0..symbol.domain.len()).any(|argument| !facts.is_eager(id, argument)),
        }
    };
    let roles: Vec<Role> = index.iter().enumerate().map(role).collect();
    let mut compiler = Compiler {
        facts: &facts,
        constants: Constants::new(Heap::new(signature, &roles), identities),
        code: Assembler::new(roles.len()),
        scope: Scope::default(),
    };
    let clauses: Vec<Clause<'_>> =
        statements.iter().map(|s| Clause::new(&mut compiler.constants, s)).collect();
    for (number, index) in index.iter().enumerate() {
        let symbol = SymbolId(number as u16);
        let select = |indices: &[usize]| indices.iter().map(|&at| &clauses[at]).collect::<Vec<_>>();
        compiler.routines(symbol, &select(&index.equations), &select(&index.memberships), externals(symbol));
    }
    let rules = compiler.rules(&clauses, &index);
    let program = compiler.code.finish(compiler.constants.heap, rules);
    (program, facts)
}

/// A program that also has code for a pattern, and where that starts. It takes a term, and yields
/// the pattern's variables and then the portion matched. Extension for a lone variable needs `subject_top`.
pub(super) fn extend(
    program: &Program,
    facts: &Facts,
    pattern: &PatternParts,
    subject_top: Option<SymbolId>,
) -> (Program, u32) {
    let mut compiler = Compiler {
        facts,
        constants: Constants::new(program.heap.clone(), &[]),
        code: Assembler::resume(program),
        scope: Scope::default(),
    };
    let start = compiler.code.here();
    compiler.query(pattern, subject_top);
    (compiler.code.finish(compiler.constants.heap, program.rules.clone()), start)
}

/// The flags of a cell depend on the statements of its symbol, so left sides are first read into a
/// heap of their own.
fn analyse(
    signature: &Arc<Signature>,
    identities: &[(SymbolId, Term)],
    statements: &[Statement],
) -> (Facts, Vec<Index>) {
    let roles = vec![Role::default(); signature.symbol_count()];
    let mut heap = Constants::new(Heap::new(signature, &roles), identities).heap;
    let lefts: Vec<Ref> =
        statements.iter().map(|statement| heap.load(&statement.left, |_, _, cell, _| cell)).collect();
    let sort_given = |statement: &Statement| match statement.conclusion {
        Conclusion::HasSort(sort) => Some(sort),
        _ => None,
    };
    let memberships: Vec<_> =
        lefts.iter().zip(statements).filter_map(|(&left, s)| Some((left, sort_given(s)?))).collect();
    let facts = Facts::new(&heap, &memberships);
    let mut index = vec![Index::default(); roles.len()];
    for (number, (statement, &left)) in statements.iter().zip(&lefts).enumerate() {
        for symbol in facts.tops(&heap, left) {
            let index = &mut index[symbol.index()];
            match statement.conclusion {
                Conclusion::HasSort(_) => index.memberships.push(number),
                Conclusion::Equals(_) => index.equations.push(number),
                Conclusion::RewritesTo(_) => index.rules.push(number),
            }
        }
    }
    let sorts = signature.sorts();
    let below = |sort| sorts.members(sort).filter(|&other| sorts.leq(other, sort)).count();
    for index in &mut index {
        index.equations.sort_by_key(|&number| statements[number].owise);
        // The smallest sorts first: one that holds spares the conditions of all above it.
        index.memberships.sort_by_key(|&number| sort_given(&statements[number]).map(below));
    }
    (facts, index)
}

impl Compiler<'_> {
    fn heap(&self) -> &Heap {
        &self.constants.heap
    }
}
