//! Code that matches under an associative operator: fixed ends first, then from left to right.

use super::pattern::{Deferred, Extension};
use super::{Compiler, State, Value};
use crate::rewrite::SymbolId;
use crate::rewrite::heap::Ref;
use crate::rewrite::program::{Growth, Place, Step, Subject};

/// A range of a list, and the pattern that it must match.
pub(super) struct Stretch {
    pub(super) pattern: Ref,
    subject: Subject,
    state: State,
    range: [Place; 2],
    /// Whether an identity of one side can stand next to it unseen.
    padded: bool,
}

#[derive(Clone, Copy)]
enum Piece {
    /// Takes one element.
    Rigid(Ref),
    Flexible {
        pattern: Ref,
        least: i32,
        padded: bool,
    },
    Extension,
}

impl Piece {
    fn least(self) -> i32 {
        match self {
            Self::Rigid(_) => 1,
            Self::Flexible { least, .. } => least,
            Self::Extension => 0,
        }
    }

    fn is_rigid(self) -> bool {
        matches!(self, Self::Rigid(_))
    }
}

fn shifted(place: Place, by: i32) -> Place {
    Place { offset: place.offset + by, ..place }
}

impl Compiler<'_> {
    pub(super) fn match_list(
        &mut self,
        symbol: SymbolId,
        pattern: Ref,
        value: Value,
        extended: bool,
    ) -> Extension {
        let subject = Subject { symbol, term: value.register };
        let pieces = self.pieces(symbol, pattern, extended);
        let mut needed: i32 = pieces.iter().map(|piece| piece.least()).sum();
        let exact = pieces.iter().all(|piece| piece.is_rigid());
        let width = self.step_to(|to| Step::Width { subject, least: needed as u32, exact, to });
        let end = Place { base: Some(width), offset: 0 };
        let state = self.state_below(symbol, value.state);
        let element = |this: &mut Self, at| Value {
            register: this.step_to(|to| Step::Element { subject, at, to }),
            state,
        };

        // What follows the last piece of variable width is at a known distance from the end.
        let loose = pieces.iter().rposition(|piece| !piece.is_rigid()).map_or(0, |last| last + 1);
        let fixed = pieces.iter().position(|piece| !piece.is_rigid()).unwrap_or(0);
        let mut goals = Vec::new();
        for (index, piece) in pieces.iter().enumerate().filter(|(index, _)| !(fixed..loose).contains(index)) {
            let at = if index < fixed {
                shifted(Place::default(), index as i32)
            } else {
                shifted(end, index as i32 - pieces.len() as i32)
            };
            if let Piece::Rigid(pattern) = piece {
                goals.push((*pattern, element(self, at)));
            }
        }
        self.match_all(goals);

        let mut at = shifted(Place::default(), fixed as i32);
        let mut matched = [Place::default(), end];
        needed -= fixed as i32;
        for (index, &piece) in pieces.iter().enumerate().take(loose).skip(fixed) {
            needed -= piece.least();
            let range = [shifted(at, piece.least()), shifted(end, -needed)];
            let next = match piece {
                Piece::Rigid(_) => range[0],
                _ if index + 1 == loose => range[1],
                _ => self.end_of(symbol, piece, pieces[index + 1], at, range),
            };
            match piece {
                Piece::Rigid(pattern) => {
                    let value = element(self, at);
                    self.match_one(pattern, value);
                }
                Piece::Flexible { pattern, padded, .. } => {
                    let stretch = Stretch { pattern, subject, state: value.state, range: [at, next], padded };
                    self.scope.deferred.push(Deferred::List(stretch));
                }
                Piece::Extension if index == 0 => matched[0] = next,
                Piece::Extension => matched[1] = at,
            }
            at = next;
        }
        if !extended {
            return Extension::None;
        }
        if pieces.iter().map(|piece| piece.least()).sum::<i32>() < 2 {
            self.step(Step::Spans { subject, range: matched });
        }
        Extension::List { subject, range: matched, end }
    }

    fn pieces(&self, symbol: SymbolId, pattern: Ref, extended: bool) -> Vec<Piece> {
        let (heap, layout) = (self.heap(), self.heap().layout(symbol));
        let width = heap.width(symbol, pattern);
        let piece = |index| {
            let pattern = heap.element(symbol, pattern, index);
            if !self.facts.is_flexible(heap, symbol, pattern) {
                return Piece::Rigid(pattern);
            }
            let vanishes = layout.left_identity && index + 1 < width || layout.right_identity && index > 0;
            let empty = (vanishes || layout.unit != Ref::NOTHING)
                && self.facts.may_be_identity(heap, symbol, pattern);
            Piece::Flexible {
                pattern,
                least: i32::from(!empty),
                padded: vanishes && layout.unit == Ref::NOTHING,
            }
        };
        let side = extended.then_some(Piece::Extension);
        side.into_iter().chain((0..width).map(piece)).chain(side).collect()
    }

    /// Where a piece that starts `at` ends, within `range`.
    fn end_of(&mut self, symbol: SymbolId, piece: Piece, next: Piece, at: Place, range: [Place; 2]) -> Place {
        let known = match piece {
            Piece::Flexible { pattern, padded: false, .. } => {
                self.scope.bound.get(&pattern).map(|value| value.register)
            }
            _ => None,
        };
        let growth = match (piece, next) {
            (Piece::Flexible { pattern, .. }, Piece::Extension) if self.is_greedy([pattern]) => {
                Growth::Descending
            }
            (Piece::Flexible { pattern, least: 0, .. }, Piece::Flexible { pattern: next, .. })
                if self.is_greedy([pattern, next]) =>
            {
                Growth::SmallestLast
            }
            _ => Growth::Ascending,
        };
        let base = match known {
            Some(term) => {
                self.step_to(|to| Step::Skip { value: Subject { symbol, term }, range: [at, range[1]], to })
            }
            None => self.choose(1, |cursor, to| Step::Advance { range, growth, cursor, to }).1,
        };
        Place { base: Some(base), offset: 0 }
    }

    pub(super) fn match_stretch(&mut self, stretch: &Stretch) {
        if !stretch.padded && self.is_unused(stretch.subject.symbol, stretch.pattern) {
            self.unless_fits(stretch.subject.term, stretch.pattern, |this| this.match_slice(stretch));
        } else {
            self.match_slice(stretch);
        }
    }

    fn match_slice(&mut self, &Stretch { pattern, subject, state, range, padded }: &Stretch) {
        let mut term = self.step_to(|to| Step::Slice { subject, range, to });
        if padded {
            (_, term) =
                self.choose(1, |cursor, to| Step::Pad { part: Subject { term, ..subject }, cursor, to });
        }
        let value = self.part(subject.symbol, if padded { State::Raw } else { state }, term, pattern);
        self.match_one(pattern, value);
    }
}
