//! One question on one run: what it makes of each state that it is shown.

use super::interpreter::{Interpreter, Outcome};
use super::observer::Wait;
use super::program::{Goal, Node, Path, Question, Window};
use super::syntax::Weight;
use crate::source::{Error, Result};
use crate::system::Sample;

/// The value of a run that a question has discarded. Every other value is finite.
const DISCARDED: f64 = f64::NAN;

/// How often a query may use `#` after its run has ended.
const MAX_IDLE_STEPS: u64 = 10_000_000;
/// Cubes of values up to this can be summed without overflow.
const MAX_MAGNITUDE: f64 = 1e90;

/// A question that the current run has yet to answer.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) question: &'a Question,
    /// Its place among the values of a run, and among the frames.
    pub(super) column: usize,
    window: Window,
    /// What is evaluated in the next state.
    node: &'a Node,
    /// The value in the last state, and since when it has had that value.
    last: f64,
    since: f64,
    integral: f64,
}

impl<'a> Task<'a> {
    pub(super) fn new(question: &'a Question, column: usize, window: Window) -> Self {
        let (Path::Value(code)
        | Path::At { value: code, .. }
        | Path::Until { goal: code, .. }
        | Path::Average { value: code, .. }) = &question.path;
        Self { question, column, window, node: &code.0, last: f64::NAN, since: 0.0, integral: 0.0 }
    }

    /// Shortens `wait`, so that this task sees the first state at or past its bound.
    #[inline]
    pub(super) fn bound(&self, wait: &mut Wait) {
        match (&self.question.path, self.window) {
            (Path::Average { weight: Weight::Steps, .. }, Window::Between(_, to)) => {
                wait.steps = wait.steps.min(to.ceil() as u64);
            }
            (&Path::At { time, .. } | &Path::Until { bound: time, .. }, _)
            | (_, Window::Between(_, time)) => {
                wait.time = wait.time.min(time);
            }
            _ => {}
        }
    }
}

impl<'a, S: Sample> Interpreter<'a, S> {
    /// Shows a task the current state, and returns its value if it now has one. Once the run has
    /// ended, every task has one.
    #[inline]
    pub(super) fn advance(&mut self, task: &mut Task<'a>) -> Result<Option<f64>> {
        (self.question, self.calls) = (task.question, 0);
        let value = match (&task.question.path, task.window) {
            (Path::Value(_), _) => {
                let (ended, frame) = (self.observer.ended, task.column * self.frame_size());
                match if ended { self.idle(task.node, frame)? } else { self.tail(task.node, frame)? } {
                    Outcome::Done(value) => Some(self.as_number(value)?),
                    Outcome::Discard => return Ok(Some(DISCARDED)),
                    Outcome::Next(node) => {
                        self.restless |= !std::ptr::eq(node, task.node);
                        task.node = node;
                        None
                    }
                }
            }
            (Path::At { time, .. }, _) => self.at(task, *time)?,
            (Path::Until { hold, bound, negated, .. }, _) => {
                self.until(&hold.0, task.node, *bound)?.map(|reached| f64::from(reached != *negated))
            }
            (Path::Average { weight, .. }, Window::Between(from, to)) => {
                self.average(task, *weight, from, to)?
            }
            (Path::Average { .. }, Window::Pace(steps)) => self.pace(task, steps)?,
            (Path::Average { .. }, Window::Whole) => {
                unreachable!("a long-run average is asked over a window")
            }
        };
        value.map(|value| self.checked(value)).transpose()
    }

    #[inline]
    fn checked(&self, value: f64) -> Result<f64> {
        let fits = match self.question.goal {
            Goal::Mean | Goal::Quantile(_) => value.abs() <= MAX_MAGNITUDE,
            Goal::Probability | Goal::Test(_) => value == 0.0 || value == 1.0,
        };
        if fits { Ok(value) } else { Err(self.unfit(value)) }
    }

    #[cold]
    fn unfit(&self, value: f64) -> Error {
        let fault = match value.abs() {
            size if !size.is_finite() => format!("{value}, which is not a finite number"),
            size if size > MAX_MAGNITUDE => {
                format!("{value:e}, which is over the limit of {MAX_MAGNITUDE:e}")
            }
            _ => format!("{value}, which is neither true (1) nor false (0)"),
        };
        let error = self.question.place.error(format!("the value of `{}` is {fault}", self.question.name()));
        if self.observer.ended && !value.is_finite() {
            error.note("once a run has ended, `time` is infinite")
        } else {
            error
        }
    }

    /// Finishes a function on a run that has ended, whose state no `#` will change.
    fn idle(&mut self, mut node: &'a Node, frame: usize) -> Result<Outcome<'a>> {
        let frame_size = self.frame_size();
        let mut before = smallvec::SmallVec::<[_; 8]>::new();
        for _ in 0..MAX_IDLE_STEPS {
            before.clear();
            before.extend_from_slice(&self.stack[frame..frame + frame_size]);
            self.read_steps = false;
            let outcome = self.tail(node, frame)?;
            let Outcome::Next(next) = outcome else {
                self.idle_steps = 0;
                return Ok(outcome);
            };
            self.calls -= self.calls.min(1);
            if std::ptr::eq(next, node) && before[..] == self.stack[frame..frame + frame_size] {
                if !self.read_steps {
                    break;
                }
                self.idle_steps += 1;
            }
            node = next;
        }
        let message = format!(
            "`{}` never ends: it still waits for something after the run has ended",
            self.question.name()
        );
        let error = self.question.place.limit(message);
        Err(error.help("stop it with `s.rval(\"time\") > t`, which is true on a run that has ended"))
    }

    /// The value in the last state that was entered no later than `time`.
    fn at(&mut self, task: &mut Task<'a>, time: f64) -> Result<Option<f64>> {
        if !self.observer.ended && self.observer.time()? > time {
            if self.observer.steps == 0 {
                let message = format!("`{}` asks about a time before the run starts", self.question.name());
                return Err(self.question.place.error(message));
            }
            return Ok(Some(task.last));
        }
        task.last = self.frozen(task.node, Some(time))?;
        Ok(self.observer.ended.then_some(task.last))
    }

    fn until(&mut self, hold: &'a Node, goal: &'a Node, bound: f64) -> Result<Option<bool>> {
        let ended = self.observer.ended;
        if !ended && bound < f64::INFINITY && self.observer.time()? > bound {
            return Ok(Some(false));
        }
        let time = ended.then_some(bound);
        if self.truth(goal, time)? {
            return Ok(Some(true));
        }
        Ok((ended || !self.truth(hold, time)?).then_some(false))
    }

    /// The mean over the window `from..to`. A run that ends stays in its last state for ever, so
    /// the value there is its long-run average.
    fn average(&mut self, task: &mut Task<'a>, weight: Weight, from: f64, to: f64) -> Result<Option<f64>> {
        if self.observer.ended {
            return self.number(task.node, 0).map(Some);
        }
        let now = match weight {
            Weight::Steps => self.observer.steps as f64,
            Weight::Time => self.observer.time()?,
        };
        let value = if now < to { self.number(task.node, 0)? } else { f64::NAN };
        // Adding only at a change keeps the sum the same whichever other states the task is shown.
        if value != task.last {
            let held = now.min(to) - task.since.max(from);
            if held > 0.0 {
                task.integral += held / (to - from) * task.last;
            }
            (task.last, task.since) = (value, now);
        }
        Ok((now >= to).then_some(task.integral))
    }

    /// The clock after `steps` steps, or at the end if that comes first.
    fn pace(&mut self, task: &mut Task<'a>, steps: u64) -> Result<Option<f64>> {
        self.restless = true;
        if !self.observer.ended {
            task.since = self.observer.time()?;
        }
        Ok((self.observer.ended || self.observer.steps >= steps).then_some(task.since))
    }

    #[inline]
    fn truth(&mut self, node: &'a Node, time: Option<f64>) -> Result<bool> {
        let value = self.frozen(node, time)?;
        if value.is_nan() { Err(self.unfit(value)) } else { Ok(value != 0.0) }
    }

    #[inline]
    fn frozen(&mut self, node: &'a Node, time: Option<f64>) -> Result<f64> {
        self.frozen_time = time;
        let value = self.number(node, 0);
        self.frozen_time = None;
        value
    }
}
