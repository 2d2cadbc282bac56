//! Asks whether a term of the SMT sorts is satisfiable. Answers are remembered, and so is the meaning
//! of each conjunct, since the formulas that a model asks about have most of theirs in common.

use std::sync::Arc;

use num_rational::BigRational;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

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
    /// Both by notation and packed term.
    answers: [FxHashMap<Box<[u8]>, bool>; 2],
    conjuncts: FxHashMap<Vec<u8>, Constraint>,
    bytes: usize,
}

/// How a formula is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Term,
    /// With the names of the `smt` file, which the module need not import.
    Metaterm,
}

/// The top of a formula.
enum Top {
    Number(BigRational),
    Variable(Arc<str>, Sort),
    Operation(Builtin, SmallVec<[Ref; 8]>),
}

impl Smt {
    /// `None` if the term is no formula. `key` is the term, packed.
    pub(crate) fn satisfiable(
        &mut self,
        heap: &Heap,
        formula: Ref,
        notation: Notation,
        key: &[u8],
    ) -> Result<Option<bool>> {
        if let Some(&answer) = self.answers[notation as usize].get(key) {
            return Ok(Some(answer));
        }
        if self.bytes > MEMORY {
            *self = Self::default();
        } else if self.oracle.is_full() {
            self.oracle.forget([]);
        }
        let (mut constraints, mut pending) = (Vec::new(), vec![formula]);
        while let Some(term) = pending.pop() {
            if let Some(Top::Operation(Builtin::SmtAnd, conjuncts)) = notation.read(heap, term) {
                pending.extend(conjuncts);
                continue;
            }
            let Some(constraint) = self.conjunct(heap, term, notation)? else { return Ok(None) };
            constraints.push(constraint);
        }
        let store = self.oracle.store(&constraints);
        let answer = self.oracle.consistent(store)?;
        self.bytes += key.len() + ANSWER_BYTES;
        self.answers[notation as usize].insert(key.into(), answer);
        Ok(Some(answer))
    }

    fn conjunct(&mut self, heap: &Heap, term: Ref, notation: Notation) -> Result<Option<Constraint>> {
        let mut key = vec![notation as u8];
        heap.pack(term, &mut key, usize::MAX);
        if let Some(known) = self.conjuncts.get(&key) {
            return Ok(Some(known.clone()));
        }
        let Some(formula) =
            self.translate(heap, term, notation)?.filter(|formula| formula.sort() == Sort::Bool)
        else {
            return Ok(None);
        };
        let constraint = self.formulas.constraint(&formula);
        self.bytes += CONJUNCT_BYTES + 64 * key.len();
        self.conjuncts.insert(key, constraint.clone());
        Ok(Some(constraint))
    }

    fn translate(&mut self, heap: &Heap, term: Ref, notation: Notation) -> Result<Option<Expr>> {
        let (builtin, children) = match notation.read(heap, term) {
            None => return Ok(None),
            Some(Top::Number(value)) => return Ok(Some(Expr::number(value))),
            Some(Top::Variable(name, sort)) => return Ok(Some(self.formulas.variable(&name, sort))),
            Some(Top::Operation(builtin, children)) => (builtin, children),
        };
        let mut arguments = Vec::new();
        for child in children {
            let Some(argument) = deep(|| self.translate(heap, child, notation))? else { return Ok(None) };
            arguments.push(argument);
        }
        operation(builtin, arguments)
            .map_err(|cause| Error::input(format!("in a formula for the solver: {cause}")))
    }
}

impl Notation {
    fn read(self, heap: &Heap, term: Ref) -> Option<Top> {
        let builtin = heap.signature().symbol(heap.symbol(term)).attributes.builtin;
        match (self, builtin) {
            (Self::Metaterm, Some(Builtin::MetaApply)) => {
                let (list, comma) = (heap.field(term, 1), heap.signature().builtin(Builtin::MetaArguments)?);
                let arguments: SmallVec<_> =
                    (0..heap.width(comma, list)).map(|at| heap.element(comma, list, at)).collect();
                Some(Top::Operation(
                    named(heap.text(SymbolId::QID, heap.field(term, 0))?, arguments.len())?,
                    arguments,
                ))
            }
            (Self::Metaterm, _) => identified(std::str::from_utf8(heap.text(SymbolId::QID, term)?).ok()?),
            (Self::Term, Some(builtin)) => Some(Top::Operation(builtin, heap.children(term))),
            (Self::Term, None) => match heap.top(term) {
                Node::SmtInteger(value) => Some(Top::Number(value.into())),
                Node::SmtReal(value) => Some(Top::Number(*value)),
                Node::Variable(variable) => {
                    Some(Top::Variable(variable.name, sort_of(heap.signature(), variable.sort)?))
                }
                _ => None,
            },
        }
    }
}

/// The operation that has this name and so many arguments.
fn named(name: &[u8], arity: usize) -> Option<Builtin> {
    use Builtin::*;
    Some(match (name, arity) {
        (b"not_", 1) => SmtNot,
        (b"-_", 1) => SmtNegate,
        (b"toReal", 1) => SmtToReal,
        (b"toInteger", 1) => SmtToInteger,
        (b"isInteger", 1) => SmtIsInteger,
        (b"_and_", 2) => SmtAnd,
        (b"_or_", 2) => SmtOr,
        (b"_xor_", 2) => SmtXor,
        (b"_implies_", 2) => SmtImplies,
        (b"_===_", 2) => SmtEqual,
        (b"_=/==_", 2) => SmtUnequal,
        (b"_+_", 2) => SmtAdd,
        (b"_-_", 2) => SmtSubtract,
        (b"_*_", 2) => SmtMultiply,
        (b"_/_", 2) => SmtDivide,
        (b"_div_", 2) => SmtDiv,
        (b"_mod_", 2) => SmtMod,
        (b"_<_", 2) => SmtLess,
        (b"_<=_", 2) => SmtAtMost,
        (b"_>_", 2) => SmtGreater,
        (b"_>=_", 2) => SmtAtLeast,
        (b"_divisible_", 2) => SmtDivisible,
        (b"_?_:_", 3) => SmtIf,
        _ => return None,
    })
}

/// The constant or variable that a quoted identifier names.
fn identified(identifier: &str) -> Option<Top> {
    let (name, sort) = identifier.split_at(identifier.rfind(['.', ':'])?);
    let variable = |sort| Some(Top::Variable(name.into(), sort));
    match (name, sort) {
        (_, ":Boolean") => variable(Sort::Bool),
        (_, ":Integer") => variable(Sort::Int),
        (_, ":Real") => variable(Sort::Real),
        ("true", ".Boolean") => Some(Top::Operation(Builtin::SmtTrue, SmallVec::new())),
        ("false", ".Boolean") => Some(Top::Operation(Builtin::SmtFalse, SmallVec::new())),
        (_, ".Integer") => name.parse().ok().map(BigRational::from_integer).map(Top::Number),
        (_, ".Real") => name.parse().ok().map(Top::Number),
        _ => None,
    }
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
