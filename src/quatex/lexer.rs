//! Splits a query into tokens.
//!
//! No character is refused here, because an observation written without quotes is in the
//! model's language, and goes to the model as it stands.

use crate::source::{Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name,
    Constant,
    Text,
    Format,
    /// Punctuation, in its usual spelling.
    Symbol(&'static str),
    Other,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// Longer symbols stand before their prefixes.
const SYMBOLS: [&str; 30] = [
    "==", "!=", "<=", ">=", "&&", "||", "<>", "[]", "=?", "(", ")", "[", "]", "{", "}", ",", ";", "#", "=",
    "<", ">", "+", "-", "*", "/", "%", "!", ".", "@", ":",
];

/// Other spellings, mostly pasted from papers.
const ALIASES: [(&str, &str); 19] = [
    ("=/=", "!="),
    ("≠", "!="),
    ("≤", "<="),
    ("⩽", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("∧", "&&"),
    ("∨", "||"),
    ("¬", "!"),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("○", "#"),
    ("◯", "#"),
    ("◇", "<>"),
    ("◊", "<>"),
    ("♢", "<>"),
    ("□", "[]"),
];

const QUOTES: [char; 3] = ['"', '“', '”'];

/// The tokens of `source`, the last of which is [`Kind::End`].
pub(super) fn tokens(source: &Source) -> Result<Vec<Token>> {
    let text = source.text();
    let mut tokens = Vec::new();
    let mut start = skip_blank(source, 0)?;
    while start < text.len() {
        let (kind, length) = token(&text[start..])
            .ok_or_else(|| source.error(Span::new(start, start), "this string has no closing quote"))?;
        tokens.push(Token { kind, span: Span::new(start, start + length) });
        start = skip_blank(source, start + length)?;
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { start: end, end } });
    Ok(tokens)
}

fn skip_blank(source: &Source, start: usize) -> Result<usize> {
    let text = source.text();
    let mut rest = &text[start..];
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        let at = text.len() - rest.len();
        if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || source.error(Span::new(at, at + 2), "this comment has no closing `*/`");
            rest = comment.split_once("*/").ok_or_else(unclosed)?.1;
        } else {
            return Ok(at);
        }
    }
}

/// The kind and length of the token that starts `rest`, unless it is a string left open.
fn token(rest: &str) -> Option<(Kind, usize)> {
    let first = rest.chars().next()?;
    if QUOTES.contains(&first) {
        return Some((Kind::Text, string_length(rest)?));
    }
    if first == 'f' && rest[1..].starts_with(QUOTES) {
        return Some((Kind::Format, 1 + string_length(&rest[1..])?));
    }
    if let Some((value, length)) = number(rest) {
        return Some((Kind::Number(value), length));
    }
    if first.is_alphabetic() || matches!(first, '_' | '$') {
        let kind = if first == '$' { Kind::Constant } else { Kind::Name };
        return Some((kind, rest.find(|c| !continues_name(c)).unwrap_or(rest.len())));
    }
    let mut spellings = ALIASES.into_iter().chain(SYMBOLS.map(|symbol| (symbol, symbol)));
    Some(match spellings.find(|(written, _)| rest.starts_with(written)) {
        Some((written, symbol)) => (Kind::Symbol(symbol), written.len()),
        None => (Kind::Other, first.len_utf8()),
    })
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$') || unicode_normalization::char::is_combining_mark(c)
}

fn string_length(rest: &str) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        if c == '\\' {
            characters.next();
        } else if QUOTES.contains(&c) {
            return Some(at + c.len_utf8());
        }
    }
    None
}

fn number(rest: &str) -> Option<(f64, usize)> {
    if !rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let digits_from = |start: usize| start + rest[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits_from(0);
    if rest[end..].starts_with('.') {
        end = digits_from(end + 1);
    }
    if rest[end..].starts_with(['e', 'E']) {
        let exponent = end + 1 + usize::from(rest[end + 1..].starts_with(['+', '-']));
        if digits_from(exponent) > exponent {
            end = digits_from(exponent);
        }
    }
    Some((rest[..end].parse().ok()?, end))
}

/// What a string token says. Only `\"` and `\\` are escapes, so Maude's `/\` stays as it is.
pub(super) fn unquote(token: &str) -> String {
    let mut characters = token.strip_prefix('f').unwrap_or(token).chars();
    characters.next();
    characters.next_back();
    let mut characters = characters.peekable();
    let mut text = String::new();
    while let Some(c) = characters.next() {
        let escaped = characters.next_if(|next| c == '\\' && matches!(next, '"' | '\\'));
        text.push(escaped.unwrap_or(c));
    }
    text
}
