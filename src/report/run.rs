//! One run as text and as JSON.

use std::fmt::{self, Display, Formatter};

use serde_json::{Map, Value, json};

use super::search::counted;
use crate::model::{Reading, Run};

/// Deeper spaces are indented no further, since their paths already say where they are.
const MAX_INDENT: usize = 16;

impl Run {
    /// The run as `sscc run --json` prints it.
    pub fn to_json(&self) -> String {
        let spaces = self
            .spaces
            .iter()
            .map(|space| (space.path.clone(), json!({"store": space.store, "consistent": space.consistent})));
        let blocked = self.blocked.iter().map(
            |blocked| json!({"space": blocked.space, "process": blocked.process, "reason": blocked.reason}),
        );
        let observations = self.observations.iter().map(|(name, reading)| (name.clone(), reading.to_json()));
        let mut report = json!({
            "format": 1,
            "seed": self.seed,
            "run": self.run,
            "end_time": self.end_time,
            "steps": self.steps,
            "finished": self.finished,
            "spaces": spaces.collect::<Map<_, _>>(),
            "blocked": blocked.collect::<Vec<_>>(),
            "observations": observations.collect::<Map<_, _>>(),
        });
        if !self.trace.is_empty() {
            report["trace"] = self
                .trace
                .iter()
                .map(|step| json!({"time": step.time, "space": step.space, "action": step.action}))
                .collect();
        }
        format!("{report:#}")
    }

    fn write_trace(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = self.trace.iter().map(|step| step.space.chars().count()).max().unwrap_or(0).min(40);
        self.trace.iter().try_for_each(|step| {
            writeln!(f, "{:>10.4}  {:width$}  {}", step.time, step.space, step.action)
        })?;
        writeln!(f)
    }

    fn write_tree(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let depths: Vec<usize> = self.spaces.iter().map(|space| space.path.matches('.').count()).collect();
        // Read backwards, a space is the last of its siblings if none has been seen since a shallower one.
        let mut seen: Vec<bool> = Vec::new();
        let mut is_last: Vec<bool> = Vec::new();
        for &depth in depths.iter().rev() {
            seen.resize(depth + 1, false);
            is_last.push(!std::mem::replace(&mut seen[depth], true));
        }
        let mut rails: Vec<&str> = Vec::new();
        for ((space, depth), is_last) in self.spaces.iter().zip(depths).zip(is_last.into_iter().rev()) {
            let (branch, rail) = match (depth, is_last) {
                (0, _) => ("", ""),
                (_, true) => ("└─ ", "   "),
                (_, false) => ("├─ ", "│  "),
            };
            rails.truncate(depth);
            let verdict = if space.consistent { "" } else { "  (inconsistent)" };
            write!(
                f,
                "\n{}{branch}{}: {}{verdict}",
                rails[..depth.min(MAX_INDENT)].concat(),
                space.path,
                space.store
            )?;
            rails.push(rail);
        }
        Ok(())
    }
}

impl Reading {
    fn to_json(self) -> Value {
        match self {
            Self::Truth(value) => json!(value),
            Self::Number(value) if (value as i64) as f64 == value => json!(value as i64),
            Self::Number(value) => json!(value),
            Self::Unknown => Value::Null,
        }
    }
}

impl Display for Reading {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(value) => value.fmt(f),
            Self::Number(value) => f.write_str(&rounded(*value)),
            Self::Unknown => f.write_str("not known until the run ends"),
        }
    }
}

/// To six significant digits or six places, whichever is finer.
fn rounded(value: f64) -> String {
    let text = if value.abs() < 1.0 { format!("{value:.5e}") } else { format!("{value:.6}") };
    text.parse::<f64>().unwrap_or(value).to_string()
}

/// The run as `sscc run` prints it.
impl Display for Run {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.trace.is_empty() {
            self.write_trace(f)?;
        }
        let how = if self.finished { "Ended" } else { "Stopped" };
        let run = if self.run == 0 { String::new() } else { format!(", run {}", self.run) };
        writeln!(
            f,
            "{how} at time {} after {} (seed {}{run}).",
            rounded(self.end_time),
            counted(self.steps as usize, "step"),
            self.seed
        )?;
        self.write_tree(f)?;
        if !self.blocked.is_empty() {
            f.write_str("\n\nStill waiting")?;
            self.blocked.iter().try_for_each(|blocked| {
                write!(f, "\n  in {}: {}\n    {}", blocked.space, blocked.process, blocked.reason)
            })?;
        }
        if !self.observations.is_empty() {
            writeln!(f)?;
            self.observations.iter().try_for_each(|(name, reading)| write!(f, "\n{name} = {reading}"))?;
        }
        Ok(())
    }
}
