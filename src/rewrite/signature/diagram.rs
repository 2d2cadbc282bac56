//! Least sorts by table: an automaton for each operator that reads the sorts of its arguments.

use rustc_hash::FxHashMap;

use super::{Declaration, SortId, Sorts, Symbol};

/// The automata of all operators. A state is an offset; adding a sort gives the next state's place.
#[derive(Clone, Debug, Default)]
pub(in crate::rewrite) struct Diagrams {
    table: Vec<u32>,
}

impl Diagrams {
    pub(in crate::rewrite) fn table(&self) -> std::sync::Arc<[u32]> {
        self.table.as_slice().into()
    }

    /// The state after one more argument. After the last argument it is the least sort.
    #[inline]
    fn step(&self, state: u32, argument: SortId) -> u32 {
        self.table[state.wrapping_add(argument.0.into()) as usize]
    }

    #[inline]
    pub(in crate::rewrite) fn run(&self, start: u32, arguments: impl IntoIterator<Item = SortId>) -> SortId {
        SortId(arguments.into_iter().fold(start, |state, sort| self.step(state, sort)) as u16)
    }

    /// Adds the automaton of `symbol` and returns its first state.
    pub(super) fn add(&mut self, sorts: &Sorts, symbol: &Symbol) -> u32 {
        let mut declarations = symbol.declarations.clone();
        if symbol.attributes.comm {
            let swap = |d: &Declaration| Declaration { domain: vec![d.domain[1], d.domain[0]], ..d.clone() };
            declarations.extend(symbol.declarations.iter().map(swap));
        }
        // A state stands for the declarations that fit the arguments read so far.
        let mut states: Vec<Vec<usize>> = vec![(0..declarations.len()).collect()];
        let mut layers = Vec::new();
        for (position, &kind) in symbol.domain.iter().enumerate() {
            let mut numbers = FxHashMap::default();
            let mut next_states = Vec::new();
            let mut layer = Vec::new();
            for (state, sort) in states.iter().flat_map(|state| sorts.members(kind).map(move |s| (state, s)))
            {
                let fits = |&index: &usize| sorts.leq(sort, declarations[index].domain[position]);
                let next: Vec<usize> = state.iter().copied().filter(fits).collect();
                layer.push(*numbers.entry(next).or_insert_with_key(|next| {
                    next_states.push(next.clone());
                    next_states.len() - 1
                }));
            }
            layers.push((kind, layer));
            states = next_states;
        }
        let least = |state: &Vec<usize>| {
            let ranges = state.iter().map(|&index| declarations[index].range);
            ranges
                .fold(symbol.range, |best, range| if sorts.leq(range, best) { range } else { best })
                .0
                .into()
        };
        let mut values: Vec<u32> = states.iter().map(least).collect();
        for (kind, layer) in layers.into_iter().rev() {
            let rows = layer.chunks(sorts.members(kind).count());
            values = rows.map(|row| self.add_row(kind, row.iter().map(|&next| values[next]))).collect();
        }
        values[0]
    }

    fn add_row(&mut self, kind: SortId, row: impl Iterator<Item = u32>) -> u32 {
        let state = (self.table.len() as u32).wrapping_sub(kind.0.into());
        self.table.extend(row);
        state
    }
}
