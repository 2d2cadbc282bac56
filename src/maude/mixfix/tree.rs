//! Turns a parse in the chart into terms, with a stack of its own in place of recursion.

use std::mem::take;

use super::chart::{Chart, Item, NONE};
use super::grammar::Action;
use super::lexicon::Value;
use super::{Clause, Relation};
use crate::maude::scope::Scope;
use crate::rewrite::{Node, SortId, SymbolId, Term};

pub(super) struct Reading {
    pub(super) clauses: Vec<Clause>,
    /// An item in it that can also be read in another way.
    pub(super) fork: Option<u32>,
}

enum Task {
    /// An item, and the associative operator right above it, which absorbs its like.
    Visit(u32, Option<SymbolId>),
    /// An operator, and how many subterms were finished before its arguments.
    Apply(SymbolId, u32),
    Push(Node),
    EndLeftSide,
    EndClause(Relation),
}

/// Reads the parse at `root`, taking the second way at the item `turn`.
pub(super) fn read(scope: &Scope, chart: &Chart<'_>, root: u32, turn: Option<u32>) -> Reading {
    let mut reading = Reading { clauses: Vec::new(), fork: None };
    let (mut left, mut term, mut sort, mut finished) =
        (Term::default(), Term::default(), SortId::default(), 0);
    let leaf = |item: u32| &chart.input.leaves[chart.items[item as usize].child as usize].value;
    let (mut tasks, mut children) = (vec![Task::Visit(root, None)], Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            Task::Apply(symbol, before) => {
                term.push(Node::Apply(symbol, finished - before));
                finished = before + 1;
            }
            Task::Push(node) => term.push(node),
            Task::EndLeftSide => left = take(&mut term),
            Task::EndClause(relation) => {
                reading.clauses.push(Clause {
                    relation,
                    left: take(&mut left),
                    right: take(&mut term),
                    sort,
                });
            }
            Task::Visit(item, _) if chart.items[item as usize].dot == NONE => match leaf(item) {
                Value::Term(literal) => {
                    term.append(literal.root());
                    finished += 1;
                }
                Value::Sort(named) => sort = *named,
                Value::Power(_) | Value::Qualifier => {}
            },
            Task::Visit(item, mut above) => {
                children_backwards(chart, item, turn, &mut children, &mut reading.fork);
                match chart.grammar.rule(chart.items[item as usize].dot).action {
                    Action::Group => {}
                    Action::Apply(symbol) if above == Some(symbol) => {}
                    Action::Apply(symbol) => {
                        tasks.push(Task::Apply(symbol, finished));
                        above = scope.signature.symbol(symbol).attributes.assoc.then_some(symbol);
                    }
                    Action::Iterate => {
                        if let Value::Power(node) = leaf(children[1]) {
                            tasks.push(Task::Push(node.clone()));
                        }
                        above = None;
                    }
                    Action::Relate(relation) => {
                        tasks.push(Task::EndClause(relation));
                        tasks.extend(
                            children.drain(..children.len() - 1).map(|right| Task::Visit(right, None)),
                        );
                        tasks.push(Task::EndLeftSide);
                    }
                }
                tasks.extend(children.drain(..).map(|child| Task::Visit(child, above)));
            }
        }
    }
    reading
}

fn children_backwards(
    chart: &Chart<'_>,
    mut item: u32,
    turn: Option<u32>,
    children: &mut Vec<u32>,
    fork: &mut Option<u32>,
) {
    while item != NONE {
        let Item { mut previous, mut child, .. } = chart.items[item as usize];
        if let Some(&rival) = chart.rivals.get(&item) {
            fork.get_or_insert(item);
            if turn == Some(item) {
                (previous, child) = rival;
            }
        }
        children.extend((child != NONE).then_some(child));
        item = previous;
    }
}
