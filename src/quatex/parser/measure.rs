//! What follows `eval`: expectations, the short forms, and their modifiers.

use super::Parser;
use super::expression::infix;
use crate::quatex::syntax::{Delta, Eval, Expr, Form, Formula, Measure, Range, Statistic, Weight};
use crate::source::Result;

/// The words that take a list of measures.
const LISTS: [&str; 3] = ["parametric", "autoBM", "autoRD"];
const MEASURES: [&str; 5] = ["E", "P", "S", "quantile", "median"];

impl Parser<'_> {
    /// Whether a statement with no `eval` is a question all the same.
    pub(super) fn at_question(&self) -> bool {
        if LISTS.contains(&self.word(0)) {
            self.word(1) == "(" && self.at_measure(2)
        } else {
            self.at_measure(0)
        }
    }

    fn at_measure(&self, ahead: usize) -> bool {
        match self.word(ahead) {
            "P" => matches!(self.word(ahead + 1), "[" | "=?" | "=" | "<" | "<=" | ">" | ">="),
            "quantile" => {
                self.word(ahead + 1) != "," && (self.word(ahead + 1) != "(" || self.word(ahead + 4) == "[")
            }
            word => MEASURES.contains(&word) && matches!(self.word(ahead + 1), "[" | "=?"),
        }
    }

    pub(super) fn eval(&mut self) -> Result<Eval> {
        let mut eval = Eval {
            source: self.source.clone(),
            measures: Vec::new(),
            range: None,
            delta: None,
            warm_up: None,
        };
        if LISTS.contains(&self.word(0)) {
            self.measure_list(&mut eval)?;
        } else {
            eval.measures.push(self.measure()?);
        }
        if self.eat("with") {
            self.modifier(&mut eval)?;
            while self.eat(",") {
                self.modifier(&mut eval)?;
            }
        }
        Ok(eval)
    }

    fn measure_list(&mut self, eval: &mut Eval) -> Result<()> {
        let word = self.word(0);
        self.advance();
        self.expect("(")?;
        loop {
            let measure = self.measure()?;
            eval.measures.push(if word == "parametric" { measure } else { self.per_step(word, measure)? });
            if word != "parametric" && self.eat(")") {
                return Ok(());
            }
            self.expect(",")?;
            if !self.at_measure(0) {
                eval.range = Some(self.range()?);
                return self.expect(")");
            }
        }
    }

    fn per_step(&self, word: &str, measure: Measure) -> Result<Measure> {
        let Measure { span, label, statistic: Statistic::Mean, formula: Formula::Value(value) } = measure
        else {
            return Err(self.source.error(measure.span, format!("`{word}` takes only plain `E[ ... ]`")));
        };
        let formula = Formula::Average(value, Weight::Steps);
        Ok(Measure { span, label: format!("{word}({label})"), statistic: Statistic::Mean, formula })
    }

    fn range(&mut self) -> Result<Range> {
        let variable = self.name()?;
        let mut bound = || self.expect(",").and_then(|()| self.expression());
        Ok(Range { variable, start: bound()?, step: bound()?, stop: bound()? })
    }

    fn modifier(&mut self, eval: &mut Eval) -> Result<()> {
        let word = self.word(0);
        if !self.eat_any(&["delta", "warmup"]) {
            return Err(self.unexpected("`delta` or `warmup`").suggest(word, ["delta", "warmup"]));
        }
        self.expect("=")?;
        let amount = self.expression()?;
        match word {
            "delta" => eval.delta = Some(Delta { amount, percent: self.eat("%") }),
            _ => eval.warm_up = Some(amount),
        }
        Ok(())
    }

    fn measure(&mut self) -> Result<Measure> {
        let (first, start, word) = (self.next, self.peek().span, self.word(0));
        if !self.eat_any(&MEASURES) {
            let error = self.unexpected("a question such as `E[ ... ]` or `P[ ... ]`");
            return Err(error.suggest(word, MEASURES.into_iter().chain(LISTS)));
        }
        self.eat("=?");
        let statistic = match word {
            "P" => self.probability()?,
            "quantile" => Statistic::Quantile(self.atom()?),
            "median" => Statistic::Quantile(Expr { span: start, form: Form::Number(0.5) }),
            _ => Statistic::Mean,
        };
        self.expect("[")?;
        let formula = match word {
            "P" => self.event()?,
            "S" => Formula::Average(self.expression()?, Weight::Time),
            _ => self.expression().and_then(|value| self.maybe_at(value))?,
        };
        self.expect("]")?;
        Ok(Measure { span: self.since(start), label: self.label(first), statistic, formula })
    }

    fn probability(&mut self) -> Result<Statistic> {
        match infix(self.word(0)) {
            Some((comparison, _)) if self.eat_any(&["<", "<=", ">", ">="]) => {
                Ok(Statistic::Test(comparison, self.expression()?))
            }
            _ if self.word(0) == "[" => Ok(Statistic::Probability),
            _ => Err(self.source.error(self.peek().span, "expected `[`, `=?` or a bound such as `>= 0.9`")),
        }
    }

    fn event(&mut self) -> Result<Formula> {
        if self.eat_any(&["F", "eventually", "<>"]) {
            return Ok(Formula::Until { hold: None, bound: self.time_bound()?, goal: self.expression()? });
        }
        if self.eat_any(&["G", "always", "[]"]) {
            return Ok(Formula::Always { bound: self.time_bound()?, hold: self.expression()? });
        }
        let first = self.expression()?;
        if self.eat_any(&["U", "until"]) {
            return Ok(Formula::Until {
                hold: Some(first),
                bound: self.time_bound()?,
                goal: self.expression()?,
            });
        }
        self.maybe_at(first)
    }

    fn time_bound(&mut self) -> Result<Option<Expr>> {
        if self.word(0) == "<" {
            return Err(self.unexpected("`<=`").note("a time bound includes its last instant"));
        }
        self.eat("<=").then(|| self.atom()).transpose()
    }

    fn maybe_at(&mut self, value: Expr) -> Result<Formula> {
        Ok(if self.eat_any(&["at", "@"]) {
            Formula::At { value, time: self.expression()? }
        } else {
            Formula::Value(value)
        })
    }

    /// The tokens read since `first`, with one space for each gap.
    fn label(&self, first: usize) -> String {
        let mut label = String::new();
        let mut end = self.tokens[first].span.start;
        for token in &self.tokens[first..self.next] {
            label.extend((token.span.start > end).then_some(' '));
            label.extend(self.source.slice(token.span).chars().map(|c| if c.is_control() { ' ' } else { c }));
            end = token.span.end;
        }
        label
    }
}
