//! Indexing with no check of bounds, for the words of a heap, its layouts, registers and code.
//!
//! The invariant is that every index comes from the engine, and none from its input:
//!
//! - A reference is used only with the heap that made it, and is a root of every collection that it
//!   outlives. Its cell has the fields that the layout of its symbol says, which `Heap::build`
//!   checks of each term that comes in.
//! - The assembler hands out every register and label. The stack always has `Program::window` slots
//!   from the current frame on, and every path through the code ends in a return or a halt.
//!
//! Tests, debug builds and the fuzzer check every index all the same.
#![allow(unsafe_code)]

use std::slice::SliceIndex;

const CHECKED: bool = cfg!(any(test, debug_assertions));

#[inline(always)]
pub(super) fn get<T, I: SliceIndex<[T]>>(slice: &[T], index: I) -> &I::Output {
    // SAFETY: the index is in bounds by the invariant of this module.
    if CHECKED { &slice[index] } else { unsafe { slice.get_unchecked(index) } }
}

#[inline(always)]
pub(super) fn get_mut<T, I: SliceIndex<[T]>>(slice: &mut [T], index: I) -> &mut I::Output {
    // SAFETY: the index is in bounds by the invariant of this module.
    if CHECKED { &mut slice[index] } else { unsafe { slice.get_unchecked_mut(index) } }
}
