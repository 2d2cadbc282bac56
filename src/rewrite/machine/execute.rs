//! The inner loop: every instruction that needs only the heap and the stack.

use super::matching::{self, Frame};
use crate::rewrite::depth::Depth;
use crate::rewrite::heap::{Header, Heap, Ref};
use crate::rewrite::program::{LINK, Op, Program, Service, Template};
use crate::rewrite::{builtin, unchecked};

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

/// Marks the path on which it is called as rare. A test then stays a branch, past which the processor
/// runs ahead; as a conditional move, it would hold up every instruction after it.
#[cold]
#[inline(always)]
fn rarely() {}

#[inline(never)]
pub(super) fn run<'a>(
    program: &'a Program,
    heap: &mut Heap,
    stack: &mut [Ref],
    at: &mut Cursor,
    count: &mut u64,
    poll_at: u64,
) -> Stop<'a> {
    let code = program.code.as_slice();
    let Cursor { mut pc, mut frame } = *at;
    let (last_frame, mut rewrites) = (stack.len() - program.window, *count);

    macro_rules! register {
        ($register:expr) => {
            *unchecked::get_mut(unchecked::get_mut(stack, frame..), $register as usize)
        };
    }
    macro_rules! registers {
        () => {
            Frame(unchecked::get_mut(stack, frame..))
        };
    }
    // Every loop of the program passes through a call, or through a choice.
    macro_rules! go_to {
        ($target:expr) => {{
            pc = $target as usize;
            if heap.is_due() || rewrites >= poll_at {
                break Stop::Poll;
            }
        }};
    }
    macro_rules! call {
        ($target:expr, $to:expr) => {{
            let link = frame + $to as usize;
            *unchecked::get_mut(stack, link) = Ref::counter(pc);
            *unchecked::get_mut(stack, link + 1) = Ref::counter(frame);
            frame = link + LINK as usize;
            go_to!($target);
            if frame > last_frame {
                break Stop::Poll;
            }
        }};
    }
    // All the values are read before the first is written.
    macro_rules! store {
        ($to:expr, $values:expr) => {{
            let (first, values) = (frame + $to as usize, $values);
            if let Some(slots) = unchecked::get_mut(stack, first..first + values.len()).first_chunk_mut() {
                *slots = values;
            }
        }};
    }

    let stop = loop {
        let instruction = unchecked::get(code, pc);
        pc += 1;
        macro_rules! fail {
            () => {{
                rarely();
                pc = instruction.target as usize;
                continue;
            }};
        }
        macro_rules! test {
            ($holds:expr) => {
                if !$holds {
                    fail!()
                }
            };
        }
        macro_rules! count {
            () => {
                rewrites += u64::from(instruction.rewrites)
            };
        }
        macro_rules! tail {
            ($target:expr) => {{
                count!();
                go_to!($target)
            }};
        }
        macro_rules! give_back {
            ($term:expr) => {{
                let (link, term) = (frame - LINK as usize, $term);
                count!();
                frame = unchecked::get(stack, link + 1).count();
                pc = std::mem::replace(unchecked::get_mut(stack, link), term).count();
            }};
        }
        match instruction.op {
            Op::Jump => {
                count!();
                pc = instruction.target as usize;
            }
            Op::Move { from, to } => register!(to) = register!(from),
            Op::Constant { value, to } => register!(to) = value,

            Op::Call1 { argument, to } => {
                store!(to + LINK, [register!(argument)]);
                call!(instruction.target, to)
            }
            Op::Call2 { arguments: [a, b], to } => {
                store!(to + LINK, [register!(a), register!(b)]);
                call!(instruction.target, to)
            }
            Op::Call3 { arguments: [a, b, c], to } => {
                store!(to + LINK, [register!(a), register!(b), register!(c)]);
                call!(instruction.target, to)
            }
            Op::Call { ref arguments, to } => {
                registers!().gather(arguments, to + LINK);
                call!(instruction.target, to)
            }
            Op::Tail1 { argument } => {
                register!(0) = register!(argument);
                tail!(instruction.target)
            }
            Op::Tail2 { arguments: [a, b] } => {
                store!(0, [register!(a), register!(b)]);
                tail!(instruction.target)
            }
            Op::Tail3 { arguments: [a, b, c] } => {
                store!(0, [register!(a), register!(b), register!(c)]);
                tail!(instruction.target)
            }
            Op::Tail { ref arguments } => {
                registers!().gather(arguments, 0);
                tail!(instruction.target)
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
                if header.has(Header::NORMAL) {
                    give_back!(term)
                } else {
                    register!(0) = term;
                    tail!(program.entries[header.symbol().index()][entry as usize])
                }
            }
            Op::Return { term } => give_back!(register!(term)),
            Op::ReturnConstant { value } => give_back!(value),
            Op::ReturnMade1 { mould, argument } => give_back!(heap.make(mould, [register!(argument)])),
            Op::ReturnMade2 { mould, arguments: [a, b] } => {
                give_back!(heap.make(mould, [register!(a), register!(b)]))
            }

            Op::Make1 { mould, argument, to } => register!(to) = heap.make(mould, [register!(argument)]),
            Op::Make2 { mould, arguments: [a, b], to } => {
                register!(to) = heap.make(mould, [register!(a), register!(b)])
            }
            Op::Make { symbol, ref arguments, to } => {
                let (mould, registers) = (heap.layout(symbol).mould, registers!());
                register!(to) =
                    heap.make_with(mould, arguments.len(), |index| registers.get(arguments[index]));
            }
            Op::Apply { symbol, ref arguments, to } => {
                register!(to) = heap.apply(symbol, registers!().gather(arguments, to))
            }
            Op::Exchange(ref exchange) => matching::exchange(heap, exchange, registers!()),
            Op::Stack { symbol, height, base, to } => {
                register!(to) = heap.stack(symbol, register!(height), register!(base))
            }
            Op::Instantiate { ref template, to } => register!(to) = instantiate(heap, template, registers!()),
            Op::Accept { term } => heap.mark(register!(term), Header::NORMAL),
            Op::Compute { builtin, arguments: [a, b], to } => {
                if let Some(value) = builtin::compute(heap, builtin, register!(a), register!(b)) {
                    register!(to) = value;
                    rewrites += 1;
                    pc = instruction.target as usize;
                }
            }
            Op::Branch { term } => {
                if let Some(truth) = heap.as_truth(register!(term)) {
                    rewrites += 1;
                    test!(truth);
                    pc += 1;
                }
            }

            Op::Unpack0 { stamp, term } => test!(heap.bears(register!(term), stamp)),
            Op::Unpack1 { stamp, term, to } => {
                let term = register!(term);
                test!(heap.bears(term, stamp));
                register!(to) = heap.field(term, 0);
            }
            Op::Unpack2 { stamp, term, to } => {
                let term = register!(term);
                test!(heap.bears(term, stamp));
                store!(to, [heap.field(term, 0), heap.field(term, 1)]);
            }
            Op::Unpack { stamp, arity, term, to } => {
                let term = register!(term);
                test!(heap.bears(term, stamp));
                // Three at a time is quicker than the call of `memcpy` that a plain loop would become.
                let mut end = usize::from(arity);
                while end > 0 {
                    end = end.saturating_sub(3);
                    let field = |index| heap.field(term, end + index);
                    store!(to as usize + end, [field(0), field(1), field(2)]);
                }
            }
            Op::Switch { lowest, term, ref cases } => {
                let case = cases.get(usize::from(heap.symbol(register!(term)).0.wrapping_sub(lowest)));
                let Some(&next) = case else { fail!() };
                pc = next as usize;
            }
            Op::HasSort { term, row } => test!(heap.fits(register!(term), row)),
            Op::HaveSorts { terms: [a, b], rows } => {
                test!(heap.fits(register!(a), rows[0]) && heap.fits(register!(b), rows[1]))
            }
            Op::LacksSort { term, row } => test!(!heap.fits(register!(term), row)),
            Op::Equal { terms: [a, b] } => test!(heap.equal(register!(a), register!(b))),
            Op::Seek { afresh, subject, symbol, features, cursor, to } => {
                let (bag, from) =
                    (register!(subject.term), if afresh { 0 } else { register!(cursor).count() });
                let found = match heap.symbol(bag) {
                    top if top == subject.symbol => heap.seek(bag, from, symbol, features),
                    top => {
                        (top == symbol && from == 0 && !heap.is_unit(subject.symbol, bag)).then_some((0, bag))
                    }
                };
                let Some((index, element)) = found else { fail!() };
                register!(cursor) = Ref::counter(index + 1);
                register!(to) = element;
                pc += usize::from(afresh);
            }
            Op::Match(ref step) => {
                test!(matching::advance(heap, step, registers!()).is_some());
                if heap.is_due() {
                    break Stop::Poll;
                }
            }

            Op::Service(ref service) => break Stop::Service(service),
        }
    };
    (*at, *count) = (Cursor { pc, frame }, rewrites);
    stop
}

#[inline(never)]
fn instantiate(heap: &mut Heap, template: &Template, registers: Frame<'_>) -> Ref {
    let value =
        |term| template.variables.iter().find(|pair| pair.0 == term).map(|pair| registers.get(pair.1));
    heap.instantiate(template.term, &value, Depth::default())
}
