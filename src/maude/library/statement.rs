//! Parses and checks one membership, equation or rule.

use crate::maude::mixfix::{Goal, Parsed, Parser, string};
use crate::maude::syntax::{Bubble, StatementKind, StatementText};
use crate::rewrite::{Conclusion, Condition, PrintItem, Statement};
use crate::source::{Error, Result};

/// `None` for one that is well formed but not to be executed.
pub(super) fn statement(parser: Parser<'_>, text: &StatementText) -> Result<Option<Statement>> {
    let parsed = parser.parse(&text.body, goal(text.kind, text.conditional));
    let Parsed { head, conditions } = parsed.map_err(|error| check_keyword(parser, text, error))?;
    if text.kind != StatementKind::Rule
        && conditions.iter().any(|condition| matches!(condition, Condition::Rewrite { .. }))
    {
        return Err(parser.source.error(text.body.span(), "only a rule can have `=>` in its condition"));
    } else if text.nonexec {
        return Ok(None);
    }
    let statement = Statement {
        left: head.left,
        conclusion: match text.kind {
            StatementKind::Membership => Conclusion::HasSort(head.sort),
            StatementKind::Equation => Conclusion::Equals(head.right),
            StatementKind::Rule => Conclusion::RewritesTo(head.right),
        },
        conditions,
        label: text.label.clone(),
        owise: text.otherwise,
        print: text.print.as_ref().map_or(Ok(Vec::new()), |bubble| print_items(parser, bubble))?,
    };
    match statement.unbound_variable() {
        Some(variable) => {
            let error = parser.unbound(&text.body, variable);
            Err(error.help("bind it on the left or with `:=`, or mark the statement `[nonexec]`"))
        }
        None => Ok(Some(statement)),
    }
}

fn goal(kind: StatementKind, conditional: bool) -> Goal {
    match kind {
        StatementKind::Membership => Goal::Membership { conditional },
        StatementKind::Equation => Goal::Equation { conditional },
        StatementKind::Rule => Goal::Rule { conditional },
    }
}

/// Adds a hint if the statement would parse under another keyword.
fn check_keyword(parser: Parser<'_>, text: &StatementText, error: Error) -> Error {
    let kinds =
        [(StatementKind::Membership, "mb"), (StatementKind::Equation, "eq"), (StatementKind::Rule, "rl")];
    let mut keywords = kinds.into_iter().flat_map(|(kind, word)| [(kind, false, word), (kind, true, word)]);
    let is_unparsed = error.message().starts_with("no parse: expected");
    match keywords.find(|&(kind, conditional, _)| {
        is_unparsed && parser.parse(&text.body, goal(kind, conditional)).is_ok()
    }) {
        Some((_, conditional, word)) => {
            error.help(format!("did you mean `{}{word}`?", if conditional { "c" } else { "" }))
        }
        None => error,
    }
}

fn print_items(parser: Parser<'_>, bubble: &Bubble) -> Result<Vec<PrintItem>> {
    let items = parser.variables_in(bubble).into_iter().map(|(span, variable)| {
        let item = variable
            .map(PrintItem::Variable)
            .or_else(|| string(parser.source.slice(span)).map(PrintItem::Text));
        item.ok_or_else(|| parser.source.error(span, "`print` takes only strings and variables"))
    });
    items.collect()
}
