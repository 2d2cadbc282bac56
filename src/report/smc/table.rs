//! The rows of one question, as the cells that text and pages both show.

use std::fmt;

use super::number::{Rounded, significant};
use crate::smc::{Estimate, Row};

/// The first line is the heading.
pub(in crate::report) struct Table(pub(in crate::report) Vec<Vec<String>>);

impl Table {
    pub(in crate::report) fn of(rows: &[Row<'_>]) -> Self {
        let mut columns = Vec::new();
        let mut column = |name: &str, cell: &dyn Fn(&Row<'_>) -> String| {
            let cells: Vec<_> = std::iter::once(name.to_owned()).chain(rows.iter().map(cell)).collect();
            if cells[1..].iter().any(|cell| !cell.is_empty()) {
                columns.push(cells);
            }
        };
        for (axis, (name, _)) in rows[0].coordinates().enumerate() {
            column(name, &|row| {
                row.coordinates().nth(axis).map_or_else(String::new, |(_, at)| significant(at, 15))
            });
        }
        column("verdict", &|row| verdict(row.estimate).unwrap_or_default().to_owned());
        column("estimate", &|row| Rounded::of(row.estimate).value);
        column("lower", &|row| Rounded::of(row.estimate).lower);
        column("upper", &|row| Rounded::of(row.estimate).upper);
        column("sd", &|row| significant(row.estimate.sd, 3));
        column("runs", &|row| row.estimate.samples.to_string());
        if rows.iter().any(|row| row.estimate.discarded > 0) {
            column("discarded", &|row| row.estimate.discarded.to_string());
        }
        column("warm-up", &|row| {
            row.estimate.warm_up.map_or_else(String::new, |length| significant(length, 3))
        });
        column("method", &|row| row.estimate.method.to_string());
        column("", &|row| if row.estimate.converged { "" } else { "not converged" }.to_owned());
        Self((0..=rows.len()).map(|line| columns.iter().map(|cells| cells[line].clone()).collect()).collect())
    }
}

/// Each line is indented, and ends with a line end.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest =
            |column: usize| self.0.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.0[0].len()).map(widest).collect();
        self.0.iter().try_for_each(|line| {
            let cells = line.iter().zip(&widths).map(|(cell, &width)| format!("  {cell:>width$}"));
            writeln!(f, "{}", cells.collect::<String>().trim_end())
        })
    }
}

/// `None` unless the question is a test.
pub(super) fn verdict(estimate: &Estimate) -> Option<&'static str> {
    estimate.details.test.map(|_| match estimate.holds {
        Some(true) => "holds",
        Some(false) => "fails",
        None => "undecided",
    })
}
