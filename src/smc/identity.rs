//! What makes two jobs the same, so that they may share a checkpoint or a cluster.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::SmcOptions;
use crate::quatex::{Query, Width};

/// Limits and the number of threads are no part of it, since they change no value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    model: String,
    query: String,
    seed: u64,
    alpha: f64,
    beta: f64,
    delta: Option<f64>,
    relative: bool,
    indifference: Option<f64>,
    samples: Option<u64>,
}

impl Identity {
    /// `model` is every text and setting that decides what the system does.
    pub(crate) fn new(model: &[String], query: &Query, options: &SmcOptions) -> Self {
        let criteria = options.criteria;
        Self {
            model: digest(model.iter().map(String::as_str)),
            query: digest([query.identity().as_str()]),
            seed: options.seed,
            alpha: criteria.alpha,
            beta: criteria.beta(),
            delta: criteria.delta.map(|(Width::Absolute(width) | Width::Relative(width))| width),
            relative: matches!(criteria.delta, Some(Width::Relative(_))),
            indifference: criteria.indifference,
            samples: criteria.samples,
        }
    }

    /// What this job has that `other` has not.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let differences = [
            (self.model != other.model, "another model, or other parameters".to_owned()),
            (self.query != other.query, "another query".to_owned()),
            (self.seed != other.seed, format!("seed {}", self.seed)),
            (self != other, "another --alpha, --beta, --delta, --indifference or --samples".to_owned()),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}

/// SHA-256 of a list of texts, in hexadecimal.
pub(super) fn digest<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = Sha256::new();
    for text in texts {
        hasher.update((text.len() as u64).to_le_bytes());
        hasher.update(text);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
