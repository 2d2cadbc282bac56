//! The error for a token that means nothing in its module, with the likeliest cause.

use super::Parser;
use crate::maude::reader::is_declaration;
use crate::maude::refused;
use crate::source::{Error, Span};

/// What typesetting makes of Maude's operators.
const TYPESET: [(&str, &str); 12] = [
    ("≥", ">="),
    ("≤", "<="),
    ("≠", "=/="),
    ("∧", "and"),
    ("∨", "or"),
    ("¬", "not"),
    ("→", "->"),
    ("⇒", "=>"),
    ("↦", "|->"),
    ("−", "-"),
    ("×", "*"),
    ("∥", "||"),
];

impl Parser<'_> {
    pub(super) fn undeclared(self, token: Span) -> Error {
        let (text, sorts) = (self.source.slice(token), self.scope.sorts());
        if let Some(feature) = refused::operator(text).filter(|_| sorts.find("Term").is_some()) {
            return refused::error(&format!("`{text}`"), feature).at(self.source, token);
        }
        let error = self.source.error(token, format!("no parse: `{text}` is not declared in this module"));
        if let Some(help) = self.cause(text) {
            return error.help(help);
        } else if let Some((_, sort)) = text.rsplit_once([':', '.']).filter(|(_, sort)| !sort.is_empty()) {
            let known = sorts.kinds().flat_map(|kind| sorts.members(kind)).map(|sort| sorts.name(sort));
            return error.note(format!("there is no sort `{sort}`")).suggest(sort, known);
        }
        let words = self
            .grammar
            .terminals
            .iter()
            .map(|terminal| &*terminal.text)
            .chain(self.variables.keys().map(|name| &**name));
        let has_letters = |word: &str| word.contains(char::is_alphanumeric);
        error.suggest(text, words.filter(|word| has_letters(word) == has_letters(text)))
    }

    fn cause(self, text: &str) -> Option<String> {
        let is_known = |part: &str| self.grammar.token_id(part).is_some();
        let has_known_operator = text
            .split(char::is_alphanumeric)
            .any(|part| !matches!(part, "-" | ":" | "." | "'") && is_known(part));
        Some(match (TYPESET.iter().find(|(sign, _)| *sign == text), home_of_literal(text)) {
            (Some((_, plain)), _) => format!("write `{plain}`"),
            (_, Some(module)) => format!("import {module} to write it"),
            _ if text.starts_with(['“', '”', '‘', '’']) => "write straight quotes".into(),
            _ if text == "." => {
                "a period ends a command only at the end of a line, and a statement only before a keyword"
                    .into()
            }
            _ if is_declaration(text) || matches!(text, "red" | "reduce" | "rew" | "rewrite" | "search") => {
                "is the ` .` before it missing?".into()
            }
            _ if has_known_operator => {
                "only spaces, commas and brackets separate tokens; put spaces round operators".into()
            }
            _ => return None,
        })
    }
}

/// The module of the prelude that gives a literal its meaning.
fn home_of_literal(text: &str) -> Option<&'static str> {
    let is_integer = |text: &str| text != "-0" && text.parse::<i128>().is_ok();
    Some(match text.split_once('/') {
        _ if text.starts_with('"') => "STRING",
        _ if text.starts_with('\'') => "QID",
        Some((top, bottom)) if is_integer(top) && is_integer(bottom) && bottom != "0" => "RAT",
        _ if is_integer(text) && text.starts_with('-') => "INT",
        _ if is_integer(text) => "NAT",
        _ if text.contains('.') && text.parse::<f64>().is_ok() => "FLOAT",
        _ => return None,
    })
}
