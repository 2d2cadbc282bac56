//! The rewriting core as the library offers it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use super::syntax::Verb;
use super::{Event, Interpreter};
use crate::rewrite::Limits;
use crate::source::{Result, Source};

/// Modules in Maude's language, and commands on them. Terms go in and come out as text.
///
/// ```
/// let mut maude = sscc::Maude::new();
/// maude.input(
///     "mod HALVING is
///        pr NAT .
///        op at : Nat -> Nat .
///        crl at(N:Nat) => at(N:Nat quo 2) if 2 divides N:Nat .
///      endm",
/// )?;
/// assert_eq!(maude.reduce("at(3 * 2 ^ 4)")?, "at(48)");
/// assert_eq!(maude.rewrite("at(48)")?, "at(3)");
/// assert_eq!(maude.rewrite("[1] at(48)")?, "at(24)");
///
/// let small = maude.search("at(48) =>* at(N:Nat) such that N:Nat < 10")?;
/// assert_eq!((small.len(), small[0]["N:Nat"].as_str()), (2, "6"));
/// # Ok::<(), sscc::Error>(())
/// ```
pub struct Maude {
    interpreter: Interpreter,
    events: Rc<RefCell<Vec<Event>>>,
}

impl Maude {
    /// A session that knows only the prelude.
    pub fn new() -> Self {
        let events = Rc::default();
        Self { interpreter: Interpreter::new(0, Limits::default(), Event::collector(&events)), events }
    }

    /// Sets the seed of `random`. The default is 0, as in Maude.
    pub fn seed(mut self, seed: u32) -> Self {
        self.interpreter.configure(|old, _| *old = seed);
        self
    }

    /// Sets how many bytes the terms of a command may take. The default is 1 GiB.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.interpreter.configure(|_, limits| limits.memory = bytes);
        self
    }

    /// Sets how many rewrites a command may take. By default there is no limit.
    pub fn max_rewrites(mut self, rewrites: u64) -> Self {
        self.interpreter.configure(|_, limits| limits.rewrites = rewrites);
        self
    }

    /// Takes in a file, runs its commands, and returns what they print.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<String> {
        self.transcript(&Source::read(path.as_ref())?)
    }

    /// As [`load`](Self::load), for text. A `load` in it starts from the working directory.
    pub fn input(&mut self, text: &str) -> Result<String> {
        self.transcript(&Source::new("<input>", text))
    }

    /// The normal form of a term in the last module entered, or after `in NAME :` in that one.
    pub fn reduce(&mut self, term: &str) -> Result<String> {
        self.result(Verb::Reduce, term)
    }

    /// As [`reduce`](Self::reduce), with rules too. A bound such as `[10]` may come first.
    pub fn rewrite(&mut self, term: &str) -> Result<String> {
        self.result(Verb::Rewrite, term)
    }

    /// The values of the variables in each solution of a query, written as after Maude's `search`.
    pub fn search(&mut self, query: &str) -> Result<Vec<BTreeMap<String, String>>> {
        let solutions = self.command(Verb::Search, query)?.filter_map(|event| match event {
            Event::Solution { bindings, .. } => Some(bindings.into_iter().collect()),
            _ => None,
        });
        Ok(solutions.collect())
    }

    /// The last module entered, and the limits that are set.
    pub(super) fn current(&mut self) -> Result<(std::sync::Arc<super::Module>, Limits)> {
        let mut set = Limits::default();
        self.interpreter.configure(|_, limits| set = limits.clone());
        Ok((self.interpreter.session.module(None)?, set))
    }

    fn transcript(&mut self, source: &Source) -> Result<String> {
        self.events.take();
        self.interpreter.run(source)?;
        Ok(self.events.take().iter().map(Event::to_string).collect())
    }

    fn command(&mut self, verb: Verb, text: &str) -> Result<impl Iterator<Item = Event> + use<>> {
        self.events.take();
        self.interpreter.command(verb, &Source::new("<command>", text))?;
        Ok(self.events.take().into_iter())
    }

    fn result(&mut self, verb: Verb, text: &str) -> Result<String> {
        match self.command(verb, text)?.last() {
            Some(Event::Result { term, .. }) => Ok(term),
            _ => unreachable!("a reduction ends with its result"),
        }
    }
}

impl Default for Maude {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Maude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Maude").finish_non_exhaustive()
    }
}
