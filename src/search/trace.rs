//! Runs as they are shown to people.

use std::collections::{HashMap, HashSet};

/// A run from the initial state, step by step. Printing it tells the steps and the state at the end.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub(crate) start: View,
    /// The steps that came before `start`, in a run too long to keep whole.
    pub(crate) skipped: usize,
    pub(crate) steps: Vec<TraceStep>,
    /// Who is left waiting at the end: where, and as what process.
    pub(crate) waiting: Vec<(String, String)>,
}

/// One step of a [`Trace`].
#[derive(Clone, Debug, PartialEq)]
pub struct TraceStep {
    pub(crate) action: String,
    pub(crate) place: Option<String>,
    pub(crate) time: Option<f64>,
    /// Bookkeeping, such as unfolding a name, which the text of a trace passes over.
    pub(crate) routine: bool,
    /// Of a state made of places, only those that changed.
    pub(crate) after: View,
}

/// A state, in words.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum View {
    Whole(String),
    Places(Vec<Place>),
}

/// A named part of a state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) name: String,
    pub(crate) content: String,
    /// `None` if that could not be decided.
    pub(crate) consistent: Option<bool>,
}

impl Trace {
    /// The steps, in order.
    pub fn steps(&self) -> &[TraceStep] {
        &self.steps
    }

    /// The places where a step is taken, or that one changes.
    pub(crate) fn touched(&self) -> HashSet<&str> {
        let changed = self.steps.iter().flat_map(|step| step.after.places()).map(|place| place.name.as_str());
        changed.chain(self.steps.iter().filter_map(TraceStep::space)).collect()
    }

    /// The whole of the last state.
    pub(crate) fn end(&self) -> View {
        let View::Places(start) = &self.start else {
            return self.steps.last().map_or(&self.start, |step| &step.after).clone();
        };
        let mut places: Vec<&Place> = Vec::new();
        let mut positions = HashMap::new();
        for place in start.iter().chain(self.steps.iter().flat_map(|step| step.after.places())) {
            match *positions.entry(&place.name).or_insert(places.len()) {
                at if at < places.len() => places[at] = place,
                _ => places.push(place),
            }
        }
        View::Places(places.into_iter().cloned().collect())
    }
}

impl View {
    pub(crate) fn places(&self) -> &[Place] {
        match self {
            Self::Whole(_) => &[],
            Self::Places(places) => places,
        }
    }
}

impl TraceStep {
    /// A step of a system whose states have no parts.
    pub(crate) fn plain(action: String, state: String) -> Self {
        Self { action, place: None, time: None, routine: false, after: View::Whole(state) }
    }

    /// What was done.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// In a model, the path of the space where it was done.
    pub fn space(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// The clock, if the exploration kept one.
    pub fn time(&self) -> Option<f64> {
        self.time
    }
}
