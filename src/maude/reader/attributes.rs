//! Reads the attributes of operators and statements.

use super::Reader;
use crate::maude::name::Name;
use crate::maude::prelude;
use crate::maude::syntax::{Attributes, Bubble, Gather, Notation, StatementKind, StatementText};
use crate::source::{Result, Span};

const OPERATOR_ATTRIBUTES: &[&str] = &[
    "assoc",
    "associative",
    "comm",
    "commutative",
    "idem",
    "idempotent",
    "iter",
    "iterated",
    "id:",
    "identity:",
    "left",
    "right",
    "ctor",
    "constructor",
    "memo",
    "ditto",
    "config",
    "configuration",
    "obj",
    "object",
    "msg",
    "message",
    "portal",
    "pconst",
    "strat",
    "strategy",
    "frozen",
    "poly",
    "polymorphic",
    "special",
    "prec",
    "precedence",
    "gather",
    "format",
    "metadata",
    "latex",
    "rpo",
];

const STATEMENT_ATTRIBUTES: &[&str] =
    &["label", "metadata", "owise", "otherwise", "nonexec", "print", "variant", "narrowing", "dnt"];

impl Reader<'_> {
    /// The attributes in brackets, if any come next, and the identity among them.
    pub(super) fn operator_attributes(&mut self) -> Result<(Attributes, Option<Bubble>)> {
        let (mut attributes, mut identity) = (Attributes::default(), None);
        if self.eat("[") {
            while !self.eat("]") {
                let token = self.next("`]`")?;
                match self.text(token) {
                    side @ ("left" | "right" | "id:" | "identity:") => {
                        if !side.ends_with(':') && !self.eat("identity:") {
                            self.expect("id:")?;
                        }
                        attributes.left_identity |= side != "right";
                        attributes.right_identity |= side != "left";
                        identity = Some(self.identity()?);
                    }
                    _ => self.operator_attribute(token, &mut attributes)?,
                }
            }
        }
        Ok((attributes, identity))
    }

    fn operator_attribute(&mut self, token: Span, attributes: &mut Attributes) -> Result<()> {
        match self.text(token) {
            "assoc" | "associative" => attributes.assoc = true,
            "comm" | "commutative" => attributes.comm = true,
            "idem" | "idempotent" => attributes.idem = true,
            "iter" | "iterated" => attributes.iter = true,
            "ctor" | "constructor" => attributes.ctor = true,
            "memo" => attributes.memo = true,
            "ditto" => attributes.ditto = true,
            "pconst" => attributes.pconst = true,
            "config" | "configuration" | "obj" | "object" | "msg" | "message" | "portal" => {}
            "strat" | "strategy" => attributes.strategy = Some(self.parenthesized(Self::number)?),
            "frozen" if self.peek() == "(" => attributes.frozen = Some(self.parenthesized(Self::number)?),
            "frozen" => attributes.frozen = Some(Vec::new()),
            "poly" | "polymorphic" => attributes.polymorphic = self.parenthesized(Self::number)?,
            "special" => attributes.hook = Some(self.hook()?),
            "metadata" | "rpo" => drop(self.word("its value")?),
            "latex" => drop(self.group()?),
            _ => self.notation_attribute(token, &mut attributes.notation)?,
        }
        Ok(())
    }

    fn notation_attribute(&mut self, token: Span, notation: &mut Notation) -> Result<()> {
        match self.text(token) {
            "prec" | "precedence" => match self.number::<u32>()? {
                precedence @ 0..=127 => notation.precedence = Some(precedence as u8),
                _ => return Err(self.source.error(self.last, "a precedence runs from 0 to 127")),
            },
            "gather" => notation.gather = Some(self.parenthesized(Self::gather)?.concat()),
            "format" => {
                notation.format = Some(self.parenthesized(|reader| Ok(reader.word("a format")?.name))?)
            }
            text => {
                let error = self.unexpected(token, "an attribute or `]`");
                return Err(error.suggest(text, OPERATOR_ATTRIBUTES.iter().copied()));
            }
        }
        Ok(())
    }

    fn gather(&mut self) -> Result<Vec<Gather>> {
        let expected = "`e`, `E` or `&`";
        let word = self.word(expected)?;
        let letters = word.name.chars().map(|letter| match letter {
            'e' => Some(Gather::Lower),
            'E' => Some(Gather::LowerOrEqual),
            '&' => Some(Gather::Any),
            _ => None,
        });
        letters.collect::<Option<_>>().ok_or_else(|| self.unexpected(word.span, expected))
    }

    fn parenthesized<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = vec![item(self)?];
        while !self.eat(")") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The tokens between a pair of parentheses.
    fn group(&mut self) -> Result<Vec<Span>> {
        self.expect("(")?;
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        loop {
            let token = self.next("`)`")?;
            match self.text(token) {
                "(" => depth += 1,
                ")" if depth == 0 => return Ok(tokens),
                ")" => depth -= 1,
                _ => {}
            }
            tokens.push(token);
        }
    }

    fn hook(&mut self) -> Result<Name> {
        let tokens = self.group()?;
        let hook = tokens.windows(2).find(|pair| self.text(pair[0]) == "id-hook");
        let hook =
            hook.ok_or_else(|| self.source.error(self.last, "this `special` attribute has no `id-hook`"))?;
        let name = self.text(hook[1]);
        // The core trusts that its hooks, which unlike Maude's are in lower case, stand on the right operators.
        if !name.starts_with(char::is_uppercase) && !prelude::holds(self.source) {
            return Err(self.source.error(hook[1], format!("Maude has no hook `{name}`")));
        }
        Ok(name.into())
    }

    /// An identity reaches to the next attribute or the closing bracket.
    fn identity(&mut self) -> Result<Bubble> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        loop {
            let token = self.next("`]`")?;
            let text = self.text(token);
            let ends = text == "]" || (!tokens.is_empty() && OPERATOR_ATTRIBUTES.contains(&text));
            if text == "." && self.at_declaration() {
                return Err(self.unexpected(token, "`]`"));
            } else if ends && depth == 0 {
                self.lexer.seek(token.start);
                return Ok(Bubble { tokens, end: token });
            }
            depth = (depth + usize::from(matches!(text, "(" | "[")))
                .saturating_sub(matches!(text, ")" | "]").into());
            tokens.push(token);
        }
    }

    /// Takes the label off the front of a statement, and the attributes off its back.
    pub(super) fn statement(
        &self,
        kind: StatementKind,
        conditional: bool,
        mut body: Bubble,
    ) -> Result<StatementText> {
        let mut label = None;
        if let [open, name, close, colon, _, _, ..] = body.tokens[..]
            && [open, close, colon].map(|token| self.text(token)) == ["[", "]", ":"]
            && (kind != StatementKind::Membership
                || body.tokens[4..].iter().any(|&token| self.text(token) == ":"))
        {
            label = Some(self.text(name).into());
            body.tokens.drain(..4);
        }
        let attributes = self.attributes_start(&body.tokens).map(|start| body.tokens.split_off(start));
        let mut statement =
            StatementText { kind, conditional, body, label, otherwise: false, nonexec: false, print: None };
        if let Some(tokens) = attributes {
            statement.body.end = tokens[0];
            self.statement_attributes(&tokens[1..], &mut statement)?;
        }
        Ok(statement)
    }

    fn attributes_start(&self, tokens: &[Span]) -> Option<usize> {
        tokens.last().filter(|&&last| self.text(last) == "]")?;
        let mut depth = 0;
        let start = tokens.iter().rposition(|&token| {
            depth += i32::from(self.text(token) == "]") - i32::from(self.text(token) == "[");
            depth == 0
        })?;
        STATEMENT_ATTRIBUTES.contains(&self.text(tokens[start + 1])).then_some(start)
    }

    /// `tokens` ends with the closing bracket.
    fn statement_attributes(&self, mut tokens: &[Span], statement: &mut StatementText) -> Result<()> {
        while let [keyword, rest @ ..] = tokens
            && !rest.is_empty()
        {
            let mut taken = 0;
            match self.text(*keyword) {
                "owise" | "otherwise" if statement.kind == StatementKind::Equation => {
                    statement.otherwise = true
                }
                "nonexec" => statement.nonexec = true,
                "variant" | "narrowing" | "dnt" => {}
                "metadata" if rest.len() > 1 => taken = 1,
                "label" if rest.len() > 1 => (statement.label, taken) = (Some(self.text(rest[0]).into()), 1),
                "print" => {
                    let next =
                        rest.iter().position(|&token| STATEMENT_ATTRIBUTES.contains(&self.text(token)));
                    taken = next.unwrap_or(rest.len() - 1);
                    statement.print = Some(Bubble { tokens: rest[..taken].to_vec(), end: rest[taken] });
                }
                text => {
                    let error =
                        self.source.error(*keyword, format!("`{text}` is no attribute of this statement"));
                    return Err(error.suggest(text, STATEMENT_ATTRIBUTES.iter().copied()));
                }
            }
            tokens = &rest[taken..];
        }
        Ok(())
    }
}
