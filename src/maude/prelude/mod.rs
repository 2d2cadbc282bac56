//! The standard library, as text inside the binary. A module is read only when something needs it.

use std::sync::OnceLock;

use super::reader::Reader;
use super::syntax::{Class, Item};
use crate::source::{Result, Source};

/// The file that is always loaded.
pub(super) const PRELUDE: &str = "prelude";

/// Each text, after the name by which it is loaded.
const FILES: [(&str, &str); 10] = [
    (PRELUDE, include_str!("truth.maude")),
    (PRELUDE, include_str!("numbers.maude")),
    (PRELUDE, include_str!("strings.maude")),
    (PRELUDE, include_str!("theories.maude")),
    (PRELUDE, include_str!("lists.maude")),
    (PRELUDE, include_str!("sets.maude")),
    (PRELUDE, include_str!("meta.maude")),
    ("smt", include_str!("smt.maude")),
    ("term-order", include_str!("term-order.maude")),
    ("model-checker", include_str!("model-checker.maude")),
];

static SOURCES: [OnceLock<Source>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];

struct Entry {
    class: Class,
    name: &'static str,
    file: usize,
    offset: usize,
}

/// In these files, every module and view starts a line.
fn index() -> &'static [Entry] {
    static INDEX: OnceLock<Vec<Entry>> = OnceLock::new();
    INDEX.get_or_init(|| {
        let mut entries = Vec::new();
        for (file, (_, text)) in FILES.iter().enumerate() {
            let mut offset = 0;
            for line in text.split_inclusive('\n') {
                let mut words = line.split([' ', '{']);
                let class = match words.next() {
                    Some("fmod" | "mod" | "fth") => Some(Class::Module),
                    Some("view") => Some(Class::View),
                    _ => None,
                };
                entries.extend(class.zip(words.next()).map(|(class, name)| Entry {
                    class,
                    name,
                    file,
                    offset,
                }));
                offset += line.len();
            }
        }
        entries
    })
}

fn find(class: Class, name: &str) -> Option<&'static Entry> {
    index().iter().find(|entry| entry.class == class && entry.name == name)
}

/// The file that defines a module or view.
pub(super) fn home(class: Class, name: &str) -> Option<&'static str> {
    find(class, name).map(|entry| FILES[entry.file].0)
}

/// What a file defines, in order. There is nothing if it is not one of ours.
pub(super) fn contents(file: &str) -> impl Iterator<Item = (Class, &'static str)> {
    index().iter().filter(move |entry| FILES[entry.file].0 == file).map(|entry| (entry.class, entry.name))
}

pub(super) fn holds(source: &Source) -> bool {
    SOURCES.iter().filter_map(OnceLock::get).any(|own| std::ptr::eq(own.text(), source.text()))
}

pub(super) fn read(class: Class, name: &str) -> Result<Option<Item>> {
    let Some(&Entry { file, offset, .. }) = find(class, name) else { return Ok(None) };
    let source = SOURCES[file].get_or_init(|| Source::new(format!("<{}>", FILES[file].0), FILES[file].1));
    Reader::new(source, offset).item()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maude::library::Library;

    #[test]
    fn every_module_and_view_of_the_library_compiles() {
        let mut library = Library::default();
        for entry in index() {
            match entry.class {
                Class::Module => drop(library.module(&entry.name.into()).unwrap().theory().unwrap()),
                Class::View => drop(library.view(&entry.name.into()).unwrap()),
            }
        }
    }
}
