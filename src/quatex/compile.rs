//! Turns the statements of a query into a [`Program`].

use super::Query;
use super::grid::grid;
use super::lower::{Lowering, Scope};
use super::program::{Claim, Code, Function, Goal, Node, Path, Program, Question, Width};
use super::syntax::{Eval, Expr, Formula, Measure, Operator, Statistic};
use crate::source::{Error, Result};

const MAX_QUESTIONS: usize = 10_000;

impl Query {
    /// Reports every definition and question that is wrong, at once.
    pub(crate) fn compile(&self) -> Result<Program> {
        let mut lowering = Lowering::new(self)?;
        let (mut program, mut errors) = (Program::default(), Vec::new());
        for definition in &self.definitions {
            program.frame_size = program.frame_size.max(definition.parameters.len());
            match lowering.path(&definition.body, &Scope::of(definition)) {
                Ok(body) => program.functions.push(Function { body, place: definition.place.clone() }),
                Err(error) => errors.push(error),
            }
        }
        let measures =
            self.evals.iter().flat_map(|eval| eval.measures.iter().map(move |measure| (eval, measure)));
        for (series, (eval, measure)) in measures.enumerate() {
            errors.extend(lowering.series(eval, measure, series, &mut program.questions).err());
        }
        Error::all(errors)?;
        (program.texts, program.readings) = lowering.finish();
        Ok(program)
    }
}

impl Lowering<'_> {
    fn series(
        &mut self,
        eval: &Eval,
        measure: &Measure,
        series: usize,
        out: &mut Vec<Question>,
    ) -> Result<()> {
        for parameter in self.parameters(eval)? {
            let scope = Scope::question(&eval.source, parameter);
            let place = scope.place(measure.span);
            if out.len() == MAX_QUESTIONS {
                return Err(place.error(format!("the query is over the limit of {MAX_QUESTIONS} questions")));
            }
            out.push(Question {
                label: measure.label.clone(),
                place,
                parameter: parameter.map(|(variable, value)| (variable.to_owned(), value)),
                series,
                goal: self.goal(&measure.statistic, &scope)?,
                delta: self.delta(eval, &scope)?,
                path: self.formula(&measure.formula, eval.warm_up.as_ref(), &scope)?,
            });
        }
        Ok(())
    }

    fn parameters<'e>(&mut self, eval: &'e Eval) -> Result<Vec<Option<(&'e str, f64)>>> {
        let Some(range) = &eval.range else { return Ok(vec![None]) };
        let scope = Scope::question(&eval.source, None);
        let [start, step, stop] =
            [&range.start, &range.step, &range.stop].map(|bound| self.fixed(bound, &scope));
        let values = grid(start?, step?, stop?).map_err(|cause| {
            let error = eval.source.error(range.start.span.to(range.stop.span), cause);
            error.note("the order is start, step, stop")
        })?;
        Ok(values.into_iter().map(|value| Some((range.variable.as_str(), value))).collect())
    }

    fn goal(&mut self, statistic: &Statistic, scope: &Scope<'_>) -> Result<Goal> {
        Ok(match statistic {
            Statistic::Mean => Goal::Mean,
            Statistic::Probability => Goal::Probability,
            Statistic::Quantile(level) => {
                let rule = "a quantile's level lies strictly between 0 and 1";
                Goal::Quantile(self.fixed_where(level, scope, |level| 0.0 < level && level < 1.0, rule)?)
            }
            Statistic::Test(comparison, bound) => {
                let rule = "a probability lies between 0 and 1";
                let threshold = self.fixed_where(bound, scope, |p| (0.0..=1.0).contains(&p), rule)?;
                if comparison.apply(0.0, threshold) == comparison.apply(1.0, threshold) {
                    return Err(scope
                        .source
                        .error(bound.span, "this bound is met by every probability, or by none"));
                }
                Goal::Test(Claim {
                    above: matches!(comparison, Operator::Greater | Operator::AtLeast),
                    threshold,
                })
            }
        })
    }

    fn delta(&mut self, eval: &Eval, scope: &Scope<'_>) -> Result<Option<Width>> {
        let Some(delta) = &eval.delta else { return Ok(None) };
        let amount = self.fixed_where(&delta.amount, scope, |amount| amount > 0.0, "a width is above 0")?;
        Ok(Some(if delta.percent { Width::Relative(amount / 100.0) } else { Width::Absolute(amount) }))
    }

    fn formula(&mut self, formula: &Formula, warm_up: Option<&Expr>, scope: &Scope<'_>) -> Result<Path> {
        if let Some(warm_up) = warm_up.filter(|_| !matches!(formula, Formula::Average(..))) {
            return Err(scope.source.error(warm_up.span, "only a long-run average has a warm-up"));
        }
        let truth = || Code(Node::Number(1.0));
        Ok(match formula {
            Formula::Value(value) => Path::Value(Code(self.path(value, scope)?)),
            Formula::At { value, time } => {
                Path::At { value: Code(self.number(value, scope)?), time: self.time(time, scope)? }
            }
            Formula::Until { hold, goal, bound } => Path::Until {
                hold: hold.as_ref().map_or_else(|| Ok(truth()), |hold| self.number(hold, scope).map(Code))?,
                goal: Code(self.number(goal, scope)?),
                bound: bound.as_ref().map_or(Ok(f64::INFINITY), |bound| self.time(bound, scope))?,
                negated: false,
            },
            Formula::Always { hold, bound } => Path::Until {
                hold: truth(),
                goal: Code(Node::Binary(
                    Operator::Equal,
                    Box::new([Node::Number(0.0), self.number(hold, scope)?]),
                )),
                bound: bound.as_ref().map_or(Ok(f64::INFINITY), |bound| self.time(bound, scope))?,
                negated: true,
            },
            Formula::Average(value, weight) => Path::Average {
                value: Code(self.number(value, scope)?),
                weight: *weight,
                least_warm_up: warm_up.map_or(Ok(0.0), |warm_up| self.time(warm_up, scope))?,
            },
        })
    }

    fn time(&mut self, time: &Expr, scope: &Scope<'_>) -> Result<f64> {
        self.fixed_where(
            time,
            scope,
            |time| time >= 0.0 && time.is_finite(),
            "a time is finite and not negative",
        )
    }

    fn fixed_where(
        &mut self,
        expr: &Expr,
        scope: &Scope<'_>,
        allowed: fn(f64) -> bool,
        rule: &str,
    ) -> Result<f64> {
        let value = self.fixed(expr, scope)?;
        if allowed(value) {
            Ok(value)
        } else {
            Err(scope.source.error(expr.span, format!("{rule}, but this is {value}")))
        }
    }

    fn fixed(&mut self, expr: &Expr, scope: &Scope<'_>) -> Result<f64> {
        match self.number(expr, &Scope { observes_names: false, ..*scope })? {
            Node::Number(value) => Ok(value),
            _ => Err(scope.source.error(expr.span, "this must be a number that is known before any run")),
        }
    }
}
