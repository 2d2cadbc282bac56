//! The two traits through which the analyses see a system. Nothing here knows spaces, stores or terms.

mod explore;
mod observing;
mod sample;
mod stream;

pub use explore::Explore;
pub use observing::Observing;
pub use sample::{Observation, Sample};
pub use stream::Stream;
