//! The page for one run.

use super::{MAX_STEPS, Page};
use crate::model::Run;
use crate::report::search::{clock, counted};
use crate::search::Trace;

impl Run {
    /// `trace` holds the run's first steps, up to [`MAX_STEPS`].
    pub(crate) fn page(&self, file: &str, mut trace: Trace) -> Page {
        let mut page = Page::new(format!("Run of {file}"));
        let how = if self.finished { "Ended" } else { "Stopped" };
        page.headline(&format!(
            "{how} at time {} after {}.",
            clock(self.end_time),
            counted(self.steps as usize, "step")
        ));
        let counts = [
            ("Seed", self.seed),
            ("Run", self.run),
            ("Spaces", self.spaces.len() as u64),
            ("Blocked", self.blocked.len() as u64),
        ];
        let observed = self.observations.iter().map(|(name, reading)| (name.as_str(), reading.to_string()));
        page.facts(counts.map(|(name, count)| (name, count.to_string())).into_iter().chain(observed));
        if self.steps > MAX_STEPS as u64 {
            page.note(&format!("Only the first {MAX_STEPS} steps are on this page."));
            trace.waiting.clear();
        }
        page.player([("Steps".into(), &trace, None)]);
        page
    }
}
