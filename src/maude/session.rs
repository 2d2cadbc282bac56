//! Follows files from top to bottom: modules, views, `load`, `select` and `set`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::explored::SearchQuery;
use super::library::{Definition, Library};
use super::module::Module;
use super::name::Name;
use super::print::Style;
use super::reader::{Reader, lone_command};
use super::syntax::{Class, Command, Flag, Item, Setting, Verb, Word};
use super::{prelude, refused};
use crate::source::{Error, ErrorKind, Result, Source};

/// How deep files may load files.
const MAX_LOAD_DEPTH: usize = 64;
/// Reading stops after this many items with errors.
const MAX_FAULTS: usize = 50;

/// What `set` changes.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) style: Style,
    pub(super) show_command: bool,
    pub(super) show_stats: bool,
    pub(super) show_timing: bool,
    pub(super) clear_rules: bool,
    pub(super) print_attribute: bool,
    pub(super) print_newline: bool,
    /// The modules that each new module imports unasked.
    includes: Vec<Name>,
}

pub(crate) struct Session {
    pub(super) library: Library,
    pub(super) settings: Settings,
    current: Name,
    /// When each file that has been loaded was last changed.
    loaded: FxHashMap<PathBuf, Option<SystemTime>>,
    /// Whether `quit` was read.
    pub(super) has_quit: bool,
}

/// Takes a command, and whether all before it was sound.
pub(super) type Handler<'a> = dyn FnMut(&mut Session, &Source, Command, bool) -> Result<()> + 'a;

/// One pass over a file and all that it loads.
struct Pass<'a, 'h> {
    session: &'a mut Session,
    handler: &'a mut Handler<'h>,
    open: Vec<PathBuf>,
    faults: Vec<Error>,
    /// Set when going on would only report the consequences of an error.
    abandoned: bool,
}

impl Session {
    pub(crate) fn new() -> Self {
        let settings = Settings {
            style: Style::default(),
            show_command: true,
            show_stats: true,
            show_timing: true,
            clear_rules: true,
            print_attribute: false,
            print_newline: true,
            includes: vec!["BOOL".into()],
        };
        Self {
            library: Library::new(),
            settings,
            current: "CONVERSION".into(),
            loaded: FxHashMap::default(),
            has_quit: false,
        }
    }

    /// Takes in the modules and views of a file, and passes over its commands.
    pub(crate) fn load(&mut self, source: &Source) -> Result<()> {
        self.follow(source, &mut |_, _, _, _| Ok(()))
    }

    /// Every file that has been loaded, in no order.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.loaded.keys().map(PathBuf::as_path)
    }

    /// With no name, the module that was last entered or selected.
    pub(crate) fn module(&mut self, name: Option<&str>) -> Result<Arc<Module>> {
        let name = name.map_or_else(|| self.current.clone(), Name::from);
        self.library.module(&name)
    }

    /// Reads `[n, d] in M : T =>* P such that C`. Its own module, if it names one, goes before `module`.
    pub(crate) fn search_query(
        &mut self,
        source: &Source,
        module: Option<&str>,
    ) -> Result<(Arc<Module>, SearchQuery)> {
        let command = lone_command(Verb::Search, source)?;
        let module = match &command.module {
            Some(word) => self.library.module_at(source, word)?,
            None => self.module(module)?,
        };
        let module = module.fit_for(source, &command.body)?;
        let (query, _) = module.search_query(source, &command, Style::default())?;
        Ok((module, query))
    }

    /// The module that a command runs in. Naming one selects it.
    pub(super) fn module_of(&mut self, source: &Source, command: &Command) -> Result<Arc<Module>> {
        if let Some(word) = &command.module {
            self.select(source, word)?;
        }
        self.module(None)?.fit_for(source, &command.body)
    }

    /// Goes on after an error in the input, so as to report them all at once.
    pub(super) fn follow(&mut self, source: &Source, handler: &mut Handler<'_>) -> Result<()> {
        self.has_quit = false;
        let mut pass =
            Pass { session: self, handler, open: Vec::new(), faults: Vec::new(), abandoned: false };
        pass.file(source);
        Error::all(pass.faults)
    }

    fn select(&mut self, source: &Source, word: &Word) -> Result<()> {
        self.library.module_at(source, word)?;
        self.current = word.name.clone();
        Ok(())
    }

    fn enter(&mut self, class: Class, name: Name, definition: Definition) -> Result<()> {
        let is_text = matches!(definition, Definition::Module(..) | Definition::View(_));
        self.library.define(class, name.clone(), definition);
        let checked = match class {
            _ if !is_text => Ok(()),
            Class::Module => self.library.module(&name).map(drop),
            Class::View => self.library.view(&name).map(drop),
        };
        if class == Class::Module {
            self.current = name.clone();
        }
        checked.inspect_err(|_| self.library.define(class, name, Definition::Faulty))
    }

    fn set(&mut self, setting: Setting) {
        let settings = &mut self.settings;
        match setting {
            Setting::Ignored => {}
            Setting::Include { module, on } => {
                settings.includes.retain(|name| *name != module);
                settings.includes.extend(on.then_some(module));
            }
            Setting::Flag(flag, on) => {
                *match flag {
                    Flag::ShowCommand => &mut settings.show_command,
                    Flag::ShowStats => &mut settings.show_stats,
                    Flag::ShowTiming => &mut settings.show_timing,
                    Flag::ClearRules => &mut settings.clear_rules,
                    Flag::PrintAttribute => &mut settings.print_attribute,
                    Flag::PrintAttributeNewline => &mut settings.print_newline,
                    Flag::PrintMixfix => &mut settings.style.mixfix,
                    Flag::PrintParentheses => &mut settings.style.parentheses,
                    Flag::PrintFlat => &mut settings.style.flat,
                    Flag::PrintFormat => &mut settings.style.format,
                    Flag::PrintNumber => &mut settings.style.numbers,
                    Flag::PrintRational => &mut settings.style.rationals,
                } = on;
            }
        }
    }

    /// Loads one of our own files, and says whether there is one of that name.
    fn load_standard(&mut self, file: &str) -> Result<bool> {
        for (class, name) in prelude::contents(file) {
            self.enter(class, name.into(), Definition::Standard)?;
        }
        if file == "smt" {
            // Maude's file of this name leaves these settings behind, and models rely on them.
            self.set(Setting::Include { module: "BOOL".into(), on: false });
            self.set(Setting::Include { module: "BOOLEAN".into(), on: true });
        }
        Ok(prelude::contents(file).next().is_some())
    }
}

impl Pass<'_, '_> {
    fn file(&mut self, source: &Source) {
        let path = source.path().map(identity);
        self.session.loaded.extend(path.clone().map(|path| (path.clone(), changed(&path))));
        self.open.push(path.unwrap_or_default());
        let mut reader = Reader::new(source, 0);
        while !self.abandoned && !self.session.has_quit {
            self.session.library.met_fault = false;
            let outcome = match reader.item() {
                Ok(None | Some(Item::EndOfFile)) => break,
                Ok(Some(item)) => self.item(source, item),
                Err(error) => {
                    let failed = reader.failed().cloned();
                    failed
                        .map_or(Ok(()), |(class, name)| self.session.enter(class, name, Definition::Faulty))
                        .and(Err(error))
                }
            };
            if let Err(error) = outcome
                && (self.faults.is_empty() || !self.session.library.met_fault)
            {
                self.abandoned |= error.kind() != ErrorKind::Input || self.faults.len() >= MAX_FAULTS;
                self.faults.push(error);
            }
        }
        self.open.pop();
    }

    fn item(&mut self, source: &Source, item: Item) -> Result<()> {
        let session = &mut *self.session;
        match item {
            Item::Module(text) => {
                let name = text.name.name.clone();
                session.enter(
                    Class::Module,
                    name,
                    Definition::Module(Arc::new(text), session.settings.includes.clone()),
                )?;
            }
            Item::View(text) => {
                session.enter(Class::View, text.name.name.clone(), Definition::View(Arc::new(text)))?
            }
            Item::Refused { name, feature } => {
                session.enter(Class::Module, name.name, Definition::Refused(feature))?
            }
            Item::Load { path, once } => {
                self.load(source, &path, once).inspect_err(|_| self.abandoned = true)?
            }
            Item::Set(setting) => session.set(setting),
            Item::Select(word) => session.select(source, &word)?,
            Item::Command(command) => (self.handler)(session, source, command, self.faults.is_empty())?,
            Item::Quit | Item::EndOfFile => session.has_quit = true,
        }
        Ok(())
    }

    fn load(&mut self, source: &Source, written: &Word, once: bool) -> Result<()> {
        let name = &*written.name;
        let candidates =
            ["", ".maude", ".fm", ".obj"].map(|extension| source.resolve(format!("{name}{extension}")));
        let Some(path) = candidates.iter().find(|path| path.is_file()) else {
            return self.load_missing(name, &candidates[1]).map_err(|error| error.at(source, written.span));
        };
        let known = identity(path);
        if once && self.session.loaded.get(&known) == Some(&changed(&known)) {
            return Ok(());
        } else if self.open.contains(&known) {
            let error =
                source.error(written.span, format!("{} is loaded while it is being loaded", path.display()));
            return Err(error.help("break the cycle, or write `sload`"));
        } else if self.open.len() > MAX_LOAD_DEPTH {
            return Err(
                source.error(written.span, format!("loads nest deeper than the limit of {MAX_LOAD_DEPTH}"))
            );
        }
        self.file(&Source::read(path).map_err(|error| error.at(source, written.span))?);
        Ok(())
    }

    fn load_missing(&mut self, name: &str, tried: &Path) -> Result<()> {
        let stem = name.trim_end_matches(".maude");
        if self.session.load_standard(stem)? {
            return Ok(());
        } else if let Some(feature) = refused::file(stem) {
            return Err(refused::error(&format!("the file `{stem}`"), feature));
        }
        let folder = tried.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        let error = Error::input(format!("there is no file `{name}`"))
            .note(format!("it was looked for in {}", folder.display()));
        let wanted = stem.rsplit('/').next().unwrap_or(stem);
        Err(error.suggest(wanted, names.iter().filter_map(|name| name.strip_suffix(".maude"))))
    }
}

/// The same for all paths to one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn changed(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}
