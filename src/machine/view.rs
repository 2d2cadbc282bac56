//! A run as observations and reports see it.

use super::Compiled;
use super::state::State;
use crate::calculus::{AgentId, Event, Observation, Playback, ProcessId, SpaceId, World};
use crate::constraint::{Constraint, Oracle, StoreId};
use crate::source::Result;
use crate::system::Stream;

/// A run depends on its stream alone, so a second state that replays it to the end knows `final(e)`.
pub(super) struct Scout {
    state: Option<Box<State>>,
    /// The stream as it was when the run started, or where it ended once the scout has `arrived`.
    stream: Stream,
    arrived: bool,
}

impl Scout {
    pub(super) fn new() -> Self {
        Self { state: None, stream: Stream::new(0, 0), arrived: false }
    }

    pub(super) fn restart(&mut self, stream: &Stream) {
        self.stream.clone_from(stream);
        self.arrived = false;
    }

    pub(super) fn drew(&self) -> bool {
        self.arrived && self.stream.drawn() > 0
    }

    fn end(&mut self, machine: &Compiled) -> Result<&mut State> {
        let state = self.state.get_or_insert_with(|| Box::new(State::new(machine)));
        if !self.arrived {
            let mut stream = self.stream.clone();
            state.start(machine, &mut stream)?;
            state.finish(machine, &mut stream)?;
            (self.stream, self.arrived) = (stream, true);
        }
        Ok(state)
    }
}

/// `S` is the stream if the run is to be stepped too, and `()` if not.
pub(super) struct View<'a, S> {
    pub(super) machine: &'a Compiled,
    pub(super) state: &'a mut State,
    /// None if this is the end already.
    pub(super) scout: Option<&'a mut Scout>,
    pub(super) stream: S,
}

impl<S> World for View<'_, S> {
    fn spaces(&self) -> usize {
        self.state.tree.len()
    }

    fn child(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        self.state.tree.child(&self.machine.program, parent, agent)
    }

    fn oracle(&mut self) -> &mut Oracle {
        &mut self.state.stores.oracle
    }

    fn store(&mut self, space: SpaceId) -> StoreId {
        self.state.stores.whole(space)
    }

    fn entails(&mut self, space: SpaceId, goal: &Constraint) -> Result<bool> {
        self.state.stores.entails(&self.machine.program, space, goal)
    }

    fn consistent(&mut self, space: SpaceId) -> Result<bool> {
        self.state.stores.consistent(space)
    }

    fn weight(&self, space: SpaceId) -> u64 {
        self.state.stores.weight(space)
    }

    fn time(&self) -> f64 {
        self.machine.read(self.state.agenda.clock)
    }

    fn steps(&self) -> u64 {
        self.state.steps
    }

    fn finished(&mut self) -> Result<bool> {
        self.state.finished(self.machine)
    }

    fn blocked(&mut self) -> Result<u64> {
        self.state.blocked(self.machine)
    }

    fn at_end(&mut self, observation: &Observation, bound: &[SpaceId]) -> Result<f64> {
        // Spaces are numbered as they are created, so `bound` means the same at the end.
        let state = match &mut self.scout {
            Some(scout) if !self.state.agenda.is_idle() || self.state.agenda.has_future() => {
                scout.end(self.machine)?
            }
            _ => &mut *self.state,
        };
        observation
            .value(&mut View { machine: self.machine, state, scout: None, stream: () }, &mut bound.to_vec())
    }
}

impl Playback for View<'_, &mut Stream> {
    fn next(&mut self, until: f64) -> Result<Option<Event>> {
        self.state.step(self.machine, self.stream, until)
    }

    fn chosen(&self) -> &[ProcessId] {
        &self.state.chosen
    }

    fn owner(&self, space: SpaceId) -> Option<(SpaceId, AgentId)> {
        self.state.tree.owner(space)
    }

    fn waiting(&self) -> Vec<(SpaceId, ProcessId)> {
        self.state.waiting().into_iter().map(|task| (task.space(), task.process())).collect()
    }
}
