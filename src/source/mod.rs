//! Text files, spans and diagnostics: the only place that reads or writes a user's files.

mod decode;
mod error;
mod output;
mod suggest;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use error::MAX_SHOWN;
pub use error::{Error, ErrorKind, Location, Result, Warning};
pub(crate) use output::write_whole;
pub(crate) use suggest::did_you_mean;

/// The largest file that is read. It also keeps every offset within a `u32`.
pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub(crate) fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Decoded text with `\n` line ends, and the name that errors give it. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Source(Arc<Text>);

#[derive(Debug)]
struct Text {
    name: String,
    path: Option<PathBuf>,
    text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Text that comes from no file, such as an argument.
    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        Self::named(name.into(), None, decode::tidy(text))
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(Error::input(format!("{name} is over the limit of {limit} MiB for a file")));
        }
        let text = decode::decode(&bytes).map_err(|cause| Error::input(format!("{name} {cause}")))?;
        Ok(Self::named(name, Some(path.to_owned()), text))
    }

    fn named(name: String, path: Option<PathBuf>, text: String) -> Self {
        Self(Arc::new(Text { name, path, text, line_starts: OnceLock::new() }))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    pub(crate) fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.0.text[span.range()]
    }

    /// Where a path written in this file leads: it is relative to the file's folder.
    pub(crate) fn resolve(&self, written: impl AsRef<Path>) -> PathBuf {
        match self.path().and_then(Path::parent) {
            Some(folder) => folder.join(written),
            None => written.as_ref().to_owned(),
        }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub(crate) fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The text of a line, without its line end.
    fn line_span(&self, line: usize) -> Span {
        let starts = self.line_starts();
        let end = starts.get(line).map_or(self.text().len() as u32, |next| next - 1);
        Span { start: starts[line - 1], end }
    }

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    /// Bad input at `span`.
    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::input(message).at(self, span)
    }
}
