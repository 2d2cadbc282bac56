//! The memory of a heap, handed out by moving a pointer.

use std::ops::{Deref, DerefMut};

use super::Ref;

/// It indexes as the whole buffer, of which the first [`used`](Self::used) words hold cells.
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
        if self.used > self.buffer.len() {
            self.grow();
        }
        &mut self.buffer[start..][..count]
    }

    #[cold]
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
            1 => self.buffer[to] = self.buffer[start],
            _ => self.buffer.copy_within(start..start + count, to),
        }
    }

    /// The words in use from `start` on.
    #[inline(always)]
    pub(super) fn since(&self, start: usize) -> &[Ref] {
        &self.buffer[start..self.used]
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, used: usize) {
        self.used = used;
    }
}

impl Deref for Words {
    type Target = [Ref];

    #[inline(always)]
    fn deref(&self) -> &[Ref] {
        &self.buffer
    }
}

impl DerefMut for Words {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Ref] {
        &mut self.buffer
    }
}
