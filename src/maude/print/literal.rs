//! The spelling of numbers, strings and quoted identifiers.

use std::fmt::Write;

use crate::rewrite::Node;

/// `None` for an operator or a variable.
pub(super) fn spelling(node: &Node) -> Option<String> {
    Some(match node {
        Node::Apply(..) | Node::Iterate(..) | Node::Variable(_) => return None,
        Node::Integer(value) | Node::SmtInteger(value) => value.to_string(),
        Node::Rational(value) | Node::SmtReal(value) => format!("{}/{}", value.numer(), value.denom()),
        Node::Float(value) => float(*value),
        Node::String(bytes) => string(bytes),
        Node::Qid(name) => format!("'{name}"),
    })
}

/// Seventeen digits, less the zeros at the end.
fn float(value: f64) -> String {
    let text = format!("{value:.16e}");
    let Some((digits, exponent)) = text.split_once('e') else {
        return text.replace("inf", "Infinity");
    };
    let digits = if value == 0.0 { "0." } else { digits.trim_end_matches('0') };
    let zero = if digits.ends_with('.') { "0" } else { "" };
    match exponent {
        "0" => format!("{digits}{zero}"),
        _ if exponent.starts_with('-') => format!("{digits}{zero}e{exponent}"),
        _ => format!("{digits}{zero}e+{exponent}"),
    }
}

pub(super) fn string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            7..=13 => text.extend(['\\', b"abtnvfr"[usize::from(byte) - 7].into()]),
            b' '..=b'~' => text.push(byte.into()),
            _ => drop(write!(text, "\\{byte:03o}")),
        }
    }
    text + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_spelled_as_in_maude() {
        let spelled = [0.0, 1.0, 100.0, 0.1, -123456.789, f64::NEG_INFINITY].map(float);
        assert_eq!(spelled, ["0.0", "1.0", "1.0e+2", "1.0000000000000001e-1", "-1.23456789e+5", "-Infinity"]);
    }

    #[test]
    fn every_byte_of_a_string_reads_back() {
        let bytes: Vec<u8> = (0..=255).chain(*b"\x011").collect();
        assert_eq!(crate::maude::mixfix::string(&string(&bytes)).as_deref(), Some(&bytes[..]));
    }
}
