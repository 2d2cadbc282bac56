//! Rows of a Markdown table, printed as they are measured.

use std::process::ExitCode;

#[derive(Clone, Copy)]
pub(crate) enum Amount {
    Seconds(f64),
    Megabytes(f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// The other side takes at least this many times as much.
    Beats(f64),
    /// Ours takes at most this many times as much.
    Within(f64),
}

/// The mean of a sample, and its standard error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mean {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Mean {
    pub(crate) fn new(value: f64, sd: f64, count: f64) -> Self {
        Self { value, error: sd / count.sqrt() }
    }

    pub(crate) fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let value = values.iter().sum::<f64>() / count;
        Self::new(
            value,
            (values.iter().map(|x| (x - value).powi(2)).sum::<f64>() / (count - 1.0)).sqrt(),
            count,
        )
    }

    pub(crate) fn agrees(self, other: Self) -> bool {
        (self.value - other.value).abs() <= 4.0 * self.error.hypot(other.error) + 1e-9 * self.value.abs()
    }
}

pub(crate) struct Table {
    missed: u32,
    disagreements: u32,
}

impl Table {
    pub(crate) fn start() -> Self {
        println!(
            "| work | sscc | against | its figure | ratio | target |\n| --- | --- | --- | --- | --- | --- |"
        );
        Self { missed: 0, disagreements: 0 }
    }

    pub(crate) fn row(&mut self, work: &str, ours: Amount, against: &str, theirs: Amount, target: Target) {
        let ratio = theirs.value() / ours.value();
        let (is_met, target) = match target {
            Target::Beats(times) => (ratio >= times, format!("{times}× less")),
            Target::Within(times) => (1.0 / ratio <= times, format!("within {times}×")),
        };
        let ratio = if ratio >= 1.0 {
            format!("{}× less", figure(ratio))
        } else {
            format!("{}× more", figure(1.0 / ratio))
        };
        self.missed += u32::from(!is_met);
        println!(
            "| {work} | {ours} | {against} | {theirs} | {ratio} | {target}{} |",
            if is_met { "" } else { ", **missed**" }
        );
    }

    /// Notes that the two sides of a row must have given the same answer.
    pub(crate) fn expect(&mut self, work: &str, agree: bool) {
        if !agree {
            self.disagreements += 1;
            eprintln!("THE ANSWERS DIFFER: {work}");
        }
    }

    pub(crate) fn finish(self) -> ExitCode {
        println!("\nTargets missed: {}. Answers that differ: {}.", self.missed, self.disagreements);
        ExitCode::from(u8::from(self.disagreements > 0))
    }
}

impl Amount {
    fn value(self) -> f64 {
        let (Self::Seconds(value) | Self::Megabytes(value)) = self;
        value
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (scale, unit) = match *self {
            Self::Megabytes(_) => (1.0, "MB"),
            Self::Seconds(..1e-6) => (1e9, "ns"),
            Self::Seconds(..1e-3) => (1e6, "µs"),
            Self::Seconds(..1.0) => (1e3, "ms"),
            Self::Seconds(_) => (1.0, "s"),
        };
        write!(f, "{} {unit}", figure(self.value() * scale))
    }
}

/// To three significant digits, or to the unit.
fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 2.0) as usize)
}

/// The least of each timing over some turns, since noise only ever adds. The sides of a row take
/// their turns alternately, so that a slow spell of the machine does not fall on one alone.
pub(crate) fn least<const N: usize>(turns: u32, mut timings: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..turns).fold([f64::INFINITY; N], |least, _| {
        let timings = timings();
        std::array::from_fn(|side| least[side].min(timings[side]))
    })
}
