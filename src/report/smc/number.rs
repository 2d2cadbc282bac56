//! Numbers for people: as many digits as mean something.

use crate::smc::{Estimate, Method};

/// An estimate and its interval, to the third digit of the interval's width.
pub(super) struct Rounded {
    pub(super) value: String,
    pub(super) lower: String,
    pub(super) upper: String,
}

impl Rounded {
    pub(super) fn of(estimate: &Estimate) -> Self {
        let &Estimate { mean, lower, upper, method, .. } = estimate;
        let width = upper - lower;
        if !width.is_normal() || width < 1e-9 || mean.abs() > 1e15 {
            let digits = if method == Method::Exact || width.is_normal() { 12 } else { 6 };
            let [value, lower, upper] = [mean, lower, upper].map(|number| significant(number, digits));
            return Self { value, lower, upper };
        }
        let decimals = (2.0 - width.log10().floor()).max(0.0) as usize;
        let scale = 10f64.powi(decimals as i32);
        // The ends are rounded outwards, so that the interval shown holds the one that was found.
        let [value, lower, upper] = [(mean * scale).round(), (lower * scale).floor(), (upper * scale).ceil()]
            .map(|scaled| {
                if scaled.is_nan() { "?".to_owned() } else { format!("{:.decimals$}", scaled / scale + 0.0) }
            });
        Self { value, lower, upper }
    }
}

/// At most `digits` significant digits, with no trailing zeros.
pub(super) fn significant(number: f64, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    match rounded.abs() {
        size if size.is_nan() => "?".to_owned(),
        size if size == 0.0 || (1e-6..1e15).contains(&size) => format!("{}", rounded + 0.0),
        _ => format!("{rounded:e}"),
    }
}

/// The level of confidence that goes with `alpha`.
pub(in crate::report) fn percent(alpha: f64) -> String {
    format!("{}%", significant(100.0 * (1.0 - alpha), 13))
}

/// Such as "1 run" and "12,345 runs".
pub(super) fn runs(count: u64) -> String {
    format!("{} run{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_error_is_not_shown() {
        let shown =
            [2.6000000000000005, 1e9 + 0.5, -0.0, 3e-9, f64::NEG_INFINITY].map(|x| significant(x, 12));
        assert_eq!(shown, ["2.6", "1000000000.5", "0", "3e-9", "-inf"]);
        assert_eq!([percent(0.05), percent(1e-5)], ["95%", "99.999%"]);
    }
}
