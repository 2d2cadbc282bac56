//! Carries out requests. One that can be continued is kept as a [`Job`].

use std::sync::Arc;
use std::time::Instant;

use cpu_time::ProcessTime;

use super::event::Statistics;
use super::request::{Request, Work};
use super::{Event, Sink, show};
use crate::maude::explored::Search;
use crate::maude::module::Module;
use crate::maude::print::Printer;
use crate::maude::session::{Session, Settings};
use crate::rewrite::{Held, Limits, Pattern, Printed, Term, Worker};
use crate::search::SearchOptions;
use crate::source::{Error, Result};

pub(super) struct Executor {
    seed: u32,
    limits: Limits,
    sink: Sink,
    /// The module of the last command, with its worker and what that command left to do.
    bench: Option<Bench>,
}

struct Bench {
    module: Arc<Module>,
    worker: Worker,
    job: Option<Job>,
}

enum Job {
    Rewrite { term: Held, gas: Option<u64> },
    Match { pattern: Pattern, subject: Held, extension: bool, found: u64 },
    Search { search: Box<Search>, pattern: Pattern, found: u64 },
}

/// One command at work.
struct Turn<'a> {
    sink: &'a Sink,
    settings: &'a Settings,
    printer: Printer<'a>,
    worker: &'a mut Worker,
    started: (ProcessTime, Instant),
    rewrites_before: u64,
}

impl Executor {
    pub(super) fn new(seed: u32, limits: Limits, sink: Sink) -> Self {
        Self { seed, limits, sink, bench: None }
    }

    pub(super) fn configure(&mut self, change: impl FnOnce(&mut u32, &mut Limits)) {
        change(&mut self.seed, &mut self.limits);
        self.bench = None;
    }

    pub(super) fn execute(&mut self, session: &Session, request: Request) -> Result<()> {
        let (Request { module, heading, work, bound }, settings) = (request, &session.settings);
        (self.sink)(heading)?;
        match work {
            Work::Show(subject) => {
                let search = self.bench.as_mut().and_then(|bench| match &mut bench.job {
                    Some(Job::Search { search, .. }) => Some((&*bench.module, &mut **search)),
                    _ => None,
                });
                return (self.sink)(Event::Text(show::show(subject, session, &module, search, bound)?));
            }
            Work::Continue => {}
            _ => self.prepare(module)?,
        }
        let Bench { module, worker, job } = self.bench.as_mut().ok_or_else(nothing_to_continue)?;
        worker.on_print(printer(module, settings, &self.sink));
        if settings.clear_rules && matches!(work, Work::Rewrite { .. }) {
            worker.restart(self.seed);
        }
        let (started, rewrites_before) = ((ProcessTime::now(), Instant::now()), worker.rewrites());
        worker.set_limits(Limits {
            rewrites: self.limits.rewrites.saturating_add(rewrites_before),
            ..self.limits.clone()
        });
        let mut turn = Turn {
            sink: &self.sink,
            settings,
            printer: module.printer(settings.style),
            worker,
            started,
            rewrites_before,
        };
        let job = match work {
            Work::Parse(term) => return turn.parse(&term),
            Work::Reduce(term) => return turn.reduce(&term),
            Work::Check(term) => return turn.check(&term),
            Work::Rewrite { term, gas } => job.insert(Job::Rewrite { term: turn.worker.load(&term)?, gas }),
            Work::Match { pattern, subject, extension } => {
                job.insert(Job::Match { pattern, subject: turn.worker.load(&subject)?, extension, found: 0 })
            }
            Work::Search(query) => {
                let search =
                    Search::new(module.theory()?, &query, self.limits.clone(), &SearchOptions::new())?;
                job.insert(Job::Search { search: Box::new(search), pattern: query.pattern, found: 0 })
            }
            Work::Continue | Work::Show(_) => job.as_mut().ok_or_else(nothing_to_continue)?,
        };
        turn.advance(job, bound)
    }

    fn prepare(&mut self, module: Arc<Module>) -> Result<()> {
        match &mut self.bench {
            Some(bench) if Arc::ptr_eq(&bench.module, &module) => bench.job = None,
            _ => {
                let mut worker = Worker::new(module.theory()?);
                worker.restart(self.seed);
                self.bench = Some(Bench { module, worker, job: None });
            }
        }
        Ok(())
    }
}

fn nothing_to_continue() -> Error {
    Error::input("there is no `rewrite`, `match` or `search` to continue")
}

type PrintHook = Box<dyn FnMut(&[Printed])>;

/// What to do with `print` attributes.
fn printer(module: &Arc<Module>, settings: &Settings, sink: &Sink) -> PrintHook {
    let (module, settings, sink) = (module.clone(), settings.clone(), sink.clone());
    Box::new(move |items| {
        if !settings.print_attribute {
            return;
        }
        let texts = items.iter().map(|item| match item {
            Printed::Text(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            Printed::Term(term) => module.printer(settings.style).term(term),
        });
        // A sink that fails here will fail again when the command reports its result.
        sink(Event::Text(texts.chain(settings.print_newline.then(|| "\n".into())).collect())).ok();
    })
}

impl Turn<'_> {
    fn statistics(&self, states: Option<usize>, rewrites: u64) -> Statistics {
        let times = self.settings.show_timing.then(|| (self.started.0.elapsed(), self.started.1.elapsed()));
        Statistics { states, rewrites, times, shown: self.settings.show_stats }
    }

    fn result(&self, term: &Held) -> Result<()> {
        let statistics = Some(self.statistics(None, self.worker.rewrites() - self.rewrites_before));
        let sort = self.printer.scope.sorts().name(self.worker.sort(term)).into();
        (self.sink)(Event::Result { sort, term: self.printer.term(&self.worker.export(term)?), statistics })
    }

    fn parse(&self, term: &Term) -> Result<()> {
        let sort = self.printer.scope.signature.least_sort(term.root()).unwrap_or_default();
        let sort = self.printer.scope.sorts().name(sort).into();
        (self.sink)(Event::Result { sort, term: self.printer.term(term), statistics: None })
    }

    fn reduce(&mut self, term: &Term) -> Result<()> {
        let term = self.worker.load(term)?;
        let term = self.worker.reduce(&term)?;
        self.result(&term)
    }

    fn check(&mut self, formula: &Term) -> Result<()> {
        let formula = self.worker.load(formula)?;
        let answer = self.worker.satisfiable(&formula)?;
        let fault =
            || Error::input("`check` needs a formula of sort `Boolean`, made only of the operators of `smt`");
        (self.sink)(Event::Satisfiable(answer.ok_or_else(fault)?))
    }

    fn advance(&mut self, job: &mut Job, bound: Option<u64>) -> Result<()> {
        match job {
            Job::Rewrite { term, gas } => {
                (*term, _) = match gas {
                    Some(gas) => self.worker.frewrite(term, bound, *gas)?,
                    None => self.worker.rewrite(term, bound)?,
                };
                self.result(term)
            }
            Job::Match { pattern, subject, extension, found } => {
                self.matches(pattern, subject, *extension, found, bound)
            }
            Job::Search { search, pattern, found } => self.solutions(search, pattern, found, bound),
        }
    }

    fn bindings(&self, pattern: &Pattern, values: &[Term]) -> Vec<(String, String)> {
        let pairs = pattern.variables().iter().zip(values);
        pairs.map(|(variable, value)| (self.printer.variable(variable), self.printer.term(value))).collect()
    }

    fn matches(
        &mut self,
        pattern: &Pattern,
        subject: &Held,
        extension: bool,
        found: &mut u64,
        bound: Option<u64>,
    ) -> Result<()> {
        let limit = bound.map_or(u64::MAX, |bound| found.saturating_add(bound));
        let matches = self.worker.matches(pattern, subject, limit.try_into().unwrap_or(usize::MAX))?;
        if matches.is_empty() && limit > 0 {
            return (self.sink)(Event::NoMatch);
        }
        for matcher in matches.iter().skip(*found as usize) {
            *found += 1;
            let values =
                matcher.bindings.iter().map(|value| self.worker.export(value)).collect::<Result<Vec<_>>>()?;
            let portion = matcher.portion.as_ref().map(|portion| self.worker.export(portion)).transpose()?;
            let portion =
                extension.then(|| portion.map_or("(whole)".into(), |portion| self.printer.term(&portion)));
            (self.sink)(Event::Matcher {
                number: *found,
                portion,
                bindings: self.bindings(pattern, &values),
            })?;
        }
        Ok(())
    }

    fn solutions(
        &self,
        search: &mut Search,
        pattern: &Pattern,
        found: &mut u64,
        bound: Option<u64>,
    ) -> Result<()> {
        for _ in 0..bound.unwrap_or(u64::MAX) {
            let solution = search.next_solution()?;
            let statistics = self.statistics(Some(search.states()), search.rewrites());
            let Some(solution) = solution else {
                return (self.sink)(Event::Exhausted { found: *found, statistics });
            };
            *found += 1;
            let bindings = self.bindings(pattern, &solution.bindings);
            (self.sink)(Event::Solution { number: *found, state: solution.state, statistics, bindings })?;
        }
        Ok(())
    }
}
