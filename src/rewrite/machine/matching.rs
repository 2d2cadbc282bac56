//! The steps of matching modulo axioms.

use num_bigint::Sign;
use smallvec::SmallVec;

use super::share;
use crate::rewrite::heap::{Heap, Ref};
use crate::rewrite::program::{Exchange, Growth, Place, Register, Step, Subject};
use crate::rewrite::{SymbolId, unchecked};

/// The registers of the current frame.
pub(super) struct Frame<'a>(pub(super) &'a mut [Ref]);

impl Frame<'_> {
    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> Ref {
        *unchecked::get(self.0, register as usize)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, value: Ref) {
        *unchecked::get_mut(self.0, register as usize) = value;
    }

    /// Copies registers, in turn, to those from `first` on.
    #[inline(always)]
    pub(super) fn gather(&mut self, registers: &[Register], first: Register) -> &[Ref] {
        for (to, &from) in (first..).zip(registers) {
            self.set(to, self.get(from));
        }
        unchecked::get(self.0, first as usize..first as usize + registers.len())
    }

    /// The indices that some cursors have taken, ascending.
    #[inline(always)]
    fn indices(&self, taken: &[Register], indices: &mut SmallVec<[usize; 16]>) {
        for &register in taken {
            indices.push(self.get(register).count() - 1);
        }
        if !indices.is_sorted() {
            indices.sort_unstable();
        }
    }

    #[inline(always)]
    fn index(&self, place: Place) -> usize {
        place.base.map_or(0, |base| self.get(base).count()).wrapping_add_signed(place.offset as isize)
    }

    /// Counts one more try of a choice, and returns how many went before.
    #[inline(always)]
    fn next_try(&mut self, cursor: Register) -> usize {
        let tries = self.get(cursor).count();
        self.set(cursor, Ref::counter(tries + 1));
        tries
    }
}

impl Growth {
    /// The size to try after so many tries, from `least` to `most`.
    #[inline]
    pub(super) fn size(self, tries: usize, least: usize, most: usize) -> Option<usize> {
        (least + tries <= most).then(|| match self {
            Self::Ascending => least + tries,
            Self::Descending => most - tries,
            Self::SmallestLast if least + tries == most => least,
            Self::SmallestLast => least + tries + 1,
        })
    }
}

#[inline(never)]
pub(super) fn exchange(heap: &mut Heap, exchange: &Exchange, mut frame: Frame<'_>) {
    let Exchange { subject: Subject { symbol, term }, ref taken, ref arguments, to } = *exchange;
    let (bag, mut gone) = (frame.get(term), SmallVec::new());
    frame.indices(taken, &mut gone);
    let bag = heap.exchange(symbol, bag, &gone, frame.gather(arguments, to));
    frame.set(to, bag);
}

#[inline(always)]
fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// Takes a step, or fails. It is part of the inner loop, so a step that does much is a call.
#[inline(always)]
pub(super) fn advance(heap: &mut Heap, step: &Step, mut frame: Frame<'_>) -> Option<()> {
    let (to, value) = match *step {
        Step::Exists { term } => return require(frame.get(term) != Ref::NOTHING),
        Step::Peel { symbol, count, term, to } => (to, heap.peel(symbol, count, frame.get(term))?),
        Step::Lower { symbol, least, exact, term, cursor, to } => {
            let (over, portion) = lower(heap, symbol, least, exact, frame.get(term), frame.get(cursor))?;
            frame.set(cursor, over);
            (to, portion)
        }
        Step::Negand { term, to } => (to, heap.negand(frame.get(term))?),
        Step::Split { subject: Subject { symbol, term }, cursor, to } => loop {
            let alternative = frame.next_try(cursor);
            require(alternative < SPLITS)?;
            if let Some([left, right]) = split(heap, symbol, frame.get(term), alternative) {
                frame.set(to + 1, right);
                break (to, left);
            }
        },

        Step::Width { subject: Subject { symbol, term }, least, exact, to } => {
            let width = heap.width(symbol, frame.get(term));
            require(if exact { width == least as usize } else { width >= least as usize })?;
            (to, Ref::counter(width))
        }
        Step::Element { subject: Subject { symbol, term }, at, to } => {
            (to, heap.element(symbol, frame.get(term), frame.index(at)))
        }
        Step::Advance { range: [from, until], growth, cursor, to } => {
            (to, Ref::counter(growth.size(frame.next_try(cursor), frame.index(from), frame.index(until))?))
        }
        Step::Skip { value: Subject { symbol, term }, range: [from, until], to } => {
            let index = frame.index(from) + heap.width(symbol, frame.get(term));
            require(index <= frame.index(until))?;
            (to, Ref::counter(index))
        }
        Step::Slice { subject: Subject { symbol, term }, range: [from, until], to } => {
            (to, heap.slice(symbol, frame.get(term), frame.index(from), frame.index(until)))
        }
        Step::Pad { part: Subject { symbol, term }, cursor, to } => {
            (to, pad(heap, symbol, frame.get(term), frame.next_try(cursor))?)
        }
        Step::Spans { subject: Subject { symbol, term }, range: [from, until] } => {
            let least = heap.width(symbol, frame.get(term)).min(2);
            return require(frame.index(until) - frame.index(from) >= least);
        }

        Step::Require { subject: Subject { symbol, term }, features } => {
            return require(heap.features(symbol, frame.get(term)).contains(features));
        }
        Step::RequireAny { subject: Subject { symbol, term }, features } => {
            return require(heap.features(symbol, frame.get(term)).meets(features));
        }
        Step::Pick { subject: Subject { symbol, term }, ref taken, ref wanted, cursor, to } => {
            let (bag, from) = (frame.get(term), frame.get(cursor).count());
            let (index, element) = if heap.symbol(bag) == symbol {
                heap.pick(bag, from, wanted, frame.0, is_taken(frame.0, taken))?
            } else {
                require(from == 0 && taken.is_empty() && !heap.is_unit(symbol, bag))?;
                (0, bag)
            };
            frame.set(cursor, Ref::counter(index + 1));
            (to, element)
        }
        Step::Find { subject: Subject { symbol, term }, ref taken, value, to } => {
            let index = heap.find(symbol, frame.get(term), frame.get(value), is_taken(frame.0, taken))?;
            (to, Ref::counter(index + 1))
        }
        Step::Rest { subject, ref taken, to } => (to, rest(heap, subject, taken, Frame(frame.0))),
        Step::Subtract { subject: Subject { symbol, term }, part, to } => {
            (to, heap.subtract(symbol, frame.get(term), frame.get(part))?)
        }
        Step::Choose(ref share) => return share::choose(heap, share, frame),
        Step::Leaves { subject: Subject { symbol, term }, rest } => {
            let left = heap.width(symbol, frame.get(rest));
            return require(left == 0 || left + 2 <= heap.width(symbol, frame.get(term)));
        }

        Step::Improves { term, sort } => {
            let current = heap.sort(frame.get(term));
            return require(sort != current && heap.signature().sorts().leq(sort, current));
        }
        Step::Refine { term, sort } => {
            heap.refine(frame.get(term), sort);
            return Some(());
        }
    };
    frame.set(to, value);
    Some(())
}

/// Says whether one of some cursors has taken an index.
#[inline(always)]
fn is_taken(registers: &[Ref], cursors: &[Register]) -> impl Fn(usize) -> bool {
    move |index| cursors.iter().any(|&cursor| registers[cursor as usize] == Ref::counter(index + 1))
}

#[inline(never)]
fn rest(heap: &mut Heap, Subject { symbol, term }: Subject, taken: &[Register], frame: Frame<'_>) -> Ref {
    let mut gone = SmallVec::new();
    frame.indices(taken, &mut gone);
    heap.without(symbol, frame.get(term), &gone)
}

#[inline(never)]
fn pad(heap: &mut Heap, symbol: SymbolId, part: Ref, tries: usize) -> Option<Ref> {
    let layout = heap.layout(symbol);
    let padded = if layout.left_identity { [part, layout.identity] } else { [layout.identity, part] };
    match tries + usize::from(part == Ref::NOTHING) {
        0 => Some(part),
        1 => Some(heap.apply(symbol, &padded)),
        _ => None,
    }
}

/// How many applications to leave over the portion of a tower, after `before`, and that portion.
#[inline(never)]
fn lower(
    heap: &mut Heap,
    symbol: SymbolId,
    least: Ref,
    exact: bool,
    tower: Ref,
    before: Ref,
) -> Option<(Ref, Ref)> {
    let most = heap.difference(heap.height(symbol, tower), least);
    // The whole is always tried: a variable matches zero, which has no height.
    if before == Ref::NOTHING && !exact {
        return Some((heap.integer(0), tower));
    }
    let over = match (before, exact) {
        (Ref::NOTHING, _) => most,
        (_, true) => return None,
        (_, false) => heap.sum(before, Ref::small(1)),
    };
    let spare = heap.difference(most, over);
    require([most, spare].iter().all(|&count| heap.sign(count) != Some(Sign::Minus)))?;
    Some((over, heap.peel(symbol, over, tower)?))
}

const SPLITS: usize = 5;

/// One of the ways to write `term` as `symbol` over two arguments, if it is new.
#[inline(never)]
fn split(heap: &Heap, symbol: SymbolId, term: Ref, alternative: usize) -> Option<[Ref; 2]> {
    let layout = heap.layout(symbol);
    let arguments = || (heap.symbol(term) == symbol).then(|| [heap.field(term, 0), heap.field(term, 1)]);
    let is_identity = || heap.is_identity(symbol, term);
    match alternative {
        0 => arguments(),
        1 => arguments().filter(|&[a, b]| layout.comm && !heap.equal(a, b)).map(|[a, b]| [b, a]),
        2 => layout.left_identity.then_some([layout.identity, term]),
        3 => (layout.right_identity && !(layout.left_identity && is_identity()))
            .then_some([term, layout.identity]),
        _ => (layout.idem && !is_identity()).then_some([term, term]),
    }
}
