//! A query made ready to run: names resolved, constants folded, ranges spelt out.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::syntax::{Method, Operator, Place, Weight};
use crate::source::Error;

/// The questions of a query, and the code that they share.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) questions: Vec<Question>,
    pub(super) functions: Vec<Function>,
    /// The most parameters that any function has.
    pub(super) frame_size: usize,
    pub(super) texts: Vec<String>,
    /// The observations that are known before any run.
    pub(super) readings: Vec<Reading>,
}

#[derive(Debug)]
pub(super) struct Function {
    pub(super) body: Node,
    pub(super) place: Place,
}

#[derive(Debug)]
pub(super) struct Reading {
    pub(super) key: Key,
    pub(super) place: Place,
    /// A function or variable with nearly this name, in case the system does not know it.
    pub(super) near: Option<String>,
}

/// An observation. Texts are numbered as in [`Value::Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Text(u32),
    Value(u64),
    Truth(u64),
}

impl Key {
    pub(super) fn new(method: Method, argument: Value, place: &Place) -> Result<Self, Error> {
        match (argument, method) {
            (Value::Text(text), _) => Ok(Self::Text(text)),
            (Value::Number(n), _) if n < 0.0 || n.fract() != 0.0 => {
                Err(place.error(format!("an observation is a string or a natural number, which {n} is not")))
            }
            (Value::Number(n), Method::Rval) => Ok(Self::Value(n as u64)),
            (Value::Number(n), Method::Sat) => Ok(Self::Truth(n as u64)),
        }
    }
}

/// One number to estimate, or one claim to test. A parametric query has one for each value.
#[derive(Debug)]
pub(crate) struct Question {
    pub(crate) label: String,
    pub(crate) place: Place,
    pub(crate) parameter: Option<(String, f64)>,
    /// The instances of one parametric query have the same number here.
    pub(crate) series: usize,
    pub(crate) goal: Goal,
    pub(crate) delta: Option<Width>,
    pub(crate) path: Path,
}

impl Question {
    /// The label, with the value of the parameter.
    pub(crate) fn name(&self) -> String {
        match &self.parameter {
            Some((variable, value)) => format!("{} for {variable} = {value}", self.label),
            None => self.label.clone(),
        }
    }
}

/// What is to be made of the values of the runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Mean,
    Probability,
    Quantile(f64),
    Test(Claim),
}

/// That a probability is above, or else below, a threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Claim {
    pub(crate) above: bool,
    pub(crate) threshold: f64,
}

/// The full width that an interval may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    Absolute(f64),
    /// A fraction of the estimate.
    Relative(f64),
}

/// How a run gives one value.
#[derive(Clone, Debug)]
pub(crate) enum Path {
    Value(Code),
    At {
        value: Code,
        time: f64,
    },
    /// `negated` turns "eventually not" into "always".
    Until {
        hold: Code,
        goal: Code,
        bound: f64,
        negated: bool,
    },
    Average {
        value: Code,
        weight: Weight,
        least_warm_up: f64,
    },
}

/// One of the values that a run is to give.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    pub(crate) question: usize,
    pub(crate) window: Window,
}

/// The part of a run that a long-run average is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Window {
    /// For every other question.
    Whole,
    Between(f64, f64),
    /// In place of an average, the clock after so many steps.
    Pace(u64),
}

/// A compiled expression, which only this layer can look into.
#[derive(Clone, Debug)]
pub(crate) struct Code(pub(super) Node);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    /// The number of an interned string.
    Text(u32),
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Number(f64),
    Text(u32),
    /// Joins values into a string. The flag is `:g`.
    Format(Vec<(Node, bool)>),
    Argument(usize),
    Time,
    Steps,
    /// An index into [`Program::readings`].
    Read(usize),
    /// An observation that a variable names.
    Observe(Method, Box<(Node, Place)>),
    Math(fn(f64) -> f64, Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    If(Box<[Node; 3]>),
    /// With `next`, the arguments are evaluated now and the body after one step.
    Call {
        function: usize,
        arguments: Vec<Node>,
        next: bool,
    },
    Next(Box<Node>),
    Discard,
}

impl Node {
    /// The two observations that no system is asked for.
    pub(super) fn built_in(text: &str) -> Option<&'static Self> {
        match text.trim() {
            "time" => Some(&Self::Time),
            "steps" => Some(&Self::Steps),
            _ => None,
        }
    }

    pub(super) fn literal(&self) -> Option<Value> {
        match *self {
            Self::Number(number) => Some(Value::Number(number)),
            Self::Text(text) => Some(Value::Text(text)),
            _ => None,
        }
    }
}

/// Interned strings.
#[derive(Default)]
pub(super) struct Texts {
    pub(super) list: Vec<String>,
    numbers: rustc_hash::FxHashMap<String, u32>,
}

impl Texts {
    pub(super) fn intern(&mut self, text: &str) -> u32 {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            let number = self.list.len() as u32;
            self.list.push(text.to_owned());
            self.numbers.insert(text.to_owned(), number);
            number
        })
    }

    /// Appends `value` as a format string shows it.
    pub(super) fn show(&self, value: Value, compact: bool, out: &mut String) {
        let written = match value {
            Value::Text(text) => out.write_str(&self.list[text as usize]),
            Value::Number(number) if compact => write!(out, "{number}"),
            Value::Number(number) => write!(out, "{number:?}"),
        };
        written.expect("writing to a string cannot fail");
    }
}
