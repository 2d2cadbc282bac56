//! A model as a system that can be explored: under any timing, under its own clock, or along one run.

mod act;
mod atlas;
mod bag;
mod chronicle;
mod interest;
mod look;
mod reach;
mod reduction;
mod scene;
mod seeded;
mod shorten;
mod state;
mod story;
mod system;
#[cfg(test)]
mod tests;
mod timed;
mod untimed;

use std::cell::RefCell;
use std::sync::Arc;

pub(crate) use chronicle::trace_of;
pub use look::Snapshot;
pub(crate) use reach::{Goal, search};

use super::Machine;
use crate::calculus::{self, Duration, Law, Limits, Process, Program};
use crate::search::{Question, SearchOptions, Timing, Verdict, parse_formula};
use crate::source::{Error, Result, Source};
use crate::system::Explore;
use act::Outcomes;
use chronicle::Scribe;
use interest::Interest;
use reduction::{always_ends, may_wait};
use scene::Stage;
use seeded::Seeded;
use story::Storyteller;
use system::{Schedule, System};
use timed::Timed;
use untimed::Untimed;

pub(crate) fn ltl(program: &Arc<Program>, formula: &str, options: &SearchOptions) -> Result<Verdict> {
    let source = Source::new("the formula", formula);
    let (property, spans) = parse_formula(&source)?;
    let atom = |&span| program.observation(&Source::new("the formula's atom", source.slice(span)));
    let atoms: Vec<_> = spans.iter().map(atom).collect::<Result<_>>()?;
    let wanting = |literals: Vec<(usize, bool)>| Interest {
        counts_steps: property.counts_steps(),
        ..Interest::wanting(literals.into_iter().map(|(atom, value)| (&atoms[atom], value)))
    };
    let interest = wanting(property.literals());
    // If every task that can act does act, runs that differ only in their order settle alike.
    let settles =
        always_ends(program) || options.fair && !interest.blocked.any() && !interest.reads_a_count();
    let only_falls = |atom: usize, value: bool| wanting(vec![(atom, !value)]).is_never_lost();
    let on_the_way =
        &wanting(if settles { property.transient_literals(only_falls) } else { property.literals() });
    if interest.reads_final {
        let error = Error::input("a formula cannot read `final` or `end_time`");
        return Err(error.help("say `always (finished implies ...)` instead"));
    }
    let options = &options.clone().final_only(false);
    let mut verdict = match options.timing {
        Timing::Seed(seed) => {
            let system = Seeded { machine: &machine(program, options), seed };
            Question::new(&property, &atoms).verdict(
                &system,
                &mut system.new_worker()?,
                &system,
                &options.clone().jobs(1),
            )?
        }
        _ => {
            let outcomes = if interest.counts_steps { Outcomes::Whole } else { Outcomes::InParts };
            with_system(program, &interest, on_the_way, outcomes, options, |story| {
                let question = Question::<System<'_>> {
                    preempts: |actor| actor.alone,
                    ..Question::new(&property, &atoms)
                };
                question.verdict(story.explored, &mut story.explored.new_worker()?, story, options)
            })?
        }
    };
    verdict.notes.extend(caveat(program, options.timing, verdict.counterexample.is_some()));
    Ok(verdict)
}

/// A machine that leaves it to the exploration to stop a run that is too long.
fn machine(program: &Arc<Program>, options: &SearchOptions) -> Machine {
    Machine::new(program.clone(), &Limits::default().max_steps(u64::MAX / 2).max_spaces(options.max_spaces))
}

/// Calls `work` with the system whose states keep just what `interest` needs, and its narrator.
fn with_system<T>(
    program: &Program,
    interest: &Interest,
    on_the_way: &Interest,
    outcomes: Outcomes,
    options: &SearchOptions,
    work: impl for<'a> FnOnce(&Storyteller<'a>) -> Result<T>,
) -> Result<T> {
    let clocked = options.timing == Timing::Constant;
    let (explored, real): (Box<dyn Schedule>, Box<dyn Schedule>) = if clocked {
        (
            Box::new(Timed::new(program, interest.reads_time, interest.reads_size)?),
            Box::new(Timed::new(program, true, true)?),
        )
    } else if let Some(what) = needs_clock(program, interest, options) {
        return Err(Error::input(format!(
            "{what} depends on the timing, and this exploration covers every timing at once"
        ))
        .help("use --timed if all durations are constants, or --seed N to follow one run"));
    } else {
        (Box::new(Untimed::new(program, interest, on_the_way, options)), Box::new(Untimed::plain(program)))
    };
    let stage = &Stage::new(program);
    let explored = &System {
        stage,
        schedule: &*explored,
        outcomes,
        counts_steps: interest.reads_steps,
        max_spaces: options.max_spaces,
    };
    let real = &System { schedule: &*real, ..*explored };
    work(&Storyteller { explored, real, clocked, scribe: RefCell::new(Scribe::new(program)) })
}

/// The part of a question that has no meaning without a clock, if there is one.
fn needs_clock(program: &Program, interest: &Interest, options: &SearchOptions) -> Option<&'static str> {
    // An ask holds back what follows it, so a clock decides at which step that starts to wait.
    let delays_waiting =
        |process: &Process| matches!(process, Process::Ask(_, next) if may_wait(&program[*next]));
    let times_waiting = (interest.reads_steps || interest.counts_steps)
        && (interest.blocked.any() || interest.finished.any())
        && !options.final_only
        && program.processes.iter().any(delays_waiting);
    let parts = [
        (interest.reads_time, "`time`"),
        (interest.reads_size, "`size`"),
        (times_waiting, "where one ask follows another, the step at which `blocked` or `finished` changes"),
    ];
    parts.into_iter().find(|&(read, _)| read).map(|(_, part)| part)
}

/// What a reader must know to weigh a result.
fn caveat(program: &Program, timing: Timing, has_trace: bool) -> Option<String> {
    match timing {
        Timing::Seed(seed) => Some(format!("this is about the one run of seed {seed}, and proves nothing of the others.")),
        Timing::Any if has_trace && clock_can_rule_out(program) => Some(
            "the order of steps was free. The model has constant or bounded durations, so its clock may rule \
             this trace out; --timed and --seed keep to the clock."
                .into(),
        ),
        _ => None,
    }
}

/// Whether some duration that the model uses cannot be as long, or as short, as one likes.
fn clock_can_rule_out(program: &Program) -> bool {
    let mut used = [false; 4];
    for process in &program.processes {
        let kinds: &[_] = match process {
            Process::Tell(_) => &[calculus::Timed::Tell],
            Process::Ask(..) => &[calculus::Timed::Ask],
            Process::In(..) => &[calculus::Timed::In],
            Process::Out(..) => &[calculus::Timed::Out],
            Process::Watch(..) => &[calculus::Timed::In, calculus::Timed::Out],
            _ => &[],
        };
        kinds.iter().for_each(|&kind| used[kind as usize] = true);
    }
    let mut durations = program.spaces.iter().flat_map(|space| space.timing.into_iter().zip(used));
    durations.any(|(duration, used)| {
        used && matches!(program[duration], Duration::Constant(_) | Duration::Random(Law::Unif, _))
    })
}
