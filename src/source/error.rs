//! The one error type, and how it is shown.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Source, Span};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Past this many, further problems are counted and not shown.
pub(crate) const MAX_SHOWN: usize = 20;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A model, query or option is wrong, or a file cannot be read or written.
    Input,
    /// A limit on steps, states or memory was reached.
    Limit,
    /// Z3 could not decide a constraint.
    Undecided,
    /// The caller asked for the work to stop.
    Cancelled,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's path as it was given, or a name for text that came from no file.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// One or more problems. Printing it shows each with its file, line, caret and cause.
#[derive(Clone)]
pub struct Error(Box<Problems>);

#[derive(Clone)]
struct Problems {
    kind: ErrorKind,
    first: Problem,
    rest: Vec<Problem>,
}

#[derive(Clone)]
struct Problem {
    message: String,
    place: Option<(Source, Span)>,
    footers: Vec<(Level<'static>, String)>,
}

impl Error {
    /// An error with no place in a file, as a simulator of your own would return.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let first = Problem { message: message.into(), place: None, footers: Vec::new() };
        Self(Box::new(Problems { kind, first, rest: Vec::new() }))
    }

    /// Why there is no result.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause of the first problem, in one line.
    pub fn message(&self) -> &str {
        &self.0.first.message
    }

    /// Where the first problem is, if it is in a file.
    pub fn location(&self) -> Option<Location> {
        let (source, span) = self.0.first.place.as_ref()?;
        let line = source.line(span.start);
        let before = source.slice(Span { end: span.start, ..source.line_span(line) });
        Some(Location { file: source.name().to_owned(), line, column: before.chars().count() + 1 })
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn at(mut self, source: &Source, span: Span) -> Self {
        self.0.first.place = Some((source.clone(), span));
        self
    }

    /// Adds a fact, such as the run in which this happened.
    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.first.footers.push((Level::NOTE, note.into()));
        self
    }

    /// Adds what to do about it.
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.first.footers.push((Level::HELP, help.into()));
        self
    }

    /// Adds the nearest of `known` as a suggestion, if one is near enough to `name`.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match super::did_you_mean(name, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// Fails with all of `errors` at once, unless there are none.
    pub(crate) fn all(errors: impl IntoIterator<Item = Self>) -> Result<()> {
        let joined = errors.into_iter().reduce(|mut joined, next| {
            joined.0.rest.push(next.0.first);
            joined.0.rest.extend(next.0.rest);
            joined
        });
        joined.map_or(Ok(()), Err)
    }

    fn render(&self, level: Level<'static>) -> String {
        let problems = std::iter::once(&self.0.first).chain(&self.0.rest);
        let mut shown: Vec<String> =
            problems.take(MAX_SHOWN).map(|problem| problem.render(level.clone())).collect();
        if self.0.rest.len() >= MAX_SHOWN {
            shown.push(format!("... and {} more", self.0.rest.len() + 1 - MAX_SHOWN));
        }
        shown.join("\n\n")
    }
}

impl Problem {
    fn render(&self, level: Level<'static>) -> String {
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        if let Some((source, span)) = &self.place {
            let line = source.line(span.start);
            let whole = source.line_span(line);
            let caret = span.start - whole.start..span.end.clamp(span.start, whole.end) - whole.start;
            group = group.element(
                Snippet::source(source.slice(whole))
                    .line_start(line)
                    .path(source.name())
                    .annotation(AnnotationKind::Primary.span(caret.start as usize..caret.end as usize)),
            );
        }
        let footers = self.footers.iter().map(|(level, text)| level.clone().message(text.as_str()));
        Renderer::plain().render(&[group.elements(footers)])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Level::ERROR))
    }
}

/// `unwrap` in a user's test then shows the line and the caret.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

/// Something that is allowed, and cannot be what was meant. It prints like an [`Error`].
#[derive(Clone, Debug)]
pub struct Warning(pub(crate) Error);

impl Warning {
    /// What is amiss, in one line.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// Where it is, if it is in a file.
    pub fn location(&self) -> Option<Location> {
        self.0.location()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.render(Level::WARNING))
    }
}
