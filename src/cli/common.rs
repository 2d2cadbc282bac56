//! What every command shares: `-D`, `--json`, and the two output streams.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Params;
use crate::source::{Error, ErrorKind, Location, Result};

#[derive(clap::Args)]
pub(super) struct Common {
    /// Set a parameter of the model, or a $constant of the query
    #[arg(short = 'D', global = true, value_name = "NAME=VALUE", value_parser = definition)]
    pub(super) defines: Vec<(String, String)>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(super) json: bool,
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl Common {
    pub(super) fn params(&self) -> Params {
        Params(self.defines.clone())
    }

    /// Reports the error that ends the command.
    pub(super) fn fail(&self, error: &Error) {
        say(error);
        if self.json {
            let kind = match error.kind() {
                ErrorKind::Input => "input",
                ErrorKind::Limit => "limit",
                ErrorKind::Undecided => "undecided",
                ErrorKind::Cancelled => "cancelled",
            };
            let place = location_json(error.location());
            let report =
                json!({"format": 1, "error": {"kind": kind, "message": error.message(), "location": place}});
            // The error is on standard error already, and the exit code says the rest.
            print(format_args!("{report:#}")).ok();
        }
    }
}

pub(super) fn location_json(location: Option<Location>) -> Value {
    json!(location.map(|at| json!({"file": at.file, "line": at.line, "column": at.column})))
}

/// Writes a result and a line end to standard output. A reader that has gone away is no error.
pub(super) fn print(result: impl Display) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match writeln!(out, "{result}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("cannot write the result: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, where a failure has nowhere left to be reported.
pub(super) fn say(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}
