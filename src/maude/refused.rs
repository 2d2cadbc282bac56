//! The parts of Maude that are not supported, so that a use of one is refused by name.

use crate::source::Error;

pub(crate) const STRATEGIES: &str = "the strategy language";
const NARROWING: &str = "unification, variants and narrowing";
const REFLECTION: &str = "reflection beyond `upTerm`, `downTerm`, `metaCheck` and `metaPrettyPrint`";
const EXTERNAL: &str = "external objects";

pub(crate) fn error(what: &str, feature: &str) -> Error {
    Error::input(format!("{what} is not supported"))
        .note(format!("sscc leaves out {feature}; see docs/maude.md"))
}

/// The feature that a command belongs to, if it is one of Maude's that we lack.
pub(crate) fn command(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        "srewrite" | "srew" | "dsrewrite" | "dsrew" => STRATEGIES,
        "unify" | "irredundant" | "irred" | "variant" | "filtered" | "get" | "narrow" | "xg-narrow"
        | "vu-narrow" | "fvu-narrow" | "{" => NARROWING,
        "smt-search" => "rewriting modulo SMT",
        "erewrite" | "erew" => EXTERNAL,
        "loop" | "(" => "loop mode and Full Maude",
        "debug" | "resume" | "abort" | "step" | "where" => "the debugger",
        "cd" | "pwd" | "ls" | "ll" | "pushd" | "popd" => "shell commands",
        _ => return None,
    })
}

/// Likewise for the modules of Maude's library.
pub(crate) fn module(name: &str) -> Option<&'static str> {
    Some(match name {
        "META-STRATEGY" | "STRATEGY-MODEL-CHECKER" => STRATEGIES,
        "META-VIEW" | "LEXICAL" | "META-MODEL-CHECKER" | "META-INTERPRETER" | "FULL-MAUDE" => REFLECTION,
        "FILE" | "STD-STREAM" | "SOCKET" | "PROCESS" | "TIME" | "PRNG" | "DIRECTORY" => EXTERNAL,
        "INITIAL-EQUALITY-PREDICATE" => "this part of Maude's library",
        "LOOP-MODE" => "loop mode and Full Maude",
        "LTL+" | "MODEL-CHECKER+" => "existential LTL formulas",
        _ => return None,
    })
}

/// Likewise for the files of Maude's library.
pub(crate) fn file(stem: &str) -> Option<&'static str> {
    Some(match stem {
        "file" | "socket" | "process" | "time" | "prng" => EXTERNAL,
        "metaInterpreter" | "full-maude" => REFLECTION,
        "linear" | "machine-int" => "this part of Maude's library",
        _ => return None,
    })
}

/// Likewise for the name after `id-hook`.
pub(crate) fn hook(name: &str) -> &'static str {
    match name {
        "SatSolverSymbol" => "the satisfiability of LTL formulas",
        "StrategyModelCheckerSymbol" => STRATEGIES,
        _ => "Maude's own `special` operators, except the model checker",
    }
}

/// Likewise for the operators of META-LEVEL.
pub(crate) fn operator(token: &str) -> Option<&'static str> {
    let family =
        |prefix| token.strip_prefix(prefix).is_some_and(|rest: &str| rest.starts_with(char::is_uppercase));
    let others =
        ["leastSort", "sortLeq", "sameKind", "getKind", "getKinds", "getTerm", "wellFormed", "glbSorts"];
    (family("meta") || family("up") || others.contains(&token)).then_some(REFLECTION)
}
