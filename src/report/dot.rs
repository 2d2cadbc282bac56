//! Traces and state graphs in Graphviz's language.

use std::fmt::{self, Display, Write};

use super::search::{clock, counted};
use crate::search::{Diagram, Ending, Search, Trace, TraceStep, Verdict, View};

/// Graphviz refuses a string of 16 KiB, and nobody could read one.
const MAX_LABEL: usize = 2000;

impl Search {
    /// The traces of the solutions in Graphviz's language, or the state graph if that was kept.
    pub fn to_dot(&self) -> String {
        let traces = self.solutions.iter().enumerate();
        let traces = traces.map(|(index, solution)| (solution.title(index), &*solution.trace, Ending::Any));
        drawing(&self.headline(), self.diagram.as_ref(), traces)
    }
}

impl Verdict {
    /// The counterexample in Graphviz's language, or the state graph if that was kept.
    pub fn to_dot(&self) -> String {
        let traces = self.counterexample.iter().map(|run| ("Counterexample".into(), &run.trace, run.ending));
        drawing(&self.headline(), self.diagram.as_ref(), traces)
    }
}

fn drawing<'a>(
    headline: &str,
    diagram: Option<&Diagram>,
    traces: impl Iterator<Item = (String, &'a Trace, Ending)>,
) -> String {
    let mut lines = vec![
        format!("label={}; labelloc=t; fontname=Helvetica;", Label(headline)),
        "node [shape=box, style=rounded, fontname=Helvetica]; edge [fontname=Helvetica];".into(),
    ];
    match diagram {
        Some(diagram) => graph(diagram, &mut lines),
        None => traces.enumerate().for_each(|(index, (title, trace, ending))| {
            lines.push(format!("subgraph cluster_{index} {{ label={};", Label(&title)));
            chain(&format!("t{index}_"), trace, ending, &mut lines);
            lines.push("}".into());
        }),
    }
    format!("digraph sscc {{\n  {}\n}}", lines.join("\n  "))
}

fn graph(diagram: &Diagram, lines: &mut Vec<String>) {
    for (id, state) in diagram.states.iter().enumerate() {
        let start = if id == 0 { ", penwidth=2" } else { "" };
        let goal = if diagram.goals.binary_search(&(id as u32)).is_ok() { ", peripheries=2" } else { "" };
        lines.push(format!("s{id} [label={}{start}{goal}];", Label(state)));
    }
    lines.extend(
        diagram.edges.iter().map(|(from, action, to)| format!("s{from} -> s{to} [label={}];", Label(action))),
    );
    if diagram.omitted > 0 {
        let text = format!("{} not drawn", counted(diagram.omitted, "further state"));
        lines.push(format!("rest [shape=plain, label={}];", Label(&text)));
    }
}

/// A node for each state, which says what the step before it changed.
fn chain(prefix: &str, trace: &Trace, ending: Ending, lines: &mut Vec<String>) {
    let last = trace.steps.len();
    let closes = |number| matches!(ending, Ending::Cycle(start) if number == last || number == start);
    let node = |number: usize, view: &View| match describe(view) {
        text if text.is_empty() => format!("{prefix}{number} [shape=point];"),
        text => format!("{prefix}{number} [label={}];", Label(&text)),
    };
    lines.push(node(0, &trace.start));
    let mut from = 0;
    for (number, step) in (1..).zip(&trace.steps) {
        if step.routine && number != last && !closes(number) {
            continue;
        }
        let to = match ending {
            Ending::Cycle(start) if number == last => start,
            _ => {
                lines.push(if number == last {
                    node(number, &trace.end())
                } else {
                    node(number, &step.after)
                });
                number
            }
        };
        lines.push(format!("{prefix}{from} -> {prefix}{to} [label={}];", Label(&caption(step))));
        from = to;
    }
    if ending == Ending::Stutter {
        lines.push(format!("{prefix}{last} -> {prefix}{last} [label=\" ended\", style=dashed];"));
    }
}

fn describe(view: &View) -> String {
    match view {
        View::Whole(state) => state.clone(),
        View::Places(places) => {
            places.iter().map(|place| format!("{}: {}\n", place.name, place.content)).collect()
        }
    }
}

fn caption(step: &TraceStep) -> String {
    let time = step.time.map_or(String::new(), |time| format!(" at {},", clock(time)));
    let place = step.place.as_ref().map_or(String::new(), |place| format!(" {place}:"));
    format!("{time}{place} {}", step.action)
}

/// A quoted string that Graphviz shows as it is, each line set to the left.
struct Label<'a>(&'a str);

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut chars = self.0.chars();
        f.write_char('"')?;
        for c in chars.by_ref().take(MAX_LABEL) {
            match c {
                '"' | '\\' => write!(f, "\\{c}"),
                '&' => f.write_str("&amp;"),
                '\n' => f.write_str("\\l"),
                _ => f.write_char(if c.is_control() { ' ' } else { c }),
            }?;
        }
        f.write_str(if chars.next().is_some() { "...\"" } else { "\"" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_cannot_end_its_string_or_name_an_escape() {
        assert_eq!(Label("a\"]; \\N &lt;\nb\\").to_string(), r#""a\"]; \\N &amp;lt;\lb\\""#);
    }
}
