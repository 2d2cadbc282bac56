//! Expressions, by precedence climbing.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Parser;
use crate::calculus::lexer::Kind;
use crate::calculus::syntax::{Term, TermKind};
use crate::calculus::{MAX_TERM_NESTING, Quantifier, with_stack};
use crate::constraint::Op;
use crate::source::{Result, Span};

/// The most digits that a number may have, and its largest exponent.
const MAX_DIGITS: usize = 1000;

const INFIX: [Op; 15] = [
    Op::Implies,
    Op::Or,
    Op::Xor,
    Op::And,
    Op::Eq,
    Op::Ne,
    Op::Lt,
    Op::Le,
    Op::Gt,
    Op::Ge,
    Op::Add,
    Op::Mul,
    Op::Div,
    Op::IntDiv,
    Op::Mod,
];

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Result<Term> {
        self.binding_from(0)
    }

    /// An expression whose operators have at least the precedence `least`.
    fn binding_from(&mut self, least: u8) -> Result<Term> {
        if self.term_nesting == MAX_TERM_NESTING {
            let message = format!("this expression nests deeper than the limit of {MAX_TERM_NESTING}");
            return Err(self.source.error(self.peek().span, message));
        }
        self.term_nesting += 1;
        let term = with_stack(|| {
            let start = self.peek().span;
            let mut term = self.operand()?;
            while let Some(op) = self.infix().filter(|op| op.precedence() >= least) {
                term = self.chain(start, term, op.precedence())?;
            }
            Ok(term)
        });
        self.term_nesting -= 1;
        term
    }

    fn infix(&self) -> Option<Op> {
        match self.peek().kind {
            Kind::Symbol("-") => Some(Op::Add),
            Kind::Symbol("->") if !self.in_guard => Some(Op::Implies),
            Kind::Symbol(symbol) => INFIX.into_iter().find(|op| op.symbol() == symbol),
            _ => None,
        }
    }

    fn chain(&mut self, start: Span, first: Term, precedence: u8) -> Result<Term> {
        let mut rest = Vec::new();
        while let Some(op) = self.infix().filter(|op| op.precedence() == precedence) {
            let token = self.advance();
            if precedence == Op::Eq.precedence() && !rest.is_empty() {
                return Err(self
                    .source
                    .error(token.span, "comparisons do not chain")
                    .help("join them with `and`"));
            }
            let mut operand = self.binding_from(precedence + u8::from(op != Op::Implies))?;
            if token.kind == Kind::Symbol("-") {
                operand =
                    Term { kind: TermKind::Prefix(Op::Neg, Box::new(operand)), span: self.since(token.span) };
            }
            rest.push((op, operand));
        }
        Ok(Term { kind: TermKind::Chain(Box::new(first), rest), span: self.since(start) })
    }

    fn operand(&mut self) -> Result<Term> {
        let start = self.peek().span;
        let kind = if let Some(op) = [Op::Not, Op::Neg].into_iter().find(|op| self.eat(op.symbol())) {
            TermKind::Prefix(op, Box::new(self.binding_from(op.precedence())?))
        } else if self.sees("true") || self.sees("false") {
            TermKind::Truth(self.advance().kind == Kind::Symbol("true"))
        } else if self.sees("{") {
            TermKind::Pool(self.between("{", "}", |parser| parser.separated(Self::term))?)
        } else if self.eat("if") {
            self.conditional()?
        } else if let Some(quantifier) = self.quantifier() {
            let names = self.separated(Self::name)?;
            self.expect(":")?;
            TermKind::Quantified(quantifier, names, Box::new(self.term()?))
        } else if self.peek().kind == Kind::Name && self.ahead(1).kind == Kind::Symbol("(") {
            self.call()?
        } else if self.sees_decimal() {
            self.at += 3;
            TermKind::Number(self.number(self.since(start))?)
        } else {
            return self.path();
        };
        Ok(Term { kind, span: self.since(start) })
    }

    fn conditional(&mut self) -> Result<TermKind> {
        let (condition, then) = (self.term()?, self.between("{", "}", Self::term)?);
        self.expect("else")?;
        let otherwise =
            if self.sees("if") { self.binding_from(u8::MAX)? } else { self.between("{", "}", Self::term)? };
        Ok(TermKind::If(Box::new([condition, then, otherwise])))
    }

    /// These are not reserved: one is a quantifier only where a name follows it.
    fn quantifier(&mut self) -> Option<Quantifier> {
        let words =
            [("exists", Quantifier::Exists), ("forall", Quantifier::Forall), ("count", Quantifier::Count)];
        let binds = self.ahead(1).kind == Kind::Name && matches!(self.ahead(2).kind, Kind::Symbol(":" | ","));
        words.into_iter().find(|(word, _)| binds && self.eat(word)).map(|(_, quantifier)| quantifier)
    }

    fn call(&mut self) -> Result<TermKind> {
        let name = self.name()?;
        let op = match &*name.text {
            "sum" => Op::Add,
            "all" => Op::And,
            "any" => Op::Or,
            _ => return Ok(TermKind::Call(name, self.arguments(Self::term)?)),
        };
        self.between("(", ")", |parser| {
            let head = parser.loop_head()?;
            parser.expect(":")?;
            Ok(TermKind::Fold(op, head, Box::new(parser.term()?)))
        })
    }

    /// `0.1` is a number, unless it goes on as in `0.1.root`.
    fn sees_decimal(&self) -> bool {
        let [whole, point, fraction, next] = [0, 1, 2, 3].map(|distance| self.ahead(distance));
        [whole.kind, point.kind, fraction.kind] == [Kind::Digits, Kind::Symbol("."), Kind::Digits]
            && whole.span.end + 1 == fraction.span.start
            && next.kind != Kind::Symbol(".")
    }

    /// One segment alone, or several with dots between them.
    fn path(&mut self) -> Result<Term> {
        let start = self.peek().span;
        let first = self.segment("an expression")?;
        if !self.sees(".") {
            return Ok(first);
        }
        let mut segments = vec![first];
        while self.eat(".") {
            segments.push(self.segment("digits, an agent or `root` after the point")?);
        }
        Ok(Term { kind: TermKind::Path(segments), span: self.since(start) })
    }

    pub(super) fn segment(&mut self, expected: &str) -> Result<Term> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Symbol("(") => return self.between("(", ")", Self::term),
            Kind::Symbol("root") => {
                self.advance();
                TermKind::Root
            }
            Kind::Digits => {
                self.advance();
                TermKind::Number(self.number(token.span)?)
            }
            Kind::Name => TermKind::Name(self.name()?, self.indices(Self::term)?),
            _ => return Err(self.unexpected(expected)),
        };
        Ok(Term { kind, span: self.since(token.span) })
    }

    /// The exact value of a decimal.
    fn number(&self, span: Span) -> Result<BigRational> {
        let text = self.source.slice(span);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if exponent.contains('.') {
            return Err(self.source.error(span, "an exponent must be a whole number"));
        }
        let within =
            |exponent: &i32| exponent.unsigned_abs() as usize <= MAX_DIGITS && mantissa.len() <= MAX_DIGITS;
        let Some(exponent) = exponent.parse::<i32>().ok().filter(within) else {
            return Err(self
                .source
                .error(span, format!("this number is over the limit of {MAX_DIGITS} digits")));
        };
        let digits: BigInt = format!("{whole}{fraction}").parse().expect("the lexer saw digits");
        Ok(match exponent - fraction.len() as i32 {
            0 => digits.into(),
            shift => BigRational::from(digits) * BigRational::from(BigInt::from(10)).pow(shift),
        })
    }
}
