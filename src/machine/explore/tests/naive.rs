//! The untimed semantics, written down as plainly as can be: nothing is packed, merged or left out.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;

use crate::calculus::{
    AgentId, Effect, Event, FormulaId, Observation, Process, ProcessId, Program, SpaceId, World,
};
use crate::constraint::{Oracle, StoreId};
use crate::search::Trace;
use crate::source::{Result, Source};
use crate::system::Explore;

/// Innermost first.
type Path = Vec<AgentId>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Phase {
    Fresh,
    Stuck,
    Heading(Path),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Agent(Path, ProcessId, Phase);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Config {
    stores: BTreeMap<Path, BTreeSet<FormulaId>>,
    agents: Vec<Agent>,
}

pub(super) struct Naive<'a>(pub(super) &'a Program);

impl Naive<'_> {
    fn entails(&self, oracle: &mut Oracle, config: &Config, path: &Path, guard: FormulaId) -> bool {
        let store = oracle.store(config.stores[path].iter().map(|&formula| &self.0[formula].constraint));
        oracle.entails(store, &self.0[guard].constraint).unwrap()
    }

    /// For each step of an agent, the agents that take its place.
    fn steps(
        &self,
        oracle: &mut Oracle,
        config: &Config,
        Agent(path, process, phase): &Agent,
    ) -> Vec<Vec<Agent>> {
        let at = |path: &[AgentId], process| Agent(path.to_vec(), process, Phase::Fresh);
        match (&self.0[*process], phase) {
            (_, Phase::Stuck) => vec![],
            (_, Phase::Heading(to)) => vec![vec![at(to, *process)]],
            (Process::Ask(guard, next) | Process::Watch(next, guard), _)
                if self.entails(oracle, config, path, *guard) =>
            {
                vec![vec![at(path, *next)]]
            }
            (Process::Ask(..), _) => vec![],
            (Process::Watch(..), _) => {
                let is_below = |child: &Path, parent: &Path| child.get(1..) == Some(parent);
                let neighbours =
                    config.stores.keys().filter(|other| is_below(other, path) || is_below(path, other));
                neighbours.map(|to| vec![Agent(path.clone(), *process, Phase::Heading(to.clone()))]).collect()
            }
            (Process::In(next, agent), _) => vec![vec![at(&[&[*agent], &path[..]].concat(), *next)]],
            (Process::Out(next, agent), _) if path.first() == Some(agent) => {
                vec![vec![at(&path[1..], *next)]]
            }
            (Process::Out(..), _) => vec![vec![Agent(path.clone(), *process, Phase::Stuck)]],
            (Process::Exc(branches), _) => {
                branches.iter().map(|branch| vec![at(path, branch.process)]).collect()
            }
            (Process::Ind(branches), _) => branches.iter().fold(vec![vec![]], |ways, branch| {
                let with = ways.iter().map(|way| [&way[..], &[at(path, branch.process)]].concat()).collect();
                if branch.probability.is_one() { with } else { [with, ways].concat() }
            }),
            (other, _) => vec![other.continuations().map(|next| at(path, next)).collect()],
        }
    }

    fn transitions(&self, oracle: &mut Oracle, config: &Config) -> Vec<(Agent, Vec<Agent>, Config)> {
        let mut transitions = Vec::new();
        for (index, agent) in config.agents.iter().enumerate() {
            if config.agents.get(index + 1) == Some(agent) {
                continue;
            }
            for heirs in self.steps(oracle, config, agent) {
                let mut next = config.clone();
                next.agents.splice(index..=index, heirs.clone());
                next.agents.sort();
                heirs.iter().for_each(|heir| _ = next.stores.entry(heir.0.clone()).or_default());
                if let Process::Tell(formula) = self.0[agent.1] {
                    next.stores.entry(agent.0.clone()).or_default().insert(formula);
                }
                transitions.push((agent.clone(), heirs, next));
            }
        }
        transitions
    }

    fn words(&self, agent: &Agent, heirs: &[Agent]) -> String {
        let (effect, to) = match (&self.0[agent.1], heirs) {
            (_, [Agent(_, _, Phase::Stuck)]) => (Effect::Stuck, &agent.0),
            (_, [Agent(_, _, Phase::Heading(to))]) => (Effect::Heads(SpaceId::ROOT), to),
            (_, [heir]) if heir.0 != agent.0 => (Effect::Arrived(SpaceId::ROOT), &heir.0),
            _ => (Effect::Plain, &agent.0),
        };
        let chosen: Vec<_> = heirs.iter().map(|heir| heir.1).collect();
        self.0.narrate(Event { space: SpaceId::ROOT, process: agent.1, effect }, &chosen, |_| {
            self.0.path(to.clone())
        })
    }

    /// Every sequence of states that the words of a trace can stand for. Of those that end alike and
    /// pass the same `marks`, one is kept.
    pub(super) fn replays<T: Clone + Ord>(
        &self,
        trace: &Trace,
        mut mark: impl FnMut(&Config) -> T,
    ) -> BTreeSet<(Vec<T>, Config)> {
        let oracle = &mut Oracle::default();
        let start = self.initial(oracle).unwrap();
        let mut runs = BTreeSet::from([(vec![mark(&start)], start)]);
        for step in &trace.steps {
            for (marks, config) in std::mem::take(&mut runs) {
                for (agent, heirs, next) in self.transitions(oracle, &config) {
                    if Some(self.0.path(agent.0.clone())) == step.place
                        && self.words(&agent, &heirs) == step.action
                    {
                        runs.insert(([&marks[..], &[mark(&next)]].concat(), next));
                    }
                }
            }
        }
        runs
    }
}

impl Explore for Naive<'_> {
    type State = Config;
    type Action = Agent;
    type Proposition = Observation;
    type Worker = Oracle;

    fn new_worker(&self) -> Result<Oracle> {
        Ok(Oracle::default())
    }

    fn initial(&self, _: &mut Oracle) -> Result<Config> {
        let mut paths: Vec<Path> = vec![Vec::new()];
        for space in &self.0.spaces[1..] {
            paths.push([&[space.agent], &paths[space.parent.index()][..]].concat());
        }
        let agent =
            |&(space, process): &(SpaceId, _)| Agent(paths[space.index()].clone(), process, Phase::Fresh);
        let mut agents: Vec<_> = self.0.starts.iter().map(agent).collect();
        agents.sort();
        let stores = self.0.spaces.iter().map(|space| space.store.iter().copied().collect());
        Ok(Config { stores: paths.into_iter().zip(stores).collect(), agents })
    }

    fn successors(
        &self,
        oracle: &mut Oracle,
        config: &Config,
        next: &mut Vec<(Agent, Config)>,
    ) -> Result<()> {
        next.extend(self.transitions(oracle, config).into_iter().map(|(agent, _, config)| (agent, config)));
        Ok(())
    }

    fn proposition(&self, text: &str) -> Result<Observation> {
        self.0.observation(&Source::new("goal", text))
    }

    fn test(&self, oracle: &mut Oracle, config: &Config, goal: &Observation) -> Result<bool> {
        goal.holds(
            &mut Sight { naive: self, oracle, config, paths: config.stores.keys().collect() },
            &mut Vec::new(),
        )
    }
}

struct Sight<'a> {
    naive: &'a Naive<'a>,
    oracle: &'a mut Oracle,
    config: &'a Config,
    paths: Vec<&'a Path>,
}

impl World for Sight<'_> {
    fn spaces(&self) -> usize {
        self.paths.len()
    }

    fn child(&self, parent: SpaceId, agent: AgentId) -> Option<SpaceId> {
        let wanted = [&[agent], &self.paths[parent.index()][..]].concat();
        self.paths.iter().position(|&path| *path == wanted).map(|at| SpaceId(at as u32))
    }

    fn oracle(&mut self) -> &mut Oracle {
        self.oracle
    }

    fn store(&mut self, space: SpaceId) -> StoreId {
        let told = self.config.stores[self.paths[space.index()]].iter();
        self.oracle.store(told.map(|&formula| &self.naive.0[formula].constraint))
    }

    fn finished(&mut self) -> Result<bool> {
        Ok(self.blocked()? == self.config.agents.len() as u64)
    }

    fn blocked(&mut self) -> Result<u64> {
        let agents = self.config.agents.iter();
        Ok(agents.filter(|agent| self.naive.steps(self.oracle, self.config, agent).is_empty()).count() as u64)
    }

    fn weight(&self, _: SpaceId) -> u64 {
        unreachable!("no goal here reads `size`")
    }

    fn time(&self) -> f64 {
        unreachable!("no goal here reads `time`")
    }

    fn steps(&self) -> u64 {
        unreachable!("no goal here reads `steps`")
    }

    fn at_end(&mut self, _: &Observation, _: &[SpaceId]) -> Result<f64> {
        unreachable!("no goal here reads `final`")
    }
}
