//! A compiled module.

use std::sync::Arc;

use super::compile::{self, Facts};
use super::program::Program;
use super::statement::unbound;
use super::{Conclusion, Signature, Statement, SymbolId, Term};
use crate::source::Result;

/// A built-in that a higher layer supplies. It gets the operator applied to reduced arguments, and
/// returns what that equals, or `None` to leave it to the equations.
pub(crate) type External = Arc<dyn Fn(&Arc<Theory>, &Term) -> Result<Option<Term>> + Send + Sync>;

/// A rule, numbered from 0 in the order in which rules were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleId(pub(crate) u32);

/// Gathers the statements of a flattened module. Their order is the order in which they are tried.
pub(crate) struct TheoryBuilder {
    signature: Arc<Signature>,
    identities: Vec<(SymbolId, Term)>,
    externals: Vec<(SymbolId, External)>,
    statements: Vec<Statement>,
}

impl TheoryBuilder {
    pub(crate) fn new(signature: Arc<Signature>) -> Self {
        Self { signature, identities: Vec::new(), externals: Vec::new(), statements: Vec::new() }
    }

    /// Gives the identity element of an operator that was declared to have one.
    pub(crate) fn identity(&mut self, symbol: SymbolId, element: Term) {
        self.identities.push((symbol, element));
    }

    pub(crate) fn external(&mut self, symbol: SymbolId, function: External) {
        self.externals.push((symbol, function));
    }

    /// Fails if a variable is used before it is bound. `nonexec` statements do not belong here.
    pub(crate) fn statement(&mut self, statement: Statement) -> Result<()> {
        statement.unbound_variable().map_or(Ok(()), |variable| Err(unbound(variable)))?;
        self.statements.push(statement);
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Arc<Theory>> {
        let Self { signature, identities, externals, mut statements } = self;
        let is_external = |symbol| externals.iter().any(|(other, _)| *other == symbol);
        let (program, facts) = compile::compile(&signature, &identities, is_external, &statements);
        statements.retain(|statement| matches!(statement.conclusion, Conclusion::RewritesTo(_)));
        Ok(Arc::new(Theory { signature, rules: statements, externals, program: Arc::new(program), facts }))
    }
}

/// A compiled module: immutable, and shared by any number of workers.
pub(crate) struct Theory {
    signature: Arc<Signature>,
    rules: Vec<Statement>,
    externals: Vec<(SymbolId, External)>,
    pub(super) program: Arc<Program>,
    pub(super) facts: Facts,
}

impl Theory {
    pub(crate) fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    pub(super) fn external(&self, symbol: SymbolId) -> Option<&External> {
        self.externals.iter().find_map(|(other, function)| (*other == symbol).then_some(function))
    }

    pub(crate) fn rule(&self, rule: RuleId) -> &Statement {
        &self.rules[rule.0 as usize]
    }
}
