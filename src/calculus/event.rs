//! What happens in a run, in terms that every engine shares, and how it is put into words.

use super::{AgentId, Process, ProcessId, Program, SpaceId, World};
use crate::source::Result;

/// One step: `process` acted in `space`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Event {
    pub(crate) space: SpaceId,
    pub(crate) process: ProcessId,
    pub(crate) effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// All that the form of the process says. A `watch` has found what it looked for.
    Plain,
    /// A `watch` has looked in vain, and picked this neighbour.
    Heads(SpaceId),
    /// An `in`, an `out` or a `watch` has arrived in this space.
    Arrived(SpaceId),
    /// An `out` named the wrong agent.
    Stuck,
}

/// One run that is taken a step at a time, and can be observed between steps.
pub(crate) trait Playback: World {
    /// The next step, unless the run ends first or nothing is due by the time `until`.
    fn next(&mut self, until: f64) -> Result<Option<Event>>;
    /// The branches that the last `exc` or `ind` took.
    fn chosen(&self) -> &[ProcessId];
    /// The parent of a space and the agent that owns it, or nothing for the root.
    fn owner(&self, space: SpaceId) -> Option<(SpaceId, AgentId)>;
    /// The processes that wait or are stuck, in the order in which they were scheduled.
    fn waiting(&self) -> Vec<(SpaceId, ProcessId)>;

    fn path(&self, program: &Program, space: SpaceId) -> String {
        let owners = std::iter::successors(self.owner(space), |(parent, _)| self.owner(*parent));
        program.path(owners.map(|(_, agent)| agent))
    }
}

impl Program {
    /// What a step did, such as `tell(X > 2)` or `enter 1.root with P`.
    pub(crate) fn narrate(
        &self,
        event: Event,
        chosen: &[ProcessId],
        path: impl Fn(SpaceId) -> String,
    ) -> String {
        let shown = || self.show(event.process);
        match (&self[event.process], event.effect) {
            (_, Effect::Stuck) => format!("{} is blocked for good", shown()),
            (_, Effect::Heads(to)) => format!("watch heads for {}", path(to)),
            (Process::In(next, _) | Process::Out(next, _), Effect::Arrived(to)) => {
                format!("move to {}: {}", path(to), self.show(*next))
            }
            (_, Effect::Arrived(to)) => format!("move to {}: {}", path(to), shown()),
            (Process::Ask(guard, _), _) => format!("ask {} succeeds", self[*guard].written),
            (Process::Watch(_, guard), _) => format!("watch finds {}", self[*guard].written),
            (Process::Par(all), _) => format!("|| starts {} processes", all.len()),
            (Process::Exc(_), _) => format!("exc takes {}", self.show_all(chosen)),
            (Process::Ind(_), _) => format!("ind takes {}", self.show_all(chosen)),
            (Process::Call(_), _) => format!("{} unfolds", shown()),
            (Process::Nil, _) => "0 ends".to_owned(),
            _ => shown(),
        }
    }

    /// Why a process that waits in the space at `path` cannot act.
    pub(crate) fn why_blocked(&self, process: ProcessId, path: &str) -> String {
        match &self[process] {
            Process::Ask(guard, _) => format!("the store does not entail {}", self[*guard].written),
            Process::Watch(_, guard) => {
                format!("the store does not entail {}, and there is no neighbour", self[*guard].written)
            }
            Process::Out(_, agent) => format!("{path} is not a space of agent {}", &self[*agent]),
            _ => unreachable!("no other form waits"),
        }
    }
}
