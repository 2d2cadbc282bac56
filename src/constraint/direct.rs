//! Decides easy formulas without Z3, by trying the cases of a few disjunctions.

use smallvec::SmallVec;

use super::fact::{Fact, Shape};
use super::literals::Literals;

/// How many conjunctions of literals one question may try before it is left to Z3.
const MAX_CASES: u32 = 64;

/// Whether the facts can all hold, or `None` if that is too hard to tell here.
pub(super) fn satisfiable<'a>(
    facts: impl IntoIterator<Item = &'a Fact>,
    scratch: &mut Literals,
) -> Option<bool> {
    let mut cases = Cases { scratch, literals: SmallVec::new(), choices: SmallVec::new(), budget: MAX_CASES };
    facts.into_iter().for_each(|fact| cases.assume(fact));
    cases.decide(0)
}

struct Cases<'a, 's> {
    scratch: &'s mut Literals,
    literals: SmallVec<[&'a Fact; 64]>,
    choices: SmallVec<[&'a [Fact]; 8]>,
    budget: u32,
}

impl<'a> Cases<'a, '_> {
    #[inline]
    fn assume(&mut self, fact: &'a Fact) {
        for part in fact.conjuncts() {
            match &part.shape {
                Shape::Any(options) => self.choices.push(options),
                _ => self.literals.push(part),
            }
        }
    }

    /// Decides the literals together with the choices from number `next` on.
    fn decide(&mut self, next: usize) -> Option<bool> {
        self.budget = self.budget.checked_sub(1)?;
        let so_far = self.scratch.satisfiable(&self.literals);
        let Some(&options) = self.choices.get(next).filter(|_| so_far != Some(false)) else { return so_far };
        let (literals, choices) = (self.literals.len(), self.choices.len());
        let mut verdict = Some(false);
        for option in options {
            self.assume(option);
            let case = self.decide(next + 1);
            self.literals.truncate(literals);
            self.choices.truncate(choices);
            match case {
                Some(true) => return case,
                Some(false) => {}
                None => verdict = None,
            }
        }
        verdict
    }
}
