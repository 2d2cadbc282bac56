//! Evaluates expressions in the current state of a run.

use super::observer::{Observer, Prepared};
use super::program::{Key, Node, Program, Question, Value};
use super::syntax::{Method, Operator, Place};
use crate::source::Result;
use crate::system::Sample;

/// Calls that wait for a result, one inside another. Tail calls do not count.
const MAX_CALL_DEPTH: usize = 500;
/// Calls of any kind with no `#` between them.
const MAX_CALLS: u32 = 10_000_000;
const MAX_STRING_BYTES: usize = 1 << 16;

/// How far an expression in tail position got in the current state.
pub(super) enum Outcome<'a> {
    Done(Value),
    /// To be continued after a step, with the arguments that are now in the frame.
    Next(&'a Node),
    Discard,
}

pub(super) struct Interpreter<'a, S: Sample> {
    pub(super) observer: Observer<'a, S>,
    program: &'a Program,
    /// One frame for each question, then one for each call that waits.
    pub(super) stack: Vec<Value>,
    /// What errors are about.
    pub(super) question: &'a Question,
    /// What `time` reads in place of the clock.
    pub(super) frozen_time: Option<f64>,
    /// Added to `steps`, for a query that waits for steps after the run has ended.
    pub(super) idle_steps: u64,
    pub(super) read_steps: bool,
    /// Set when the next state may give another result even if no observation changes: a clock
    /// was read, or a tail call changed its arguments.
    pub(super) restless: bool,
    pub(super) calls: u32,
    depth: usize,
    scratch: String,
}

impl<'a, S: Sample> Interpreter<'a, S> {
    pub(super) fn new(prepared: &'a Prepared<'a, S>, seed: u64) -> Result<Self> {
        Ok(Self {
            observer: Observer::new(prepared, seed)?,
            program: prepared.program,
            stack: Vec::new(),
            question: &prepared.program.questions[0],
            frozen_time: None,
            idle_steps: 0,
            read_steps: false,
            restless: false,
            calls: 0,
            depth: 0,
            scratch: String::new(),
        })
    }

    pub(super) fn frame_size(&self) -> usize {
        self.program.frame_size
    }

    /// Makes room for `count` frames, and clears what a failed run may have left.
    #[inline]
    pub(super) fn reset(&mut self, count: usize) {
        self.stack.resize(count * self.program.frame_size, Value::Number(0.0));
        (self.frozen_time, self.idle_steps, self.depth) = (None, 0, 0);
    }

    /// Follows conditionals and tail calls, which reuse the frame at `frame`.
    #[inline]
    pub(super) fn tail(&mut self, mut node: &'a Node, frame: usize) -> Result<Outcome<'a>> {
        loop {
            match node {
                Node::If(parts) => match self.number(&parts[0], frame)? {
                    test if test.is_nan() => return Ok(Outcome::Done(Value::Number(test))),
                    0.0 => node = &parts[2],
                    _ => node = &parts[1],
                },
                Node::Call { function, arguments, next } => {
                    if !arguments.is_empty() {
                        let start = self.push(arguments, frame)?;
                        for index in 0..arguments.len() {
                            self.restless |= self.stack[frame + index] != self.stack[start + index];
                            self.stack[frame + index] = self.stack[start + index];
                        }
                        self.stack.truncate(start);
                    }
                    node = self.enter(*function)?;
                    if *next {
                        return Ok(Outcome::Next(node));
                    }
                }
                Node::Next(later) => return Ok(Outcome::Next(later)),
                Node::Discard => return Ok(Outcome::Discard),
                _ => return self.value(node, frame).map(Outcome::Done),
            }
        }
    }

    #[inline]
    pub(super) fn number(&mut self, node: &'a Node, frame: usize) -> Result<f64> {
        self.value(node, frame).and_then(|value| self.as_number(value))
    }

    #[inline]
    pub(super) fn as_number(&self, value: Value) -> Result<f64> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Text(text) => {
                let text = &self.observer.texts.list[text as usize];
                Err(self.question.place.error(format!("the string {text:?} is used as a number")))
            }
        }
    }

    /// Leaves are evaluated in line, since most nodes are leaves.
    #[inline(always)]
    fn value(&mut self, node: &'a Node, frame: usize) -> Result<Value> {
        match node {
            Node::Number(number) => Ok(Value::Number(*number)),
            Node::Argument(index) => Ok(self.stack[frame + index]),
            Node::Read(slot) => self.observer.read(*slot).map(Value::Number),
            _ => self.compound(node, frame),
        }
    }

    fn compound(&mut self, node: &'a Node, frame: usize) -> Result<Value> {
        Ok(Value::Number(match node {
            Node::Binary(operator, sides) => self.binary(*operator, sides, frame)?,
            Node::Time => {
                self.restless |= self.frozen_time.is_none();
                self.frozen_time.map_or_else(|| self.observer.time(), Ok)?
            }
            Node::Steps => {
                (self.read_steps, self.restless) = (true, true);
                (self.observer.steps_taken()? + self.idle_steps) as f64
            }
            Node::Math(math, argument) => math(self.number(argument, frame)?),
            Node::Observe(method, named) => self.observe(*method, &named.0, &named.1, frame)?,
            Node::Text(text) => return Ok(Value::Text(*text)),
            Node::Format(parts) => return self.format(parts, frame),
            Node::If(parts) => match self.number(&parts[0], frame)? {
                test if test.is_nan() => test,
                test => return self.value(&parts[if test == 0.0 { 2 } else { 1 }], frame),
            },
            Node::Call { function, arguments, .. } => return self.call(*function, arguments, frame),
            _ => unreachable!("leaves are evaluated in line, and `#` and `discard` only in tail position"),
        }))
    }

    #[inline]
    fn binary(&mut self, operator: Operator, [left, right]: &'a [Node; 2], frame: usize) -> Result<f64> {
        let left = self.value(left, frame)?;
        match (operator, left) {
            (Operator::And, Value::Number(0.0)) => return Ok(0.0),
            (Operator::Or, Value::Number(left)) if left.abs() > 0.0 => return Ok(1.0),
            _ => {}
        }
        match (left, self.value(right, frame)?) {
            (Value::Text(left), Value::Text(right))
                if matches!(operator, Operator::Equal | Operator::Unequal) =>
            {
                Ok(operator.apply(left.into(), right.into()))
            }
            (left, right) => Ok(operator.apply(self.as_number(left)?, self.as_number(right)?)),
        }
    }

    /// Evaluates arguments on to the stack, and returns where they start.
    #[inline]
    fn push(&mut self, arguments: &'a [Node], frame: usize) -> Result<usize> {
        let start = self.stack.len();
        for argument in arguments {
            let value = self.value(argument, frame)?;
            self.stack.push(value);
        }
        Ok(start)
    }

    #[inline]
    fn enter(&mut self, function: usize) -> Result<&'a Node> {
        let function = &self.program.functions[function];
        self.calls += 1;
        if self.calls > MAX_CALLS {
            let message = format!("`{}` made {MAX_CALLS} calls without taking a step", self.question.name());
            return Err(function
                .place
                .limit(message)
                .help("a call that is to see the next state needs a `#`"));
        }
        Ok(&function.body)
    }

    #[inline(never)]
    fn call(&mut self, function: usize, arguments: &'a [Node], frame: usize) -> Result<Value> {
        if self.depth == MAX_CALL_DEPTH {
            let message = format!("calls are over the limit of {MAX_CALL_DEPTH} levels");
            return Err(self.program.functions[function].place.limit(message));
        }
        let start = self.push(arguments, frame)?;
        self.stack.resize(start + self.program.frame_size, Value::Number(0.0));
        let body = self.enter(function)?;
        self.depth += 1;
        let Outcome::Done(value) = self.tail(body, start)? else {
            unreachable!("a function that takes steps is called only in tail position")
        };
        self.depth -= 1;
        self.stack.truncate(start);
        Ok(value)
    }

    #[inline(never)]
    fn observe(&mut self, method: Method, argument: &'a Node, place: &Place, frame: usize) -> Result<f64> {
        let key = Key::new(method, self.value(argument, frame)?, place)?;
        if let Key::Text(text) = key
            && let Some(node) = Node::built_in(&self.observer.texts.list[text as usize])
        {
            return self.number(node, frame);
        }
        let slot = self.observer.slot(key, place)?;
        self.observer.read(slot)
    }

    #[inline(never)]
    fn format(&mut self, parts: &'a [(Node, bool)], frame: usize) -> Result<Value> {
        self.scratch.clear();
        for (part, compact) in parts {
            let value = self.value(part, frame)?;
            self.observer.texts.show(value, *compact, &mut self.scratch);
            if self.scratch.len() > MAX_STRING_BYTES {
                return Err(self
                    .question
                    .place
                    .limit(format!("a string is over the limit of {MAX_STRING_BYTES} bytes")));
            }
        }
        Ok(Value::Text(self.observer.texts.intern(&self.scratch)))
    }
}
