//! Maude files as models: loading them, and replaying one run.

use std::path::Path;

use serde_json::json;

use crate::cli::common::print;
use crate::cli::maude::refuse_definitions;
use crate::cli::{Common, Exit};
use crate::maude::{MaudeSystem, Session};
use crate::rewrite::Limits;
use crate::source::{Error, Result, Source};
use crate::system::{Sample, Stream};

/// A step of a Maude model costs far more than one of the machine.
pub(super) const DEFAULT_MAX_STEPS: u64 = 10_000_000;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "A Maude file as a model")]
pub(in crate::cli) struct ModelFlags {
    /// The term that each run starts from [default: initState]
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    init: Option<String>,
    /// The module to run in [default: the last one]
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
}

impl ModelFlags {
    pub(in crate::cli) fn are_given(&self) -> bool {
        self.init.is_some() || self.module.is_some()
    }

    /// The system, and every text and setting that went into it.
    pub(super) fn load(&self, files: &[Source], limits: Limits) -> Result<(MaudeSystem, Vec<String>)> {
        let mut session = Session::new();
        files.iter().try_for_each(|file| session.load(file))?;
        let module = session.module(self.module.as_deref())?;
        let texts = session.files().map(|path| Ok(Source::read(path)?.text().to_owned()));
        let mut texts = texts.collect::<Result<Vec<_>>>()?;
        texts.sort();
        texts.extend([module.name().to_owned(), self.init.clone().unwrap_or_default()]);
        let initial = self.init.as_ref().map(|term| Source::new("--init", term));
        Ok((MaudeSystem::new(module, initial.as_ref(), limits)?, texts))
    }
}

/// `sscc run FILE.maude --run I`: the states that `sscc smc` saw in that run.
pub(in crate::cli) struct Replay<'a> {
    pub(in crate::cli) model: &'a ModelFlags,
    pub(in crate::cli) seed: u64,
    pub(in crate::cli) run: u64,
    pub(in crate::cli) trace: bool,
    pub(in crate::cli) until: Option<f64>,
    pub(in crate::cli) max_steps: Option<u64>,
}

impl Replay<'_> {
    pub(in crate::cli) fn execute(&self, file: &Path, limits: Limits, common: &Common) -> Result<Exit> {
        refuse_definitions(common)?;
        let (system, _) = self.model.load(&[Source::read(file)?], limits)?;
        self.play(&system, common)
            .map_err(|error| error.note(format!("in run {} of seed {}", self.run, self.seed)))?;
        Ok(Exit::Yes)
    }

    fn play(&self, system: &MaudeSystem, common: &Common) -> Result<()> {
        let (mut run, mut stream) = (system.new_run()?, Stream::new(self.seed, self.run));
        let max_steps = self.max_steps.unwrap_or(DEFAULT_MAX_STEPS);
        system.start(&mut run, &mut stream)?;
        let (mut steps, mut time, mut state, mut trace) =
            (0, system.time(&mut run)?, run.state(), Vec::new());
        let finished = loop {
            match (self.trace, common.json) {
                (true, true) => trace.push(json!({"time": time, "state": system.show(&run, &state)?})),
                (true, false) => {
                    print(format_args!("step {steps}, time {time}: {}", system.show(&run, &state)?))?
                }
                _ => {}
            }
            if !system.step(&mut run, &mut stream)? {
                break true;
            }
            let next = system.time(&mut run)?;
            if self.until.is_some_and(|until| next > until) {
                break false;
            } else if steps == max_steps {
                let error =
                    Error::limit(format!("the run has not ended after {max_steps} steps, at time {time}"));
                return Err(error.help("stop it with --until T, or raise --max-steps"));
            }
            (steps, time, state) = (steps + 1, next, run.state());
        };
        let state = system.show(&run, &state)?;
        if common.json {
            let report = json!({"format": 1, "seed": self.seed, "run": self.run, "end_time": time, "steps": steps,
                "finished": finished, "state": state, "trace": self.trace.then_some(trace)});
            return print(format_args!("{report:#}"));
        }
        print(format_args!(
            "{} at time {time}, after {steps} steps\n{state}",
            if finished { "ended" } else { "stopped" }
        ))
    }
}
