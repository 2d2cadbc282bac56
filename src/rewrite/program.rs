//! The instructions to which statements compile.
//!
//! Matching, conditions and right sides are all one code for a register machine. A pattern binds its
//! variables in a fixed order, so backtracking needs no trail: an instruction that fails jumps to the
//! last one that had a choice, which keeps its place in a register.

use std::sync::Arc;

use super::heap::{Features, Heap, Mould, Ref, Stamp, Wanted};
use super::{Builtin, RuleId, SymbolId};

/// A slot of the current frame.
pub(super) type Register = u32;

/// The instruction that ends a run.
pub(super) const HALT: u32 = 0;
/// A call keeps the return address and the caller's frame in the two slots before its own.
/// The result comes back in the first.
pub(super) const LINK: u32 = 2;

#[derive(Clone)]
pub(super) struct Program {
    pub(super) code: Vec<Instruction>,
    /// By symbol, and then by [`Entry`].
    pub(super) entries: Vec<[u32; Entry::COUNT]>,
    /// By symbol: the rules that may apply at it.
    pub(super) rules: Vec<Vec<RuleCode>>,
    /// The constants of the code, from which every worker's heap starts.
    pub(super) heap: Heap,
    /// No instruction touches more slots than this from the start of its frame.
    pub(super) window: usize,
}

/// The ways into the code of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// Reduces the symbol over arguments that its strategy has begun on. A free symbol takes the
    /// arguments, and any other the term.
    Evaluate,
    /// Reduces any term.
    Force,
    /// Reduces a term whose arguments are reduced.
    Settle,
    /// Applies memberships to a term.
    Classify,
}

impl Entry {
    pub(super) const COUNT: usize = 4;
}

/// A rule's code takes a term, and yields what it rewrites to.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleCode {
    pub(super) rule: RuleId,
    /// Where the term and the result are reduced: for one match, and for all.
    pub(super) first: u32,
    pub(super) every: u32,
    /// Under an operator that reduces neither.
    pub(super) lazy: u32,
    /// What a bag must have for the rule to match it.
    pub(super) needs: Features,
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub(super) op: Op,
    /// Where a call or a jump goes, and a test that fails.
    pub(super) target: u32,
    /// How many rewrites an instruction that leaves its routine completes.
    pub(super) rewrites: u8,
}

const _: () = assert!(size_of::<Instruction>() <= 32, "two instructions share a cache line");

#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Op {
    Jump,
    Move {
        from: Register,
        to: Register,
    },
    Constant {
        value: Ref,
        to: Register,
    },

    // Calls. The shorter forms are for speed alone.
    Call1 {
        argument: Register,
        to: Register,
    },
    Call2 {
        arguments: [Register; 2],
        to: Register,
    },
    Call3 {
        arguments: [Register; 3],
        to: Register,
    },
    Call {
        to: Register,
        arguments: Box<[Register]>,
    },
    Tail1 {
        argument: Register,
    },
    Tail2 {
        arguments: [Register; 2],
    },
    Tail3 {
        arguments: [Register; 3],
    },
    /// The arguments move to the first registers in turn, so none may be in the place of an earlier one.
    Tail {
        arguments: Box<[Register]>,
    },
    /// Calls that entry of the term's own symbol, unless the term is reduced.
    Enter {
        entry: Entry,
        term: Register,
        to: Register,
    },
    TailEnter {
        entry: Entry,
        term: Register,
    },
    Return {
        term: Register,
    },
    ReturnConstant {
        value: Ref,
    },
    ReturnMade1 {
        mould: Mould,
        argument: Register,
    },
    ReturnMade2 {
        mould: Mould,
        arguments: [Register; 2],
    },

    // Building.
    Make1 {
        mould: Mould,
        argument: Register,
        to: Register,
    },
    Make2 {
        mould: Mould,
        arguments: [Register; 2],
        to: Register,
    },
    Make {
        symbol: SymbolId,
        to: Register,
        arguments: Box<[Register]>,
    },
    /// The registers from `to` on must be free, one for each argument.
    Apply {
        symbol: SymbolId,
        to: Register,
        arguments: Box<[Register]>,
    },
    Exchange(Box<Exchange>),
    Stack {
        symbol: SymbolId,
        height: Register,
        base: Register,
        to: Register,
    },
    Instantiate {
        template: Box<Template>,
        to: Register,
    },
    /// Flags a term as reduced.
    Accept {
        term: Register,
    },
    /// Jumps if the built-in applies. One with a single argument has it twice.
    Compute {
        builtin: Builtin,
        arguments: [Register; 2],
        to: Register,
    },
    /// Skips an instruction on `true`, jumps on `false`, and goes on if the term is neither.
    Branch {
        term: Register,
    },

    // Tests.
    /// Tests a header, and loads the fields into the registers from `to` on.
    Unpack {
        arity: u8,
        stamp: Stamp,
        term: Register,
        to: Register,
    },
    Unpack0 {
        stamp: Stamp,
        term: Register,
    },
    Unpack1 {
        stamp: Stamp,
        term: Register,
        to: Register,
    },
    Unpack2 {
        stamp: Stamp,
        term: Register,
        to: Register,
    },
    /// Jumps by the symbol of a term, to one of the `cases` that count from `lowest`.
    Switch {
        lowest: u16,
        term: Register,
        cases: Box<[u32]>,
    },
    HasSort {
        term: Register,
        row: u32,
    },
    HaveSorts {
        terms: [Register; 2],
        rows: [u32; 2],
    },
    LacksSort {
        term: Register,
        row: u32,
    },
    Equal {
        terms: [Register; 2],
    },
    /// The commonest [`Step::Pick`]: by an operator with no keys, of which no element is taken. They come in
    /// pairs: the first starts afresh, and skips the second, to which failures come back.
    Seek {
        afresh: bool,
        symbol: SymbolId,
        features: Features,
        subject: Subject,
        cursor: Register,
        to: Register,
    },
    Match(Box<Step>),

    /// What needs more of the machine than its heap.
    Service(Box<Service>),
}

impl Op {
    pub(super) fn unpack(stamp: Stamp, arity: u8, term: Register, to: Register) -> Self {
        match arity {
            0 => Self::Unpack0 { stamp, term },
            1 => Self::Unpack1 { stamp, term, to },
            2 => Self::Unpack2 { stamp, term, to },
            _ => Self::Unpack { stamp, arity, term, to },
        }
    }
}

/// Builds a bag from `arguments` and the elements of the subject that are not `taken`.
#[derive(Clone, Debug)]
pub(super) struct Exchange {
    pub(super) subject: Subject,
    pub(super) taken: Vec<Register>,
    pub(super) arguments: Vec<Register>,
    /// The registers from here on must be free, one for each argument.
    pub(super) to: Register,
}

/// A term to build unreduced, and where its variables are.
#[derive(Clone, Debug)]
pub(super) struct Template {
    pub(super) term: Ref,
    pub(super) variables: Vec<(Ref, Register)>,
}

/// An index into a list: a register's value, if there is one, plus an offset.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) base: Option<Register>,
    pub(super) offset: i32,
}

/// A term, seen as the elements that it is to an associative operator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subject {
    pub(super) symbol: SymbolId,
    pub(super) term: Register,
}

/// In which order the sizes of a part are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Growth {
    Ascending,
    Descending,
    /// Ascending, but for the smallest, which comes last.
    SmallestLast,
}

/// A step of matching modulo axioms. One with a `cursor` has a choice: the cursor starts as
/// `NOTHING`, and the step takes the next alternative each time that it runs.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Step {
    /// Fails on `NOTHING`.
    Exists {
        term: Register,
    },
    /// Takes `count` applications of an `iter` operator off a term.
    Peel {
        symbol: SymbolId,
        count: Ref,
        term: Register,
        to: Register,
    },
    /// Takes off ever more, and leaves `least`; if `exact`, just that. The cursor says how many.
    Lower {
        symbol: SymbolId,
        least: Ref,
        exact: bool,
        term: Register,
        cursor: Register,
        to: Register,
    },
    /// Takes off a `-_`.
    Negand {
        term: Register,
        to: Register,
    },
    /// The two arguments that a term has, modulo commutativity, identity and idempotence.
    Split {
        subject: Subject,
        cursor: Register,
        to: Register,
    },

    /// Counts the elements, and fails unless there are `least`, or if not `exact`, more.
    Width {
        subject: Subject,
        least: u32,
        exact: bool,
        to: Register,
    },
    Element {
        subject: Subject,
        at: Place,
        to: Register,
    },
    /// Chooses an index between two places, inclusive.
    Advance {
        range: [Place; 2],
        growth: Growth,
        cursor: Register,
        to: Register,
    },
    /// The index as far past the first place as `value` is wide, and not past the second.
    Skip {
        value: Subject,
        range: [Place; 2],
        to: Register,
    },
    Slice {
        subject: Subject,
        range: [Place; 2],
        to: Register,
    },
    /// A slice as it is, and with the identity that its operator has on one side only.
    Pad {
        part: Subject,
        cursor: Register,
        to: Register,
    },
    /// Fails on a range of less than two elements, unless that is all of them.
    Spans {
        subject: Subject,
        range: [Place; 2],
    },

    Require {
        subject: Subject,
        features: Features,
    },
    RequireAny {
        subject: Subject,
        features: Features,
    },
    /// Chooses an element of a bag. The cursor is its index plus one, as is each of `taken`.
    Pick {
        subject: Subject,
        taken: Vec<Register>,
        wanted: Wanted,
        cursor: Register,
        to: Register,
    },
    /// Picks the element that equals `value`.
    Find {
        subject: Subject,
        taken: Vec<Register>,
        value: Register,
        to: Register,
    },
    Rest {
        subject: Subject,
        taken: Vec<Register>,
        to: Register,
    },
    Subtract {
        subject: Subject,
        part: Register,
        to: Register,
    },
    Choose(Share),
    /// Fails if `rest` leaves less than two elements of the subject, unless it is empty.
    Leaves {
        subject: Subject,
        rest: Register,
    },

    /// Fails unless a sort is strictly below that of the term.
    Improves {
        term: Register,
        sort: super::SortId,
    },
    Refine {
        term: Register,
        sort: super::SortId,
    },
}

/// Chooses a part of a bag. It goes to `to`, and the rest to the register after.
#[derive(Clone, Debug)]
pub(super) struct Share {
    pub(super) subject: Subject,
    /// How many copies of the part are taken.
    pub(super) times: u32,
    /// Bounds on the size of the part.
    pub(super) least: u32,
    pub(super) most: u32,
    pub(super) growth: Growth,
    /// By sort: whether an element can be in the part, and whether it can stay in the rest.
    pub(super) may_take: Vec<bool>,
    pub(super) may_leave: Vec<bool>,
    /// A subject of this row's sort can all be left.
    pub(super) all_left: Option<u32>,
    pub(super) cursor: Register,
    pub(super) to: Register,
}

#[derive(Clone, Debug)]
pub(super) enum Service {
    Halt,
    /// Adds terms to the results, and fails in order to find more, if more are wanted.
    Yield(Vec<Register>),
    /// Fails unless the symbol's built-in applies. The arguments are as for [`Entry::Evaluate`].
    Builtin {
        symbol: SymbolId,
        to: Register,
    },
    /// Jumps if the solver can say whether a term is satisfiable.
    Satisfiable {
        formula: Register,
        to: Register,
    },
    /// Looks a term up in the table of `memo`. On failure, `to` is for [`Remember`](Self::Remember).
    Recall {
        term: Register,
        to: Register,
    },
    Remember {
        term: Register,
        recalled: Register,
        value: Register,
    },
    /// Chooses a term that `term` rewrites to, in any number of steps.
    Reach {
        term: Register,
        cursor: Register,
        to: Register,
    },
    Print(Vec<Printable>),
}

#[derive(Clone, Debug)]
pub(super) enum Printable {
    Text(Arc<[u8]>),
    Term(Register),
}
