//! `--report`, for every command that has it.

use std::path::PathBuf;

use super::files;
use crate::report::html::Page;
use crate::source::{Result, write_whole};

#[derive(clap::Args)]
pub(super) struct ReportFlag {
    /// Also write the result as one self-contained page
    #[arg(long, value_name = "FILE.html", value_parser = files::output())]
    report: Option<PathBuf>,
}

impl ReportFlag {
    pub(super) fn is_set(&self) -> bool {
        self.report.is_some()
    }

    pub(super) fn path(&self) -> Option<&std::path::Path> {
        self.report.as_deref()
    }

    /// Writes the page if one was asked for. `seed` is the seed in use, if the result depends on one.
    pub(super) fn write(&self, seed: Option<u64>, page: impl FnOnce() -> Result<Page>) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        let arguments = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
        let html = page()?.finish(&command_line(arguments.collect(), seed));
        write_whole(path, |out| out.write_all(html.as_bytes()))
    }
}

fn command_line(mut arguments: Vec<String>, seed: Option<u64>) -> String {
    let has_seed = arguments.iter().any(|argument| argument == "--seed" || argument.starts_with("--seed="));
    if let Some(seed) = seed.filter(|_| !has_seed) {
        let end = arguments.iter().position(|argument| argument == "--").unwrap_or(arguments.len());
        arguments.splice(end..end, ["--seed".to_owned(), seed.to_string()]);
    }
    arguments.iter().fold("sscc".to_owned(), |line, argument| line + " " + &quoted(argument))
}

/// The argument as a POSIX shell would need it.
fn quoted(argument: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "-_./=:,%+@".contains(c);
    if !argument.is_empty() && argument.chars().all(plain) {
        argument.to_owned()
    } else {
        format!("'{}'", argument.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_can_be_pasted_into_a_shell_and_names_its_seed() {
        let line =
            |arguments: &[&str], seed| command_line(arguments.iter().map(|&a| a.into()).collect(), seed);
        assert_eq!(line(&["run", "it's here.sscc"], Some(1)), r"sscc run 'it'\''s here.sscc' --seed 1");
        assert_eq!(line(&["run", "--seed=7", "a.sscc"], Some(7)), "sscc run --seed=7 a.sscc");
        assert_eq!(line(&["search", "a.sscc", "blocked > 0"], None), "sscc search a.sscc 'blocked > 0'");
    }
}
