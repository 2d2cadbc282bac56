//! The estimates at every point of a sweep. With nothing swept there is one point.

use super::{Estimate, Estimates};

pub(crate) struct Study {
    /// The names of the swept parameters.
    pub(crate) swept: Vec<String>,
    /// The points that were reached, each with a value for every swept parameter. Never empty.
    pub(crate) points: Vec<(Vec<f64>, Estimates)>,
    /// What a reader must know about how the model was run.
    pub(crate) remark: Option<String>,
}

/// One estimate, with the point of the sweep that it belongs to.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    swept: &'a [String],
    pub(crate) point: &'a [f64],
    pub(crate) estimate: &'a Estimate,
}

impl<'a> Row<'a> {
    /// The swept parameters, then the variable of a parametric question.
    pub(crate) fn coordinates(self) -> impl DoubleEndedIterator<Item = (&'a str, f64)> {
        let own = self.estimate.parameter.iter().map(|(name, value)| (name.as_str(), *value));
        self.swept.iter().map(String::as_str).zip(self.point.iter().copied()).chain(own)
    }
}

impl Study {
    pub(crate) fn seed(&self) -> u64 {
        self.points[0].1.seed
    }

    pub(crate) fn alpha(&self) -> f64 {
        self.points[0].1.alpha
    }

    pub(crate) fn samples(&self) -> u64 {
        self.points.iter().map(|(_, estimates)| estimates.samples).sum()
    }

    pub(crate) fn cancelled(&self) -> bool {
        self.points.iter().any(|(_, estimates)| estimates.cancelled)
    }

    /// Whether no question was cut short, by the cap on runs or by cancelling.
    pub(crate) fn complete(&self) -> bool {
        self.points.iter().all(|(_, estimates)| estimates.complete)
    }

    /// By question as written, then by point, then by the question's own parameter.
    pub(crate) fn rows(&self) -> Vec<Row<'_>> {
        let rows = self.points.iter().flat_map(|(point, estimates)| {
            estimates.queries.iter().map(|estimate| Row { swept: &self.swept, point, estimate })
        });
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|row| row.estimate.details.series);
        rows
    }
}

/// Splits [`Study::rows`] into the rows of each question as written.
pub(crate) fn by_question<'r, 'a>(rows: &'r [Row<'a>]) -> impl Iterator<Item = &'r [Row<'a>]> {
    rows.chunk_by(|a, b| a.estimate.details.series == b.estimate.details.series)
}
