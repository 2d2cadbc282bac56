//! Turns the events of a run into a trace.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::calculus::{Effect, Event, FormulaId, Playback, Process, ProcessId, Program, SpaceId};
use crate::constraint::Oracle;
use crate::search::{Place, Trace, TraceStep, View};
use crate::source::Result;

/// A store that has been told more than this is written out at the end only.
const MAX_RETOLD: usize = 32;

/// Describes stores, and remembers them from one trace to the next.
pub(super) struct Scribe<'a> {
    program: &'a Program,
    oracle: Oracle,
    known: FxHashMap<Vec<FormulaId>, (String, Option<bool>)>,
}

impl<'a> Scribe<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self { program, oracle: Oracle::default(), known: FxHashMap::default() }
    }

    pub(super) fn place(
        &mut self,
        space: SpaceId,
        name: String,
        told: impl IntoIterator<Item = FormulaId>,
    ) -> Place {
        let Self { program, oracle, known } = self;
        if oracle.is_full() {
            oracle.forget([]);
            known.clear();
        }
        let declared = program.spaces.get(space.index()).into_iter().flat_map(|declared| &declared.store);
        let (content, consistent) =
            known.entry(declared.copied().chain(told).collect()).or_insert_with_key(|formulas| {
                let store = oracle.store(formulas.iter().map(|&formula| &program[formula].constraint));
                (program.describe_store(formulas.iter().copied(), oracle), oracle.consistent(store).ok())
            });
        Place { name, content: content.clone(), consistent: *consistent }
    }
}

pub(super) struct Chronicle<'s, 'a> {
    scribe: &'s mut Scribe<'a>,
    /// The spaces in the order of their creation, and what each has been told.
    spaces: Vec<SpaceId>,
    told: FxHashMap<SpaceId, Vec<FormulaId>>,
    seen: FxHashSet<(SpaceId, FormulaId)>,
    /// For each store that was cut short, the last step that changed it.
    abridged: FxHashMap<SpaceId, usize>,
    trace: Trace,
}

impl<'s, 'a> Chronicle<'s, 'a> {
    pub(super) fn new(scribe: &'s mut Scribe<'a>) -> Self {
        let spaces: Vec<_> = (0..scribe.program.spaces.len() as u32).map(SpaceId).collect();
        let told = spaces.iter().map(|&space| (space, Vec::new())).collect();
        let trace =
            Trace { start: View::Places(Vec::new()), skipped: 0, steps: Vec::new(), waiting: Vec::new() };
        Self { scribe, spaces, told, seen: FxHashSet::default(), abridged: FxHashMap::default(), trace }
    }

    /// Takes in a step that comes before the trace starts.
    fn skip(&mut self, event: Event) {
        self.trace.skipped += 1;
        self.change(event);
    }

    pub(super) fn begin(&mut self, path: impl Fn(SpaceId) -> String) {
        let place =
            |&space: &SpaceId| self.scribe.place(space, path(space), self.told[&space].iter().copied());
        self.trace.start = View::Places(self.spaces.iter().map(place).collect());
    }

    /// The space that a step creates or tells something new.
    fn change(&mut self, event: Event) -> Option<SpaceId> {
        match (&self.scribe.program[event.process], event.effect) {
            (Process::Tell(formula), _) if self.seen.insert((event.space, *formula)) => {
                self.told.entry(event.space).or_default().push(*formula);
                Some(event.space)
            }
            (_, Effect::Arrived(space)) if !self.told.contains_key(&space) => {
                self.told.insert(space, Vec::new());
                self.spaces.push(space);
                Some(space)
            }
            _ => None,
        }
    }

    pub(super) fn record(
        &mut self,
        event: Event,
        chosen: &[ProcessId],
        time: Option<f64>,
        path: impl Fn(SpaceId) -> String,
    ) {
        let program = self.scribe.program;
        let changed = self.change(event).map(|space| match &self.told[&space][..] {
            told @ [.., last] if told.len() > MAX_RETOLD => {
                self.abridged.insert(space, self.trace.steps.len());
                Place {
                    name: path(space),
                    content: format!("... and {}", program[*last].written),
                    consistent: None,
                }
            }
            told => self.scribe.place(space, path(space), told.iter().copied()),
        });
        self.trace.steps.push(TraceStep {
            action: program.narrate(event, chosen, &path),
            place: Some(path(event.space)),
            time,
            routine: matches!(program[event.process], Process::Nil | Process::Par(_) | Process::Call(_))
                || matches!(event.effect, Effect::Heads(_)),
            after: View::Places(changed.into_iter().collect()),
        });
    }

    /// Takes in the moment at which the last process that was due finds that it has to wait.
    pub(super) fn record_wait(&mut self, time: f64) {
        let action = "what is left has to wait".into();
        self.trace.steps.push(TraceStep {
            action,
            place: None,
            time: Some(time),
            routine: false,
            after: View::Places(Vec::new()),
        });
    }

    pub(super) fn finish(
        mut self,
        waiting: impl IntoIterator<Item = (SpaceId, ProcessId)>,
        path: impl Fn(SpaceId) -> String,
    ) -> Trace {
        for (space, step) in self.abridged {
            let whole = self.scribe.place(space, path(space), self.told[&space].iter().copied());
            self.trace.steps[step].after = View::Places(vec![whole]);
        }
        let program = self.scribe.program;
        self.trace.waiting =
            waiting.into_iter().map(|(space, process)| (path(space), program.show(process))).collect();
        self.trace
    }
}

/// The trace of the steps of a run that are numbered `steps`, from 0, and are due by `until`.
pub(crate) fn trace_of(
    program: &Program,
    playback: &mut dyn Playback,
    steps: Range<u64>,
    until: f64,
) -> Result<Trace> {
    let mut scribe = Scribe::new(program);
    let mut chronicle = Chronicle::new(&mut scribe);
    for _ in 0..steps.start {
        playback.next(until)?.into_iter().for_each(|event| chronicle.skip(event));
    }
    chronicle.begin(|space| playback.path(program, space));
    for _ in steps {
        let before = playback.time();
        match playback.next(until)? {
            Some(event) => chronicle.record(event, playback.chosen(), Some(playback.time()), |space| {
                playback.path(program, space)
            }),
            None => {
                if playback.time() > before && playback.finished()? {
                    chronicle.record_wait(playback.time());
                }
                break;
            }
        }
    }
    // Asks that are due have yet to look before they count as waiting.
    if playback.finished()? {
        playback.next(until)?;
    }
    Ok(chronicle.finish(playback.waiting(), |space| playback.path(program, space)))
}
