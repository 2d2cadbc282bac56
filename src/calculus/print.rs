//! Processes in the syntax of the model language, cut short where they are long.

use std::fmt::Write;

use super::{Branch, Label, Process, ProcessId, Program};
use crate::constraint::decimal;

/// Once this many bytes are written, each part that is left becomes `...`.
const WIDTH: usize = 100;
const MAX_DEPTH: usize = 30;

/// How loosely a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Move,
    Prefix,
    Par,
}

impl Program {
    pub(crate) fn show(&self, process: ProcessId) -> String {
        let mut printer = Printer { program: self, text: String::new(), around: Vec::new() };
        printer.process(process, Level::Par);
        printer.text
    }

    pub(super) fn show_all(&self, processes: &[ProcessId]) -> String {
        let mut printer = Printer { program: self, text: String::new(), around: Vec::new() };
        printer.list(processes, ", ", |printer, process| printer.process(*process, Level::Par));
        if processes.is_empty() { "nothing".to_owned() } else { printer.text }
    }
}

struct Printer<'a> {
    program: &'a Program,
    text: String,
    /// The processes that are being printed, outermost first.
    around: Vec<ProcessId>,
}

impl Printer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        write!(self.text, "{text}").expect("a string takes any text");
    }

    fn process(&mut self, id: ProcessId, allowed: Level) {
        let program = self.program;
        let label = program.labels.get(&id);
        let level = match (&program[id], label) {
            _ if self.text.len() > WIDTH || self.around.len() > MAX_DEPTH => return self.put("..."),
            (_, Some(Label::Name(name))) => return self.put(name),
            (_, Some(Label::Mu(name))) if self.around.contains(&id) => return self.put(name),
            (Process::Par(_), _) => Level::Par,
            (Process::Ask(..) | Process::Call(_), _) => Level::Prefix,
            _ => Level::Move,
        };
        let (open, close) = if level > allowed { ("(", ")") } else { ("", "") };
        self.put(open);
        self.around.push(id);
        match &program[id] {
            Process::Nil => self.put(0),
            Process::Tell(formula) => self.put(format_args!("tell({})", program[*formula].written)),
            Process::Ask(guard, next) => {
                self.put(format_args!("ask {} -> ", program[*guard].written));
                self.process(*next, Level::Prefix);
            }
            Process::In(next, agent) | Process::Out(next, agent) => {
                self.process(*next, Level::Move);
                let direction = if matches!(program[id], Process::In(..)) { "in" } else { "out" };
                self.put(format_args!(" {direction} {}", &program[*agent]));
            }
            Process::Par(all) => {
                self.list(all, " || ", |printer, branch| printer.process(*branch, Level::Prefix))
            }
            Process::Exc(branches) => self.choice("exc", branches),
            Process::Ind(branches) => self.choice("ind", branches),
            Process::Call(body) => {
                if let Some(Label::Mu(name)) = label {
                    self.put(format_args!("mu {name}. "));
                }
                self.process(*body, Level::Prefix);
            }
            Process::Watch(next, guard) => {
                self.put("watch(");
                self.process(*next, Level::Par);
                self.put(format_args!(", {})", program[*guard].written));
            }
        }
        self.around.pop();
        self.put(close);
    }

    fn choice(&mut self, keyword: &str, branches: &[Branch]) {
        self.put(format_args!("{keyword}("));
        self.list(branches, ", ", |printer, branch| {
            printer.put(format_args!("{}: ", decimal(&branch.probability)));
            printer.process(branch.process, Level::Par);
        });
        self.put(")");
    }

    fn list<T>(&mut self, entries: &[T], separator: &str, print: impl Fn(&mut Self, &T)) {
        for (index, entry) in entries.iter().enumerate() {
            self.put(if index > 0 { separator } else { "" });
            if self.text.len() > WIDTH {
                return self.put("...");
            }
            print(self, entry);
        }
    }
}
