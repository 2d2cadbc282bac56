//! `--sweep`: every combination of the values of some parameters.

use std::str::FromStr;

use super::arguments::number;
use crate::quatex::grid;
use crate::source::{Error, Result};

const MAX_POINTS: usize = 10_000;

/// One `--sweep`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Axis {
    name: String,
    values: Vec<f64>,
}

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, values) = text.split_once('=').ok_or("expected NAME=FROM..TO:STEP, or NAME=A,B,C")?;
        let values = match values.split_once("..") {
            Some((start, rest)) => {
                let (stop, step) = rest.split_once(':').unwrap_or((rest, "1"));
                let (start, stop) = (number(start)?, number(stop)?);
                if !rest.contains(':') && (start.fract() != 0.0 || stop.fract() != 0.0) {
                    return Err("a range of fractions needs a step, as in 0.1..0.9:0.1".to_owned());
                }
                grid(start, number(step)?, stop)?
            }
            None => values.split(',').map(number).collect::<Result<_, _>>()?,
        };
        Ok(Self { name: name.trim().trim_start_matches('$').to_owned(), values })
    }
}

/// With no axis it has one point. The last axis varies fastest.
#[derive(Default)]
pub(super) struct Sweep(Vec<Axis>);

impl Sweep {
    pub(super) fn new(axes: &[Axis], defines: &[(String, String)]) -> Result<Self> {
        for (index, Axis { name, .. }) in axes.iter().enumerate() {
            if axes[..index].iter().any(|axis| axis.name == *name)
                || defines.iter().any(|(set, _)| set == name)
            {
                return Err(Error::input(format!("`{name}` is swept, so it cannot be given another value")));
            }
        }
        let sweep = Self(axes.to_vec());
        if sweep.len() > MAX_POINTS {
            return Err(Error::input(format!("the sweep is over the limit of {MAX_POINTS} points")));
        }
        Ok(sweep)
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().fold(1, |count, axis| count.saturating_mul(axis.values.len()))
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.0.iter().map(|axis| axis.name.clone()).collect()
    }

    pub(super) fn point(&self, index: usize) -> Vec<f64> {
        let mut stride = self.len();
        let value = |axis: &Axis| {
            stride /= axis.values.len();
            axis.values[index / stride % axis.values.len()]
        };
        self.0.iter().map(value).collect()
    }

    /// The point, as `-D` would give it.
    pub(super) fn defines(&self, index: usize) -> Vec<(String, String)> {
        self.names().into_iter().zip(self.point(index).iter().map(f64::to_string)).collect()
    }

    pub(super) fn describe(&self, index: usize) -> String {
        let settings: Vec<_> =
            self.defines(index).iter().map(|(name, value)| format!("{name}={value}")).collect();
        settings.join(" ")
    }

    /// Says at which point an error arose.
    pub(super) fn blame(&self, error: Error, index: usize) -> Error {
        if self.0.is_empty() { error } else { error.note(format!("with {}", self.describe(index))) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_axes_give_every_combination() {
        let sweep =
            Sweep::new(&["p=0.1..0.3:0.1".parse().unwrap(), "n=5,1/2".parse().unwrap()], &[]).unwrap();
        let points: Vec<_> = (0..sweep.len()).map(|index| sweep.point(index)).collect();
        assert_eq!(points, [[0.1, 5.0], [0.1, 0.5], [0.2, 5.0], [0.2, 0.5], [0.3, 5.0], [0.3, 0.5]]);
        assert!(
            ["p", "p=", "p=0.1..0.9", "p=0,1..2", "p=1..0:1"]
                .iter()
                .all(|text| text.parse::<Axis>().is_err())
        );
    }
}
