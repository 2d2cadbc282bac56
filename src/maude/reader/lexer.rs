//! Splits text into Maude's tokens. A token is only a span: what it means depends on the module.

use crate::source::{Result, Source, Span};

/// The characters that are tokens by themselves, unless a backquote comes first.
pub(crate) fn is_punctuation(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',')
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn starts_comment(text: &str) -> bool {
    text.starts_with("***") || text.starts_with("---")
}

#[derive(Clone)]
pub(super) struct Lexer<'s> {
    source: &'s Source,
    text: &'s str,
    at: usize,
}

impl<'s> Lexer<'s> {
    pub(super) fn new(source: &'s Source, at: usize) -> Self {
        Self { source, text: source.text(), at }
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    pub(super) fn seek(&mut self, offset: u32) {
        self.at = offset as usize;
    }

    fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    /// The next token. After an error the lexer stands past the fault.
    pub(super) fn next(&mut self) -> Result<Option<Span>> {
        self.skip_blanks_and_comments()?;
        let start = self.at;
        match self.rest().chars().next() {
            None => return Ok(None),
            Some(c) if is_punctuation(c) => self.at += 1,
            Some(_) => self.word()?,
        }
        Ok(Some(Span::new(start, self.at)))
    }

    /// Whether nothing but a comment is left on this line.
    pub(super) fn at_line_end(&self) -> bool {
        let rest = self.rest().trim_start_matches(|c| c != '\n' && is_blank(c));
        rest.is_empty() || rest.starts_with('\n') || starts_comment(rest)
    }

    /// The rest of the line, without the blanks around it or a comment after it.
    pub(super) fn rest_of_line(&mut self) -> Span {
        let line = self.rest().split('\n').next().unwrap_or_default();
        let comment =
            line.char_indices().find(|&(at, c)| is_blank(c) && starts_comment(&line[at + c.len_utf8()..]));
        let kept = line[..comment.map_or(line.len(), |(at, _)| at)].trim_end_matches(is_blank);
        let end = self.at + kept.len();
        self.at += line.len();
        Span::new(end - kept.trim_start_matches(is_blank).len(), end)
    }

    fn word(&mut self) -> Result<()> {
        while let Some(c) = self.rest().chars().next() {
            match c {
                '"' => self.string()?,
                '`' if self.rest()[1..].starts_with(is_punctuation) => self.at += 2,
                _ if is_punctuation(c) || is_blank(c) => break,
                _ => self.at += c.len_utf8(),
            }
        }
        Ok(())
    }

    fn string(&mut self) -> Result<()> {
        let start = self.at;
        let mut characters = self.rest().char_indices().skip(1);
        let mut length = self.rest().len();
        while let Some((at, c)) = characters.next() {
            match c {
                '"' => {
                    self.at += at + 1;
                    return Ok(());
                }
                '\\' => drop(characters.next()),
                '\n' => {
                    length = at;
                    break;
                }
                _ => {}
            }
        }
        self.at += length;
        Err(self.source.error(Span::new(start, self.at), "this string has no closing quote"))
    }

    fn skip_blanks_and_comments(&mut self) -> Result<()> {
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            if !starts_comment(self.rest()) {
                return Ok(());
            }
            if self.rest()[3..].trim_start_matches([' ', '\t']).starts_with('(') {
                self.bracketed_comment()?;
            } else {
                self.at += self.rest().find('\n').unwrap_or(self.rest().len());
            }
        }
    }

    fn bracketed_comment(&mut self) -> Result<()> {
        let opening = Span::new(self.at, self.at + 3);
        let (mut depth, mut escaped) = (0_usize, false);
        for (at, byte) in self.rest().bytes().enumerate() {
            match byte {
                b'(' if !escaped => depth += 1,
                b')' if !escaped && depth == 1 => {
                    self.at += at + 1;
                    return Ok(());
                }
                b')' if !escaped => depth -= 1,
                _ => {}
            }
            escaped = byte == b'`' && !escaped;
        }
        self.at = self.text.len();
        let error = self.source.error(opening, "this comment is never closed");
        Err(error.note("a comment that starts with `(` runs to the matching `)`"))
    }
}

/// Every token of a source.
pub(super) fn tokens(source: &Source) -> Result<Vec<Span>> {
    let mut lexer = Lexer::new(source, 0);
    std::iter::from_fn(|| lexer.next().transpose()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<String> {
        let source = Source::new("test", text);
        tokens(&source).unwrap().into_iter().map(|token| source.slice(token).to_owned()).collect()
    }

    #[test]
    fn only_blanks_and_punctuation_separate_tokens() {
        assert_eq!(
            split("f(a+b,\u{a0}X:List{Nat}).S"),
            "f ( a+b , X:List { Nat } ) .S".split(' ').collect::<Vec<_>>()
        );
    }

    #[test]
    fn strings_and_backquotes_hide_punctuation() {
        assert_eq!(split(r#"_`,_ "a \" (b" '`[x"#), ["_`,_", r#""a \" (b""#, "'`[x"]);
    }

    #[test]
    fn comments_start_only_where_a_token_would() {
        assert_eq!(split("a---b --- c\n***( d (\n) `) ) e"), ["a---b", "e"]);
    }
}
