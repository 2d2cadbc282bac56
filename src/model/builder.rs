//! Models put together in code.

use std::collections::HashMap;
use std::fmt::{self, Display};

use super::Model;
use crate::source::Result;

/// The declarations of a model, in any order. [`Model::builder`] starts one.
///
/// Names, paths, constraints, durations and observations are written as in a `.sscc` file. The builder
/// prints as such a file, and errors point into that text.
///
/// ```
/// use sscc::{Model, Process, RunOptions};
///
/// let report = |worker| Process::tell(format!("X >= {worker}")).out_of(worker).inside(worker);
/// let model = Model::builder()
///     .int("X")
///     .tell_time("root", 1)
///     .ask_time("root", 0)
///     .in_time("root", 2)
///     .out_time("root", 2)
///     .run("root", Process::par((1..=3).map(report)))
///     .run("root", Process::ask("X > 2", Process::tell("X < 9")))
///     .build()?;
/// assert_eq!(model.run(&RunOptions::new())?.end_time, 6.0);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ModelBuilder {
    lines: Vec<String>,
    /// Each path with its parts, in the order first named. A file declares a space only once.
    spaces: Vec<(String, Vec<String>)>,
    positions: HashMap<String, usize>,
}

impl ModelBuilder {
    /// Declares an integer variable.
    pub fn int(self, name: impl Display) -> Self {
        self.line(format!("int {name};"))
    }

    /// Declares a real variable.
    pub fn real(self, name: impl Display) -> Self {
        self.line(format!("real {name};"))
    }

    /// Declares a Boolean variable.
    pub fn bool(self, name: impl Display) -> Self {
        self.line(format!("bool {name};"))
    }

    /// Declares a constant.
    pub fn param(self, name: impl Display, value: impl Display) -> Self {
        self.line(format!("param {name} = {value};"))
    }

    /// Sets the time that an ask pays for each unit of its store's size.
    pub fn factor(self, time: impl Display) -> Self {
        self.line(format!("factor {time};"))
    }

    /// Declares a space, such as `0.1.root`, and its ancestors. So does every call that takes a path.
    pub fn space(mut self, path: impl Display) -> Self {
        self.parts(path);
        self
    }

    /// Adds a constraint to the store with which a space starts.
    pub fn store(self, path: impl Display, constraint: impl Display) -> Self {
        self.part(path, format_args!("store {constraint}"))
    }

    /// Sets how long a `tell` takes in a space and its descendants: a number, or a law such as `Exp(2)`.
    pub fn tell_time(self, path: impl Display, duration: impl Display) -> Self {
        self.part(path, format_args!("time tell = {duration}"))
    }

    /// Likewise for `ask`.
    pub fn ask_time(self, path: impl Display, duration: impl Display) -> Self {
        self.part(path, format_args!("time ask = {duration}"))
    }

    /// Likewise for `in`.
    pub fn in_time(self, path: impl Display, duration: impl Display) -> Self {
        self.part(path, format_args!("time in = {duration}"))
    }

    /// Likewise for `out`.
    pub fn out_time(self, path: impl Display, duration: impl Display) -> Self {
        self.part(path, format_args!("time out = {duration}"))
    }

    /// Starts a process in a space at time 0.
    pub fn run(self, path: impl Display, process: Process) -> Self {
        self.part(path, format_args!("run {process}"))
    }

    /// Names a process for [`Process::call`]. It may call itself.
    pub fn define(self, name: impl Display, body: Process) -> Self {
        self.line(format!("proc {name} = {body};"))
    }

    /// Names an observation.
    pub fn observe(self, name: impl Display, observation: impl Display) -> Self {
        self.line(format!("observe {name} = {observation};"))
    }

    /// Checks and compiles the model.
    pub fn build(&self) -> Result<Model> {
        Model::parse(&self.to_string())
    }

    fn part(mut self, path: impl Display, part: fmt::Arguments<'_>) -> Self {
        self.parts(path).push(part.to_string());
        self
    }

    fn parts(&mut self, path: impl Display) -> &mut Vec<String> {
        let position = self.positions.entry(path.to_string()).or_insert_with_key(|path| {
            self.spaces.push((path.clone(), Vec::new()));
            self.spaces.len() - 1
        });
        &mut self.spaces[*position].1
    }

    fn line(mut self, line: String) -> Self {
        self.lines.push(line);
        self
    }
}

impl Display for ModelBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        self.spaces.iter().try_for_each(|(path, parts)| {
            writeln!(f, "space {path} {{")?;
            parts.iter().try_for_each(|part| writeln!(f, "  {part};"))?;
            writeln!(f, "}}")
        })
    }
}

/// A process for a [`ModelBuilder`]. It prints as in a `.sscc` file.
#[derive(Clone, Debug)]
#[must_use]
pub struct Process {
    /// Binds at least as tightly as `in` and `out`, so it may stand as an operand anywhere.
    text: String,
}

impl Process {
    /// `0`, which does nothing.
    pub fn stop() -> Self {
        Self { text: "0".to_owned() }
    }

    /// `tell(constraint)`.
    pub fn tell(constraint: impl Display) -> Self {
        Self { text: format!("tell({constraint})") }
    }

    /// `ask guard -> next`.
    pub fn ask(guard: impl Display, next: Self) -> Self {
        Self { text: format!("(ask ({guard}) -> {next})") }
    }

    /// `watch(next, guard)`.
    pub fn watch(next: Self, guard: impl Display) -> Self {
        Self { text: format!("watch({next}, {guard})") }
    }

    /// A process that [`ModelBuilder::define`] names.
    pub fn call(name: impl Display) -> Self {
        Self { text: name.to_string() }
    }

    /// All the branches, in parallel. With none it is `0`.
    pub fn par(branches: impl IntoIterator<Item = Self>) -> Self {
        let branches: Vec<String> = branches.into_iter().map(|branch| branch.text).collect();
        if branches.is_empty() { Self::stop() } else { Self { text: format!("({})", branches.join(" || ")) } }
    }

    /// One of the branches, each with its probability. These must sum to exactly 1, so give a third
    /// as `"1/3"`.
    pub fn exc(branches: impl IntoIterator<Item = (impl Display, Self)>) -> Self {
        Self::choice("exc", branches)
    }

    /// Each of the branches independently, with its probability.
    pub fn ind(branches: impl IntoIterator<Item = (impl Display, Self)>) -> Self {
        Self::choice("ind", branches)
    }

    /// `self in agent`: enters that agent's space, and goes on there.
    pub fn inside(self, agent: impl Display) -> Self {
        Self { text: format!("{self} in {agent}") }
    }

    /// `self out agent`: leaves that agent's space, and goes on in its parent.
    pub fn out_of(self, agent: impl Display) -> Self {
        Self { text: format!("{self} out {agent}") }
    }

    fn choice(form: &str, branches: impl IntoIterator<Item = (impl Display, Self)>) -> Self {
        let branches: Vec<String> =
            branches.into_iter().map(|(chance, branch)| format!("{chance}: {branch}")).collect();
        Self { text: format!("{form}({})", branches.join(", ")) }
    }
}

impl Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
