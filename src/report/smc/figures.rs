//! Which charts a question gets.

use super::chart::{Axis, Chart, Mark, WIDTH, extent, round_step};
use super::number::{percent, runs, significant};
use crate::smc::{Estimate, Row, Study, by_question};

const MOST_BINS: f64 = 40.0;

/// A file with one chart for each question: its curves if it has any, and otherwise its histogram.
pub(crate) fn plot(study: &Study) -> String {
    let (mut charts, mut height) = (String::new(), 0.0);
    for rows in by_question(&study.rows()) {
        let chart = curves(rows, study.alpha()).unwrap_or_else(|| histogram(rows[0].estimate, study.alpha()));
        charts += &(chart.svg(height) + "\n");
        height += chart.height();
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}' color='black'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{charts}</svg>\n"
    )
}

/// The estimates along the last parameter, with a curve for each setting of the others.
pub(in crate::report) fn curves(rows: &[Row<'_>], alpha: f64) -> Option<Chart> {
    let (variable, _) = rows[0].coordinates().next_back()?;
    let others = |row: &Row<'_>| {
        let settings: Vec<_> =
            row.coordinates().map(|(name, at)| format!("{name} = {}", significant(at, 15))).collect();
        settings[..settings.len() - 1].join(", ")
    };
    let mark = |row: &Row<'_>| {
        let (&Estimate { mean, lower, upper, .. }, (_, at)) = (row.estimate, row.coordinates().next_back()?);
        mean.is_finite().then_some(Mark { at, value: mean, lower, upper })
    };
    let all: Vec<Mark> = rows.iter().filter_map(mark).collect();
    let x = Axis::linear(variable, all.iter().map(|mark| mark.at));
    let mut chart = Chart::new(&rows[0].estimate.query, x, estimate_axis(&all, alpha));
    for curve in rows.chunk_by(|a, b| others(a) == others(b)) {
        let mut marks: Vec<Mark> = curve.iter().filter_map(mark).collect();
        marks.sort_by(|a, b| a.at.total_cmp(&b.at));
        chart.curve(others(&curve[0]), &marks);
    }
    Some(chart)
}

/// The interval as the runs came in.
pub(in crate::report) fn narrowing(estimate: &Estimate, alpha: f64) -> Chart {
    let stages = estimate.details.history.stages.iter();
    let marks: Vec<Mark> = stages
        .map(|stage| Mark {
            at: stage.samples as f64,
            value: stage.value,
            lower: stage.lower,
            upper: stage.upper,
        })
        .collect();
    let x = Axis::logarithmic("runs", marks.iter().map(|mark| mark.at));
    let mut chart = Chart::new(&estimate.query, x, estimate_axis(&marks, alpha));
    chart.curve(String::new(), &marks);
    chart
}

fn estimate_axis(marks: &[Mark], alpha: f64) -> Axis {
    let label = format!("estimate and {} confidence interval", percent(alpha));
    Axis::linear(&label, marks.iter().flat_map(|mark| [mark.lower, mark.value, mark.upper]))
}

/// The values of the first runs, with the estimate from all of them.
pub(in crate::report) fn histogram(estimate: &Estimate, alpha: f64) -> Chart {
    let values = &estimate.details.history.values;
    let (start, width, counts) = bins(values);
    let which = if values.len() as u64 == estimate.samples { "" } else { "the first " };
    let label = format!(
        "values of {which}{}, with the estimate and its {} interval",
        runs(values.len() as u64),
        percent(alpha)
    );
    let x = Axis::linear(&label, [start, start + width * counts.len() as f64, estimate.mean]);
    let y = Axis::linear("runs", counts.iter().copied().chain([0.0, 5.0]));
    let mut chart = Chart::new(&estimate.query, x, y);
    for (bin, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0.0) {
        chart.bar(start + width * bin as f64, start + width * (bin + 1) as f64, count);
    }
    if estimate.mean.is_finite() {
        chart.stripe(estimate.mean, estimate.lower, estimate.upper);
    }
    chart
}

/// Where the first bin starts, the width of each, and how many values each holds.
fn bins(values: &[f64]) -> (f64, f64, Vec<f64>) {
    let [low, high] = extent(values.iter().copied());
    let rough = (high - low) / (2.0 * (values.len() as f64).sqrt()).clamp(1.0, MOST_BINS);
    let flat = rough <= 1e-13 * high.abs() + 1e-290;
    let (start, width) = if flat || rough <= 1.0 && values.iter().all(|value| value.fract() == 0.0) {
        // Each value gets a bar of its own, centred on it.
        let width = if flat { f64::max(0.2, low.abs() / 100.0) } else { f64::min(1.0, (high - low) / 5.0) };
        let width = if flat { width } else { 1.0 / (1.0 / width).ceil() };
        (low - width / 2.0, width)
    } else {
        let width = round_step(rough);
        ((low / width).floor() * width, width)
    };
    let bin = |value: f64| ((value - start) / width) as usize;
    let mut counts = vec![0.0; bin(high) + 1];
    values.iter().for_each(|&value| counts[bin(value)] += 1.0);
    (start, width, counts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_falls_in_one_of_a_few_bins() {
        let spread: Vec<f64> = (0..5000).map(|index| f64::from(index).sqrt() - 3.3).collect();
        for values in [&spread[..], &[], &[2.6; 9], &[0.0, 1.0, 1.0], &[-1e90, 1e90], &[1e15, 1e15 + 1.0]] {
            let (_, _, counts) = bins(values);
            assert!(counts.len() <= 42 && counts.iter().sum::<f64>() == values.len() as f64, "{counts:?}");
        }
    }
}
