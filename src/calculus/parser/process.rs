//! Processes, from the loosest form to the tightest.

use super::Parser;
use crate::calculus::lexer::Kind;
use crate::calculus::syntax::{Branch, Item, Move, Process, ProcessKind};
use crate::source::Result;

impl Parser<'_> {
    pub(super) fn process(&mut self) -> Result<Process> {
        let start = self.peek().span;
        let mut items = self.parallel()?;
        match items.pop() {
            Some(Item::One(only)) if items.is_empty() => Ok(only),
            last => {
                items.extend(last);
                Ok(Process { kind: ProcessKind::Par(items), span: self.since(start) })
            }
        }
    }

    /// The branches of a `||`. A family among them adds its own to the same list.
    fn parallel(&mut self) -> Result<Vec<Item<Process>>> {
        let mut items = Vec::new();
        loop {
            let is_family = self.sees("for") || self.sees("if");
            match self.prefixed()? {
                Process { kind: ProcessKind::Par(mut family), .. } if is_family => items.append(&mut family),
                process => items.push(Item::One(process)),
            }
            if !self.eat("||") {
                return Ok(items);
            }
        }
    }

    fn prefixed(&mut self) -> Result<Process> {
        let start = self.peek().span;
        let kind = if self.eat("ask") {
            self.in_guard = true;
            let guard = self.term()?;
            self.in_guard = false;
            self.expect("->")?;
            ProcessKind::Ask(Box::new(guard), Box::new(self.nested(Self::prefixed)?))
        } else if self.eat("mu") {
            let name = self.name()?;
            self.expect(".")?;
            ProcessKind::Mu(name, Box::new(self.nested(Self::prefixed)?))
        } else {
            return self.moved();
        };
        Ok(Process { kind, span: self.since(start) })
    }

    fn moved(&mut self) -> Result<Process> {
        let start = self.peek().span;
        let process = self.nested(Self::simple)?;
        let mut moves = Vec::new();
        while self.sees("in") || self.sees("out") {
            let inward = self.sees("in");
            let keyword = self.advance().span;
            moves.push(Move { inward, agent: self.segment("an agent")?, span: self.since(keyword) });
            if self.sees(".") {
                let error = self.source.error(self.peek().span, "a move takes one agent, not a path");
                return Err(error.help("to reach `b.a` from here, write `P in b in a`"));
            }
        }
        if moves.is_empty() {
            return Ok(process);
        }
        Ok(Process { kind: ProcessKind::Moves(Box::new(process), moves), span: self.since(start) })
    }

    fn simple(&mut self) -> Result<Process> {
        let start = self.peek().span;
        let kind = if self.sees("(") {
            return self.between("(", ")", Self::process);
        } else if let Some(family) = self.family(Self::parallel)? {
            ProcessKind::Par(vec![family])
        } else if self.eat("0") {
            ProcessKind::Nil
        } else if self.eat("tell") {
            ProcessKind::Tell(Box::new(self.between("(", ")", Self::term)?))
        } else if self.eat("exc") {
            ProcessKind::Exc(self.between("(", ")", Self::branches)?)
        } else if self.eat("ind") {
            ProcessKind::Ind(self.between("(", ")", Self::branches)?)
        } else if self.eat("watch") {
            self.between("(", ")", Self::watched)?
        } else if self.peek().kind == Kind::Name {
            ProcessKind::Call(self.name()?, self.arguments(Self::term)?)
        } else {
            return Err(self.unexpected("a process"));
        };
        Ok(Process { kind, span: self.since(start) })
    }

    fn watched(&mut self) -> Result<ProcessKind> {
        let process = self.process()?;
        self.expect(",")?;
        Ok(ProcessKind::Watch(Box::new(process), Box::new(self.term()?)))
    }

    fn branches(&mut self) -> Result<Vec<Item<Branch>>> {
        self.separated(|parser| {
            if let Some(family) = parser.family(Self::branches)? {
                return Ok(family);
            }
            let probability = parser.term()?;
            parser.expect(":")?;
            Ok(Item::One(Branch { probability, process: parser.process()? }))
        })
    }

    /// `(a, b)`, `()` or nothing.
    pub(super) fn arguments<T>(&mut self, argument: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.sees("(") {
            return Ok(Vec::new());
        }
        self.between(
            "(",
            ")",
            |parser| if parser.sees(")") { Ok(Vec::new()) } else { parser.separated(argument) },
        )
    }
}
