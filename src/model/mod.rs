//! A model as the library offers it: loading, checking and running.

mod builder;
mod explore;
mod params;
mod record;
mod run;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use builder::{ModelBuilder, Process};
pub use params::Params;
pub(crate) use record::record;
pub(crate) use run::Reading;
pub use run::{Blocked, Engine, Run, RunOptions, RunSpace, RunStep};

use crate::calculus::export::{self, Tick};
use crate::calculus::{Limits, Playback, Program};
use crate::machine::Machine;
use crate::source::{Result, Source, Warning};
use crate::system::{Sample, Stream};
use crate::theory::Theory;

/// A checked and compiled `.sscc` model. Cloning is cheap.
///
/// ```
/// use sscc::{Model, RunOptions};
///
/// let model = Model::parse("int X; space root { time tell = 2; } run tell(X > 3);")?;
/// let run = model.run(&RunOptions::default())?;
/// assert_eq!(run.end_time, 2.0);
/// assert_eq!(run.space("root").unwrap().store, "X > 3");
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) program: Arc<Program>,
}

impl Model {
    /// Reads a model from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &Params::new())
    }

    /// Reads a model from a file, with other values for some of its parameters.
    pub fn load_with(path: impl AsRef<Path>, params: &Params) -> Result<Self> {
        Self::compile(&Source::read(path.as_ref())?, params)
    }

    /// Reads a model from text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &Params::new())
    }

    /// Reads a model from text, with other values for some of its parameters.
    pub fn parse_with(text: &str, params: &Params) -> Result<Self> {
        Self::compile(&Source::new("the model", text), params)
    }

    /// Starts a model that is put together in code.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }

    pub(crate) fn compile(source: &Source, params: &Params) -> Result<Self> {
        Ok(Self { program: Arc::new(Program::compile(source, &params.0)?) })
    }

    pub(crate) fn parameter_names(&self) -> Vec<String> {
        self.program.parameter_names()
    }

    /// Unused declarations, `out`s that can never fire, and guards that nothing could entail.
    pub fn warnings(&self) -> Result<Vec<Warning>> {
        Ok(self.program.warnings()?.into_iter().map(Warning).collect())
    }

    /// The model on the tuned machine, for statistical checking.
    pub fn machine(&self, limits: &Limits) -> Machine {
        Machine::new(self.program.clone(), limits)
    }

    /// The model on the rewrite theory, for statistical checking. It is the definition that the machine
    /// is held to, and far slower.
    pub fn theory(&self, limits: &Limits) -> Result<Theory> {
        Theory::new(self.program.clone(), limits)
    }

    /// A Maude file that holds the SSCC theory and this model, with `initState`, `tick`, `getTime` and
    /// `val`. `val(1, C)` is the clock, and the model's `observe`s follow in the order written.
    pub fn export(&self, tick: Tick) -> String {
        format!("{}\n{}", export::theory(), export::Module { program: &self.program, tick, observes: true })
    }

    /// Takes one run, and describes how it ended.
    pub fn run(&self, options: &RunOptions) -> Result<Run> {
        self.follow(options, |playback| record(&self.program, playback, options))
    }

    /// Starts the run that `options` name, and hands it to `follower`.
    fn follow<T>(
        &self,
        options: &RunOptions,
        follower: impl FnOnce(&mut dyn Playback) -> Result<T>,
    ) -> Result<T> {
        let stream = &mut Stream::new(options.seed, options.run);
        let outcome = match options.engine {
            Engine::Machine => {
                let machine = self.machine(&options.limits);
                machine.play(&mut machine.new_run()?, stream).and_then(|mut playback| follower(&mut playback))
            }
            Engine::Theory => {
                let theory = self.theory(&options.limits)?;
                theory.play(&mut theory.new_run()?, stream).and_then(|mut playback| follower(&mut playback))
            }
        };
        outcome.map_err(|error| error.note(format!("in run {} of seed {}", options.run, options.seed)))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.program.source.name()).finish()
    }
}
