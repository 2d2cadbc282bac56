//! Reads the fixed syntax around terms: modules, views and commands.

mod attributes;
mod command;
mod expression;
mod lexer;
mod module;

pub(crate) use command::lone_command;
pub(crate) use lexer::is_punctuation;
pub(crate) use module::is_declaration;

use super::name::Name;
use super::syntax::{Bubble, Class, Item, TypeText, Word};
use crate::source::{Error, Result, Source, Span};
use lexer::Lexer;

/// How deep module expressions and the names of sorts may nest. Terms have no such limit.
const MAX_NESTING: usize = 100;

/// All of a source as one term or pattern.
pub(crate) fn bubble(source: &Source) -> Result<Bubble> {
    let length = source.text().len();
    Ok(Bubble { tokens: lexer::tokens(source)?, end: Span::new(length, length) })
}

pub(crate) struct Reader<'s> {
    source: &'s Source,
    lexer: Lexer<'s>,
    /// The last token taken.
    last: Span,
    ran_out: bool,
    /// The name of the module or view being read.
    reading: Option<(Class, Name)>,
}

impl<'s> Reader<'s> {
    pub(crate) fn new(source: &'s Source, offset: usize) -> Self {
        let last = Span::new(offset, offset);
        Self { source, lexer: Lexer::new(source, offset), last, ran_out: false, reading: None }
    }

    /// The next item. After an error, reading can go on with the one that follows.
    pub(crate) fn item(&mut self) -> Result<Option<Item>> {
        self.reading = None;
        let Some(keyword) = self.lexer.next()? else { return Ok(None) };
        self.last = keyword;
        let item = match self.text(keyword) {
            "fmod" | "mod" | "fth" | "th" => self.module(keyword),
            "smod" | "sth" => self.refused_module("the strategy language"),
            "omod" | "oth" => self.refused_module("object-oriented notation"),
            "view" => self.view(keyword),
            _ => self.command(keyword),
        };
        item.map(Some)
    }

    /// The module or view that the last error was in.
    pub(crate) fn failed(&self) -> Option<&(Class, Name)> {
        self.reading.as_ref()
    }

    /// Whether the text ends in the middle of an item, so that more lines could complete it.
    pub(crate) fn is_unfinished(source: &Source) -> bool {
        let mut reader = Reader::new(source, 0);
        loop {
            match reader.item() {
                Ok(Some(_)) => {}
                Ok(None) => return false,
                Err(_) => return reader.ran_out,
            }
        }
    }

    fn text(&self, token: Span) -> &'s str {
        self.source.slice(token)
    }

    /// The text of the next token, or nothing at the end or at a fault that `next` will report.
    fn peek(&self) -> &'s str {
        self.peek_at(0)
    }

    fn peek_at(&self, skipped: usize) -> &'s str {
        let mut lexer = self.lexer.clone();
        let token = std::iter::from_fn(|| lexer.next().ok().flatten()).nth(skipped);
        token.map_or("", |token| self.text(token))
    }

    fn next(&mut self, expected: &str) -> Result<Span> {
        let Some(token) = self.lexer.next()? else {
            self.ran_out = true;
            return Err(self.source.error(self.last, format!("expected {expected}, but the text ends here")));
        };
        self.last = token;
        Ok(token)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek() == text && self.next(text).is_ok()
    }

    fn expect(&mut self, text: &str) -> Result<Span> {
        let expected = format!("`{text}`");
        let token = self.next(&expected)?;
        if self.text(token) == text { Ok(token) } else { Err(self.unexpected(token, &expected)) }
    }

    /// Fails at `token`, which is put back for recovery to see.
    fn unexpected(&mut self, token: Span, expected: &str) -> Error {
        self.lexer.seek(token.start);
        self.source.error(token, format!("expected {expected}, found `{}`", self.text(token)))
    }

    /// Takes a period off the end of a token, as in `pr NAT.`, when `ends` finds it in place.
    fn detach_period(&mut self, token: Span, ends: impl Fn(&Self) -> bool) -> Span {
        let text = self.text(token);
        if text.len() > 1 && text.ends_with('.') && ends(self) {
            self.lexer.seek(token.end - 1);
            return Span { end: token.end - 1, ..token };
        }
        token
    }

    fn word(&mut self, expected: &str) -> Result<Word> {
        let token = self.next(expected)?;
        let span = self.detach_period(token, |reader| reader.lexer.at_line_end() || reader.at_declaration());
        match self.text(span) {
            text if text == "." || text.starts_with(is_punctuation) => Err(self.unexpected(span, expected)),
            text => Ok(Word { name: text.into(), span }),
        }
    }

    fn number<T: std::str::FromStr>(&mut self) -> Result<T> {
        let word = self.word("a number")?;
        word.name.parse().map_err(|_| self.unexpected(word.span, "a whole number of a sensible size"))
    }

    /// Items separated by commas, up to and including `close`.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(close)?;
        Ok(items)
    }

    fn check_nesting(&self, depth: usize) -> Result<()> {
        if depth > MAX_NESTING {
            return Err(self
                .source
                .error(self.last, format!("this nests deeper than the limit of {MAX_NESTING}")));
        }
        Ok(())
    }

    /// A sort's name with its braces, such as `Map{Nat,List{Nat}}`.
    fn sort(&mut self) -> Result<Word> {
        self.nested_sort(0)
    }

    fn nested_sort(&mut self, depth: usize) -> Result<Word> {
        self.check_nesting(depth)?;
        let Word { name, span } = self.word("a sort")?;
        if matches!(&*name, "<" | ":" | "->" | "~>") {
            return Err(self.unexpected(span, "a sort"));
        }
        let mut name = name.replace('`', "");
        while self.eat("{") {
            let parameters = self.list("}", |reader| Ok(reader.nested_sort(depth + 1)?.name))?;
            name.extend(["{", &parameters.join(","), "}"]);
        }
        let end = self.lexer.offset() as u32;
        Ok(Word { name: name.into(), span: Span { end, ..span } })
    }

    fn sort_or_kind(&mut self) -> Result<TypeText> {
        let kind = self.eat("[");
        let sorts = if kind { self.list("]", Self::sort)? } else { vec![self.sort()?] };
        Ok(TypeText { sorts, kind })
    }

    /// Tokens up to the first outside parentheses that `ends` accepts, which is taken too.
    fn bubble(&mut self, expected: &str, ends: impl Fn(&Self, &str) -> bool) -> Result<Bubble> {
        let (mut tokens, mut open) = (Vec::new(), Vec::new());
        // Where the bubble would have ended, had its parentheses been closed.
        let mut unclosed = None;
        loop {
            let token = match self.next(expected) {
                Ok(token) => self.detach_period(token, |reader| open.is_empty() && ends(reader, ".")),
                Err(error) => return Err(self.unclosed(unclosed).unwrap_or(error)),
            };
            match self.text(token) {
                "(" => open.push(token),
                ")" if open.pop().is_none() => {
                    return Err(self.source.error(token, "this `)` closes nothing"));
                }
                ")" if open.is_empty() => unclosed = None,
                text if ends(self, text) && (!tokens.is_empty() || text == ".") => match open.last() {
                    None => return Ok(Bubble { tokens, end: token }),
                    Some(&paren) if text == "." && self.peek().starts_with("end") => {
                        return Err(self
                            .unclosed(unclosed.or(Some((paren, token))))
                            .expect("it was given one"));
                    }
                    Some(&paren) => unclosed = unclosed.or(Some((paren, token))),
                },
                _ => {}
            }
            tokens.push(token);
        }
    }

    fn unclosed(&mut self, place: Option<(Span, Span)>) -> Option<Error> {
        let (paren, end) = place?;
        self.lexer.seek(end.start);
        Some(self.source.error(paren, "this `(` is never closed"))
    }
}
