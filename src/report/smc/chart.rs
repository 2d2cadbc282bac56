//! A chart in plain SVG, with no style sheet, so that any viewer or converter draws it alike.

use super::number::significant;
use crate::report::html::Escaped;

pub(super) const WIDTH: f64 = 560.0;
pub(super) const HEIGHT: f64 = 340.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = HEIGHT - 48.0;

/// From Okabe and Ito's palette, which readers with any colour vision tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];
const MOST_MARKERS: usize = 40;
const MOST_KEYS: usize = 12;

/// Maps numbers to a stretch of the picture.
pub(super) struct Axis {
    label: String,
    range: [f64; 2],
    ticks: Vec<f64>,
    logarithmic: bool,
}

impl Axis {
    /// From a round number to a round number, around all of `values` that are finite.
    pub(super) fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = match extent(values) {
            [low, high] if high - low > 1e-13 * high.abs() + 1e-290 => [low, high],
            [low, _] => [low - f64::max(0.5, low.abs() / 10.0), low + f64::max(0.5, low.abs() / 10.0)],
        };
        let step = round_step((high - low) / 6.0);
        let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        let ticks = (0..=(last - first) as u32).map(|index| (first + f64::from(index)) * step).collect();
        Self { label: label.to_owned(), range: [first * step, last * step], ticks, logarithmic: false }
    }

    /// From a power of ten to a power of ten.
    pub(super) fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().map(f64::log10));
        let range = [low.floor(), high.ceil().max(low.floor() + 1.0)];
        let ticks = (range[0] as i32..=range[1] as i32).map(|power| 10f64.powi(power)).collect();
        Self { label: label.to_owned(), range, ticks, logarithmic: true }
    }

    /// Values beyond the axis, infinite ones too, come to its end.
    fn place(&self, value: f64, [start, end]: [f64; 2]) -> f64 {
        let value = if self.logarithmic { value.log10() } else { value };
        start + (end - start) * ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0)
    }
}

pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite
        .map(|value| [value; 2])
        .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
        .unwrap_or([0.0; 2])
}

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= rough).unwrap_or(10.0 * power)
}

/// An estimate and its interval at one place along the chart.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) at: f64,
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

pub(in crate::report) struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    drawing: String,
    keys: Vec<String>,
}

impl Chart {
    pub(super) fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: title.to_owned(), x, y, drawing: String::new(), keys: Vec::new() }
    }

    fn point(&self, x: f64, y: f64) -> (f64, f64) {
        (self.x.place(x, [LEFT, RIGHT]), self.y.place(y, [BOTTOM, TOP]))
    }

    fn points(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let pairs = points.map(|(x, y)| self.point(x, y)).map(|(x, y)| format!("{x:.1},{y:.1}"));
        pairs.collect::<Vec<_>>().join(" ")
    }

    /// A line through the estimates, on a band through their intervals.
    pub(super) fn curve(&mut self, name: String, marks: &[Mark]) {
        let (colour, stroke) = (COLOURS[self.keys.len() % COLOURS.len()], stroke(self.keys.len()));
        let edge = marks
            .iter()
            .map(|mark| (mark.at, mark.upper))
            .chain(marks.iter().rev().map(|mark| (mark.at, mark.lower)));
        let (band, line) = (self.points(edge), self.points(marks.iter().map(|mark| (mark.at, mark.value))));
        self.drawing += &format!(
            "<polygon points='{band}' fill='{colour}' fill-opacity='0.2' stroke='{colour}' stroke-opacity='0.3' stroke-width='0.5'/>\n"
        );
        self.drawing += &format!("<polyline points='{line}' fill='none' {stroke}/>\n");
        for mark in marks.iter().filter(|_| marks.len() <= MOST_MARKERS) {
            let (x, y) = self.point(mark.at, mark.value);
            self.drawing += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='2.2' fill='{colour}'/>\n");
        }
        self.keys.push(name);
    }

    pub(super) fn bar(&mut self, from: f64, to: f64, height: f64) {
        let corners = self.points([(from, 0.0), (from, height), (to, height), (to, 0.0)].into_iter());
        let colour = COLOURS[0];
        self.drawing += &format!(
            "<polygon points='{corners}' fill='{colour}' fill-opacity='0.45' stroke='{colour}' stroke-width='0.5'/>\n"
        );
    }

    /// An upright line at `value`, on a stripe from `lower` to `upper`.
    pub(super) fn stripe(&mut self, value: f64, lower: f64, upper: f64) {
        let [x, left, right] = [value, lower, upper].map(|x| self.x.place(x, [LEFT, RIGHT]));
        let colour = COLOURS[1];
        self.drawing += &format!(
            "<path d='M{left:.1} {TOP}H{right:.1}V{BOTTOM}H{left:.1}z' fill='{colour}' fill-opacity='0.25'/>\n"
        );
        self.drawing += &format!("<path d='M{x:.1} {TOP}V{BOTTOM}' stroke='{colour}' stroke-width='1.5'/>\n");
    }

    fn named_keys(&self) -> impl Iterator<Item = (usize, &String)> {
        self.keys.iter().enumerate().filter(|(_, name)| !name.is_empty()).take(MOST_KEYS)
    }

    /// With its legend, which stands under it in three columns.
    pub(super) fn height(&self) -> f64 {
        HEIGHT + 18.0 * self.named_keys().count().div_ceil(3) as f64
    }

    /// An `svg` element that stands `top` down from the top of its parent.
    pub(in crate::report) fn svg(&self, top: f64) -> String {
        let height = self.height();
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' y='{top}' width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}' \
             font-family='Helvetica, Arial, sans-serif' font-size='12' fill='currentColor' role='img'>\n<title>{}</title>\n",
            Escaped(&self.title)
        );
        svg += &label((LEFT + RIGHT) / 2.0, TOP - 14.0, "middle", &self.title, 70);
        svg += &self.frame();
        svg += &self.drawing;
        for (index, name) in self.named_keys() {
            let (x, y) = (LEFT + 156.0 * (index % 3) as f64, HEIGHT + 4.0 + 18.0 * (index / 3) as f64);
            svg += &format!(
                "<path d='M{x} {y}h22' {}/>\n{}",
                stroke(index),
                label(x + 28.0, y + 4.0, "start", name, 20)
            );
        }
        svg + "</svg>"
    }

    fn frame(&self) -> String {
        let mut svg = String::new();
        let mut lines = format!("M{LEFT} {TOP}V{BOTTOM}H{RIGHT}");
        for &tick in &self.x.ticks {
            let x = self.x.place(tick, [LEFT, RIGHT]);
            lines += &format!("M{x:.1} {BOTTOM}v4");
            svg += &label(x, BOTTOM + 18.0, "middle", &significant(tick, 14), 20);
        }
        for &tick in &self.y.ticks {
            let y = self.y.place(tick, [BOTTOM, TOP]);
            lines += &format!("M{LEFT} {y:.1}h-4");
            svg +=
                &format!("<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='currentColor' stroke-opacity='0.1'/>\n");
            svg += &label(LEFT - 8.0, y + 4.0, "end", &significant(tick, 14), 20);
        }
        svg += &format!("<path d='{lines}' fill='none' stroke='currentColor'/>\n");
        svg += &label((LEFT + RIGHT) / 2.0, BOTTOM + 38.0, "middle", &self.x.label, 70);
        svg + &format!(
            "<g transform='rotate(-90)'>{}</g>\n",
            label(-(TOP + BOTTOM) / 2.0, 16.0, "middle", &self.y.label, 45)
        )
    }
}

fn stroke(curve: usize) -> String {
    let (colour, dashes) =
        (COLOURS[curve % COLOURS.len()], DASHES[(curve + curve / COLOURS.len()) % DASHES.len()]);
    format!("stroke='{colour}' stroke-width='1.6' stroke-dasharray='{dashes}'")
}

/// Text that is cut short at `room` characters.
fn label(x: f64, y: f64, anchor: &str, text: &str, room: usize) -> String {
    let shown: String = text.chars().take(room).chain(text.chars().nth(room).map(|_| '…')).collect();
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{}</text>\n", Escaped(&shown))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_has_a_few_round_ticks_around_any_values() {
        assert_eq!(Axis::linear("", [0.3, 9.1, f64::INFINITY]).ticks, [0.0, 2.0, 4.0, 6.0, 8.0, 10.0]);
        for values in [vec![], vec![5.0], vec![1e9, 1e9 + 1.0], vec![-1e90, 1e90], vec![1e-320, 2e-320]] {
            let Axis { ticks, range, .. } = Axis::linear("", values.clone());
            assert!((2..=9).contains(&ticks.len()), "{values:?}: {ticks:?}");
            assert!(
                values.iter().all(|&value| range[0] <= value && value <= range[1] + range[1].abs() * 1e-15)
            );
        }
    }
}
