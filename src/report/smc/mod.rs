//! Estimates as text, JSON, CSV and charts.

mod chart;
mod csv;
mod figures;
mod json;
mod number;
mod table;
mod text;

pub(crate) use csv::{DumpWriter, csv};
pub(crate) use figures::plot;
pub(super) use figures::{curves, histogram, narrowing};
pub(crate) use json::json;
pub(super) use number::percent;
pub(super) use table::Table;
pub(crate) use text::text;
pub(super) use text::{answer, remarks};
