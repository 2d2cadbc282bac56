//! A query file, with everything that it imports.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::lexer::{self, Kind};
use super::parser;
use super::syntax::{Definition, Eval, Statement};
use crate::source::{Error, Result, Source, Span};

const MAX_IMPORT_DEPTH: usize = 64;
const MAX_QUERY_BYTES: usize = 4 << 20;

/// One or more questions in QuaTEx, to be answered by [`smc`](crate::smc) from the same runs.
///
/// ```
/// let query = sscc::Query::parse("P[ F<=$deadline done ]; E[ end_time ]")?.constant("deadline", 25.0);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    pub(super) definitions: Vec<Definition>,
    pub(super) evals: Vec<Eval>,
    pub(super) constants: BTreeMap<String, f64>,
    sources: Vec<Source>,
}

impl Query {
    /// Reads a `.quatex` file. Its imports are relative to it.
    ///
    /// Errors of syntax are reported here. Names are checked when the query meets a system.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_sources([Source::read(path.as_ref())?])
    }

    /// Reads a query from text. Its imports are relative to the working folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_sources([Source::new("<query>", text)])
    }

    /// Gives a value to `$name`.
    #[must_use]
    pub fn constant(mut self, name: &str, value: f64) -> Self {
        self.constants.insert(name.trim_start_matches('$').nfc().collect(), value);
        self
    }

    pub(crate) fn from_sources(sources: impl IntoIterator<Item = Source>) -> Result<Self> {
        let query = Self { definitions: vec![], evals: vec![], constants: BTreeMap::new(), sources: vec![] };
        let mut reader = Reader { query, open: Vec::new(), read: BTreeSet::new() };
        Error::all(sources.into_iter().filter_map(|source| reader.read(source).err()))?;
        Ok(reader.query)
    }

    /// Drops the questions that the files ask, and keeps their definitions for those of `texts`.
    pub(crate) fn asking_instead(mut self, texts: Self) -> Self {
        self.definitions.extend(texts.definitions);
        self.sources.extend(texts.sources);
        Self { evals: texts.evals, ..self }
    }

    /// The names of the `$constants` that occur, without the `$`.
    pub(crate) fn constant_names(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for source in &self.sources {
            for token in lexer::tokens(source).unwrap_or_default() {
                let text = source.slice(token.span);
                match token.kind {
                    Kind::Constant => names.extend([text[1..].nfc().collect()]),
                    Kind::Format => names.extend(
                        text.split("{$")
                            .skip(1)
                            .filter_map(|field| Some(field.split([':', '}']).next()?.nfc().collect())),
                    ),
                    _ => {}
                }
            }
        }
        names
    }

    /// The models that `// model: PATH` comments name, in the first file that has any.
    pub(crate) fn models(&self) -> Vec<PathBuf> {
        let named_in = |source: &Source| -> Vec<PathBuf> {
            let paths = source.text().lines().filter_map(|line| {
                line.trim_start().strip_prefix("//")?.trim_start().strip_prefix("model:").map(str::trim)
            });
            paths.map(|path| source.resolve(path.trim_matches('"'))).collect()
        };
        self.sources.iter().map(named_in).find(|paths| !paths.is_empty()).unwrap_or_default()
    }

    /// Everything that decides what the query means.
    pub(crate) fn identity(&self) -> String {
        let texts = self.sources.iter().map(|source| source.text().to_owned());
        let constants = self.constants.iter().map(|(name, value)| format!("{name}={value}"));
        texts.chain(constants).collect::<Vec<_>>().join("\n")
    }
}

struct Reader {
    query: Query,
    /// The chain of files that led to the one being read.
    open: Vec<Option<PathBuf>>,
    read: BTreeSet<PathBuf>,
}

impl Reader {
    fn read(&mut self, source: Source) -> Result<()> {
        if source.text().len() > MAX_QUERY_BYTES {
            let (name, limit) = (source.name(), MAX_QUERY_BYTES >> 20);
            return Err(Error::input(format!("{name} is over the limit of {limit} MiB for a query")));
        }
        let statements = parser::parse(&source)?;
        self.query.sources.push(source.clone());
        self.open.push(source.path().map(real_path));
        let mut errors = Vec::new();
        for statement in statements {
            match statement {
                Statement::Import(path, span) => errors.extend(self.import(&source, &path, span).err()),
                Statement::Definition(definition) => self.query.definitions.push(definition),
                Statement::Eval(eval) => self.query.evals.push(*eval),
            }
        }
        self.open.pop();
        Error::all(errors)
    }

    fn import(&mut self, from: &Source, written: &str, span: Span) -> Result<()> {
        let path = from.resolve(written);
        let real = real_path(&path);
        if self.open.iter().flatten().any(|open| *open == real) {
            return Err(from.error(span, format!("a cycle of imports leads back to {}", path.display())));
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            return Err(from.error(span, format!("imports are over the limit of {MAX_IMPORT_DEPTH} levels")));
        }
        if self.read.insert(real) {
            self.read(Source::read(&path).map_err(|error| error.at(from, span))?)
        } else {
            Ok(())
        }
    }
}

fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}
