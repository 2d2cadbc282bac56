//! Reads modules and their declarations.

use super::Reader;
use crate::maude::name::operator_name;
use crate::maude::syntax::{
    Class, Item, ModuleText, OperatorText, ParameterText, Profile, StatementKind, TypeText, Word,
};
use crate::source::{Error, Result, Span};

const DECLARATIONS: &[&str] = &[
    "protecting",
    "pr",
    "extending",
    "ex",
    "including",
    "inc",
    "generated-by",
    "gb",
    "sort",
    "sorts",
    "subsort",
    "subsorts",
    "op",
    "ops",
    "msg",
    "msgs",
    "var",
    "vars",
    "mb",
    "cmb",
    "eq",
    "ceq",
    "cq",
    "rl",
    "crl",
];

pub(crate) fn is_declaration(text: &str) -> bool {
    DECLARATIONS.contains(&text)
}

fn is_end(text: &str) -> bool {
    matches!(text, "endfm" | "endm" | "endfth" | "endth" | "endv" | "endsm" | "endsth" | "endom" | "endoth")
}

impl Reader<'_> {
    /// Whether a declaration, or the end of a module, comes next.
    pub(super) fn at_declaration(&self) -> bool {
        let next = self.peek();
        is_end(next) || is_declaration(next)
    }

    pub(super) fn module(&mut self, keyword: Span) -> Result<Item> {
        let (name, parameters) = self.header(Class::Module, "is").inspect_err(|_| self.skip_module())?;
        let opening = self.text(keyword);
        let mut module = ModuleText {
            source: self.source.clone(),
            span: keyword,
            name,
            is_theory: opening.ends_with("th"),
            has_rules: !opening.starts_with('f'),
            parameters,
            imports: Vec::new(),
            sorts: Vec::new(),
            subsorts: Vec::new(),
            operators: Vec::new(),
            variables: Vec::new(),
            statements: Vec::new(),
        };
        let end = format!("end{}", opening.trim_end_matches("od"));
        self.declarations(&end, |reader, keyword| reader.declaration(keyword, &mut module))?;
        module.span = keyword.to(self.last);
        Ok(Item::Module(module))
    }

    pub(super) fn refused_module(&mut self, feature: &'static str) -> Result<Item> {
        let name = self.word("a name")?;
        while !is_end(self.source.slice(self.next("the end of the module")?)) {}
        Ok(Item::Refused { name, feature })
    }

    /// The name and parameters of a module or view, and the word that follows them.
    pub(super) fn header(&mut self, class: Class, then: &str) -> Result<(Word, Vec<ParameterText>)> {
        let name = self.word("a name")?;
        self.reading = Some((class, name.name.clone()));
        let parameters = if self.eat("{") { self.list("}", Self::parameter)? } else { Vec::new() };
        self.expect(then)?;
        Ok((name, parameters))
    }

    fn parameter(&mut self) -> Result<ParameterText> {
        let name = self.word("a parameter")?;
        self.expect("::")?;
        Ok(ParameterText { name, theory: self.expression()? })
    }

    /// Reads up to `end`, going on after a faulty declaration so as to report them all.
    pub(super) fn declarations(
        &mut self,
        end: &str,
        mut declaration: impl FnMut(&mut Self, Span) -> Result<()>,
    ) -> Result<()> {
        let (mut errors, expected) = (Vec::new(), format!("`{end}`"));
        while !self.eat(end) {
            let outcome = self.next(&expected).and_then(|keyword| match self.text(keyword) {
                text if is_end(text) || matches!(text, "fmod" | "mod" | "fth" | "th" | "view") => {
                    Err(self.unexpected(keyword, &expected))
                }
                _ => declaration(self, keyword),
            });
            if let Err(error) = outcome {
                errors.push(error);
                if !self.skip_declaration() {
                    break;
                }
            }
        }
        Error::all(errors)
    }

    /// Moves to the next declaration, or else out of the module and returns false.
    fn skip_declaration(&mut self) -> bool {
        while !matches!(self.peek(), "fmod" | "mod" | "fth" | "th" | "view") || !self.starts_line() {
            match self.lexer.next() {
                Ok(None) => break,
                Ok(Some(token)) if is_end(self.text(token)) => break,
                Ok(Some(token)) if self.text(token).ends_with('.') && self.at_declaration() => return true,
                _ => {}
            }
        }
        false
    }

    /// Whether the next token is the first on its line.
    fn starts_line(&self) -> bool {
        let before = self.source.text()[..self.lexer.offset()].trim_end_matches([' ', '\t']);
        self.lexer.at_line_end() || before.ends_with('\n')
    }

    pub(super) fn skip_module(&mut self) {
        while self.skip_declaration() {}
    }

    fn declaration(&mut self, keyword: Span, module: &mut ModuleText) -> Result<()> {
        let (kind, conditional) = match self.text(keyword) {
            "mb" => (StatementKind::Membership, false),
            "cmb" => (StatementKind::Membership, true),
            "eq" => (StatementKind::Equation, false),
            "ceq" | "cq" => (StatementKind::Equation, true),
            "rl" => (StatementKind::Rule, false),
            "crl" => (StatementKind::Rule, true),
            _ => return self.signature_declaration(keyword, module),
        };
        if kind == StatementKind::Rule && !module.has_rules {
            let error = self.source.error(keyword, "a functional module cannot have rules");
            return Err(error.help("write `mod` and `endm` round it"));
        }
        let body = self.bubble("` .`", |reader, text| text == "." && reader.at_statement_end())?;
        let statement =
            self.statement(kind, conditional, body).inspect_err(|_| self.lexer.seek(self.last.start))?;
        module.statements.push(statement);
        Ok(())
    }

    /// A period may be an operator, so it ends a statement only before a keyword.
    pub(super) fn at_statement_end(&self) -> bool {
        self.at_declaration() || matches!(self.peek(), "" | "fmod" | "view")
    }

    fn signature_declaration(&mut self, keyword: Span, module: &mut ModuleText) -> Result<()> {
        match self.text(keyword) {
            "protecting" | "pr" | "extending" | "ex" | "including" | "inc" | "generated-by" | "gb" => {
                module.imports.push(self.expression()?);
            }
            "sort" | "sorts" => module.sorts.extend(self.sorts()?),
            "subsort" | "subsorts" => self.subsorts(module)?,
            "var" | "vars" => module.variables.extend(self.variables()?),
            text @ ("op" | "ops" | "msg" | "msgs") => module.operators.extend(self.operators(text)?),
            text => {
                let error = self.source.error(keyword, format!("expected a declaration, found `{text}`"));
                return Err(error.suggest(text, DECLARATIONS.iter().copied()));
            }
        }
        self.expect(".").map(drop)
    }

    fn sorts(&mut self) -> Result<Vec<Word>> {
        let mut sorts = vec![self.sort()?];
        while !(matches!(self.peek(), "." | "<") || self.at_declaration() && self.starts_line()) {
            sorts.push(self.sort()?);
        }
        Ok(sorts)
    }

    fn subsorts(&mut self, module: &mut ModuleText) -> Result<()> {
        let mut lower = self.sorts()?;
        self.expect("<")?;
        loop {
            let upper = self.sorts()?;
            for low in &lower {
                module.subsorts.extend(upper.iter().map(|high| (low.clone(), high.clone())));
            }
            if !self.eat("<") {
                return Ok(());
            }
            lower = upper;
        }
    }

    pub(super) fn variables(&mut self) -> Result<Vec<(Word, TypeText)>> {
        let mut names = vec![self.word("a variable")?];
        while !self.eat(":") {
            // Maude lets a comma between names pass.
            if !self.eat(",") {
                names.push(self.word("`:`, with a space on each side")?);
            }
        }
        let sort = self.sort_or_kind()?;
        Ok(names.into_iter().map(|name| (name, sort.clone())).collect())
    }

    fn operators(&mut self, keyword: &str) -> Result<Vec<OperatorText>> {
        let expected = "`:`, with a space on each side";
        let names =
            self.bubble(expected, |reader, text| text == ":" || (text == "." && reader.at_declaration()))?;
        if self.text(names.end) != ":" {
            return Err(self.unexpected(names.end, expected));
        }
        let profile = self.profile()?;
        let (attributes, identity) = self.operator_attributes()?;
        let groups =
            if keyword.ends_with('s') { self.split_names(&names.tokens) } else { vec![&names.tokens[..]] };
        let declare = |tokens| OperatorText {
            name: self.operator_word(tokens),
            profile: profile.clone(),
            attributes: attributes.clone(),
            identity: identity.clone(),
        };
        Ok(groups.into_iter().map(declare).collect())
    }

    /// In `ops`, each name is one token, or stands in parentheses.
    fn split_names<'t>(&self, tokens: &'t [Span]) -> Vec<&'t [Span]> {
        let mut depth = 0;
        let closes = |token: &Span| {
            depth += i32::from(self.text(*token) == "(") - i32::from(self.text(*token) == ")");
            depth == 0
        };
        tokens.split_inclusive(closes).collect()
    }

    /// The name that one or more tokens spell. One pair of parentheses round it all is dropped.
    pub(super) fn operator_word(&self, tokens: &[Span]) -> Word {
        let wrapped = tokens.len() > 2 && self.split_names(tokens).len() == 1;
        let inner = if wrapped { &tokens[1..tokens.len() - 1] } else { tokens };
        let name = operator_name(inner.iter().map(|&token| self.text(token)));
        Word { name, span: tokens[0].to(tokens[tokens.len() - 1]) }
    }

    /// `A B -> C`. With `~>`, every sort stands for its kind.
    pub(super) fn profile(&mut self) -> Result<Profile> {
        let mut domain = Vec::new();
        while !matches!(self.peek(), "->" | "~>") {
            if self.peek() == "." {
                self.expect("->")?;
            }
            domain.push(self.sort_or_kind()?);
        }
        let partial = self.source.slice(self.next("`->`")?) == "~>";
        let mut range = self.sort_or_kind()?;
        domain.iter_mut().chain([&mut range]).for_each(|sort| sort.kind |= partial);
        Ok(Profile { domain, range })
    }
}
