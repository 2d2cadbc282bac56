//! Tokens to syntax, by recursive descent. This file is the cursor that the grammar's parts share.

mod declaration;
mod process;
mod term;

use super::lexer::{self, Kind, Token};
use super::syntax::{File, Item, Loop, Name, Range, Term};
use super::with_stack;
use crate::source::{Error, Result, Source, Span};

/// How deep processes and families may nest.
const MAX_NESTING: usize = 2000;

/// Reads a model, and reports every declaration that is wrong.
pub(super) fn file(source: &Source) -> Result<File> {
    Parser::new(source)?.file()
}

/// Reads a text that is one expression.
pub(super) fn term(source: &Source) -> Result<Term> {
    let mut parser = Parser::new(source)?;
    let term = parser.term()?;
    if parser.peek().kind != Kind::End {
        return Err(parser.unexpected("an operator or the end"));
    }
    Ok(term)
}

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<Token>,
    at: usize,
    nesting: usize,
    term_nesting: usize,
    /// In the guard of an ask, and outside brackets, `->` ends the guard. Elsewhere it implies.
    in_guard: bool,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source) -> Result<Self> {
        Ok(Self {
            source,
            tokens: lexer::tokens(source)?,
            at: 0,
            nesting: 0,
            term_nesting: 0,
            in_guard: false,
        })
    }

    fn peek(&self) -> Token {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn spelling(&self, token: Token) -> &'a str {
        match token.kind {
            Kind::Symbol(plain) => plain,
            _ => self.source.slice(token.span),
        }
    }

    fn sees(&self, text: &str) -> bool {
        self.spelling(self.peek()) == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += usize::from(seen);
        seen
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn name(&mut self) -> Result<Name> {
        let token = self.peek();
        match token.kind {
            Kind::Name => {
                Ok(Name { text: lexer::composed(self.spelling(token)).into(), span: self.advance().span })
            }
            Kind::Symbol(word) if word.starts_with(char::is_alphabetic) => {
                Err(self.unexpected("a name").note(format!("`{word}` is a reserved word")))
            }
            _ => Err(self.unexpected("a name")),
        }
    }

    /// One or more entries with commas between them.
    fn separated<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut entries = vec![entry(self)?];
        while self.eat(",") {
            entries.push(entry(self)?);
        }
        Ok(entries)
    }

    fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        inner: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expect(open)?;
        let in_guard = std::mem::take(&mut self.in_guard);
        let inner = inner(self)?;
        self.in_guard = in_guard;
        self.expect(close)?;
        Ok(inner)
    }

    /// `[a, b]` or `[a][b]`, or nothing.
    fn indices<T>(&mut self, index: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut indices = Vec::new();
        while self.sees("[") {
            indices.append(&mut self.between("[", "]", |parser| parser.separated(index))?);
        }
        Ok(indices)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            return Err(self
                .source
                .error(self.peek().span, format!("this nests deeper than the limit of {MAX_NESTING}")));
        }
        self.nesting += 1;
        let inner = with_stack(|| inner(self));
        self.nesting -= 1;
        inner
    }

    fn range(&mut self) -> Result<Range> {
        Ok(Range { first: self.term()?, last: self.eat("..").then(|| self.term()).transpose()? })
    }

    /// `i in 1..n`.
    fn loop_head(&mut self) -> Result<Box<Loop>> {
        let index = self.name()?;
        self.expect("in")?;
        let first = self.term()?;
        self.expect("..")?;
        Ok(Box::new(Loop { index, range: Range { first, last: Some(self.term()?) } }))
    }

    /// A `for` or an `if` whose blocks hold what `list` reads, if one starts here.
    fn family<T>(&mut self, list: fn(&mut Self) -> Result<Vec<Item<T>>>) -> Result<Option<Item<T>>> {
        let block = |parser: &mut Self| parser.nested(|parser| parser.between("{", "}", list));
        if self.eat("for") {
            return Ok(Some(Item::For(self.loop_head()?, block(self)?)));
        }
        if !self.eat("if") {
            return Ok(None);
        }
        let (condition, then) = (self.term()?, block(self)?);
        let otherwise = match self.eat("else") {
            true if self.sees("if") => Vec::from_iter(self.nested(|parser| parser.family(list))?),
            true => block(self)?,
            false => Vec::new(),
        };
        Ok(Some(Item::If(Box::new(condition), then, otherwise)))
    }

    fn unexpected(&self, expected: &str) -> Error {
        if let Some(span) = [Some(self.at), self.at.checked_sub(1)]
            .into_iter()
            .flatten()
            .find_map(|at| self.decimal_comma(at))
        {
            let written = self.source.slice(span);
            return self
                .source
                .error(span, format!("`{written}` has a decimal comma"))
                .help(format!("write `{}`", written.replace(',', ".")));
        }
        let token = self.peek();
        if token.kind == Kind::End {
            return self.source.error(token.span, format!("expected {expected}, found the end of the text"));
        }
        // What is missing at the end of a line is best shown there.
        let last = self.tokens[self.at.saturating_sub(1)].span;
        let missing_end =
            expected == "`;`" && self.source.line(last.end) < self.source.line(token.span.start);
        let span = if missing_end { Span { start: last.end, end: last.end } } else { token.span };
        let error = self
            .source
            .error(span, format!("expected {expected}, found `{}`", self.source.slice(token.span)));
        match self.spelling(token) {
            "=" => error.help("equality is `==`"),
            "&&" | "&" => error.help("conjunction is `and`"),
            "||" | "|" => error.help("disjunction is `or`; `||` runs processes in parallel"),
            "!" => error.help("negation is `not`"),
            "." => error.help("a decimal point needs digits on both sides"),
            _ => error,
        }
    }

    /// The whole of `0,5`, if token number `at` is such a comma.
    fn decimal_comma(&self, at: usize) -> Option<Span> {
        let [before, comma, after] = self.tokens.get(at.checked_sub(1)?..at + 2)? else { return None };
        let tight = before.span.end + 1 == after.span.start;
        (tight && [before.kind, comma.kind, after.kind] == [Kind::Digits, Kind::Symbol(","), Kind::Digits])
            .then(|| before.span.to(after.span))
    }
}
