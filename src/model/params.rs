//! Values for a model's parameters.

use std::fmt::Display;

/// Values that replace those of a model's `param` declarations, as `-D name=value` does.
///
/// ```
/// let params = sscc::Params::new().set("p", 0.7).set("share", "1/3");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Params(pub(crate) Vec<(String, String)>);

impl Params {
    /// No values: every parameter keeps the model's own.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a parameter to the constant that `value` prints as, which is read exactly.
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.0.push((name.to_owned(), value.to_string()));
        self
    }
}
