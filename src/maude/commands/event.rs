//! What commands report, and how Maude would print it.

use std::cell::RefCell;
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;
use std::time::Duration;

use super::Sink;

/// One step in the output of a command. Printed in order, they read as Maude's output does.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// A command starts. `echo` is how it is repeated, unless that is turned off.
    Command {
        verb: &'static str,
        module: String,
        line: usize,
        echo: Option<String>,
    },
    /// The end of `parse`, which has no statistics, or of a reduction.
    Result {
        sort: String,
        term: String,
        statistics: Option<Statistics>,
    },
    /// `portion` is there for `xmatch`.
    Matcher {
        number: u64,
        portion: Option<String>,
        bindings: Vec<(String, String)>,
    },
    NoMatch,
    Solution {
        number: u64,
        state: usize,
        statistics: Statistics,
        bindings: Vec<(String, String)>,
    },
    /// A search has no more solutions, after `found` of them.
    Exhausted {
        found: u64,
        statistics: Statistics,
    },
    Satisfiable(bool),
    /// The output of `show` or of a `print` attribute.
    Text(String),
}

impl Event {
    /// A sink that keeps every event.
    pub(crate) fn collector(events: &Rc<RefCell<Vec<Self>>>) -> Sink {
        let events = events.clone();
        Rc::new(move |event| {
            events.borrow_mut().push(event);
            Ok(())
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Statistics {
    pub(crate) states: Option<usize>,
    pub(crate) rewrites: u64,
    /// The time of the processor and of the clock, unless timing is turned off.
    pub(super) times: Option<(Duration, Duration)>,
    pub(super) shown: bool,
}

impl Display for Statistics {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.shown {
            return Ok(());
        } else if let Some(states) = self.states {
            write!(f, "states: {states}  ")?;
        }
        write!(f, "rewrites: {}", self.rewrites)?;
        if let Some((cpu, real)) = self.times {
            let rate = (u128::from(self.rewrites) * 1_000_000)
                .checked_div(cpu.as_micros())
                .filter(|_| cpu.as_millis() > 0);
            let rate = rate.map_or("~".into(), |rate| rate.to_string());
            write!(
                f,
                " in {}ms cpu ({}ms real) ({rate} rewrites/second)",
                cpu.as_millis(),
                real.as_millis()
            )?;
        }
        writeln!(f)
    }
}

impl Display for Event {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command { echo: Some(echo), .. } => {
                writeln!(f, "==========================================\n{echo}")
            }
            Self::Command { .. } => Ok(()),
            Self::Result { sort, term, statistics: Some(statistics) } => {
                writeln!(f, "{statistics}result {sort}: {term}")
            }
            Self::Result { sort, term, .. } => writeln!(f, "{sort}: {term}"),
            Self::Matcher { number, portion, bindings } => {
                writeln!(f, "\nMatcher {number}")?;
                portion.iter().try_for_each(|portion| writeln!(f, "Matched portion = {portion}"))?;
                substitution(f, bindings)
            }
            Self::NoMatch => writeln!(f, "No match."),
            Self::Solution { number, state, statistics, bindings } => {
                write!(f, "\nSolution {number} (state {state})\n{statistics}")?;
                substitution(f, bindings)
            }
            Self::Exhausted { found: 0, statistics } => write!(f, "\nNo solution.\n{statistics}"),
            Self::Exhausted { statistics, .. } => write!(f, "\nNo more solutions.\n{statistics}"),
            Self::Satisfiable(answer) => {
                writeln!(f, "Result from sat solver is: {}", if *answer { "sat" } else { "unsat" })
            }
            Self::Text(text) => f.write_str(text),
        }
    }
}

fn substitution(f: &mut Formatter<'_>, bindings: &[(String, String)]) -> fmt::Result {
    if bindings.is_empty() {
        return writeln!(f, "empty substitution");
    }
    bindings.iter().try_for_each(|(variable, value)| writeln!(f, "{variable} --> {value}"))
}
