//! Asks whether a term of the SMT sorts is satisfiable. Answers are remembered, and so is the meaning
//! of each conjunct, since the formulas that a model asks about have most of theirs in common.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::Builtin;
use crate::constraint::{Constraint, Expr, Formulas, Op, Oracle, Sort};
use crate::rewrite::depth::deep;
use crate::rewrite::heap::{Heap, Ref};
use crate::rewrite::{Node, Signature, SortId, SymbolId};
use crate::source::{Error, Result};

/// Roughly the bytes that may be remembered before all is forgotten, and what one entry adds.
const MEMORY: usize = 32 << 20;
const ANSWER_BYTES: usize = 64;
const CONJUNCT_BYTES: usize = 2048;

#[derive(Default)]
pub(crate) struct Smt {
    formulas: Formulas,
    oracle: Oracle,
    /// Both by packed term.
    answers: FxHashMap<Vec<u8>, bool>,
    conjuncts: FxHashMap<Vec<u8>, Constraint>,
    bytes: usize,
}

impl Smt {
    /// `None` if the term is no formula. `key` is the term, packed.
    pub(crate) fn satisfiable(&mut self, heap: &Heap, formula: Ref, key: Vec<u8>) -> Result<Option<bool>> {
        if let Some(&answer) = self.answers.get(&key) {
            return Ok(Some(answer));
        }
        if self.bytes > MEMORY {
            *self = Self::default();
        } else if self.oracle.is_full() {
            self.oracle.forget([]);
        }
        let (mut constraints, mut pending) = (Vec::new(), vec![formula]);
        while let Some(term) = pending.pop() {
            if meaning(heap, term) == Some(Builtin::SmtAnd) {
                pending.extend(heap.children(term));
                continue;
            }
            let Some(constraint) = self.conjunct(heap, term)? else { return Ok(None) };
            constraints.push(constraint);
        }
        let store = self.oracle.store(&constraints);
        let answer = self.oracle.consistent(store)?;
        self.bytes += key.len() + ANSWER_BYTES;
        self.answers.insert(key, answer);
        Ok(Some(answer))
    }

    fn conjunct(&mut self, heap: &Heap, term: Ref) -> Result<Option<Constraint>> {
        let mut key = Vec::new();
        heap.pack(term, &mut key, usize::MAX);
        if let Some(known) = self.conjuncts.get(&key) {
            return Ok(Some(known.clone()));
        }
        let Some(formula) = self.translate(heap, term)?.filter(|formula| formula.sort() == Sort::Bool) else {
            return Ok(None);
        };
        let constraint = self.formulas.constraint(&formula);
        self.bytes += CONJUNCT_BYTES + 64 * key.len();
        self.conjuncts.insert(key, constraint.clone());
        Ok(Some(constraint))
    }

    fn translate(&mut self, heap: &Heap, term: Ref) -> Result<Option<Expr>> {
        let Some(builtin) = meaning(heap, term) else {
            return Ok(match heap.top(term) {
                Node::SmtInteger(value) => Some(Expr::number(value.into())),
                Node::SmtReal(value) => Some(Expr::number(*value)),
                Node::Variable(variable) => sort_of(heap.signature(), variable.sort)
                    .map(|sort| self.formulas.variable(&variable.name, sort)),
                _ => None,
            });
        };
        let mut arguments = Vec::new();
        for child in heap.children(term) {
            let Some(argument) = deep(|| self.translate(heap, child))? else { return Ok(None) };
            arguments.push(argument);
        }
        operation(builtin, arguments).map_err(Error::limit)
    }
}

fn meaning(heap: &Heap, term: Ref) -> Option<Builtin> {
    heap.signature().symbol(heap.symbol(term)).attributes.builtin
}

fn sort_of(signature: &Signature, sort: SortId) -> Option<Sort> {
    let symbols =
        [signature.builtin(Builtin::SmtTrue), Some(SymbolId::SMT_INTEGER), Some(SymbolId::SMT_REAL)];
    let declares = |symbol: SymbolId| {
        signature.symbol(symbol).declarations.iter().any(|d| signature.sorts().leq(sort, d.range))
    };
    symbols
        .into_iter()
        .zip([Sort::Bool, Sort::Int, Sort::Real])
        .find_map(|(symbol, sort)| declares(symbol?).then_some(sort))
}

fn operation(builtin: Builtin, mut arguments: Vec<Expr>) -> Result<Option<Expr>, String> {
    use Builtin::*;
    let op = match builtin {
        SmtTrue | SmtFalse => return Ok(Some(Expr::truth(builtin == SmtTrue))),
        SmtNot => Op::Not,
        SmtAnd => Op::And,
        SmtOr => Op::Or,
        SmtXor => Op::Xor,
        SmtImplies => Op::Implies,
        SmtEqual => Op::Eq,
        SmtUnequal => Op::Ne,
        SmtIf => Op::IfThenElse,
        SmtNegate => Op::Neg,
        SmtAdd => Op::Add,
        SmtMultiply => Op::Mul,
        SmtDivide => Op::Div,
        SmtDiv => Op::IntDiv,
        SmtMod => Op::Mod,
        SmtLess => Op::Lt,
        SmtAtMost => Op::Le,
        SmtGreater => Op::Gt,
        SmtAtLeast => Op::Ge,
        SmtToReal => Op::ToReal,
        SmtToInteger => Op::ToInt,
        SmtSubtract => {
            let subtrahend = Expr::apply(Op::Neg, arguments.split_off(1))?;
            arguments.push(subtrahend);
            Op::Add
        }
        SmtDivisible => {
            arguments = vec![Expr::apply(Op::Mod, arguments)?, Expr::number(BigRational::default())];
            Op::Eq
        }
        SmtIsInteger => {
            arguments.push(Expr::apply(Op::ToInt, arguments.clone())?);
            Op::Eq
        }
        _ => return Ok(None),
    };
    Expr::apply(op, arguments).map(Some)
}
