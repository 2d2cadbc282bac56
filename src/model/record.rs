//! Follows a run on either engine, and describes it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Blocked, Reading, Run, RunOptions, RunSpace, RunStep};
use crate::calculus::{FormulaId, Observation, Playback, Process, Program, SpaceId};
use crate::source::{Error, Result};

/// A trace, or the paths of very deep spaces, could otherwise fill the memory.
const MAX_TEXT_BYTES: usize = 256 << 20;

pub(crate) fn record(program: &Program, playback: &mut dyn Playback, options: &RunOptions) -> Result<Run> {
    if options.until.is_nan() || options.until < 0.0 {
        return Err(Error::input("the time to stop at must be 0 or more"));
    }
    let mut told: FxHashMap<SpaceId, Vec<FormulaId>> = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut trace = Vec::new();
    let mut text = TextBudget(0);
    while let Some(event) = playback.next(options.until)? {
        if let Process::Tell(formula) = program[event.process]
            && seen.insert((event.space, formula))
        {
            told.entry(event.space).or_default().push(formula);
        }
        if options.trace {
            let action = program.narrate(event, playback.chosen(), |space| playback.path(program, space));
            let step = RunStep { time: playback.time(), space: playback.path(program, event.space), action };
            text.spend(size_of::<RunStep>() + step.space.len() + step.action.len())?;
            trace.push(step);
        }
    }
    let finished = playback.finished()?;
    let end_time = if finished { playback.time() } else { options.until };
    let mut spaces = Vec::new();
    for space in in_order(program, playback) {
        let initial = program.spaces.get(space.index()).map_or(&[][..], |declared| &declared.store);
        let formulas = initial.iter().copied().chain(told.remove(&space).unwrap_or_default());
        let path = playback.path(program, space);
        text.spend(path.len())?;
        spaces.push(RunSpace {
            path,
            store: program.describe_store(formulas, playback.oracle()),
            consistent: playback.consistent(space)?,
        });
    }
    let blocked = playback.waiting().into_iter().map(|(space, process)| {
        let space = playback.path(program, space);
        let reason = program.why_blocked(process, &space);
        text.spend(space.len() + reason.len())?;
        Ok(Blocked { process: program.show(process), reason, space })
    });
    let blocked = blocked.collect::<Result<_>>()?;
    let observations = program
        .observations
        .iter()
        .map(|(name, observation)| Ok((name.to_string(), read(observation, playback, finished, end_time)?)));
    let observations = observations.collect::<Result<_>>()?;
    Ok(Run {
        seed: options.seed,
        run: options.run,
        end_time,
        steps: playback.steps(),
        finished,
        spaces,
        blocked,
        trace,
        observations,
    })
}

fn read(
    observation: &Observation,
    playback: &mut dyn Playback,
    finished: bool,
    time: f64,
) -> Result<Reading> {
    if !finished && observation.reads_the_end() {
        return Ok(Reading::Unknown);
    }
    let value = observation.at_time(time).value(playback, &mut Vec::new())?;
    Ok(if observation.is_truth() { Reading::Truth(value != 0.0) } else { Reading::Number(value) })
}

/// Each parent just before its descendants; siblings by number, then by name.
fn in_order(program: &Program, playback: &dyn Playback) -> Vec<SpaceId> {
    let mut children: FxHashMap<SpaceId, Vec<(&str, SpaceId)>> = FxHashMap::default();
    for space in (0..playback.spaces()).map(|index| playback.space(index)) {
        if let Some((parent, agent)) = playback.owner(space) {
            children.entry(parent).or_default().push((&program[agent], space));
        }
    }
    let (mut ordered, mut pending) = (Vec::new(), vec![SpaceId::ROOT]);
    while let Some(space) = pending.pop() {
        ordered.push(space);
        let mut own = children.remove(&space).unwrap_or_default();
        own.sort_unstable_by_key(|(agent, _)| {
            (agent.split(|c: char| c.is_ascii_digit()).next(), agent.len(), *agent)
        });
        pending.extend(own.into_iter().rev().map(|(_, child)| child));
    }
    ordered
}

struct TextBudget(usize);

impl TextBudget {
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 += bytes;
        if self.0 > MAX_TEXT_BYTES {
            let error = Error::limit(format!(
                "the account of this run is over the limit of {} MiB",
                MAX_TEXT_BYTES >> 20
            ));
            return Err(error.help("stop the run sooner with --until"));
        }
        Ok(())
    }
}
