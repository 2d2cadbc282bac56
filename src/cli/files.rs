//! What a path on the command line stands for.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// By the extensions that `load` tries.
pub(super) fn is_maude(path: &Path) -> bool {
    has_extension(path, &["maude", "fm", "obj"])
}

pub(super) fn is_model(path: &Path) -> bool {
    is_maude(path) || has_extension(path, &["sscc"])
}

pub(super) fn is_query(path: &Path) -> bool {
    has_extension(path, &["quatex", "multiquatex"])
}

/// A file to write. A slip in the order of the arguments must not cost a model.
pub(super) fn output() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match is_model(&path) || is_query(&path) {
        true => Err("that is the name of a model or a query, and this flag names a file to write"),
        false => Ok(path),
    })
}
