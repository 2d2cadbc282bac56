//! Reading a formula. Its atoms are in the system's own language, so they are only marked off.

use super::formula::{Builder, Formula, MAX_NESTING, Property};
use crate::source::{Error, Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Prefix(Prefix),
    Infix(Infix),
    Open,
    Close,
    /// Starts the body of a quantifier in an atom.
    Colon,
    Other,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Prefix {
    Not,
    Next,
    Always,
    Eventually,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Infix {
    Iff,
    Implies,
    Or,
    And,
    Until,
    Release,
}

/// A sign comes before any other that is a prefix of it.
const SPELLINGS: &[(Token, &[&str])] = &[
    (Token::Other, &["!="]),
    (Token::Infix(Infix::Iff), &["iff", "<->", "↔"]),
    (Token::Infix(Infix::Implies), &["implies", "->", "→"]),
    (Token::Infix(Infix::Or), &["or", "\\/", "||", "∨"]),
    (Token::Infix(Infix::And), &["and", "/\\", "&&", "∧"]),
    (Token::Infix(Infix::Until), &["until", "U"]),
    (Token::Infix(Infix::Release), &["release", "R"]),
    (Token::Prefix(Prefix::Not), &["not", "~", "!", "¬"]),
    (Token::Prefix(Prefix::Next), &["next", "X", "O", "○"]),
    (Token::Prefix(Prefix::Always), &["always", "G", "[]", "□"]),
    (Token::Prefix(Prefix::Eventually), &["eventually", "F", "<>", "◇", "◊"]),
    (Token::Open, &["("]),
    (Token::Close, &[")"]),
    (Token::Colon, &[":"]),
];

impl Infix {
    /// How tightly it binds. All of them group to the right.
    fn power(self) -> u8 {
        (self as u8).min(Self::Until as u8)
    }
}

impl Token {
    fn is_temporal(self) -> bool {
        use {Infix::*, Prefix::*};
        matches!(self, Self::Prefix(Next | Always | Eventually) | Self::Infix(Until | Release))
    }
}

fn tokens(text: &str) -> Vec<(Token, Span)> {
    let in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '\'');
    let spellings = || SPELLINGS.iter().flat_map(|&(token, all)| all.iter().map(move |&text| (token, text)));
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, length) = if in_word(first) {
            let word = &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())];
            (spellings().find(|&(_, text)| text == word).map_or(Token::Other, |(token, _)| token), word.len())
        } else {
            let sign = spellings().find(|(_, text)| rest.starts_with(text));
            sign.map_or((Token::Other, first.len_utf8()), |(token, text)| (token, text.len()))
        };
        let start = text.len() - rest.len();
        tokens.push((token, Span::new(start, start + length)));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, Span::new(text.len(), text.len())));
    tokens
}

/// The formula, and where each of its distinct atoms is first written.
pub(crate) fn parse(source: &Source) -> Result<(Property, Vec<Span>)> {
    let tokens = tokens(source.text());
    let mut parser = Parser { source, tokens, at: 0, builder: Builder::default(), atoms: Vec::new() };
    let formula = parser.formula(0, 0)?;
    if parser.peek() != Token::End {
        return Err(parser.error("expected an operator, such as `and` or `until`"));
    }
    Ok((parser.builder.finish(formula), parser.atoms))
}

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<(Token, Span)>,
    at: usize,
    builder: Builder,
    atoms: Vec<Span>,
}

impl Parser<'_> {
    fn peek(&self) -> Token {
        self.tokens[self.at].0
    }

    fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(self.tokens[self.at].1, message)
    }

    /// A formula whose infix operators bind with at least `power`.
    fn formula(&mut self, power: u8, depth: usize) -> Result<Formula> {
        let mut left = self.operand(depth)?;
        while let Token::Infix(infix) = self.peek()
            && infix.power() >= power
        {
            self.at += 1;
            let right = self.formula(infix.power(), depth + 1)?;
            left = match infix {
                Infix::Iff => self.builder.iff(left, right),
                Infix::Implies => self.builder.or(!left, right),
                Infix::Or => self.builder.or(left, right),
                Infix::And => self.builder.and(left, right),
                Infix::Until => self.builder.until(left, right),
                Infix::Release => self.builder.release(left, right),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Formula> {
        if depth > MAX_NESTING {
            return Err(self.error(format!("the formula is nested more than {MAX_NESTING} deep")));
        }
        match self.peek() {
            Token::Prefix(prefix) => {
                self.at += 1;
                let operand = self.operand(depth + 1)?;
                Ok(match prefix {
                    Prefix::Not => !operand,
                    Prefix::Next => self.builder.next(operand),
                    Prefix::Always => !self.builder.eventually(!operand),
                    Prefix::Eventually => self.builder.eventually(operand),
                })
            }
            // What follows tells `(a or b)` from the start of the atom `(a + b) > 1`.
            Token::Open if self.tokens[self.after_group()?].0 != Token::Other => {
                self.at += 1;
                let inner = self.formula(0, depth + 1)?;
                if self.peek() != Token::Close {
                    return Err(self.error("expected `)` or an operator"));
                }
                self.at += 1;
                Ok(inner)
            }
            Token::Open | Token::Other => self.atom(),
            _ => Err(self.error("expected a formula")),
        }
    }

    /// The position after the `)` that closes the `(` at hand.
    fn after_group(&self) -> Result<usize> {
        let mut open = 0;
        let close = self.tokens[self.at..].iter().position(|&(token, _)| {
            open += i32::from(token == Token::Open) - i32::from(token == Token::Close);
            open == 0
        });
        close.map(|close| self.at + close + 1).ok_or_else(|| self.error("this `(` is never closed"))
    }

    /// Everything up to the next operator. The body of a quantifier takes in Boolean operators too.
    fn atom(&mut self) -> Result<Formula> {
        let first = self.tokens[self.at].1;
        let mut quantified = false;
        loop {
            match self.peek() {
                Token::Open => self.at = self.after_group()? - 1,
                Token::Colon => quantified = true,
                Token::Other => {}
                token @ Token::Prefix(_) if quantified && token.is_temporal() => {
                    return Err(self
                        .error("a quantifier cannot range over a temporal operator")
                        .help("its body reaches as far right as it can: end it with parentheses"));
                }
                token @ (Token::Prefix(_) | Token::Infix(_)) if quantified && !token.is_temporal() => {}
                _ => break,
            }
            self.at += 1;
        }
        let span = first.to(self.tokens[self.at - 1].1);
        let text = self.source.slice(span);
        if let Ok(value) = text.parse() {
            return Ok(self.builder.constant(value));
        }
        let index =
            self.atoms.iter().position(|&atom| self.source.slice(atom) == text).unwrap_or_else(|| {
                self.atoms.push(span);
                self.atoms.len() - 1
            });
        self.builder.atom(index).map_err(|error| error.at(self.source, span))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn atoms(text: &str) -> Vec<String> {
        let source = Source::new("formula", text);
        parse(&source).unwrap().1.iter().map(|&atom| source.slice(atom).to_owned()).collect()
    }

    fn problem(text: &str) -> (String, usize) {
        let error = parse(&Source::new("formula", text)).err().unwrap();
        (error.message().to_owned(), error.location().unwrap().column)
    }

    #[test]
    fn atoms_end_at_operators_outside_their_own_parentheses() {
        assert_eq!(atoms("[] (f(X and U) -> <> n != 2) && f(X and U)"), ["f(X and U)", "n != 2"]);
        assert_eq!(atoms("always (a + b) * 2 > 1 or (c)"), ["(a + b) * 2 > 1", "c"]);
        assert_eq!(atoms("exists s: a and not b until true U c"), ["exists s: a and not b", "c"]);
    }

    #[test]
    fn operators_bind_as_documented() {
        let shape = |text| parse(&Source::new("formula", text)).map(|(p, _)| (p.nodes, p.violation)).unwrap();
        assert_eq!(shape("G a -> b or c and d U e R f"), shape("(G a) -> (b or (c and (d U (e R f))))"));
        assert_eq!(shape("a U b and c or d -> e <-> f"), shape("((((a U b) and c) or d) -> e) <-> f"));
    }

    #[test]
    fn mistakes_are_pointed_at() {
        assert_eq!(problem("always"), ("expected a formula".into(), 7));
        assert_eq!(problem("a until (b"), ("this `(` is never closed".into(), 9));
        assert_eq!(problem("a always b").1, 3);
        assert_eq!(problem("exists s: a and eventually b").1, 17);
        assert!(problem(&"not ".repeat(100_000)).0.contains("nested"));
        let many: Vec<_> = (0..65).map(|n| format!("p{n}")).collect();
        assert!(problem(&many.join(" or ")).0.contains("64 distinct atoms"));
    }
}
