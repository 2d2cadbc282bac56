//! Runs Maude's commands on the rewriting core, and reports through [`Event`]s.

mod event;
mod execute;
mod request;
mod show;

use std::rc::Rc;

use super::library::placed;
use super::reader::lone_command;
use super::session::Session;
use super::syntax::Verb;
use crate::rewrite::Limits;
use crate::source::{Result, Source};
pub(crate) use event::Event;
use execute::Executor;
use request::Request;

/// Takes each event as it happens. An error from it ends the run.
pub(crate) type Sink = Rc<dyn Fn(Event) -> Result<()>>;

/// A session that runs its commands, and remembers enough of the last to continue it.
pub(crate) struct Interpreter {
    pub(super) session: Session,
    executor: Executor,
}

impl Interpreter {
    /// `seed` is for `random`. Maude's default is 0.
    pub(crate) fn new(seed: u32, limits: Limits, sink: Sink) -> Self {
        Self { session: Session::new(), executor: Executor::new(seed, limits, sink) }
    }

    /// After an error nothing more is run, but the rest is still checked.
    pub(crate) fn run(&mut self, source: &Source) -> Result<()> {
        self.session.follow(source, &mut |session, source, command, is_sound| {
            let span = command.span;
            let outcome = Request::new(session, source, &command)
                .and_then(|request| if is_sound { self.executor.execute(session, request) } else { Ok(()) });
            outcome.map_err(|error| placed(error, source, span))
        })
    }

    /// Runs one command, which is written without its keyword.
    pub(super) fn command(&mut self, verb: Verb, source: &Source) -> Result<()> {
        let request = Request::new(&mut self.session, source, &lone_command(verb, source)?)?;
        self.executor.execute(&self.session, request)
    }

    /// Changes the seed or the limits for the commands to come.
    pub(super) fn configure(&mut self, change: impl FnOnce(&mut u32, &mut Limits)) {
        self.executor.configure(change);
    }

    pub(crate) fn has_quit(&self) -> bool {
        self.session.has_quit
    }
}

impl Session {
    /// As [`load`](Self::load), but parses the commands too.
    pub(crate) fn check(&mut self, source: &Source) -> Result<()> {
        self.follow(source, &mut |session, source, command, _| {
            Request::new(session, source, &command)
                .map(drop)
                .map_err(|error| placed(error, source, command.span))
        })
    }
}
