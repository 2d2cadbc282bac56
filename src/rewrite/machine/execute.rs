//! The inner loop: every instruction that needs only the heap and the stack.

use super::matching;
use crate::rewrite::builtin;
use crate::rewrite::depth::Depth;
use crate::rewrite::heap::{Header, Heap, Ref};
use crate::rewrite::program::{LINK, Op, Program, Register, Service};

/// The next instruction, and the start of its frame in the stack.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) pc: usize,
    pub(super) frame: usize,
}

pub(super) enum Stop<'a> {
    /// The heap, the stack or the count of rewrites needs attention.
    Poll,
    Service(&'a Service),
}

pub(super) fn run<'a>(
    program: &'a Program,
    heap: &mut Heap,
    stack: &mut [Ref],
    at: &mut Cursor,
    rewrites: &mut u64,
    poll_at: u64,
) -> Stop<'a> {
    let code = program.code.as_slice();
    let Cursor { mut pc, mut frame } = *at;
    let last_frame = stack.len() - program.window;

    macro_rules! register {
        ($register:expr) => {
            stack[frame + $register as usize]
        };
    }
    // Every loop of the program passes through a call, or through a choice.
    macro_rules! go_to {
        ($target:expr) => {{
            pc = $target as usize;
            if heap.is_due() || frame > last_frame || *rewrites >= poll_at {
                break Stop::Poll;
            }
        }};
    }
    macro_rules! call {
        ($target:expr, $to:expr) => {{
            register!($to) = Ref::counter(pc);
            register!($to + 1) = Ref::counter(frame);
            frame += ($to + LINK) as usize;
            go_to!($target)
        }};
    }
    macro_rules! give_back {
        ($term:expr) => {{
            let (link, term) = (frame - LINK as usize, $term);
            (pc, frame) = (stack[link].count(), stack[link + 1].count());
            stack[link] = term;
        }};
    }
    macro_rules! load_fields {
        ($term:expr, $count:expr, $to:expr) => {
            match $count {
                0 => {}
                1 => register!($to) = heap.field($term, 0),
                2 => [register!($to), register!($to + 1)] = [heap.field($term, 0), heap.field($term, 1)],
                count => {
                    let slots = stack[frame + $to as usize..].iter_mut();
                    slots.zip(heap.fields($term, count.into())).for_each(|(slot, field)| *slot = *field);
                }
            }
        };
    }

    let stop = loop {
        let instruction = &code[pc];
        let target = instruction.target;
        pc += 1;
        macro_rules! test {
            ($holds:expr) => {
                if !$holds {
                    pc = target as usize;
                }
            };
        }
        macro_rules! count {
            () => {
                *rewrites += u64::from(instruction.rewrites)
            };
        }
        match instruction.op {
            Op::Jump => {
                count!();
                pc = target as usize;
            }
            Op::Move { from, to } => register!(to) = register!(from),
            Op::Constant { value, to } => register!(to) = value,

            Op::Call1 { argument, to } => {
                register!(to + LINK) = register!(argument);
                call!(target, to)
            }
            Op::Call2 { arguments: [a, b], to } => {
                [register!(to + LINK), register!(to + LINK + 1)] = [register!(a), register!(b)];
                call!(target, to)
            }
            Op::Call { ref arguments, to } => {
                for (slot, &argument) in (to + LINK..).zip(arguments) {
                    register!(slot) = register!(argument);
                }
                call!(target, to)
            }
            Op::Tail1 { argument } => {
                register!(0) = register!(argument);
                count!();
                go_to!(target)
            }
            Op::Tail2 { arguments: [a, b] } => {
                [register!(0), register!(1)] = [register!(a), register!(b)];
                count!();
                go_to!(target)
            }
            Op::Tail3 { arguments: [a, b, c] } => {
                [register!(0), register!(1), register!(2)] = [register!(a), register!(b), register!(c)];
                count!();
                go_to!(target)
            }
            Op::Tail { ref arguments, spare } => {
                for (slot, &argument) in (spare..).zip(arguments) {
                    register!(slot) = register!(argument);
                }
                for slot in 0..arguments.len() as Register {
                    register!(slot) = register!(spare + slot);
                }
                count!();
                go_to!(target)
            }
            Op::Enter { entry, term, to } => {
                let (term, header) = (register!(term), heap.header(register!(term)));
                if header.has(Header::NORMAL) {
                    register!(to) = term;
                } else {
                    register!(to + LINK) = term;
                    call!(program.entries[header.symbol().index()][entry as usize], to)
                }
            }
            Op::TailEnter { entry, term } => {
                let (term, header) = (register!(term), heap.header(register!(term)));
                count!();
                if header.has(Header::NORMAL) {
                    give_back!(term)
                } else {
                    register!(0) = term;
                    go_to!(program.entries[header.symbol().index()][entry as usize])
                }
            }
            Op::Return { term } => {
                count!();
                give_back!(register!(term))
            }

            Op::Make1 { symbol, argument, to } => register!(to) = heap.make(symbol, [register!(argument)]),
            Op::Make2 { symbol, arguments: [a, b], to } => {
                register!(to) = heap.make(symbol, [register!(a), register!(b)])
            }
            Op::Make { symbol, ref arguments, to } => {
                register!(to) = heap.make_with(symbol, arguments.len(), |index| register!(arguments[index]));
            }
            Op::Apply { symbol, ref arguments, to } => {
                for (slot, &argument) in (to..).zip(arguments) {
                    register!(slot) = register!(argument);
                }
                register!(to) = heap.apply(symbol, &stack[frame + to as usize..][..arguments.len()]);
            }
            Op::Stack { symbol, height, base, to } => {
                register!(to) = heap.stack(symbol, register!(height), register!(base))
            }
            Op::Instantiate { ref template, to } => {
                let value = |term| {
                    template.variables.iter().find(|pair| pair.0 == term).map(|pair| register!(pair.1))
                };
                register!(to) = heap.instantiate(template.term, &value, Depth::default());
            }
            Op::Accept { term } => heap.mark(register!(term), Header::NORMAL),
            Op::Compute { builtin, arguments: [a, b], to } => {
                if let Some(value) = builtin::compute(heap, builtin, register!(a), register!(b)) {
                    register!(to) = value;
                    *rewrites += 1;
                    pc = target as usize;
                }
            }
            Op::Branch { term } => {
                if let Some(truth) = heap.as_truth(register!(term)) {
                    *rewrites += 1;
                    pc = if truth { pc + 1 } else { target as usize };
                }
            }

            Op::Unpack { symbol, arity, term, to } => {
                let term = register!(term);
                if heap.symbol(term) == symbol { load_fields!(term, arity, to) } else { pc = target as usize }
            }
            Op::Switch { lowest, term, to, ref cases } => {
                let term = register!(term);
                let case = cases.0.get(usize::from(heap.symbol(term).0.wrapping_sub(lowest)));
                let (next, arity) = case.copied().unwrap_or((target, 0));
                load_fields!(term, arity, to);
                pc = next as usize;
            }
            Op::HasSort { term, row } => test!(heap.fits(register!(term), row)),
            Op::Equal { terms: [a, b] } => test!(heap.equal(register!(a), register!(b))),
            Op::Match(ref step) => {
                if !matching::advance(heap, step, &mut stack[frame..]) {
                    pc = target as usize;
                } else if heap.is_due() {
                    break Stop::Poll;
                }
            }

            Op::Service(ref service) => break Stop::Service(service),
        }
    };
    *at = Cursor { pc, frame };
    stop
}
