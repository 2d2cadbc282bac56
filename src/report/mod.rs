//! Results as text, JSON, CSV and pictures.

mod dot;
pub(crate) mod html;
pub(crate) mod maude;
mod run;
mod search;
pub(crate) mod smc;
