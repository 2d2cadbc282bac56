//! The state of one run, and what each form of process does to it.

use rand::Rng;

use super::Compiled;
use super::agenda::Agenda;
use super::stores::Stores;
use super::task::{Role, Task};
use super::time::Time;
use super::tree::Tree;
use crate::calculus::{
    AgentId, Branch, Effect, Event, FormulaId, Process, ProcessId, SpaceId, Timed, store_size,
};
use crate::source::{Error, Result};
use crate::system::Stream;

pub(super) struct State {
    pub(super) agenda: Agenda,
    pub(super) tree: Tree,
    pub(super) stores: Stores,
    pub(super) steps: u64,
    /// Grows with every tell and every new space, and from run to run.
    pub(super) revision: u64,
    /// Due, waiting or stuck.
    processes: usize,
    /// Waiting or stuck.
    blocked: u64,
    /// The watches that wait in a root without children.
    lonely: Vec<(FormulaId, Task)>,
    stuck: Vec<Task>,
    /// The branches that the last choice took.
    pub(super) chosen: Vec<ProcessId>,
}

/// Where a `watch` is once it has looked.
enum Walk {
    Found(SpaceId),
    Heads(SpaceId),
}

impl State {
    pub(super) fn new(machine: &Compiled) -> Self {
        Self {
            agenda: Agenda::default(),
            tree: machine.tree.clone(),
            stores: Stores::new(&machine.program),
            steps: 0,
            revision: 0,
            processes: 0,
            blocked: 0,
            lonely: Vec::new(),
            stuck: Vec::new(),
            chosen: Vec::new(),
        }
    }

    pub(super) fn start(&mut self, machine: &Compiled, stream: &mut Stream) -> Result<()> {
        self.agenda.clear();
        self.tree.reset();
        self.stores.reset();
        self.lonely.clear();
        self.stuck.clear();
        self.revision += 1;
        (self.steps, self.processes, self.blocked) = (0, 1, 0);
        for (space, process) in &machine.program.starts {
            self.schedule(machine, *process, *space, stream);
        }
        self.replace_one_by(machine, machine.program.starts.len())
    }

    /// The next step, unless the run ends first or nothing is due by the time `until`.
    #[inline]
    pub(super) fn step(
        &mut self,
        machine: &Compiled,
        stream: &mut Stream,
        until: f64,
    ) -> Result<Option<Event>> {
        loop {
            let in_time = |agenda: &Agenda| {
                until == f64::INFINITY || agenda.horizon() / machine.ticks_per_unit <= until
            };
            let Some(task) =
                self.agenda.take_now().or_else(|| in_time(&self.agenda).then(|| self.agenda.advance())?)
            else {
                return self.check_clock(machine).map(|()| None);
            };
            if let Some(effect) =
                self.act::<false>(machine, task, stream).map_err(|error| machine.locate(error, task))?
            {
                let space =
                    if task.is(Role::Entering) { self.tree.parent(task.space()) } else { task.space() };
                return Ok(Some(Event { space, process: task.process(), effect }));
            }
        }
    }

    /// Takes all the steps that are left, with the same draws as one by one.
    pub(super) fn finish(&mut self, machine: &Compiled, stream: &mut Stream) -> Result<()> {
        while let Some(task) = self.agenda.take_now().or_else(|| self.agenda.advance()) {
            self.act::<true>(machine, task, stream).map_err(|error| machine.locate(error, task))?;
        }
        self.check_clock(machine)
    }

    /// The processes that wait or are stuck, and those due now that would wait if they looked now.
    pub(super) fn blocked(&mut self, machine: &Compiled) -> Result<u64> {
        self.agenda.due_now().try_fold(self.blocked, |count, task| {
            Ok(count + u64::from(would_wait(machine, &self.tree, &mut self.stores, task)?))
        })
    }

    /// Whether the run can take no more steps, and no more time.
    pub(super) fn finished(&mut self, machine: &Compiled) -> Result<bool> {
        if self.agenda.has_future() {
            return Ok(false);
        }
        for task in self.agenda.due_now() {
            if !would_wait(machine, &self.tree, &mut self.stores, task)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What a task does, or nothing if it has to wait. With `LEAP`, a watch may take many steps.
    #[inline(always)]
    fn act<const LEAP: bool>(
        &mut self,
        machine: &Compiled,
        task: Task,
        stream: &mut Stream,
    ) -> Result<Option<Effect>> {
        let (program, space) = (&*machine.program, task.space());
        let mut effect = Effect::Plain;
        match &program[task.process()] {
            Process::Nil => self.processes -= 1,
            Process::Tell(formula) => self.tell(machine, space, *formula)?,
            Process::Ask(guard, next) => {
                if !task.is_entailed() && self.ask_waits(machine, *guard, task)? {
                    return Ok(None);
                }
                let reading =
                    Time { drawn: 0.0, whole: machine.factor * store_size(self.stores.weight(space)) as f64 };
                let delay = self.draw(machine, space, Timed::Ask, stream) + reading;
                self.schedule_after(machine, *next, space, delay, stream);
            }
            Process::In(next, agent) => {
                let child = match self.tree.child(program, space, *agent) {
                    Some(child) => child,
                    None => self.create(machine, space, *agent)?,
                };
                self.schedule(machine, *next, child, stream);
                effect = Effect::Arrived(child);
            }
            Process::Out(next, agent) => match self.tree.owner(space) {
                Some((parent, owner)) if owner == *agent => {
                    self.schedule(machine, *next, parent, stream);
                    effect = Effect::Arrived(parent);
                }
                _ => {
                    self.stuck.push(task);
                    self.blocked += 1;
                    effect = Effect::Stuck;
                }
            },
            Process::Par(all) => {
                all.iter().for_each(|branch| self.schedule(machine, *branch, space, stream));
                self.replace_one_by(machine, all.len())?;
            }
            Process::Exc(branches) => {
                let word = if branches.len() > 1 { stream.next_u64() } else { 0 };
                let branch = &branches[branches.partition_point(|branch| branch.last_word < word)];
                self.take_branches(machine, std::slice::from_ref(branch), space, stream, |_, _| true)?;
            }
            Process::Ind(branches) => {
                let taken =
                    |last_word, stream: &mut Stream| last_word == u64::MAX || stream.next_u64() <= last_word;
                self.take_branches(machine, branches, space, stream, taken)?;
            }
            Process::Call(body) => self.schedule(machine, *body, space, stream),
            Process::Watch(..) if !task.is(Role::Looker) => {
                let heading = if task.is(Role::Entering) { space } else { self.tree.parent(space) };
                self.schedule(machine, task.process(), heading, stream);
                effect = Effect::Arrived(heading);
            }
            Process::Watch(next, guard) => {
                if self.watch_waits(machine, *guard, task)? {
                    return Ok(None);
                }
                let horizon = if LEAP && self.agenda.is_idle() { self.agenda.horizon() } else { 0.0 };
                match self.walk(machine, task, *guard, horizon, stream)? {
                    Walk::Heads(heading) => effect = Effect::Heads(heading),
                    Walk::Found(space) => self.schedule(machine, *next, space, stream),
                }
            }
        }
        self.steps += 1;
        if self.steps > machine.limits.steps {
            return Err(machine.limits.too_many_steps(machine.read(self.agenda.clock)));
        }
        Ok(Some(effect))
    }

    #[inline(always)]
    fn draw(&self, machine: &Compiled, space: SpaceId, timed: Timed, stream: &mut Stream) -> Time {
        machine.samplers[self.tree.timing(space)][timed as usize].draw(stream)
    }

    /// Makes a process due after its own duration.
    #[inline(always)]
    fn schedule(&mut self, machine: &Compiled, process: ProcessId, space: SpaceId, stream: &mut Stream) {
        let (role, timed) = machine.roles[process.index()];
        let task = self.agenda.task(process, space, role);
        if role == Role::Mover {
            let delay = self.draw(machine, space, timed, stream);
            self.agenda.schedule(task, delay);
        } else {
            self.agenda.enqueue(task);
        }
    }

    /// Makes a process due after `delay` and its own duration.
    #[inline(always)]
    fn schedule_after(
        &mut self,
        machine: &Compiled,
        process: ProcessId,
        space: SpaceId,
        mut delay: Time,
        stream: &mut Stream,
    ) {
        let (role, timed) = machine.roles[process.index()];
        if role == Role::Mover {
            delay = delay + self.draw(machine, space, timed, stream);
        }
        let task = self.agenda.task(process, space, role);
        self.agenda.schedule(task, delay);
    }

    #[inline]
    fn take_branches(
        &mut self,
        machine: &Compiled,
        branches: &[Branch],
        space: SpaceId,
        stream: &mut Stream,
        taken: impl Fn(u64, &mut Stream) -> bool,
    ) -> Result<()> {
        self.chosen.clear();
        for branch in branches {
            if taken(branch.last_word, stream) {
                self.chosen.push(branch.process);
                self.schedule(machine, branch.process, space, stream);
            }
        }
        self.replace_one_by(machine, self.chosen.len())
    }

    #[inline]
    fn replace_one_by(&mut self, machine: &Compiled, processes: usize) -> Result<()> {
        self.processes = self.processes + processes - 1;
        if self.processes > machine.limits.processes {
            Err(machine.limits.too_many_processes())
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn tell(&mut self, machine: &Compiled, space: SpaceId, formula: FormulaId) -> Result<()> {
        self.processes -= 1;
        self.revision += 1;
        self.stores.tell(&machine.program, space, formula, |task| {
            self.blocked -= 1;
            self.agenda.wake(task.entailed());
        })?;
        if self.lonely.is_empty() { Ok(()) } else { self.wake_lonely(machine, space) }
    }

    #[cold]
    fn wake_lonely(&mut self, machine: &Compiled, space: SpaceId) -> Result<()> {
        for index in (0..self.lonely.len()).rev() {
            if self.stores.recall(&machine.program, space, self.lonely[index].0)? {
                self.blocked -= 1;
                self.agenda.wake(self.lonely.swap_remove(index).1);
            }
        }
        Ok(())
    }

    fn create(&mut self, machine: &Compiled, parent: SpaceId, agent: AgentId) -> Result<SpaceId> {
        if self.tree.created() == machine.limits.spaces {
            return Err(machine.limits.too_many_spaces());
        }
        let child = self.tree.create(parent, agent);
        self.stores.provide(child);
        self.revision += 1;
        while let Some((_, task)) = self.lonely.pop() {
            self.blocked -= 1;
            self.agenda.wake(task);
        }
        Ok(child)
    }

    #[inline(always)]
    fn ask_waits(&mut self, machine: &Compiled, guard: FormulaId, task: Task) -> Result<bool> {
        let waits =
            !self.stores.entails(&machine.program, task.space(), &machine.program[guard].constraint)?;
        if waits {
            self.stores.wait(&machine.program, guard, task);
            self.blocked += 1;
        }
        Ok(waits)
    }

    #[inline]
    fn watch_waits(&mut self, machine: &Compiled, guard: FormulaId, task: Task) -> Result<bool> {
        let waits = self.tree.is_alone() && !self.stores.recall(&machine.program, task.space(), guard)?;
        if waits {
            self.lonely.push((guard, task));
            self.blocked += 1;
        }
        Ok(waits)
    }

    /// A watch looks, and says where it heads unless it has found its guard. As long as it would arrive
    /// before `horizon`, nothing else can act meanwhile, so it moves and looks again on the spot.
    #[inline(never)]
    fn walk(
        &mut self,
        machine: &Compiled,
        task: Task,
        guard: FormulaId,
        horizon: f64,
        stream: &mut Stream,
    ) -> Result<Walk> {
        let (mut space, mut clock, mut steps) = (task.space(), self.agenda.clock, self.steps);
        let departure = loop {
            if self.stores.recall(&machine.program, space, guard)? {
                break None;
            }
            let (heading, timed) = self.tree.neighbour(space, stream);
            let delay = self.draw(machine, space, timed, stream);
            if (clock + delay).ticks() >= horizon || steps + 2 > machine.limits.steps {
                break Some((heading, timed, delay));
            }
            (space, clock, steps) = (heading, clock + delay, steps + 2);
        };
        (self.agenda.clock, self.steps) = (clock, steps);
        let Some((heading, timed, delay)) = departure else { return Ok(Walk::Found(space)) };
        let (space, role) = if timed == Timed::In { (heading, Role::Entering) } else { (space, Role::Mover) };
        let moving = self.agenda.task(task.process(), space, role);
        self.agenda.schedule(moving, delay);
        Ok(Walk::Heads(heading))
    }

    fn check_clock(&self, machine: &Compiled) -> Result<()> {
        if machine.read(self.agenda.clock).is_finite() {
            return Ok(());
        }
        Err(Error::limit("a duration was drawn that is too long for the clock to hold"))
    }

    pub(super) fn waiting(&self) -> Vec<Task> {
        let lonely = self.lonely.iter().map(|(_, task)| *task);
        let mut tasks: Vec<Task> =
            self.stores.waiting().chain(lonely).chain(self.stuck.iter().copied()).collect();
        tasks.sort_unstable_by_key(|task| task.order());
        tasks
    }
}

fn would_wait(machine: &Compiled, tree: &Tree, stores: &mut Stores, task: &Task) -> Result<bool> {
    let guard = match machine.program[task.process()] {
        Process::Ask(guard, _) => guard,
        Process::Watch(_, guard) if tree.is_alone() => guard,
        _ => return Ok(false),
    };
    Ok(!stores.entails(&machine.program, task.space(), &machine.program[guard].constraint)?)
}
