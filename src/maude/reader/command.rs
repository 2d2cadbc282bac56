//! Reads commands and settings.

use super::Reader;
use crate::maude::refused;
use crate::maude::syntax::{Bubble, Command, Flag, Item, Setting, Subject, Verb, Word};
use crate::source::{Error, Result, Source, Span};

const VERBS: &[(&str, Verb)] = &[
    ("parse", Verb::Parse),
    ("reduce", Verb::Reduce),
    ("red", Verb::Reduce),
    ("rewrite", Verb::Rewrite),
    ("rew", Verb::Rewrite),
    ("frewrite", Verb::FairRewrite),
    ("frew", Verb::FairRewrite),
    ("match", Verb::Match),
    ("xmatch", Verb::ExtendedMatch),
    ("search", Verb::Search),
    ("check", Verb::Check),
];

const OTHER_KEYWORDS: &[&str] =
    &["fmod", "mod", "fth", "view", "load", "sload", "select", "continue", "show", "set", "quit"];

const FLAGS: &[(&str, Flag)] = &[
    ("show command", Flag::ShowCommand),
    ("show stats", Flag::ShowStats),
    ("show timing", Flag::ShowTiming),
    ("clear rules", Flag::ClearRules),
    ("print attribute", Flag::PrintAttribute),
    ("print attr", Flag::PrintAttribute),
    ("print attribute newline", Flag::PrintAttributeNewline),
    ("print attr newline", Flag::PrintAttributeNewline),
    ("print mixfix", Flag::PrintMixfix),
    ("print with parentheses", Flag::PrintParentheses),
    ("print with parens", Flag::PrintParentheses),
    ("print flat", Flag::PrintFlat),
    ("print flattened", Flag::PrintFlat),
    ("print format", Flag::PrintFormat),
    ("print number", Flag::PrintNumber),
    ("print rational", Flag::PrintRational),
    ("print rat", Flag::PrintRational),
];

/// The first words of the settings that only steer Maude's own diagnostics, layout and caches.
const IGNORED_SETTINGS: &[&str] = &["show", "print", "trace", "break", "profile", "verbose", "clear", "oo"];

/// A command that is all of its source, and so may go without its keyword and its period.
pub(crate) fn lone_command(verb: Verb, source: &Source) -> Result<Command> {
    let mut reader = Reader::new(source, 0);
    reader.eat(verb.keyword());
    let (bounds, module) = (reader.bounds(verb)?, reader.module_clause()?);
    let mut tokens: Vec<Span> =
        std::iter::from_fn(|| reader.lexer.next().transpose()).collect::<Result<_>>()?;
    let length = source.text().len();
    let end = tokens.pop_if(|last| source.slice(*last) == ".").unwrap_or(Span::new(length, length));
    Ok(Command { span: Span::new(0, length), verb, bounds, module, body: Bubble { tokens, end } })
}

impl Reader<'_> {
    pub(super) fn command(&mut self, keyword: Span) -> Result<Item> {
        match self.text(keyword) {
            "quit" | "q" => return Ok(Item::Quit),
            "eof" => return Ok(Item::EndOfFile),
            text @ ("load" | "in" | "sload") => return self.load(keyword, text == "sload"),
            _ => {}
        }
        self.command_with_period(keyword).inspect_err(|_| self.skip_command())
    }

    fn command_with_period(&mut self, keyword: Span) -> Result<Item> {
        let text = self.text(keyword);
        if let Some(&(_, verb)) = VERBS.iter().find(|(name, _)| *name == text) {
            return self.term_command(keyword, verb).map(Item::Command);
        }
        let item = match text {
            "select" => Item::Select(self.word("a module")?),
            "set" => Item::Set(self.setting()?),
            "do" | "trace" | "break" | "print" => {
                self.words()?;
                Item::Set(Setting::Ignored)
            }
            "continue" | "cont" => {
                let bound = (self.peek() != ".").then(|| self.number()).transpose()?;
                self.plain_command(keyword, Verb::Continue, bound, None)
            }
            "show" => self.show(keyword)?,
            _ => return Err(self.unknown_command(keyword)),
        };
        self.expect(".")?;
        Ok(item)
    }

    fn unknown_command(&self, keyword: Span) -> Error {
        let text = self.text(keyword);
        if let Some(feature) = refused::command(text) {
            return refused::error(&format!("`{text}`"), feature).at(self.source, keyword);
        }
        let known = VERBS.iter().map(|(name, _)| *name).chain(OTHER_KEYWORDS.iter().copied());
        self.source
            .error(keyword, format!("expected a module or a command, found `{text}`"))
            .suggest(text, known)
    }

    /// Moves past the end of a faulty command, or to a module that starts first.
    fn skip_command(&mut self) {
        while !matches!(self.peek(), "fmod" | "mod" | "fth" | "th" | "view" | "load")
            || !self.lexer.at_line_end()
        {
            match self.lexer.next() {
                Ok(None) => return,
                Ok(Some(token)) if self.text(token) == "." && self.lexer.at_line_end() => return,
                _ => {}
            }
        }
    }

    fn load(&mut self, keyword: Span, once: bool) -> Result<Item> {
        let span = self.lexer.rest_of_line();
        let written = self.text(span).trim_end_matches(" .").trim_end();
        let unquoted = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let name = unquoted.map_or_else(|| written.replace("\\ ", " "), str::to_owned);
        if name.is_empty() {
            return Err(self.source.error(keyword, "expected the name of a file on this line"));
        }
        Ok(Item::Load { path: Word { name: name.into(), span }, once })
    }

    fn term_command(&mut self, keyword: Span, verb: Verb) -> Result<Command> {
        let bounds = self.bounds(verb)?;
        let module = self.module_clause()?;
        let body = self
            .bubble("` .` at the end of a line", |reader, text| text == "." && reader.lexer.at_line_end())?;
        Ok(Command { span: keyword.to(body.end), verb, bounds, module, body })
    }

    /// Brackets are bounds if they hold nothing but numbers and a comma. Otherwise they start the term.
    fn bounds(&mut self, verb: Verb) -> Result<[Option<u64>; 2]> {
        if matches!(verb, Verb::Parse | Verb::Reduce | Verb::Check) {
            return Ok([None; 2]);
        }
        let shape = |at| match self.peek_at(at) {
            text if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) => "0",
            text => text,
        };
        let (first, second) = match [0, 1, 2, 3, 4].map(shape) {
            ["[", "0", "]", ..] => (true, false),
            ["[", ",", "0", "]", _] => (false, true),
            ["[", "0", ",", "0", "]"] => (true, true),
            _ => return Ok([None; 2]),
        };
        self.expect("[")?;
        let first = first.then(|| self.number()).transpose()?;
        let second = (second && self.eat(",")).then(|| self.number()).transpose()?;
        self.expect("]")?;
        Ok([first, second])
    }

    fn module_clause(&mut self) -> Result<Option<Word>> {
        if self.peek_at(2) != ":" || !self.eat("in") {
            return Ok(None);
        }
        let module = self.word("a module")?;
        self.expect(":")?;
        Ok(Some(module))
    }

    fn plain_command(&self, keyword: Span, verb: Verb, number: Option<u64>, module: Option<Word>) -> Item {
        let body = Bubble { tokens: Vec::new(), end: self.last };
        Item::Command(Command { span: keyword.to(self.last), verb, bounds: [number, None], module, body })
    }

    fn show(&mut self, keyword: Span) -> Result<Item> {
        let what = self.word("what to show")?;
        let subject = match &*what.name {
            "path" if self.eat("labels") => Subject::PathLabels,
            "path" if self.eat("states") => Subject::PathStates,
            "path" => Subject::Path,
            "search" if self.eat("graph") => Subject::SearchGraph,
            "modules" => Subject::Modules,
            "views" => Subject::Views,
            "module" | "mod" => Subject::Module,
            "sorts" => Subject::Sorts,
            "ops" => Subject::Operators,
            "mbs" => Subject::Memberships,
            "eqs" => Subject::Equations,
            "rls" | "rules" => Subject::Rules,
            other => return Err(self.source.error(what.span, format!("`show {other}` is not supported"))),
        };
        let is_path = matches!(subject, Subject::Path | Subject::PathLabels | Subject::PathStates);
        let state = is_path.then(|| self.number()).transpose()?;
        let module = (!is_path && self.peek() != ".").then(|| self.word("a module")).transpose()?;
        Ok(self.plain_command(keyword, Verb::Show(subject), state, module))
    }

    /// One or more words, up to a period.
    fn words(&mut self) -> Result<Vec<Word>> {
        let mut words = vec![self.word("a word")?];
        while self.peek() != "." {
            words.push(self.word("` .`")?);
        }
        Ok(words)
    }

    fn setting(&mut self) -> Result<Setting> {
        let words = self.words()?;
        let texts: Vec<&str> = words.iter().map(|word| &*word.name).collect();
        let span = words[0].span.to(words[words.len() - 1].span);
        let (on, name) = match texts.split_last() {
            Some((&"on", name)) => (true, name),
            Some((&"off", name)) => (false, name),
            _ => return Err(self.source.error(span, "a setting ends in `on` or `off`")),
        };
        let joined = name.join(" ");
        match (name, FLAGS.iter().find(|(known, _)| *known == joined)) {
            (_, Some(&(_, flag))) => Ok(Setting::Flag(flag, on)),
            (["include" | "protect" | "extend", module], _) => {
                Ok(Setting::Include { module: (*module).into(), on })
            }
            (["trace" | "break" | "profile"], _) if on => {
                Err(refused::error(&format!("`set {joined} on`"), "the debugger").at(self.source, span))
            }
            ([first, ..], _) if IGNORED_SETTINGS.contains(first) => Ok(Setting::Ignored),
            _ => {
                let error = self.source.error(span, format!("there is no setting `{joined}`"));
                Err(error.suggest(&joined, FLAGS.iter().map(|(known, _)| *known)))
            }
        }
    }
}
