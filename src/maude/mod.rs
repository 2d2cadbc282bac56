//! Maude's language: reading, module algebra, commands and printing.

pub(crate) mod explored;
