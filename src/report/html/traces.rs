//! Pages for searches and verdicts, and the player that steps through a trace.

use serde_json::{Value, json};

use super::Page;
use crate::search::{Coverage, Ending, Search, Trace, TraceStep, Verdict, View};

/// A page holds this many steps of a trace at most, which keeps it quick to open.
pub(crate) const MAX_STEPS: usize = 20_000;
const MAX_TRACES: usize = 50;

impl Search {
    pub(crate) fn page(&self, file: &str, goal: &str) -> Page {
        let mut page = overview(
            format!("Search of {file}"),
            &self.headline(),
            ("Goal", goal),
            self.coverage,
            &self.notes,
        );
        if self.solutions.len() > MAX_TRACES {
            page.note(&format!("Only the first {MAX_TRACES} solutions are on this page."));
        }
        let solutions = self.solutions.iter().take(MAX_TRACES).enumerate();
        page.player(solutions.map(|(index, solution)| (solution.title(index), &*solution.trace, None)));
        page
    }
}

impl Verdict {
    pub(crate) fn page(&self, file: &str, formula: &str) -> Page {
        let mut page = overview(
            format!("Check of {file}"),
            &self.headline(),
            ("Formula", formula),
            self.coverage,
            &self.notes,
        );
        page.player(
            self.counterexample.iter().map(|run| ("Counterexample".into(), &run.trace, Some(run.ending))),
        );
        page
    }
}

fn overview(
    title: String,
    headline: &str,
    question: (&str, &str),
    coverage: Coverage,
    notes: &[String],
) -> Page {
    let mut page = Page::new(title);
    page.headline(headline).facts([
        (question.0, question.1.to_owned()),
        ("States", coverage.states.to_string()),
        ("Depth", coverage.depth.to_string()),
    ]);
    for note in notes {
        page.note(note);
    }
    page
}

impl Page {
    /// Adds the player, unless there are no traces. Each has a title, and may say how it goes on.
    pub(super) fn player<'a>(
        &mut self,
        traces: impl IntoIterator<Item = (String, &'a Trace, Option<Ending>)>,
    ) {
        let traces: Vec<_> =
            traces.into_iter().map(|(title, trace, ending)| trace_data(title, trace, ending)).collect();
        if !traces.is_empty() {
            self.style(include_str!("player.css")).script(include_str!("player.js"));
            self.data("traces", &traces.into()).html(include_str!("player.html"));
        }
    }
}

fn trace_data(title: String, trace: &Trace, ending: Option<Ending>) -> Value {
    let step_data =
        |step: &TraceStep| json!([step.action, step.place, step.time, step.routine, view_data(&step.after)]);
    let whole = trace.steps.len() <= MAX_STEPS;
    json!({
        "title": title,
        "start": view_data(&trace.start),
        "steps": trace.steps.iter().take(MAX_STEPS).map(step_data).collect::<Vec<_>>(),
        "cycle": if let Some(Ending::Cycle(start)) = ending { Some(start) } else { None },
        "ending": if whole { ending.map(Ending::sentence) } else { Some(format!("Only the first {MAX_STEPS} steps are on this page.")) },
        "waiting": if whole { &trace.waiting[..] } else { &[] },
    })
}

fn view_data(view: &View) -> Value {
    match view {
        View::Whole(state) => json!(state),
        View::Places(places) => {
            places.iter().map(|place| json!([place.name, place.content, place.consistent])).collect()
        }
    }
}
