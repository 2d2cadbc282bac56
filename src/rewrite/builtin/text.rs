//! How floats, strings and names are spelled, where a built-in turns one into another.

use std::fmt::Write;

/// Each byte that has a letter to escape it with.
const ESCAPES: [(u8, u8); 9] = [
    (7, b'a'),
    (8, b'b'),
    (12, b'f'),
    (b'\n', b'n'),
    (b'\r', b'r'),
    (b'\t', b't'),
    (11, b'v'),
    (b'\\', b'\\'),
    (b'"', b'"'),
];

/// Seventeen significant digits, less trailing zeros: `1.0`, `2.5e+3`, `1.0000000000000001e-1`.
pub(crate) fn float_text(value: f64) -> String {
    let written = format!("{:.16e}", value + 0.0);
    let Some((digits, exponent)) = written.split_once('e') else {
        return if value < 0.0 { "-Infinity" } else { "Infinity" }.to_owned();
    };
    let digits = digits.trim_end_matches('0');
    let zero = if digits.ends_with('.') { "0" } else { "" };
    match exponent {
        "0" => format!("{digits}{zero}"),
        _ if exponent.starts_with('-') => format!("{digits}{zero}e{exponent}"),
        _ => format!("{digits}{zero}e+{exponent}"),
    }
}

/// A float needs a point or an exponent, unless it is `Infinity`.
pub(crate) fn parse_float(text: &str) -> Option<f64> {
    let magnitude = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_numeric = magnitude.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && magnitude.contains(['.', 'e', 'E']);
    if is_numeric || magnitude == "Infinity" { text.parse().ok() } else { None }
}

/// A string between quotes, in printable ASCII.
pub(crate) fn quote(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match ESCAPES.iter().find(|(escaped, _)| *escaped == byte) {
            Some(&(_, letter)) => text.extend(['\\', letter.into()]),
            None if (b' '..=b'~').contains(&byte) => text.push(byte.into()),
            None => drop(write!(text, "\\{byte:03o}")),
        }
    }
    text + "\""
}

/// The inverse of [`quote`].
pub(crate) fn unquote(text: &str) -> Option<Vec<u8>> {
    let mut rest = text.strip_prefix('"')?.strip_suffix('"')?.bytes().peekable();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        if byte != b'\\' {
            bytes.push(byte);
            continue;
        }
        let octal = std::iter::from_fn(|| rest.next_if(|digit| (b'0'..=b'7').contains(digit))).take(3);
        bytes.push(match octal.map(|digit| digit - b'0').reduce(|value, digit| value << 3 | digit) {
            Some(value) => value,
            None => {
                let letter = rest.next()?;
                ESCAPES.iter().find(|(_, known)| *known == letter).map_or(letter, |(escaped, _)| *escaped)
            }
        });
    }
    Some(bytes)
}

/// Words as one token: a backquote stands between two words, and before each bracket and comma.
/// There is none for a string that is not closed.
pub(super) fn token(text: &str) -> Option<String> {
    let is_special = |c| "()[]{},".contains(c);
    let (mut token, mut apart) = (String::new(), false);
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        if c.is_whitespace() || c == '`' {
            apart = token.ends_with(|last| !is_special(last));
            continue;
        }
        if is_special(c) || apart {
            token.push('`');
        }
        apart = false;
        token.push(c);
        if c == '"' {
            let mut escaped = false;
            loop {
                let inner = characters.next()?;
                token.push(inner);
                if inner == '"' && !escaped {
                    break;
                }
                escaped = inner == '\\' && !escaped;
            }
        }
    }
    Some(token)
}
