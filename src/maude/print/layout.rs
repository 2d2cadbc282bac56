//! The spaces and line breaks between the pieces of an operator.

use crate::maude::reader::is_punctuation;
use crate::maude::scope::Mixfix;

#[derive(Default)]
pub(super) struct Page {
    pub(super) text: String,
    indent: usize,
}

impl Page {
    /// Writes what goes before piece number `at`, or after the last.
    pub(super) fn gap(&mut self, mixfix: &Mixfix, at: usize, formatted: bool) {
        let word = mixfix.format.as_ref().filter(|_| formatted).map_or("", |format| &format[at]);
        let length = self.text.len();
        // The letters for colours are left out.
        for letter in word.chars() {
            match letter {
                's' => self.text.push(' '),
                't' => self.text.push('\t'),
                'n' => self.text.push('\n'),
                'i' => self.text.extend(std::iter::repeat_n(' ', self.indent)),
                '+' => self.indent += 1,
                '-' => self.indent = self.indent.saturating_sub(1),
                _ => {}
            }
        }
        if self.text.len() == length && at > 0 && at < mixfix.pieces.len() {
            let (before, after) = (&*mixfix.pieces[at - 1], &mixfix.pieces[at]);
            if !after.starts_with(is_punctuation) && (before == "," || !before.starts_with(is_punctuation)) {
                self.text.push(' ');
            }
        }
    }
}
