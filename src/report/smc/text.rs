//! Estimates for a terminal.

use std::fmt::{self, Display};

use super::number::{Rounded, percent, runs, significant};
use super::table::{Table, verdict};
use crate::smc::{Estimate, Estimates, Method, Row, Study, by_question};

pub(crate) fn text(study: &Study) -> String {
    let mut text = String::new();
    for rows in by_question(&study.rows()) {
        text += &match rows {
            [row] if row.coordinates().next().is_none() => single(row.estimate, study.alpha()),
            _ => format!(
                "{}, with {} confidence intervals\n{}",
                rows[0].estimate.query,
                percent(study.alpha()),
                Table::of(rows)
            ),
        };
        text.extend(remarks(rows, study.alpha()).iter().map(|remark| format!("  {remark}\n")));
        text.push('\n');
    }
    text.extend(study.remark.iter().map(|remark| format!("{remark}\n")));
    let ending = match (study.cancelled(), study.complete()) {
        (true, _) => ", interrupted",
        (_, false) => ", stopped at the cap on runs (--max-samples)",
        _ => "",
    };
    text + &format!("seed {}, {}{ending}", study.seed(), runs(study.samples()))
}

/// The question and its answer, in one line.
pub(in crate::report) fn answer(estimate: &Estimate) -> String {
    match verdict(estimate) {
        Some(verdict) => format!("{}: {verdict}", estimate.query),
        None => format!("{} = {}", estimate.query, Rounded::of(estimate).value),
    }
}

fn single(estimate: &Estimate, alpha: f64) -> String {
    let Rounded { value, lower, upper } = Rounded::of(estimate);
    if estimate.method == Method::Exact {
        return format!("{}\n  exact: nothing was drawn at random\n", answer(estimate));
    }
    let probability = estimate.details.test.map(|_| format!("probability {value}, ")).unwrap_or_default();
    let mut facts = vec![runs(estimate.samples)];
    if estimate.discarded > 0 {
        let share = estimate.discarded as f64 / (estimate.samples + estimate.discarded) as f64;
        facts.push(format!("{} more discarded ({}%)", estimate.discarded, significant(100.0 * share, 3)));
    }
    facts.extend(estimate.warm_up.map(|length| format!("warm-up {}", significant(length, 3))));
    facts.extend((estimate.samples > 1).then(|| format!("sd {}", significant(estimate.sd, 3))));
    facts.push(estimate.method.to_string());
    facts.extend((!estimate.converged).then(|| "not converged".to_owned()));
    let level = percent(alpha);
    format!(
        "{}\n  {probability}{level} confidence interval [{lower}, {upper}]\n  {}\n",
        answer(estimate),
        facts.join(", ")
    )
}

/// What the intervals or verdicts of one question take for granted.
pub(in crate::report) fn remarks(rows: &[Row<'_>], alpha: f64) -> Vec<String> {
    let any = |test: fn(&Estimate) -> bool| rows.iter().any(|row| test(row.estimate));
    let mut remarks = Vec::new();
    if let Some(terms) =
        rows[0].estimate.details.test.filter(|_| any(|estimate| estimate.method == Method::Sprt))
    {
        let [low, high] = [terms.indifference.0, terms.indifference.1].map(|p| significant(p, 10));
        let region = match rows.iter().all(|row| row.estimate.details.test == Some(terms)) {
            true => format!("between {low} and {high}"),
            false => "near the threshold".to_owned(),
        };
        remarks.push(format!(
            "alpha {alpha}, beta {}; a probability {region} may get either verdict",
            terms.beta
        ));
    }
    if any(|estimate| estimate.method == Method::NoVariation) {
        remarks.push(
            "every run gave this value; the interval allows for rare others between 0 and twice it"
                .to_owned(),
        );
    }
    if any(|estimate| estimate.details.shaky && estimate.samples > 0) {
        remarks.push("too few runs to be sure that Student's t keeps its level".to_owned());
    }
    if any(|estimate| estimate.samples == 0 && estimate.discarded > 0) {
        remarks.push("every run was discarded".to_owned());
    }
    remarks
}

/// The report that `sscc smc` prints.
impl Display for Estimates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(&Study {
            swept: Vec::new(),
            points: vec![(Vec::new(), self.clone())],
            remark: None,
        }))
    }
}
