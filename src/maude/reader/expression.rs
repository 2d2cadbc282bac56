//! Reads module expressions, renamings and views.

use super::Reader;
use crate::maude::refused;
use crate::maude::syntax::{Argument, Bubble, Class, Expression, Form, Item, MapText, Notation, ViewText};
use crate::source::{Result, Span};

impl Reader<'_> {
    pub(super) fn expression(&mut self) -> Result<Expression> {
        self.sum(0)
    }

    fn sum(&mut self, depth: usize) -> Result<Expression> {
        let mut parts = vec![self.summand(depth)?];
        while self.eat("+") {
            parts.push(self.summand(depth)?);
        }
        let span = parts[0].span.to(self.last);
        Ok(if parts.len() == 1 { parts.remove(0) } else { Expression { span, form: Form::Sum(parts) } })
    }

    fn summand(&mut self, mut depth: usize) -> Result<Expression> {
        self.check_nesting(depth)?;
        let mut expression = if self.eat("(") {
            let inner = self.sum(depth + 1)?;
            self.expect(")")?;
            inner
        } else {
            let word = self.word("a module")?;
            Expression { span: word.span, form: Form::Named(word.name) }
        };
        loop {
            let start = expression.span;
            let form = if self.eat("{") {
                Form::Instance(Box::new(expression), self.arguments(depth)?)
            } else if self.eat("*") {
                self.expect("(")?;
                Form::Renamed(Box::new(expression), self.list(")", Self::renaming)?)
            } else {
                return Ok(expression);
            };
            expression = Expression { span: start.to(self.last), form };
            depth += 1;
            self.check_nesting(depth)?;
        }
    }

    fn arguments(&mut self, depth: usize) -> Result<Vec<Argument>> {
        self.check_nesting(depth)?;
        self.list("}", |reader| {
            let name = reader.word("a view or a parameter")?;
            let mut arguments = Vec::new();
            while reader.eat("{") {
                arguments.push(reader.arguments(depth + 1 + arguments.len())?);
            }
            Ok(Argument { name, arguments })
        })
    }

    fn renaming(&mut self) -> Result<MapText> {
        let expected = "`sort`, `op` or `label`";
        let keyword = self.next(expected)?;
        match self.text(keyword) {
            "sort" => self.sort_map(),
            "label" => {
                let from = self.word("a label")?;
                self.expect("to")?;
                Ok(MapText::Label(from, self.word("a label")?))
            }
            "op" | "msg" => {
                let from = self.bubble("`to`", |_, text| matches!(text, ":" | "to"))?;
                let profile = (self.text(from.end) == ":").then(|| self.profile()).transpose()?;
                if profile.is_some() {
                    self.expect("to")?;
                }
                let to = self.new_name()?;
                let notation = self.operator_attributes()?.0.notation;
                let (from, to) = (self.operator_word(&from.tokens), self.operator_word(&to));
                Ok(MapText::Operator { from, profile, to, notation })
            }
            _ => Err(self.unexpected(keyword, expected)),
        }
    }

    /// The name after `to` in a renaming, which may itself hold commas and brackets.
    fn new_name(&mut self) -> Result<Vec<Span>> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        loop {
            let ends = match self.peek() {
                ")" => true,
                "," => matches!(self.peek_at(1), "sort" | "op" | "label" | "msg"),
                "[" => matches!(self.peek_at(1), "prec" | "precedence" | "gather" | "format" | "latex"),
                _ => false,
            };
            if ends && depth == 0 && !tokens.is_empty() {
                return Ok(tokens);
            }
            let token = self.next("`)`")?;
            match self.text(token) {
                "(" => depth += 1,
                ")" if depth > 0 => depth -= 1,
                ")" => return Err(self.unexpected(token, "an operator")),
                "." if self.at_declaration() => return Err(self.unexpected(token, "`)`")),
                _ => {}
            }
            tokens.push(token);
        }
    }

    fn sort_map(&mut self) -> Result<MapText> {
        let from = self.sort()?;
        self.expect("to")?;
        Ok(MapText::Sort(from, self.sort()?))
    }

    pub(super) fn view(&mut self, keyword: Span) -> Result<Item> {
        let mut view = self.view_header(keyword).inspect_err(|_| self.skip_module())?;
        self.declarations("endv", |reader, keyword| {
            match reader.text(keyword) {
                "sort" => view.maps.push(reader.sort_map()?),
                "var" | "vars" => view.variables.extend(reader.variables()?),
                "op" | "msg" => return reader.operator_map().map(|map| view.maps.push(map)),
                "strat" => {
                    return Err(refused::error("`strat`", refused::STRATEGIES).at(reader.source, keyword));
                }
                _ => return Err(reader.unexpected(keyword, "`sort`, `op`, `var` or `endv`")),
            }
            reader.expect(".").map(drop)
        })?;
        view.span = keyword.to(self.last);
        Ok(Item::View(view))
    }

    fn view_header(&mut self, span: Span) -> Result<ViewText> {
        let (name, parameters) = self.header(Class::View, "from")?;
        let from = self.expression()?;
        self.expect("to")?;
        let to = self.expression()?;
        self.expect("is")?;
        let source = self.source.clone();
        Ok(ViewText { source, span, name, parameters, from, to, variables: Vec::new(), maps: Vec::new() })
    }

    fn operator_map(&mut self) -> Result<MapText> {
        let from = self.bubble("`to`", |_, text| matches!(text, ":" | "to"))?;
        let profile = (self.text(from.end) == ":").then(|| self.profile()).transpose()?;
        if profile.is_some() {
            self.expect("to")?;
        }
        let is_term = profile.is_none() && self.peek_at(1) != "." && self.eat("term");
        let to: Bubble = self.bubble("` .`", |reader, text| text == "." && reader.at_statement_end())?;
        if to.tokens.is_empty() {
            return Err(self.unexpected(to.end, "an operator"));
        } else if is_term {
            return Ok(MapText::Term { from, to });
        }
        let (from, to) = (self.operator_word(&from.tokens), self.operator_word(&to.tokens));
        Ok(MapText::Operator { from, profile, to, notation: Notation::default() })
    }
}
