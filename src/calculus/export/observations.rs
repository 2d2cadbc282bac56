//! A model's observations as equations for `val`.

use std::fmt::{self, Formatter};

use super::Tick;
use super::terms::{Constraint, Quoted};
use crate::calculus::{Observation, Place, Program, Quantifier};
use crate::constraint::Op;

/// `val(1, C)` is the clock, and the `observe`s follow in the order written.
pub(super) fn write(f: &mut Formatter<'_>, program: &Program, tick: Tick) -> fmt::Result {
    f.write_str("\n  op val : Nat Config -> Float .\n  eq val(1, C:Config) = getTime(C:Config) .\n")?;
    let mut writer = Writer { program, bound: 0, counters: Vec::new() };
    for (number, (name, observation)) in (2..).zip(&program.observations) {
        if tick == Tick::OneStep && observation.reads_the_end() {
            writeln!(f, "  --- val({number}, C) would be {name}, which reads the end of the run.")?;
        } else {
            writeln!(f, "  eq val({number}, C:Config) = {} .    --- {name}", writer.value(observation))?;
        }
    }
    writer.counters.iter().try_for_each(|counter| f.write_str(counter))
}

struct Writer<'a> {
    program: &'a Program,
    /// The spaces that are bound here: `S0:Path`, `S1:Path` and so on.
    bound: usize,
    /// For each quantifier, an operator that counts the spaces of which its body is true.
    counters: Vec<String>,
}

impl Writer<'_> {
    /// A term of sort `Float`.
    fn value(&mut self, observation: &Observation) -> String {
        let number = |truth: String| format!("number({truth})");
        match observation {
            Observation::Number(value) => format!("{value:?}").replace("inf", "Infinity"),
            Observation::Truth(value) => format!("{:?}", f64::from(*value)),
            Observation::Time => "getTime(C:Config)".to_owned(),
            Observation::Steps => "steps(C:Config)".to_owned(),
            Observation::Finished => "finished(C:Config)".to_owned(),
            Observation::Blocked => "blocked(C:Config)".to_owned(),
            Observation::Spaces => "spaces(paths(C:Config))".to_owned(),
            Observation::Entails(pool, goal) => {
                number(format!("entails({}, {})", self.pool(pool), Constraint(goal.formula())))
            }
            Observation::Consistent(pool) => number(format!("not entails({}, never)", self.pool(pool))),
            Observation::Empty(pool) => number(format!("equivalent({}, blank)", self.pool(pool))),
            Observation::Equivalent(left, right) => {
                number(format!("equivalent({}, {})", self.pool(left), self.pool(right)))
            }
            Observation::Size(pool) => format!("float(size({}))", self.pool(pool)),
            Observation::Same(left, right) => {
                number(format!("{} == {}", self.place(left), self.place(right)))
            }
            Observation::Quantified(quantifier, _, body) => match (quantifier, self.count(body)) {
                (Quantifier::Count, count) => count,
                (Quantifier::Exists, count) => number(format!("{count} > 0.0")),
                (Quantifier::Forall, count) => number(format!("{count} == spaces(paths(C:Config))")),
            },
            Observation::Final(part) | Observation::Divisor(part, _) => self.value(part),
            Observation::Prefix(Op::Not, operand) => number(format!("{} == 0.0", self.value(operand))),
            Observation::Prefix(_, operand) => format!("(0.0 - {})", self.value(operand)),
            Observation::Chain(first, rest) => {
                let first = self.value(first);
                rest.iter().fold(first, |left, (op, right)| infix(*op, &left, &self.value(right)))
            }
        }
    }

    fn count(&mut self, body: &Observation) -> String {
        let outer: String = (0..self.bound).map(|slot| format!("S{slot}:Path, ")).collect();
        let (sorts, own) = ("Path ".repeat(self.bound), self.bound);
        self.bound += 1;
        let body = self.value(body);
        self.bound -= 1;
        let name = format!("count{}", self.counters.len() + 1);
        self.counters.push(format!(
            "\n  op {name} : Paths {sorts}Config -> Float .\
             \n  eq {name}(noPath, {outer}C:Config) = 0.0 .\
             \n  eq {name}(at(S{own}:Path) & Rest:Paths, {outer}C:Config)\
             \n   = number({body} =/= 0.0) + {name}(Rest:Paths, {outer}C:Config) .\n"
        ));
        format!("{name}(paths(C:Config), {outer}C:Config)")
    }

    fn pool(&self, places: &[Place]) -> String {
        let places: Vec<String> = places.iter().map(|place| format!("at({})", self.place(place))).collect();
        format!("pool({}, C:Config)", places.join(" & "))
    }

    fn place(&self, place: &Place) -> String {
        let base = place.bound.map_or("root".to_owned(), |slot| format!("S{slot}:Path"));
        place.agents.iter().fold(base, |path, agent| format!("{} @ {path}", Quoted(&self.program[*agent])))
    }
}

fn infix(op: Op, left: &str, right: &str) -> String {
    match op {
        // Only `if` leaves an argument unreduced, and the left side may be guarding a division.
        Op::And => format!("(if {left} == 0.0 then 0.0 else number({right} =/= 0.0) fi)"),
        Op::Or => format!("(if {left} =/= 0.0 then 1.0 else number({right} =/= 0.0) fi)"),
        Op::Implies => format!("(if {left} == 0.0 then 1.0 else number({right} =/= 0.0) fi)"),
        Op::Xor => format!("number(({left} =/= 0.0) xor ({right} =/= 0.0))"),
        Op::Ne => format!("number({left} =/= {right})"),
        Op::IntDiv => format!("quotient({left}, {right})"),
        Op::Mod => format!("remainder({left}, {right})"),
        Op::Add | Op::Mul | Op::Div => format!("({left} {} {right})", op.symbol()),
        _ => format!("number({left} {} {right})", op.symbol()),
    }
}
