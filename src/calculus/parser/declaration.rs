//! Declarations, and how reading goes on after one that is wrong.

use super::Parser;
use crate::calculus::Timed;
use crate::calculus::lexer::Kind;
use crate::calculus::syntax::{Declaration, Definition, File, Item, Part, Term};
use crate::constraint::Sort;
use crate::source::{Error, Result};

const DECLARATIONS: [&str; 11] =
    ["int", "real", "bool", "param", "factor", "space", "proc", "run", "observe", "for", "if"];
const MAX_ERRORS: usize = 100;

impl Parser<'_> {
    pub(super) fn file(mut self) -> Result<File> {
        let mut file = File::default();
        let mut errors = Vec::new();
        while self.peek().kind != Kind::End && errors.len() < MAX_ERRORS {
            let start = self.at;
            if let Err(error) = self.top_level(&mut file) {
                errors.push(error);
                self.skip_declaration(start);
            }
        }
        Error::all(errors).map(|()| file)
    }

    /// Moves past the declaration that starts at token number `start`, and past the fault in it.
    fn skip_declaration(&mut self, start: usize) {
        let fault = std::mem::replace(&mut self.at, start);
        self.in_guard = false;
        let mut depth = 0;
        while self.peek().kind != Kind::End {
            let token = self.advance();
            let spelling = self.spelling(token);
            depth += i32::from(spelling == "{") - i32::from(spelling == "}");
            let next = self.spelling(self.peek());
            let starts_line = || self.source.line(token.span.end) < self.source.line(self.peek().span.start);
            let resumes = match next {
                "for" | "if" => spelling == ";",
                _ => DECLARATIONS.contains(&next) && (matches!(spelling, ";" | "}") || starts_line()),
            };
            if depth <= 0 && self.at >= fault && resumes {
                return;
            }
        }
    }

    fn top_level(&mut self, file: &mut File) -> Result<()> {
        if self.eat("param") {
            file.parameters.append(&mut self.separated(|parser| Ok((parser.name()?, parser.assigned()?)))?);
            self.expect(";")
        } else if self.eat("proc") {
            let name = self.name()?;
            let arguments = self.arguments(Self::name)?;
            self.expect("=")?;
            file.definitions.push(Definition { name, arguments, body: self.process()? });
            self.expect(";")
        } else {
            if !self.eat(";") {
                file.declarations.push(self.declaration()?);
            }
            Ok(())
        }
    }

    fn assigned(&mut self) -> Result<Term> {
        self.expect("=")?;
        self.term()
    }

    fn until_brace<T>(&mut self, entry: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut entries = Vec::new();
        while !self.sees("}") && self.peek().kind != Kind::End {
            if !self.eat(";") {
                entries.push(entry(self)?);
            }
        }
        Ok(entries)
    }

    fn declaration(&mut self) -> Result<Item<Declaration>> {
        if let Some(family) = self.family(|parser| parser.until_brace(Self::declaration))? {
            return Ok(family);
        }
        let keyword = self.spelling(self.peek());
        if !DECLARATIONS.contains(&keyword) {
            return Err(self.unexpected("a declaration").suggest(keyword, DECLARATIONS));
        }
        let span = self.advance().span;
        let declaration = match keyword {
            "int" => self.variables(Sort::Int)?,
            "real" => self.variables(Sort::Real)?,
            "bool" => self.variables(Sort::Bool)?,
            "factor" => Declaration::Factor(self.term()?),
            "run" => Declaration::Run(self.process()?),
            "observe" => {
                Declaration::Observe(self.name()?, self.indices(Self::term)?, self.assigned()?.into())
            }
            "space" => {
                let path = self.term()?;
                let parts = if self.eat(";") { Vec::new() } else { self.between("{", "}", Self::parts)? };
                return Ok(Item::One(Declaration::Space(path, parts)));
            }
            _ => {
                return Err(self
                    .source
                    .error(span, format!("`{keyword}` cannot stand inside `for` or `if`")));
            }
        };
        self.expect(";")?;
        Ok(Item::One(declaration))
    }

    fn variables(&mut self, sort: Sort) -> Result<Declaration> {
        Ok(Declaration::Variables(
            sort,
            self.separated(|parser| Ok((parser.name()?, parser.indices(Self::range)?)))?,
        ))
    }

    fn parts(&mut self) -> Result<Vec<Item<Part>>> {
        self.until_brace(Self::part)
    }

    fn part(&mut self) -> Result<Item<Part>> {
        if let Some(family) = self.family(Self::parts)? {
            return Ok(family);
        }
        let part = if self.eat("store") {
            Part::Store(self.term()?)
        } else if self.eat("time") {
            Part::Time(self.separated(|parser| Ok((parser.timed()?, parser.assigned()?)))?)
        } else if self.eat("run") {
            Part::Run(self.process()?)
        } else {
            let error = self.unexpected("`store`, `time`, `run` or `}`");
            return Err(error.suggest(self.spelling(self.peek()), ["store", "time", "run"]));
        };
        self.expect(";")?;
        Ok(Item::One(part))
    }

    fn timed(&mut self) -> Result<Timed> {
        let timed = Timed::ALL.into_iter().find(|timed| self.eat(timed.keyword()));
        timed.ok_or_else(|| self.unexpected("`tell`, `ask`, `in` or `out`"))
    }
}
