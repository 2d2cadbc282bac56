//! Searches and verdicts as text and as JSON.

use std::fmt::{self, Display, Formatter};

use serde_json::{Map, Value, json};

use crate::search::{
    Counterexample, Coverage, Ending, Search, SearchLimit, Solution, Trace, TraceStep, Verdict, View,
};

/// A longer trace is printed without its middle.
const MAX_LINES: usize = 200;
/// Among more spaces than this, only those that the trace touches are printed.
const MAX_SPACES: usize = 40;

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Search {
    pub(super) fn headline(&self) -> String {
        let solutions = counted(self.solutions.len(), "solution");
        let states = counted(self.coverage.states, "state");
        match (self.found(), self.coverage.shortfall()) {
            (true, None) => format!("Found {solutions} in {states}."),
            (false, None) => format!("No solution: the search is complete, with {states}."),
            (true, Some(shortfall)) => {
                format!("Found {solutions}, and there may be more: {shortfall}.")
            }
            (false, Some(shortfall)) => format!("No answer: {shortfall}."),
        }
    }

    /// The result as `sscc search --json` prints it.
    pub fn to_json(&self) -> String {
        let solutions = self.solutions.iter().map(|Solution { bindings, trace }| {
            let bindings: Map<_, _> =
                bindings.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
            merged(json!({"bindings": bindings, "trace": steps_json(&trace.steps)}), end_json(trace))
        });
        let head = merged(json!({"format": 1, "found": self.found()}), coverage_json(self.coverage));
        let solutions: Vec<_> = solutions.collect();
        format!("{:#}", merged(head, json!({"solutions": solutions, "notes": self.notes})))
    }
}

impl Verdict {
    pub(super) fn headline(&self) -> String {
        let states = counted(self.coverage.states, "state");
        match (&self.counterexample, self.coverage.shortfall()) {
            (Some(_), _) => format!("The formula fails ({states})."),
            (None, None) => format!("The formula holds ({states})."),
            (None, Some(shortfall)) => format!("No answer: {shortfall}."),
        }
    }

    /// The result as `sscc ltl --json` prints it.
    pub fn to_json(&self) -> String {
        let counterexample = self.counterexample.as_ref().map(|Counterexample { trace, ending }| {
            let (name, start) = match *ending {
                Ending::Cycle(start) => ("cycle", start),
                Ending::Stutter => ("stutter", trace.steps.len()),
                Ending::Any => ("any", trace.steps.len()),
            };
            let (prefix, cycle) = trace.steps.split_at(start);
            let lasso = json!({"prefix": steps_json(prefix), "cycle": steps_json(cycle), "ending": name});
            merged(lasso, end_json(trace))
        });
        let head = merged(json!({"format": 1, "holds": self.holds()}), coverage_json(self.coverage));
        format!("{:#}", merged(head, json!({"counterexample": counterexample, "notes": self.notes})))
    }
}

fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

fn coverage_json(Coverage { states, depth, limit }: Coverage) -> Value {
    let name = limit.map(|limit| match limit {
        SearchLimit::States => "states",
        SearchLimit::Depth => "depth",
        SearchLimit::Memory => "memory",
        SearchLimit::System => "system",
        SearchLimit::Cancelled => "cancelled",
    });
    json!({"complete": limit.is_none(), "limit": name, "states": states, "depth": depth})
}

fn view_json(view: &View) -> Value {
    match view {
        View::Whole(state) => json!({"state": state}),
        View::Places(places) => {
            let entries = places.iter().map(|place| {
                (place.name.clone(), json!({"store": place.content, "consistent": place.consistent}))
            });
            json!({"spaces": entries.collect::<Map<_, _>>()})
        }
    }
}

fn steps_json(steps: &[TraceStep]) -> Vec<Value> {
    let step_json = |step: &TraceStep| {
        let mut fields = json!({"time": step.time, "space": step.place, "action": step.action});
        fields.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        merged(fields, view_json(&step.after))
    };
    steps.iter().map(step_json).collect()
}

fn end_json(trace: &Trace) -> Value {
    let end = trace.end();
    let skipped = if trace.skipped > 0 { json!({"skipped": trace.skipped}) } else { json!({}) };
    let blocked = trace.waiting.iter().map(|(space, process)| json!({"space": space, "process": process}));
    match end {
        View::Whole(_) => view_json(&end),
        View::Places(_) => {
            merged(merged(skipped, view_json(&end)), json!({"blocked": blocked.collect::<Vec<_>>()}))
        }
    }
}

impl Solution {
    /// The solution's number, with its bindings.
    pub(super) fn title(&self, index: usize) -> String {
        let bindings: Vec<_> =
            self.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        format!(
            "Solution {}{}{}",
            index + 1,
            if bindings.is_empty() { "" } else { ": " },
            bindings.join(", ")
        )
    }
}

impl Ending {
    pub(super) fn sentence(self) -> String {
        match self {
            Self::Cycle(start) => format!("The steps from {} on repeat for ever.", start + 1),
            Self::Stutter => "The run ends here, and stays so for ever.".into(),
            Self::Any => "The formula has failed by now, whatever follows.".into(),
        }
    }
}

impl Display for Search {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        for (index, solution) in self.solutions.iter().enumerate() {
            write!(f, "\n\n{}\n{}", solution.title(index), solution.trace)?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n\nNote: {note}"))
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        if let Some(counterexample) = &self.counterexample {
            write!(f, "\n\nCounterexample\n{counterexample}")?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n\nNote: {note}"))
    }
}

impl Display for Counterexample {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cycle = if let Ending::Cycle(start) = self.ending { start } else { usize::MAX };
        let lines = [step_lines(&self.trace, cycle), vec![self.ending.sentence()], end_lines(&self.trace)];
        f.write_str(&lines.concat().join("\n"))
    }
}

impl Display for Trace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&[step_lines(self, usize::MAX), end_lines(self)].concat().join("\n"))
    }
}

/// One line for each step, but for bookkeeping that comes before the cycle.
fn step_lines(trace: &Trace, cycle: usize) -> Vec<String> {
    let last = trace.skipped + trace.steps.len();
    let mut steps: Vec<_> = (trace.skipped + 1..).zip(&trace.steps).collect();
    steps.retain(|&(number, step)| !step.routine || number > cycle || number == last);
    let left_out = steps.len().saturating_sub(MAX_LINES);
    if left_out > 0 {
        steps.drain(MAX_LINES / 2..MAX_LINES / 2 + left_out);
    }
    let digits = last.to_string().len();
    let rows = steps.iter().map(|(number, step)| {
        let mut row = vec![format!("{number:digits$}")];
        row.extend(step.time.map(|time| format!("at {}", clock(time))));
        row.extend(step.place.clone().or(step.time.map(|_| String::new())));
        row.push(step.action.clone());
        row
    });
    let mut lines = aligned(rows.collect());
    if left_out > 0 {
        lines.insert(MAX_LINES / 2, format!("  ... {} more, which the JSON has", counted(left_out, "step")));
    }
    if trace.skipped > 0 {
        lines.insert(0, format!("  ... {}, not kept", counted(trace.skipped, "step")));
    }
    if lines.is_empty() {
        lines.push("  no steps".into());
    }
    lines
}

/// A time to four decimals at most.
pub(super) fn clock(time: f64) -> String {
    format!("{time:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn end_lines(trace: &Trace) -> Vec<String> {
    let mut places = match trace.end() {
        View::Whole(state) => return vec!["State".into(), format!("  {state}")],
        View::Places(places) => places,
    };
    let all = places.len();
    if all > MAX_SPACES {
        let touched = trace.touched();
        places.retain(|place| touched.contains(place.name.as_str()) || place.consistent == Some(false));
    }
    let rows = places.iter().map(|place| {
        let remark = if place.consistent == Some(false) { "  (inconsistent)" } else { "" };
        vec![place.name.clone(), format!("{}{remark}", place.content)]
    });
    let mut lines = [vec!["Stores".into()], aligned(rows.collect())].concat();
    if places.len() < all {
        lines.push(format!("  ... and {} as declared", counted(all - places.len(), "space")));
    }
    if !trace.waiting.is_empty() {
        lines.push("Waiting".into());
        let shown = trace.waiting.iter().take(MAX_SPACES);
        lines.extend(aligned(shown.map(|(space, process)| vec![space.clone(), process.clone()]).collect()));
        if trace.waiting.len() > MAX_SPACES {
            lines.push(format!("  ... and {} more", trace.waiting.len() - MAX_SPACES));
        }
    }
    lines
}

/// Indented rows whose columns line up.
fn aligned(rows: Vec<Vec<String>>) -> Vec<String> {
    const MAX_WIDTH: usize = 40;
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<_> = (0..).map_while(width).map(|width| width.min(MAX_WIDTH)).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}"));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
