//! The store of each space, and the asks that wait on it.

use super::crowd::Crowd;
use super::task::Task;
use crate::calculus::{FormulaId, Program, SpaceId};
use crate::constraint::{Constraint, Oracle, StoreId};
use crate::source::Result;

/// Past either of these a store is kept as a [`Crowd`], which is slower to start and does not slow down.
const MAX_FACTS: usize = 128;
const MAX_WAITING: usize = 16;
const NO_GUARD: FormulaId = FormulaId(u32::MAX);

struct Cell {
    /// Out of date once there is a crowd.
    store: StoreId,
    weight: u64,
    touched: bool,
    waiting: Vec<(FormulaId, Task)>,
    crowd: Option<Box<Crowd>>,
}

/// Cells outlast a run; those of spaces that it has not created yet are blank.
pub(super) struct Stores {
    pub(super) oracle: Oracle,
    cells: Vec<Cell>,
    /// For each space, a guard that its store is known not to entail: all that a walk reads of it.
    refuted: Vec<FormulaId>,
    /// The store and weight of each declared space at the start.
    initial: Vec<(StoreId, u64)>,
    touched: Vec<SpaceId>,
}

impl Stores {
    pub(super) fn new(program: &Program) -> Self {
        let mut stores = Self {
            oracle: Oracle::default(),
            cells: Vec::new(),
            refuted: Vec::new(),
            initial: Vec::new(),
            touched: Vec::new(),
        };
        for (index, space) in program.spaces.iter().enumerate() {
            let told = space.store.iter().map(|formula| &program[*formula]);
            let store = stores.oracle.store(told.clone().map(|formula| &formula.constraint));
            stores.initial.push((store, told.map(|formula| formula.weight).sum()));
            stores.provide(SpaceId(index as u32));
        }
        stores
    }

    /// Makes sure that the newest space has a cell.
    #[inline]
    pub(super) fn provide(&mut self, space: SpaceId) {
        if space.index() == self.cells.len() {
            let (store, weight) = self.at_start(space);
            self.cells.push(Cell { store, weight, touched: false, waiting: Vec::new(), crowd: None });
            self.refuted.push(NO_GUARD);
        }
    }

    #[inline]
    fn at_start(&self, space: SpaceId) -> (StoreId, u64) {
        self.initial.get(space.index()).copied().unwrap_or((StoreId::EMPTY, 0))
    }

    /// Goes back to the start, at the cost of only what the run touched.
    pub(super) fn reset(&mut self) {
        while let Some(space) = self.touched.pop() {
            let start = self.at_start(space);
            let cell = &mut self.cells[space.index()];
            ((cell.store, cell.weight), cell.touched, cell.crowd) = (start, false, None);
            cell.waiting.clear();
            self.refuted[space.index()] = NO_GUARD;
        }
    }

    #[inline]
    fn touch(&mut self, space: SpaceId) {
        if !std::mem::replace(&mut self.cells[space.index()].touched, true) {
            self.touched.push(space);
        }
    }

    #[cold]
    fn make_crowd(&mut self, program: &Program, space: SpaceId) {
        self.touch(space);
        let cell = &mut self.cells[space.index()];
        let crowd = cell.crowd.insert(Box::new(Crowd::new(&mut self.oracle, cell.store)));
        cell.waiting.drain(..).for_each(|(guard, task)| crowd.wait(program, guard, task));
        cell.store = StoreId::EMPTY;
    }

    fn crowd_if_large(&mut self, program: &Program, space: SpaceId) {
        if self.oracle.len(self.cells[space.index()].store) > MAX_FACTS {
            self.make_crowd(program, space);
        }
    }

    /// Tells, and hands over each ask that can now go on.
    #[inline(always)]
    pub(super) fn tell(
        &mut self,
        program: &Program,
        space: SpaceId,
        formula: FormulaId,
        mut wake: impl FnMut(Task),
    ) -> Result<()> {
        self.touch(space);
        self.refuted[space.index()] = NO_GUARD;
        let (cell, told) = (&mut self.cells[space.index()], &program[formula]);
        cell.weight += told.weight;
        let known =
            if cell.crowd.is_none() { self.oracle.told_before(cell.store, &told.constraint) } else { None };
        let store = match known {
            Some(store) => store,
            None => self.tell_anew(program, space, &told.constraint, &mut wake)?,
        };
        let cell = &mut self.cells[space.index()];
        if std::mem::replace(&mut cell.store, store) != store {
            for index in (0..cell.waiting.len()).rev() {
                if self.oracle.entails(store, &program[cell.waiting[index].0].constraint)? {
                    wake(cell.waiting.swap_remove(index).1);
                }
            }
        }
        Ok(())
    }

    /// The store that a tell leaves in the cell. A crowd takes the tell itself, and wakes its own asks.
    #[inline(never)]
    fn tell_anew(
        &mut self,
        program: &Program,
        space: SpaceId,
        told: &Constraint,
        wake: &mut dyn FnMut(Task),
    ) -> Result<StoreId> {
        self.bound_memory();
        self.crowd_if_large(program, space);
        let cell = &mut self.cells[space.index()];
        match &mut cell.crowd {
            Some(crowd) => crowd.tell(program, &mut self.oracle, told, wake).map(|()| cell.store),
            None => Ok(self.oracle.tell(cell.store, told)),
        }
    }

    #[inline(always)]
    pub(super) fn wait(&mut self, program: &Program, guard: FormulaId, task: Task) {
        self.touch(task.space());
        if self.cells[task.space().index()].waiting.len() == MAX_WAITING {
            self.make_crowd(program, task.space());
        }
        let cell = &mut self.cells[task.space().index()];
        match &mut cell.crowd {
            Some(crowd) => crowd.wait(program, guard, task),
            None => cell.waiting.push((guard, task)),
        }
    }

    #[inline(always)]
    pub(super) fn entails(&mut self, program: &Program, space: SpaceId, goal: &Constraint) -> Result<bool> {
        let cell = &self.cells[space.index()];
        let known = if cell.crowd.is_none() { self.oracle.asked_before(cell.store, goal) } else { None };
        known.map_or_else(|| self.entails_anew(program, space, goal), Ok)
    }

    #[inline(never)]
    fn entails_anew(&mut self, program: &Program, space: SpaceId, goal: &Constraint) -> Result<bool> {
        self.crowd_if_large(program, space);
        let cell = &mut self.cells[space.index()];
        match &mut cell.crowd {
            Some(crowd) => crowd.store.entails(&mut self.oracle, goal),
            None => self.oracle.entails(cell.store, goal),
        }
    }

    /// Like [`entails`](Self::entails), for a guard that is tested again and again.
    #[inline(always)]
    pub(super) fn recall(&mut self, program: &Program, space: SpaceId, guard: FormulaId) -> Result<bool> {
        if self.refuted[space.index()] == guard { Ok(false) } else { self.learn(program, space, guard) }
    }

    #[inline(never)]
    fn learn(&mut self, program: &Program, space: SpaceId, guard: FormulaId) -> Result<bool> {
        self.bound_memory();
        let entailed = self.entails(program, space, &program[guard].constraint)?;
        if !entailed {
            self.refuted[space.index()] = guard;
        }
        Ok(entailed)
    }

    pub(super) fn consistent(&mut self, space: SpaceId) -> Result<bool> {
        let cell = &mut self.cells[space.index()];
        match &mut cell.crowd {
            Some(crowd) => crowd.store.consistent(&mut self.oracle),
            None => self.oracle.consistent(cell.store),
        }
    }

    pub(super) fn whole(&mut self, space: SpaceId) -> StoreId {
        let cell = &self.cells[space.index()];
        cell.crowd.as_ref().map_or(cell.store, |crowd| crowd.store.whole(&mut self.oracle))
    }

    #[inline]
    pub(super) fn weight(&self, space: SpaceId) -> u64 {
        self.cells[space.index()].weight
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = Task> {
        let cells = self.touched.iter().map(|space| &self.cells[space.index()]);
        cells.flat_map(|cell| {
            cell.waiting
                .iter()
                .map(|(_, task)| *task)
                .chain(cell.crowd.iter().flat_map(|crowd| crowd.waiting()))
        })
    }

    /// Lets the oracle forget if it is full. No `StoreId` from outside may be held across this.
    #[inline]
    pub(super) fn bound_memory(&mut self) {
        if self.oracle.is_full() {
            self.forget();
        }
    }

    #[cold]
    fn forget(&mut self) {
        let current = self.cells.iter_mut().flat_map(|cell| {
            cell.crowd.iter_mut().flat_map(|crowd| crowd.store.stores_mut()).chain([&mut cell.store])
        });
        self.oracle.forget(current.chain(self.initial.iter_mut().map(|(store, _)| store)));
    }
}
