//! Evenly spaced values, for parametric queries and sweeps.

const MAX_POINTS: f64 = 10_000.0;

/// `start`, `start + step` and so on up to `stop`, which rounding error never leaves out.
pub(crate) fn grid(start: f64, step: f64, stop: f64) -> Result<Vec<f64>, String> {
    if step == 0.0 || ![start, step, stop].iter().all(|bound| bound.is_finite()) {
        return Err("a range needs finite ends, and a step that is not 0".to_owned());
    }
    let magnitude = start.abs().max(stop.abs()).max(step.abs());
    let slack = 8.0 * f64::EPSILON * magnitude / step.abs();
    let steps = ((stop - start) / step + slack).floor();
    if steps < 0.0 {
        return Err(format!("steps of {step} do not lead from {start} to {stop}"));
    }
    if steps >= MAX_POINTS {
        return Err(format!("this range is over the limit of {MAX_POINTS} values"));
    }
    // Fifteen significant digits turn 0.30000000000000004 back into what the user meant.
    let decimals = (14.0 - magnitude.log10().floor()).max(0.0) as usize;
    let tidy = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
    Ok((0..=steps as u32).map(|index| tidy(start + f64::from(index) * step)).collect())
}

#[cfg(test)]
mod tests {
    use super::grid;

    #[test]
    fn the_last_value_is_never_lost_to_rounding() {
        assert_eq!(grid(0.1, 0.1, 0.3).unwrap(), [0.1, 0.2, 0.3]);
        for (first, count) in (-40..40).flat_map(|first| (0..30).map(move |count| (first, count))) {
            let hundredths: Vec<f64> = (0..=count).map(|k| f64::from(first + 7 * k) / 100.0).collect();
            assert_eq!(grid(hundredths[0], 0.07, hundredths[count as usize]).unwrap(), hundredths);
        }
    }

    #[test]
    fn ranges_may_fall_and_need_not_reach_their_end() {
        assert_eq!(grid(1.0, 2.0, 6.0).unwrap(), [1.0, 3.0, 5.0]);
        assert_eq!(grid(3.0, -1.5, 0.0).unwrap(), [3.0, 1.5, 0.0]);
    }

    #[test]
    fn empty_and_endless_ranges_are_refused() {
        for (start, step, stop) in
            [(1.0, 0.0, 2.0), (2.0, 1.0, 1.0), (0.0, 1e-9, 1.0), (0.0, 1.0, f64::INFINITY)]
        {
            assert!(grid(start, step, stop).is_err());
        }
    }
}
