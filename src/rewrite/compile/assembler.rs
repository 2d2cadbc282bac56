//! Gathers instructions, hands out registers and resolves labels.

use crate::rewrite::SymbolId;
use crate::rewrite::heap::Heap;
use crate::rewrite::program::{Entry, HALT, Instruction, LINK, Op, Program, Register, RuleCode, Service};

/// A place in the code, which may be used before it is known. The default halts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Label(pub(super) u32);

pub(super) struct Assembler {
    code: Vec<Instruction>,
    /// The instructions from here on have labels for targets.
    unresolved: usize,
    /// Halt, the entries of each symbol, and then the rest.
    labels: Vec<u32>,
    symbols: usize,
    /// Registers are never reused on one path, so all from here on are free at a call.
    pub(super) free: Register,
    window: u32,
    /// The last place that a label marks. No instruction before it may fuse with one after.
    landing: u32,
}

impl Assembler {
    pub(super) fn new(symbols: usize) -> Self {
        let labels = vec![HALT; 1 + symbols * Entry::COUNT];
        let mut assembler =
            Self { code: Vec::new(), unresolved: 0, labels, symbols, free: 0, window: LINK + 1, landing: 0 };
        assembler.emit(Op::Service(Box::new(Service::Halt)));
        assembler
    }

    pub(super) fn resume(program: &Program) -> Self {
        Self {
            code: program.code.clone(),
            unresolved: program.code.len(),
            labels: std::iter::once(HALT).chain(program.entries.iter().flatten().copied()).collect(),
            symbols: program.entries.len(),
            free: 0,
            window: program.window as u32,
            landing: 0,
        }
    }

    pub(super) fn entry(symbol: SymbolId, entry: Entry) -> Label {
        Label((1 + symbol.index() * Entry::COUNT + entry as usize) as u32)
    }

    pub(super) fn here(&self) -> u32 {
        self.code.len() as u32
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(HALT);
        Label(self.labels.len() as u32 - 1)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.landing = self.here();
        self.labels[label.0 as usize] = self.landing;
    }

    pub(super) fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    /// The first of `count` fresh registers.
    pub(super) fn registers(&mut self, count: usize) -> Register {
        self.reserve(count);
        self.free += count as u32;
        self.free - count as u32
    }

    pub(super) fn register(&mut self) -> Register {
        self.registers(1)
    }

    /// Makes room for a call from here with so many arguments.
    pub(super) fn reserve(&mut self, count: usize) {
        self.window = self.window.max(self.free + LINK + 1 + count as u32);
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.emit_to(op, Label::default());
    }

    pub(super) fn emit_to(&mut self, op: Op, target: Label) {
        self.leave(op, target, 0);
    }

    /// Emits an instruction that completes so many rewrites.
    pub(super) fn leave(&mut self, op: Op, target: Label, rewrites: u8) {
        self.code.push(Instruction { op, target: target.0, rewrites });
    }

    /// The last instruction, unless code jumps to just after it.
    fn fusible(&self) -> Option<&Instruction> {
        self.code.last().filter(|_| self.landing < self.here())
    }

    /// Emits a test of a sort, as one instruction with a like test before it.
    pub(super) fn test_sort(&mut self, term: Register, row: u32, fail: Label) {
        let op = match self.fusible() {
            Some(&Instruction { op: Op::HasSort { term: other, row: other_row }, target, .. })
                if target == fail.0 =>
            {
                self.code.pop();
                Op::HaveSorts { terms: [other, term], rows: [other_row, row] }
            }
            _ => Op::HasSort { term, row },
        };
        self.emit_to(op, fail);
    }

    /// Emits a return, as one instruction with that which built its term where there is such a form.
    pub(super) fn give_back(&mut self, term: Register, rewrites: u8) {
        let fused = match self.fusible().map(|last| &last.op) {
            Some(&Op::Constant { value, to }) if to == term => Some(Op::ReturnConstant { value }),
            Some(&Op::Make1 { mould, argument, to }) if to == term => {
                Some(Op::ReturnMade1 { mould, argument })
            }
            Some(&Op::Make2 { mould, arguments, to }) if to == term => {
                Some(Op::ReturnMade2 { mould, arguments })
            }
            _ => None,
        };
        self.code.truncate(self.code.len() - usize::from(fused.is_some()));
        self.leave(fused.unwrap_or(Op::Return { term }), Label::default(), rewrites);
    }

    pub(super) fn finish(mut self, mut heap: Heap, rules: Vec<Vec<RuleCode>>) -> Program {
        let labels = &self.labels;
        for instruction in &mut self.code[self.unresolved..] {
            instruction.target = labels[instruction.target as usize];
            if let Op::Switch { cases, .. } = &mut instruction.op {
                cases.iter_mut().for_each(|target| *target = labels[*target as usize]);
            }
        }
        heap.freeze();
        let entries = labels[1..].as_chunks().0[..self.symbols].to_vec();
        Program { code: self.code, entries, rules, heap, window: self.window as usize }
    }
}
