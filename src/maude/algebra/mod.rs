//! Module algebra. A module is a list of [`Part`]s, each holding what one module text declares.
//!
//! A part's statements are parsed once and never copied. They speak in the numbers of the signature
//! they were parsed in, and the part's [`Names`] say what each number means. So renaming and
//! instantiating only rewrite names, and importing only joins lists.

mod instance;
mod mapping;
mod part;

pub(crate) use instance::{Parameter, View, instantiate, instantiate_view};
pub(crate) use mapping::{Mapping, OperatorMap, Replacement};
pub(crate) use part::{
    Body, Declarations, Names, Operator, OperatorName, Part, Role, Target, Template, Type, Unit,
};
