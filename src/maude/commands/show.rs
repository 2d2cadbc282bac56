//! The `show` commands.

use crate::maude::explored::Search;
use crate::maude::module::Module;
use crate::maude::print::Printer;
use crate::maude::session::Session;
use crate::maude::syntax::{Class, Subject};
use crate::rewrite::{Conclusion, Term};
use crate::source::{Error, Result};

/// `search` is the last search with its module, if the last command was one.
pub(super) fn show(
    subject: Subject,
    session: &Session,
    module: &Module,
    search: Option<(&Module, &mut Search)>,
    state: Option<u64>,
) -> Result<String> {
    let (style, sorts) = (session.settings.style, module.scope.sorts());
    let printer = module.printer(style);
    let names = |class| session.library.names(class).into_iter().map(String::from).collect();
    let statements = |wanted: fn(&Conclusion) -> bool| -> Result<Vec<String>> {
        let all = module.statements()?;
        Ok(all
            .iter()
            .filter(|statement| wanted(&statement.conclusion))
            .map(|statement| printer.statement(statement))
            .collect())
    };
    let lines = match subject {
        Subject::Modules => names(Class::Module),
        Subject::Views => names(Class::View),
        Subject::Module => vec![module.text.0.slice(module.text.1).into()],
        Subject::Sorts => {
            let all = sorts.kinds().flat_map(|kind| sorts.members(kind).skip(1));
            all.map(|sort| format!("sort {} .", sorts.name(sort))).collect()
        }
        Subject::Operators => {
            let declared = module.unit.declarations().flat_map(|part| &part.operators);
            let mut symbols: Vec<_> =
                declared.filter_map(|operator| module.scope.find(&operator.full_name()).ok()).collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols.into_iter().flat_map(|symbol| printer.operator(symbol)).collect()
        }
        Subject::Memberships => statements(|conclusion| matches!(conclusion, Conclusion::HasSort(_)))?,
        Subject::Equations => statements(|conclusion| matches!(conclusion, Conclusion::Equals(_)))?,
        Subject::Rules => statements(|conclusion| matches!(conclusion, Conclusion::RewritesTo(_)))?,
        Subject::Path | Subject::PathLabels | Subject::PathStates | Subject::SearchGraph => {
            let (module, search) =
                search.ok_or_else(|| Error::input("this needs a `search` as the last command"))?;
            match state {
                Some(state) => path(subject, module, module.printer(style), search, state as usize)?,
                None => graph(module, module.printer(style), search)?,
            }
        }
    };
    Ok(lines.into_iter().map(|line| line + "\n").collect())
}

fn state_line(printer: Printer<'_>, number: usize, term: &Term) -> String {
    let sort = printer.scope.signature.least_sort(term.root()).unwrap_or_default();
    format!("state {number}, {}: {}", printer.scope.sorts().name(sort), printer.term(term))
}

fn path(
    subject: Subject,
    module: &Module,
    printer: Printer<'_>,
    search: &mut Search,
    state: usize,
) -> Result<Vec<String>> {
    let (theory, mut lines) = (module.theory()?, Vec::new());
    for (rule, number, term) in search.path(state)? {
        lines.extend(rule.map(|rule| theory.rule(rule)).map(|rule| match (subject, rule.label.as_deref()) {
            (Subject::Path, _) => format!("===[ {} ]===>", printer.statement(rule)),
            (Subject::PathLabels, label) => label.unwrap_or("(unlabeled rule)").into(),
            (_, label) => format!("--- {} --->", label.unwrap_or("(unlabeled rule)")),
        }));
        lines.extend((subject != Subject::PathLabels).then(|| state_line(printer, number, &term)));
    }
    Ok(lines)
}

fn graph(module: &Module, printer: Printer<'_>, search: &mut Search) -> Result<Vec<String>> {
    let (theory, mut lines) = (module.theory()?, Vec::new());
    for state in 0..search.states() {
        lines.extend((state > 0).then(String::new));
        lines.push(state_line(printer, state, &search.term(state)?));
        let mut arcs = search.arcs(state)?;
        arcs.sort_by_key(|&(rule, target)| (target, rule.0));
        arcs.dedup();
        for (number, parallel) in arcs.chunk_by(|a, b| a.1 == b.1).enumerate() {
            let rules: String = parallel
                .iter()
                .map(|&(rule, _)| format!(" ({})", printer.statement(theory.rule(rule))))
                .collect();
            lines.push(format!("arc {number} ===> state {}{rules}", parallel[0].1));
        }
    }
    Ok(lines)
}
