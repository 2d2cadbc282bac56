//! Arguments, progress and exit codes: the only place that prints.

mod check;
mod common;
mod completions;
mod examples;
mod explore;
mod export;
mod files;
mod interrupt;
mod limits;
mod ltl;
mod maude;
mod page;
mod repl;
mod run;
mod search;
mod smc;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::source::{ErrorKind, Result};
use common::Common;

#[derive(Parser)]
#[command(name = "sscc", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Run(run::Run),
    Export(export::Export),
    Smc(Box<smc::Smc>),
    Repl(repl::Repl),
    Search(search::Search),
    Ltl(ltl::Ltl),
    Examples(examples::Examples),
    Completions(completions::Completions),
}

/// How a command ended. The numbers are the exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    /// Done, found or holds.
    Yes = 0,
    /// Not found, or fails.
    No = 1,
    BadInput = 2,
    /// A limit was reached, or Z3 could not decide.
    NoAnswer = 3,
}

/// The `sscc` command. It is public for the binary's sake, and is no part of the library.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let exit = dispatch(arguments.command, &arguments.common).unwrap_or_else(|error| {
        arguments.common.fail(&error);
        if error.kind() == ErrorKind::Input { Exit::BadInput } else { Exit::NoAnswer }
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command, common: &Common) -> Result<Exit> {
    match command {
        Command::Check(check) => check.execute(common),
        Command::Run(run) => run.execute(common),
        Command::Export(export) => export.execute(common),
        Command::Smc(smc) => smc.execute(common),
        Command::Repl(repl) => repl.execute(common),
        Command::Search(search) => search.execute(common),
        Command::Ltl(ltl) => ltl.execute(common),
        Command::Examples(examples) => examples.execute(common),
        Command::Completions(completions) => completions.execute(common),
    }
}
