//! A store as a person would want to read it.

use rustc_hash::FxHashSet;

use super::{Constraint, Expr, Formulas, Op, Oracle};

/// Dropping what the rest implies takes a question for each conjunct.
const MAX_MINIMISED: usize = 100;

/// The conjunction of `told`, in the user's words and order, without what adds nothing. An
/// inconsistent store keeps each distinct conjunct, since they show how it came about.
pub(crate) fn describe<'a>(
    told: impl IntoIterator<Item = &'a Expr>,
    formulas: &mut Formulas,
    oracle: &mut Oracle,
) -> String {
    let mut seen = FxHashSet::default();
    let mut kept: Vec<(Expr, Constraint)> = Vec::new();
    for formula in told {
        for conjunct in formulas.simplified(formula).operands(Op::And) {
            let constraint = formulas.constraint(conjunct);
            if !constraint.holds.conjuncts().is_empty() && seen.insert(constraint.id) {
                kept.push((conjunct.clone(), constraint));
            }
        }
    }
    let whole = oracle.store(kept.iter().map(|(_, constraint)| constraint));
    if (2..=MAX_MINIMISED).contains(&kept.len()) && oracle.consistent(whole).unwrap_or(false) {
        for index in (0..kept.len()).rev() {
            let others = kept.iter().enumerate().filter(|(other, _)| *other != index);
            let rest = oracle.store(others.map(|(_, (_, constraint))| constraint));
            // Keeping a conjunct is always right, so Z3's "unknown" does no harm here.
            if oracle.entails(rest, &kept[index].1).unwrap_or(false) {
                kept.remove(index);
            }
        }
    }
    Expr::formula(Op::And, kept.into_iter().map(|(conjunct, _)| conjunct).collect()).to_string()
}
