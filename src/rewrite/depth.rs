//! Recursion over terms of any depth: when the native stack runs low, it goes on in the heap.

/// The most stack that the calls between two checks may take.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

/// Calls `body` with room on the stack.
pub(crate) fn deep<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}

/// The depth of a recursion that is too hot to check the stack at every call.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth(u32);

impl Depth {
    #[inline(always)]
    pub(super) fn descend<T>(self, body: impl FnOnce(Self) -> T) -> T {
        let deeper = Self(self.0.wrapping_add(1));
        if deeper.0.is_multiple_of(32) { checked(move || body(deeper)) } else { body(deeper) }
    }
}

#[cold]
#[inline(never)]
fn checked<T>(body: impl FnOnce() -> T) -> T {
    deep(body)
}
