//! Finds and loads the query and the model, and shares out `-D` between them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use unicode_normalization::UnicodeNormalization;

use super::Smc;
use super::arguments::number;
use super::pmaude::ModelFlags;
use super::sweep::Sweep;
use crate::cli::Common;
use crate::cli::files::{is_maude, is_model};
use crate::quatex::{Prepared, Program, Query};
use crate::smc::{Identity, SmcOptions};
use crate::source::{Error, Result, Source};
use crate::system::Sample;
use crate::{Engine, Limits, Machine, MaudeSystem, Model, Params, Theory, rewrite};

/// Work to be done on a system of any type.
pub(super) trait Visitor {
    type Output;

    fn visit<S: Sample>(self, system: &S, program: &Program) -> Result<Self::Output>;
}

/// The files, which are read once, and all else that the points of a sweep share.
pub(super) struct Inputs {
    query: Query,
    constants: BTreeSet<String>,
    models: Vec<Source>,
    defines: Vec<(String, String)>,
    pub(super) sweep: Sweep,
    engine: Engine,
    limits: Limits,
    maude: ModelFlags,
    rewriting: rewrite::Limits,
    interrupt: Arc<AtomicBool>,
}

/// The model and the query at one point of the sweep.
pub(super) struct Loaded {
    system: System,
    pub(super) program: Program,
}

enum System {
    Machine(Machine),
    Theory(Box<Theory>),
    /// With the texts and settings that went into it.
    Maude(Box<MaudeSystem>, Vec<String>),
}

impl Inputs {
    pub(super) fn read(smc: &Smc, common: &Common) -> Result<Self> {
        let (model, file) = match smc.file.as_deref() {
            Some(file) if is_model(file) => (Some(file), None),
            file => (None, file),
        };
        if let Some(model) = model.filter(|_| smc.questions.is_empty()) {
            let error =
                Error::input(format!("{} is a model, and nothing is asked about it", model.display()));
            return Err(error
                .help("add a question, as in -e 'E[ end_time ]', or name a .quatex file and use --model"));
        }
        let asked = || Query::from_sources(smc.questions.iter().map(|text| Source::new("-e", text)));
        let query = match file {
            Some(file) if smc.questions.is_empty() => Query::load(file)?,
            Some(file) => Query::load(file)?.asking_instead(asked()?),
            None => asked()?,
        };
        let given: Vec<PathBuf> =
            model.map(Path::to_owned).into_iter().chain(smc.models.iter().cloned()).collect();
        let models = if given.is_empty() { find_models(&query, file)? } else { given };
        if models.is_empty() {
            let help = "name it with --model FILE, or with a comment `// model: FILE` in the query";
            return Err(Error::input("there is no model to run").help(help));
        }
        let inputs = Self::new(query, &models, common)?;
        if !inputs.is_maude() && (smc.maude.are_given() || smc.rewriting.are_given()) {
            return Err(Error::input(
                "--init, --module, --max-memory and --max-rewrites are for Maude files",
            ));
        }
        Ok(Self {
            sweep: Sweep::new(&smc.sweeps, &inputs.defines)?,
            engine: smc.engine.into(),
            limits: smc.limits.limits(),
            maude: smc.maude.clone(),
            rewriting: smc.rewriting.limits(),
            ..inputs
        })
    }

    fn new(query: Query, models: &[PathBuf], common: &Common) -> Result<Self> {
        let define =
            |(name, value): &(String, String)| (name.trim_start_matches('$').nfc().collect(), value.clone());
        Ok(Self {
            constants: query.constant_names(),
            query,
            models: models.iter().map(|path| Source::read(path)).collect::<Result<_>>()?,
            defines: common.defines.iter().map(define).collect(),
            sweep: Sweep::default(),
            engine: Engine::default(),
            limits: Limits::default(),
            maude: ModelFlags::default(),
            rewriting: rewrite::Limits::default(),
            interrupt: Arc::default(),
        })
    }

    pub(super) fn is_maude(&self) -> bool {
        self.models.iter().all(|model| model.path().is_some_and(is_maude))
    }

    /// The flag that makes a run give up.
    pub(super) fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupt)
    }

    pub(super) fn title(&self) -> String {
        format!("Estimates for {}", self.models.iter().map(Source::name).collect::<Vec<_>>().join(", "))
    }

    /// Tries the last point of the sweep, where a value is likeliest to be out of range.
    pub(super) fn check_sweep(&self) -> Result<()> {
        if self.sweep.len() > 1 { self.load(self.sweep.len() - 1).map(drop) } else { Ok(()) }
    }

    pub(super) fn load(&self, point: usize) -> Result<Loaded> {
        let defines = [self.defines.clone(), self.sweep.defines(point)].concat();
        let loaded =
            self.program(&defines).and_then(|program| Ok(Loaded { program, system: self.system(defines)? }));
        loaded.map_err(|error| self.sweep.blame(error, point))
    }

    fn program(&self, defines: &[(String, String)]) -> Result<Program> {
        let mut query = self.query.clone();
        for (name, value) in defines.iter().filter(|(name, _)| self.constants.contains(name)) {
            query = query
                .constant(name, number(value).map_err(|cause| Error::input(format!("-D {name}: {cause}")))?);
        }
        query.compile()
    }

    /// A name goes to the model unless only the query knows it.
    fn system(&self, defines: Vec<(String, String)>) -> Result<System> {
        if self.is_maude() {
            if let Some((name, _)) = defines.iter().find(|(name, _)| !self.constants.contains(name)) {
                let error =
                    Error::input(format!("the query has no `${name}`, and a Maude file has no parameters"));
                return Err(error.suggest(name, self.constants.iter().map(String::as_str)));
            }
            let limits = rewrite::Limits { cancel: Some(self.interrupt()), ..self.rewriting.clone() };
            return self
                .maude
                .load(&self.models, limits)
                .map(|(system, texts)| System::Maude(Box::new(system), texts));
        }
        let [source] = &self.models[..] else {
            return Err(Error::input("only Maude files can be combined; a .sscc model is one file"));
        };
        let compile = |wanted: &dyn Fn(&String) -> bool| {
            Model::compile(
                source,
                &Params(defines.iter().filter(|(name, _)| wanted(name)).cloned().collect()),
            )
        };
        let mut model = compile(&|name| !self.constants.contains(name))?;
        let shared: Vec<String> =
            model.parameter_names().into_iter().filter(|name| self.constants.contains(name)).collect();
        if !shared.is_empty() {
            model = compile(&|name| !self.constants.contains(name) || shared.contains(name))?;
        }
        Ok(match self.engine {
            Engine::Machine => System::Machine(model.machine(&self.limits)),
            Engine::Theory => System::Theory(Box::new(model.theory(&self.limits)?)),
        })
    }

    /// It is the same at every point of the sweep.
    pub(super) fn identity(&self, loaded: &Loaded, options: &SmcOptions) -> Identity {
        let defines: std::collections::BTreeMap<_, _> = self.defines.iter().cloned().collect();
        let mut model: Vec<String> = self.models.iter().map(|source| source.text().to_owned()).collect();
        model.extend(defines.iter().map(|(name, value)| format!("-D {name}={value}")));
        model.extend((0..self.sweep.len()).map(|point| self.sweep.describe(point)));
        match &loaded.system {
            System::Machine(_) => {}
            System::Theory(_) => model.push("--engine theory".to_owned()),
            System::Maude(_, texts) => model.extend_from_slice(texts),
        }
        Identity::new(&model, &self.query, options)
    }
}

impl Loaded {
    pub(super) fn visit<V: Visitor>(&self, visitor: V) -> Result<V::Output> {
        match &self.system {
            System::Machine(system) => visitor.visit(system, &self.program),
            System::Theory(system) => visitor.visit(&**system, &self.program),
            System::Maude(system, _) => visitor.visit(&**system, &self.program),
        }
    }

    pub(super) fn remark(&self) -> Option<String> {
        if let System::Maude(system, _) = &self.system { system.remark() } else { None }
    }
}

/// `sscc check` on a query: its syntax and names, and its observations too if it has a `.sscc` model.
/// What they mean in a Maude file depends on `--init` and `--module`.
pub(in crate::cli) fn check_query(path: &Path, common: &Common) -> Result<()> {
    struct Probe;

    impl Visitor for Probe {
        type Output = ();

        fn visit<S: Sample>(self, system: &S, program: &Program) -> Result<()> {
            Prepared::new(system, program).map(drop)
        }
    }

    let query = Query::load(path)?;
    let models = find_models(&query, Some(path))?;
    let inputs = Inputs::new(query, &models, common)?;
    if models.is_empty() || inputs.is_maude() {
        inputs.program(&inputs.defines).map(drop)
    } else {
        inputs.load(0)?.visit(Probe)
    }
}

/// Those that the query's comments name, or else its namesake.
fn find_models(query: &Query, file: Option<&Path>) -> Result<Vec<PathBuf>> {
    let named = query.models();
    let Some(file) = file.filter(|_| named.is_empty()) else { return Ok(named) };
    let namesakes = ["sscc", "maude"].iter().map(|extension| file.with_extension(extension));
    match namesakes.filter(|path| path.is_file()).collect::<Vec<_>>() {
        both if both.len() > 1 => {
            let message = format!("the model could be {} or {}", both[0].display(), both[1].display());
            Err(Error::input(message)
                .help("choose one with --model, or with a comment `// model: FILE` in the query"))
        }
        found => Ok(found),
    }
}
