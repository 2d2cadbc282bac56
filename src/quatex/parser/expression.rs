//! Expressions, by precedence climbing.

use unicode_normalization::UnicodeNormalization;

use super::Parser;
use crate::quatex::lexer::{self, Kind};
use crate::quatex::syntax::{Expr, Form, Method, Operator, Piece, hint_decimal_comma};
use crate::source::{Result, Span};

/// Bounds the height of a tree, and so the recursion of everything that walks one.
const MAX_NESTING: usize = 200;
const COMPARISON: u8 = 3;
const PREFIX: u8 = 6;

pub(super) const KEYWORDS: [&str; 11] =
    ["if", "then", "else", "fi", "eval", "discard", "true", "false", "and", "or", "not"];

/// An infix operator and how tightly it binds.
pub(super) fn infix(word: &str) -> Option<(Operator, u8)> {
    Some(match word {
        "||" | "or" => (Operator::Or, 1),
        "&&" | "and" => (Operator::And, 2),
        "==" => (Operator::Equal, COMPARISON),
        "!=" => (Operator::Unequal, COMPARISON),
        "<" => (Operator::Less, COMPARISON),
        "<=" => (Operator::AtMost, COMPARISON),
        ">" => (Operator::Greater, COMPARISON),
        ">=" => (Operator::AtLeast, COMPARISON),
        "+" => (Operator::Add, 4),
        "-" => (Operator::Subtract, 4),
        "*" => (Operator::Multiply, 5),
        "/" => (Operator::Divide, 5),
        "%" => (Operator::Remainder, 5),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.binding_at_least(0)
    }

    fn binding_at_least(&mut self, tightness: u8) -> Result<Expr> {
        let depth = self.depth;
        self.descend()?;
        let start = self.peek().span;
        let mut left = Expr { form: self.operand()?, span: self.since(start) };
        let mut compared = false;
        while let Some((operator, binds)) = self.operator().filter(|&(_, binds)| binds >= tightness) {
            if compared && binds == COMPARISON {
                let error = self.source.error(self.peek().span, "comparisons cannot be chained");
                return Err(error.help("write `a < b && b < c`"));
            }
            compared = binds == COMPARISON;
            self.advance();
            self.descend()?;
            let right = self.binding_at_least(binds + 1)?;
            left = Expr { span: self.since(start), form: Form::Binary(operator, Box::new([left, right])) };
        }
        self.depth = depth;
        Ok(left)
    }

    fn operator(&self) -> Option<(Operator, u8)> {
        let ends_statement = matches!(self.word(1), ";" | ",") || self.ahead(1).kind == Kind::End;
        let is_percent_sign = self.word(0) == "%" && ends_statement;
        infix(self.word(0)).filter(|_| !is_percent_sign)
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("this expression is over the limit of {MAX_NESTING} levels of nesting");
            return Err(self.source.error(self.peek().span, message));
        }
        Ok(())
    }

    fn operand(&mut self) -> Result<Form> {
        match self.word(0) {
            "-" => self.against_zero(Operator::Subtract, PREFIX),
            "!" => self.against_zero(Operator::Equal, PREFIX),
            "not" => self.against_zero(Operator::Equal, COMPARISON),
            "#" => {
                self.advance();
                Ok(Form::Next(Box::new(self.binding_at_least(PREFIX)?)))
            }
            "if" => self.conditional(),
            _ if self.at_quantifier() => Ok(self.quantified()),
            "s" if self.word(1) == "." => self.observation(),
            word if self.peek().kind == Kind::Name && self.word(1) == "(" && !KEYWORDS.contains(&word) => {
                self.call()
            }
            _ => Ok(self.atom()?.form),
        }
    }

    /// `-x` is `0 - x`, and `!x` is `0 == x`.
    fn against_zero(&mut self, operator: Operator, tightness: u8) -> Result<Form> {
        let zero = Expr { span: self.advance().span, form: Form::Number(0.0) };
        Ok(Form::Binary(operator, Box::new([zero, self.binding_at_least(tightness)?])))
    }

    fn conditional(&mut self) -> Result<Form> {
        let mut after = |word| self.expect(word).and_then(|()| self.expression());
        let parts = [after("if")?, after("then")?, after("else")?];
        self.expect("fi")?;
        Ok(Form::If(Box::new(parts)))
    }

    fn observation(&mut self) -> Result<Form> {
        self.next += 2;
        let method = match self.word(0) {
            "rval" | "eval" => Method::Rval,
            "sat" => Method::Sat,
            other => return Err(self.unexpected("`rval` or `sat`").suggest(other, ["rval", "sat"])),
        };
        self.advance();
        Ok(Form::Observe(method, Box::new(self.enclosed("(", ")")?)))
    }

    fn call(&mut self) -> Result<Form> {
        let name = self.name()?;
        let (open, depth) = (self.next, self.depth);
        let error = match self.list(Self::expression) {
            Ok(arguments) => return Ok(Form::Call(name, Ok(arguments))),
            Err(error) => error,
        };
        let Some(close) = self.closing(open) else { return Err(error) };
        (self.next, self.depth) = (close + 1, depth);
        let arguments = self.source.slice(self.since(self.tokens[open].span));
        Ok(Form::Call(name, Err(hint_decimal_comma(error, arguments))))
    }

    /// The index of the `)` that matches the `(` at `open`, within the statement.
    fn closing(&self, open: usize) -> Option<usize> {
        let mut unclosed = 0;
        for (index, token) in self.tokens.iter().enumerate().skip(open) {
            match token.kind {
                Kind::Symbol("(") if unclosed == MAX_NESTING / 2 => return None,
                Kind::Symbol("(") => unclosed += 1,
                Kind::Symbol(")") if unclosed == 1 => return Some(index),
                Kind::Symbol(")") => unclosed -= 1,
                Kind::Symbol(";") => return None,
                _ => {}
            }
        }
        None
    }

    /// One token, or an expression in brackets.
    pub(super) fn atom(&mut self) -> Result<Expr> {
        let token = self.peek();
        let text = self.source.slice(token.span);
        let form = match token.kind {
            Kind::Symbol("(") => return self.enclosed("(", ")"),
            Kind::Symbol("{") => return self.enclosed("{", "}"),
            Kind::Number(value) => Form::Number(value),
            Kind::Text => Form::Text(lexer::unquote(text)),
            Kind::Format => Form::Format(self.pieces(&lexer::unquote(text), token.span)?),
            Kind::Constant => Form::Constant(text[1..].nfc().collect()),
            Kind::Name => match text {
                "true" => Form::Number(1.0),
                "false" => Form::Number(0.0),
                "discard" => Form::Discard,
                _ if KEYWORDS.contains(&text) => {
                    return Err(self.unexpected("an expression"));
                }
                _ => Form::Name(text.nfc().collect()),
            },
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        Ok(Expr { span: token.span, form })
    }

    /// Whether this is `exists s:` or `count s, t:` or the like.
    fn at_quantifier(&self) -> bool {
        let binds = self.ahead(1).kind == Kind::Name && matches!(self.word(2), ":" | ",");
        matches!(self.word(0), "exists" | "forall" | "count") && binds
    }

    /// An observation in the model's language, whose body reaches as far right as it can.
    fn quantified(&mut self) -> Form {
        let (start, mut open, mut binding) = (self.peek().span, 0, false);
        loop {
            match self.word(0) {
                _ if self.peek().kind == Kind::End => break,
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" if open > 0 => open -= 1,
                ")" | "]" | "}" | ";" => break,
                "," | "U" | "until" | "at" | "@" | "then" | "else" | "fi" if open == 0 && !binding => break,
                "exists" | "forall" | "count" => binding = true,
                ":" => binding = false,
                _ => {}
            }
            self.advance();
        }
        Form::Text(self.source.slice(self.since(start)).to_owned())
    }

    pub(super) fn enclosed(&mut self, open: &str, close: &str) -> Result<Expr> {
        self.expect(open)?;
        let inner = self.expression()?;
        self.expect(close)?;
        Ok(inner)
    }

    fn pieces(&self, mut rest: &str, span: Span) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        while let Some(brace) = rest.find(['{', '}']) {
            let (literal, from_brace) = rest.split_at(brace);
            if from_brace.starts_with("{{") || from_brace.starts_with("}}") {
                pieces.push(Piece::Literal(rest[..=brace].to_owned()));
                rest = &from_brace[2..];
                continue;
            }
            let Some((field, after)) = from_brace.strip_prefix('{').and_then(|open| open.split_once('}'))
            else {
                let error = self.source.error(span, "this format string has an unmatched brace");
                return Err(error.help("write `{{` or `}}` for a brace itself"));
            };
            let (name, compact) = field.strip_suffix(":g").map_or((field, false), |name| (name, true));
            pieces.push(Piece::Literal(literal.to_owned()));
            pieces.push(Piece::Variable { name: name.trim().nfc().collect(), compact });
            rest = after;
        }
        pieces.push(Piece::Literal(rest.to_owned()));
        Ok(pieces)
    }
}
