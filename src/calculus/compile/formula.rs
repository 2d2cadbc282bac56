//! Constraints, checked for their sorts.

use num_rational::BigRational;
use num_traits::Zero;

use super::constant::Constant;
use super::scope::{Expand, Scope};
use crate::calculus::syntax::{Name, Term, TermKind};
use crate::calculus::with_stack;
use crate::constraint::{Expr, Op, Sort};
use crate::source::{Error, Result, Span};

impl Scope<'_> {
    pub(super) fn formula(&mut self, term: &Term) -> Result<Expr> {
        let formula = self.expr(term)?;
        if formula.sort() != Sort::Bool {
            return Err(self.error(term.span, "expected a constraint, found a number"));
        }
        Ok(formula)
    }

    fn expr(&mut self, term: &Term) -> Result<Expr> {
        self.spend(1, term.span)?;
        with_stack(|| match &term.kind {
            TermKind::Number(value) => Ok(Expr::number(value.clone())),
            TermKind::Truth(value) => Ok(Expr::truth(*value)),
            TermKind::Name(name, indices) => self.named(name, indices, term.span),
            TermKind::Prefix(op, operand) => {
                let operand = self.expr(operand)?;
                self.apply(*op, vec![operand], term.span)
            }
            TermKind::Chain(first, rest) => self.chain(first, rest),
            TermKind::Fold(op, head, body) => {
                let mut operands = Vec::new();
                self.repeat(head, |scope| scope.expr(body).map(|operand| operands.push(operand)))?;
                match (operands.is_empty(), op) {
                    (true, Op::Add) => Ok(Expr::number(BigRational::zero())),
                    (true, _) => Ok(Expr::truth(*op == Op::And)),
                    _ => self.apply(*op, operands, term.span),
                }
            }
            TermKind::If(parts) => self.chosen(parts).and_then(|chosen| self.expr(chosen)),
            TermKind::Call(name, _) => {
                Err(self.error(name.span, format!("`{}(...)` cannot stand in a constraint", name.text)))
            }
            _ => Err(self.error(term.span, "a constraint cannot speak of spaces")),
        })
    }

    fn chain(&mut self, first: &Term, rest: &[(Op, Term)]) -> Result<Expr> {
        let mut left = self.expr(first)?;
        // A long sum is applied at once, since one operand at a time would take quadratic time.
        for run in rest.chunk_by(|a, b| a.0 == b.0 && matches!(a.0, Op::And | Op::Or | Op::Add)) {
            let (op, last) = &run[run.len() - 1];
            let mut operands = vec![left];
            for (_, operand) in run {
                operands.push(self.expr(operand)?);
            }
            if matches!(op, Op::Div | Op::IntDiv | Op::Mod)
                && operands[1].as_number().is_some_and(Zero::is_zero)
            {
                return Err(self.error(last.span, "division by zero"));
            }
            left = self.apply(*op, operands, first.span.to(last.span))?;
        }
        Ok(left)
    }

    fn apply(&self, op: Op, operands: Vec<Expr>, span: Span) -> Result<Expr> {
        Expr::apply(op, operands).map_err(|cause| self.error(span, cause))
    }

    fn named(&mut self, name: &Name, indices: &[Term], span: Span) -> Result<Expr> {
        match self.lookup(&name.text).filter(|_| indices.is_empty()) {
            Some(Constant::Number(value)) => Ok(Expr::number(value.clone())),
            Some(Constant::Truth(value)) => Ok(Expr::truth(*value)),
            Some(Constant::Agent(agent)) => Err(self
                .error(
                    span,
                    format!("`{}` stands for the agent `{agent}`, which a constraint cannot use", name.text),
                )
                .note("the arguments of a process are constants; pass an index to select a variable")),
            None => {
                let full = self.full_name(name, indices)?;
                self.vocabulary
                    .variables
                    .get(&full)
                    .cloned()
                    .ok_or_else(|| self.unknown_variable(name, &full, span))
            }
        }
    }

    fn unknown_variable(&self, name: &Name, full: &str, span: Span) -> Error {
        let vocabulary = &*self.vocabulary;
        if vocabulary.indexed.contains(&name.text) {
            let cause = if *name.text == *full { "needs an index" } else { "is outside the declared range" };
            return self.error(span, format!("`{full}` {cause}"));
        }
        let variables = vocabulary.variables.keys().chain(&vocabulary.indexed).map(|name| &**name);
        self.error(span, format!("unknown variable `{full}`"))
            .suggest(&name.text, variables.chain(self.constant_names()))
    }
}
