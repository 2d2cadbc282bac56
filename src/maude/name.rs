//! The names of operators and sorts, in the one spelling by which they are compared.

use std::sync::Arc;

use super::reader::is_punctuation;

pub(crate) type Name = Arc<str>;

/// Where an argument goes in a mixfix name.
pub(crate) const HOLE: &str = "_";

/// The tokens and holes of an operator's name: ``_`[_`]`` has `_`, `[`, `_` and `]`.
pub(crate) fn pieces(name: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let (mut start, mut quoted, mut escaped) = (0, false, false);
    for (at, c) in name.char_indices() {
        if !quoted && (c == '_' || c == '`' || is_punctuation(c)) {
            pieces.push(&name[start..at]);
            start = at + 1;
            if c != '`' {
                pieces.push(&name[at..start]);
            }
        }
        quoted ^= c == '"' && !escaped;
        escaped = quoted && c == '\\' && !escaped;
    }
    pieces.push(&name[start..]);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// The single token that names the operator written as `tokens`.
pub(crate) fn operator_name<'a>(tokens: impl IntoIterator<Item = &'a str>) -> Name {
    let mut name = String::new();
    let mut after_word = false;
    for piece in tokens.into_iter().flat_map(pieces) {
        let punctuation = piece.starts_with(is_punctuation);
        let word = !punctuation && piece != HOLE;
        if punctuation || (word && after_word) {
            name.push('`');
        }
        name.push_str(piece);
        after_word = word;
    }
    name.into()
}

/// An operator's name as people write it, without backquotes.
pub(crate) fn readable(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    let mut characters = name.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '`' if characters.peek().copied().is_some_and(is_punctuation) => {}
            '`' => text.push(' '),
            _ => text.push(c),
        }
    }
    text
}

/// Replaces parameters between the braces of a name: `Map{X,List{X}}` has two of `X`.
pub(crate) fn replace_parameters<'a>(name: &str, argument: impl Fn(&str) -> Option<&'a str>) -> String {
    let mut replaced = String::with_capacity(name.len());
    let mut inside = false;
    for part in name.split_inclusive(['{', ',', '}']) {
        let word = part.trim_end_matches(['{', ',', '}']);
        let is_parameter = inside && !part.ends_with('{');
        replaced.push_str(argument(word).filter(|_| is_parameter).unwrap_or(word));
        replaced.push_str(&part[word.len()..]);
        inside = true;
    }
    replaced
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_operator_has_one_name() {
        assert_eq!(&*operator_name(["{", "_|_", "}"]), "`{_|_`}");
        assert_eq!(&*operator_name(["`{_", "|", "_`}"]), "`{_|_`}");
        assert_eq!(&*operator_name(["mood", ":_"]), "mood`:_");
        assert_eq!(readable("mood`:_`,_"), "mood :_,_");
    }

    #[test]
    fn only_whole_parameters_are_replaced() {
        let replaced = replace_parameters("X{X,X{XY}}{X}", |name| (name == "X").then_some("Nat"));
        assert_eq!(replaced, "X{Nat,X{XY}}{Nat}");
    }
}
