//! `sscc run` and `sscc check` on a Maude file.

use std::cell::RefCell;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;
use std::rc::Rc;

use super::common::print;
use super::{Common, Exit};
use crate::maude::{Event, Interpreter, Session};
use crate::report::maude::to_json;
use crate::rewrite::Limits;
use crate::source::{Error, ErrorKind, Result, Source};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on a Maude command or run")]
pub(super) struct RewriteFlags {
    /// Memory for terms, in MiB [default: 1024]
    #[arg(long, value_name = "MIB")]
    max_memory: Option<usize>,
    /// Rewrites of any sort [default: no limit, or 1000000000 for each run of a model]
    #[arg(long, value_name = "N")]
    max_rewrites: Option<u64>,
}

impl RewriteFlags {
    pub(super) fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            memory: self.max_memory.map_or(default.memory, |mebibytes| mebibytes.saturating_mul(1 << 20)),
            rewrites: self.max_rewrites.unwrap_or(default.rewrites),
            ..default
        }
    }

    pub(super) fn are_given(&self) -> bool {
        self.max_memory.is_some() || self.max_rewrites.is_some()
    }
}

/// Writes each event as it comes, and cancels the run when nobody reads any more.
pub(super) fn write_event(out: &RefCell<BufWriter<Stdout>>, event: &Event) -> Result<()> {
    let mut out = out.borrow_mut();
    write!(out, "{event}").and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::new(ErrorKind::Cancelled, "the output was closed"),
        _ => Error::input(format!("cannot write the result: {cause}")),
    })
}

/// Maude's own default seed is 0.
pub(super) fn run(path: &Path, seed: Option<u64>, limits: Limits, common: &Common) -> Result<Exit> {
    refuse_definitions(common)?;
    let source = Source::read(path)?;
    let seed = u32::try_from(seed.unwrap_or(0))
        .map_err(|_| Error::input("the seed of a Maude file must be below 2^32"))?;
    if common.json {
        let events = Rc::new(RefCell::new(Vec::new()));
        Interpreter::new(seed, limits, Event::collector(&events)).run(&source)?;
        print(format_args!("{:#}", to_json(seed, events.take())))?;
        return Ok(Exit::Yes);
    }
    let out = RefCell::new(BufWriter::new(io::stdout()));
    match Interpreter::new(seed, limits, Rc::new(move |event| write_event(&out, &event))).run(&source) {
        Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
        _ => Ok(Exit::Yes),
    }
}

pub(super) fn check(path: &Path, common: &Common) -> Result<()> {
    refuse_definitions(common)?;
    Session::new().check(&Source::read(path)?)
}

pub(super) fn refuse_definitions(common: &Common) -> Result<()> {
    match common.defines.first() {
        Some((name, _)) => {
            Err(Error::input(format!("a Maude file has no parameters, so `-D {name}=...` sets nothing")))
        }
        None => Ok(()),
    }
}
