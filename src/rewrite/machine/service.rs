//! The instructions that need more than the heap and the stack.

use std::sync::Arc;

use num_bigint::Sign;
use smallvec::SmallVec;

use super::{Cursor, Machine};
use crate::rewrite::builtin::Notation;
use crate::rewrite::heap::{Heap, Ref, Shape};
use crate::rewrite::program::{Printable, Program, Register, Service};
use crate::rewrite::{Builtin, SymbolId, Term, builtin};
use crate::source::Result;

/// A part of what a `print` attribute says.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Printed {
    Text(Arc<[u8]>),
    Term(Term),
}

pub(crate) type Printer = Box<dyn FnMut(&[Printed])>;

impl Machine {
    /// Carries out the instruction before `at`, and says whether the run goes on.
    #[inline]
    pub(super) fn serve(&mut self, program: &Program, service: &Service, at: &mut Cursor) -> Result<bool> {
        let slot = |register: Register| at.frame + register as usize;
        let jumps = match *service {
            Service::Halt => return Ok(false),
            Service::Yield(ref registers) => {
                self.results.extend(registers.iter().map(|&register| self.stack[slot(register)]));
                self.wanted -= 1;
                if self.wanted == 0 {
                    return Ok(false);
                }
                true
            }
            Service::Builtin { symbol, to } => {
                let value = self.builtin(symbol, at.frame)?;
                !self.deliver(value, slot(to))
            }
            Service::Satisfiable { formula, to } => {
                let answer = self.satisfiable(self.stack[slot(formula)])?;
                // For `upTerm` and `metaCheck`.
                self.rewrites += 2 * u64::from(answer.is_some());
                self.deliver(answer.map(|answer| self.heap.truth(answer)), slot(to))
            }
            Service::Recall { term, to } => {
                self.make_key(self.stack[slot(term)])?;
                let value = self.memo.get(&self.key);
                if value.is_some() && self.memo.is_random {
                    self.random.note_draw();
                }
                self.stack[slot(to)] = self.draws_so_far();
                !self.deliver(value, slot(to))
            }
            Service::Remember { term, recalled, value } => {
                self.memo.is_random |= self.stack[slot(recalled)] != self.draws_so_far();
                self.make_key(self.stack[slot(term)])?;
                self.memo.insert(&self.key, self.stack[slot(value)]);
                false
            }
            Service::Reach { term, cursor, to } => {
                let outer = std::mem::replace(&mut self.base, at.frame + program.window);
                let reached = self.reach(program, slot(term), slot(cursor))?;
                self.base = outer;
                !self.deliver(reached, slot(to))
            }
            Service::Print(ref items) => {
                self.print(items, at.frame)?;
                false
            }
        };
        if jumps {
            at.pc = program.code[at.pc - 1].target as usize;
        }
        Ok(true)
    }

    fn deliver(&mut self, value: Option<Ref>, slot: usize) -> bool {
        value.inspect(|&value| self.stack[slot] = value).is_some()
    }

    fn draws_so_far(&self) -> Ref {
        Ref::counter(self.random.draws() as usize)
    }

    /// Packs a term into `key`.
    pub(super) fn make_key(&mut self, term: Ref) -> Result<()> {
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        self.pack(term, &mut key)?;
        self.key = key;
        Ok(())
    }

    fn print(&mut self, items: &[Printable], frame: usize) -> Result<()> {
        if self.printer.is_some() {
            let printed = items.iter().map(|item| match item {
                Printable::Text(text) => Ok(Printed::Text(Arc::clone(text))),
                Printable::Term(register) => {
                    self.export(self.stack[frame + *register as usize]).map(Printed::Term)
                }
            });
            let printed = printed.collect::<Result<Vec<_>>>()?;
            self.printer.iter_mut().for_each(|printer| printer(&printed));
        }
        Ok(())
    }

    pub(crate) fn satisfiable(&mut self, formula: Ref) -> Result<Option<bool>> {
        self.solve(formula, Notation::Term)
    }

    fn solve(&mut self, formula: Ref, notation: Notation) -> Result<Option<bool>> {
        self.make_key(formula)?;
        self.smt.get_or_insert_default().satisfiable(&self.heap, formula, notation, &self.key)
    }

    /// The module is the current one, or else one with the usual names for the solver's operators.
    fn check(&mut self, metaterm: Ref) -> Result<Option<bool>> {
        if let Some(answer) = self.solve(metaterm, Notation::Metaterm)? {
            return Ok(Some(answer));
        }
        self.reflection.down(&mut self.heap, metaterm).map_or(Ok(None), |formula| self.satisfiable(formula))
    }

    /// What the built-in of `symbol` makes of the arguments in the frame, not yet reduced.
    fn builtin(&mut self, symbol: SymbolId, frame: usize) -> Result<Option<Ref>> {
        let layout = self.heap.layout(symbol);
        let (shape, limit) = (layout.shape, self.memory_limit());
        let arguments: SmallVec<[Ref; 8]> = match shape {
            Shape::Free => self.stack[frame..][..layout.arity.into()].into(),
            _ => self.heap.children(self.stack[frame]),
        };
        let Some(builtin) = self.theory.signature().symbol(symbol).attributes.builtin else {
            return self.external(symbol, &arguments);
        };
        let heap = &mut self.heap;
        Ok(match (builtin, arguments.as_slice()) {
            _ if shape == Shape::Bag => builtin::fold(heap, builtin, symbol, &arguments),
            (Builtin::Random, &[index]) => match heap.sign(index) {
                None | Some(Sign::Minus) => None,
                _ => {
                    Some(heap.integer(self.random.get(heap.as_i64(index).unwrap_or(i64::MAX) as u64)?.into()))
                }
            },
            (Builtin::UpTerm, &[term]) => self.reflection.up(heap, term, limit),
            (Builtin::DownTerm, &[metaterm, default]) => {
                let kind = |heap: &Heap, term| heap.signature().sorts().kind(heap.sort(term));
                let term = self
                    .reflection
                    .down(heap, metaterm)
                    .filter(|&term| kind(heap, term) == kind(heap, default));
                Some(term.unwrap_or(default))
            }
            (Builtin::MetaCheck, &[_, metaterm]) => {
                self.check(metaterm)?.map(|answer| self.heap.truth(answer))
            }
            _ => builtin::evaluate(heap, builtin, &arguments),
        })
    }

    fn external(&mut self, symbol: SymbolId, arguments: &[Ref]) -> Result<Option<Ref>> {
        let Some(function) = self.theory.external(symbol) else { return Ok(None) };
        let term = self.heap.apply(symbol, arguments);
        let value = function(&self.theory, &self.export(term)?)?;
        Ok(value.map(|value| self.heap.load(&value, |_, _, cell, _| cell)))
    }
}
