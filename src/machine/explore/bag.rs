//! What a state holds beyond the declarations, as a multiset, and its few bytes.

use crate::calculus::{FormulaId, ProcessId, SpaceId};

/// Something in a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Thing {
    /// Marks a space that the run created.
    Created,
    Told(FormulaId),
    Task(Task),
}

/// A process that is yet to act.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Task {
    pub(super) process: ProcessId,
    /// Marks a `watch` that is still on its way to the space, and an `out` that has got stuck.
    pub(super) begun: bool,
}

impl From<ProcessId> for Task {
    fn from(process: ProcessId) -> Self {
        Self { process, begun: false }
    }
}

impl Task {
    pub(super) fn code(self) -> u64 {
        u64::from(self.process.0) << 1 | u64::from(self.begun)
    }

    pub(super) fn decode(code: u64) -> Self {
        Self { process: ProcessId((code >> 1) as u32), begun: code & 1 == 1 }
    }
}

/// A space and a thing in one word, which sorts by space and then by thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key(u64);

/// Codes of tasks start here. A program has far fewer parts.
const TASKS: u64 = 1 << 31;

impl Key {
    pub(super) fn new(space: SpaceId, thing: Thing) -> Self {
        let code = match thing {
            Thing::Created => 0,
            Thing::Told(formula) => 1 + u64::from(formula.0),
            Thing::Task(task) => TASKS + task.code(),
        };
        Self(u64::from(space.0) << 32 | code)
    }

    pub(super) fn space(self) -> SpaceId {
        SpaceId((self.0 >> 32) as u32)
    }

    fn code(self) -> u64 {
        self.0 & u64::from(u32::MAX)
    }

    pub(super) fn thing(self) -> Thing {
        match self.code() {
            0 => Thing::Created,
            code if code < TASKS => Thing::Told(FormulaId(code as u32 - 1)),
            code => Thing::Task(Task::decode(code - TASKS)),
        }
    }
}

/// Sorted, so that neither identities nor the order of events tell equal states apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bag(Vec<(Key, u64)>);

impl Bag {
    pub(super) fn count(&self, key: Key) -> u64 {
        self.find(key).map_or(0, |at| self.0[at].1)
    }

    /// Adds a copy, unless there are `most` already.
    pub(super) fn add(&mut self, key: Key, most: u64) {
        match self.find(key) {
            Ok(at) => self.0[at].1 = most.min(self.0[at].1 + 1),
            Err(at) => self.0.insert(at, (key, 1)),
        }
    }

    pub(super) fn remove(&mut self, key: Key) {
        match self.find(key) {
            Ok(at) if self.0[at].1 > 1 => self.0[at].1 -= 1,
            Ok(at) => _ = self.0.remove(at),
            Err(_) => {}
        }
    }

    fn find(&self, key: Key) -> Result<usize, usize> {
        self.0.binary_search_by_key(&key, |entry| entry.0)
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub(super) fn last_space(&self) -> SpaceId {
        self.0.last().map_or(SpaceId::ROOT, |(key, _)| key.space())
    }

    /// What a space was told, and how often.
    pub(super) fn told(&self, space: SpaceId) -> impl Iterator<Item = (FormulaId, u64)> {
        let first = self.0.partition_point(|entry| entry.0 <= Key::new(space, Thing::Created));
        self.0[first..].iter().map_while(move |&(key, count)| match key.thing() {
            Thing::Told(formula) if key.space() == space => Some((formula, count)),
            _ => None,
        })
    }

    pub(super) fn created(&self) -> impl Iterator<Item = SpaceId> {
        self.0.iter().filter(|(key, _)| key.thing() == Thing::Created).map(|(key, _)| key.space())
    }

    /// Each task with its space and its number of copies.
    pub(super) fn tasks(&self) -> impl Iterator<Item = (SpaceId, Task, u64)> {
        self.0.iter().filter_map(|&(key, count)| match key.thing() {
            Thing::Task(task) => Some((key.space(), task, count)),
            _ => None,
        })
    }

    /// Everything but the tasks: equal for two states just when their spaces and stores are.
    pub(super) fn knowledge(&self) -> impl Iterator<Item = Key> {
        self.0.iter().map(|entry| entry.0).filter(|key| key.code() < TASKS)
    }

    /// Writes each key as its distance from the one before. `formulas` closes the gap in the codes.
    pub(super) fn pack(&self, formulas: u64, bytes: &mut Vec<u8>) {
        let (mut space, mut code) = (0, 0);
        for &(key, count) in &self.0 {
            let leap = u64::from(key.space().0) - space;
            let dense = if key.code() < TASKS { key.code() } else { key.code() - TASKS + formulas + 1 };
            let distance = if leap > 0 { dense } else { dense - code };
            let form = if count > 1 || leap > 1 { 2 } else { leap };
            put(distance * 3 + form, bytes);
            if form == 2 {
                put(leap, bytes);
                put(count, bytes);
            }
            (space, code) = (space + leap, dense);
        }
    }

    pub(super) fn unpack(&mut self, formulas: u64, mut bytes: &[u8]) {
        self.0.clear();
        let (mut space, mut code) = (0, 0);
        while !bytes.is_empty() {
            let head = take(&mut bytes);
            let (leap, count) =
                if head % 3 == 2 { (take(&mut bytes), take(&mut bytes)) } else { (head % 3, 1) };
            (space, code) = (space + leap, head / 3 + if leap > 0 { 0 } else { code });
            let sparse = if code <= formulas { code } else { code - formulas - 1 + TASKS };
            self.0.push((Key(space << 32 | sparse), count));
        }
    }
}

/// Appends a number, seven bits to a byte.
#[inline]
pub(super) fn put(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Takes off the front what [`put`] wrote.
#[inline]
pub(super) fn take(bytes: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let Some((&byte, rest)) = bytes.split_first() {
        *bytes = rest;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_bag_comes_back_from_its_bytes() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2000 {
            let (mut bag, range) = (Bag::default(), 1 << rng.random_range(1..24));
            for _ in 0..rng.random_range(0..20) {
                let (space, number) = (SpaceId(rng.random_range(0..range)), rng.random_range(0..range));
                let things = [
                    Thing::Created,
                    Thing::Told(FormulaId(number)),
                    Thing::Task(Task::decode(number.into())),
                ];
                bag.add(Key::new(space, things[rng.random_range(0..3)]), u64::MAX);
            }
            let (mut bytes, mut copy) = (Vec::new(), Bag::default());
            bag.pack(range.into(), &mut bytes);
            copy.unpack(range.into(), &bytes);
            assert_eq!(copy, bag);
        }
    }
}
