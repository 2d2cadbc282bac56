//! A query as it was written.

use crate::source::{Error, Result, Source, Span};

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Import(String, Span),
    Definition(Definition),
    Eval(Box<Eval>),
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) place: Place,
    pub(super) name: String,
    pub(super) parameters: Vec<String>,
    pub(super) body: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Eval {
    pub(super) source: Source,
    pub(super) measures: Vec<Measure>,
    pub(super) range: Option<Range>,
    pub(super) delta: Option<Delta>,
    pub(super) warm_up: Option<Expr>,
}

/// The tail of `parametric(..., x, start, step, stop)`.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) variable: String,
    pub(super) start: Expr,
    pub(super) step: Expr,
    pub(super) stop: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Delta {
    pub(super) amount: Expr,
    pub(super) percent: bool,
}

/// One question, such as `E[ f() ]` or `P >= 0.9 [ F done ]`.
#[derive(Clone, Debug)]
pub(super) struct Measure {
    pub(super) span: Span,
    /// The text, on one line and without comments.
    pub(super) label: String,
    pub(super) statistic: Statistic,
    pub(super) formula: Formula,
}

#[derive(Clone, Debug)]
pub(super) enum Statistic {
    Mean,
    Probability,
    Quantile(Expr),
    Test(Operator, Expr),
}

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Value(Expr),
    At {
        value: Expr,
        time: Expr,
    },
    /// With no `hold`, this is "eventually".
    Until {
        hold: Option<Expr>,
        goal: Expr,
        bound: Option<Expr>,
    },
    Always {
        hold: Expr,
        bound: Option<Expr>,
    },
    Average(Expr, Weight),
}

/// What a long-run average is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Steps,
    Time,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Number(f64),
    Text(String),
    Format(Vec<Piece>),
    Name(String),
    Constant(String),
    Observe(Method, Box<Expr>),
    /// Arguments that are not QuaTEx are an error only if the name turns out to be a function.
    Call(String, Result<Vec<Expr>>),
    Binary(Operator, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Next(Box<Expr>),
    Discard,
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Literal(String),
    /// `{name}`, or `{name:g}` to leave out a whole number's `.0`.
    Variable {
        name: String,
        compact: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Rval,
    Sat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    Power,
}

impl Operator {
    /// NaN passes through comparisons too, so that `0 / 0` cannot quietly pick a branch.
    #[inline]
    pub(super) fn apply(self, left: f64, right: f64) -> f64 {
        if left.is_nan() || right.is_nan() {
            return f64::NAN;
        }
        match self {
            Self::Or => f64::from(left != 0.0 || right != 0.0),
            Self::And => f64::from(left != 0.0 && right != 0.0),
            Self::Equal => f64::from(left == right),
            Self::Unequal => f64::from(left != right),
            Self::Less => f64::from(left < right),
            Self::AtMost => f64::from(left <= right),
            Self::Greater => f64::from(left > right),
            Self::AtLeast => f64::from(left >= right),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left - right * (left / right).floor(),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Power => left.powf(right),
        }
    }
}

/// A span together with its file, since a query may import others.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(super) source: Source,
    pub(super) span: Span,
}

impl Place {
    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(self.span, message)
    }

    pub(crate) fn limit(&self, message: impl Into<String>) -> Error {
        Error::limit(message).at(&self.source, self.span)
    }
}

/// Names the likely cause if `text`, in which `error` lies, has something like `0,5`.
pub(super) fn hint_decimal_comma(error: Error, text: &str) -> Error {
    let between_digits =
        |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    if text.as_bytes().windows(3).any(between_digits) {
        error.help("a decimal comma separates two numbers here; write a point, as in 0.5")
    } else {
        error
    }
}
