//! Questions with known answers, and how often `smc` gets each wrong. The tests share this file.

use sscc::{Limits, Model, Query, SmcOptions, smc};

pub(crate) struct Case {
    pub(crate) name: &'static str,
    model: String,
    question: &'static str,
    truth: Truth,
}

enum Truth {
    Value(f64),
    Verdict(bool),
}

pub(crate) struct Outcome {
    /// The share of seeds whose interval held the truth, or whose verdict was right.
    pub(crate) right: f64,
    pub(crate) mean_runs: f64,
}

fn coin(p: f64) -> String {
    format!(
        "bool H; space root {{ time tell = 1; }} run ind({p}: tell(H)); observe heads = final(entails(root, H));"
    )
}

fn wait(duration: &str) -> String {
    format!("bool D; space root {{ time tell = {duration}; }} run tell(D);")
}

/// All at the default alpha of 0.05. The tests' probabilities lie on the edges of the region of
/// indifference, where errors are likeliest.
pub(crate) fn cases() -> Vec<Case> {
    let value = |name, model, question, truth| Case { name, model, question, truth: Truth::Value(truth) };
    let verdict = |name, model, question, truth| Case { name, model, question, truth: Truth::Verdict(truth) };
    let robot = include_str!("../../theories/robot-05.sscc").to_owned();
    vec![
        value("probability 0.5", coin(0.5), "P[heads] with delta = 0.05", 0.5),
        value("probability 0.01", coin(0.01), "P[heads]", 0.01),
        value("probability 0.001", coin(0.001), "P[heads] with delta = 0.001", 0.001),
        value("probability 0.001, as a mean, loosely", coin(0.001), "E[heads] with delta = 0.1", 0.001),
        value("exponential mean", wait("Exp(2)"), "E[end_time] with delta = 10%", 0.5),
        value("exponential mean, loosely", wait("Exp(2)"), "E[end_time] with delta = 100%", 0.5),
        value("log-normal mean, sigma 1", wait("Log(0, 1)"), "E[end_time] with delta = 50%", 0.5f64.exp()),
        value(
            "log-normal mean, sigma 1.5",
            wait("Log(0, 1.5)"),
            "E[end_time] with delta = 50%",
            1.125f64.exp(),
        ),
        value("Pareto mean, shape 4", wait("Pareto(1, 4)"), "E[end_time] with delta = 50%", 4.0 / 3.0),
        value("robot's end time", robot, "E[end_time] with delta = 10%", 24.0184),
        value("exponential median", wait("Exp(1)"), "median[end_time] with delta = 20%", 2f64.ln()),
        verdict("test of a true claim", coin(0.91), "P >= 0.9 [heads]", true),
        verdict("test of a false claim", coin(0.89), "P >= 0.9 [heads]", false),
    ]
}

impl Case {
    pub(crate) fn study(&self, seeds: u64) -> sscc::Result<Outcome> {
        let (machine, query) =
            (Model::parse(&self.model)?.machine(&Limits::default()), Query::parse(self.question)?);
        let (mut right, mut runs) = (0, 0);
        for seed in 1..=seeds {
            let estimates = smc(&machine, &query, &SmcOptions::new().seed(seed).jobs(1))?;
            assert!(estimates.converged(), "{} under seed {seed}", self.name);
            right += u64::from(match self.truth {
                Truth::Value(value) => estimates.queries[0].contains(value),
                Truth::Verdict(holds) => estimates.queries[0].holds == Some(holds),
            });
            runs += estimates.samples;
        }
        Ok(Outcome { right: right as f64 / seeds as f64, mean_runs: runs as f64 / seeds as f64 })
    }
}
