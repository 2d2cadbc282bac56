//! Answers many questions from one run, which it steps only as far as some question needs.

use std::sync::atomic::{AtomicBool, Ordering};

use super::interpreter::Interpreter;
use super::observer::{Prepared, Wait};
use super::program::{Column, Path, Question};
use super::task::Task;
use crate::source::{Error, ErrorKind, Result};
use crate::system::Sample;

/// How many steps may pass before the evaluator looks whether the run is still wanted.
const STEPS_UNSEEN: u64 = 1024;

/// What is the same for every run of a job.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<'a> {
    pub(crate) seed: u64,
    pub(crate) max_steps: u64,
    /// Set when the values are no longer wanted.
    pub(crate) abandon: &'a AtomicBool,
}

pub(crate) struct Evaluator<'a, S: Sample> {
    interpreter: Interpreter<'a, S>,
    conditions: Conditions<'a>,
    questions: &'a [Question],
    asked: Vec<Task<'a>>,
    open: Vec<Task<'a>>,
    certain: Vec<bool>,
}

impl<'a, S: Sample> Evaluator<'a, S> {
    /// The program must have a question.
    pub(crate) fn new(prepared: &'a Prepared<'a, S>, conditions: Conditions<'a>) -> Result<Self> {
        let interpreter = Interpreter::new(prepared, conditions.seed)?;
        let questions = &prepared.program.questions;
        Ok(Self { interpreter, conditions, questions, asked: vec![], open: vec![], certain: vec![] })
    }

    /// Chooses the values that the runs to come will give.
    pub(crate) fn ask(&mut self, columns: &[Column]) {
        let task =
            |(at, column): (usize, &Column)| Task::new(&self.questions[column.question], at, column.window);
        self.asked.clear();
        self.asked.extend(columns.iter().enumerate().map(task));
        self.certain.resize(columns.len(), false);
    }

    /// Fills `values` with what run number `run` gives for each column. A value does not depend
    /// on which other columns are asked for.
    #[inline]
    pub(crate) fn evaluate(&mut self, run: u64, values: &mut [f64]) -> Result<()> {
        self.answer_all(run, values)
            .map_err(|error| error.note(format!("in run {run} of seed {}", self.conditions.seed)))
    }

    /// For each column, whether run 0 gave its value before anything was drawn at random. If so,
    /// every run gives that value.
    pub(crate) fn certain(&self) -> &[bool] {
        &self.certain
    }

    fn answer_all(&mut self, run: u64, values: &mut [f64]) -> Result<()> {
        self.interpreter.reset(self.asked.len());
        self.interpreter.observer.start(run)?;
        self.open.clear();
        self.open.extend_from_slice(&self.asked);
        loop {
            self.interpreter.restless = false;
            self.show_state(run, values)?;
            let Some(waiting) = self.open.first() else { return Ok(()) };
            let steps = self.interpreter.observer.steps;
            if steps > self.conditions.max_steps || self.conditions.abandon.load(Ordering::Relaxed) {
                return Err(self.give_up(waiting.question));
            }
            if self.interpreter.restless {
                self.interpreter.observer.step()?;
            } else {
                self.wait()?;
            }
        }
    }

    /// Passes over the states in which every task would do just as it did in this one.
    fn wait(&mut self) -> Result<()> {
        let (observer, mut wait) = (&mut self.interpreter.observer, Wait::UNBOUNDED);
        self.open.iter().for_each(|task| task.bound(&mut wait));
        if wait == Wait::UNBOUNDED && observer.skip_to_end()? {
            return Ok(());
        }
        let limit = self.conditions.max_steps.saturating_add(1);
        observer.step_until_change(Wait {
            steps: wait.steps.min(observer.steps + STEPS_UNSEEN).min(limit),
            ..wait
        })
    }

    #[inline]
    fn show_state(&mut self, run: u64, values: &mut [f64]) -> Result<()> {
        let mut index = 0;
        while let Some(task) = self.open.get_mut(index) {
            let Some(value) = self.interpreter.advance(task)? else {
                index += 1;
                continue;
            };
            values[task.column] = value;
            if run == 0 {
                self.certain[task.column] = !self.interpreter.observer.drew();
            }
            self.open.swap_remove(index);
            // What this task read must not be read again on behalf of the others.
            self.interpreter.restless = true;
        }
        Ok(())
    }

    #[cold]
    fn give_up(&self, waiting: &Question) -> Error {
        if self.conditions.abandon.load(Ordering::Relaxed) {
            return Error::new(ErrorKind::Cancelled, "cancelled");
        }
        let message = format!("`{}` has no answer after {} steps", waiting.name(), self.conditions.max_steps);
        waiting.place.limit(message).help(match waiting.path {
            Path::Average { .. } => {
                "the average may not settle, or time may stand still; if not, raise --max-steps"
            }
            _ => "bound the question in time, or raise --max-steps",
        })
    }
}
