//! Text to tokens.
//!
//! A number with a decimal point is three tokens, since only the parser can tell `0.1` from the start
//! of `0.1.root`.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{digit1, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::{IResult, Parser};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::source::{Error, Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// Digits, perhaps with an exponent.
    Digits,
    /// Punctuation or a reserved word, in its plain spelling.
    Symbol(&'static str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

const RESERVED: [&str; 20] = [
    "true", "false", "not", "and", "or", "xor", "implies", "div", "mod", "in", "out", "ask", "tell", "mu",
    "exc", "ind", "watch", "for", "if", "root",
];

/// A longer symbol comes before any that it starts with.
const PUNCTUATION: [&str; 28] = [
    "==", "!=", "<=", ">=", "->", "||", "&&", "..", "=", "<", ">", "+", "-", "*", "/", "(", ")", "{", "}",
    "[", "]", ",", ";", ":", ".", "!", "|", "&",
];

/// Maude's spellings, and those of a printed paper.
const SPELLINGS: [(&str, &str); 24] = [
    ("===", "=="),
    ("=/==", "!="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≤", "<="),
    ("⩽", "<="),
    ("≠", "!="),
    ("∧", "and"),
    ("∨", "or"),
    ("¬", "not"),
    ("⊕", "xor"),
    ("→", "->"),
    ("⟶", "->"),
    ("⇒", "implies"),
    ("∥", "||"),
    ("‖", "||"),
    ("−", "-"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("⊤", "true"),
    ("⊥", "false"),
    ("∃", "exists"),
    ("∀", "forall"),
];

/// Past this many stray characters the text is no model at all.
const MAX_ERRORS: usize = 20;

/// The tokens of `source`, closed by [`Kind::End`].
pub(super) fn tokens(source: &Source) -> Result<Vec<Token>> {
    let text = source.text();
    let mut rest = text;
    let mut tokens: Vec<Token> = Vec::new();
    let mut errors = Vec::new();
    while errors.len() < MAX_ERRORS {
        rest = blanks(rest).map_or(rest, |(after, _)| after);
        let Some(first) = rest.chars().next() else { break };
        let start = text.len() - rest.len();
        if rest.starts_with("/*") {
            errors.push(source.error(Span::new(start, start + 2), "this comment has no closing `*/`"));
            break;
        }
        let (kind, length) = token(rest).unzip();
        let length = length.unwrap_or(first.len_utf8());
        let span = Span::new(start, start + length);
        match kind {
            Some(kind) => tokens.push(Token { kind, span }),
            None => errors.push(source.error(span, format!("unexpected character {first:?}"))),
        }
        rest = &rest[length..];
    }
    Error::all(errors)?;
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { start: end, end } });
    Ok(tokens)
}

/// A name in Unicode's composed form, so that an accent is the same however it was typed.
pub(super) fn composed(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}

/// The first token of `text`, and its length.
fn token(text: &str) -> Option<(Kind, usize)> {
    if let Ok((_, word)) = word(text) {
        let reserved = RESERVED.into_iter().find(|reserved| *reserved == word);
        return Some((reserved.map_or(Kind::Name, Kind::Symbol), word.len()));
    }
    if let Ok((_, digits)) = digits(text) {
        return Some((Kind::Digits, digits.len()));
    }
    let mut symbols = SPELLINGS.into_iter().chain(PUNCTUATION.map(|symbol| (symbol, symbol)));
    symbols
        .find(|(written, _)| text.starts_with(written))
        .map(|(written, plain)| (Kind::Symbol(plain), written.len()))
}

fn blanks(text: &str) -> IResult<&str, usize> {
    let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    many0_count(alt((
        take_while1(invisible),
        recognize((tag("//"), take_till(|c| c == '\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
    )))
    .parse(text)
}

fn word(text: &str) -> IResult<&str, &str> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    recognize((first, take_while(|c: char| c.is_alphanumeric() || c == '_' || is_combining_mark(c))))
        .parse(text)
}

fn digits(text: &str) -> IResult<&str, &str> {
    recognize((digit1, opt((one_of("eE"), opt(one_of("+-")), digit1)))).parse(text)
}
