//! Observations, with the `observe`s that they name put in place.

use std::sync::Arc;

use super::constant::Constant;
use super::scope::{Expand, Scope};
use crate::calculus::syntax::{Name, Term, TermKind};
use crate::calculus::{MAX_TERM_NESTING, Observation, Place, Pool, Quantifier, float, with_stack};
use crate::constraint::Op;
use crate::source::{Error, Result, Span};

pub(super) const BUILT_IN: [&str; 6] = ["time", "steps", "finished", "blocked", "spaces", "end_time"];
const FUNCTIONS: [(&str, &str); 6] = [
    ("entails", "(S, c)"),
    ("consistent", "(S)"),
    ("empty", "(S)"),
    ("equivalent", "(S, T)"),
    ("size", "(S)"),
    ("final", "(e)"),
];

impl Scope<'_> {
    pub(super) fn observation(&mut self, term: &Term) -> Result<Observation> {
        Observer { scope: self, bound: Vec::new(), visible_from: 0, open: Vec::new(), nesting: 0 }
            .observation(term)
    }
}

struct Observer<'s, 'a> {
    scope: &'s mut Scope<'a>,
    bound: Vec<Arc<str>>,
    /// An `observe` does not see the names that are bound where it is used.
    visible_from: usize,
    /// The `observe`s that are being put in place.
    open: Vec<Arc<str>>,
    nesting: usize,
}

impl<'a> Expand<'a> for Observer<'_, 'a> {
    fn scope(&mut self) -> &mut Scope<'a> {
        self.scope
    }
}

impl Observer<'_, '_> {
    fn observation(&mut self, term: &Term) -> Result<Observation> {
        self.nested(term.span, |observer| observer.form(term))
    }

    fn nested(
        &mut self,
        span: Span,
        inner: impl FnOnce(&mut Self) -> Result<Observation>,
    ) -> Result<Observation> {
        self.scope.spend(2, span)?;
        if self.nesting == MAX_TERM_NESTING {
            return Err(self
                .scope
                .error(span, format!("this observation nests deeper than the limit of {MAX_TERM_NESTING}")));
        }
        self.nesting += 1;
        let observation = with_stack(|| inner(self));
        self.nesting -= 1;
        observation
    }

    fn form(&mut self, term: &Term) -> Result<Observation> {
        // Constants are folded exactly, so that `time == 0.1 + 0.2` means what it says.
        if self.is_constant(term) {
            match self.scope.constant(term) {
                Ok(Constant::Number(value)) => return Ok(Observation::Number(float(&value))),
                Ok(Constant::Truth(value)) => return Ok(Observation::Truth(value)),
                _ => {}
            }
        }
        match &term.kind {
            _ if self.is_place(term) => Err(self
                .scope
                .error(term.span, "a space has no value")
                .help("ask about it, as in `entails(S, c)`")),
            TermKind::Name(name, indices) => self.named(name, indices, term.span),
            TermKind::Call(name, arguments) => self.call(name, arguments, term.span),
            TermKind::Prefix(op, operand) => {
                Ok(Observation::Prefix(*op, Box::new(self.observation(operand)?)))
            }
            TermKind::Chain(first, rest) => self.chain(first, rest),
            TermKind::Quantified(quantifier, names, body) => {
                let outer = self.bound.len();
                self.scope.spend(names.len() as u64, term.span)?;
                self.bound.extend(names.iter().map(|name| name.text.clone()));
                let body = self.quantified(*quantifier, names, body);
                self.bound.truncate(outer);
                body
            }
            TermKind::Fold(op, head, body) => {
                let unit = if *op == Op::Add {
                    Observation::Number(0.0)
                } else {
                    Observation::Truth(*op == Op::And)
                };
                let mut rest = Vec::new();
                self.repeat(head, |observer| {
                    observer.observation(body).map(|operand| rest.push((*op, operand)))
                })?;
                Ok(Observation::Chain(Box::new(unit), rest))
            }
            TermKind::If(parts) => self.scope.chosen(parts).and_then(|chosen| self.observation(chosen)),
            _ => Err(self.scope.error(term.span, "expected an observation")),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, names: &[Name], body: &Term) -> Result<Observation> {
        let [name, inner @ ..] = names else { return self.observation(body) };
        if quantifier == Quantifier::Count && !inner.is_empty() {
            return Err(self.scope.error(inner[0].span, "`count` binds one name"));
        }
        let body = self.nested(name.span, |observer| observer.quantified(quantifier, inner, body))?;
        Ok(Observation::Quantified(quantifier, name.text.clone(), Box::new(body)))
    }

    fn is_constant(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Number(_) | TermKind::Truth(_) => true,
            TermKind::Name(name, _) => {
                self.scope.lookup(&name.text).is_some()
                    && self.slot(term).is_none()
                    && !self.is_observed(&name.text)
            }
            TermKind::Prefix(_, operand) => self.is_constant(operand),
            TermKind::Chain(first, rest) => {
                self.is_constant(first) && rest.iter().all(|(_, operand)| self.is_constant(operand))
            }
            _ => false,
        }
    }

    fn is_observed(&self, name: &str) -> bool {
        BUILT_IN.contains(&name) || self.scope.vocabulary.observed.contains_key(name)
    }

    fn chain(&mut self, first: &Term, rest: &[(Op, Term)]) -> Result<Observation> {
        if let [(op @ (Op::Eq | Op::Ne), second)] = rest
            && (self.is_place(first) || self.is_place(second))
        {
            let same = Observation::Same(self.place(first)?, self.place(second)?);
            return Ok(if *op == Op::Eq { same } else { Observation::Prefix(Op::Not, Box::new(same)) });
        }
        let first = Box::new(self.observation(first)?);
        let rest = rest.iter().map(|(op, term)| {
            let mut operand = self.observation(term)?;
            if matches!(op, Op::Div | Op::IntDiv | Op::Mod) {
                let error = self.scope.error(term.span, "division by zero in an observation");
                operand = Observation::Divisor(Box::new(operand), error);
            }
            Ok((*op, operand))
        });
        Ok(Observation::Chain(first, rest.collect::<Result<_>>()?))
    }

    fn named(&mut self, name: &Name, indices: &[Term], span: Span) -> Result<Observation> {
        let full = self.scope.full_name(name, indices)?;
        if self.is_observed(&full) && self.scope.lookup(&full).is_some() {
            return Err(self
                .scope
                .error(span, format!("`{full}` is both a constant and an observation"))
                .help("rename one of them"));
        }
        Ok(match &*full {
            "time" => Observation::Time,
            "steps" => Observation::Steps,
            "finished" => Observation::Finished,
            "blocked" => Observation::Blocked,
            "spaces" => Observation::Spaces,
            "end_time" => Observation::Final(Box::new(Observation::Time)),
            _ => return self.observed(full, span),
        })
    }

    fn observed(&mut self, name: Arc<str>, span: Span) -> Result<Observation> {
        let Some(mut observed) = self.scope.vocabulary.observed.get(&name).cloned() else {
            return Err(self.unknown(&name, span));
        };
        if self.open.contains(&name) {
            return Err(self.scope.error(span, format!("`{name}` is defined in terms of itself")));
        }
        self.open.push(name);
        let visible_from = std::mem::replace(&mut self.visible_from, self.bound.len());
        std::mem::swap(&mut self.scope.source, &mut observed.source);
        std::mem::swap(&mut self.scope.locals, &mut observed.locals);
        let observation = self.observation(&observed.term);
        (self.scope.source, self.scope.locals, self.visible_from) =
            (observed.source, observed.locals, visible_from);
        self.open.pop();
        observation
    }

    fn unknown(&self, name: &str, span: Span) -> Error {
        let vocabulary = &*self.scope.vocabulary;
        if vocabulary.variables.contains_key(name) {
            let error = self
                .scope
                .error(span, format!("`{name}` is a constraint variable, and has no value of its own"));
            return error.help("ask what a store knows of it, as in `entails(root, c)`");
        }
        let known =
            vocabulary.observed.keys().map(|name| &**name).chain(BUILT_IN).chain(self.scope.constant_names());
        self.scope.error(span, format!("unknown observation `{name}`")).suggest(name, known)
    }

    fn call(&mut self, name: &Name, arguments: &[Term], span: Span) -> Result<Observation> {
        Ok(match (&*name.text, arguments) {
            ("entails", [pool, goal]) => {
                let (pool, goal) = (self.pool(pool)?, self.scope.formula(goal)?);
                self.scope.spend(super::PARTS_OF_A_FORMULA, span)?;
                Observation::Entails(pool, self.scope.vocabulary.formulas.constraint(&goal))
            }
            ("consistent", [pool]) => Observation::Consistent(self.pool(pool)?),
            ("empty", [pool]) => Observation::Empty(self.pool(pool)?),
            ("equivalent", [left, right]) => Observation::Equivalent(self.pool(left)?, self.pool(right)?),
            ("size", [pool]) => Observation::Size(self.pool(pool)?),
            ("final", [body]) => Observation::Final(Box::new(self.observation(body)?)),
            (text, _) => {
                return Err(match FUNCTIONS.iter().find(|(function, _)| *function == text) {
                    Some((_, usage)) => {
                        self.scope.error(span, format!("wrong number of arguments for `{text}{usage}`"))
                    }
                    None => self
                        .scope
                        .error(name.span, format!("unknown observation `{text}`"))
                        .suggest(text, FUNCTIONS.map(|(name, _)| name)),
                });
            }
        })
    }

    fn pool(&mut self, term: &Term) -> Result<Pool> {
        match &term.kind {
            TermKind::Pool(places) => places.iter().map(|place| self.place(place)).collect(),
            _ => Ok(Box::new([self.place(term)?])),
        }
    }

    fn slot(&self, term: &Term) -> Option<usize> {
        let TermKind::Name(name, indices) = &term.kind else { return None };
        self.bound
            .iter()
            .rposition(|bound| *bound == name.text)
            .filter(|slot| *slot >= self.visible_from && indices.is_empty())
    }

    fn is_place(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Root | TermKind::Path(_) | TermKind::Pool(_))
            || self.slot(term).is_some()
    }

    fn place(&mut self, term: &Term) -> Result<Place> {
        let (base, agents) = super::segments(term);
        let bound = self.slot(base);
        if bound.is_none() && !matches!(base.kind, TermKind::Root) {
            let error = self
                .scope
                .error(term.span, "expected a space")
                .help("a path ends in `root`, or in a name that a quantifier binds");
            return Err(error.suggest(
                self.scope.source.slice(base.span),
                self.bound.iter().map(|name| &**name).chain(["root"]),
            ));
        }
        if let Some(agent) = agents.iter().find(|agent| self.slot(agent).is_some()) {
            return Err(self
                .scope
                .error(agent.span, "this name is bound to a space, so it can only end a path"));
        }
        Ok(Place {
            bound,
            agents: agents.iter().rev().map(|agent| self.scope.agent(agent)).collect::<Result<_>>()?,
        })
    }
}
