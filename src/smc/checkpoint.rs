//! The state of a job on disk, from which it resumes as if it had never stopped.
//!
//! The file is JSON: `{"kind", "format", "identity", "digest", "tallies"}`, with a tally for each
//! point of a sweep. A change to [`Tally`], or to what an estimator does with it, needs a new format.

use std::fs::File;
use std::io::{BufReader, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::identity::{Identity, digest};
use super::job::Tally;
use crate::source::{Error, Result, write_whole};

const KIND: &str = "sscc checkpoint";
const FORMAT: u64 = 1;

const LEAST_PAUSE: Duration = Duration::from_millis(500);
/// The pause after a save is at least this many times as long as the save took.
const PAUSE_PER_SAVE: u32 = 50;

#[derive(Serialize, Deserialize)]
struct Stored {
    kind: String,
    format: u64,
    /// Later formats may change the rest, so it is read once the format is known.
    identity: Option<Box<RawValue>>,
    digest: Option<String>,
    tallies: Option<Box<RawValue>>,
}

pub(crate) struct Checkpoint {
    path: PathBuf,
    identity: Identity,
    tallies: Vec<Tally>,
    due: Instant,
}

impl Checkpoint {
    /// Reads the file if there is one, and refuses it unless it is of the same job.
    pub(crate) fn open(path: &Path, identity: Identity) -> Result<Self> {
        let tallies = match File::open(path) {
            Ok(file) => read(file, &identity),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
            Err(cause) => Err(format!("cannot be read: {cause}")),
        };
        let tallies = tallies.map_err(|fault| {
            let error = Error::input(format!("the checkpoint {} {fault}", path.display()));
            error
                .note("the file is left as it is")
                .help("name another file, or remove this one to start afresh")
        })?;
        Ok(Self { path: path.to_owned(), identity, tallies, due: Instant::now() })
    }

    /// How many runs it holds.
    pub(crate) fn runs(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.runs).sum()
    }

    pub(super) fn tally(&self, point: usize) -> Option<Tally> {
        self.tallies.get(point).cloned()
    }

    pub(super) fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// The points of a sweep must come in order.
    pub(super) fn save(&mut self, point: usize, tally: Tally) -> Result<()> {
        match self.tallies.get_mut(point) {
            Some(saved) if *saved == tally => return Ok(()),
            Some(saved) => *saved = tally,
            None => self.tallies.push(tally),
        }
        let start = Instant::now();
        write_whole(&self.path, |out| {
            let tallies = serde_json::value::to_raw_value(&self.tallies)?;
            let stored = Stored {
                kind: KIND.to_owned(),
                format: FORMAT,
                identity: Some(serde_json::value::to_raw_value(&self.identity)?),
                digest: Some(digest([tallies.get()])),
                tallies: Some(tallies),
            };
            serde_json::to_writer(&mut *out, &stored)?;
            writeln!(out)
        })?;
        self.due = Instant::now() + LEAST_PAUSE.max(PAUSE_PER_SAVE * start.elapsed());
        Ok(())
    }
}

/// The tallies, or the end of a sentence that says what is wrong with the file.
fn read(file: File, identity: &Identity) -> Result<Vec<Tally>, String> {
    let stored = serde_json::from_reader::<_, Stored>(BufReader::new(file)).ok();
    let stored =
        stored.filter(|stored| stored.kind == KIND).ok_or("is damaged, or is no checkpoint at all")?;
    if stored.format != FORMAT {
        return Err(format!("has format {}, and this version of sscc reads format {FORMAT}", stored.format));
    }
    let whole = || -> Option<(Identity, Vec<Tally>)> {
        let tallies = stored.tallies.filter(|tallies| Some(digest([tallies.get()])) == stored.digest)?;
        Some((serde_json::from_str(stored.identity?.get()).ok()?, serde_json::from_str(tallies.get()).ok()?))
    };
    let (saved, tallies) = whole().ok_or("is damaged")?;
    saved.difference(identity).map_or(Ok(tallies), |difference| Err(format!("was made with {difference}")))
}
