//! The estimators of all the questions of a query, fed run by run.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimator::{Brief, Estimator};
use super::{Estimates, Progress, SmcOptions};
use crate::quatex::{Column, Question};

/// How many values are kept for pictures: of one question, and of all together.
const MOST_PICTURED: usize = 10_000;
const MOST_PICTURED_IN_ALL: usize = 100_000;

/// What each run is asked for, in the order of the questions.
pub(super) type Plan = Arc<Vec<Column>>;

/// All that a job has learnt, and so all that a checkpoint holds of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Tally {
    /// Runs `0..runs` are counted in.
    pub(super) runs: u64,
    pub(super) estimators: Vec<Estimator>,
}

impl Tally {
    pub(super) fn new(questions: &[Question], pictures: bool) -> Self {
        let room = if pictures { MOST_PICTURED.min(MOST_PICTURED_IN_ALL / questions.len()) } else { 0 };
        Self {
            runs: 0,
            estimators: questions.iter().map(|question| Estimator::new(question, room)).collect(),
        }
    }
}

/// What one run gave one question.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell {
    Value(f64),
    Discarded,
    /// The question was settled already, or was still finding its scale of time.
    Unasked,
}

pub(super) struct Job<'a> {
    questions: &'a [Question],
    options: &'a SmcOptions,
    pub(super) tally: Tally,
    pub(super) plan: Plan,
    /// A cell for each question and each run that is yet to be dumped, if there is a dump.
    pub(super) cells: Option<Vec<Cell>>,
}

impl<'a> Job<'a> {
    pub(super) fn new(questions: &'a [Question], options: &'a SmcOptions, tally: Tally, dump: bool) -> Self {
        Self { questions, options, plan: plan(&tally), tally, cells: dump.then(Vec::new) }
    }

    /// No run from this one on is needed, as far as is known now.
    pub(super) fn horizon(&self) -> u64 {
        match self.options.criteria.samples {
            _ if self.plan.is_empty() => self.tally.runs,
            Some(_) => self.tally.runs.saturating_add(self.runs_left()),
            None => self.options.max_samples,
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.tally.runs >= self.horizon()
    }

    fn runs_left(&self) -> u64 {
        self.tally
            .estimators
            .iter()
            .map(|estimator| estimator.runs_left(&self.options.criteria))
            .max()
            .unwrap_or(0)
    }

    /// Counts in the next runs, whose values are the rows of a table with the given columns. Stops
    /// early, and returns `false`, where it comes to need a column that the table lacks.
    pub(super) fn absorb(&mut self, columns: &[Column], table: &[f64], certain: &[bool]) -> bool {
        let mut rows = table.chunks_exact(columns.len());
        while rows.len() > 0 && !self.plan.is_empty() {
            let Some(places) = self.places(columns) else { return false };
            if self.tally.runs == 0 {
                places.iter().for_each(|(question, at)| {
                    self.tally.estimators[*question].set_certain(certain[at.start])
                });
            }
            if rows.any(|row| self.absorb_run(&places, row)) {
                self.plan = plan(&self.tally);
            }
        }
        true
    }

    /// Where in `columns` each open question finds its values.
    fn places(&self, columns: &[Column]) -> Option<Vec<(usize, Range<usize>)>> {
        let place = |wanted: &[Column]| {
            let start = columns.partition_point(|column| column.question < wanted[0].question);
            columns[start..].starts_with(wanted).then(|| (wanted[0].question, start..start + wanted.len()))
        };
        self.plan.chunk_by(|a, b| a.question == b.question).map(place).collect()
    }

    /// Returns whether the plan has to change.
    #[inline]
    fn absorb_run(&mut self, places: &[(usize, Range<usize>)], row: &[f64]) -> bool {
        if self.cells.is_some() {
            self.record(places, row);
        }
        self.tally.runs += 1;
        places.iter().fold(false, |changed, (question, at)| {
            let brief = Brief { question: &self.questions[*question], criteria: &self.options.criteria };
            self.tally.estimators[*question].push(&row[at.clone()], brief) | changed
        })
    }

    fn record(&mut self, places: &[(usize, Range<usize>)], row: &[f64]) {
        let Some(cells) = &mut self.cells else { return };
        let start = cells.len();
        cells.resize(start + self.questions.len(), Cell::Unasked);
        for (question, at) in
            places.iter().filter(|(question, _)| !self.tally.estimators[*question].is_pacing())
        {
            let value = row[at.start];
            cells[start + question] = if value.is_nan() { Cell::Discarded } else { Cell::Value(value) };
        }
    }

    pub(super) fn progress(&self) -> Progress {
        let samples = self.tally.runs;
        Progress {
            samples,
            expected_samples: samples.saturating_add(self.runs_left()).min(self.horizon()).max(samples),
            open_queries: self.tally.estimators.iter().filter(|estimator| !estimator.settled()).count(),
        }
    }

    pub(super) fn into_estimates(self) -> Estimates {
        let (cancelled, criteria) = (!self.is_over(), &self.options.criteria);
        let estimators = self.tally.estimators.into_iter().zip(self.questions);
        Estimates {
            seed: self.options.seed,
            alpha: criteria.alpha,
            samples: self.tally.runs,
            cancelled,
            queries: estimators
                .map(|(estimator, question)| estimator.into_estimate(Brief { question, criteria }))
                .collect(),
            complete: self.plan.is_empty(),
        }
    }
}

fn plan(tally: &Tally) -> Plan {
    let columns = tally.estimators.iter().enumerate().flat_map(|(question, estimator)| {
        estimator.windows().into_iter().map(move |window| Column { question, window })
    });
    Arc::new(columns.collect())
}
