//! Reads the statements of one file. After an error it goes on at the next `;`.

mod expression;
mod measure;

use unicode_normalization::UnicodeNormalization;

use super::lexer::{self, Kind, Token};
use super::syntax::{Definition, Place, Statement, hint_decimal_comma};
use crate::source::{Error, Result, Source, Span};

/// Reading stops at this many errors, by when the file is hardly a query.
const MAX_ERRORS: usize = 50;
const MAX_PARAMETERS: usize = 64;

pub(super) fn parse(source: &Source) -> Result<Vec<Statement>> {
    let mut parser = Parser { source, tokens: lexer::tokens(source)?, next: 0, depth: 0 };
    let (mut statements, mut errors) = (Vec::new(), Vec::new());
    while parser.peek().kind != Kind::End && errors.len() < MAX_ERRORS {
        if parser.eat(";") {
            continue;
        }
        match parser.statement() {
            Ok(statement) => statements.push(statement),
            Err(error) => errors.push(parser.recover(error)),
        }
    }
    Error::all(errors)?;
    Ok(statements)
}

struct Parser<'s> {
    source: &'s Source,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
}

impl<'s> Parser<'s> {
    fn statement(&mut self) -> Result<Statement> {
        self.depth = 0;
        let statement = if self.eat("import") {
            self.import()?
        } else if self.eat("eval") || self.at_question() {
            Statement::Eval(Box::new(self.eval()?))
        } else {
            Statement::Definition(self.definition()?)
        };
        if self.peek().kind != Kind::End {
            self.expect(";")?;
        }
        Ok(statement)
    }

    fn import(&mut self) -> Result<Statement> {
        if self.peek().kind != Kind::Text {
            return Err(self.unexpected("a path in quotes"));
        }
        let span = self.advance().span;
        Ok(Statement::Import(lexer::unquote(self.source.slice(span)), span))
    }

    fn definition(&mut self) -> Result<Definition> {
        let first = self.peek();
        if first.kind != Kind::Name || self.word(1) != "(" {
            let error = self.unexpected("a definition, `eval` or `import`");
            let error = error.suggest(self.word(0), ["eval", "import"]);
            return Err(error.help("a question looks like `E[ end_time ]` or `P[ F done ]`"));
        }
        let name = self.name()?;
        let parameters = self.list(Self::name)?;
        let place = Place { source: self.source.clone(), span: first.span };
        if parameters.len() > MAX_PARAMETERS {
            return Err(place.error(format!("`{name}` is over the limit of {MAX_PARAMETERS} parameters")));
        }
        if let Some(twice) = (1..parameters.len()).find(|&i| parameters[..i].contains(&parameters[i])) {
            return Err(place.error(format!("`{name}` has two parameters named `{}`", parameters[twice])));
        }
        self.expect("=")?;
        Ok(Definition { place, name, parameters, body: self.expression()? })
    }

    /// Skips the rest of a statement that has an error.
    fn recover(&mut self, error: Error) -> Error {
        let near = self.tokens[self.next.saturating_sub(1)].span.to(self.ahead(1).span);
        self.advance_unless(&[";"]);
        while self.advance_unless(&[";", "eval"]) {}
        hint_decimal_comma(error, self.source.slice(near))
    }

    fn advance_unless(&mut self, stops: &[&str]) -> bool {
        !stops.contains(&self.word(0)) && self.advance().kind != Kind::End
    }

    /// `(item, item, ...)`
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Result<String> {
        if self.peek().kind != Kind::Name || expression::KEYWORDS.contains(&self.word(0)) {
            return Err(self.unexpected("a name"));
        }
        Ok(self.source.slice(self.advance().span).nfc().collect())
    }

    fn peek(&self) -> Token {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Token {
        self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    /// The token `count` ahead if it is a name or a symbol, and otherwise the empty string.
    fn word(&self, count: usize) -> &'s str {
        let token = self.ahead(count);
        match token.kind {
            Kind::Name => self.source.slice(token.span),
            Kind::Symbol(symbol) => symbol,
            _ => "",
        }
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, word: &str) -> bool {
        self.eat_any(&[word])
    }

    fn eat_any(&mut self, words: &[&str]) -> bool {
        let found = words.contains(&self.word(0));
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    /// From `start` to the end of the last token read.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next - 1].span)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the query".to_owned(),
            _ => format!("`{}`", self.source.slice(token.span).chars().take(40).collect::<String>()),
        };
        let error = self.source.error(token.span, format!("expected {wanted}, found {found}"));
        match self.word(0) {
            "=" => error.help("equality is written `==`"),
            word if token.kind == Kind::Other || matches!(word, ":" | "implies" | "xor" | "div" | "mod") => {
                error.help("if this is the model's language, put it in quotes")
            }
            _ => error,
        }
    }
}
