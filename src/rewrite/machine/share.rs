//! Enumerates the parts of a bag: by size, and parts of one size in lexicographic order.

use super::matching::Frame;
use crate::rewrite::heap::{Features, Heap, Ref};
use crate::rewrite::program::{Share, Subject};

/// Copies of one element: the index of the first, and how many a part can have.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    capacity: usize,
}

/// The cursor records how many sizes were tried, and then the run of each element chosen.
#[inline(never)]
pub(super) fn choose(heap: &mut Heap, share: &Share, mut frame: Frame<'_>) -> Option<()> {
    let Subject { symbol, term } = share.subject;
    let (bag, cursor) = (frame.get(term), frame.get(share.cursor));
    let all_left = cursor == Ref::NOTHING
        && bag != Ref::NOTHING
        && share.all_left.is_some_and(|row| heap.fits(bag, row));
    let (cursor, part, rest) = if all_left {
        (heap.record(&[0]), heap.layout(symbol).unit, bag)
    } else {
        let (forced, optional) = runs(heap, share, bag)?;
        let mut state = heap.recorded(cursor).to_vec();
        next_part(share, &mut state, forced.iter().map(|run| run.capacity).sum(), &optional)?;
        let chosen = state[1..]
            .chunk_by(u32::eq)
            .map(|same| Run { capacity: same.len(), ..optional[same[0] as usize] });
        let mut chosen: Vec<Run> = chosen.chain(forced).collect();
        chosen.sort_unstable_by_key(|run| run.start);
        let indices = |times| {
            chosen.iter().flat_map(|run| run.start..run.start + run.capacity * times).collect::<Vec<_>>()
        };
        let part = heap.select(symbol, bag, &indices(1));
        (heap.record(&state), part, heap.without(symbol, bag, &indices(share.times as usize)))
    };
    frame.set(share.cursor, cursor);
    frame.set(share.to, part);
    frame.set(share.to + 1, rest);
    Some(())
}

/// The runs that must go to the part, and those that may; `None` if one can go nowhere.
fn runs(heap: &mut Heap, share: &Share, bag: Ref) -> Option<(Vec<Run>, Vec<Run>)> {
    let (symbol, times) = (share.subject.symbol, share.times as usize);
    let width = heap.width(symbol, bag);
    let only_repeats = times > 1 && width > 1 && share.may_leave.iter().all(|&may| may);
    let (mut forced, mut optional, mut start) = (Vec::new(), Vec::new(), 0);
    while start < width {
        if only_repeats {
            let Some(next) = heap.scan(bag, start, Features::REPEAT) else { break };
            start = next;
        }
        let element = heap.element(symbol, bag, start);
        let repeats = start + 1 < width && heap.element(symbol, bag, start + 1) == element;
        let copies = if repeats { heap.run_end(bag, element) - start } else { 1 };
        let (sort, run) = (heap.sort(element).index(), Run { start, capacity: copies / times });
        match (share.may_take[sort], share.may_leave[sort]) {
            (true, false) if copies % times == 0 => forced.push(run),
            (_, false) => return None,
            (true, true) if run.capacity > 0 => optional.push(run),
            (_, true) => {}
        }
        start += copies;
    }
    Some((forced, optional))
}

fn next_part(share: &Share, state: &mut Vec<u32>, forced: usize, runs: &[Run]) -> Option<()> {
    let size = state.len();
    while state.len() > 1 {
        let last = state.pop()? as usize;
        if fill(state, size, last + 1, runs) {
            return Some(());
        }
    }
    let tries = state.first().map_or(0, |tries| tries + 1);
    let capacity: usize = runs.iter().map(|run| run.capacity).sum();
    let most = capacity.min((share.most as usize).checked_sub(forced)?);
    let size = share.growth.size(tries as usize, (share.least as usize).saturating_sub(forced), most)?;
    *state = vec![tries];
    fill(state, 1 + size, 0, runs).then_some(())
}

/// Brings `state` up to `size` with the first elements from run `from` on, if there are enough.
fn fill(state: &mut Vec<u32>, size: usize, from: usize, runs: &[Run]) -> bool {
    let before = state.len();
    let copies =
        (from..runs.len()).flat_map(|number| std::iter::repeat_n(number as u32, runs[number].capacity));
    state.extend(copies.take(size - before));
    let filled = state.len() == size;
    state.truncate(if filled { size } else { before });
    filled
}
