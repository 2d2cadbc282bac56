//! The memory of a heap, handed out by moving a pointer.

use std::ops::{Index, IndexMut};

use super::Ref;
use crate::rewrite::unchecked;

/// The words that the buffer has past those in use, so that a short copy can have a fixed length.
const SLACK: usize = super::rope::LEAF;

/// A buffer of which the first [`used`](Self::used) words hold cells.
#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    buffer: Vec<Ref>,
    used: usize,
}

impl Words {
    #[inline(always)]
    pub(super) fn used(&self) -> usize {
        self.used
    }

    /// Takes so many more words, which hold anything.
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize) -> &mut [Ref] {
        let start = self.used;
        self.used += count;
        if self.used + SLACK > self.buffer.len() {
            self.grow();
        }
        unchecked::get_mut(&mut self.buffer, start..start + count)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.buffer.resize(self.used + self.used / 8 + 1024, Ref::NOTHING);
    }

    #[inline(always)]
    pub(super) fn push<const N: usize>(&mut self, words: [Ref; N]) {
        if let Some(taken) = self.take(N).first_chunk_mut() {
            *taken = words;
        }
    }

    #[inline]
    pub(super) fn extend(&mut self, words: &[Ref]) {
        self.take(words.len()).copy_from_slice(words);
    }

    /// Appends a copy of so many words.
    #[inline(always)]
    pub(super) fn repeat(&mut self, start: usize, count: usize) {
        let to = self.used;
        self.take(count);
        match count {
            0 => {}
            1 => self[to] = self[start],
            2..=8 => self.copy::<8>(start, to),
            9..=SLACK => self.copy::<SLACK>(start, to),
            _ => self.buffer.copy_within(start..start + count, to),
        }
    }

    #[inline(always)]
    fn copy<const N: usize>(&mut self, from: usize, to: usize) {
        if let Some(&words) = self.span(from, N).first_chunk::<N>()
            && let Some(place) = unchecked::get_mut(&mut self.buffer, to..to + N).first_chunk_mut()
        {
            *place = words;
        }
    }

    #[inline(always)]
    pub(super) fn span(&self, start: usize, count: usize) -> &[Ref] {
        unchecked::get(&self.buffer, start..start + count)
    }

    /// The words in use from `start` on.
    #[inline(always)]
    pub(super) fn since(&self, start: usize) -> &[Ref] {
        unchecked::get(&self.buffer, start..self.used)
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, used: usize) {
        self.used = used;
    }
}

impl Index<usize> for Words {
    type Output = Ref;

    #[inline(always)]
    fn index(&self, address: usize) -> &Ref {
        unchecked::get(&self.buffer, address)
    }
}

impl IndexMut<usize> for Words {
    #[inline(always)]
    fn index_mut(&mut self, address: usize) -> &mut Ref {
        unchecked::get_mut(&mut self.buffer, address)
    }
}
