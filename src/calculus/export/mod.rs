//! A model as a Maude module on top of the SSCC theory.

mod observations;
mod terms;

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use terms::{Code, Path, Quoted, Spread};
pub(crate) use terms::{Constraint, mu_of};

use super::{Label, Process, ProcessId, Program, SpaceId};

const TOP: &str = include_str!("../../../theories/sscc.maude");

/// The files that the theory loads, by the paths that it gives them.
pub(crate) const PARTS: [(&str, &str); 7] = [
    ("sscc/stores.maude", include_str!("../../../theories/sscc/stores.maude")),
    ("sscc/durations.maude", include_str!("../../../theories/sscc/durations.maude")),
    ("sscc/agenda.maude", include_str!("../../../theories/sscc/agenda.maude")),
    ("sscc/processes.maude", include_str!("../../../theories/sscc/processes.maude")),
    ("sscc/state.maude", include_str!("../../../theories/sscc/state.maude")),
    ("sscc/watch.maude", include_str!("../../../theories/sscc/watch.maude")),
    ("sscc/observe.maude", include_str!("../../../theories/sscc/observe.maude")),
];

/// The whole theory as one text.
pub(crate) fn theory() -> String {
    PARTS.iter().fold(TOP.replace('\r', ""), |text, (path, part)| {
        text.replace(&format!("load {path}\n"), &format!("\n{part}"))
    })
}

/// What `tick` does in an exported model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tick {
    /// It takes the run to its end, so that `s.rval(1)` after one `#` is the end time.
    #[default]
    WholeRun,
    /// It takes one step, for queries that follow a run. `s.rval(1)` is the clock.
    OneStep,
}

/// The module `MODEL`, with `initState` and `tick`, and with `val` if it `observes`.
pub(crate) struct Module<'a> {
    pub(crate) program: &'a Program,
    pub(crate) tick: Tick,
    pub(crate) observes: bool,
}

impl Display for Module<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let program = self.program;
        writeln!(f, "mod MODEL is\n  including SSCC .\n\n  eq factor = {} .", program.factor)?;
        for id in (0..program.processes.len() as u32).map(ProcessId) {
            if let (Some(Label::Name(name)), Process::Call(body)) = (program.labels.get(&id), &program[id]) {
                writeln!(f, "  eq body({}) = {} .", Quoted(name), Code(program, *body))?;
            }
        }
        self.initial_state(f)?;
        let tick = if self.tick == Tick::WholeRun { "run" } else { "oneStep" };
        writeln!(f, "\n  op tick : Config -> Config .\n  eq tick(C:Config) = {tick}(C:Config) .")?;
        if self.observes {
            observations::write(f, program, self.tick)?;
        }
        f.write_str("endm")
    }
}

impl Module<'_> {
    fn initial_state(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let program = self.program;
        let mut timings = FxHashMap::default();
        let mut children = vec![Vec::new(); program.spaces.len()];
        for (index, space) in program.spaces.iter().enumerate() {
            if !timings.contains_key(&space.timing) {
                let [tell, ask, inward, outward] = space.timing.map(|duration| Spread(&program[duration]));
                let name = format!("timing{}", timings.len() + 1);
                writeln!(
                    f,
                    "\n  op {name} : -> Timing .\n  eq {name} = timing({tell}, {ask}, {inward}, {outward}) ."
                )?;
                timings.insert(space.timing, name);
            }
            if index > 0 {
                children[space.parent.index()].push(format!("name({})", Quoted(&program[space.agent])));
            }
        }
        f.write_str("\n  op initState : -> Config .\n  eq initState =")?;
        for (index, (space, children)) in program.spaces.iter().zip(children).enumerate() {
            write!(f, "\n    agent({}, blank", Path(program, SpaceId(index as u32)))?;
            space
                .store
                .iter()
                .try_for_each(|formula| write!(f, " with {}", Constraint(&program[*formula].written)))?;
            let children = if children.is_empty() { "noName".to_owned() } else { children.join(" & ") };
            write!(f, ", {}, {children})", timings[&space.timing])?;
        }
        let starts = program.starts.iter().map(|(space, process)| {
            format!("start({}, {}, 0)", Code(program, *process), Path(program, *space))
        });
        let starts = if program.starts.is_empty() {
            "noChore".to_owned()
        } else {
            starts.collect::<Vec<_>>().join(" ;\n          ")
        };
        writeln!(f, "\n    begin({starts}) .")
    }
}
