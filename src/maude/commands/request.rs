//! A command with its module found and its terms parsed.

use std::sync::Arc;

use super::Event;
use crate::maude::explored::SearchQuery;
use crate::maude::mixfix::{Goal, Parsed};
use crate::maude::module::{Module, pattern};
use crate::maude::session::Session;
use crate::maude::syntax::{Command, Subject, Verb};
use crate::rewrite::{Pattern, Term};
use crate::source::{Result, Source};

pub(super) struct Request {
    pub(super) module: Arc<Module>,
    pub(super) heading: Event,
    pub(super) work: Work,
    /// The most rewrites, matches or solutions; for `show path`, the state.
    pub(super) bound: Option<u64>,
}

pub(super) enum Work {
    Parse(Term),
    Reduce(Term),
    /// With gas, it is fair to positions.
    Rewrite {
        term: Term,
        gas: Option<u64>,
    },
    Match {
        pattern: Pattern,
        subject: Term,
        extension: bool,
    },
    Search(SearchQuery),
    Check(Term),
    Continue,
    Show(Subject),
}

impl Request {
    pub(super) fn new(session: &mut Session, source: &Source, command: &Command) -> Result<Self> {
        let module = session.module_of(source, command)?;
        let (work, text) = work(&module, session, source, command)?;
        let bounds = match command.bounds {
            [None, None] => String::new(),
            [Some(first), None] => format!("[{first}] "),
            [first, Some(second)] => {
                format!("[{}, {second}] ", first.map(|first| first.to_string()).unwrap_or_default())
            }
        };
        let (verb, name) = (command.verb.keyword(), module.name());
        let echo = text
            .filter(|_| session.settings.show_command)
            .map(|text| format!("{verb} {bounds}in {name} : {text} ."));
        let heading =
            Event::Command { verb, module: name.into(), line: source.line(command.span.start), echo };
        Ok(Self { module, heading, work, bound: command.bounds[0] })
    }
}

/// What to do, and how to repeat what was asked.
fn work(
    module: &Module,
    session: &Session,
    source: &Source,
    command: &Command,
) -> Result<(Work, Option<String>)> {
    let (style, body) = (session.settings.style, &command.body);
    let printer = module.printer(style);
    let on_term = |work: &dyn Fn(Term) -> Work| {
        let term = module.parser(source).term(body, None)?;
        let text = session.settings.show_command.then(|| printer.term(&term));
        Ok((work(term), text))
    };
    match command.verb {
        Verb::Continue => Ok((Work::Continue, None)),
        Verb::Show(subject) => Ok((Work::Show(subject), None)),
        Verb::Parse => Ok((Work::Parse(module.parser(source).term(body, None)?), None)),
        Verb::Reduce => on_term(&Work::Reduce),
        Verb::Check => on_term(&Work::Check),
        Verb::Rewrite => on_term(&|term| Work::Rewrite { term, gas: None }),
        Verb::FairRewrite => {
            on_term(&|term| Work::Rewrite { term, gas: Some(command.bounds[1].unwrap_or(1).max(1)) })
        }
        Verb::Search => {
            module.search_query(source, command, style).map(|(query, text)| (Work::Search(query), Some(text)))
        }
        Verb::Match | Verb::ExtendedMatch => {
            let (parser, extension) = (module.parser(source), command.verb == Verb::ExtendedMatch);
            let Parsed { head, conditions } = parser.parse(body, Goal::Match)?;
            let text = printer.relation(&head.left, head.relation, &head.right)
                + &printer.conditions("such that", &conditions);
            let pattern = pattern(parser, body, head.left, conditions, extension)?;
            Ok((Work::Match { pattern, subject: head.right, extension }, Some(text)))
        }
    }
}
