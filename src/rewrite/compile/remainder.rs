//! What a pattern leaves of a bag is built only where a right side needs it. Mostly it goes back
//! under the same operator, and then the bag is edited once, for what leaves it and what comes in.

use super::{Compiler, State, Value};
use crate::rewrite::SymbolId;
use crate::rewrite::heap::Ref;
use crate::rewrite::program::{Exchange, Op, Register, Step, Subject};

/// An element of a bag that a pattern has matched.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub(super) pattern: Ref,
    /// Holds its index plus one.
    pub(super) cursor: Register,
}

/// A bag less some of its elements.
#[derive(Clone)]
pub(super) struct Remainder {
    pub(super) subject: Subject,
    pub(super) state: State,
    pub(super) taken: Vec<Taken>,
}

impl Remainder {
    fn cursors(&self) -> Vec<Register> {
        self.taken.iter().map(|taken| taken.cursor).collect()
    }
}

impl Compiler<'_> {
    pub(super) fn build_remainder(&mut self, remainder: &Remainder) -> Register {
        let (subject, taken) = (remainder.subject, remainder.cursors());
        if taken.is_empty() { subject.term } else { self.step_to(|to| Step::Rest { subject, taken, to }) }
    }

    /// Builds the remainder that a variable stands for, if it stands for one.
    pub(super) fn build_remainder_of(&mut self, variable: Ref) -> Option<Value> {
        let remainder = self.scope.unbuilt.get(&variable)?.clone();
        let register = self.build_remainder(&remainder);
        Some(self.part(remainder.subject.symbol, remainder.state, register, variable))
    }

    /// Whether the remainder that `variable` matches can stay unbuilt once its sort is checked.
    pub(super) fn can_stay_unbuilt(&self, remainder: &Remainder, variable: Ref) -> bool {
        let layout = self.heap().layout(remainder.subject.symbol);
        self.scope.concludes
            && self.scope.once.contains(&variable)
            && self.state_below(remainder.subject.symbol, remainder.state) == State::Reduced
            && !layout.role.refined
            && self.heap().is_normal(layout.identity)
            && self.facts.is_hereditary(remainder.subject.symbol, self.heap().sort(variable))
    }

    /// The bag of the reduced elements of `term` and of an extension. No equation is tried on it.
    pub(super) fn combine(&mut self, symbol: SymbolId, term: Ref, extension: Option<Remainder>) -> Register {
        let mut children = self.flattened(symbol, term);
        let remainder = extension.or_else(|| {
            let is_unbuilt = |child| {
                !self.scope.reduced.contains_key(child)
                    && self
                        .scope
                        .unbuilt
                        .get(child)
                        .is_some_and(|remainder| remainder.subject.symbol == symbol)
            };
            let at = children.iter().position(is_unbuilt)?;
            self.scope.unbuilt.get(&children.remove(at)).cloned()
        });
        let Some(mut remainder) = remainder else {
            let arguments = self.operands(symbol, term);
            return self.construct(symbol, &arguments);
        };
        // An element that comes back as it was need not leave.
        remainder.taken.retain(|taken| {
            children.iter().position(|&child| child == taken.pattern).map(|at| children.remove(at)).is_none()
        });
        let arguments: Vec<_> = children.into_iter().map(|child| self.operand(symbol, child)).collect();
        self.code.reserve(arguments.len());
        let (subject, taken, to) = (remainder.subject, remainder.cursors(), self.code.register());
        self.code.emit(Op::Exchange(Box::new(Exchange { subject, taken, arguments, to })));
        to
    }
}
